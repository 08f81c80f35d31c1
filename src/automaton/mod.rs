//! The kernel: complete deterministic automata whose letters are vectors of bits.
//!
//! An automaton owns one flat array of decision nodes, children before parents, whose leaves are
//! states. It reads a *first letter* through its `start` diagram and then one letter per step.
//! The all-zero letter is the *padding* that [`Dfa::project`] may append to a word.

mod build;
mod classes;
mod graph;
mod index;
mod meter;
mod minimize;
mod nonempty;
mod product;
mod project;
mod table;
#[cfg(test)]
mod tests;
mod tracks;
mod word;

use std::hint::select_unpredictable;
use std::sync::Arc;

pub(crate) use build::Builder;
pub(crate) use classes::Classes;
pub(crate) use meter::{Meter, Rival, Stop};
pub(crate) use project::Projection;
pub(crate) use table::{NodeStore, PairCache, PairNumbers, mix};
pub(crate) use tracks::Wire;
pub(crate) use word::Word;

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
pub(crate) struct Ref(i32);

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
const LEAF_LEVEL: u32 = u32::MAX;

/// The transitions of an automaton.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// The successors of each state.
    pub roots: Vec<Ref>,
    /// The states that the first letter leads to.
    pub start: Ref,
}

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

/// An automaton all of whose states are reachable. Clones share the transitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dfa {
    graph: Arc<Graph>,
    status: Arc<[Status]>,
    /// The track of each level, ascending.
    tracks: Vec<Track>,
}

impl Dfa {
    pub(crate) fn new(graph: Graph, status: Vec<Status>, tracks: Vec<Track>) -> Self {
        debug_assert_eq!(graph.roots.len(), status.len());
        debug_assert!(tracks.is_sorted_by(|a, b| a < b));
        Self { graph: Arc::new(graph), status: status.into(), tracks }
    }

    /// The automaton that accepts every word, or none.
    pub(crate) fn constant(accept: bool) -> Self {
        let only = Ref::leaf(StateId(0));
        let graph = Graph { nodes: Vec::new(), roots: vec![only], start: only };
        Self::new(graph, vec![accept.into()], Vec::new())
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    pub(crate) fn status(&self) -> &[Status] {
        &self.status
    }

    pub(crate) fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    pub(crate) fn states(&self) -> usize {
        self.status.len()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.graph.nodes.len()
    }

    /// States and nodes together: the measure of what an operation on it costs.
    pub(crate) fn size(&self) -> usize {
        self.states() + self.nodes()
    }

    /// Whether a minimal automaton accepts everything or nothing.
    pub(crate) fn as_constant(&self) -> Option<bool> {
        (self.states() == 1).then(|| self.status[0] == Status::Accept)
    }

    /// The same transitions with other statuses.
    pub(crate) fn with_status(&self, status: impl IntoIterator<Item = Status>) -> Self {
        let status = status.into_iter().collect();
        Self { graph: self.graph.clone(), status, tracks: self.tracks.clone() }
    }

    /// Swaps accepting and rejecting states.
    pub(crate) fn complement(&self) -> Self {
        self.with_status(self.status.iter().map(|status| status.opposite()))
    }

    /// Renames the tracks. `rename` must keep their order; see [`Dfa::permute`] otherwise.
    pub(crate) fn rename(mut self, rename: impl Fn(Track) -> Track) -> Self {
        self.tracks.iter_mut().for_each(|track| *track = rename(*track));
        debug_assert!(self.tracks.is_sorted_by(|a, b| a < b));
        self
    }

    /// The states that no letter leaves.
    fn sinks(&self) -> impl Iterator<Item = StateId> {
        let states = (0..).map(StateId);
        states.zip(&self.graph.roots).filter(|&(q, &root)| root == Ref::leaf(q)).map(|(q, _)| q)
    }
}

/// Runs `work`, which recurses once for each of `levels` levels, on a stack that is deep enough.
pub(crate) fn with_stack_for<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    const FRAME: usize = if cfg!(debug_assertions) { 2048 } else { 512 };
    let needed = (32 << 10) + levels * FRAME;
    stacker::maybe_grow(needed, needed + (1 << 20), work)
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
