//! Two containers for the inner loops.

use std::ops::{Index, IndexMut};

use crate::diagram::Ref;
use crate::limits::{Meter, Stop};
use crate::trees::Graph;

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

/// Numbers fingerprints in the order in which they come. They must be well mixed.
pub(super) struct Numbering {
    fingerprints: Vec<u64>,
    count: usize,
    slots: Vec<u32>,
    /// One less than the slots in use, which are a power of two.
    mask: usize,
}

impl Numbering {
    const EMPTY: u32 = u32::MAX;

    /// It can be restarted for up to `most` fingerprints.
    pub(super) fn new(most: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let slots = meter.filled(Self::EMPTY, (2 * most).next_power_of_two())?;
        Ok(Self { fingerprints: meter.filled(0, most)?, count: 0, slots, mask: 0 })
    }

    /// Forgets all numbers, and makes room for up to `most` new ones.
    #[inline]
    pub(super) fn restart(&mut self, most: usize) {
        self.count = 0;
        self.mask = (2 * most).next_power_of_two() - 1;
        self.slots[..=self.mask].fill(Self::EMPTY);
    }

    pub(super) fn len(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub(super) fn number(&mut self, fingerprint: u64) -> usize {
        let mut at = (fingerprint >> 24) as usize & self.mask;
        loop {
            let slot = &mut self.slots[at];
            if *slot == Self::EMPTY {
                *slot = self.count as u32;
                self.fingerprints[self.count] = fingerprint;
                self.count += 1;
                return self.count - 1;
            }
            if self.fingerprints[*slot as usize] == fingerprint {
                return *slot as usize;
            }
            at = (at + 1) & self.mask;
        }
    }
}
