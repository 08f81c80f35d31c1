//! A race between the compiler's own way to a result and other ways to the same one.
//!
//! No strategy is best on all formulas, and a bad one is exponentially worse. So challengers get a
//! thread or a share of the steps, and the first result counts.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use super::{Compiler, Log, Minimizer, Setting};
use crate::automaton::{Meter, Rival, Stop};
use crate::budget::Limit;
use crate::logic::Technique;

/// The steps that the compiler gets on its own: about half a millisecond's worth.
const HEAD_START: u64 = 1 << 13;
/// The steps of a challenger's first turn, where it shares a thread.
const FIRST_TURN: u64 = 1 << 16;
/// About as long as a step takes.
const STEP: Duration = Duration::from_nanos(30);

/// Goes for the result. It is called again after each interruption.
pub(super) type Attempt<'a, T> = Box<dyn FnMut(&mut Compiler<'a>) -> Result<T, Stop> + Send + 'a>;

pub(super) struct Challenger<'a, T> {
    technique: Technique,
    pub compiler: Compiler<'a>,
    attempt: Attempt<'a, T>,
    /// The steps that others get before it starts; none once it has won a race.
    pub delay: u64,
    /// For each of its steps, the compiler that it takes turns with gets this many.
    pub handicap: u64,
    found: Option<T>,
}

type Shared<'a, T> = Arc<Mutex<Challenger<'a, T>>>;

fn lock<'s, 'a, T>(shared: &'s Shared<'a, T>) -> MutexGuard<'s, Challenger<'a, T>> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, T> Challenger<'a, T> {
    /// Works until it has the result, which it tells, or has taken `steps`, or is stopped.
    fn run(&mut self, steps: u64) -> bool {
        // A limit is for the compiler to report.
        self.found = self.compiler.within(steps, &mut self.attempt).ok().flatten();
        self.found.is_some()
    }

    /// A last run, with the memory that the compiler has given back. Probes might never end.
    fn run_alone(&mut self, Setting { budget, .. }: Setting<'a>) -> bool {
        (self.compiler.setting.budget, self.compiler.meter) = (budget, Meter::new(budget));
        self.technique == Technique::Fallback && self.run(u64::MAX)
    }
}

/// Ends a race when it is dropped, as it is even in a panic.
struct Finish<'a> {
    over: &'a AtomicBool,
    /// Closing it wakes the challengers from their delay.
    _running: mpsc::Sender<()>,
}

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.over.store(true, Relaxed);
    }
}

/// Gives each guest a turn whenever the host's steps since `start` have doubled. A host that is
/// itself a challenger has no claim to more steps than they get.
fn turns<'a, T: Send + 'a>(guests: &[Shared<'a, T>], start: u64, as_equals: bool) -> Rival<'a> {
    let mut guests = Vec::from_iter(guests.iter().map(|guest| (guest.clone(), lock(guest).delay)));
    Box::new(move |spent| {
        let spent = spent - start;
        guests.iter_mut().filter(|(_, next_turn)| spent >= *next_turn).any(|(guest, next_turn)| {
            *next_turn = 2 * spent.max(FIRST_TURN);
            let mut guest = lock(guest);
            let share = spent / if as_equals { 2 } else { guest.handicap };
            guest.run(share.max(FIRST_TURN))
        })
    })
}

impl<'a> Compiler<'a> {
    /// The result of `own`, or of the challenger that has it first.
    pub(super) fn race<T: Send + 'a>(
        &mut self,
        own: impl Fn(&mut Self) -> Result<T, Stop>,
        challengers: impl FnOnce(&mut Self) -> Vec<Challenger<'a, T>>,
    ) -> Result<T, Stop> {
        if !self.may(Technique::Probe) && !self.may(Technique::Fallback) {
            return own(self);
        }
        if let Some(found) = self.within(HEAD_START, &own)? {
            return Ok(found);
        }
        let span = self.span;
        let challengers =
            Vec::from_iter(challengers(self).into_iter().map(Mutex::new).map(Arc::new));
        let threads = self.setting.threads.or_else(|| std::thread::available_parallelism().ok());
        let found = if threads.map_or(1, NonZeroUsize::get) > 1 && !challengers.is_empty() {
            self.side_by_side(own, &challengers)
        } else {
            self.meter.set_rival(Some(turns(&challengers, self.meter.spent(), false)));
            own(self)
        };
        self.meter.set_rival(None);
        let found = found.or_else(|stop| {
            let found = self.winner(&challengers, stop).ok_or(stop)?;
            (self.span, self.log.stopped) = (span, None);
            Ok(found)
        });
        for mut challenger in challengers.iter().map(lock) {
            if challenger.technique == Technique::Fallback && challenger.delay == 0 {
                let idle = Self::new(self.original, Vec::new(), self.setting, Log::new(None));
                self.past_winner =
                    Some(Box::new(std::mem::replace(&mut challenger.compiler, idle)));
            }
        }
        found
    }

    /// The result of a challenger, after the compiler itself has stopped.
    fn winner<T>(&mut self, challengers: &[Shared<'a, T>], stop: Stop) -> Option<T> {
        let is_out_of_memory = stop == Stop::Limit(Limit::Memory);
        let winner = challengers.iter().find(|it| lock(it).found.is_some()).or_else(|| {
            challengers.iter().find(|it| is_out_of_memory && lock(it).run_alone(self.setting))
        });
        let mut winner = lock(winner?);
        self.log.merge(std::mem::replace(&mut winner.compiler.log, Log::new(None)));
        self.log.uses.note(winner.technique);
        winner.delay = 0;
        winner.found.take()
    }

    /// Runs `own` here, and the challengers on one other thread. There the first hosts the rest,
    /// until it gives up.
    fn side_by_side<T: Send + 'a>(
        &mut self,
        own: impl Fn(&mut Self) -> Result<T, Stop>,
        challengers: &[Shared<'a, T>],
    ) -> Result<T, Stop> {
        let over = Arc::new(AtomicBool::new(false));
        let is_over =
            |over: Arc<AtomicBool>| -> Rival<'a> { Box::new(move |_| over.load(Relaxed)) };
        self.meter.set_rival(Some(is_over(over.clone())));
        let (running, finished) = mpsc::channel::<()>();
        let over = &over;
        let challenge = move || {
            for (at, host) in challengers.iter().enumerate() {
                let (mut host, guests) = (lock(host), &challengers[at + 1..]);
                let _ = finished.recv_timeout(STEP * host.delay as u32);
                if over.load(Relaxed) {
                    return;
                }
                guests.iter().for_each(|guest| {
                    lock(guest).compiler.meter.set_rival(Some(is_over(over.clone())));
                });
                let mut is_over = is_over(over.clone());
                let mut turns = turns(guests, host.compiler.meter.spent(), true);
                let rival = move |spent| is_over(spent) || turns(spent);
                host.compiler.meter.set_rival(Some(Box::new(rival)));
                if host.run(u64::MAX) || guests.iter().any(|guest| lock(guest).found.is_some()) {
                    over.store(true, Relaxed);
                    return;
                }
            }
        };
        std::thread::scope(|scope| {
            // If no thread can be had, the compiler goes on alone.
            let _ = std::thread::Builder::new().spawn_scoped(scope, challenge);
            let _finish = Finish { over, _running: running };
            own(self)
        })
    }

    /// A challenger with a compiler of its own, if the technique may be used.
    pub(super) fn challenger<T>(
        &self,
        technique: Technique,
        attempt: Attempt<'a, T>,
    ) -> Option<Challenger<'a, T>> {
        // The other minimizers do not count their steps, so a turn of theirs would have no end.
        if !self.may(technique) || self.setting.minimizer != Minimizer::Diagram {
            return None;
        }
        let setting = Setting { budget: self.setting.budget.modest(), ..self.setting };
        let mut compiler = Self::new(self.original, Vec::new(), setting, Log::new(None));
        (compiler.span, compiler.inverted) = (self.span, self.inverted.clone());
        Some(Challenger { technique, compiler, attempt, delay: 0, handicap: 4, found: None })
    }

    /// The result of `work`, unless it takes more than `steps`.
    pub(super) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let (outer, span) = (self.meter.allowance(), self.span);
        self.meter.set_allowance(outer.min(self.meter.spent().saturating_add(steps)));
        let result = work(self);
        self.meter.set_allowance(outer);
        match result {
            Err(Stop::Allowance) if self.meter.may_go_on() => {
                self.span = span;
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}
