//! One small automaton for as many of some facts as fit into it.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::scopes::{Fact, ids_of};
use crate::compile::{Closing, Compiler, Kernel};
use crate::limits::Stop;
use crate::logic::{Formula, Technique, Var};

/// By facts, with their variables numbered 0, 1, 2, … together, and by the most states.
pub(crate) type Summaries<K> = FxHashMap<(Vec<Formula>, Option<Closing>, usize), Summary<K>>;

pub(crate) struct Summary<K> {
    /// It accepts wherever the formulas in `relies_on` hold.
    automaton: K,
    relies_on: Vec<Formula>,
    /// Whether more states would let no more facts in.
    is_complete: bool,
}

impl<K: Kernel> Compiler<'_, K> {
    /// The summary's automaton, whose facts are now relied on, and whether it is complete. `around`
    /// has all facts that are about no other variables than `facts` are.
    pub(super) fn summary(
        &mut self,
        facts: &[Fact],
        around: &[Fact],
        closing: Option<Closing>,
        max_states: usize,
    ) -> Result<(K, bool), Stop> {
        let mut sorted =
            Vec::from_iter(facts.iter().flat_map(|(_, fact)| fact.vars.iter().copied()));
        sorted.sort_unstable();
        sorted.dedup();
        self.meter.spend(sorted.len() + facts.len())?;
        let rank = |var: Var| var.numbered(sorted.partition_point(|&other| other < var));
        let unrank = |var: Var| sorted[var.index()];
        let ranked = facts.iter().map(|(_, fact)| fact.rename(rank)).collect();
        let key = (ranked, closing.and_then(|closing| closing.among(&sorted)), max_states);
        let ids = |summary: &Summary<K>| {
            ids_of(summary.relies_on.iter().map(|it| it.rename(unrank)), around)
        };
        let used = match self.summaries.get(&key).and_then(ids) {
            Some(used) => used,
            None => {
                let mut new = self.new_summary(facts, around, closing, max_states)?;
                new.automaton = new.automaton.rename(|track| rank(track.into()).into());
                new.relies_on.iter_mut().for_each(|fact| *fact = fact.rename(rank));
                let used = ids(&new).expect("a new summary relies on what holds");
                self.summaries.insert(key.clone(), new);
                used
            }
        };
        if !used.is_empty() {
            self.log.uses.note(Technique::Context);
        }
        self.scopes.used.extend(used);
        let Summary { automaton, is_complete, .. } = &self.summaries[&key];
        Ok((automaton.clone().rename(|track| unrank(track.into()).into()), *is_complete))
    }

    /// The automaton of a fact, if it is cheap and can fail early. One that was built in the ambient
    /// may have lost that: the negation of `c & φ` must wait to see whether c holds.
    fn failing_early(
        &mut self,
        fact: &Formula,
        closing: Option<Closing>,
    ) -> Result<Option<K>, Stop> {
        let uses = self.scopes.used.len();
        if let Some(known) = self.recall(fact, closing)? {
            if known.can_fail_early() {
                return Ok(Some(known));
            } else if !self.ambient.pays || self.scopes.used.len() == uses {
                return Ok(None);
            }
            self.scopes.used.truncate(uses);
        }
        if self.scopes.costly.contains(&fact.node) {
            return Ok(None);
        }
        let build = |this: &mut Self| this.without_context(|this| this.compile(fact, closing));
        let built = self.within(self.tuning().fact_steps, build)?;
        self.scopes.costly.extend(built.is_none().then_some(fact.node));
        Ok(built.filter(K::can_fail_early))
    }

    fn new_summary(
        &mut self,
        facts: &[Fact],
        around: &[Fact],
        closing: Option<Closing>,
        max_states: usize,
    ) -> Result<Summary<K>, Stop> {
        let (mut built, uses) = (Vec::new(), self.scopes.used.len());
        for (id, fact) in facts {
            built.extend(self.failing_early(fact, closing)?.map(|automaton| (*id, automaton)));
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
        // they are in `around`.
        let used = self.scopes.used.split_off(uses);
        let relied_on = around.iter().filter(|(id, _)| used.contains(id));
        let relies_on = relied_on.map(|(_, fact)| fact.clone()).collect();
        Ok(Summary { automaton, relies_on, is_complete })
    }
}
