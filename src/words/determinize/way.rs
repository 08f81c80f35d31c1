//! What a way to determinize is given, and what it must do.

use std::sync::{Arc, OnceLock};

use super::moves::Moves;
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

/// A line in the list of ways.
pub(super) struct Way {
    /// For `--stats`.
    pub name: &'static str,
    pub begin: fn(&Task, &mut Meter<'_>) -> Result<Box<dyn Determinizer>, Stop>,
}

/// The automaton to determinize.
pub(super) struct Task {
    pub nfa: Nfa,
    /// Whether the subset construction may drop the states that another member simulates.
    pub may_prune: bool,
    moves: OnceLock<Arc<Moves>>,
}

impl Task {
    pub(super) fn new(nfa: Nfa, may_prune: bool) -> Self {
        Self { nfa, may_prune, moves: OnceLock::new() }
    }

    /// The same without choices. The ways share it.
    pub(super) fn moves(&self, meter: &mut Meter<'_>) -> Result<Arc<Moves>, Stop> {
        if let Some(moves) = self.moves.get() {
            return Ok(moves.clone());
        }
        let moves = Moves::of(&self.nfa, meter)?;
        Ok(self.moves.get_or_init(|| moves.into()).clone())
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
    ) -> Result<Box<dyn Determinizer>, Stop> {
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
