//! A set of unordered pairs of states, as a triangle of bits.

use crate::limits::Limit;
use crate::sfa::StateId;
use crate::sfa::limits::Meter;

pub(super) struct PairSet {
    /// A row for each state, with a bit for each smaller state. Rows are allocated on first use,
    /// so that the triangle grows under the eyes of the budget.
    rows: Vec<Box<[u64]>>,
}

impl PairSet {
    pub(super) fn new(states: usize, meter: &Meter) -> Result<Self, Limit> {
        meter.reserve::<Box<[u64]>>(states)?;
        Ok(Self { rows: vec![Box::default(); states] })
    }

    /// Fails if the whole triangle would pass the memory limit.
    pub(super) fn reserve_all(&self, meter: &Meter) -> Result<(), Limit> {
        meter.reserve::<u8>(self.rows.len().saturating_mul(self.rows.len()) / 16)
    }

    pub(super) fn contains(&self, p: StateId, q: StateId) -> bool {
        let (row, column) = (p.max(q).index(), p.min(q).index());
        self.rows[row].get(column / 64).is_some_and(|word| word >> (column % 64) & 1 == 1)
    }

    pub(super) fn insert(&mut self, p: StateId, q: StateId, meter: &Meter) -> Result<(), Limit> {
        let (row, column) = (p.max(q).index(), p.min(q).index());
        if self.rows[row].is_empty() {
            let words = row / 64 + 1;
            meter.steps(words)?;
            self.rows[row] = vec![0; words].into();
        }
        self.rows[row][column / 64] |= 1 << (column % 64);
        Ok(())
    }
}
