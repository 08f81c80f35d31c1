//! The special forms of an automaton. Each keeps the language and the states' numbers.

use super::explore::Moves;
use super::limits::Meter;
use super::{Algebra, Limits, Sfa, StateId, Transition};
use crate::limits::Limit;

/// How the guards out of each state cover the alphabet.
pub(super) struct Coverage {
    pub(super) deterministic: bool,
    pub(super) complete: bool,
}

impl<A: Algebra> Sfa<A> {
    /// Whether no letter leads from one state to two.
    pub fn is_deterministic(&self, limits: &Limits) -> Result<bool, Limit> {
        Ok(limits.run(|meter| self.coverage(meter))?.deterministic)
    }

    /// Whether every letter leads somewhere from every state.
    pub fn is_complete(&self, limits: &Limits) -> Result<bool, Limit> {
        Ok(limits.run(|meter| self.coverage(meter))?.complete)
    }

    /// The complete form: missing letters lead to a rejecting sink, which is added as the last
    /// state if there are any.
    pub fn complete(&self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| self.completed(meter))
    }

    /// The feasible form, in which every guard is satisfiable.
    pub fn feasible(&self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| {
            self.map_states(meter, |state, moves| {
                moves.extend(self.moves(state));
                Ok(())
            })
        })
    }

    /// The normalized form, which has at most one transition from any state to any other, and
    /// is feasible.
    pub fn normalized(&self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| {
            self.map_states(meter, |state, moves| {
                moves.extend(self.moves(state));
                join_by_target(&self.algebra, moves, meter)
            })
        })
    }

    /// The neat form, in which every guard is one satisfiable conjunction of atoms, and the
    /// transitions of a state are in the order of their witnesses. Over bit vectors it can be
    /// exponentially larger. The neat form of a minimal automaton is canonical as well.
    pub fn neat(&self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| {
            self.map_states(meter, |state, moves| {
                let mut parts = Vec::new();
                for Transition { guard, target } in self.transitions(state) {
                    self.algebra.for_each_conjunction(guard, &mut |part| {
                        parts.push((self.algebra.witness(&part), *target, part));
                        meter.step()
                    })?;
                }
                parts.sort_unstable_by(|a, b| (&a.0, a.1).cmp(&(&b.0, b.1)));
                moves.extend(parts.into_iter().map(|(_, target, part)| (part, target)));
                Ok(())
            })
        })
    }

    /// The transitions out of `state` that some letter takes.
    pub(super) fn moves(&self, state: StateId) -> impl Iterator<Item = (A::Guard, StateId)> {
        (self.transitions(state).iter())
            .filter(|transition| self.algebra.is_satisfiable(&transition.guard))
            .map(|transition| (transition.guard.clone(), transition.target))
    }

    pub(super) fn coverage(&self, meter: &Meter) -> Result<Coverage, Limit> {
        let mut coverage = Coverage { deterministic: true, complete: true };
        let (top, mut moves) = (self.algebra.top(), Vec::new());
        for state in self.states() {
            meter.step()?;
            moves.extend(self.moves(state));
            join_by_target(&self.algebra, &mut moves, meter)?;
            let mut guards = moves.drain(..).map(|(guard, _)| guard);
            let mut seen = guards.next().unwrap_or_else(|| self.algebra.bottom());
            for guard in guards {
                meter.step()?;
                coverage.deterministic &= !self.algebra.intersects(&seen, &guard)?;
                seen = self.algebra.or(&seen, &guard)?;
            }
            coverage.complete &=
                seen == top || !self.algebra.is_satisfiable(&self.algebra.not(&seen)?);
        }
        Ok(coverage)
    }

    pub(super) fn completed(&self, meter: &Meter) -> Result<Self, Limit> {
        let sink = StateId::after(self.state_count())?;
        let mut needs_sink = false;
        let mut completed = self.map_states(meter, |state, moves| {
            let mut missing = self.algebra.top();
            for Transition { guard, target } in self.transitions(state) {
                meter.step()?;
                missing = self.algebra.minus(&missing, guard)?;
                moves.push((guard.clone(), *target));
            }
            if self.algebra.is_satisfiable(&missing) {
                moves.push((missing, sink));
                needs_sink = true;
            }
            Ok(())
        })?;
        if needs_sink {
            completed.push_state(false, [(self.algebra.top(), sink)]);
        }
        Ok(completed)
    }

    /// The same states, with the transitions that `moves_of` appends for each.
    fn map_states(
        &self,
        meter: &Meter,
        mut moves_of: impl FnMut(StateId, &mut Moves<A, StateId>) -> Result<(), Limit>,
    ) -> Result<Self, Limit> {
        let mut mapped = Self::without_states(self.algebra.clone(), self.initial);
        let mut moves = Vec::new();
        for state in self.states() {
            meter.step()?;
            moves_of(state, &mut moves)?;
            mapped.make_room(moves.len())?;
            mapped.push_state(self.is_accepting(state), moves.drain(..));
        }
        Ok(mapped)
    }
}

/// Leaves one move to each target, in ascending order of targets.
pub(super) fn join_by_target<A: Algebra, K: Copy + Ord>(
    algebra: &A,
    moves: &mut Moves<A, K>,
    meter: &Meter,
) -> Result<(), Limit> {
    moves.sort_unstable_by_key(|&(_, target)| target);
    let mut kept = 0;
    for next in 1..moves.len() {
        meter.step()?;
        if moves[next].1 == moves[kept].1 {
            moves[kept].0 = algebra.or(&moves[kept].0, &moves[next].0)?;
        } else {
            kept += 1;
            moves.swap(kept, next);
        }
    }
    moves.truncate(kept + 1);
    Ok(())
}
