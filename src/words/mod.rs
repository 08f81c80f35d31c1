//! The kernel on words: complete deterministic automata whose letters are vectors of bits.
//!
//! An automaton owns one flat array of decision nodes, children before parents, whose leaves are
//! states. It reads a *first letter* through its `start` diagram and then one letter per step.
//! The all-zero letter is the *padding* that [`Dfa::forget`] may append to a word.

mod backwards;
mod build;
mod classes;
mod defines;
mod determinize;
mod graph;
mod minimize;
mod nfa;
mod nonempty;
mod placed;
mod product;
#[cfg(test)]
mod tests;
mod tracks;
mod word;

use std::sync::Arc;

pub(crate) use backwards::Backwards;
pub(crate) use build::Builder;
pub(crate) use classes::Classes;
pub(crate) use determinize::{Determinization, Means, first_outside};
pub(crate) use nfa::Nfa;
pub(crate) use placed::{Placed, Role};
pub(crate) use tracks::Wire;
pub(crate) use word::Word;

use crate::diagram::{Node, Ref, StateId, Status, Track};

/// The transitions of an automaton.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// The successors of each state.
    pub roots: Vec<Ref>,
    /// The states that the first letter leads to.
    pub start: Ref,
}

impl Graph {
    /// The states that no letter leaves.
    fn sinks(&self) -> impl Iterator<Item = StateId> {
        let states = (0..).map(StateId);
        states.zip(&self.roots).filter(|&(q, &root)| root == Ref::leaf(q)).map(|(q, _)| q)
    }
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
        thread_local! {
            /// Each step asks for one as its context, and a clone needs no allocation.
            static BOTH: [Dfa; 2] = [false, true].map(|accept| {
        let only = Ref::leaf(StateId(0));
        let graph = Graph { nodes: Vec::new(), roots: vec![only], start: only };
        Dfa::new(graph, vec![accept.into()], Vec::new())
            });
        }
        BOTH.with(|both| both[usize::from(accept)].clone())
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

    /// The state of a minimal automaton from which it accepts nothing.
    fn dead_state(&self) -> Option<StateId> {
        self.graph.sinks().find(|sink| self.status[sink.index()] == Status::Reject)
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
}
