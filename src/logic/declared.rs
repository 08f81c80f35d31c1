//! What a program about trees declares that no formula depends on, but the files of automata show.

use rustc_hash::FxHashSet;

use super::{Forest, Type, Var};
use crate::syntax::ast::{Kind, Span};
use crate::trees::SpaceId;

#[derive(Debug, Default)]
pub(crate) struct Declared {
    pub header: Span,
    /// The spaces that nodes lie in, in the order of MONA's numbers.
    pub spaces: Vec<SpaceId>,
    /// The variables that are declared with `tree`.
    pub values: FxHashSet<Var>,
}

/// What the declaration of a variable says beside its kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    /// In ascending order. A Boolean has none.
    pub universes: Vec<usize>,
    /// Whether it is declared with `tree`.
    pub is_value: bool,
}

impl Forest {
    /// For a free or an exported variable.
    pub(crate) fn range(&self, var: Var) -> Range {
        let universes = match self.homes.get(&var) {
            _ if var.kind() == Kind::Boolean => Vec::new(),
            Some(home) => home.clone(),
            None => (0..self.roots.len()).collect(),
        };
        Range { universes, is_value: self.declared.values.contains(&var) }
    }

    pub(crate) fn types(&self) -> &[Type] {
        self.typing.as_ref().map_or(&[], |typing| &typing.types)
    }
}
