//! A matrix of the pairs' numbers, of which only the tiles in use exist.
//!
//! Rows and columns are sorted by level. If a product meets a pair of diagrams, it tends to meet
//! their neighbours too, so the tiles are well filled and a lookup often finds its tile in the cache.

use super::explorer::KEPT_ROOM;
use super::memo::Memo;
use crate::diagram::Ref;
use crate::diagram::table::Pair;
use crate::limits::{Meter, Stop, prefetch};
use crate::words::Dfa;

/// The cells of a tile.
const TILE: usize = 16;
const UNSEEN: u32 = u32::MAX;

pub(super) struct Tiles {
    /// The place of a pair is the sum of what its row and its column contribute.
    axes: [Axis; 2],
    /// For each tile, where its cells begin. Those that do not exist share the first ones.
    directory: Vec<u32>,
    cells: Vec<u32>,
    /// The pairs after the retired ones.
    recent: Vec<Pair>,
    retired: usize,
}

impl Tiles {
    /// Whether tiles take less room than a hash table, for about so many pairs.
    pub(super) fn suit([rows, columns]: [&Dfa; 2], pairs: usize, meter: &Meter<'_>) -> bool {
        rows.size().saturating_mul(columns.size())
            <= (meter.tuning().cells_per_pair * pairs).min(1 << 30)
    }

    /// Starts with `pairs`, retired.
    pub(super) fn new(
        [rows, columns]: [&Dfa; 2],
        pairs: &[Pair],
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let width = if columns.size() < meter.tuning().narrow_matrix { 1 } else { 4 };
        let (height, across) = (TILE / width, columns.size().div_ceil(width));
        let axes = [
            Axis::new(rows, height, |tile, row| tile * across * TILE + row * width, meter)?,
            Axis::new(columns, width, |tile, column| tile * TILE + column, meter)?,
        ];
        let directory = meter.filled(0, rows.size().div_ceil(height) * across)?;
        let mut tiles = Self {
            axes,
            directory,
            cells: vec![UNSEEN; TILE],
            recent: Vec::new(),
            retired: pairs.len(),
        };
        for (number, &pair) in pairs.iter().enumerate() {
            meter.poll_at(number)?;
            *tiles.cell(tiles.place(pair), meter)? = number as u32;
        }
        Ok(tiles)
    }

    #[inline(always)]
    fn cell(&mut self, place: u64, meter: &Meter<'_>) -> Result<&mut u32, Stop> {
        let begin = &mut self.directory[place as usize / TILE];
        if *begin == 0 {
            meter.make_room(&mut self.cells, TILE)?;
            *begin = self.cells.len() as u32;
            self.cells.extend([UNSEEN; TILE]);
        }
        Ok(&mut self.cells[*begin as usize + place as usize % TILE])
    }
}

impl Memo for Tiles {
    fn count(&self) -> usize {
        self.retired + self.recent.len()
    }

    fn since(&self, number: usize) -> &[Pair] {
        &self.recent[number - self.retired..]
    }

    fn retire(&mut self) {
        self.retired = self.count();
        self.recent.clear();
        self.recent.shrink_to(KEPT_ROOM);
    }

    #[inline]
    fn place(&self, (a, b): Pair) -> u64 {
        u64::from(self.axes[0].offset(a) + self.axes[1].offset(b))
    }

    #[inline]
    fn prefetch(&self, place: u64) {
        prefetch(&self.directory, place as usize / TILE);
    }

    #[inline]
    fn prefetch_further(&self, place: u64) {
        prefetch(
            &self.cells,
            self.directory[place as usize / TILE] as usize + place as usize % TILE,
        );
    }

    #[inline(always)]
    fn number(&mut self, pair: Pair, place: u64, meter: &Meter<'_>) -> Result<u32, Stop> {
        // Whether a pair is new cannot be predicted, so there is no branch on it.
        let (next, len) = (self.count() as u32, self.recent.len());
        let cell = self.cell(place, meter)?;
        let number = next.min(*cell);
        *cell = number;
        self.recent.push(pair);
        self.recent.truncate(len + usize::from(number == next));
        Ok(number)
    }
}

/// The rows or the columns.
struct Axis {
    states: usize,
    /// By [`Ref::slot`].
    offsets: Vec<u32>,
}

impl Axis {
    /// A tile spans `span` diagrams. `offset` takes the tile and the position in it.
    fn new(
        dfa: &Dfa,
        span: usize,
        offset: impl Fn(usize, usize) -> usize,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let (states, nodes) = (dfa.states(), &dfa.graph().nodes);
        let offset = |rank: usize| offset(rank >> span.ilog2(), rank & (span - 1)) as u32;
        let mut next_ranks = vec![0; dfa.tracks().len()];
        nodes.iter().for_each(|node| next_ranks[node.level as usize] += 1);
        let mut total = states;
        for next in &mut next_ranks {
            total += std::mem::replace(next, total);
        }
        let mut offsets = meter.filled(0, dfa.size())?;
        offsets[..states].iter_mut().rev().enumerate().for_each(|(rank, own)| *own = offset(rank));
        for (at, node) in (states..).zip(nodes) {
            meter.poll_at(at)?;
            let next = &mut next_ranks[node.level as usize];
            offsets[at] = offset(*next);
            *next += 1;
        }
        Ok(Self { states, offsets })
    }

    #[inline]
    fn offset(&self, diagram: Ref) -> u32 {
        self.offsets[diagram.slot(self.states)]
    }
}
