//! Checking the outputs of a transducer against a formula, which is read in ordinary logic.

use super::Transducer;
use super::analysis::work;
use crate::api::{Options, Query, Session, Watcher};
use crate::error::{Diagnostic, Error};
use crate::limits::Budget;
use crate::logic::{Claim, Letters, OrdinaryClaim, Semantics};
use crate::sfa::dot_without_newline;
use crate::syntax::ast::Span;
use crate::transducer::{Finding, Language, check};

/// What [`Transducer::check`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Checked {
    /// Whether the claim is proved. If not, and there is no counterexample, no input is accepted.
    pub holds: bool,
    /// What refutes the claim, if anything does.
    pub counterexample: Option<Counterexample>,
    /// Says so if no input is accepted.
    pub warning: Option<Diagnostic>,
}

/// An input with an output on which a formula is not true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counterexample {
    /// No shorter one has such an output.
    pub input: Vec<u64>,
    /// That output.
    pub output: Vec<u64>,
}

impl Transducer {
    /// Whether `outputs` is true on the output of each accepted input, of those on which `inputs` is
    /// true. The formulas must declare `alphabet ascii` or `alphabet unicode`, and are read as
    /// [`Query::prove`] reads them.
    pub fn check(
        &self,
        inputs: Option<Query<'_>>,
        outputs: Query<'_>,
        options: &Options,
    ) -> Result<Checked, Error> {
        Self::check_within(&[self], inputs, outputs, options, &options.budget(), None)
    }

    pub(crate) fn check_within(
        pipeline: &[&Self],
        inputs: Option<Query<'_>>,
        outputs: Query<'_>,
        options: &Options,
        budget: &Budget,
        watcher: Option<&Watcher>,
    ) -> Result<Checked, Error> {
        Self::require_pipeline(pipeline)?;
        inputs.iter().chain([&outputs]).try_for_each(|it| it.require_about_text(budget))?;
        match inputs {
            Some(inputs) => inputs.program.export_with(outputs.program, budget)?,
            None => outputs.program.export(budget).map(drop)?,
        }
        let language = |query: Query<'_>, bound| {
            Session::start(query.program, options.threads, budget, watcher).language(query, bound)
        };
        let which =
            if inputs.is_some() { "no input that satisfies the formula" } else { "no input" };
        // A missing value must neither excuse an input nor let an output pass.
        let inputs = inputs.map(|it| language(it, OrdinaryClaim::conceivable)).transpose()?;
        let outputs = language(outputs, OrdinaryClaim::certain)?;
        let allows_vacuous = options.allow_vacuous;
        let finding = work(pipeline, "checked", options, budget, move |machines, workshop| {
            check(machines, inputs.as_ref(), &outputs, allows_vacuous, workshop)
        })?;
        Ok(match finding {
            Finding::Holds => Checked { holds: true, counterexample: None, warning: None },
            Finding::Vacuous => {
                let warning = Diagnostic::new(format!("the claim is vacuous: {which} is accepted"));
                Checked { holds: false, counterexample: None, warning: Some(warning) }
            }
            Finding::Refuted(input, output) => {
                let counterexample = Some(Counterexample { input, output });
                Checked { holds: false, counterexample, warning: None }
            }
        })
    }
}

impl Query<'_> {
    fn require_about_text(&self, budget: &Budget) -> Result<(), Error> {
        let (program, name) = (self.program, self.program.name());
        self.require_sole_claim()?;
        if !matches!(program.alphabet(), Some(Letters::Ascii | Letters::Unicode)) {
            return Err(Error::input(format!("`{name}` is not about text")).with_help(
                "begin it with `m2l-str; alphabet unicode;` or `m2l-str; alphabet ascii;`",
            ));
        }
        if let Some(variable) = program.variables().first() {
            return Err(Error::input(format!(
                "`{name}` has the free variable `{}`",
                variable.name
            ))
            .with_help("a formula about a transducer's words must quantify all its variables"));
        }
        // With such a dot, `~matches(".*<.*")` holds of every text of two lines.
        for quoted in &program.theory.patterns {
            let inside = Span { start: quoted.start + 1, end: quoted.end - 1 };
            if let Some(offset) = dot_without_newline(program.sources[0].text(inside), budget)? {
                let start = inside.start + offset as u32;
                let error = program.error(
                    Span { start, end: start + 1 },
                    "this `.` does not match a newline, which a transducer's words may have",
                );
                return Err(error.with_help(
                    r"begin the pattern with `(?s)` to let it match one, or write `[^\n]`",
                ));
            }
        }
        Ok(())
    }
}

impl Session<'_> {
    /// The words on which one bound of the query is true.
    fn language(
        &mut self,
        query: Query<'_>,
        bound: fn(&OrdinaryClaim) -> Claim,
    ) -> Result<Language, Error> {
        let (ordinary, _) = self.ordinary_claims(&[query.index], Semantics::Ordinary)?;
        let mut claims = [bound(&ordinary[0])];
        self.search.turn_to(&mut claims)?;
        let dfa = self.automaton_of(&claims[0], self.program.theory.signature())?.dfa;
        let alphabet = self.program.alphabet().expect("the formula is about text");
        let letters = alphabet.codes().into_iter().map(|(first, last)| (first.into(), last.into()));
        Ok(Language { dfa, bits: alphabet.bits(), letters: letters.collect() })
    }
}
