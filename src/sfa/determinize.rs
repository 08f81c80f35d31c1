//! The subset construction.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::explore::{self, Moves};
use super::forms::join_by_target;
use super::limits::Meter;
use super::{Algebra, Limits, Sfa, StateId};
use crate::limits::Limit;

/// States in ascending order.
pub(super) type Subset = Arc<[StateId]>;

impl<A: Algebra> Sfa<A> {
    /// An automaton for the same language that is deterministic, complete and normalized, and
    /// whose states are all reachable. It can be exponentially larger.
    pub fn determinize(&self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| self.determinized(meter))
    }

    pub(super) fn determinized(&self, meter: &Meter) -> Result<Self, Limit> {
        explore::build(&self.algebra, Subset::from([self.initial]), meter, |subset, moves| {
            *moves = self.subset_moves(subset, meter)?;
            Ok(self.any_accepts(subset))
        })
    }

    pub(super) fn any_accepts(&self, states: &[StateId]) -> bool {
        states.iter().any(|&state| self.is_accepting(state))
    }

    /// The moves of the subset automaton out of `states`. Their guards partition the alphabet.
    pub(super) fn subset_moves(
        &self,
        states: &[StateId],
        meter: &Meter,
    ) -> Result<Moves<A, Subset>, Limit> {
        let mut moves = Vec::new();
        for &state in states {
            meter.steps(1 + self.transitions(state).len())?;
            moves.extend(self.moves(state));
        }
        partition_by_targets(&self.algebra, self.algebra.top(), moves, meter)
    }
}

/// Splits `letters` by the set of targets to which `moves` take a letter.
pub(super) fn partition_by_targets<A: Algebra>(
    algebra: &A,
    letters: A::Guard,
    mut moves: Moves<A, StateId>,
    meter: &Meter,
) -> Result<Moves<A, Subset>, Limit> {
    join_by_target(algebra, &mut moves, meter)?;

    // Many targets share a guard, and each guard need split the alphabet only once.
    let mut groups: Moves<A, Vec<StateId>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for (guard, target) in &moves {
        meter.step()?;
        let group = *group_of.entry(guard).or_insert_with(|| {
            groups.push((guard.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[group].1.push(*target);
    }

    let mut parts = vec![(letters, Vec::new())];
    for (guard, targets) in groups {
        for index in 0..parts.len() {
            meter.step()?;
            let (part, reached) = &mut parts[index];
            let inside = algebra.and(part, &guard)?;
            if !algebra.is_satisfiable(&inside) {
                continue;
            }
            let outside = algebra.minus(part, &guard)?;
            meter.steps((reached.len() + targets.len()) / 64)?;
            let rest = algebra.is_satisfiable(&outside).then(|| (outside, reached.clone()));
            *part = inside;
            reached.extend_from_slice(&targets);
            parts.extend(rest);
        }
    }
    (parts.into_iter())
        .map(|(part, mut reached)| {
            meter.steps(1 + reached.len() / 16)?;
            reached.sort_unstable();
            Ok((part, reached.into()))
        })
        .collect()
}
