//! A race between the exact search and probes of one word length after the other.
//!
//! A probe is often far cheaper than the automaton for all lengths, but only the exact search can
//! tell that there is no witness.

use std::borrow::Cow;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::fixed::of_length;
use super::search::Goal;
use super::{Closing, Compiler, Log, Setting};
use crate::automaton::{Stop, Word};
use crate::logic::{Claim, End, Rewriter, Technique};

/// The steps that the exact search gets on its own: about half a millisecond's worth.
const HEAD_START: u64 = 1 << 13;
/// The steps of the probes' first turn, where they share a thread with the exact search.
const FIRST_TURN: u64 = 1 << 16;

type Found = Result<Option<Word>, Stop>;

struct Prober<'a> {
    compiler: Compiler<'a>,
    goal: Goal,
    /// No shorter word is a witness.
    length: usize,
    found: Option<Word>,
}

impl Prober<'_> {
    /// Probes until it has a witness, which it tells, or has taken `steps`, or is stopped.
    fn run(&mut self, steps: u64) -> bool {
        let Self { compiler, goal, length, found } = self;
        let probes = |compiler: &mut Compiler<'_>| loop {
            let Claim { defined, truth, .. } =
                compiler.at_length(&goal.claim, goal.end, *length)?;
            let context = [&goal.context[..], &[of_length(*length, &mut compiler.meter)?]].concat();
            match compiler.search(vec![defined, truth], context, Some(Closing::Length(*length)))? {
                Some(word) => return Ok(word),
                None => *length += 1,
            }
        };
        // A limit is for the exact search to report.
        *found = compiler.within(steps, probes).ok().flatten();
        found.is_some()
    }
}

impl<'a> Compiler<'a> {
    /// The goal's first word, from the exact search or from a probe.
    pub(super) fn race(&mut self, goal: &Goal) -> Found {
        if let Some(found) = self.within(HEAD_START, |this| this.exact_search(goal))? {
            return Ok(found);
        }
        let span = self.span;
        let prober = Prober { compiler: self.fork(), goal: goal.clone(), length: 0, found: None };
        let prober = Arc::new(Mutex::new(prober));
        let threads = self.setting.threads.or_else(|| std::thread::available_parallelism().ok());
        let found = if threads.map_or(1, NonZeroUsize::get) > 1 {
            self.side_by_side(goal, &prober)
        } else {
            self.in_turns(goal, prober.clone())
        };
        self.meter.set_rival(None);
        let mut prober = prober.lock().unwrap_or_else(PoisonError::into_inner);
        self.log.merge(std::mem::replace(&mut prober.compiler.log, Log::new(None)));
        if found.is_ok() || prober.found.is_none() {
            return found;
        }
        self.log.uses.note(Technique::Probe);
        (self.span, self.log.stopped) = (span, None);
        Ok(prober.found.take())
    }

    /// The exact search, with the probes on another thread.
    fn side_by_side(&mut self, goal: &Goal, prober: &Mutex<Prober<'a>>) -> Found {
        let over = Arc::new(AtomicBool::new(false));
        let (ours, theirs) = (over.clone(), over.clone());
        self.meter.set_rival(Some(Box::new(move |_| ours.load(Relaxed))));
        let probes = || {
            let mut prober = prober.lock().unwrap_or_else(PoisonError::into_inner);
            prober.compiler.meter.set_rival(Some(Box::new(move |_| theirs.load(Relaxed))));
            over.fetch_or(prober.run(u64::MAX), Relaxed);
        };
        std::thread::scope(|scope| {
            // If no thread can be had, the exact search goes on alone.
            let _ = std::thread::Builder::new().spawn_scoped(scope, probes);
            let found = self.exact_search(goal);
            over.store(true, Relaxed);
            found
        })
    }

    /// The exact search, which pauses for the probes whenever its own work has doubled.
    fn in_turns(&mut self, goal: &Goal, prober: Arc<Mutex<Prober<'a>>>) -> Found {
        let (start, mut next_turn) = (self.meter.spent(), 0);
        self.meter.set_rival(Some(Box::new(move |spent| {
            if spent - start < next_turn {
                return false;
            }
            next_turn = 2 * (spent - start).max(FIRST_TURN);
            prober.lock().is_ok_and(|mut prober| prober.run(((spent - start) / 4).max(FIRST_TURN)))
        })));
        self.exact_search(goal)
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
        (fork.span, fork.inverted) = (self.span, self.inverted.clone());
        fork
    }

    /// The claim for words of one length, rewritten.
    fn at_length(&mut self, claim: &Claim, end: Option<End>, length: usize) -> Result<Claim, Stop> {
        // The formulas for the previous length are of no more use.
        self.store = Cow::Borrowed(self.original);
        self.built.retain(|(formula, closing), _| {
            closing.is_none() && formula.node.index() < self.original.len()
        });
        self.meetings.truncate(self.original.len());
        let (store, Setting { budget, techniques, .. }) = (self.store.to_mut(), self.setting);
        let before = store.len();
        // The meter cannot stop the rewriting, so this has to.
        let claim = store.within_growth(8 * self.original.extent() + (1 << 12), |store| {
            let mut claim = claim.at_length(end, length, store, budget)?;
            Rewriter::run(store, vec![&mut claim], techniques, budget, &mut self.log.uses)?;
            Ok(claim)
        });
        // Making a node takes about as long as this many steps of the kernel.
        self.meter.spend(32 * (store.len() - before) + store.len() / 8)?;
        let claim = claim?.ok_or(Stop::Allowance)?;
        self.sharing = store.uses([&claim.defined, &claim.truth]);
        Ok(claim)
    }
}
