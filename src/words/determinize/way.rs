//! What a way to determinize is given, and what it must do.

use std::sync::{Arc, Mutex, PoisonError};

use super::moves::{Moves, Unchoosing};
use crate::limits::{Meter, Stop};
use crate::words::{Dfa, Nfa};

/// It leaves room for a way that deserves more than an equal share.
pub(super) const USUAL_HANDICAP: u64 = 8;

/// One way to determinize, under way.
pub(super) trait Determinizer: Send {
    /// Works until it has an automaton with the language of its task, which need not be minimal.
    /// After [`Stop::Allowance`], another call goes on where this one stopped.
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop>;

    /// What each of its steps counts for when the turns are shared out, given the greatest
    /// [`Determinizer::estimate`] of any way.
    fn handicap(&self, _estimate: usize) -> u64 {
        USUAL_HANDICAP
    }

    /// About how many states it has found that the minimal result must have.
    fn estimate(&self) -> usize {
        0
    }
}

pub(super) type Begun = Result<Box<dyn Determinizer>, Stop>;

/// A line in the list of ways.
pub(super) struct Way {
    /// For `--stats`.
    pub name: &'static str,
    pub begin: fn(&Task, &mut Meter<'_>) -> Begun,
}

/// The automaton to determinize.
pub(super) struct Task {
    pub nfa: Nfa,
    /// Whether the subset construction may drop the states that another member simulates.
    pub may_prune: bool,
    moves: Mutex<Shared>,
}

#[derive(Default)]
enum Shared {
    #[default]
    NotBegun,
    Paused(Box<Unchoosing>),
    Done(Arc<Moves>),
}

impl Task {
    pub(super) fn new(nfa: Nfa, may_prune: bool) -> Self {
        Self { nfa, may_prune, moves: Mutex::default() }
    }

    /// The same without choices. The ways share it.
    pub(super) fn moves(&self, meter: &mut Meter<'_>) -> Result<Arc<Moves>, Stop> {
        let mut shared = self.moves.lock().unwrap_or_else(PoisonError::into_inner);
        let mut work = match std::mem::take(&mut *shared) {
            Shared::NotBegun => Box::new(Unchoosing::new(&self.nfa, meter)?),
            Shared::Paused(work) => work,
            Shared::Done(moves) => {
                *shared = Shared::Done(moves.clone());
                return Ok(moves);
            }
        };
        let result = work.go_on(meter).map(Arc::new);
        *shared = match &result {
            Ok(moves) => Shared::Done(moves.clone()),
            Err(Stop::Allowance) => Shared::Paused(work),
            Err(_) => Shared::NotBegun,
        };
        result
    }
}

/// A way that works on [`Moves`], whose result is then put in the terms of the task.
pub(super) struct OnMoves<D> {
    nfa: Nfa,
    inner: D,
}

impl<D: Determinizer + 'static> OnMoves<D> {
    pub(super) fn begin(
        task: &Task,
        meter: &mut Meter<'_>,
        inner: impl FnOnce(Arc<Moves>, &mut Meter<'_>) -> Result<D, Stop>,
    ) -> Begun {
        let moves = task.moves(meter)?;
        let inner = meter.without_pause(|meter| inner(moves, meter))?;
        Ok(Box::new(Self { nfa: task.nfa.clone(), inner }))
    }
}

impl<D: Determinizer> Determinizer for OnMoves<D> {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        let dfa = self.inner.go_on(meter)?;
        meter.without_pause(|meter| Moves::restore(dfa, &self.nfa, meter))
    }

    fn handicap(&self, estimate: usize) -> u64 {
        self.inner.handicap(estimate)
    }

    fn estimate(&self) -> usize {
        self.inner.estimate()
    }
}
