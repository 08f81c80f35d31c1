//! A hash table of numbers, whose keys its owner keeps in an array.

use crate::limits::{Meter, Stop, prefetch};

/// How many lookups ahead a slot is fetched. A miss of the cache takes as long as twenty of them
/// that overlap.
pub(crate) const AHEAD: usize = 32;

/// A slot takes four bytes. The bits that its number leaves free hold some of the hash, so a probe
/// rarely reads a key other than the one that it looks for.
#[derive(Default)]
pub(crate) struct Index {
    slots: Vec<u32>,
    /// The bits of a slot that hold its number.
    number_mask: u32,
}

impl Index {
    const EMPTY: u32 = u32::MAX;

    /// A table for numbers below `bound`. Its owner must keep one of the slots empty.
    pub(crate) fn new(slots: usize, bound: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let number_mask = ((bound + 1).next_power_of_two() - 1).min(u32::MAX as usize) as u32;
        Ok(Self { slots: meter.filled(Self::EMPTY, slots)?, number_mask })
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots.len()
    }

    /// Whether a slot can hold the number.
    pub(crate) fn admits(&self, number: usize) -> bool {
        number < self.number_mask as usize
    }

    pub(crate) fn clear(&mut self) {
        self.slots.fill(Self::EMPTY);
    }

    #[inline]
    fn home(&self, hash: u64) -> usize {
        (((hash >> 32) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    pub(crate) fn prefetch(&self, hash: u64) {
        prefetch(&self.slots, self.home(hash));
    }

    /// A number with this hash, if one of its first slots has one, and otherwise 0.
    #[inline]
    pub(crate) fn guess(&self, hash: u64) -> usize {
        let (at, tag) = (self.home(hash), hash as u32 & !self.number_mask);
        let Some(near) = self.slots[at..].first_chunk::<3>() else { return 0 };
        let least = near.iter().fold(u32::MAX, |least, slot| least.min(slot ^ tag));
        std::hint::select_unpredictable(least < self.number_mask, least as usize, 0)
    }

    /// The number with this hash for which `is_same` holds, or else the slot where it belongs.
    #[inline]
    pub(crate) fn find(&self, hash: u64, is_same: impl Fn(usize) -> bool) -> Result<usize, usize> {
        let (mut at, tag) = (self.home(hash), hash as u32 & !self.number_mask);
        loop {
            let slot = self.slots[at];
            if slot == Self::EMPTY {
                return Err(at);
            }
            if slot ^ tag <= self.number_mask && is_same((slot ^ tag) as usize) {
                return Ok((slot ^ tag) as usize);
            }
            at = if at + 1 == self.slots.len() { 0 } else { at + 1 };
        }
    }

    /// Fills the slot that [`Index::find`] gave.
    #[inline]
    pub(crate) fn put(&mut self, slot: usize, hash: u64, number: usize) {
        debug_assert!(self.admits(number));
        self.slots[slot] = hash as u32 & !self.number_mask | number as u32;
    }

    /// Starts anew, like [`Index::new`], with the given numbers and their hashes. The old slots
    /// are freed first.
    pub(crate) fn rebuild(
        &mut self,
        slots: usize,
        bound: usize,
        mut entries: impl Iterator<Item = (usize, u64)>,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        *self = Self::default();
        *self = Self::new(slots, bound, meter)?;
        let mut group = [(0, 0); 4 * AHEAD];
        for round in (0..).step_by(group.len()) {
            meter.poll_at(round + group.len() - 1)?;
            let mut count = 0;
            for (place, entry) in group.iter_mut().zip(&mut entries) {
                self.prefetch(entry.1);
                (*place, count) = (entry, count + 1);
            }
            for &(number, hash) in &group[..count] {
                if let Err(slot) = self.find(hash, |_| false) {
                    self.put(slot, hash, number);
                }
            }
            if count < group.len() {
                break;
            }
        }
        Ok(())
    }
}
