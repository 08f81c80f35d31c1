//! Proofs, and what explains an answer in the terms of the text.

use super::{Assignment, Value};
use crate::error::Place;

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

/// What became of a claim. If it neither holds nor has a counterexample, the restrictions exclude
/// every assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// Whether it is valid.
    pub holds: bool,
    /// A shortest assignment that makes it false.
    pub counterexample: Option<Assignment>,
    /// Why that does, unless finding out took far longer than finding it.
    pub explanation: Option<Explanation>,
    /// If it holds only because its premises never do, those, and otherwise none. `None` if that is
    /// not known, for the same reason or because it does not hold.
    pub impossible_premises: Option<Vec<Passage>>,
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
