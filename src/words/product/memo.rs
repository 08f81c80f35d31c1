//! The numbers of the pairs that a large product has met.

use crate::diagram::table::{Pair, PairNumbers, hash_pair};
use crate::limits::{Meter, Stop};

/// Numbers pairs in the order in which they come.
pub(super) trait Memo {
    /// How many pairs have a number.
    fn count(&self) -> usize;

    /// The pairs from this number on.
    fn since(&self, number: usize) -> &[Pair];

    /// Says that [`Memo::since`] will not be asked about the pairs so far.
    fn retire(&mut self) {}

    /// Where a pair belongs, for the methods below.
    fn place(&self, pair: Pair) -> u64;

    fn prefetch(&self, place: u64);

    /// Fetches more of what [`Memo::number`] reads, some time after [`Memo::prefetch`].
    fn prefetch_further(&self, place: u64);

    fn number(&mut self, pair: Pair, place: u64, meter: &Meter<'_>) -> Result<u32, Stop>;
}

impl Memo for PairNumbers {
    fn count(&self) -> usize {
        self.pairs.len()
    }

    fn since(&self, number: usize) -> &[Pair] {
        &self.pairs[number..]
    }

    #[inline]
    fn place(&self, pair: Pair) -> u64 {
        hash_pair(pair)
    }

    #[inline]
    fn prefetch(&self, place: u64) {
        self.prefetch_slot(place);
    }

    #[inline]
    fn prefetch_further(&self, place: u64) {
        self.prefetch_key(place);
    }

    #[inline(always)]
    fn number(&mut self, pair: Pair, place: u64, meter: &Meter<'_>) -> Result<u32, Stop> {
        Ok(self.number_hashed(pair, place, meter)? as u32)
    }
}
