//! An automaton's states and nodes, space by space.

use std::collections::VecDeque;

use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop};
use crate::trees::by_diagram::ByDiagram;
use crate::trees::{Guide, Proper, SpaceId};

/// A node belongs to the space of its leaves.
pub(super) struct Spaces {
    /// For one space after the other, its states as leaves and then its nodes, each in their order.
    diagrams: Vec<Ref>,
    /// Where each of those lists begins, and where the last one ends.
    starts: Vec<usize>,
}

impl Spaces {
    pub(super) fn new(
        Proper { guide, graph, .. }: &Proper,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut spaces = ByDiagram::new(graph, 0, meter)?;
        // A list is counted two places on, so that filling it leaves its start in its own place.
        let mut starts = vec![0; 2 * guide.len() + 2];
        for (own, state) in spaces.states_mut().zip(&graph.states) {
            *own = state.space.0;
            starts[2 * state.space.index() + 2] += 1;
        }
        for (at, node) in graph.nodes.iter().enumerate() {
            meter.poll_at(at)?;
            let space = spaces[node.low];
            spaces[Ref::node(at)] = space;
            starts[2 * space as usize + 3] += 1;
        }
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut diagrams = meter.filled(Ref::NONE, graph.states.len() + graph.nodes.len())?;
        let mut add = |list: usize, diagram: Ref| {
            diagrams[starts[list + 1]] = diagram;
            starts[list + 1] += 1;
        };
        for (at, state) in graph.states.iter().enumerate() {
            meter.poll_at(at)?;
            add(2 * state.space.index(), Ref::leaf(StateId(at as u32)));
        }
        for at in 0..graph.nodes.len() {
            meter.poll_at(at)?;
            add(2 * spaces[Ref::node(at)] as usize + 1, Ref::node(at));
        }
        Ok(Self { diagrams, starts })
    }

    #[inline]
    pub(super) fn states(&self, space: SpaceId) -> &[Ref] {
        &self.diagrams[self.starts[2 * space.index()]..self.starts[2 * space.index() + 1]]
    }

    #[inline]
    pub(super) fn nodes(&self, space: SpaceId) -> &[Ref] {
        &self.diagrams[self.starts[2 * space.index() + 1]..self.starts[2 * space.index() + 2]]
    }
}

/// The spaces whose tables must be looked at again, since something has changed about their states.
pub(super) struct Pending {
    queue: VecDeque<SpaceId>,
    is_queued: Vec<bool>,
}

impl Pending {
    pub(super) fn all(guide: &Guide) -> Self {
        Self { queue: guide.ids().collect(), is_queued: vec![true; guide.len()] }
    }

    #[inline]
    pub(super) fn push(&mut self, space: SpaceId) {
        if !std::mem::replace(&mut self.is_queued[space.index()], true) {
            self.queue.push_back(space);
        }
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<SpaceId> {
        let space = self.queue.pop_front()?;
        self.is_queued[space.index()] = false;
        Some(space)
    }
}
