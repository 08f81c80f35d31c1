//! What a program about trees declares beyond its guide. Formulas do not depend on it, but the
//! files of automata and MONA's examples show it.

use rustc_hash::FxHashMap;

use super::Var;
use crate::syntax::ast::Span;
use crate::tree::{Side, SpaceId};

#[derive(Debug, Default)]
pub(crate) struct Declared {
    pub header: Span,
    /// The spaces that nodes lie in, in the order of MONA's numbers.
    pub spaces: Vec<SpaceId>,
    pub types: Vec<Type>,
    /// The type of each universe's root, if there are types.
    pub root_types: Vec<usize>,
    /// For the free variables, the exported ones and the hidden set.
    pub ranges: FxHashMap<Var, Range>,
}

/// What the declaration of a variable says beside its kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range {
    /// In ascending order. A Boolean has none.
    pub universes: Vec<usize>,
    /// Whether it is declared with `tree`.
    pub is_value: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Type {
    pub name: String,
    pub variants: Vec<Variant>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variant {
    pub name: String,
    /// From the typed node.
    pub path: Vec<Side>,
    pub components: Vec<Component>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Component {
    pub name: String,
    /// From the end of the variant's path.
    pub path: Vec<Side>,
    /// The number of its type.
    pub of: usize,
}
