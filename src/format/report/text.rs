//! Answers for people.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Difference, Outcome, truth_name};
use crate::answer::Assignment;
use crate::error::Error;

impl Outcome {
    /// Writes the answer on one line, after `heading`, and the witnesses below it. Bad input has
    /// no answer.
    pub(crate) fn write_text(&self, heading: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
        let mut headline = |answer: &str| match heading {
            Some(heading) => writeln!(out, "{}: {answer}", printable(heading)),
            None => writeln!(out, "{answer}"),
        };
        let either = |yes, no| if self.answer() == Some(true) { yes } else { no };
        match self {
            Self::Checked(answer) => {
                headline(&answer.verdict.to_string())?;
                write_witness("example", answer.example.as_ref(), out)?;
                write_witness("counterexample", answer.counterexample.as_ref(), out)
            }
            Self::Satisfiable { example } => {
                headline(either("satisfiable", "unsatisfiable"))?;
                write_witness("example", example.as_ref(), out)
            }
            Self::Valid { counterexample, .. } => {
                headline(either("valid", "not valid"))?;
                write_witness("counterexample", counterexample.as_ref(), out)
            }
            Self::Implies(difference) => {
                headline(either("implied", "not implied"))?;
                difference.iter().try_for_each(|difference| write_difference(difference, out))
            }
            Self::Equivalent(difference) => {
                headline(either("equivalent", "not equivalent"))?;
                difference.iter().try_for_each(|difference| write_difference(difference, out))
            }
            Self::Evaluated { value, .. } => headline(truth_name(*value)),
            Self::Failed(Error::Limit(..)) => headline("unknown"),
            Self::Failed(Error::Input(_)) => Ok(()),
        }
    }
}

fn write_witness(role: &str, witness: Option<&Assignment>, out: &mut dyn Write) -> io::Result<()> {
    let Some(Assignment { length, values, word }) = witness else { return Ok(()) };
    let colon = if values.is_empty() && word.is_none() { "" } else { ":" };
    writeln!(out, "  {role} of length {length}{colon}")?;
    if let Some(word) = word {
        writeln!(out, "    word {word:?}")?;
    }
    values.iter().try_for_each(|(name, value)| writeln!(out, "    {name} = {value}"))
}

fn write_difference(difference: &Difference, out: &mut dyn Write) -> io::Result<()> {
    write_witness("counterexample", Some(&difference.assignment), out)?;
    let Some(sides) = &difference.sides else { return Ok(()) };
    let [first, second] = sides
        .each_ref()
        .map(|(name, value)| format!("{} is {}", printable(name), truth_name(*value)));
    writeln!(out, "  where {first} and {second}")
}

/// The text with escapes for the characters that a terminal would obey.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_obeyed) {
        return text.into();
    }
    let mut escaped = String::new();
    for c in text.chars() {
        if is_obeyed(c) { escaped.extend(c.escape_default()) } else { escaped.push(c) }
    }
    escaped.into()
}

/// Control characters, and those that change the direction of writing.
pub(super) fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
