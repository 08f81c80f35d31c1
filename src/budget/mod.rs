//! Limits on time and memory, and cancellation.

mod memory;
#[cfg(target_os = "linux")]
mod spare;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use memory::MemoryLimit;
pub(crate) use memory::{
    address_space_limit, prefetch, prepare_if_large, release_free_memory, resident_memory,
};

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

/// The limits of one piece of work, whose clock starts when the budget is made.
#[derive(Debug)]
pub(crate) struct Budget {
    start: Instant,
    timeout: Option<Duration>,
    memory: Option<MemoryLimit>,
    cancel: Option<Cancel>,
    /// Microseconds after `start` at which memory is next looked at.
    next_poll: AtomicU64,
    modest: OnceLock<Box<Budget>>,
    is_paused: AtomicBool,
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
            start: Instant::now(),
            timeout,
            memory,
            cancel,
            next_poll,
            modest: OnceLock::new(),
            is_paused: false.into(),
        }
    }

    pub(crate) fn unlimited() -> Self {
        Self { memory: None, ..Self::new(None, None, None) }
    }

    /// The same limits, but with half the memory. Work that is only a gamble gives up at these,
    /// so that it does not starve the work beside it.
    pub(crate) fn modest(&self) -> &Self {
        self.modest.get_or_init(|| {
            let memory = self.memory.as_ref().map(MemoryLimit::half);
            let same = Self::new(self.timeout, None, self.cancel.clone());
            Box::new(Self { start: self.start, memory, ..same })
        })
    }

    /// While it is paused, work under these limits counts as cancelled.
    pub(crate) fn pause(&self, is_paused: bool) {
        self.is_paused.store(is_paused, Relaxed);
    }

    /// Fails once a limit is reached. It reads the clock, so tight loops call it every
    /// thousand steps or so.
    pub(crate) fn check(&self) -> Result<(), Limit> {
        if self.is_paused.load(Relaxed)
            || self.cancel.as_ref().is_some_and(|cancel| cancel.0.load(Relaxed))
        {
            return Err(Limit::Cancelled);
        }
        let elapsed = self.start.elapsed();
        if self.timeout.is_some_and(|timeout| elapsed >= timeout) {
            return Err(Limit::Timeout);
        }
        if elapsed.as_micros() as u64 >= self.next_poll.load(Relaxed) {
            self.next_poll.store((elapsed + MEMORY_POLL).as_micros() as u64, Relaxed);
            self.fits(0)?;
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

    fn fits(&self, more: u64) -> Result<(), Limit> {
        let Some(memory) = &self.memory else { return Ok(()) };
        // What earlier work has freed, and the allocator has kept, must not count.
        let fits = memory.allows(more) || release_free_memory() && memory.allows(more);
        if fits { Ok(()) } else { Err(Limit::Memory) }
    }
}
