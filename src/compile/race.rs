//! A race between the compiler's own way to a result and other ways to the same one.
//!
//! No strategy is best on all formulas, and a bad one is exponentially worse. So challengers get a
//! thread or a share of the steps, and the first result counts.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Duration;

use super::{Compiler, Log, Setting};
use crate::automaton::{Rival, Stop};
use crate::logic::{Claim, Technique, Techniques};

/// The steps that the compiler gets on its own: about half a millisecond's worth.
const HEAD_START: u64 = 1 << 13;
/// The steps of a challenger's first turn, where it shares a thread.
const FIRST_TURN: u64 = 1 << 16;
/// Most formulas are done within this many steps, and should not pay for a second attempt.
const FALLBACK_DELAY: u64 = 1 << 17;
/// About as long as a step takes.
const STEP: Duration = Duration::from_nanos(30);

/// Goes for the result. It is called again after each interruption.
pub(super) type Attempt<'a, T> = Box<dyn FnMut(&mut Compiler<'a>) -> Result<T, Stop> + Send + 'a>;

pub(super) struct Challenger<'a, T> {
    technique: Technique,
    compiler: Compiler<'a>,
    attempt: Attempt<'a, T>,
    /// The steps that others get before it starts.
    delay: u64,
    /// For each of its steps, the compiler that it takes turns with gets this many.
    handicap: u64,
    found: Option<T>,
}

type Shared<'a, T> = Arc<Mutex<Challenger<'a, T>>>;

fn lock<'s, 'a, T>(shared: &'s Shared<'a, T>) -> MutexGuard<'s, Challenger<'a, T>> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Challenger<'_, T> {
    /// Works until it has the result, which it tells, or has taken `steps`, or is stopped.
    fn run(&mut self, steps: u64) -> bool {
        // A limit is for the compiler to report.
        self.found = self.compiler.within(steps, &mut self.attempt).ok().flatten();
        self.found.is_some()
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
        challengers: impl FnOnce(&Self) -> Vec<Challenger<'a, T>>,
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
        found.or_else(|stop| {
            let mut all = challengers.iter().map(lock);
            let mut winner = all.find(|challenger| challenger.found.is_some()).ok_or(stop)?;
            self.log.merge(std::mem::replace(&mut winner.compiler.log, Log::new(None)));
            self.log.uses.note(winner.technique);
            (self.span, self.log.stopped) = (span, None);
            winner.found.take().ok_or(stop)
        })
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
            let found = own(self);
            over.store(true, Relaxed);
            drop(running);
            found
        })
    }

    pub(super) fn challenger<T>(
        &self,
        technique: Technique,
        attempt: Attempt<'a, T>,
    ) -> Challenger<'a, T> {
        let setting = Setting { budget: self.setting.budget.modest(), ..self.setting };
        let mut compiler = Self::new(self.original, Vec::new(), setting, Log::new(None));
        (compiler.span, compiler.inverted) = (self.span, self.inverted.clone());
        Challenger { technique, compiler, attempt, delay: 0, handicap: 4, found: None }
    }

    /// A challenger that does `work` on the claim as it was written, and multiplies in that order.
    /// Its author may have known what the rewrites and the planner only guess.
    pub(super) fn fallback<T>(
        &self,
        written: Option<Claim>,
        work: impl Fn(&mut Self, &Claim) -> Result<T, Stop> + Send + 'a,
    ) -> Option<Challenger<'a, T>> {
        // The other minimizers do not count their steps, so a turn of theirs would have no end.
        let is_metered = self.setting.minimizer == super::Minimizer::Diagram;
        let claim = written.filter(|_| self.may(Technique::Fallback) && is_metered)?;
        let attempt = move |this: &mut Self| {
            if this.sharing.is_empty() {
                this.sharing = this.store.uses([&claim.defined, &claim.truth]);
            }
            work(this, &claim)
        };
        let mut challenger = self.challenger(Technique::Fallback, Box::new(attempt));
        challenger.compiler.setting.techniques = self.setting.techniques.and(Techniques::SAFE);
        Some(Challenger { delay: FALLBACK_DELAY, handicap: 8, ..challenger })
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
