//! What bounds work: time, memory, cancellation, steps and the stack.

mod cores;
mod detached;
mod memory;
mod meter;
#[cfg(target_os = "linux")]
mod spare;
mod stack;
mod tuning;
mod turns;
mod ulimit;

use std::hash::Hash;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use cores::Cores;
pub(crate) use detached::Bulky;
use memory::MemoryLimit;
pub(crate) use memory::{prefetch, prepare_if_large, release_free_memory, resident_memory};
pub(crate) use meter::{Meter, Metered, Rival, Stop, Tally};
pub(crate) use stack::{deeper, with_stack_for};
#[cfg(test)]
pub(crate) use tuning::Allowance;
pub(crate) use tuning::Tuning;
pub(crate) use turns::{Attempt, Entrant, Progress, Turns};
pub(crate) use ulimit::mapping_room;

/// Why work stopped before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit passed.
    #[error("the time limit was reached")]
    Timeout,
    /// The memory limit was reached, or a table outgrew what it can address.
    #[error("the memory limit was reached")]
    Memory,
    /// [`Cancel::cancel`] was called.
    #[error("the work was cancelled")]
    Cancelled,
    /// An SMT solver died, hung or answered `unknown`.
    #[error("the SMT solver gave no answer")]
    Solver,
    /// One automaton on trees would read more positions than it can, whatever the memory.
    #[error("one automaton on trees would have over 128 positions, which is the limit")]
    Positions,
    /// There is a tree with the wanted value, but the first has too many nodes to be listed.
    #[error("there is a witness, but it has too many nodes for the memory limit")]
    Witness,
}

/// A switch that stops work from another thread. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops all work that holds this switch, now and later.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}

/// Asking the system for the resident size takes microseconds, and in this time a process
/// cannot touch more than a few megabytes.
const MEMORY_POLL: Duration = Duration::from_millis(2);

/// Allocations below this size are left to the periodic poll.
const LARGE_ALLOCATION: usize = 1 << 20;

const ITEMS_PER_CHECK: usize = 1 << 12;

/// The limits of one piece of work, whose clock starts when the budget is made.
#[derive(Debug)]
pub(crate) struct Budget {
    /// It goes wherever the limits go.
    pub tuning: &'static Tuning,
    start: Instant,
    /// Microseconds for which the clock stood still.
    waited: AtomicU64,
    timeout: Option<Duration>,
    /// Microseconds on the clock at which the time is up for the work at hand.
    share_ends: AtomicU64,
    memory: Option<MemoryLimit>,
    cancel: Option<Cancel>,
    /// Microseconds on the clock at which memory is next looked at.
    next_poll: AtomicU64,
    modest: OnceLock<Box<Budget>>,
    is_paused: AtomicBool,
    /// Only those of the modest budget are in use.
    pub cores: Cores,
}

impl Budget {
    /// Without `max_memory`, the work may take what the system has to spare.
    pub(crate) fn new(
        timeout: Option<Duration>,
        max_memory: Option<u64>,
        cancel: Option<Cancel>,
    ) -> Self {
        let next_poll = AtomicU64::new(MEMORY_POLL.as_micros() as u64);
        let memory = Some(MemoryLimit::new(max_memory));
        Self {
            tuning: &Tuning::DEFAULT,
            start: Instant::now(),
            waited: AtomicU64::new(0),
            timeout,
            share_ends: AtomicU64::new(u64::MAX),
            memory,
            cancel,
            next_poll,
            modest: OnceLock::new(),
            is_paused: false.into(),
            cores: Cores::default(),
        }
    }

    /// The same, with a memory limit on what the process gains from now on.
    pub(crate) fn counting_growth(self) -> Self {
        Self { memory: self.memory.map(MemoryLimit::counting_growth), ..self }
    }

    pub(crate) fn unlimited() -> Self {
        Self { memory: None, ..Self::new(None, None, None) }
    }

    /// No limits, and [`Tuning::EAGER`].
    #[cfg(test)]
    pub(crate) fn eager() -> Self {
        Self::tuned(&Tuning::EAGER)
    }

    #[cfg(test)]
    pub(crate) fn tuned(tuning: &'static Tuning) -> Self {
        Self { tuning, ..Self::unlimited() }
    }

    /// The same limits, but with half the memory. Work that is only a gamble gives up at these,
    /// so that it does not starve the work beside it.
    pub(crate) fn modest(&self) -> &Self {
        self.modest.get_or_init(|| {
            let memory = self.memory.as_ref().map(MemoryLimit::half);
            let same = Self::new(self.timeout, None, self.cancel.clone());
            let waited = self.waited.load(Relaxed).into();
            Box::new(Self { tuning: self.tuning, start: self.start, waited, memory, ..same })
        })
    }

    /// While it is paused, work under these limits counts as cancelled.
    pub(crate) fn pause(&self, is_paused: bool) {
        self.is_paused.store(is_paused, Relaxed);
    }

    pub(crate) fn has_timeout(&self) -> bool {
        self.timeout.is_some()
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.timeout.map(|timeout| timeout.saturating_sub(self.elapsed()))
    }

    /// Runs `work` as if only `share` were left of the time limit, and says whether that ran out
    /// before the limit itself.
    pub(crate) fn within_time<T>(
        &self,
        share: Option<Duration>,
        work: impl FnOnce() -> T,
    ) -> (T, bool) {
        let Some(share) = share else { return (work(), false) };
        let end = self.elapsed().saturating_add(share);
        self.share_ends.store(end.as_micros().try_into().unwrap_or(u64::MAX), Relaxed);
        let result = work();
        let was_cut = self.check_time(self.elapsed()) == Err(Limit::Timeout);
        self.share_ends.store(u64::MAX, Relaxed);
        (result, was_cut && self.check_time(self.elapsed()).is_ok())
    }

    /// The time on the clock.
    pub(crate) fn elapsed(&self) -> Duration {
        self.start.elapsed().saturating_sub(Duration::from_micros(self.waited.load(Relaxed)))
    }

    /// Stops the clock while `wait` runs.
    #[cfg(feature = "cli")]
    pub(crate) fn waiting<T>(&self, wait: impl FnOnce() -> T) -> T {
        let (began, result) = (Instant::now(), wait());
        let waited = began.elapsed().as_micros() as u64;
        for budget in
            std::iter::successors(Some(self), |budget| budget.modest.get().map(Box::as_ref))
        {
            budget.waited.fetch_add(waited, Relaxed);
        }
        result
    }

    /// Fails once a limit is reached. It reads the clock, so tight loops call it every
    /// thousand steps or so.
    pub(crate) fn check(&self) -> Result<(), Limit> {
        let elapsed = self.elapsed();
        self.check_time(elapsed)?;
        if elapsed.as_micros() as u64 >= self.next_poll.load(Relaxed) {
            self.next_poll.store((elapsed + MEMORY_POLL).as_micros() as u64, Relaxed);
            self.fits(0)?;
        }
        Ok(())
    }

    fn check_time(&self, elapsed: Duration) -> Result<(), Limit> {
        if self.is_paused.load(Relaxed)
            || self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Relaxed))
        {
            return Err(Limit::Cancelled);
        }
        let share_ends = || Duration::from_micros(self.share_ends.load(Relaxed));
        if self.timeout.is_some_and(|timeout| elapsed >= timeout.min(share_ends())) {
            return Err(Limit::Timeout);
        }
        Ok(())
    }

    /// Like [`Self::check`], for work that takes `winding_up` to end once it stops. It fails that
    /// much sooner, but by at most a tenth of the time limit.
    pub(crate) fn check_ahead(&self, winding_up: Duration) -> Result<(), Limit> {
        let is_due =
            |timeout: Duration| self.start.elapsed() >= timeout - winding_up.min(timeout / 10);
        if self.timeout.is_some_and(is_due) { Err(Limit::Timeout) } else { self.check() }
    }

    /// Fails if filling `bytes` more at once would pass the memory limit.
    pub(crate) fn reserve(&self, bytes: usize) -> Result<(), Limit> {
        if bytes < LARGE_ALLOCATION {
            return Ok(());
        }
        self.check()?;
        self.fits(bytes as u64)
    }

    /// Whether so many bytes are over the memory limit by themselves.
    pub(crate) fn can_never_hold(&self, bytes: u64) -> bool {
        self.memory.as_ref().is_some_and(|memory| memory.is_below(bytes))
    }

    /// Fails if a table is about to double beyond the memory limit. It holds both copies for a while.
    #[inline]
    pub(crate) fn before_insertion(
        &self,
        len: usize,
        capacity: usize,
        item: usize,
    ) -> Result<(), Limit> {
        if len == capacity {
            self.reserve(2 * (capacity + capacity / 7) * (item + 1))
        } else {
            Ok(())
        }
    }

    /// Adds the items to a collection that has room for them.
    pub(crate) fn fill<T, C: Extend<T>>(
        &self,
        mut collection: C,
        items: impl Iterator<Item = T>,
    ) -> Result<C, Limit> {
        let mut items = items.peekable();
        loop {
            collection.extend(items.by_ref().take(ITEMS_PER_CHECK));
            if items.peek().is_none() {
                return Ok(collection);
            }
            self.check()?;
        }
    }

    /// A map with these entries.
    pub(crate) fn map_of<K: Eq + Hash, V>(
        &self,
        entries: impl ExactSizeIterator<Item = (K, V)>,
    ) -> Result<FxHashMap<K, V>, Limit> {
        let mut map = FxHashMap::default();
        self.make_room(&mut map, entries.len())?;
        self.fill(map, entries)
    }

    /// Grows a map once for `more` entries. Each doubling of a large one is a long pause.
    pub(crate) fn make_room<K: Eq + Hash, V>(
        &self,
        map: &mut FxHashMap<K, V>,
        more: usize,
    ) -> Result<(), Limit> {
        let wanted = map.len() + more;
        if wanted > map.capacity() {
            self.reserve((wanted + wanted / 7).next_power_of_two() * (size_of::<(K, V)>() + 1))?;
            map.reserve(more);
        }
        Ok(())
    }

    /// For a loop whose rounds differ in their cost.
    pub(crate) fn poll(&self) -> Poll<'_> {
        Poll { budget: self, unchecked: 0 }
    }

    /// Fails unless `ulimit` lets a vector double that has up to `bytes`, and most of the memory.
    pub(crate) fn reserve_doubling(&self, bytes: usize) -> Result<(), Limit> {
        let is_short = |room| room < resident_memory().min(bytes as u64);
        if self.memory.is_some() && mapping_room().is_some_and(is_short) {
            return Err(Limit::Memory);
        }
        Ok(())
    }

    fn fits(&self, more: u64) -> Result<(), Limit> {
        let Some(memory) = &self.memory else { return Ok(()) };
        // What earlier work has freed, and the allocator has kept, must not count.
        let fits = memory.allows(more) || release_free_memory() && memory.allows(more);
        if fits { Ok(()) } else { Err(Limit::Memory) }
    }
}

/// Looks at a budget after every few thousand items.
pub(crate) struct Poll<'a> {
    budget: &'a Budget,
    unchecked: usize,
}

impl Poll<'_> {
    #[inline]
    pub(crate) fn after(&mut self, items: usize) -> Result<(), Limit> {
        self.unchecked += items;
        if self.unchecked < ITEMS_PER_CHECK {
            return Ok(());
        }
        self.unchecked = 0;
        self.budget.check()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn filling_takes_every_item_or_stops_at_a_limit() {
        let count = 3 * ITEMS_PER_CHECK + 1;
        assert_eq!(Budget::unlimited().fill(Vec::new(), 0..count), Ok(Vec::from_iter(0..count)));
        let late = Budget::new(Some(Duration::ZERO), None, None);
        assert_eq!(late.map_of((0..count).map(|key| (key, ()))), Err(Limit::Timeout));
    }
}
