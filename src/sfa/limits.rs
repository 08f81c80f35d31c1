//! The limits that callers give, and how loops keep to them.

use std::cell::Cell;
use std::time::Duration;

use super::{Smt, SmtSolver, Sort};
use crate::error::Error;
use crate::limits::{Budget, Cancel, Limit};

/// Limits on one operation. By default there is only the cap on memory that
/// [`Options::max_memory`](crate::Options::max_memory) describes.
#[derive(Clone, Debug, Default)]
pub struct Limits {
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    cancel: Option<Cancel>,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops an operation this long after it was called.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Stops an operation when the resident memory of the whole process passes `bytes`.
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Stops an operation when the switch is thrown.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// Starts the clock and does the work.
    pub(super) fn run<T>(&self, work: impl FnOnce(&Meter) -> T) -> T {
        work(&Meter::new(&self.budget()))
    }

    fn budget(&self) -> Budget {
        Budget::new(self.timeout, self.max_memory, self.cancel.clone())
    }
}

impl Smt {
    /// Starts the solver, for letters with these variables. The `limits` hold for each operation on
    /// guards; without a timeout, the solver gets 60 seconds for a question.
    pub fn start(
        solver: &SmtSolver,
        variables: &[(&str, Sort)],
        limits: &Limits,
    ) -> Result<Self, Error> {
        let limits = limits.clone();
        Self::with_budgets(solver, variables, Box::new(move || limits.budget()))
    }
}

/// Few, because a step may be an operation on large guards.
const STEPS_PER_CHECK: usize = 64;

/// Counts steps, and looks at the budget at the first and then now and again.
pub(super) struct Meter<'a> {
    budget: &'a Budget,
    steps_left: Cell<usize>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { budget, steps_left: Cell::new(0) }
    }

    pub(super) fn budget(&self) -> &'a Budget {
        self.budget
    }

    #[inline]
    pub(super) fn step(&self) -> Result<(), Limit> {
        self.steps(1)
    }

    #[inline]
    pub(super) fn steps(&self, count: usize) -> Result<(), Limit> {
        let left = self.steps_left.get().checked_sub(count);
        self.steps_left.set(left.unwrap_or(STEPS_PER_CHECK));
        if left.is_some() { Ok(()) } else { self.budget.check() }
    }

    /// Fails if `count` more values of `T` would pass the memory limit.
    pub(super) fn reserve<T>(&self, count: usize) -> Result<(), Limit> {
        self.budget.reserve(count.saturating_mul(size_of::<T>()))
    }
}
