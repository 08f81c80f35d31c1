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
pub(crate) use text::{Style, printable};
pub(crate) use transduced::Transduced;

use crate::answer::{Answer, Assignment, Consistency, Explanation, Passage, Proof};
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
    Implies(Option<Difference>),
    Equivalent(Option<Difference>),
    /// Of two transducers.
    SameFunction(Option<Transduced>),
    /// Of a pipeline and a formula.
    OutputsSatisfy(Option<Transduced>),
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
            Self::Implies(difference) | Self::Equivalent(difference) => Some(difference.is_none()),
            Self::SameFunction(witness) | Self::OutputsSatisfy(witness) => Some(witness.is_none()),
            Self::Evaluated { value, .. } => Some(*value == Some(true)),
        }
    }

    fn impossible_premises(&self) -> &[Passage] {
        match self {
            Self::Proved(Proof { impossible_premises: Some(premises), .. }) => premises,
            _ => &[],
        }
    }

    pub(crate) fn warning(&self) -> Option<Diagnostic> {
        const NEVER_DEFINED: &str =
            "the restrictions exclude every assignment, so the formula is never defined";
        const FIND_THEM: &str =
            "if `assert`s are to blame, `mso conflict` finds them; if not, look at each `where`";
        let premise = self.impossible_premises().last();
        let (message, help) = match self {
            Self::Checked(Answer { example: None, counterexample: None, .. })
            | Self::Valid(Proof { holds: false, counterexample: None, .. }) => {
                (NEVER_DEFINED, Some(FIND_THEM))
            }
            Self::Proved(Proof { holds: false, counterexample: None, .. }) => (
                "the claim is only vacuously true, which is no proof: the `assert`s and other restrictions can never hold",
                Some(FIND_THEM),
            ),
            Self::Conflict(Consistency::Conflict(members)) if members.is_empty() => {
                (NEVER_DEFINED, None)
            }
            Self::Proved(_) if self.impossible_premises().len() > 1 => (
                "the claim is vacuous: it is proved only because its premises can never hold",
                Some(
                    "this is the last of them; that is, they never hold where the `assert`s and other restrictions do",
                ),
            ),
            Self::Proved(_) if premise.is_some() => (
                "the claim is vacuous: it is proved only because this premise can never hold",
                Some("that is, where the `assert`s and other restrictions do"),
            ),
            Self::Proved(Proof { holds: true, impossible_premises: None, .. }) => {
                ("whether the proof is vacuous was not found out", None)
            }
            Self::Satisfiable { example: Some(_), explanation: None }
            | Self::Valid(Proof { counterexample: Some(_), explanation: None, .. })
            | Self::Proved(Proof { counterexample: Some(_), explanation: None, .. }) => {
                ("the search for values of the outermost quantifiers was given up", None)
            }
            _ => return None,
        };
        let (place, help) = (premise.map(|it| it.place.clone()), help.map(str::to_owned));
        Some(Diagnostic { message: message.to_owned(), place, help })
    }
}

fn truth_name(value: Option<bool>) -> &'static str {
    match value {
        Some(true) => "true",
        Some(false) => "false",
        None => "undefined",
    }
}
