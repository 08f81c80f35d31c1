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
