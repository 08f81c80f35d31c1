//! Verdicts and assignments.

use std::fmt;

use super::Node;
use crate::error::Diagnostic;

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
    /// A shortest assignment that makes the formula true. On trees, that is one of least depth.
    pub example: Option<Assignment>,
    /// A shortest assignment that makes the formula false.
    pub counterexample: Option<Assignment>,
}

impl Answer {
    /// Says so if the restrictions exclude every assignment.
    pub fn warning(&self) -> Option<Diagnostic> {
        (self.example.is_none() && self.counterexample.is_none()).then(Diagnostic::never_defined)
    }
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
    /// Of a `var1` on trees.
    Node(Node),
    /// Of a `var2` on trees. An answer lists a node before its left subtree, and that before its right one.
    Nodes(Vec<Node>),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Position(at) => write!(f, "{at}"),
            Self::Set(elements) => Braced(elements).fmt(f),
            Self::Node(node) => write!(f, "{node}"),
            Self::Nodes(nodes) => Braced(nodes).fmt(f),
        }
    }
}

/// The elements as a set.
pub(crate) struct Braced<'a, T>(pub &'a [T]);

impl<T: fmt::Display> fmt::Display for Braced<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("{")?;
        for (index, element) in self.0.iter().enumerate() {
            write!(f, "{}{element}", if index == 0 { "" } else { "," })?;
        }
        f.write_str("}")
    }
}

/// Values for the free variables, in a word of some length or in a tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The number of positions. Every position in a value is below it. On trees it is 0.
    pub length: usize,
    /// The variables' names and values, in the order of declaration.
    pub values: Vec<(String, Value)>,
    /// The word, if the program declares an alphabet. Named letters are set apart by spaces,
    /// unless each name is one character.
    pub word: Option<String>,
    /// In an answer about trees, the number of levels down to the deepest node of any value.
    pub depth: Option<usize>,
    /// The nodes of the hidden set, if the program has `m2l-tree`, or `allpos` on trees. Where it
    /// is not given, it is taken to be the nodes of the values and their ancestors.
    pub tree: Option<Vec<Node>>,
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

    /// The same assignment in a tree with these nodes. Formulas are undefined on it unless they
    /// include each one's parent, and the nodes of the values.
    #[must_use]
    pub fn with_tree(self, nodes: impl IntoIterator<Item = Node>) -> Self {
        Self { tree: Some(nodes.into_iter().collect()), ..self }
    }

    /// The value of a variable.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.values.iter().find(|(own, _)| own == name).map(|(_, value)| value)
    }
}
