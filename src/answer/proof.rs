//! Proofs, and what explains an answer in the terms of the text.

use super::{Assignment, Value};
use crate::error::{Diagnostic, Place};

/// A piece of a program's text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Passage {
    /// Where it begins.
    pub place: Place,
    /// All of it, as it was written.
    pub text: String,
    /// If it lies in a predicate, the calls that lead there, the outermost first.
    pub calls: Vec<Place>,
    /// If it lies in a temporal requirement `name := …;`, that name.
    pub name: Option<String>,
}

/// Why a formula has its value on an assignment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The values that refute its outermost `all`s, or that satisfy its outermost `ex`s. In WS1S
    /// they may lie beyond the word. A name that is there already gets a `'`.
    pub bound: Vec<(String, Value)>,
    /// The innermost conjunct that fails with these values, if the formula is false.
    pub conjunct: Option<Passage>,
}

/// What became of a claim. One that does not hold has a counterexample, or impossible premises, or
/// is a `cover`; or else the restrictions exclude every assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// Whether it is proved or, for a `cover`, has an example.
    pub holds: bool,
    /// Whether it is a `cover`.
    pub is_cover: bool,
    /// A shortest example of a `cover`.
    pub example: Option<Assignment>,
    /// A shortest assignment on which it is false, or has no value.
    pub counterexample: Option<Assignment>,
    /// Why either is one, unless finding out took far longer than finding it.
    pub explanation: Option<Explanation>,
    /// If the counterexample is none in MONA's reading, the restriction that hides it there.
    pub hidden_by: Option<Passage>,
    /// If the claim has no value on the counterexample, the parameter whose restriction a call
    /// breaks, or the `%` or the `import` that has no value.
    pub without_value: Option<Passage>,
    /// If it is true only because its premises never are, those, and otherwise none. `None` if
    /// finding out took too long, or if it is not true.
    pub impossible_premises: Option<Vec<Passage>>,
    /// Why it says less than it seems to, and what was not found out.
    pub warnings: Vec<Diagnostic>,
}

impl Proof {
    /// One that does not hold, so far without a reason.
    pub(crate) fn failed() -> Self {
        Self {
            holds: false,
            is_cover: false,
            example: None,
            counterexample: None,
            explanation: None,
            hidden_by: None,
            without_value: None,
            impossible_premises: None,
            warnings: Vec::new(),
        }
    }
}

/// Whether one formula implies another, or is equivalent to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comparison {
    /// If not, and there is no counterexample, the restrictions of a side exclude every assignment.
    pub holds: bool,
    /// A shortest assignment that tells the two apart.
    pub counterexample: Option<Assignment>,
    /// What may be surprising about the answer.
    pub warning: Option<Diagnostic>,
}

/// The warnings that several questions have.
impl Diagnostic {
    pub(crate) fn never_defined() -> Self {
        Self::new("the restrictions exclude every assignment, so the formula is never defined")
            .with_help("if `assert`s are to blame, `mso conflict` finds them; if not, look at each `where`")
    }

    pub(crate) fn unexplained() -> Self {
        Self::new("the search for values of the outermost quantifiers was given up")
    }
}

/// Whether the main formula and the `assert`s can hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consistency {
    /// They can, as on this shortest example.
    Example(Assignment),
    /// These of their conjuncts cannot, but can without any one. They are in the order of the
    /// text. If there are none, the restrictions of the free variables exclude every assignment.
    Conflict(Vec<Passage>),
}

impl Consistency {
    /// Says so if the restrictions of the free variables exclude every assignment.
    pub fn warning(&self) -> Option<Diagnostic> {
        matches!(self, Self::Conflict(members) if members.is_empty())
            .then(|| Diagnostic { help: None, ..Diagnostic::never_defined() })
    }
}
