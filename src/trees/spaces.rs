//! An automaton's states and nodes, space by space.

use super::{Proper, SpaceId};
use crate::diagram::Ref;
use crate::limits::{Meter, Stop};

/// Some numbers, which ascend within each space.
pub(super) struct BySpace {
    items: Vec<u32>,
    /// Where each space's items begin, and where the last one's end.
    starts: Vec<usize>,
}

impl BySpace {
    pub(super) fn states(
        Proper { guide, graph, .. }: &Proper,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        Self::new(guide.len(), graph.states.iter().map(|state| state.space), meter)
    }

    /// A node belongs to the space of its leaves.
    pub(super) fn nodes(
        Proper { guide, graph, .. }: &Proper,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let states = graph.states.len();
        let mut spaces = meter.filled(SpaceId::TOP, states + graph.nodes.len())?;
        spaces[..states]
            .iter_mut()
            .rev()
            .zip(&graph.states)
            .for_each(|(it, state)| *it = state.space);
        for (at, node) in graph.nodes.iter().enumerate() {
            meter.poll_at(at)?;
            spaces[Ref::node(at).slot(states)] = spaces[node.low.slot(states)];
        }
        Self::new(guide.len(), spaces[states..].iter().copied(), meter)
    }

    fn new(
        count: usize,
        spaces: impl ExactSizeIterator<Item = SpaceId> + Clone,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let (mut items, mut starts) = (meter.filled(0, spaces.len())?, vec![0; count + 2]);
        spaces.clone().for_each(|space| starts[space.index() + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (item, space) in spaces.enumerate() {
            meter.poll_at(item)?;
            items[starts[space.index() + 1]] = item as u32;
            starts[space.index() + 1] += 1;
        }
        Ok(Self { items, starts })
    }

    pub(super) fn of(&self, space: SpaceId) -> &[u32] {
        &self.items[self.starts[space.index()]..self.starts[space.index() + 1]]
    }
}
