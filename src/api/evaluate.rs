//! What a program takes for an assignment.

use super::Program;
use crate::answer::Encoding;
use crate::logic::Forest;

impl Program {
    /// The trees that the program speaks of, unless it is about words.
    pub(crate) fn forest(&self) -> Option<&Forest> {
        self.theory.forest.as_ref()
    }

    /// Whether it has a hidden set of all nodes, as in M2L-Tree.
    pub(crate) fn has_extent(&self) -> bool {
        self.forest().is_some_and(|forest| forest.extent.is_some())
    }

    pub(crate) fn encoding(&self) -> Encoding<'_> {
        let (forest, alphabet, has_extent) = (self.forest(), self.alphabet(), self.has_extent());
        Encoding { variables: &self.variables, alphabet, forest, has_extent }
    }
}
