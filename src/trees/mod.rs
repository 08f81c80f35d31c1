//! The kernel on trees: deterministic bottom-up automata whose letters are vectors of bits.
//!
//! An input labels the infinite binary tree, and all but finitely many letters are 0. A [`Guide`]
//! puts each node in a *space*, and each space has its own states and its own table.
//!
//! **Positions.** The track of a position has exactly one 1, and an automaton may do anything on
//! other inputs. Each state knows some positions that must lie below it. Two such states cannot
//! be siblings if they share one, so their cell is never built, and a letter above them is not
//! asked about it. A state that has decided the outcome forgets the rest, which keeps automata
//! from remembering which of k positions they have seen.

mod build;
mod by_diagram;
mod draft;
mod first;
mod guide;
mod listed;
mod minimize;
mod positions;
mod product;
mod project;
mod run;
mod shape;
mod simulation;
mod subsets;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod unlisted;
mod value;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use smallvec::SmallVec;

pub(crate) use build::{Machine, Role};
pub(crate) use guide::{Guide, Side, Space, SpaceId};
pub(crate) use listed::{Listed, ListedSpace, Source};
pub(crate) use unlisted::Reading;
pub(crate) use value::{Path, Tree};

use self::tables::Tables;
use crate::diagram::{Node, StateId, Status, Track};

/// Some of an automaton's positions, by their ranks among its position tracks.
type Seen = u128;

/// A list of which each space has one. A guide may have hundreds, most with a state or two.
type Few<T> = SmallVec<[T; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct State {
    space: SpaceId,
    /// Its number among the states of its space.
    local: u32,
    /// Positions that lie in every subtree with this state.
    seen: Seen,
}

#[derive(Debug, PartialEq, Eq)]
struct Graph {
    /// Children before parents. Leaves are states, whose numbers run through all spaces.
    nodes: Vec<Node>,
    states: Vec<State>,
    tables: Tables,
    /// By space, the state of a subtree whose letters are all 0.
    initial: Vec<StateId>,
    /// By level, the bit of a position in [`Seen`], and 0 for any other track.
    bits: Vec<Seen>,
}

impl Graph {
    /// The class of a child's state in the table of `parent`.
    #[inline]
    fn class(&self, parent: SpaceId, side: Side, state: StateId) -> u32 {
        self.tables.class(parent, side, self.states[state.index()].local)
    }
}

/// An automaton all of whose states are reachable. Clones share the transitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gta(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    /// It needs no guide.
    Constant(bool),
    Proper(Proper),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Proper {
    guide: Arc<Guide>,
    graph: Arc<Graph>,
    /// For a state of the top space, what it says of the input, or `Undefined` if a position is
    /// missing. For any other, the outcome if it has decided that, and else `Undefined`.
    status: Arc<[Status]>,
    /// The track of each level, ascending.
    tracks: Vec<Track>,
}

impl Gta {
    pub(crate) fn constant(accept: bool) -> Self {
        Self(Form::Constant(accept))
    }

    /// Whether a minimized automaton is known to accept everything, or nothing. Without positions
    /// it always is, if it does.
    pub(crate) fn as_constant(&self) -> Option<bool> {
        match self.0 {
            Form::Constant(accept) => Some(accept),
            Form::Proper(_) => None,
        }
    }

    fn proper(&self) -> Option<&Proper> {
        match &self.0 {
            Form::Constant(_) => None,
            Form::Proper(proper) => Some(proper),
        }
    }

    pub(crate) fn tracks(&self) -> &[Track] {
        self.proper().map_or(&[], |it| &it.tracks)
    }

    /// In all spaces together.
    pub(crate) fn states(&self) -> usize {
        self.proper().map_or(1, |it| it.status.len())
    }

    pub(crate) fn nodes(&self) -> usize {
        self.proper().map_or(0, |it| it.graph.nodes.len())
    }

    pub(crate) fn cells(&self) -> usize {
        self.proper().map_or(0, |it| it.graph.tables.cells.len())
    }

    /// Whether some subtree makes it reject, whatever lies around that.
    pub(crate) fn can_fail_early(&self) -> bool {
        self.proper().is_some_and(|Proper { graph, status, .. }| {
            let mut states = graph.states.iter().zip(status.iter());
            states.any(|(state, &status)| state.space != SpaceId::TOP && status == Status::Reject)
        })
    }

    /// A hash, which equal automata share.
    pub(crate) fn digest(&self, hasher: &mut impl Hasher) {
        if let Some(Proper { graph, status, tracks, .. }) = self.proper() {
            (tracks, status).hash(hasher);
            graph.nodes.iter().for_each(|node| (node.level, node.low).hash(hasher));
            graph.tables.cells.hash(hasher);
        }
    }

    pub(crate) fn complement(&self) -> Self {
        Self(match &self.0 {
            Form::Constant(accept) => Form::Constant(!accept),
            Form::Proper(proper) => {
                let status = proper.status.iter().map(|status| status.opposite()).collect();
                Form::Proper(Proper { status, ..proper.clone() })
            }
        })
    }

    /// `rename` must keep the order of the tracks.
    pub(crate) fn rename(mut self, rename: impl Fn(Track) -> Track) -> Self {
        if let Form::Proper(proper) = &mut self.0 {
            proper.tracks.iter_mut().for_each(|track| *track = rename(*track));
        }
        self
    }
}

/// The bit of each level, given which levels are positions. There must not be too many of those.
fn position_bits(
    are_positions: impl IntoIterator<Item = bool>,
) -> Result<Vec<Seen>, crate::limits::Limit> {
    let mut next = Some(1);
    let bit = |is_position: bool| match is_position {
        true => next
            .inspect(|&bit: &Seen| next = bit.checked_mul(2))
            .ok_or(crate::limits::Limit::Positions),
        false => Ok(0),
    };
    are_positions.into_iter().map(bit).collect()
}

/// Turns the positions of one automaton into those of another.
struct Translation(Vec<Seen>);

impl Translation {
    /// `new_bit` gives the bit for each of the old levels.
    fn new(old: &[Seen], new_bit: impl Fn(usize) -> Seen) -> Self {
        Self((0..old.len()).filter(|&level| old[level] != 0).map(new_bit).collect())
    }

    #[inline]
    fn of(&self, mut seen: Seen) -> Seen {
        let mut translated = 0;
        while seen != 0 {
            translated |= self.0[seen.trailing_zeros() as usize];
            seen &= seen - 1;
        }
        translated
    }
}
