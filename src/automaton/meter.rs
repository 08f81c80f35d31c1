//! Counts the kernel's steps, to poll the limits and to give up on attempts that grow too costly.

use crate::budget::{Budget, Limit, prefer_huge_pages};
use crate::error::Error;

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(Limit),
    /// The meter's allowance is used up; whoever set it tries something else.
    Allowance,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(limit) => limit.into(),
            // Whoever sets an allowance handles its end; if not, the work was too much.
            Stop::Allowance => Limit::Memory.into(),
        }
    }
}

const STEPS_BETWEEN_POLLS: u64 = 4096;

/// Is called now and then with the steps so far. Once it says that the work is needless, the
/// allowance counts as used up.
pub(crate) type Rival<'a> = Box<dyn FnMut(u64) -> bool + Send + 'a>;

/// Steps are counted, not timed, so every choice that rests on them is reproducible.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    spent: u64,
    /// The count at which work stops.
    allowance: u64,
    next_poll: u64,
    rival: Option<Rival<'a>>,
    beaten: bool,
    /// How many states pruning has dropped from subsets.
    pub pruned: u64,
    /// The states and nodes that a stopped operation had made.
    pub reached: Option<(usize, usize)>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            spent: 0,
            allowance: u64::MAX,
            next_poll: STEPS_BETWEEN_POLLS,
            rival: None,
            beaten: false,
            pruned: 0,
            reached: None,
        }
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn allowance(&self) -> u64 {
        self.allowance
    }

    pub(crate) fn set_allowance(&mut self, allowance: u64) {
        self.allowance = allowance;
        self.next_poll = self.next_poll.min(allowance);
    }

    pub(crate) fn set_rival(&mut self, rival: Option<Rival<'a>>) {
        (self.rival, self.beaten) = (rival, false);
    }

    pub(crate) fn may_go_on(&self) -> bool {
        self.spent < self.allowance && !self.beaten
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), Stop> {
        self.spend(1)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.spent += steps as u64;
        if self.spent >= self.next_poll { self.poll() } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.budget.check()?;
        self.beaten = self.beaten || self.rival.as_mut().is_some_and(|rival| rival(self.spent));
        if !self.may_go_on() {
            return Err(Stop::Allowance);
        }
        self.next_poll = (self.spent + STEPS_BETWEEN_POLLS).min(self.allowance);
        Ok(())
    }

    /// An array of `len` times `value`, if it fits in memory. Large ones are filled piece by
    /// piece, since touching a gigabyte takes longer than a time limit may be overrun.
    pub(crate) fn filled<T: Clone>(&self, value: T, len: usize) -> Result<Vec<T>, Stop> {
        const PIECE: usize = 1 << 20;
        if len <= PIECE / 16 {
            return Ok(vec![value; len]);
        }
        // Indices are 31 bits wide.
        if len > 1 << 30 {
            return Err(Limit::Memory.into());
        }
        self.budget.reserve(len * size_of::<T>())?;
        let mut array = Vec::new();
        array.try_reserve_exact(len).map_err(|_| Limit::Memory)?;
        prefer_huge_pages(array.spare_capacity_mut());
        while array.len() < len {
            array.resize(len.min(array.len() + PIECE), value.clone());
            self.budget.check()?;
        }
        Ok(array)
    }

    /// Polls the limits in a loop whose rounds do not count as steps.
    #[inline]
    pub(crate) fn poll_at(&self, round: usize) -> Result<(), Stop> {
        if round & 0xffff == 0xffff {
            self.budget.check()?;
        }
        Ok(())
    }
}
