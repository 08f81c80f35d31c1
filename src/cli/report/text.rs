//! Answers for people.

use std::borrow::Cow;
use std::io::{self, Write};

use super::diagnostic::render_passage;
use super::table::write_table;
use super::tally::Standing;
use super::{Difference, Outcome, truth_name};
use crate::answer::{Assignment, Braced, Consistency, Explanation, Passage, Proof, Value};
use crate::api::Relation;
use crate::cli::typed_values::spell_typed;
use crate::error::Error;
use crate::format::{Metered, printable};
use crate::limits::Budget;
use crate::logic::Forest;
use crate::picture::{Figure, Page};

/// How witnesses are written.
#[derive(Clone, Copy)]
pub(crate) struct Style<'a> {
    /// Whether as a trace, or as a list of values.
    pub is_table: bool,
    /// Whether a word has spaces between its letters.
    pub has_spaces: bool,
    /// The trees that the witnesses lie in, unless they are words.
    pub forest: Option<&'a Forest>,
    /// A table can be far larger than its witness. A limit ends it with an error that wraps it.
    pub budget: &'a Budget,
}

impl Outcome {
    /// Writes the answer on one line, after `heading`, and the witnesses below it. Bad input has
    /// no answer.
    pub(crate) fn write_text(
        &self,
        heading: Option<&str>,
        style: Style<'_>,
        out: &mut dyn Page,
    ) -> io::Result<()> {
        let Some(answer) = self.headline() else { return Ok(()) };
        match heading {
            Some(heading) => writeln!(out, "{}: {answer}", printable(heading))?,
            None => writeln!(out, "{answer}")?,
        }
        let mut writer = Writer { style, out };
        match self {
            Self::Checked(answer) => {
                writer.witness(true, answer.example.as_ref(), None)?;
                writer.witness(false, answer.counterexample.as_ref(), None)
            }
            Self::Satisfiable { example, explanation } => {
                writer.witness(true, example.as_ref(), explanation.as_ref())
            }
            Self::Valid(proof) | Self::Proved(proof) => writer.proof(proof),
            Self::Conflict(Consistency::Example(example)) => {
                writer.witness(true, Some(example), None)
            }
            Self::Conflict(Consistency::Conflict(members)) => {
                members.iter().try_for_each(|member| writer.passage(member))
            }
            Self::Compared { difference, .. } => {
                difference.iter().try_for_each(|difference| writer.difference(difference))
            }
            Self::SameFunction(witness) | Self::OutputsSatisfy { witness, .. } => {
                witness.iter().try_for_each(|witness| witness.write_text(writer.out))
            }
            Self::Evaluated { .. } | Self::Failed(_) => Ok(()),
        }
    }

    fn headline(&self) -> Option<Cow<'static, str>> {
        let either = |yes, no| if self.answer() == Some(true) { yes } else { no };
        Some(Cow::Borrowed(match self {
            Self::Checked(answer) => return Some(answer.verdict.to_string().into()),
            Self::Satisfiable { .. } => either("satisfiable", "unsatisfiable"),
            Self::Valid(_) => either("valid", "not valid"),
            Self::Proved(proof) => Standing::of(proof).name(),
            Self::OutputsSatisfy { holds: false, witness: None } => "vacuous",
            Self::OutputsSatisfy { .. } => either("proved", "refuted"),
            Self::Conflict(Consistency::Example(_)) => "satisfiable",
            Self::Conflict(Consistency::Conflict(members)) => match members.len() {
                0 => "unsatisfiable",
                1 => "unsatisfiable, since this cannot hold:",
                count => {
                    let text = format!("unsatisfiable, since these {count} cannot hold together:");
                    return Some(text.into());
                }
            },
            Self::Compared { holds: false, difference: None, .. } => "never defined",
            Self::Compared { relation: Relation::Implies, .. } => either("implied", "not implied"),
            Self::Compared { .. } | Self::SameFunction(_) => either("equivalent", "not equivalent"),
            Self::Evaluated { value, .. } => truth_name(*value),
            Self::Failed(Error::Limit(..)) => "unknown",
            Self::Failed(Error::Input(_)) => return None,
        }))
    }
}

struct Writer<'a> {
    style: Style<'a>,
    out: &'a mut dyn Page,
}

impl Writer<'_> {
    fn proof(&mut self, proof: &Proof) -> io::Result<()> {
        let witness = proof.counterexample.as_ref().or(proof.example.as_ref());
        let failure = if proof.without_value.is_some() { "not true" } else { "false" };
        self.witness(proof.is_cover, witness, proof.explanation.as_ref())?;
        if let Some(conjunct) = proof.explanation.as_ref().and_then(|it| it.conjunct.as_ref()) {
            writeln!(self.out, "  this conjunct is {failure}:")?;
            self.passage(conjunct)?;
        }
        if let Some(restriction) = &proof.hidden_by {
            writeln!(
                self.out,
                "  MONA's reading misses this counterexample, because of the restriction on this variable:"
            )?;
            self.passage(restriction)?;
        }
        if let Some(partial) = &proof.without_value {
            writeln!(self.out, "  the claim has no value there, because of this:")?;
            self.passage(partial)?;
        }
        Ok(())
    }

    /// An assignment on which the formula has the value.
    fn witness(
        &mut self,
        value: bool,
        witness: Option<&Assignment>,
        explanation: Option<&Explanation>,
    ) -> io::Result<()> {
        let Some(witness) = witness else { return Ok(()) };
        let bound = explanation.map_or(&[][..], |it| &it.bound);
        let (role, effect) = if value { ("example", "holds") } else { ("counterexample", "fails") };
        match self.style.forest {
            Some(forest) => self.tree(role, witness, bound, forest)?,
            None => self.word(role, witness, bound)?,
        }
        if !bound.is_empty() {
            let values = Vec::from_iter(bound.iter().map(|(name, it)| format!("{name} = {it}")));
            writeln!(self.out, "  it {effect} for {}", values.join(", "))?;
        }
        Ok(())
    }

    fn word(
        &mut self,
        role: &str,
        witness: &Assignment,
        bound: &[(String, Value)],
    ) -> io::Result<()> {
        let (Self { style, out }, Assignment { length, values, word, .. }) = (self, witness);
        let has_rows = !values.is_empty() || word.is_some() || style.is_table && !bound.is_empty();
        writeln!(out, "  {role} of length {length}{}", if has_rows { ":" } else { "" })?;
        if !style.is_table {
            word.iter().try_for_each(|word| writeln!(out, "    word {word:?}"))?;
            values.iter().try_for_each(|(name, value)| writeln!(out, "    {name} = {value}"))?;
        } else if has_rows {
            write_table(witness, bound, style.has_spaces, style.budget, out)?;
        }
        Ok(())
    }

    fn tree(
        &mut self,
        role: &str,
        Assignment { values, depth, tree, .. }: &Assignment,
        bound: &[(String, Value)],
        forest: &Forest,
    ) -> io::Result<()> {
        let (out, budget) = (&mut *self.out, self.style.budget);
        let colon = if values.is_empty() && tree.is_none() { "" } else { ":" };
        writeln!(out, "  {role} of depth {}{colon}", depth.unwrap_or(0))?;
        let list = &mut Metered::new(out, budget);
        tree.iter().try_for_each(|nodes| writeln!(list, "    tree {}", Braced(nodes)))?;
        for (name, value) in values {
            writeln!(list, "    {name} = {value}")?;
            if let Value::Nodes(nodes) = value
                && let Some(typed) = spell_typed(nodes, forest, budget).map_err(io::Error::other)?
            {
                writeln!(list, "    {} = {typed}", " ".repeat(name.len()))?;
            }
        }
        let all = values.iter().chain(bound);
        let figure = Figure::new(all, tree.as_deref(), forest, out.max_nodes(), budget);
        let figure = figure.map_err(|error| match error {
            Error::Limit(limit, _) => io::Error::other(limit),
            error => io::Error::other(error),
        })?;
        if !figure.is_empty() {
            writeln!(out, "  as a tree:")?;
            out.draw(&figure, budget)?;
        }
        Ok(())
    }

    fn passage(&mut self, passage: &Passage) -> io::Result<()> {
        render_passage(passage).lines().try_for_each(|line| writeln!(self.out, "  {line}"))
    }

    fn difference(&mut self, difference: &Difference) -> io::Result<()> {
        self.witness(false, Some(&difference.assignment), None)?;
        let Some(sides) = &difference.sides else { return Ok(()) };
        let [first, second] = sides
            .each_ref()
            .map(|(name, value)| format!("{} is {}", printable(name), truth_name(*value)));
        writeln!(self.out, "  where {first} and {second}")
    }
}
