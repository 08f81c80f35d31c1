//! What the commands answer, as text for people and as JSON for scripts.

mod diagnostic;
mod json;
mod readings;
mod stats;
mod table;
mod tally;
mod text;
mod transduced;

pub(crate) use diagnostic::{Colors, render_error, render_warning};
pub(crate) use json::{Report, Witness, seconds, write_json_line};
pub(crate) use readings::{Read, Readings};
pub(crate) use stats::Stats;
pub(crate) use tally::Tally;
pub(crate) use text::Style;
pub(crate) use transduced::Transduced;

use crate::answer::{Answer, Assignment, Consistency, Explanation, Passage, Proof};
use crate::api::Relation;
use crate::error::{Diagnostic, Error};

/// How a query ended.
#[derive(Clone)]
pub(crate) enum Outcome {
    Checked(Answer),
    Satisfiable {
        example: Option<Assignment>,
        explanation: Option<Explanation>,
    },
    Valid(Proof),
    Proved(Proof),
    Conflict(Consistency),
    Compared {
        relation: Relation,
        holds: bool,
        difference: Option<Difference>,
    },
    /// Of two transducers.
    SameFunction(Option<Transduced>),
    /// Of a pipeline and a formula.
    OutputsSatisfy {
        holds: bool,
        witness: Option<Transduced>,
    },
    /// `None` is undefined.
    Evaluated {
        assignment: Assignment,
        value: Option<bool>,
    },
    Failed(Error),
}

/// An assignment that tells two formulas apart.
#[derive(Clone)]
pub(crate) struct Difference {
    pub assignment: Assignment,
    /// The name of each formula and its value, unless a limit came first.
    pub sides: Option<[(String, Option<bool>); 2]>,
}

impl Outcome {
    /// The answer to a yes-or-no question.
    pub(crate) fn answer(&self) -> Option<bool> {
        match self {
            Self::Checked(_) | Self::Failed(_) => None,
            Self::Satisfiable { example, .. } => Some(example.is_some()),
            Self::Valid(proof) | Self::Proved(proof) => Some(proof.holds),
            Self::Conflict(found) => Some(matches!(found, Consistency::Conflict(_))),
            Self::Compared { holds, .. } | Self::OutputsSatisfy { holds, .. } => Some(*holds),
            Self::SameFunction(witness) => Some(witness.is_none()),
            Self::Evaluated { value, .. } => Some(*value == Some(true)),
        }
    }

    fn impossible_premises(&self) -> &[Passage] {
        match self {
            Self::Proved(Proof { impossible_premises: Some(premises), .. }) => premises,
            _ => &[],
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Diagnostic> {
        match self {
            Self::Valid(proof) | Self::Proved(proof) => proof.warnings.clone(),
            Self::Checked(answer) => Vec::from_iter(answer.warning()),
            Self::Conflict(found) => Vec::from_iter(found.warning()),
            Self::Satisfiable { example: Some(_), explanation: None } => {
                vec![Diagnostic::unexplained()]
            }
            _ => Vec::new(),
        }
    }
}

fn truth_name(value: Option<bool>) -> &'static str {
    match value {
        Some(true) => "true",
        Some(false) => "false",
        None => "undefined",
    }
}
