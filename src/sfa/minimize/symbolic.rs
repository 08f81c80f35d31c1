//! Partition refinement without minterms, from D'Antoni and Veanes, "Minimization of Symbolic
//! Automata".
//!
//! For a splitter R, let Γ(p) be the letters that lead from p into R. States whose Γ differ are
//! not equivalent, and there is no need to name a letter that shows it.

use std::borrow::Cow;

use super::incoming::Incoming;
use super::partition::Partition;
use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// The block of each state, once no splitter is left.
pub(super) fn blocks<A: Algebra>(
    dfa: &Sfa<A>,
    labels: &[u8],
    meter: &Meter,
) -> Result<Vec<u32>, Limit> {
    let algebra = dfa.algebra();
    let incoming = Incoming::new(dfa, meter)?;
    let mut partition = Partition::new(labels, meter)?;
    let mut gamma = Gamma::new(dfa.state_count(), meter)?;
    let (mut unsettled, mut inside) = (Vec::new(), Vec::new());

    while let Some(splitter) = partition.next_splitter() {
        gamma.clear();
        for &target in partition.members(splitter) {
            for arrival in incoming.at(target) {
                meter.step()?;
                if !partition.is_alone(arrival.source) {
                    gamma.add(algebra, arrival.source, incoming.guard(arrival))?;
                }
            }
        }

        // The paper's first loop parts the states that have a move into R from those without.
        for &(source, _) in &gamma.entries {
            meter.step()?;
            partition.mark(source);
        }
        partition.split(|with_moves, _| unsettled.push(with_moves));

        // Its second loop splits the former until Γ is the same throughout each block.
        while let Some(block) = unsettled.pop() {
            let members = partition.members(block);
            if local_minterm(algebra, members, &gamma, &mut inside, meter)? {
                inside.iter().for_each(|&state| partition.mark(state));
                partition.split(|marked, rest| unsettled.extend([marked].into_iter().chain(rest)));
            }
        }
    }
    Ok(partition.into_blocks())
}

/// Looks for a set of letters that lies within Γ of some `members` and outside Γ of all the
/// others. If there is one, returns true and leaves the former in `inside`.
fn local_minterm<A: Algebra>(
    algebra: &A,
    members: &[StateId],
    gamma: &Gamma<A::Guard>,
    inside: &mut Vec<StateId>,
    meter: &Meter,
) -> Result<bool, Limit> {
    let [first, rest @ ..] = members else { return Ok(false) };
    let mut minterm = Cow::Borrowed(gamma.of(*first));
    let mut splits = false;
    inside.clear();
    inside.push(*first);
    for &state in rest {
        meter.step()?;
        let letters = gamma.of(state);
        if *letters == *minterm {
            inside.push(state);
        } else if splits {
            let common = algebra.and(&minterm, letters)?;
            if algebra.is_satisfiable(&common) {
                minterm = Cow::Owned(common);
                inside.push(state);
            }
        } else if let Some(only_earlier) = remainder(algebra, &minterm, letters)? {
            (minterm, splits) = (Cow::Owned(only_earlier), true);
        } else {
            if let Some(only_this) = remainder(algebra, letters, &minterm)? {
                (minterm, splits) = (Cow::Owned(only_this), true);
                inside.clear();
            }
            inside.push(state);
        }
    }
    Ok(splits)
}

/// The letters in `a` and not in `b`, if there are any.
fn remainder<A: Algebra>(
    algebra: &A,
    a: &A::Guard,
    b: &A::Guard,
) -> Result<Option<A::Guard>, Limit> {
    Ok(Some(algebra.minus(a, b)?).filter(|rest| algebra.is_satisfiable(rest)))
}

/// Γ for the current splitter, as a sparse map that is cleared without a sweep over all states.
struct Gamma<'a, G: Clone> {
    entries: Vec<(StateId, Cow<'a, G>)>,
    /// Where a state's entry is, if it has one; otherwise anything.
    slots: Vec<u32>,
}

impl<'a, G: Clone> Gamma<'a, G> {
    fn new(states: usize, meter: &Meter) -> Result<Self, Limit> {
        meter.reserve::<u32>(states)?;
        Ok(Self { entries: Vec::new(), slots: vec![0; states] })
    }

    fn clear(&mut self) {
        self.entries.clear();
    }

    fn add<A: Algebra<Guard = G>>(
        &mut self,
        algebra: &A,
        state: StateId,
        guard: &'a G,
    ) -> Result<(), Limit> {
        let slot = &mut self.slots[state.index()];
        match self.entries.get_mut(*slot as usize) {
            Some((owner, letters)) if *owner == state => {
                *letters = Cow::Owned(algebra.or(letters, guard)?);
            }
            _ => {
                *slot = self.entries.len() as u32;
                self.entries.push((state, Cow::Borrowed(guard)));
            }
        }
        Ok(())
    }

    /// Γ of a state that has an entry.
    fn of(&self, state: StateId) -> &G {
        &self.entries[self.slots[state.index()] as usize].1
    }
}
