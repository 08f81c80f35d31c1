//! A race between the compiler's own way to a result and other ways to the same one.
//!
//! No strategy is best on all formulas, and a bad one is exponentially worse. So challengers get
//! threads or a share of the time, and the first result counts.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::engine::{Entry, Outcome};
use crate::compile::{Compiler, Kernel, Log, Minimizer, Setting};
use crate::limits::{Budget, Limit, Meter, Rival, Stop};
use crate::logic::{Store, Technique};

/// A challenger that has lent its core looks this often whether it has it back.
const LONGEST_REST: Duration = Duration::from_millis(20);

/// The compiler that runs in every race, and what the races have left behind.
pub(super) struct Host<'a, K> {
    pub compiler: Compiler<'a, K>,
    /// The last complete engine to have won, with all that it has built. The queries of one
    /// program tend to be hard for the same reason.
    champion: Option<(Technique, Box<Compiler<'a, K>>)>,
}

struct Challenger<'a, T, K> {
    entry: Entry<T, K>,
    compiler: Compiler<'a, K>,
    /// Its time in this race.
    spent: Duration,
    is_champion: bool,
}

impl<'a, T, K: Kernel> Challenger<'a, T, K> {
    /// Gives the entry a compiler of its own, with the limits of `like`.
    fn new(entry: Entry<T, K>, like: &Compiler<'a, K>) -> Self {
        let techniques = like.setting.techniques.and(entry.techniques);
        let setting =
            Setting { techniques, threads: Some(NonZeroUsize::MIN), ..like.setting.clone() };
        let mut compiler = Compiler::new(&like.original, setting, Log::new(None));
        compiler.span = like.span;
        Self { entry, compiler, spent: Duration::ZERO, is_champion: false }
    }

    fn limit_to(&mut self, budget: &'a Budget) {
        (self.compiler.setting.budget, self.compiler.meter) = (budget, Meter::new(budget));
    }

    /// The host's time at which it has earned its next turn.
    fn due(&self) -> Duration {
        self.entry.delay + self.spent * self.entry.engine.handicap()
    }
}

/// The challengers of one race.
struct Field<'a, T, K> {
    /// Their limits, which stop even work that counts no steps once the race is over.
    budget: &'a Budget,
    began: Instant,
    /// The steps that they have taken together.
    steps: AtomicU64,
    is_over: AtomicBool,
    ended: Condvar,
    standings: Mutex<Standings<'a, T, K>>,
}

struct Standings<'a, T, K> {
    /// Those that wait for a turn.
    waiting: Vec<Challenger<'a, T, K>>,
    /// Those that had half of the memory, and that was too little.
    starved: Vec<Challenger<'a, T, K>>,
    winner: Option<(Challenger<'a, T, K>, T)>,
}

impl<'a, T: Send + 'a, K: Kernel> Field<'a, T, K> {
    fn standings(&self) -> MutexGuard<'_, Standings<'a, T, K>> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self) {
        let _standings = self.standings();
        self.is_over.store(true, Relaxed);
        self.budget.pause(true);
        self.ended.notify_all();
    }

    /// Stops a meter once the race is over.
    fn referee(self: &Arc<Self>) -> Rival<'a> {
        let field = self.clone();
        Box::new(move || field.is_over.load(Relaxed))
    }

    /// The same, and while a step has borrowed the core, it leaves the meter's work only its share.
    fn lending_referee(self: &Arc<Self>, handicap: u32) -> Rival<'a> {
        let field = self.clone();
        let mut awake_since = Instant::now();
        Box::new(move || {
            if field.budget.cores.borrowed.count() > 0 {
                let rest = (awake_since.elapsed() * handicap).min(LONGEST_REST);
                drop(
                    field.ended.wait_timeout_while(field.standings(), rest, |_| {
                        !field.is_over.load(Relaxed)
                    }),
                );
            }
            awake_since = Instant::now();
            field.is_over.load(Relaxed)
        })
    }

    /// Of the challengers that are ready, the one that is due first.
    fn next(
        &self,
        is_ready: impl Fn(&Challenger<'a, T, K>) -> bool,
    ) -> Option<Challenger<'a, T, K>> {
        let waiting = &mut self.standings().waiting;
        let ready = (0..waiting.len()).filter(|&at| is_ready(&waiting[at]));
        let first = ready.min_by_key(|&at| waiting[at].due())?;
        (!self.is_over.load(Relaxed)).then(|| waiting.remove(first))
    }

    /// An engine that loses the operation at hand in an interruption gets turns that double.
    fn give_turn(
        self: &Arc<Self>,
        mut challenger: Challenger<'a, T, K>,
        is_endless: bool,
        referee: Rival<'a>,
    ) {
        let Challenger { entry, compiler, spent, .. } = &mut challenger;
        let earned = compiler.meter.spent() / if entry.resumes { 4 } else { 1 };
        let steps = if is_endless { u64::MAX } else { earned.max(compiler.tuning().first_turn) };
        let began = Instant::now();
        let before = compiler.meter.spent();
        compiler.meter.set_rival(Some(referee));
        let outcome = compiler.within(steps, |compiler| entry.engine.run(compiler));
        compiler.meter.set_rival(None);
        *spent += began.elapsed();
        self.steps.fetch_add(compiler.meter.spent() - before, Relaxed);
        match outcome {
            Ok(Some(Outcome::Found(result))) => {
                self.standings().winner.get_or_insert((challenger, result));
                self.end();
            }
            Ok(Some(Outcome::Out)) => {}
            Ok(Some(Outcome::Relay(entries))) => {
                let entries = entries.into_iter().filter(|it| compiler.may(it.technique));
                let heirs = Vec::from_iter(entries.map(|entry| Challenger::new(entry, compiler)));
                self.standings().waiting.extend(heirs.into_iter().map(|mut heir| {
                    heir.compiler.log.uses.add(&compiler.log.uses);
                    if heir.entry.technique != entry.technique {
                        heir.compiler.log.uses.note(entry.technique);
                    }
                    heir
                }));
            }
            Ok(None) | Err(Stop::Allowance) => self.standings().waiting.push(challenger),
            // A limit is for the host to report.
            Err(Stop::Limit(_)) if entry.is_complete => self.standings().starved.push(challenger),
            Err(Stop::Limit(_) | Stop::Unfit) => {}
        }
    }

    /// Gives turns, on a thread of its own, until the race is over.
    fn work(self: &Arc<Self>) {
        while !self.is_over.load(Relaxed) {
            let now = self.began.elapsed();
            if let Some(challenger) = self.next(|challenger| challenger.entry.delay <= now) {
                let is_alone = self.standings().waiting.is_empty();
                let handicap = challenger.entry.engine.handicap();
                if handicap >= self.budget.tuning.lending_handicap {
                    self.give_turn(challenger, is_alone, self.lending_referee(handicap));
                } else {
                    self.budget
                        .cores
                        .kept
                        .during(|| self.give_turn(challenger, is_alone, self.referee()));
                }
                continue;
            }
            let standings = self.standings();
            let Some(delay) = standings.waiting.iter().map(|it| it.entry.delay).min() else {
                return;
            };
            if !self.is_over.load(Relaxed) {
                drop(self.ended.wait_timeout(standings, delay.saturating_sub(now)));
            }
        }
    }

    /// Gives turns on the host's thread, as its own time earns them: in all, no more than that. Once they take long enough to
    /// pay for threads, it calls `hire`, which says whether any have taken over.
    fn interleave<'s>(self: &'s Arc<Self>, hire: impl FnOnce() -> bool + Send + 's) -> Rival<'s> {
        let (mut hire, mut is_relieved, mut given) = (Some(hire), false, Duration::ZERO);
        Box::new(move || {
            let own = self.began.elapsed().saturating_sub(given);
            while !is_relieved {
                let tuning = self.budget.tuning;
                let pays = given >= tuning.given_before_thread || own >= tuning.solo_before_thread;
                if let Some(hire) = hire.take_if(|_| pays) {
                    is_relieved = hire();
                    continue;
                }
                let is_due = |it: &Challenger<'a, T, K>| given <= own && it.due() <= own;
                let Some(challenger) = self.next(is_due) else {
                    break;
                };
                let began = Instant::now();
                self.give_turn(challenger, false, self.referee());
                given += began.elapsed();
            }
            self.is_over.load(Relaxed)
        })
    }
}

/// Ends a race when it is dropped, as it is even in a panic.
struct Finish<'f, 'a, T: Send + 'a, K: Kernel>(&'f Field<'a, T, K>);

impl<'a, T: Send + 'a, K: Kernel> Drop for Finish<'_, 'a, T, K> {
    fn drop(&mut self) {
        self.0.end();
    }
}

impl<'a, K: Kernel> Host<'a, K> {
    pub(super) fn new(compiler: Compiler<'a, K>) -> Self {
        Self { compiler, champion: None }
    }

    /// Runs `work`, whose additions to the store the challengers will see too.
    pub(super) fn extend<T>(&mut self, work: impl FnOnce(&mut Compiler<'a, K>) -> T) -> T {
        // Its own additions have numbers that are about to be taken.
        self.champion = None;
        // With no other owner, the store need not be copied.
        self.compiler.original = Arc::new(Store::new());
        let result = work(&mut self.compiler);
        self.compiler.original = self.compiler.store.clone();
        result
    }

    /// The result of `own`, or of the entry that has it first.
    pub(super) fn race<T: Send + 'a>(
        &mut self,
        own: impl Fn(&mut Compiler<'_, K>) -> Result<T, Stop>,
        entries: impl FnOnce(&Compiler<'a, K>) -> Vec<Entry<T, K>>,
    ) -> Result<T, Stop> {
        let Setting { techniques, minimizer, .. } = self.compiler.setting;
        // The other minimizers do not count their steps, so a turn of theirs would have no end.
        if techniques.are_safe() || minimizer != Minimizer::Diagram {
            return own(&mut self.compiler);
        }
        if let Some(found) = self.compiler.within(self.compiler.tuning().head_start, &own)? {
            return Ok(found);
        }
        let span = self.compiler.span;
        let entries = entries(&self.compiler).into_iter().filter(|it| techniques.has(it.technique));
        let waiting = entries.map(|entry| self.admit(entry)).collect();
        let standings = Mutex::new(Standings { waiting, starved: Vec::new(), winner: None });
        let budget = self.compiler.setting.budget.modest();
        budget.pause(false);
        let field = Arc::new(Field {
            budget,
            began: Instant::now(),
            steps: 0.into(),
            is_over: false.into(),
            ended: Condvar::new(),
            standings,
        });
        let before = self.compiler.meter.tally();
        let found = self.run(own, &field);
        self.compiler.drop_paused();
        self.compiler.log.beside.spent += field.steps.load(Relaxed);
        self.compiler.log.beside.wasted += field.steps.load(Relaxed) as i64;
        let Standings { waiting, starved, winner } = &mut *field.standings();
        let mut others = Vec::from_iter(waiting.drain(..).chain(starved.drain(..)));
        let found = found.or_else(|stop| {
            let second_chance = || self.second_chance(stop, &mut others);
            let (mut winner, found) = winner.take().map_or_else(second_chance, Ok)?;
            self.compiler.meter.discard_since(before);
            let log = &mut self.compiler.log;
            let won = winner.compiler.meter.tally();
            log.beside.wasted -= won.spent as i64 - won.wasted;
            log.merge(std::mem::replace(&mut winner.compiler.log, Log::new(None)));
            log.uses.note(winner.entry.technique);
            (self.compiler.span, log.stopped, winner.is_champion) = (span, None, true);
            others.insert(0, winner);
            Ok(found)
        });
        if let Some(mut best) = others.into_iter().find(|it| it.is_champion && it.entry.is_complete)
        {
            best.compiler.drop_paused();
            self.champion = Some((best.entry.technique, Box::new(best.compiler)));
        }
        found
    }

    /// A challenger gets half of the memory.
    fn admit<T>(&mut self, entry: Entry<T, K>) -> Challenger<'a, T, K> {
        let champion = self.champion.take_if(|(technique, _)| *technique == entry.technique);
        let mut challenger = Challenger::new(entry, &self.compiler);
        if let Some((_, compiler)) = champion {
            (challenger.compiler, challenger.entry.delay, challenger.is_champion) =
                (*compiler, Duration::ZERO, true);
        }
        challenger.limit_to(self.compiler.setting.budget.modest());
        challenger
    }

    /// Runs `own` until it or a challenger has the result.
    fn run<T: Send + 'a>(
        &mut self,
        own: impl Fn(&mut Compiler<'_, K>) -> Result<T, Stop>,
        field: &Arc<Field<'a, T, K>>,
    ) -> Result<T, Stop> {
        let threads = self.compiler.setting.threads;
        std::thread::scope(|scope| {
            let _finish = Finish(field);
            let hire = move || {
                let threads = threads.or_else(|| std::thread::available_parallelism().ok());
                let wanted =
                    (threads.map_or(1, NonZeroUsize::get) - 1).min(field.standings().waiting.len());
                let spawn = |_: &usize| {
                    std::thread::Builder::new().spawn_scoped(scope, || field.work()).is_ok()
                };
                (0..wanted).filter(spawn).count() > 0
            };
            self.compiler.with_rival(field.interleave(hire), own)
        })
    }

    /// A last run of the complete engines, with the memory that the host has given back.
    fn second_chance<T>(
        &self,
        stop: Stop,
        challengers: &mut Vec<Challenger<'a, T, K>>,
    ) -> Result<(Challenger<'a, T, K>, T), Stop> {
        if !matches!(stop, Stop::Limit(Limit::Memory | Limit::Positions)) {
            return Err(stop);
        }
        let budget = self.compiler.setting.budget;
        challengers.retain(|challenger| challenger.entry.is_complete);
        let found = std::mem::take(challengers).into_iter().find_map(|mut challenger| {
            challenger.limit_to(budget);
            match challenger.entry.engine.run(&mut challenger.compiler) {
                Ok(Outcome::Found(found)) => Some((challenger, found)),
                _ => None,
            }
        });
        // An engine that needs fewer positions at once may only have lacked the time.
        found.ok_or_else(|| match budget.check() {
            Err(limit) if limit != Limit::Memory && stop == Limit::Positions.into() => limit.into(),
            _ => stop,
        })
    }
}
