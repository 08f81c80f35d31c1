//! Finding the fingerprints that occur more than once.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::halves;
use crate::diagram::index::{AHEAD, Index};
use crate::diagram::ones;
use crate::limits::{Meter, Stop};

/// How many fingerprints are read before any is looked up.
const GROUP: usize = u64::BITS as usize;

/// Replaces each repetition of a fingerprint by a mark, and counts the rest. Fingerprints must be
/// odd; marks are even.
pub(super) fn mark(prints: &[AtomicU64], meter: &mut Meter<'_>) -> Result<usize, Stop> {
    if prints.len() < meter.tuning().fingerprints_in_parts {
        let mut table = Table::new(
            prints,
            (4 * prints.len()).min(2 * meter.tuning().fingerprints_in_parts) + 1,
            meter,
        )?;
        (0..prints.len()).for_each(|at| table.look_up(at));
        return Ok(table.distinct);
    }
    if halves::is_shared(prints.len(), meter) {
        let half = |half, meter: &Meter<'_>| mark_parts(prints, [half, half + 2], 4, meter);
        Ok(halves::side_by_side(half, meter)?.iter().sum())
    } else {
        mark_parts(prints, [0, 1], 2, meter)
    }
}

/// After [`mark`], where the fingerprint at `at` occurs first.
#[inline]
pub(super) fn first(prints: &[AtomicU64], at: usize) -> usize {
    let print = prints[at].load(Relaxed);
    std::hint::select_unpredictable(print & 1 == 1, at, (print >> 1) as usize)
}

/// Marks within some of the parts, whose number is a power of two.
fn mark_parts(
    prints: &[AtomicU64],
    parts: [usize; 2],
    all_parts: usize,
    meter: &Meter<'_>,
) -> Result<usize, Stop> {
    let (mut table, mut distinct) =
        (Table::new(prints, 7 * prints.len() / (4 * all_parts), meter)?, 0);
    for part in parts {
        let is_own =
            |print: u64| print & ((all_parts as u64 - 1) << 2 | 1) == (part as u64) << 2 | 1;
        table.index.clear();
        // The fingerprints whose slots are on their way.
        let (mut waiting, mut count) = ([0; AHEAD], 0);
        for (begin, group) in (0..).step_by(GROUP).zip(prints.chunks(GROUP)) {
            meter.poll_at(begin + GROUP - 1)?;
            if table.distinct + GROUP + AHEAD >= table.index.slots() {
                let read = if count < AHEAD { 0 } else { waiting[count % AHEAD] };
                table.enlarge(read, is_own, meter)?;
            }
            let flags = group.iter().rev().map(|print| u64::from(is_own(print.load(Relaxed))));
            for at in ones(flags.fold(0, |own, flag| own << 1 | flag)) {
                table.index.prefetch(group[at].load(Relaxed));
                let oldest = std::mem::replace(&mut waiting[count % AHEAD], begin + at);
                if count >= AHEAD {
                    table.look_up(oldest);
                }
                count += 1;
            }
        }
        (count.saturating_sub(AHEAD)..count).for_each(|rank| table.look_up(waiting[rank % AHEAD]));
        distinct += std::mem::take(&mut table.distinct);
    }
    Ok(distinct)
}

struct Table<'a> {
    prints: &'a [AtomicU64],
    index: Index,
    distinct: usize,
}

impl<'a> Table<'a> {
    fn new(prints: &'a [AtomicU64], slots: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        Ok(Self { prints, index: Index::new(slots, prints.len(), meter)?, distinct: 0 })
    }

    #[inline]
    fn look_up(&mut self, at: usize) {
        let print = self.prints[at].load(Relaxed);
        match self.index.find(print, |first| self.prints[first].load(Relaxed) == print) {
            Ok(first) => self.prints[at].store((first as u64) << 1, Relaxed),
            Err(slot) => {
                self.index.put(slot, print, at);
                self.distinct += 1;
            }
        }
    }

    /// Makes room for a part that has far more than its share. It has been read up to `end`.
    #[cold]
    fn enlarge(
        &mut self,
        end: usize,
        is_own: impl Fn(u64) -> bool,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let read = self.prints[..end].iter().map(|print| print.load(Relaxed)).enumerate();
        let (own, len) = (read.filter(|&(_, print)| is_own(print)), self.prints.len());
        self.index.rebuild(len + 2 * GROUP, len, own, meter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::table::mix;
    use crate::limits::Budget;

    #[test]
    fn repetitions_point_to_the_first_even_if_all_fall_in_one_part() {
        let budget = Budget::eager();
        for (threads, common) in [(1, 1), (2, 1), (1, 0xff), (2, 0xff)] {
            let values = Vec::from_iter((0..1000).map(|at| mix(mix(at, 1) % 1500, 2) | common));
            let prints = Vec::from_iter(values.iter().copied().map(AtomicU64::new));
            let meter = &mut Meter::new(&budget);
            meter.threads = std::num::NonZeroUsize::new(threads);
            let distinct = mark(&prints, meter).unwrap();
            for (at, value) in values.iter().enumerate() {
                assert_eq!(
                    values.iter().position(|other| other == value),
                    Some(first(&prints, at))
                );
            }
            assert_eq!(distinct, (0..1000).filter(|&at| first(&prints, at) == at).count());
        }
    }
}
