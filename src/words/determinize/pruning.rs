//! Unions of subsets, without the members that other members simulate.

use super::simulation::Simulation;
use super::subsets::{EVERYTHING, NOTHING, Subsets, simple_subsets, singleton};
use crate::diagram::subsets::number;
use crate::diagram::union::{Leaves, Source, Unions};
use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop};
use crate::words::Nfa;

/// The unions of an automaton's diagrams, with simple subsets for so many states.
pub(super) fn unions_of(
    nfa: &Nfa,
    states: usize,
    meter: &Meter<'_>,
) -> Result<Unions<Nfa, Pruning>, Stop> {
    let source =
        Source { states: nfa.states(), nodes: nfa.clone(), forgotten: nfa.is_choice.clone() };
    let mut unions = Unions::new(source, Pruning::new(states, meter)?, 2, meter)?;
    for sink in nfa.graph.sinks() {
        unions.replace(sink, if nfa.accepts[sink.index()] { EVERYTHING } else { NOTHING });
    }
    Ok(unions)
}

/// The subsets of one construction.
pub(super) struct Pruning {
    pub subsets: Subsets,
    /// Once it is there, subsets lose the members that others cover.
    pub simulation: Option<Simulation>,
    /// For the subsets from before the simulation, what pruning leaves of each, or `Ref::NONE`.
    pruned: Vec<Ref>,
    /// Room for the members of a subset in the making.
    merged: Vec<Ref>,
    added: Vec<Ref>,
}

impl Leaves for Pruning {
    #[inline]
    fn singleton(&mut self, state: StateId, _: &mut Meter<'_>) -> Result<Ref, Stop> {
        Ok(singleton(state))
    }

    #[inline]
    fn settled(&self, a: Ref, b: Ref) -> Option<Ref> {
        match (a, b) {
            (_, NOTHING) | (EVERYTHING, _) => Some(a),
            (NOTHING, _) | (_, EVERYTHING) => Some(b),
            _ => None,
        }
    }

    #[inline(never)]
    fn merge(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let (a, b) = (self.prune(a, meter)?, self.prune(b, meter)?);
        if a == EVERYTHING || b == EVERYTHING {
            return Ok(EVERYTHING);
        }
        let (own, other) = (self.subsets.members(a), self.subsets.members(b));
        meter.spend((own.len() + other.len()) / 8)?;
        // Each subset is pruned, so the members that they share stay. Those go to the front.
        self.merged.clear();
        self.added.clear();
        let (mut at, mut shared) = (0, 0);
        for &member in other {
            while let Some(&earlier) = own.get(at).filter(|&&own| own < member) {
                self.merged.push(earlier);
                at += 1;
            }
            if own.get(at) == Some(&member) {
                self.merged.push(member);
                let last = self.merged.len() - 1;
                self.merged.swap(shared, last);
                (at, shared) = (at + 1, shared + 1);
            } else {
                self.added.push(member);
            }
        }
        self.merged.extend_from_slice(&own[at..]);
        self.drop_covered(shared, meter)?;
        if self.added.is_empty() && self.merged.len() == self.subsets.members(a).len() {
            return Ok(a);
        }
        self.merged.append(&mut self.added);
        self.merged_subset(meter)
    }
}

impl Pruning {
    /// For an automaton with so many states.
    pub(super) fn new(states: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        Ok(Self {
            subsets: simple_subsets(states, meter)?,
            simulation: None,
            pruned: Vec::new(),
            merged: Vec::new(),
            added: Vec::new(),
        })
    }

    pub(super) fn prune_by(
        &mut self,
        simulation: Simulation,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        self.simulation = Some(simulation);
        self.pruned = meter.filled(Ref::NONE, self.subsets.len())?;
        Ok(())
    }

    /// The subset whose members are in `merged`.
    fn merged_subset(&mut self, meter: &Meter<'_>) -> Result<Ref, Stop> {
        if self.merged.len() < 2 {
            return Ok(self.merged.first().copied().unwrap_or(NOTHING));
        }
        self.merged.sort_unstable();
        self.subsets.intern(&self.merged, meter)
    }

    /// Drops from `added`, and from `merged` after its first `kept`, the members that one of the
    /// other list covers. Of two that cover each other, the greater stays.
    fn drop_covered(&mut self, kept: usize, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let Self { simulation: Some(simulation), subsets, merged, added, .. } = self else {
            return Ok(());
        };
        let before = merged.len() + added.len();
        for new_at in (0..added.len()).rev() {
            meter.spend((merged.len() - kept) / 8)?;
            for old_at in (kept..merged.len()).rev() {
                let (new, old) = (added[new_at], merged[old_at]);
                let (greater, lesser) = (new.max(old), new.min(old));
                let covered = if simulation.covers(greater, lesser, subsets, meter)? {
                    lesser
                } else if simulation.covers(lesser, greater, subsets, meter)? {
                    greater
                } else {
                    continue;
                };
                if covered == new {
                    added.swap_remove(new_at);
                    break;
                }
                merged.swap_remove(old_at);
            }
        }
        meter.pruned += (before - merged.len() - added.len()) as u64;
        Ok(())
    }

    /// A subset that accepts the same words, without the members that others cover.
    #[inline]
    pub(super) fn prune(&mut self, subset: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match self.pruned.get(number(subset)) {
            Some(&Ref::NONE) => self.prune_anew(subset, meter),
            known => Ok(known.copied().unwrap_or(subset)),
        }
    }

    fn prune_anew(&mut self, subset: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let mut is_everything = subset == EVERYTHING;
        self.merged.clear();
        for at in 0..self.subsets.members(subset).len() {
            let member = self.subsets.members(subset)[at];
            if !is_everything && let Some(simulation) = &mut self.simulation {
                is_everything = simulation.covers(member, EVERYTHING, &self.subsets, meter)?;
            }
            self.added.clear();
            self.added.push(member);
            self.drop_covered(0, meter)?;
            self.merged.append(&mut self.added);
        }
        let pruned = if is_everything { EVERYTHING } else { self.merged_subset(meter)? };
        self.pruned[number(subset)] = pruned;
        Ok(pruned)
    }
}
