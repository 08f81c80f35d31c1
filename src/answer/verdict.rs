//! Verdicts and assignments.

use std::fmt;

/// What a formula is, over all assignments on which it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It has examples and no counterexample.
    Valid,
    /// It has both.
    Satisfiable,
    /// It has no example.
    Unsatisfiable,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Valid => "valid",
            Self::Satisfiable => "satisfiable",
            Self::Unsatisfiable => "unsatisfiable",
        })
    }
}

/// A verdict with its witnesses. If it has neither, the restrictions exclude every assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// The verdict.
    pub verdict: Verdict,
    /// A shortest assignment that makes the formula true.
    pub example: Option<Assignment>,
    /// A shortest assignment that makes the formula false.
    pub counterexample: Option<Assignment>,
}

/// The value of a variable. `Display` writes it as in a formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Of a `var0`.
    Boolean(bool),
    /// Of a `var1`.
    Position(usize),
    /// Of a `var2`, in ascending order.
    Set(Vec<usize>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Position(at) => write!(f, "{at}"),
            Self::Set(elements) => {
                f.write_str("{")?;
                for (index, at) in elements.iter().enumerate() {
                    write!(f, "{}{at}", if index == 0 { "" } else { "," })?;
                }
                f.write_str("}")
            }
        }
    }
}

/// Values for the free variables, in a word of some length.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The number of positions. Every position in a value is below it.
    pub length: usize,
    /// The variables' names and values, in the order of declaration.
    pub values: Vec<(String, Value)>,
    /// The word, if the program declares an alphabet. Named letters are set apart by spaces,
    /// unless each name is one character.
    pub word: Option<String>,
}

impl Assignment {
    /// An assignment in a word of `length` positions, so far without values.
    pub fn new(length: usize) -> Self {
        Self { length, ..Self::default() }
    }

    /// The same assignment with a value for one more variable.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: Value) -> Self {
        self.values.push((name.into(), value));
        self
    }

    /// The value of a variable.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }
}
