//! A small hash table that is emptied again and again.

use crate::limits::{Meter, Stop};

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
