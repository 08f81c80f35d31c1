//! How much memory the process has, and whether it may have more.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[cfg(target_os = "linux")]
pub(crate) use super::spare::address_space_limit;
#[cfg(target_os = "linux")]
use super::spare::spare_memory;

/// Up to this size the system is not asked, so that small queries never pay for that.
const FIRST_GRANT: u64 = 16 << 20;

/// The system is asked again after this much growth, since other processes grow too.
const GRANT: u64 = 64 << 20;

#[derive(Debug)]
pub(super) enum MemoryLimit {
    /// A resident size.
    Fixed(u64),
    /// What the system can spare, or half of that. `granted` is a resident size that is known to fit.
    Spare { granted: AtomicU64, is_half: bool },
}

impl MemoryLimit {
    pub(super) fn new(bytes: Option<u64>) -> Self {
        bytes.map_or(Self::Spare { granted: FIRST_GRANT.into(), is_half: false }, Self::Fixed)
    }

    pub(super) fn half(&self) -> Self {
        match self {
            Self::Fixed(limit) => Self::Fixed(limit / 2),
            Self::Spare { .. } => Self::Spare { granted: FIRST_GRANT.into(), is_half: true },
        }
    }

    /// Whether the process may grow by `more` bytes.
    pub(super) fn allows(&self, more: u64) -> bool {
        let Some(stats) = memory_stats::memory_stats() else { return true };
        let (resident, mapped) = (stats.physical_mem as u64, stats.virtual_mem as u64);
        // A failed allocation aborts, so leave address space for a large vector to double.
        let to_map = (mapped + resident / 2 + FIRST_GRANT).saturating_add(more);
        if address_space_limit().is_some_and(|limit| to_map > limit) {
            return false;
        }
        let needed = resident.saturating_add(more);
        match self {
            Self::Fixed(limit) => needed <= *limit,
            Self::Spare { granted, .. } if needed <= granted.load(Relaxed) => true,
            Self::Spare { granted, is_half } => {
                let spare = spare_memory().unwrap_or(u64::MAX);
                let spare = if *is_half { spare.saturating_sub(resident) / 2 } else { spare };
                granted.store(resident + (spare / 2).min(GRANT), Relaxed);
                more < spare
            }
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn address_space_limit() -> Option<u64> {
    None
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

/// Asks for huge pages for a large table that is about to be filled. Such tables are read at
/// random, so small pages make most reads miss the address cache; a quarter of the time of large
/// products went to that and to page faults.
pub(crate) fn prefer_huge_pages<T>(table: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let range = table.as_mut_ptr_range();
    let start = range.start.cast::<u8>().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    let length = range.end.addr().saturating_sub(start.addr()) / HUGE_PAGE * HUGE_PAGE;
    #[cfg(target_os = "linux")]
    if length > 0 {
        // SAFETY: the range lies within the table, and this advice changes no contents.
        #[expect(unsafe_code)]
        unsafe {
            libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE);
        }
    }
    #[cfg(not(target_os = "linux"))]
    let _ = length;
}
