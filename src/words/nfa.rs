//! Nondeterministic automata, on the same diagrams as deterministic ones.

use std::sync::Arc;

use super::{Dfa, Graph};
use crate::diagram::{Node, Status, Track};
use crate::limits::{Meter, Stop};

/// An automaton in which the nodes of some levels are *choices*: they read no bit, and a run may
/// take either branch. It accepts a word if some run does. Clones share the transitions.
#[derive(Clone)]
pub(crate) struct Nfa {
    pub(super) graph: Arc<Graph>,
    pub(super) accepts: Vec<bool>,
    /// The track of each level, ascending.
    pub(super) tracks: Vec<Track>,
    /// By level.
    pub(super) is_choice: Vec<bool>,
}

impl Dfa {
    /// Accepts a word if this automaton does for some bits on the tracks in `forget`. If `padded`,
    /// those tracks may go on after the word, while the others are padding.
    pub(crate) fn forget(
        &self,
        forget: impl Fn(Track) -> bool,
        padded: bool,
        meter: &Meter<'_>,
    ) -> Result<Nfa, Stop> {
        let is_choice: Vec<bool> = self.tracks.iter().map(|&track| forget(track)).collect();
        let accepts = if padded {
            self.can_accept(|level| is_choice[level as usize], meter)?
        } else {
            self.status.iter().map(|&status| status == Status::Accept).collect()
        };
        Ok(Nfa { graph: self.graph.clone(), accepts, tracks: self.tracks.clone(), is_choice })
    }
}

impl Nfa {
    pub(super) fn states(&self) -> usize {
        self.accepts.len()
    }

    /// States and nodes together.
    pub(super) fn size(&self) -> usize {
        self.states() + self.graph.nodes.len()
    }
}

impl AsRef<[Node]> for Nfa {
    fn as_ref(&self) -> &[Node] {
        &self.graph.nodes
    }
}
