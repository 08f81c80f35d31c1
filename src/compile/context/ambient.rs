//! The *ambient*: a context that every sizeable step on trees gets from the start.
//!
//! A table of a tree automaton has a cell for each pair of states, so a step that has blown up has
//! already wasted much. Restrictions such as `tree(H)` and `x in H` rule out most of those states
//! and have few of their own. So the ambient is made of the facts from outside that speak of at most
//! one position. Such facts can also multiply the states, which is why the ambient is only used
//! once it has made some automaton smaller.

use std::collections::{BTreeMap, VecDeque};

use super::scopes::Fact;
use crate::compile::{Compiler, Kernel};
use crate::limits::Stop;
use crate::logic::{Formula, Var};
use crate::syntax::ast::Kind;

/// How many results are remembered as confined. A conjunction has few under way at a time.
const REMEMBERED: usize = 16;

/// What a compiler has learned about the ambient.
#[derive(Default)]
pub(crate) struct Ambient {
    /// Whether it has made some automaton smaller.
    pub pays: bool,
    /// The size of the last automaton that it was tried on.
    tried_at: usize,
    /// The steps of all trials.
    trial_steps: u64,
    /// The digests of the latest results, each with the facts that it was intersected with. A wrong
    /// entry only costs time, since no step needs a context.
    confined: VecDeque<(u64, Vec<Formula>)>,
}

impl<K: Kernel> Compiler<'_, K> {
    /// The result of `step`, which gets the part of the ambient that no operand is confined to yet.
    pub(super) fn in_ambient(
        &mut self,
        operands: &[&K],
        step: impl FnOnce(&mut Self, &K) -> Result<K, Stop>,
    ) -> Result<K, Stop> {
        if !self.wants_ambient(operands)? {
            return step(self, &K::constant(true));
        }
        let mut applied = Vec::new();
        for digest in operands.iter().map(|operand| operand.digest()) {
            let known = self.ambient.confined.iter().find(|(own, _)| *own == digest);
            applied.extend(known.into_iter().flat_map(|(_, facts)| facts).cloned());
        }
        let ambient = self.ambient(operands, &mut applied)?;
        let result = step(self, &ambient)?;
        let confined = &mut self.ambient.confined;
        confined.truncate(REMEMBERED - 1);
        confined.push_front((result.digest(), applied));
        Ok(result)
    }

    fn wants_ambient(&mut self, operands: &[&K]) -> Result<bool, Stop> {
        let Some(guide) = &self.setting.guide else { return Ok(false) };
        let size: usize = operands.iter().map(|operand| operand.size()).sum();
        if size < self.tuning().ambient_from_size * guide.len() {
            return Ok(false);
        }
        let Ambient { pays, tried_at, .. } = self.ambient;
        let largest = operands.iter().max_by_key(|it| it.size()).expect("a step has an operand");
        if !pays && largest.size() >= 2 * tried_at {
            self.try_ambient(largest)?;
        }
        Ok(self.ambient.pays)
    }

    /// Notes whether the ambient makes the automaton smaller.
    fn try_ambient(&mut self, automaton: &K) -> Result<(), Stop> {
        let tuning = self.tuning();
        let began = self.meter.spent();
        let uses = self.scopes.used.len();
        let credit = (began / tuning.ambient_trial_share + tuning.ambient_trial_advance)
            .saturating_sub(self.ambient.trial_steps);
        let ambient = self.within(credit, |this| this.ambient(&[automaton], &mut Vec::new()))?;
        // Without facts here, the next step may well have some.
        if ambient.as_ref().is_none_or(|it| it.as_constant().is_none()) {
            self.ambient.tried_at = automaton.size();
        }
        if let Some(ambient) = ambient.filter(|it| it.as_constant().is_none()) {
            let allowance = tuning.ambient_trial.at(automaton.size()) as u64;
            let confined = self.within(allowance, |this| this.intersection(automaton, &ambient))?;
            let most = automaton.size() * tuning.ambient_pays_at_percent / 100;
            self.ambient.pays = confined.is_some_and(|it| it.size() <= most);
        }
        self.ambient.trial_steps += self.meter.spent() - began;
        self.scopes.used.truncate(uses);
        Ok(())
    }

    /// The ambient for the operands' tracks. It leaves out the facts in `applied`, and adds its own
    /// to those. Each position has a summary of its own, which serves all that are restricted alike.
    fn ambient(&mut self, operands: &[&K], applied: &mut Vec<Formula>) -> Result<K, Stop> {
        let tracks = operands.iter().flat_map(|operand| operand.tracks());
        let around = self.scopes.about(&Vec::from_iter(tracks.map(|&track| Var::from(track))));
        let mut by_position = BTreeMap::<Option<Var>, Vec<Fact>>::new();
        for (id, fact) in around.iter().filter(|(id, _)| self.scopes.is_outer(*id)) {
            let mut positions = fact.vars.iter().copied().filter(|it| it.kind() == Kind::Position);
            if let (position, None) = (positions.next(), positions.next()) {
                by_position.entry(position).or_default().push((*id, fact.clone()));
            }
        }
        let spaces = self.setting.guide.as_ref().map_or(1, |guide| guide.len());
        let max_states = self.tuning().ambient_states * spaces;
        let mut ambient = K::constant(true);
        for facts in by_position.into_values() {
            if !facts.iter().all(|(_, fact)| applied.contains(fact)) {
                let (summary, _) = self.summary(&facts, &around, None, max_states)?;
                ambient = self.intersection(&ambient, &summary)?;
                applied.extend(facts.into_iter().map(|(_, fact)| fact));
            }
        }
        applied.sort_unstable_by_key(|fact| (fact.node, fact.negated, fact.vars.clone()));
        applied.dedup();
        Ok(ambient)
    }
}
