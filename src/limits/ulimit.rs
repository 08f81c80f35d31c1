//! What `ulimit -v` and `ulimit -d` leave. They count what is mapped, whether it is used or not.

/// The bytes that the process may still map, less a margin, if there is such a limit.
#[cfg(target_os = "linux")]
pub(crate) fn mapping_room() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};

    /// For what is mapped between two looks at the budget.
    const MAX_MARGIN: u64 = 16 << 20;

    // Each limit with the column of `statm` that it is held against.
    let rooms =
        [(Resource::As, 0), (Resource::Data, 5)].into_iter().filter_map(|(resource, at)| {
            let limit = getrlimit(resource).current?;
            let sizes = std::fs::read_to_string("/proc/self/statm").unwrap_or_default();
            let pages =
                sizes.split(' ').nth(at).and_then(|pages| pages.parse().ok()).unwrap_or(0u64);
            let mapped = pages * rustix::param::page_size() as u64;
            Some(limit.saturating_sub(mapped + MAX_MARGIN.min(limit / 4)))
        });
    rooms.min()
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn mapping_room() -> Option<u64> {
    None
}

/// Keeps glibc's heaps to an eighth of `ulimit -v`. It reserves 64 MiB for a heap for each thread,
/// even for oxidd's idle ones, until it has eight for each processor or no addresses are left.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(super) fn ration_heaps() {
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use rustix::process::{Resource, getrlimit};

    const HEAP_BYTES: u64 = 64 << 20;
    static IS_DONE: AtomicBool = AtomicBool::new(false);

    if let Some(limit) = getrlimit(Resource::As).current
        && !IS_DONE.swap(true, Relaxed)
    {
        let heaps = (limit / (8 * HEAP_BYTES)).clamp(1, 1 << 10);
        // SAFETY: `mallopt` takes no pointer, and locks the heap itself.
        #[expect(unsafe_code)]
        unsafe {
            libc::mallopt(libc::M_ARENA_MAX, heaps as libc::c_int);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(super) fn ration_heaps() {}
