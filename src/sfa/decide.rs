//! Membership, emptiness, inclusion and equivalence.
//!
//! The last two determinize on the fly, and so build nothing past their shortest witness.

use super::determinize::Subset;
use super::product::synchronize;
use super::{Algebra, Limits, Sfa, explore};
use crate::limits::Limit;

impl<A: Algebra> Sfa<A> {
    /// Whether the automaton accepts the word.
    pub fn accepts(&self, word: impl IntoIterator<Item = A::Letter>) -> bool {
        let (mut states, mut next) = (vec![self.initial], Vec::new());
        for letter in word {
            let transitions = states.drain(..).flat_map(|state| self.transitions(state));
            let taken = transitions.filter(|t| self.algebra.contains(&t.guard, &letter));
            next.extend(taken.map(|transition| transition.target));
            next.sort_unstable();
            next.dedup();
            std::mem::swap(&mut states, &mut next);
        }
        self.any_accepts(&states)
    }

    /// A shortest accepted word, or `None` if the language is empty.
    pub fn shortest_word(&self, limits: &Limits) -> Result<Option<Vec<A::Letter>>, Limit> {
        limits.run(|meter| {
            explore::shortest_word(&self.algebra, self.initial, meter, |&state, moves| {
                moves.extend(self.moves(state));
                Ok(self.is_accepting(state))
            })
        })
    }

    /// A shortest word that `self` accepts and `other` does not, or `None` if the language of
    /// `self` is included in that of `other`.
    pub fn inclusion_counterexample(
        &self,
        other: &Self,
        limits: &Limits,
    ) -> Result<Option<Vec<A::Letter>>, Limit> {
        let start = (self.initial, Subset::from([other.initial]));
        limits.run(|meter| {
            explore::shortest_word(&self.algebra, start, meter, |(state, others), moves| {
                if self.is_accepting(*state) && !other.any_accepts(others) {
                    return Ok(true);
                }
                let own: Vec<_> = self.moves(*state).collect();
                synchronize(
                    &self.algebra,
                    &own,
                    &other.subset_moves(others, meter)?,
                    moves,
                    meter,
                )?;
                Ok(false)
            })
        })
    }

    /// A shortest word that exactly one of the automata accepts, or `None` if they are
    /// equivalent.
    pub fn equivalence_counterexample(
        &self,
        other: &Self,
        limits: &Limits,
    ) -> Result<Option<Vec<A::Letter>>, Limit> {
        let start = (Subset::from([self.initial]), Subset::from([other.initial]));
        limits.run(|meter| {
            explore::shortest_word(&self.algebra, start, meter, |(own, others), moves| {
                if self.any_accepts(own) != other.any_accepts(others) {
                    return Ok(true);
                }
                let own = self.subset_moves(own, meter)?;
                synchronize(
                    &self.algebra,
                    &own,
                    &other.subset_moves(others, meter)?,
                    moves,
                    meter,
                )?;
                Ok(false)
            })
        })
    }
}
