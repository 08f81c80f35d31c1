//! Recursion that is deeper than a thread's stack.

/// Runs one level of a recursion over a formula, on a new piece of stack if this one is nearly full.
pub(crate) fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(192 << 10, 4 << 20, work)
}

/// Runs `work`, which recurses once for each of `levels` levels, on a stack that is deep enough.
pub(crate) fn with_stack_for<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    const FRAME: usize = if cfg!(debug_assertions) { 2048 } else { 512 };
    let needed = (32 << 10) + levels * FRAME;
    stacker::maybe_grow(needed, needed + (1 << 20), work)
}
