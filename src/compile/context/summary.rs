//! One small automaton for as many of some facts as fit into it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::scopes::FactId;
use crate::compile::{Closing, Compiler, Kernel};
use crate::limits::Stop;
use crate::logic::{Formula, Technique, Var};

/// By facts, with their variables numbered 0, 1, 2, … together, and by the most states.
pub(crate) type Summaries<K> = FxHashMap<(Vec<Formula>, Option<Closing>, usize), Summary<K>>;

pub(crate) struct Summary<K> {
    /// It accepts wherever the facts at the places `relies_on` hold.
    automaton: K,
    relies_on: Vec<usize>,
    /// Whether more states would let no more facts in.
    is_complete: bool,
}

impl<K: Kernel> Compiler<'_, K> {
    /// The summary's automaton, whose facts are now relied on, and whether it is complete.
    pub(super) fn summary(
        &mut self,
        facts: &[(FactId, Formula)],
        closing: Option<Closing>,
        max_states: usize,
    ) -> Result<(K, bool), Stop> {
        let mut sorted =
            Vec::from_iter(facts.iter().flat_map(|(_, fact)| fact.vars.iter().copied()));
        sorted.sort_unstable();
        sorted.dedup();
        self.meter.spend(sorted.len() + facts.len())?;
        let rank = |var: Var| var.numbered(sorted.partition_point(|&other| other < var));
        let ranked = facts.iter().map(|(_, fact)| fact.rename(rank)).collect();
        let key = (ranked, closing.and_then(|closing| closing.among(&sorted)), max_states);
        if !self.summaries.contains_key(&key) {
            let new = self.new_summary(facts, closing, max_states)?;
            let automaton = new.automaton.rename(|track| rank(track.into()).into());
            self.summaries.insert(key.clone(), Summary { automaton, ..new });
        }
        let Summary { automaton, relies_on, is_complete } = &self.summaries[&key];
        if !relies_on.is_empty() {
            self.log.uses.note(Technique::Context);
        }
        self.scopes.used.extend(relies_on.iter().map(|&at| facts[at].0));
        Ok((
            automaton.clone().rename(|track| sorted[Var::from(track).index()].into()),
            *is_complete,
        ))
    }

    fn new_summary(
        &mut self,
        facts: &[(FactId, Formula)],
        closing: Option<Closing>,
        max_states: usize,
    ) -> Result<Summary<K>, Stop> {
        let (mut built, uses) = (Vec::new(), self.scopes.used.len());
        for (id, fact) in facts {
            let build = |this: &mut Self| this.without_context(|this| this.compile(fact, closing));
            let automaton = match self.recall(fact, closing)? {
                None => self.within(self.tuning().fact_steps, build)?,
                known => known,
            };
            built.extend(automaton.filter(K::can_fail_early).map(|automaton| (*id, automaton)));
        }
        let max_size = self.tuning().context_size_per_state * max_states;
        let fits = |it: &K| it.extent().states <= max_states && it.size() <= max_size;
        // Facts with two states mostly say the same of each letter, and then all fit together.
        let (simple, mut others): (Vec<_>, Vec<_>) =
            built.into_iter().partition(|(_, it)| it.extent().states <= 2);
        let letters = Vec::from_iter(simple.iter().map(|(_, it)| it.clone()));
        let letters =
            self.within(64 * max_size as u64, |this| this.multiply(letters))?.filter(fits);
        match letters {
            Some(_) => self.scopes.used.extend(simple.iter().map(|&(id, _)| id)),
            None => others.extend(simple),
        }
        others.sort_by_key(|(_, it)| (it.extent().states, Reverse(it.tracks().first().copied())));
        let (mut automaton, mut is_complete) = (K::constant(true), true);
        for (id, fact) in others {
            match fits(&fact)
                .then(|| self.intersection(&automaton, &fact))
                .transpose()?
                .filter(fits)
            {
                Some(both) => {
                    automaton = both;
                    self.scopes.used.push(id);
                }
                None => is_complete = false,
            }
        }
        if let Some(letters) = letters {
            automaton = self.intersection(&automaton, &letters)?;
        }
        // The automaton of a fact may itself rely on others. Those have no further variables, so
        // they are in the list too.
        let used = self.scopes.used.split_off(uses);
        let relies_on = (0..facts.len()).filter(|&at| used.contains(&facts[at].0)).collect();
        Ok(Summary { automaton, relies_on, is_complete })
    }
}
