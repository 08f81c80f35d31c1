//! Core formulas, shared up to the names of their variables.
//!
//! A node of the [`Store`](super::Store) calls its free variables 0, 1, 2, … in the order in which
//! they occur. A [`Formula`] is a node together with the variables that stand for those *slots*.

use smallvec::SmallVec;

use super::Atom;
use crate::syntax::ast::Kind;

/// A variable: a number and a kind. Variables are ordered by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Var(pub u32);

impl Var {
    pub(crate) fn new(index: usize, kind: Kind) -> Self {
        Self((index as u32) << 2 | kind as u32)
    }

    pub(crate) fn index(self) -> usize {
        (self.0 >> 2) as usize
    }

    pub(crate) fn kind(self) -> Kind {
        match self.0 & 3 {
            0 => Kind::Boolean,
            1 => Kind::Position,
            _ => Kind::Set,
        }
    }

    /// The variable of the same kind with another number.
    pub(crate) fn numbered(self, index: usize) -> Self {
        Self::new(index, self.kind())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) const TRUE: Self = Self(0);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula {
    pub node: NodeId,
    pub negated: bool,
    /// The free variables, by slot. No variable is there twice.
    pub vars: SmallVec<[Var; 4]>,
}

/// The derived one would copy the variables one by one.
impl Clone for Formula {
    fn clone(&self) -> Self {
        Self { vars: SmallVec::from_slice(&self.vars), ..*self }
    }
}

impl Formula {
    pub(crate) fn constant(value: bool) -> Self {
        Self { node: NodeId::TRUE, negated: !value, vars: SmallVec::new() }
    }

    pub(crate) fn as_constant(&self) -> Option<bool> {
        (self.node == NodeId::TRUE).then_some(!self.negated)
    }

    pub(crate) fn negate_if(mut self, negate: bool) -> Self {
        self.negated ^= negate;
        self
    }

    pub(crate) fn mentions(&self, var: Var) -> bool {
        self.vars.contains(&var)
    }

    /// The same formula in other variables, which must stay distinct.
    pub(crate) fn rename(&self, mut rename: impl FnMut(Var) -> Var) -> Self {
        let mut renamed = self.clone();
        renamed.vars.iter_mut().for_each(|var| *var = rename(*var));
        renamed
    }

    /// The node itself: this formula without its negation, with the slots as its variables.
    pub(crate) fn in_slots(&self) -> Self {
        let vars = self.vars.iter().enumerate().map(|(slot, var)| var.numbered(slot)).collect();
        Self { node: self.node, negated: false, vars }
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negate_if(true)
    }
}

/// The outermost operator of a formula, apart from its negation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    True,
    Atom(Atom),
    And(Vec<Formula>),
    Iff(Formula, Formula),
    Exists(Vec<Var>, Formula),
    /// The word can be continued so that the formula holds.
    Prefix(Formula),
}

impl Shape {
    /// Renames all variables, the bound ones too. It meets the free ones in the order of their slots.
    pub(super) fn rename(&self, mut rename: impl FnMut(Var) -> Var) -> Self {
        match self {
            Self::True => Self::True,
            Self::Atom(atom) => Self::Atom(atom.rename(rename)),
            Self::And(parts) => Self::And(parts.iter().map(|f| f.rename(&mut rename)).collect()),
            Self::Iff(a, b) => Self::Iff(a.rename(&mut rename), b.rename(&mut rename)),
            Self::Exists(bound, body) => {
                let body = body.rename(&mut rename);
                Self::Exists(bound.iter().copied().map(rename).collect(), body)
            }
            Self::Prefix(body) => Self::Prefix(body.rename(rename)),
        }
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Formula> {
        let (first, second) = match self {
            Self::True | Self::Atom(_) => (&[][..], None),
            Self::And(parts) => (&parts[..], None),
            Self::Iff(a, b) => (std::slice::from_ref(a), Some(b)),
            Self::Exists(_, body) | Self::Prefix(body) => (std::slice::from_ref(body), None),
        };
        first.iter().chain(second)
    }
}
