//! Making a manager of oxidd, which aborts or panics if the system refuses it memory.

use oxidd::bdd::BDDManagerRef;

use crate::limits::{Limit, mapping_room};

/// The addresses of all nodes are reserved at once, and are memory only once they are used.
const NODE_BYTES: usize = 16;
/// The cache is filled at once.
const CACHE_ENTRY_BYTES: usize = 24;
/// The stack of oxidd's collector, and the rounding of the two arrays to huge pages.
const OTHER_BYTES: usize = 6 << 20;
/// A manager is not cut down to fewer nodes.
const FEWEST_NODES: usize = 1 << 12;
/// oxidd's only setting for the stack of its worker thread, which has 1 GiB without it.
const STACK_VARIABLE: &str = "OXIDD_STACK_SIZE";

/// A manager for `nodes` nodes, or for fewer if the system has no room for their addresses.
pub(crate) fn new_manager(nodes: usize, cache: usize) -> Result<BDDManagerRef, Limit> {
    // The nodes may take an eighth of what `ulimit` leaves.
    let share = mapping_room().map_or(u64::MAX, |bytes| bytes / (8 * NODE_BYTES) as u64);
    let mut granted = nodes.min(share.clamp(FEWEST_NODES as u64, 1 << 28) as usize);
    loop {
        let cache = if granted < nodes { cache.min(granted / 2) } else { cache };
        let arrays = granted.saturating_mul(NODE_BYTES).saturating_add(cache * CACHE_ENTRY_BYTES);
        if can_map(arrays.saturating_add(OTHER_BYTES).saturating_add(worker_stack())) {
            return Ok(oxidd::bdd::new_manager(granted, cache, 1));
        }
        granted /= 2;
        if granted < FEWEST_NODES {
            return Err(Limit::Memory);
        }
    }
}

/// oxidd always starts a worker thread, which we give no work.
fn worker_stack() -> usize {
    std::env::var(STACK_VARIABLE).ok().and_then(|size| size.parse().ok()).unwrap_or(1 << 30)
}

/// Makes the workers' stacks small in a program that starts under `ulimit`, and has not chosen a
/// size. This runs before `main`, since only a lone thread can change the environment soundly.
#[cfg(target_os = "linux")]
#[expect(unsafe_code)]
#[used]
// SAFETY: the section is a list of such functions, and this one needs nothing that `main` sets up.
#[unsafe(link_section = ".init_array")]
static SHRINK_STACKS_UNDER_ULIMIT: extern "C" fn() = {
    extern "C" fn shrink() {
        // A shared library can be loaded at any time.
        let is_alone = || std::fs::read_dir("/proc/self/task").is_ok_and(|all| all.count() == 1);
        if mapping_room().is_some() && std::env::var_os(STACK_VARIABLE).is_none() && is_alone() {
            // SAFETY: there is no other thread.
            unsafe { std::env::set_var(STACK_VARIABLE, "1048576") };
        }
    }
    shrink
};

/// Asks for the addresses, and gives them back untouched.
fn can_map(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_granted = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    is_granted
}
