//! Boolean operations on languages.

use super::explore::{self, Moves};
use super::limits::Meter;
use super::{Algebra, Limits, Sfa};
use crate::limits::Limit;

impl<A: Algebra> Sfa<A> {
    /// The product automaton for the words that both accept. It is deterministic if both are.
    pub fn intersection(&self, other: &Self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| self.product(other, |a, b| a && b, meter))
    }

    /// The product automaton for the words that either accepts. It is deterministic if both are.
    pub fn union(&self, other: &Self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| {
            self.completed(meter)?.product(&other.completed(meter)?, |a, b| a || b, meter)
        })
    }

    /// The product automaton for the words that `self` accepts and `other` does not. It
    /// determinizes `other`, and is deterministic if `self` is.
    pub fn difference(&self, other: &Self, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| self.product(&other.determinized(meter)?, |a, b| a && !b, meter))
    }

    /// A deterministic and complete automaton for the words that this one rejects.
    pub fn complement(&self, limits: &Limits) -> Result<Self, Limit> {
        let mut complement = self.determinize(limits)?;
        complement.accepting.iter_mut().for_each(|accepting| *accepting = !*accepting);
        Ok(complement)
    }

    fn product(
        &self,
        other: &Self,
        accepts: impl Fn(bool, bool) -> bool,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        explore::build(&self.algebra, (self.initial, other.initial), meter, |&(p, q), moves| {
            let (left, right): (Vec<_>, Vec<_>) =
                (self.moves(p).collect(), other.moves(q).collect());
            synchronize(&self.algebra, &left, &right, moves, meter)?;
            Ok(accepts(self.is_accepting(p), other.is_accepting(q)))
        })
    }
}

/// Appends a move to `joint` for each two moves that share a letter.
pub(super) fn synchronize<A: Algebra, P: Clone, Q: Clone>(
    algebra: &A,
    left: &[(A::Guard, P)],
    right: &[(A::Guard, Q)],
    joint: &mut Moves<A, (P, Q)>,
    meter: &Meter,
) -> Result<(), Limit> {
    for (left_guard, p) in left {
        for (right_guard, q) in right {
            meter.step()?;
            let guard = algebra.and(left_guard, right_guard)?;
            if algebra.is_satisfiable(&guard) {
                joint.push((guard, (p.clone(), q.clone())));
            }
        }
    }
    Ok(())
}
