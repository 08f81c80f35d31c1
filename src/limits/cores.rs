//! Who has the cores beyond the first: the engines of a race, or the ways of one hard step.
//!
//! A promising engine keeps its core. One that is only a precaution lends it to the step, and then
//! sleeps for as long as its handicap says.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Debug, Default)]
pub(crate) struct Cores {
    /// The threads that run a promising engine.
    pub kept: Users,
    /// The steps that have a second thread.
    pub borrowed: Users,
}

#[derive(Debug, Default)]
pub(crate) struct Users(AtomicUsize);

impl Users {
    pub(crate) fn count(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// Is one of them while `work` runs.
    pub(crate) fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.fetch_add(1, Relaxed);
        let result = work();
        self.0.fetch_sub(1, Relaxed);
        result
    }
}
