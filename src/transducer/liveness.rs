//! Which registers, in each state, may still reach a guard or an output.

use rustc_hash::FxHashMap;

use super::decide::Decider;
use super::machine::{Control, StateId};
use super::term::{LETTER, Term};
use crate::limits::Limit;

pub(super) struct Liveness {
    /// For each state, the ascending numbers of its live registers' variables.
    live: Vec<Vec<usize>>,
}

impl Liveness {
    pub(super) fn new(control: &Control, decider: &Decider<'_>) -> Result<Self, Limit> {
        let mut live = vec![Vec::new(); control.states.len()];
        if decider.signature.registers.is_empty() {
            return Ok(Self { live });
        }
        let (predecessors, mut poll) = (control.predecessors(), decider.budget().poll());
        let (mut pending, mut is_pending) = (Vec::from_iter(0..live.len()), vec![true; live.len()]);
        let mut variables = FxHashMap::<Term, Vec<usize>>::default();
        while let Some(state) = pending.pop() {
            is_pending[state] = false;
            let mut read = Vec::new();
            for rule in &control.states[state].rules {
                let later = rule.target.iter().flat_map(|&target| &live[target]);
                let later = later.map(|&it| rule.update(it).unwrap_or(decider.variables[it]));
                for term in rule.output.iter().copied().chain([rule.guard]).chain(later) {
                    let own =
                        variables.entry(term).or_insert_with(|| decider.terms.variables([term]));
                    poll.after(4 + own.len())?;
                    read.extend(own.iter().filter(|&&variable| variable != LETTER));
                }
            }
            read.sort_unstable();
            read.dedup();
            if read != live[state] {
                live[state] = read;
                let sources = predecessors[state].iter();
                pending
                    .extend(sources.filter(|&&it| !std::mem::replace(&mut is_pending[it], true)));
            }
        }
        Ok(Self { live })
    }

    pub(super) fn at(&self, state: StateId) -> &[usize] {
        &self.live[state]
    }

    /// The number of registers that are live anywhere.
    pub(super) fn registers(&self) -> usize {
        rustc_hash::FxHashSet::from_iter(self.live.iter().flatten()).len()
    }

    pub(super) fn drop_idle_updates(&self, control: &mut Control) {
        for rule in control.rules_mut() {
            let live = rule.target.map_or(&[][..], |target| self.at(target));
            rule.updates.retain(|(variable, _)| live.binary_search(variable).is_ok());
        }
    }
}
