//! A partition of the states that is refined by marking, with Hopcroft's list of splitters.

use crate::limits::Limit;
use crate::sfa::StateId;
use crate::sfa::limits::Meter;

/// The number of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockId(u32);

/// A range of [`Partition::states`], whose marked states come first.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked_end: u32,
    end: u32,
}

/// Where a state is. Both halves are read together, so they share a cache line.
#[derive(Clone, Copy)]
struct Location {
    block: BlockId,
    position: u32,
}

pub(super) struct Partition {
    states: Vec<StateId>,
    locations: Vec<Location>,
    blocks: Vec<Block>,
    /// A bit for each state that a split left alone. Unlike the other tables it fits in the cache.
    alone: Vec<u64>,
    /// The blocks that have marked states.
    touched: Vec<BlockId>,
    /// The blocks that others have yet to be split by.
    splitters: Vec<BlockId>,
}

impl Partition {
    /// One block for each label. All but one are splitters.
    pub(super) fn new(labels: &[u8], meter: &Meter) -> Result<Self, Limit> {
        meter.reserve::<(StateId, Location)>(labels.len())?;
        let count = labels.len() as u32;
        let mut partition = Self {
            states: (0..count).map(StateId).collect(),
            locations: (0..count)
                .map(|position| Location { block: BlockId(0), position })
                .collect(),
            blocks: vec![Block { start: 0, marked_end: 0, end: count }],
            alone: vec![0; labels.len().div_ceil(64)],
            touched: Vec::new(),
            splitters: Vec::new(),
        };
        for label in 0..labels.iter().copied().max().unwrap_or(0) {
            for state in (0..count).map(StateId).filter(|state| labels[state.index()] == label) {
                meter.step()?;
                partition.mark(state);
            }
            partition.split(|_, _| ());
        }
        Ok(partition)
    }

    /// `None` once the partition is stable, as it is when every state is alone.
    pub(super) fn next_splitter(&mut self) -> Option<BlockId> {
        self.splitters.pop().filter(|_| self.blocks.len() < self.states.len())
    }

    pub(super) fn members(&self, block: BlockId) -> &[StateId] {
        let Block { start, end, .. } = self.blocks[block.0 as usize];
        &self.states[start as usize..end as usize]
    }

    /// Whether the state is the only member of its block, so that nothing can split it off.
    pub(super) fn is_alone(&self, state: StateId) -> bool {
        self.alone[state.index() / 64] >> (state.index() % 64) & 1 == 1
    }

    pub(super) fn mark(&mut self, state: StateId) {
        let Location { block: id, position } = self.locations[state.index()];
        let block = &mut self.blocks[id.0 as usize];
        if position < block.marked_end {
            return;
        }
        if block.marked_end == block.start {
            self.touched.push(id);
        }
        let displaced = self.states[block.marked_end as usize];
        self.states.swap(position as usize, block.marked_end as usize);
        self.locations[displaced.index()].position = position;
        self.locations[state.index()].position = block.marked_end;
        block.marked_end += 1;
    }

    /// Splits each block into its marked and unmarked states, and clears the marks. `report` gets
    /// each block of marked states, and the block of the others if there are any.
    ///
    /// The smaller part gets the new number and becomes a splitter. The larger part stays a
    /// splitter if the whole was one, so a state is in at most log n splitters.
    pub(super) fn split(&mut self, mut report: impl FnMut(BlockId, Option<BlockId>)) {
        while let Some(old) = self.touched.pop() {
            let Block { start, marked_end, end } = self.blocks[old.0 as usize];
            let marked = Block { start, marked_end: start, end: marked_end };
            let unmarked = Block { start: marked_end, marked_end, end };
            if marked_end == end {
                self.blocks[old.0 as usize] = marked;
                report(old, None);
                continue;
            }
            let new = BlockId(self.blocks.len() as u32);
            let (smaller, larger) = if marked_end - start <= end - marked_end {
                report(new, Some(old));
                (marked, unmarked)
            } else {
                report(old, Some(new));
                (unmarked, marked)
            };
            self.blocks[old.0 as usize] = larger;
            self.blocks.push(smaller);
            self.splitters.push(new);
            for part in [smaller, larger].into_iter().filter(|part| part.end - part.start == 1) {
                let state = self.states[part.start as usize].index();
                self.alone[state / 64] |= 1 << (state % 64);
            }
            for state in &self.states[smaller.start as usize..smaller.end as usize] {
                self.locations[state.index()].block = new;
            }
        }
    }

    /// The block of each state.
    pub(super) fn into_blocks(self) -> Vec<u32> {
        self.locations.into_iter().map(|location| location.block.0).collect()
    }
}
