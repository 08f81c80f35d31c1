//! The kernel's tables. Hash tables probe linearly, so a lookup touches one cache line, and
//! all ask the meter before they grow.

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

    /// Whether the next new key makes the table grow.
    #[inline]
    fn is_nearly_full(&self) -> bool {
        8 * (self.len + 1) > 5 * self.slots.len()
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

/// A map from the diagrams of one automaton and those of another to diagrams.
pub(super) enum ProductMap {
    Sparse(PairMap),
    /// A row for each diagram of the first automaton. It needs no keys and keeps neighbours
    /// together, so it takes over as soon as it is not much larger than the hash table.
    Dense(Vec<Ref>),
}

/// How many diagrams an automaton has: its states, and its states and nodes together.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub states: usize,
    pub size: usize,
}

impl ProductMap {
    /// How many cells of the matrix may take the place of one slot of the hash table.
    const CELLS_PER_SLOT: usize = 5;

    pub(super) fn new([rows, columns]: [Extent; 2], meter: &Meter<'_>) -> Result<Self, Stop> {
        let cells = rows.size * columns.size;
        Ok(if cells <= (1 << 13).max(Self::CELLS_PER_SLOT * 2 * rows.size) {
            Self::Dense(meter.filled(Ref::NONE, cells)?)
        } else {
            Self::Sparse(PairMap::new(rows.size / 2, meter)?)
        })
    }

    #[inline]
    fn cell([rows, columns]: [Extent; 2], a: Ref, b: Ref) -> usize {
        a.slot(rows.states) * columns.size + b.slot(columns.states)
    }

    #[inline]
    pub(super) fn get(&self, extents: [Extent; 2], a: Ref, b: Ref) -> Option<Ref> {
        match self {
            Self::Sparse(map) => map.get(a, b),
            Self::Dense(cells) => {
                Some(cells[Self::cell(extents, a, b)]).filter(|&cell| cell != Ref::NONE)
            }
        }
    }

    #[inline]
    pub(super) fn set(
        &mut self,
        extents: [Extent; 2],
        a: Ref,
        b: Ref,
        to: Ref,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        if let Self::Sparse(map) = self
            && map.is_nearly_full()
        {
            self.densify(extents, meter)?;
        }
        match self {
            Self::Sparse(map) => map.set(a, b, to, meter)?,
            Self::Dense(cells) => cells[Self::cell(extents, a, b)] = to,
        }
        Ok(())
    }

    #[cold]
    fn densify(&mut self, extents: [Extent; 2], meter: &Meter<'_>) -> Result<(), Stop> {
        let count = extents[0].size * extents[1].size;
        if let Self::Sparse(map) = self
            && count <= Self::CELLS_PER_SLOT * 2 * map.slots.len()
        {
            let mut cells = meter.filled(Ref::NONE, count)?;
            for (round, &[a, b, to]) in map.slots.iter().enumerate() {
                meter.poll_at(round)?;
                if a != Ref::NONE {
                    cells[Self::cell(extents, a, b)] = to;
                }
            }
            *self = Self::Dense(cells);
        }
        Ok(())
    }
}

/// An array of nodes that stays reduced: no node is there twice, and none has equal children.
///
/// Most nodes are the first parent of their newer child. Those are found through that child,
/// which was touched a moment ago, and only the others go into the hash table.
pub(crate) struct NodeStore {
    pub nodes: Vec<Node>,
    /// For each node, the first node that has it as its newer child, or `Ref::NONE`.
    first_parents: Vec<Ref>,
    slots: Vec<Ref>,
    hashed: usize,
}

impl NodeStore {
    pub(crate) fn new(expected: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let slots = meter.filled(Ref::NONE, (expected + 16).next_power_of_two())?;
        let (nodes, first_parents) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        Ok(Self { nodes, first_parents, slots, hashed: 0 })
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
        let (node, made, newer) =
            (Node { level, low, high }, Ref::node(self.nodes.len()), low.max(high));
        if !newer.is_leaf() {
            let first = &mut self.first_parents[newer.index()];
            if *first == Ref::NONE {
                *first = made;
                self.push(node);
                return Ok(made);
            }
            if self.nodes[first.index()] == node {
                return Ok(*first);
            }
        }
        let mut at = self.home(node);
        while self.slots[at] != Ref::NONE {
            if self.nodes[self.slots[at].index()] == node {
                return Ok(self.slots[at]);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = made;
        self.push(node);
        self.hashed += 1;
        if 2 * self.hashed > self.slots.len() {
            self.grow(meter)?;
        }
        Ok(made)
    }

    #[inline]
    fn push(&mut self, node: Node) {
        self.nodes.push(node);
        self.first_parents.push(Ref::NONE);
    }

    #[cold]
    fn grow(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        let len = 2 * std::mem::take(&mut self.slots).len();
        self.slots = meter.filled(Ref::NONE, len)?;
        for (index, &node) in self.nodes.iter().enumerate() {
            meter.poll_at(index)?;
            let newer = node.low.max(node.high);
            if newer.is_leaf() || self.first_parents[newer.index()] != Ref::node(index) {
                let mut at = self.home(node);
                while self.slots[at] != Ref::NONE {
                    at = (at + 1) & (len - 1);
                }
                self.slots[at] = Ref::node(index);
            }
        }
        Ok(())
    }
}
