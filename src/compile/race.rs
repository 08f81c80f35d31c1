//! A race between the exact search and probes of one word length after the other.
//!
//! A probe is often far cheaper than the automaton for all lengths, but only the exact search can
//! tell that there is no witness.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::{Compiler, Log};
use crate::automaton::{Stop, Word};
use crate::logic::{End, Formula, Point, Replacement, Rewriter, Technique};

/// The steps that the exact search gets on its own: about a millisecond's worth.
const HEAD_START: u64 = 1 << 14;

type Found = Result<Option<Word>, Stop>;

impl<'a> Compiler<'a> {
    /// What `exact` finds, or else what `probe` finds at the first length where it finds anything.
    pub(super) fn race(
        &mut self,
        exact: impl Fn(&mut Compiler<'a>) -> Found,
        probe: impl Fn(&mut Compiler<'a>, usize) -> Found + Sync,
    ) -> Found {
        if !self.may(Technique::Probe) {
            return exact(self);
        }
        let mut allowance = HEAD_START;
        if let Some(found) = self.within(allowance, &exact)? {
            return Ok(found);
        }
        let mut prober = self.fork();
        let mut length = 0;
        let mut probes = |prober: &mut Compiler<'a>| loop {
            match probe(prober, length)? {
                Some(word) => return Ok(word),
                None => length += 1,
            }
            prober.meter.spend(length)?;
        };
        let threads = self.setting.threads.or_else(|| std::thread::available_parallelism().ok());
        let (found, probed) = if threads.map_or(1, NonZeroUsize::get) > 1 {
            self.side_by_side(&mut prober, exact, probes)
        } else {
            loop {
                allowance *= 4;
                if let Ok(Some(word)) = prober.within(allowance / 2, &mut probes) {
                    break (Ok(Some(word)), true);
                }
                if let Some(found) = self.within(allowance, &exact).transpose() {
                    break (found, false);
                }
            }
        };
        self.log.merge(prober.log);
        if probed {
            self.log.uses.note(Technique::Probe);
        }
        found
    }

    /// Runs the probes on another thread. Also says whether they won.
    fn side_by_side(
        &mut self,
        prober: &mut Compiler<'a>,
        exact: impl Fn(&mut Compiler<'a>) -> Found,
        mut probes: impl FnMut(&mut Compiler<'a>) -> Result<Word, Stop> + Send,
    ) -> (Found, bool) {
        let over = Arc::new(AtomicBool::new(false));
        self.meter.stop_when(Some(over.clone()));
        prober.meter.stop_when(Some(over.clone()));
        let span = self.span;
        let (found, probed) = std::thread::scope(|scope| {
            let rival = std::thread::Builder::new()
                .spawn_scoped(scope, || probes(prober).inspect(|_| over.store(true, Relaxed)));
            let found = exact(self);
            over.store(true, Relaxed);
            let probed = rival.ok().and_then(|rival| {
                rival.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).ok()
            });
            (found, probed)
        });
        self.meter.stop_when(None);
        match (found, probed) {
            (Err(_), Some(word)) => {
                (self.span, self.log.stopped) = (span, None);
                (Ok(Some(word)), true)
            }
            (found, _) => (found, false),
        }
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

    fn fork(&self) -> Self {
        let mut fork = Self::new(self.original, Vec::new(), self.setting, Log::new(None));
        fork.span = self.span;
        fork
    }

    /// The formulas for words of one length. With a constant for the end, all positions are
    /// bounded, and many quantifiers go away.
    pub(super) fn at_length(
        &mut self,
        formulas: &[Formula],
        end: End,
        length: usize,
    ) -> Result<Vec<Formula>, Stop> {
        let at = length as i64 - i64::from(matches!(end, End::Last(_)));
        if at < 0 {
            return Ok(vec![Formula::constant(false)]);
        }
        let (store, budget) = (self.store.to_mut(), self.setting.budget);
        let (before, constant) = (store.len(), Replacement::Point(Point::constant(at)));
        let fixed =
            formulas.iter().map(|formula| store.substitute(formula, end.var(), &constant, budget));
        let mut fixed = fixed.collect::<Result<Vec<Formula>, _>>()?;
        Rewriter::run(
            store,
            fixed.iter_mut().collect(),
            self.setting.techniques,
            budget,
            &mut self.log.uses,
        )?;
        self.sharing = store.uses(&fixed);
        // Making a node takes about as long as this many steps of the kernel.
        self.meter.spend(32 * (store.len() - before) + store.len() / 8)?;
        Ok(fixed)
    }
}
