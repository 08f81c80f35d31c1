//! Decision diagrams in flat arrays: what the kernels on words and on trees both stand on.
//!
//! A letter is a vector of bits, one for each *track*. A diagram tests some of them and ends in a
//! leaf, which is a state, so it is all of one state's transitions at once.

pub(crate) mod index;
pub(crate) mod subsets;
pub(crate) mod table;
pub(crate) mod union;

use std::hint::select_unpredictable;

pub(crate) use table::{NodeStore, PairNumbers, mix};

/// The name of one bit of a letter. Diagrams test lower tracks first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Track(pub u32);

/// A state of one automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct StateId(pub u32);

impl StateId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a state says of the words that lead to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The formula is false on them.
    Reject,
    /// The formula is true on them.
    Accept,
    // Only in automata that are read or written: the compiler works with two values.
    /// They break a restriction, or lack a position.
    Undefined,
}

impl Status {
    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Reject => Self::Accept,
            Self::Accept => Self::Reject,
            Self::Undefined => Self::Undefined,
        }
    }
}

impl From<bool> for Status {
    fn from(accept: bool) -> Self {
        if accept { Self::Accept } else { Self::Reject }
    }
}

/// A decision diagram: the index of a node, or the complement of a state's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ref(pub i32);

impl Ref {
    /// Marks an empty slot of a table; never a diagram.
    pub(crate) const NONE: Self = Self(i32::MIN);

    #[inline]
    pub(crate) fn leaf(state: StateId) -> Self {
        Self(!(state.0 as i32))
    }

    #[inline]
    pub(crate) fn node(index: usize) -> Self {
        Self(index as i32)
    }

    #[inline]
    pub(crate) fn is_leaf(self) -> bool {
        self.0 < 0
    }

    /// The state of a leaf.
    #[inline]
    pub(crate) fn state(self) -> StateId {
        debug_assert!(self.is_leaf());
        StateId(!self.0 as u32)
    }

    /// The index of a node.
    #[inline]
    pub(crate) fn index(self) -> usize {
        debug_assert!(!self.is_leaf());
        self.0 as usize
    }

    /// The index into an array with the leaves, reversed, before the nodes. It needs no branch.
    #[inline]
    pub(crate) fn slot(self, states: usize) -> usize {
        (states as isize + self.0 as isize) as usize
    }
}

/// A test of one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    /// An index into the automaton's tracks, so that renaming them leaves the nodes alone.
    pub level: u32,
    pub low: Ref,
    pub high: Ref,
}

/// The level of leaves: below every test.
pub(crate) const LEAF_LEVEL: u32 = u32::MAX;

/// The node, or for a leaf, a test below all others with the leaf on both sides.
#[inline]
pub(crate) fn open(nodes: &[Node], diagram: Ref) -> Node {
    if diagram.is_leaf() {
        Node { level: LEAF_LEVEL, low: diagram, high: diagram }
    } else {
        nodes[diagram.index()]
    }
}

/// The first level that either of two diagrams tests, and the pairs they become when that bit is
/// 0 and when it is 1. Each diagram comes with its opened node.
#[inline]
pub(crate) fn descend((a, x): (Ref, Node), (b, y): (Ref, Node)) -> (u32, [(Ref, Ref); 2]) {
    let level = x.level.min(y.level);
    let (a_low, a_high) = select_unpredictable(x.level == level, (x.low, x.high), (a, a));
    let (b_low, b_high) = select_unpredictable(y.level == level, (y.low, y.high), (b, b));
    (level, [(a_low, b_low), (a_high, b_high)])
}

/// The positions of the 1s, ascending.
#[inline]
pub(crate) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
