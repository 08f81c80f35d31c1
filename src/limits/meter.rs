//! Counts the kernel's steps, to poll the limits and to give up on attempts that grow too costly.

use std::num::NonZeroUsize;

use super::{Budget, Limit, Tuning, prepare_if_large};

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Limit(Limit),
    /// The meter's allowance is used up; whoever set it tries something else.
    Allowance,
    /// The result cannot be represented, however long the allowance. Whoever set that tries
    /// something else.
    Unfit,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// An array of up to so many items is made without a look at the limits.
const SMALL_ARRAY: usize = 1 << 16;

/// Is called now and then. Once it says that the work is needless, the
/// allowance counts as used up.
pub(crate) type Rival<'a> = Box<dyn FnMut() -> bool + Send + 'a>;

/// Steps are counted, not timed, so every choice that rests on them is reproducible.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    spent: u64,
    /// The count at which work stops.
    allowance: u64,
    next_poll: u64,
    rival: Option<Rival<'a>>,
    beaten: bool,
    /// While it is set, only a limit stops the work.
    is_held: bool,
    /// How many threads a large operation may use. `None` leaves that to the system, which is only
    /// asked once there is such an operation.
    pub threads: Option<NonZeroUsize>,
    /// How many states pruning has dropped from subsets.
    pub pruned: u64,
    /// The steps of attempts whose results were not used, or not yet.
    pub wasted: i64,
    /// The steps of the latest operation, if it was stopped and must begin again.
    pub lost: u64,
    /// The way that won the latest determinization.
    pub winner: Option<&'static str>,
    /// The states and nodes that a stopped operation had made.
    pub reached: Option<(usize, usize)>,
}

/// A meter's counts at some time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub spent: u64,
    pub wasted: i64,
}

/// Whatever has a meter.
pub(crate) trait Metered<'a> {
    fn meter(&mut self) -> &mut Meter<'a>;
}

impl<'a> Metered<'a> for Meter<'a> {
    fn meter(&mut self) -> &mut Self {
        self
    }
}

impl<'a> Meter<'a> {
    pub(super) const STEPS_BETWEEN_POLLS: u64 = 4096;

    pub(crate) fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            spent: 0,
            allowance: u64::MAX,
            next_poll: Self::STEPS_BETWEEN_POLLS,
            rival: None,
            beaten: false,
            is_held: false,
            wasted: 0,
            lost: 0,
            winner: None,
            threads: Some(NonZeroUsize::MIN),
            pruned: 0,
            reached: None,
        }
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    pub(crate) fn tuning(&self) -> &'static Tuning {
        self.budget.tuning
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally { spent: self.spent, wasted: self.wasted }
    }

    /// Counts all steps since the tally as wasted, and returns how many they are.
    pub(crate) fn discard_since(&mut self, before: Tally) -> u64 {
        self.wasted = before.wasted + (self.spent - before.spent) as i64;
        self.spent - before.spent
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

    /// The same counts, without a rival, under a budget that may live longer.
    pub(crate) fn moved_to(self, budget: &Budget) -> Meter<'_> {
        let Self { spent, allowance, next_poll, threads, pruned, wasted, reached, .. } = self;
        Meter {
            spent,
            allowance,
            next_poll,
            threads,
            pruned,
            wasted,
            reached,
            ..Meter::new(budget)
        }
    }

    /// The stop for a tree automaton with more positions than can be represented.
    pub(crate) fn unfit(&self) -> Stop {
        if self.allowance == u64::MAX { Limit::Positions.into() } else { Stop::Unfit }
    }

    pub(crate) fn may_go_on(&self) -> bool {
        self.spent < self.allowance && !self.beaten
    }

    pub(crate) fn may_use_second_thread(&mut self) -> bool {
        self.thread_count() > 1
    }

    /// The same for work that may take long, which leaves a race's promising engines their cores.
    pub(crate) fn may_borrow_core(&mut self) -> bool {
        self.may_use_second_thread()
            && self.thread_count() > 1 + self.budget.modest().cores.kept.count()
    }

    fn thread_count(&mut self) -> usize {
        let ask = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        self.threads.get_or_insert_with(ask).get()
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

    /// The same as so many single steps, so where it stops does not depend on their grouping.
    #[inline]
    pub(crate) fn take_steps(&mut self, mut steps: usize) -> Result<(), Stop> {
        while steps > 0 {
            let now = self.next_poll.saturating_sub(self.spent).clamp(1, steps as u64) as usize;
            self.spend(now)?;
            steps -= now;
        }
        Ok(())
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        self.budget.check()?;
        self.beaten = self.beaten || self.rival.as_mut().is_some_and(|rival| rival());
        let next = self.spent + Self::STEPS_BETWEEN_POLLS;
        if self.is_held {
            self.next_poll = next;
        } else if self.may_go_on() {
            self.next_poll = next.min(self.allowance);
        } else {
            return Err(Stop::Allowance);
        }
        Ok(())
    }

    /// The result of `work`, unless it takes more than `steps`.
    pub(crate) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.allowance;
        self.set_allowance(outer.min(self.spent.saturating_add(steps)));
        let result = work(self);
        self.set_allowance(outer);
        match result {
            Err(Stop::Allowance) if self.may_go_on() => Ok(None),
            other => other.map(Some),
        }
    }

    /// Runs work that could not go on after a pause, and whose cost is bounded. Its steps count.
    pub(crate) fn without_pause<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let was_held = std::mem::replace(&mut self.is_held, true);
        let result = work(self);
        self.is_held = was_held;
        self.next_poll = if self.beaten { 0 } else { self.next_poll.min(self.allowance) };
        result
    }

    /// An array of `len` times `value`, if it fits in memory. Large ones are filled piece by
    /// piece, since touching a gigabyte takes longer than a time limit may be overrun.
    #[inline]
    pub(crate) fn filled<T: Clone>(&self, value: T, len: usize) -> Result<Vec<T>, Stop> {
        if len <= SMALL_ARRAY {
            return Ok(vec![value; len]);
        }
        self.filled_with(|| value.clone(), len)
    }

    /// Like [`Meter::filled`], for values that cannot be cloned.
    pub(crate) fn filled_with<T>(&self, value: impl Fn() -> T, len: usize) -> Result<Vec<T>, Stop> {
        const PIECE: usize = 1 << 20;
        if len <= SMALL_ARRAY {
            return Ok((0..len).map(|_| value()).collect());
        }
        // Indices are 31 bits wide.
        if len > 1 << 30 {
            return Err(Limit::Memory.into());
        }
        self.budget.reserve(len * size_of::<T>())?;
        let mut array = Vec::new();
        array.try_reserve_exact(len).map_err(|_| Limit::Memory)?;
        prepare_if_large(&mut array);
        while array.len() < len {
            array.resize_with(len.min(array.len() + 4 * PIECE / size_of::<T>().max(4)), &value);
            self.budget.check()?;
        }
        Ok(array)
    }

    /// Lets an array take `more` items without moving. The room is not resident until it is used,
    /// so it is left to the polls.
    #[inline]
    pub(crate) fn make_room<T>(&self, array: &mut Vec<T>, more: usize) -> Result<(), Stop> {
        if array.capacity() - array.len() >= more { Ok(()) } else { enlarge(array, more) }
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

#[cold]
fn enlarge<T>(array: &mut Vec<T>, more: usize) -> Result<(), Stop> {
    // Indices are 31 bits wide.
    const MOST: usize = i32::MAX as usize - 1;
    if array.len() + more > MOST {
        return Err(Limit::Memory.into());
    }
    let capacity = (array.len() + more).max(2 * array.capacity()).clamp(8, MOST);
    array.try_reserve_exact(capacity - array.len()).map_err(|_| Limit::Memory)?;
    prepare_if_large(array);
    Ok(())
}
