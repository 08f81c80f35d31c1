//! The kernel's tables of pairs and of nodes. All ask the meter before they grow.

use super::index::Index;
use super::{Node, Ref};
use crate::limits::{Meter, Stop, prefetch};

/// Scrambles two words into one.
#[inline]
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let wide = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    wide as u64 ^ (wide >> 64) as u64
}

pub(crate) type Pair = (Ref, Ref);

#[inline]
pub(crate) fn hash_pair((a, b): Pair) -> u64 {
    let key = u64::from(a.0 as u32) << 32 | u64::from(b.0 as u32);
    mix(key, 0).wrapping_mul(0x2545_f491_4f6c_dd1d)
}

/// Numbers pairs of diagrams in the order in which they come.
#[derive(Default)]
pub(crate) struct PairNumbers {
    pub pairs: Vec<Pair>,
    index: Index,
    /// How many pairs fit before the index must grow.
    room: usize,
}

impl PairNumbers {
    pub(crate) fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let mut numbers = Self::default();
        numbers.grow(2 * expected + 16, meter)?;
        Ok(numbers)
    }

    pub(crate) fn into_pairs(self) -> Vec<Pair> {
        self.pairs
    }

    #[inline]
    pub(crate) fn prefetch_slot(&self, hash: u64) {
        self.index.prefetch(hash);
    }

    /// Fetches the key that a lookup is likely to compare. It reads the slot.
    #[inline]
    pub(crate) fn prefetch_key(&self, hash: u64) {
        prefetch(&self.pairs, self.index.guess(hash));
    }

    #[inline]
    pub(crate) fn get(&self, pair: Pair) -> Option<usize> {
        self.index.find(hash_pair(pair), |number| self.pairs[number] == pair).ok()
    }

    /// The pair's number, which is the next one if the pair is new.
    #[inline(always)]
    pub(crate) fn number(&mut self, pair: Pair, meter: &Meter<'_>) -> Result<usize, Stop> {
        self.number_hashed(pair, hash_pair(pair), meter)
    }

    #[inline(always)]
    pub(crate) fn number_hashed(
        &mut self,
        pair: Pair,
        hash: u64,
        meter: &Meter<'_>,
    ) -> Result<usize, Stop> {
        let next = self.pairs.len();
        let slot = match self.index.find(hash, |number| self.pairs[number] == pair) {
            Ok(number) => return Ok(number),
            Err(slot) => slot,
        };
        self.index.put(slot, hash, next);
        self.pairs.push(pair);
        if self.pairs.len() == self.room {
            self.grow(2 * self.index.slots(), meter)?;
        }
        Ok(next)
    }

    #[cold]
    fn grow(&mut self, slots: usize, meter: &Meter<'_>) -> Result<(), Stop> {
        self.room = slots * 5 / 8;
        let more = self.room - self.pairs.len();
        meter.make_room(&mut self.pairs, more)?;
        let entries = self.pairs.iter().map(|&pair| hash_pair(pair)).enumerate();
        self.index.rebuild(slots, self.room, entries, meter)
    }
}

/// Remembers the latest results of an operation on pairs of diagrams.
///
/// Most results are needed again soon or never, so forgetting the old ones costs less than a table
/// that leaves the processor's cache. It grows with the number of results that pass through it,
/// so work that is repeated for want of room makes room.
pub(crate) struct PairCache {
    slots: Vec<(Pair, Ref)>,
    /// How many results may come before it grows.
    until_growth: usize,
}

impl PairCache {
    const EMPTY: (Pair, Ref) = ((Ref::NONE, Ref::NONE), Ref::NONE);

    pub(crate) fn new(slots: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let until_growth =
            if slots < meter.tuning().small_cache { slots / 2 + 1 } else { slots * 4 };
        Ok(Self { slots: meter.filled(Self::EMPTY, slots)?, until_growth })
    }

    #[inline]
    fn home(&self, pair: Pair) -> usize {
        (((hash_pair(pair) >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    pub(crate) fn get(&self, pair: Pair) -> Option<Ref> {
        let (known, result) = self.slots[self.home(pair)];
        (known == pair).then_some(result)
    }

    #[inline]
    pub(crate) fn set(&mut self, pair: Pair, result: Ref, meter: &Meter<'_>) -> Result<(), Stop> {
        let at = self.home(pair);
        self.slots[at] = (pair, result);
        self.until_growth -= 1;
        if self.until_growth == 0 { self.grow(meter) } else { Ok(()) }
    }

    pub(crate) fn clear(&mut self) {
        self.slots.fill(Self::EMPTY);
    }

    #[cold]
    fn grow(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let old = std::mem::replace(self, Self::new(2 * self.slots.len(), meter)?);
        for (round, slot) in old.slots.into_iter().enumerate() {
            meter.poll_at(round)?;
            if slot != Self::EMPTY {
                let at = self.home(slot.0);
                self.slots[at] = slot;
            }
        }
        Ok(())
    }
}

#[inline]
fn hash_node(node: Node) -> u64 {
    let level = u64::from(node.level).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash_pair((node.low, node.high)).wrapping_add(level)
}

/// An array of nodes that stays reduced: no node is there twice, and none has equal children.
///
/// Most nodes are the first parent of their newer child. Those are found through that child,
/// which was touched a moment ago, and only the others go into the hash table.
pub(crate) struct NodeStore {
    pub nodes: Vec<Node>,
    /// For each node, the first node that has it as its newer child, or `Ref::NONE`.
    first_parents: Vec<Ref>,
    index: Index,
    hashed: usize,
}

impl NodeStore {
    pub(crate) fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let index = Index::new(expected + 16, 16 * (expected + 16), meter)?;
        let mut store = Self { nodes: Vec::new(), first_parents: Vec::new(), index, hashed: 0 };
        store.make_room(expected, meter)?;
        Ok(store)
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
        let (node, made, newer) =
            (Node { level, low, high }, Ref::node(self.nodes.len()), low.max(high));
        if !newer.is_leaf() {
            let first = &mut self.first_parents[newer.index()];
            if *first == Ref::NONE {
                *first = made;
                return self.push(node, meter);
            }
            if self.nodes[first.index()] == node {
                return Ok(*first);
            }
        }
        let hash = hash_node(node);
        let slot = match self.index.find(hash, |at| self.nodes[at] == node) {
            Ok(at) => return Ok(Ref::node(at)),
            Err(slot) => slot,
        };
        self.push(node, meter)?;
        self.hashed += 1;
        if 2 * self.hashed > self.index.slots() || !self.index.admits(made.index()) {
            self.grow(meter)?;
        } else {
            self.index.put(slot, hash, made.index());
        }
        Ok(made)
    }

    #[inline]
    fn push(&mut self, node: Node, meter: &Meter<'_>) -> Result<Ref, Stop> {
        if self.nodes.len() == self.nodes.capacity() {
            self.make_room(1, meter)?;
        }
        self.nodes.push(node);
        self.first_parents.push(Ref::NONE);
        Ok(Ref::node(self.nodes.len() - 1))
    }

    #[cold]
    fn make_room(&mut self, more: usize, meter: &Meter<'_>) -> Result<(), Stop> {
        meter.make_room(&mut self.nodes, more)?;
        meter.make_room(&mut self.first_parents, more)
    }

    #[cold]
    fn grow(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let is_hashed = |&(at, node): &(usize, &Node)| {
            let newer = node.low.max(node.high);
            newer.is_leaf() || self.first_parents[newer.index()] != Ref::node(at)
        };
        let entries = self.nodes.iter().enumerate().filter(is_hashed);
        let entries = entries.map(|(at, &node)| (at, hash_node(node)));
        let slots = self.index.slots().max(4 * self.hashed);
        self.index.rebuild(slots, 4 * self.nodes.len(), entries, meter)
    }
}
