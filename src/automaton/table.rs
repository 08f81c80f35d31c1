//! The kernel's two hash tables. Both probe linearly, so a lookup touches one cache line, and
//! both ask the meter before they grow.

use super::{Meter, Node, Ref, Stop};

/// Scrambles two words into one.
#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let wide = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    wide as u64 ^ (wide >> 64) as u64
}

#[inline]
fn pack(a: Ref, b: Ref) -> u64 {
    u64::from(a.0 as u32) << 32 | u64::from(b.0 as u32)
}

/// The slot of a key in a table of `len` slots. It rises with the hash, so growing a table
/// writes the new one from front to back.
#[inline]
fn home(key: u64, len: usize) -> usize {
    let hash = (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (((hash >> 32) * len as u64) >> 32) as usize
}

/// A map from pairs of diagrams to diagrams.
pub(super) struct PairMap {
    slots: Vec<[Ref; 3]>,
    len: usize,
}

impl PairMap {
    const EMPTY: [Ref; 3] = [Ref::NONE; 3];

    pub(super) fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        Ok(Self {
            slots: meter.filled(Self::EMPTY, (2 * expected + 8).next_power_of_two())?,
            len: 0,
        })
    }

    #[inline]
    fn find(&self, a: Ref, b: Ref) -> usize {
        let mut at = home(pack(a, b), self.slots.len());
        loop {
            let slot = &self.slots[at];
            if (slot[0] == a && slot[1] == b) || slot[0] == Ref::NONE {
                return at;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline]
    pub(super) fn get(&self, a: Ref, b: Ref) -> Option<Ref> {
        let slot = &self.slots[self.find(a, b)];
        (slot[0] != Ref::NONE).then_some(slot[2])
    }

    #[inline]
    pub(super) fn set(&mut self, a: Ref, b: Ref, to: Ref, meter: &Meter<'_>) -> Result<(), Stop> {
        let at = self.find(a, b);
        self.len += usize::from(self.slots[at][0] == Ref::NONE);
        self.slots[at] = [a, b, to];
        if 8 * self.len > 5 * self.slots.len() { self.grow(meter) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let larger = meter.filled(Self::EMPTY, 2 * self.slots.len())?;
        for (round, slot) in std::mem::replace(&mut self.slots, larger).into_iter().enumerate() {
            meter.poll_at(round)?;
            if slot[0] != Ref::NONE {
                let at = self.find(slot[0], slot[1]);
                self.slots[at] = slot;
            }
        }
        Ok(())
    }
}

/// An array of nodes that stays reduced: no node is there twice, and none has equal children.
pub(crate) struct NodeStore {
    pub nodes: Vec<Node>,
    slots: Vec<Ref>,
}

impl NodeStore {
    pub(crate) fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let slots = meter.filled(Ref::NONE, (2 * expected + 8).next_power_of_two())?;
        Ok(Self { nodes: Vec::with_capacity(expected), slots })
    }

    #[inline]
    fn home(&self, node: Node) -> usize {
        let level = u64::from(node.level).wrapping_mul(0x2545_f491_4f6c_dd1d);
        home(pack(node.low, node.high).wrapping_add(level), self.slots.len())
    }

    /// The diagram that tests `level`, which must lie above the tests of both children.
    #[inline]
    pub(crate) fn make(
        &mut self,
        level: u32,
        low: Ref,
        high: Ref,
        meter: &Meter<'_>,
    ) -> Result<Ref, Stop> {
        if low == high {
            return Ok(low);
        }
        let node = Node { level, low, high };
        let mut at = self.home(node);
        while self.slots[at] != Ref::NONE {
            if self.nodes[self.slots[at].index()] == node {
                return Ok(self.slots[at]);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        let made = Ref::node(self.nodes.len());
        self.slots[at] = made;
        self.nodes.push(node);
        if 2 * self.nodes.len() > self.slots.len() {
            self.grow(meter)?;
        }
        Ok(made)
    }

    #[cold]
    fn grow(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let len = 2 * std::mem::take(&mut self.slots).len();
        self.slots = meter.filled(Ref::NONE, len)?;
        for (index, &node) in self.nodes.iter().enumerate() {
            meter.poll_at(index)?;
            let mut at = self.home(node);
            while self.slots[at] != Ref::NONE {
                at = (at + 1) & (len - 1);
            }
            self.slots[at] = Ref::node(index);
        }
        Ok(())
    }
}
