//! What the commands answer, as text for people and as JSON for scripts.

mod diagnostic;
mod json;
mod stats;
mod text;

pub(crate) use diagnostic::{Colors, render_error, render_warning};
pub(crate) use json::{Report, Witness, seconds, write_json_line};
pub(crate) use stats::Stats;
pub(crate) use text::printable;

use crate::answer::{Answer, Assignment};
use crate::error::Error;

/// How a query ended.
pub(crate) enum Outcome {
    Checked(Answer),
    Satisfiable {
        example: Option<Assignment>,
    },
    Valid {
        holds: bool,
        counterexample: Option<Assignment>,
    },
    Implies(Option<Difference>),
    Equivalent(Option<Difference>),
    /// `None` is undefined.
    Evaluated {
        assignment: Assignment,
        value: Option<bool>,
    },
    Failed(Error),
}

/// An assignment that tells two formulas apart.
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
            Self::Satisfiable { example } => Some(example.is_some()),
            Self::Valid { holds, .. } => Some(*holds),
            Self::Implies(difference) | Self::Equivalent(difference) => Some(difference.is_none()),
            Self::Evaluated { value, .. } => Some(*value == Some(true)),
        }
    }

    pub(crate) fn warning(&self) -> Option<&'static str> {
        let is_undefined = matches!(
            self,
            Self::Checked(Answer { example: None, counterexample: None, .. })
                | Self::Valid { holds: false, counterexample: None }
        );
        is_undefined
            .then_some("the restrictions exclude every assignment, so the formula is never defined")
    }
}

fn truth_name(value: Option<bool>) -> &'static str {
    match value {
        Some(true) => "true",
        Some(false) => "false",
        None => "undefined",
    }
}
