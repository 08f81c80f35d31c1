//! Work that cannot look at a budget, on a thread that a limit leaves behind.

use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use super::{Budget, Cancel, Limit, MEMORY_POLL};

/// What took less time to make is freed in no time.
const BRIEF: Duration = Duration::from_millis(50);

impl Budget {
    /// The result of `work`, which makes a long call into another crate. A limit ends the wait at
    /// once, and cancels the budget that `work` was given. Reserve the call's memory first.
    pub(crate) fn detached<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Self) -> T + Send + 'static,
    ) -> Result<T, Limit> {
        self.check()?;
        let (cancel, (sender, result)) = (Cancel::new(), channel());
        // The time limit is watched from here. The work only needs to know that there is one.
        let timeout = self.timeout.and(Some(Duration::MAX));
        let own = Self {
            tuning: self.tuning,
            cancel: Some(cancel.clone()),
            timeout,
            ..Self::unlimited()
        };
        let worker = thread::Builder::new().spawn(move || drop(sender.send(work(&own))));
        let worker = worker.map_err(|_| Limit::Memory)?;
        loop {
            match result.recv_timeout(MEMORY_POLL) {
                Ok(done) => return Ok(done),
                Err(RecvTimeoutError::Timeout) => self.check().inspect_err(|_| cancel.cancel())?,
                Err(RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("it sent no result"))
                }
            }
        }
    }
}

/// A value with so many parts that freeing it takes long. Once time is nearly up, another thread does that.
pub(crate) struct Bulky<'a, T: Send + 'static> {
    /// Is only taken at the end.
    value: Option<T>,
    budget: &'a Budget,
}

impl<'a, T: Send + 'static> Bulky<'a, T> {
    pub(crate) fn new(value: T, budget: &'a Budget) -> Self {
        Self { value: Some(value), budget }
    }

    pub(crate) fn into_inner(mut self) -> T {
        self.value.take().expect("it is there until the end")
    }
}

impl<T: Send + 'static> Deref for Bulky<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("it is there until the end")
    }
}

impl<T: Send + 'static> DerefMut for Bulky<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("it is there until the end")
    }
}

impl<T: Send + 'static> Drop for Bulky<'_, T> {
    fn drop(&mut self) {
        let Some(value) = self.value.take() else { return };
        let elapsed = self.budget.elapsed();
        // Freeing takes up to a quarter of the time that making it did.
        if elapsed > BRIEF && self.budget.check_time(elapsed + elapsed / 4).is_err() {
            // Without a thread, it is freed here.
            let _ = thread::Builder::new().spawn(move || drop(value));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_ends_the_wait_and_then_the_work() {
        let (cancel, (go_on, blocked), (report, reported)) = (Cancel::new(), channel(), channel());
        let budget = Budget::new(None, None, Some(cancel.clone()));
        assert_eq!(budget.detached(|own| own.check()), Ok(Ok(())));
        let stopped = budget.detached(move |own| {
            cancel.cancel();
            blocked.recv().unwrap();
            report.send(own.check()).unwrap();
        });
        assert_eq!(stopped, Err(Limit::Cancelled));
        go_on.send(()).unwrap();
        assert_eq!(reported.recv(), Ok(Err(Limit::Cancelled)));
    }
}
