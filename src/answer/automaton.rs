//! An automaton with the names of its variables.

use crate::logic::{Letters, Named};
use crate::syntax::ast::Kind;
use crate::words::Dfa;

/// A free variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// What it ranges over.
    pub kind: Kind,
}

impl From<&Named> for Variable {
    fn from(named: &Named) -> Self {
        Self { name: named.name.clone(), kind: named.var.kind() }
    }
}

/// A deterministic automaton that reads assignments and says true, false or undefined.
///
/// A letter has one bit for each variable. The first letter carries the Booleans, and each later
/// one stands for a position: a set has a 1 at its elements, and a position variable is its first 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Automaton {
    /// Track i is variable i. After the variables come the bits of the alphabet's letter, the
    /// most significant first.
    pub(crate) dfa: Dfa,
    pub(crate) variables: Vec<Variable>,
    pub(crate) alphabet: Option<Letters>,
}

impl Automaton {
    /// The variables, in the order of their declaration.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The number of states, without one for reading the first letter.
    pub fn states(&self) -> usize {
        self.dfa.states()
    }

    /// Whether its formula declares an alphabet.
    pub fn has_alphabet(&self) -> bool {
        self.alphabet.is_some()
    }

    /// The variables, followed by a set for each bit of the alphabet's letter.
    pub(crate) fn tracks(&self) -> Vec<Variable> {
        self.variables.iter().cloned().chain(self.letter_bits()).collect()
    }

    /// The tracks after the variables.
    pub(crate) fn letter_bits(&self) -> impl Iterator<Item = Variable> {
        let bits = (0..self.alphabet.as_ref().map_or(0, Letters::bits)).rev();
        bits.map(|bit| Variable { name: format!("@letter{bit}"), kind: Kind::Set })
    }
}
