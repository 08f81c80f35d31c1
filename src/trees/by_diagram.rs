//! An array with a value for each diagram of an automaton.

use std::ops::{Index, IndexMut};

use super::Graph;
use crate::diagram::Ref;
use crate::limits::{Meter, Stop};

/// A value for each state, for each node, and for `Ref::NONE`. A look-up needs no branch.
pub(super) struct ByDiagram<T> {
    /// That of `Ref::NONE`, those of the states in reverse, and those of the nodes.
    values: Vec<T>,
    first_node: isize,
}

impl<T: Clone> ByDiagram<T> {
    pub(super) fn new(graph: &Graph, value: T, meter: &Meter<'_>) -> Result<Self, Stop> {
        let first_node = 1 + graph.states.len();
        let values = meter.filled(value, first_node + graph.nodes.len())?;
        Ok(Self { values, first_node: first_node as isize })
    }

    /// The values of the states, in their order.
    pub(super) fn states(&self) -> impl Iterator<Item = &T> {
        self.values[1..self.first_node as usize].iter().rev()
    }

    pub(super) fn states_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.values[1..self.first_node as usize].iter_mut().rev()
    }
}

impl<T> Index<Ref> for ByDiagram<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, diagram: Ref) -> &T {
        &self.values[(self.first_node + diagram.0 as isize).max(0) as usize]
    }
}

impl<T> IndexMut<Ref> for ByDiagram<T> {
    #[inline(always)]
    fn index_mut(&mut self, diagram: Ref) -> &mut T {
        &mut self.values[(self.first_node + diagram.0 as isize).max(0) as usize]
    }
}
