//! Operations on an automaton's tracks: fixing, inverting and reordering them.

use rustc_hash::FxHashMap;

use super::{Dfa, Graph};
use crate::diagram::{Node, Ref, StateId, Track};
use crate::limits::{Meter, Stop, with_stack_for};

/// What [`Dfa::rewire`] does with a track.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wire {
    Keep,
    /// Swaps the meaning of 0 and 1.
    Invert,
    /// Reads a 1 whatever the letter has.
    One,
}

/// When an automaton looks at a track.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reads {
    pub first: bool,
    /// In any letter but the first.
    pub later: bool,
    /// In a letter after one, not the first, in which the track was 1.
    pub after_one: bool,
}

impl Dfa {
    pub(crate) fn reads(&self, track: Track, meter: &mut Meter<'_>) -> Result<Reads, Stop> {
        #[derive(Clone, Copy)]
        enum Letter {
            First,
            Zero,
            FirstOne,
            AfterOne,
        }
        let mut reads = Reads::default();
        let mut seen = meter.filled([false; 4], self.size())?;
        let mut pending = vec![(self.graph.start, Letter::First)];
        while let Some((diagram, letter)) = pending.pop() {
            meter.step()?;
            if std::mem::replace(&mut seen[diagram.slot(self.states())][letter as usize], true) {
                continue;
            }
            if diagram.is_leaf() {
                let root = self.graph.roots[diagram.state().index()];
                match letter {
                    Letter::First | Letter::Zero => {
                        pending.extend([(root, Letter::Zero), (root, Letter::FirstOne)])
                    }
                    Letter::FirstOne | Letter::AfterOne => pending.push((root, Letter::AfterOne)),
                }
                continue;
            }
            let Node { level, low, high } = self.graph.nodes[diagram.index()];
            let is_own = self.tracks[level as usize] == track;
            reads.first |= is_own && matches!(letter, Letter::First);
            reads.later |= is_own && !matches!(letter, Letter::First);
            reads.after_one |= is_own && matches!(letter, Letter::AfterOne);
            match letter {
                Letter::Zero if is_own => pending.push((low, letter)),
                Letter::FirstOne if is_own => pending.push((high, letter)),
                _ => pending.extend([(low, letter), (high, letter)]),
            }
        }
        Ok(reads)
    }

    /// Inverts or fixes tracks, and drops what is unreachable then. The states are numbered in the
    /// order of their first words, so equal minimal automata come out identical.
    pub(crate) fn rewire(
        &self,
        wire: impl Fn(Track) -> Wire,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut rewiring = Rewiring {
            source: self.graph(),
            wires: self.tracks.iter().map(|&track| wire(track)).collect(),
            copies: meter.filled(Ref::NONE, self.size())?,
            nodes: Vec::new(),
            states: Vec::new(),
        };
        meter.make_room(&mut rewiring.nodes, self.nodes())?;
        let mut roots = Vec::new();
        let start = with_stack_for(self.tracks.len(), || {
            let start = rewiring.copy(self.graph.start);
            while let Some(state) = rewiring.states.get(roots.len()) {
                let before = rewiring.nodes.len();
                roots.push(rewiring.copy(self.graph.roots[state.index()]));
                meter.spend(1 + (rewiring.nodes.len() - before) / 4)?;
            }
            Ok::<Ref, Stop>(start)
        })?;
        let status = rewiring.states.iter().map(|state| self.status[state.index()]).collect();
        Ok(Self::new(Graph { nodes: rewiring.nodes, roots, start }, status, self.tracks.clone()))
    }

    /// Renames the tracks in any order. Two tracks that get one name read the same bit.
    pub(crate) fn permute(
        &self,
        rename: impl Fn(Track) -> Track,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let renamed: Vec<Track> = self.tracks.iter().map(|&track| rename(track)).collect();
        if renamed.is_sorted_by(|a, b| a < b) {
            return Ok(self.clone().rename(rename));
        }
        let mut tracks = renamed.clone();
        tracks.sort();
        tracks.dedup();
        let levels: Vec<u32> =
            renamed.iter().map(|new| tracks.partition_point(|track| track < new) as u32).collect();
        let (graph, states) = (self.graph(), self.states());
        let mut image = meter.filled(Ref::NONE, self.size())?;
        let (permuted, _) = Self::build(
            tracks,
            |builder, state: Option<&StateId>| {
                if let Some(state) = state {
                    return Ok(image[graph.roots[state.index()].slot(states)]);
                }
                for state in (0..states as u32).map(StateId) {
                    image[Ref::leaf(state).slot(states)] = builder.leaf(state)?;
                }
                let mut done = FxHashMap::default();
                for (at, node) in (states..).zip(&graph.nodes) {
                    let children = (image[node.low.slot(states)], image[node.high.slot(states)]);
                    image[at] = builder.choose(levels[node.level as usize], children, &mut done)?;
                }
                Ok(image[graph.start.slot(states)])
            },
            meter,
        )?;
        permuted.with_status(self.status.iter().copied()).rewire(|_| Wire::Keep, meter)
    }
}

struct Rewiring<'a> {
    source: &'a Graph,
    /// By level.
    wires: Vec<Wire>,
    copies: Vec<Ref>,
    nodes: Vec<Node>,
    /// The source's state for each of the copy's.
    states: Vec<StateId>,
}

impl Rewiring<'_> {
    fn copy(&mut self, diagram: Ref) -> Ref {
        let slot = diagram.slot(self.source.roots.len());
        if self.copies[slot] == Ref::NONE {
            self.copies[slot] = if diagram.is_leaf() {
                self.states.push(diagram.state());
                Ref::leaf(StateId(self.states.len() as u32 - 1))
            } else {
                let Node { level, low, high } = self.source.nodes[diagram.index()];
                let (low, high) = match self.wires[level as usize] {
                    Wire::Keep => (low, high),
                    Wire::Invert => (high, low),
                    Wire::One => (high, high),
                };
                let (low, high) = (self.copy(low), self.copy(high));
                if low == high {
                    low
                } else {
                    self.nodes.push(Node { level, low, high });
                    Ref::node(self.nodes.len() - 1)
                }
            };
        }
        self.copies[slot]
    }
}
