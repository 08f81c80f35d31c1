//! The scheduler: attempts at one result take turns, and the first to finish gives it.
//!
//! Nobody knows ahead which attempt is cheap, and a bad one can be exponentially worse than a good
//! one. With equal shares, n attempts cost about n times the best of them. Turns are counted in
//! steps, so on one thread the winner is always the same.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Limit;
use super::meter::{Meter, Metered, Stop};

/// Something that takes turns.
pub(crate) trait Attempt {
    /// How many steps the others get for each of its next turn. With 0, the turn lasts until the
    /// attempt pauses by itself.
    fn handicap(&self) -> u64 {
        1
    }

    /// Whether it can go on, alone, after the memory ran out while others had some of it.
    fn survives_starving(&self) -> bool {
        false
    }
}

impl<A: Attempt + ?Sized> Attempt for Box<A> {
    fn handicap(&self) -> u64 {
        A::handicap(self)
    }

    fn survives_starving(&self) -> bool {
        A::survives_starving(self)
    }
}

/// An attempt, with its claim on the steps.
pub(crate) struct Entrant<A> {
    attempt: A,
    /// The entrant that is due first has the next turn.
    due: u64,
    spent: u64,
    /// The part of that which does not count as wasted yet.
    hopeful: i64,
    /// The steps of the operation that its latest pause undid.
    lost: u64,
}

impl<A> Entrant<A> {
    /// It waits until the others have taken `delay` steps.
    pub(crate) fn new(attempt: A, delay: u64) -> Self {
        Self { attempt, due: delay, spent: 0, hopeful: 0, lost: 0 }
    }
}

/// What an attempt makes of a turn. [`Stop::Allowance`] pauses it until the next, and `None` means
/// that it gives up.
pub(crate) type Progress<T> = Result<Option<T>, Stop>;

/// Attempts that take turns. When their own meter stops them, they can all go on later.
pub(crate) struct Turns<A> {
    waiting: Vec<Entrant<A>>,
    /// How many are taking a turn.
    running: usize,
    /// Those that get a last try alone, the next one last.
    starved: Vec<Entrant<A>>,
    /// Why the latest one that did not give up by itself is out.
    failure: Option<Stop>,
    /// The sum of that field over all entrants, present or gone.
    hopeful: i64,
    /// The steps that second threads have taken, which no meter has.
    beside: i64,
}

impl<A: Attempt> Turns<A> {
    pub(crate) fn new(entrants: impl IntoIterator<Item = Entrant<A>>) -> Self {
        let waiting = entrants.into_iter().collect();
        Self { waiting, running: 0, starved: Vec::new(), failure: None, hopeful: 0, beside: 0 }
    }

    pub(crate) fn add(&mut self, entrant: Entrant<A>) {
        self.waiting.push(entrant);
    }

    pub(crate) fn len(&self) -> usize {
        self.waiting.len()
    }

    /// The steps of the attempts that are still in.
    pub(crate) fn spent(&self) -> u64 {
        self.waiting.iter().map(|it| it.spent).sum()
    }

    /// Gives turns until an attempt has the result, or all have given up. The steps of the others
    /// then count as wasted. An attempt that runs out of memory leaves it to the others.
    pub(crate) fn go_on<'m, W: Metered<'m>, T>(
        &mut self,
        worker: &mut W,
        mut run: impl FnMut(&mut A, &mut W) -> Progress<T>,
    ) -> Progress<T> {
        while let Some((mut entrant, steps)) = self.take(worker.meter().tuning().least_turn) {
            let progress = entrant.take_turn(steps, worker, &mut run);
            if let Some((result, useful)) = self.settle(entrant, progress, worker.meter())? {
                self.count_waste(useful, worker.meter());
                return Ok(Some(result));
            }
        }
        match self.failure {
            Some(Stop::Unfit) => Err(worker.meter().unfit()),
            failure => failure.map_or(Ok(None), Err),
        }
    }

    /// The entrant that is due, and the steps of its turn. Turns grow, so an attempt that must
    /// repeat the operation that a pause interrupts gets through it in the end.
    fn take(&mut self, least: u64) -> Option<(Entrant<A>, u64)> {
        if self.waiting.is_empty() && self.running == 0 {
            self.waiting.extend(self.starved.pop());
        }
        let first = (0..self.waiting.len()).min_by_key(|&at| self.waiting[at].due)?;
        let entrant = self.waiting.remove(first);
        self.running += 1;
        self.hopeful -= entrant.hopeful;
        let next = self.waiting.iter().map(|it| it.due).min();
        let lead =
            next.and_then(|next| (next - entrant.due).checked_div(entrant.attempt.handicap()));
        let steps =
            lead.unwrap_or(u64::MAX).max(least).max(entrant.spent / 4).max(4 * entrant.lost);
        Some((entrant, steps))
    }

    /// Counts the losers' share of the meter's steps as wasted, given the winner's steps.
    fn count_waste(&self, useful: i64, meter: &mut Meter<'_>) {
        let (lost, all) = (self.hopeful, (self.hopeful + useful).max(1));
        meter.wasted += lost - (lost as f64 * self.beside as f64 / all as f64) as i64;
    }

    /// Ends a turn. The result comes with its steps, and is `None` if the turns go on.
    fn settle<T>(
        &mut self,
        entrant: Entrant<A>,
        progress: Progress<T>,
        meter: &Meter<'_>,
    ) -> Progress<(T, i64)> {
        self.running -= 1;
        let progress = progress.map(|result| result.map(|it| (it, entrant.hopeful)));
        if let Ok(Some(_)) = progress {
            return progress;
        }
        self.hopeful += entrant.hopeful;
        match progress {
            Err(Stop::Allowance) => {
                self.waiting.push(entrant);
                if meter.may_go_on() { Ok(None) } else { progress }
            }
            Err(stop @ (Stop::Limit(Limit::Memory | Limit::Positions) | Stop::Unfit)) => {
                let had_company = self.running + self.waiting.len() > 0;
                if had_company
                    && stop == Limit::Memory.into()
                    && entrant.attempt.survives_starving()
                {
                    self.starved.insert(0, entrant);
                }
                self.failure = Some(stop);
                Ok(None)
            }
            _ => progress,
        }
    }
}

impl<A: Attempt> Entrant<A> {
    fn take_turn<'m, W: Metered<'m>, T>(
        &mut self,
        steps: u64,
        worker: &mut W,
        run: impl FnOnce(&mut A, &mut W) -> Progress<T>,
    ) -> Progress<T> {
        let handicap = self.attempt.handicap();
        let meter = worker.meter();
        let (before, outer) = (meter.tally(), meter.allowance());
        meter.set_allowance(outer.min(before.spent.saturating_add(steps)));
        meter.lost = 0;
        let progress = run(&mut self.attempt, worker);
        let meter = worker.meter();
        meter.set_allowance(outer);
        let spent = meter.spent() - before.spent;
        self.spent += spent;
        self.due = self.due.saturating_add((spent * handicap).max(2));
        self.hopeful += spent as i64 - (meter.wasted - before.wasted);
        self.lost = meter.lost;
        progress
    }
}

impl<A: Attempt + Send> Turns<A> {
    /// Like [`Turns::go_on`], with a second thread that takes turns too. Only the steps of this
    /// thread count against the meter.
    pub(crate) fn go_on_with_second_thread<T: Send>(
        &mut self,
        meter: &mut Meter<'_>,
        run: impl Fn(&mut A, &mut Meter<'_>) -> Progress<T> + Sync,
    ) -> Progress<T> {
        let shared = Shared { turns: Mutex::new(self), is_over: false.into() };
        let budget = meter.budget();
        let mut own_stop = None;
        let (own, other) = std::thread::scope(|scope| {
            let borrowed = &budget.modest().cores.borrowed;
            let work = || borrowed.during(|| shared.work(Meter::new(budget), || false, true, &run));
            let other = std::thread::Builder::new().spawn_scoped(scope, work);
            let pass_on = || {
                own_stop =
                    own_stop.or_else(|| meter.spend(Meter::STEPS_BETWEEN_POLLS as usize).err());
                own_stop.is_some()
            };
            let own = shared.work(Meter::new(budget), pass_on, false, &run);
            shared.is_over.store(true, Relaxed);
            let other =
                other.map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)));
            (own, other.unwrap_or(Ok(None)))
        });
        match (own, other) {
            (Ok(Some((result, useful))), _) | (_, Ok(Some((result, useful)))) => {
                self.count_waste(useful, meter);
                Ok(Some(result))
            }
            (Err(Stop::Limit(limit)), _) | (_, Err(Stop::Limit(limit))) => Err(limit.into()),
            _ => own_stop.map_or_else(|| self.go_on(meter, run), Err),
        }
    }
}

/// Turns that two threads take.
struct Shared<'t, A> {
    turns: Mutex<&'t mut Turns<A>>,
    is_over: AtomicBool,
}

impl<'t, A: Attempt> Shared<'t, A> {
    fn turns(&self) -> MutexGuard<'_, &'t mut Turns<A>> {
        self.turns.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes turns until none is waiting or all is over. `pass_on` hears of the steps, and may end
    /// the turns. A result comes with its steps.
    fn work<'m, T>(
        &'m self,
        mut meter: Meter<'m>,
        mut pass_on: impl FnMut() -> bool + Send + 'm,
        is_second: bool,
        run: impl Fn(&mut A, &mut Meter<'_>) -> Progress<T>,
    ) -> Progress<(T, i64)> {
        let is_over = &self.is_over;
        meter.set_rival(Some(Box::new(move || pass_on() || is_over.load(Relaxed))));
        loop {
            let next = self.turns().take(meter.tuning().least_turn);
            let Some((mut entrant, steps)) = next else { return Ok(None) };
            let before = meter.spent();
            let progress = entrant.take_turn(steps, &mut meter, |it, meter| run(it, meter));
            let mut turns = self.turns();
            turns.beside += if is_second { (meter.spent() - before) as i64 } else { 0 };
            let outcome = turns.settle(entrant, progress, &meter);
            if !matches!(outcome, Ok(None)) {
                is_over.store(true, Relaxed);
                return outcome;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Budget;

    /// Needs so many steps more, and then finishes or gives up.
    struct Job {
        left: u64,
        finishes: bool,
        handicap: u64,
    }

    impl Attempt for Job {
        fn handicap(&self) -> u64 {
            self.handicap
        }
    }

    fn turns(jobs: &[(u64, bool, u64)]) -> Turns<Job> {
        let job = |&(left, finishes, handicap)| Entrant::new(Job { left, finishes, handicap }, 0);
        Turns::new(jobs.iter().map(job))
    }

    fn run(job: &mut Job, meter: &mut Meter<'_>) -> Progress<u64> {
        while job.left > 0 {
            job.left -= 1;
            meter.step()?;
        }
        Ok(job.finishes.then_some(job.handicap))
    }

    const ENDLESS: (u64, bool, u64) = (u64::MAX, true, 1);

    #[test]
    fn each_attempt_gets_its_share_and_the_losers_count_as_waste() {
        let budget = Budget::eager();
        for (handicap, about) in [(1, 300_000), (4, 900_000)] {
            let meter = &mut Meter::new(&budget);
            let mut turns = turns(&[ENDLESS, (100_000, true, handicap), ENDLESS]);
            assert_eq!(turns.go_on(meter, run), Ok(Some(handicap)));
            assert!(meter.spent().abs_diff(about) < about / 4, "{}", meter.spent());
            assert_eq!(meter.spent() - meter.wasted as u64, 100_000);
        }
    }

    #[test]
    fn a_pause_of_all_attempts_loses_nothing() {
        let budget = Budget::eager();
        let meter = &mut Meter::new(&budget);
        let mut turns = turns(&[(5000, false, 1), (7000, false, 2)]);
        while meter.within(50, |meter| turns.go_on(meter, run)).unwrap().is_none() {}
        assert_eq!((meter.spent(), turns.len()), (12_000, 0));
    }

    /// Needs so much memory, of which the others leave it less.
    struct Hungry(u64);

    impl Attempt for Hungry {
        fn survives_starving(&self) -> bool {
            true
        }
    }

    #[test]
    fn each_attempt_that_starved_in_company_gets_one_try_alone() {
        let budget = Budget::eager();
        let memory = Err(Limit::Memory.into());
        for (needs, expected, tries) in
            [([9, 4, 9], Ok(Some(4)), 5), ([4, 9, 9], Ok(Some(4)), 4), ([9, 9, 9], memory, 5)]
        {
            let mut count = 0;
            let run = |&mut Hungry(need): &mut Hungry, _: &mut Meter<'_>| {
                count += 1;
                if count >= 3 && need <= 5 { Ok(Some(need)) } else { memory }
            };
            let mut turns = Turns::new(needs.map(|need| Entrant::new(Hungry(need), 0)));
            assert_eq!(turns.go_on(&mut Meter::new(&budget), run), expected);
            assert_eq!(count, tries);
        }
    }

    #[test]
    fn a_result_on_either_thread_ends_both() {
        let budget = Budget::eager();
        for jobs in [[ENDLESS, (100_000, true, 2)], [(100_000, true, 2), ENDLESS]] {
            let result = turns(&jobs).go_on_with_second_thread(&mut Meter::new(&budget), run);
            assert_eq!(result, Ok(Some(2)));
        }
    }
}
