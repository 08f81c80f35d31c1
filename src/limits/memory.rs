//! How much memory the process has, and whether it may have more.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

#[cfg(target_os = "linux")]
use super::spare::spare_memory;
use super::ulimit::{mapping_room, ration_heaps};

/// Up to this size the system is not asked, so that small queries never pay for that.
const FIRST_GRANT: u64 = 16 << 20;

/// The system is asked again after this much growth, since other processes grow too.
const GRANT: u64 = 64 << 20;

#[derive(Debug)]
pub(super) struct MemoryLimit {
    bound: Bound,
    /// The resident size that does not count. It is found at the first look, which small queries never take.
    baseline: Arc<OnceLock<u64>>,
}

#[derive(Debug)]
enum Bound {
    /// A resident size.
    Fixed(u64),
    /// What the system can spare, or half of that. `granted` is a resident size that is known to fit.
    Spare { granted: AtomicU64, is_half: bool },
}

impl MemoryLimit {
    pub(super) fn new(bytes: Option<u64>) -> Self {
        ration_heaps();
        let spare = Bound::Spare { granted: FIRST_GRANT.into(), is_half: false };
        Self { bound: bytes.map_or(spare, Bound::Fixed), baseline: Arc::new(0.into()) }
    }

    pub(super) fn counting_growth(self) -> Self {
        Self { baseline: Arc::default(), ..self }
    }

    pub(super) fn half(&self) -> Self {
        let bound = match self.bound {
            Bound::Fixed(limit) => Bound::Fixed(limit / 2),
            Bound::Spare { .. } => Bound::Spare { granted: FIRST_GRANT.into(), is_half: true },
        };
        Self { bound, baseline: self.baseline.clone() }
    }

    /// Whether so many bytes would be too many even if all others were given back.
    pub(super) fn is_below(&self, bytes: u64) -> bool {
        match self.bound {
            Bound::Fixed(limit) => limit < bytes,
            Bound::Spare { .. } => {
                bytes > FIRST_GRANT
                    && spare_memory().is_some_and(|it| it < bytes.saturating_sub(resident_memory()))
            }
        }
    }

    /// Whether the process may grow by `more` bytes.
    pub(super) fn allows(&self, more: u64) -> bool {
        let Some(stats) = memory_stats::memory_stats() else { return true };
        let whole = stats.physical_mem as u64;
        let resident = whole.saturating_sub(*self.baseline.get_or_init(|| whole));
        // A failed allocation aborts, so leave room for a large vector to double.
        if mapping_room().is_some_and(|room| room <= (resident / 2).saturating_add(more)) {
            return false;
        }
        let needed = resident.saturating_add(more);
        match &self.bound {
            Bound::Fixed(limit) => needed <= *limit,
            Bound::Spare { granted, .. } if needed <= granted.load(Relaxed) => true,
            Bound::Spare { granted, is_half } => {
                let spare = spare_memory().unwrap_or(u64::MAX);
                let spare = if *is_half { spare.saturating_sub(resident) / 2 } else { spare };
                granted.store(resident + (spare / 2).min(GRANT), Relaxed);
                more < spare
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn spare_memory() -> Option<u64> {
    None
}

/// In bytes; 0 where the system does not tell.
pub(crate) fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Returns freed memory to the system, and tells whether there was any. Unasked, glibc keeps
/// all that lies below a block in use.
#[allow(unsafe_code)]
pub(crate) fn release_free_memory() -> bool {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: `malloc_trim` takes no pointer, locks the heaps itself, and touches only free blocks.
    return unsafe { libc::malloc_trim(0) } == 1;
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    false
}

/// Prepares for filling an array that has just been allocated or enlarged.
pub(crate) fn prepare_if_large<T>(array: &mut Vec<T>) {
    let bytes = array.capacity() * size_of::<T>();
    if bytes >= 4 << 20 {
        // The gaps that earlier arrays have left in the heap would add a third to the peak.
        release_free_memory();
        prefer_huge_pages(array.as_mut_ptr().cast(), bytes);
    }
}

/// New memory takes longer to touch in small pages, and most reads at random miss the address cache.
fn prefer_huge_pages(array: *mut u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: `sysconf` takes no pointer, and this advice changes the contents of no page.
    #[expect(unsafe_code)]
    unsafe {
        // Advice for only some of its pages would split the mapping, which then is copied to grow.
        let lead = array.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        libc::madvise(array.wrapping_sub(lead).cast(), lead + bytes, libc::MADV_HUGEPAGE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (array, bytes);
}

/// Starts to load an item into the processor's cache. `at` may be out of bounds.
#[inline]
pub(crate) fn prefetch<T>(array: &[T], at: usize) {
    let address = array.as_ptr().wrapping_add(at);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, which is a hint and faults on no address.
    #[expect(unsafe_code)]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
