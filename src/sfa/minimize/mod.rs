//! Minimization: four ways to find the equivalent states, and one way to merge them.

mod hopcroft;
mod incoming;
mod incremental;
mod minterms;
mod moore;
mod pair_set;
mod partition;
mod quotient;
mod symbolic;

use std::borrow::Cow;

use self::incremental::Incremental;
use self::quotient::quotient;
use super::limits::Meter;
use super::{Algebra, Limits, Sfa, StateId};
use crate::error::Error;
use crate::limits::{Budget, Limit};

/// An algorithm that finds equivalent states. All give the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Minimizer {
    /// Moore's: marks distinguishable pairs of states. Quadratic in time and memory.
    Moore,
    /// Hopcroft's, with the minterms of all guards as letters. There can be exponentially many.
    Hopcroft,
    /// D'Antoni and Veanes's: refines a partition like Hopcroft's, without minterms.
    #[default]
    Symbolic,
    /// Watson and Daciuk's: tests one pair of states after another. Quadratic, but
    /// [`Sfa::minimize_partly`] can stop it at any time.
    Incremental,
}

impl<A: Algebra> Sfa<A> {
    /// The minimal deterministic and complete automaton for the same language, in canonical
    /// form: it is normalized, each state's transitions are in the order of their
    /// [witnesses](Algebra::witness), and states are numbered breadth first.
    pub fn minimize(&self, minimizer: Minimizer, limits: &Limits) -> Result<Self, Limit> {
        limits.run(|meter| self.minimized(minimizer, meter))
    }

    /// Runs [`Minimizer::Incremental`] until it ends or reaches a limit, and merges the states
    /// that it found equivalent. The result always accepts the same language, and is minimal
    /// unless a limit comes with it.
    ///
    /// The final merge is one pass over the automaton, outside the limits. If a limit is reached
    /// while the input is still being made deterministic and complete, the result is the input.
    pub fn minimize_partly(&self, limits: &Limits) -> (Self, Option<Limit>) {
        let attempt = limits.run(|meter| {
            let dfa = self.as_complete_dfa(meter)?;
            let labels = dfa.acceptance_labels();
            let mut search = Incremental::new(&dfa, &labels, meter)?;
            let stopped = search.run().err();
            let classes = number_by_first_member(search.into_blocks());
            Ok((quotient(&dfa, &classes, &Meter::new(&Budget::unlimited()))?, stopped))
        });
        attempt.unwrap_or_else(|limit| (self.clone(), Some(limit)))
    }

    /// The classes of states that accept the same words, reachable or not. Classes and their
    /// members are in ascending order. Fails if the automaton is not deterministic.
    pub fn equivalent_states(
        &self,
        minimizer: Minimizer,
        limits: &Limits,
    ) -> Result<Vec<Vec<StateId>>, Error> {
        limits.run(|meter| {
            if !self.coverage(meter)?.deterministic {
                return Err(Error::input("the automaton is not deterministic"));
            }
            let dfa = self.completed(meter)?;
            let classes = metered_classes(&dfa, &dfa.acceptance_labels(), minimizer, meter)?;
            let mut members: Vec<Vec<StateId>> = Vec::new();
            for (state, class) in self.states().zip(classes) {
                match members.get_mut(class as usize) {
                    Some(members) => members.push(state),
                    None => members.push(vec![state]),
                }
            }
            Ok(members)
        })
    }

    pub(super) fn minimized(&self, minimizer: Minimizer, meter: &Meter) -> Result<Self, Limit> {
        let dfa = self.as_complete_dfa(meter)?;
        let classes = metered_classes(&dfa, &dfa.acceptance_labels(), minimizer, meter)?;
        quotient(&dfa, &classes, meter)
    }

    fn as_complete_dfa(&self, meter: &Meter) -> Result<Cow<'_, Self>, Limit> {
        let coverage = self.coverage(meter)?;
        Ok(match (coverage.deterministic, coverage.complete) {
            (true, true) => Cow::Borrowed(self),
            (true, false) => Cow::Owned(self.completed(meter)?),
            (false, _) => Cow::Owned(self.determinized(meter)?),
        })
    }

    fn acceptance_labels(&self) -> Vec<u8> {
        self.accepting.iter().map(|&accepting| accepting.into()).collect()
    }
}

/// The class of each state of a complete deterministic automaton, reachable or not. Two states
/// share a class if every word takes them to states with equal `labels`, of which there is one
/// for each state; acceptance plays no part. Classes are numbered from 0 by their first members.
pub(crate) fn classes<A: Algebra>(
    dfa: &Sfa<A>,
    labels: &[u8],
    minimizer: Minimizer,
    budget: &Budget,
) -> Result<Vec<u32>, Limit> {
    metered_classes(dfa, labels, minimizer, &Meter::new(budget))
}

fn metered_classes<A: Algebra>(
    dfa: &Sfa<A>,
    labels: &[u8],
    minimizer: Minimizer,
    meter: &Meter,
) -> Result<Vec<u32>, Limit> {
    debug_assert_eq!(labels.len(), dfa.state_count());
    meter.step()?;
    let blocks = match minimizer {
        Minimizer::Moore => moore::blocks(dfa, labels, meter)?,
        Minimizer::Hopcroft => hopcroft::blocks(dfa, labels, meter)?,
        Minimizer::Symbolic => symbolic::blocks(dfa, labels, meter)?,
        Minimizer::Incremental => {
            let mut search = Incremental::new(dfa, labels, meter)?;
            search.run()?;
            search.into_blocks()
        }
    };
    Ok(number_by_first_member(blocks))
}

/// Renames each state's block, which is any number below the count of states, so that the result
/// does not depend on the algorithm.
fn number_by_first_member(mut blocks: Vec<u32>) -> Vec<u32> {
    let mut names = vec![u32::MAX; blocks.len()];
    let mut count = 0;
    for block in &mut blocks {
        let name = &mut names[*block as usize];
        if *name == u32::MAX {
            *name = count;
            count += 1;
        }
        *block = *name;
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sfa::{Builder, Intervals};

    #[test]
    fn three_labels_are_kept_apart() -> Result<(), Error> {
        let integers = Intervals::<i64>::new();
        let mut builder = Builder::new(integers);
        for target in [3, 4, 5, 3, 4, 5, 3] {
            let state = builder.add_state(false);
            builder.add_transition(state, integers.top(), StateId(target));
        }
        let (dfa, labels) = (builder.build(StateId(0))?, [0, 0, 0, 1, 2, 0, 0]);
        for minimizer in
            [Minimizer::Moore, Minimizer::Hopcroft, Minimizer::Symbolic, Minimizer::Incremental]
        {
            let found = classes(&dfa, &labels, minimizer, &Budget::unlimited())?;
            assert_eq!(found, [0, 1, 2, 3, 4, 2, 0], "{minimizer:?}");
        }
        Ok(())
    }
}
