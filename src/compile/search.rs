//! Witnesses without the whole automaton.
//!
//! Every route yields the lexicographically first of the shortest words, so the answer does not
//! depend on which route gets there first.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::fixed::after_zeros;
use super::layout::is_position;
use super::{Closing, Compiler, Layout};
use crate::automaton::{Dfa, Status, Stop, Track, Word};
use crate::logic::{Claim, End, Formula, Technique, deeper};
use crate::partition::Components;

/// A disjunction is searched case by case if what must hold beside it is at most this large.
const MAX_CONTEXT: usize = 1 << 12;
/// What a product takes apart from its nodes, counted in nodes.
const FACTOR_OVERHEAD: usize = 64;

/// What a witness must satisfy.
#[derive(Clone)]
pub(super) struct Goal {
    /// Both of its formulas must hold.
    pub claim: Claim,
    pub end: Option<End>,
    /// Rules out the empty word, if a position must lie in the word.
    pub context: Vec<Dfa>,
}

impl Compiler<'_> {
    /// A shortest outside word on which the claim is defined and has the given value.
    pub(crate) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Option<Word>, Stop> {
        self.span = self.store.span_of(&claim.truth);
        self.inverted.clone_from(&layout.inverted);
        let mut context = Vec::new();
        if !layout.positions().is_empty() || matches!(layout.end, Some(End::Last(_))) {
            context.push(after_zeros(Vec::new(), false, &mut self.meter)?);
        }
        let place = |claim: &Claim| {
            Claim::new(layout.place(&claim.defined), layout.place(&claim.truth).negate_if(!value))
        };
        let goal = Goal { claim: place(claim), end: layout.end, context };
        let challengers = |this: &mut Self| {
            let same = goal.clone();
            let fallback =
                this.fallback(claim.written.as_deref().map(place), move |this, claim| {
                    this.exact_search(&Goal { claim: claim.clone(), ..same.clone() })
                });
            this.prober(&goal).into_iter().chain(fallback).collect()
        };
        let word = self.race(|this| this.exact_search(&goal), challengers)?;
        Ok(word.map(|word| layout.outside(&word)))
    }

    /// The first word that is defined is an example or a counterexample, so one of the two
    /// witnesses needs no product of the formula's parts.
    fn exact_search(&mut self, goal: &Goal) -> Result<Option<Word>, Stop> {
        let Goal { claim: Claim { defined, truth, .. }, end, context } = goal;
        let closing = end.map(Closing::End);
        if !self.may(Technique::Search) {
            let own = [
                self.compile_outermost(defined, closing)?,
                self.compile_outermost(truth, closing)?,
            ];
            let factors = self.with_positions_inside([context, &own[..]].concat())?;
            return self.multiply(factors)?.shortest(Status::Accept, &self.meter);
        }
        let Some(first) = self.search(vec![defined.clone()], context.clone(), closing)? else {
            return Ok(None);
        };
        if self.holds(truth, &first, closing, &mut FxHashMap::default())? {
            self.log.uses.note(Technique::Search);
            return Ok(Some(first));
        }
        self.search(vec![defined.clone(), truth.clone()], context.clone(), closing)
    }

    /// The first word that satisfies all of `goal` and that all of `context` accept.
    pub(super) fn search(
        &mut self,
        goal: Vec<Formula>,
        context: Vec<Dfa>,
        closing: Option<Closing>,
    ) -> Result<Option<Word>, Stop> {
        // Shared subformulas would be taken apart once for each path to them, were there no end to it.
        let mut cases_left = self.store.len() + (1 << 12);
        self.search_cases(goal, context, closing, &mut cases_left)
    }

    fn search_cases(
        &mut self,
        goal: Vec<Formula>,
        mut context: Vec<Dfa>,
        closing: Option<Closing>,
        cases_left: &mut usize,
    ) -> Result<Option<Word>, Stop> {
        let mut parts = self.store.flatten(goal);
        parts.sort_by_key(|part| self.store.weight(part));
        let disjunction =
            parts.pop_if(|last| self.store.cases(last).is_some() && !self.is_window(last));
        for part in &parts {
            let factor = self.compile_outermost(part, closing)?;
            if factor.as_constant() == Some(false) {
                return Ok(None);
            }
            context.push(factor);
        }
        context.retain(|factor| factor.as_constant().is_none());
        let Some(disjunction) = disjunction else { return self.search_product(context, closing) };
        if context.iter().map(|factor| factor.size() + FACTOR_OVERHEAD).sum::<usize>() > MAX_CONTEXT
            || *cases_left == 0
        {
            context.push(self.compile_outermost(&disjunction, closing)?);
            return self.search_product(context, closing);
        }
        self.log.uses.note(Technique::Search);
        let mut cases = self.store.cases(&disjunction).unwrap_or_default();
        *cases_left = cases_left.saturating_sub(cases.len());
        cases.sort_by_key(|case| self.store.weight(case));
        let mut best: Option<Word> = None;
        for case in cases {
            let found =
                deeper(|| self.search_cases(vec![case], context.clone(), closing, cases_left))?;
            best = best.into_iter().chain(found).min();
        }
        Ok(best)
    }

    /// The first word that all factors accept. Factors that share no track are searched apart, as
    /// long as they can agree on a length.
    fn search_product(
        &mut self,
        factors: Vec<Dfa>,
        closing: Option<Closing>,
    ) -> Result<Option<Word>, Stop> {
        let mut parts = Vec::new();
        for group in connected(self.with_positions_inside(factors)?) {
            let Some(word) = self.search_connected(group.clone(), closing)? else {
                return Ok(None);
            };
            parts.push((group, word));
        }
        let length = parts.iter().map(|(_, word)| word.letters.len()).max().unwrap_or(0);
        let mut merged = Word { first: Vec::new(), letters: vec![Vec::new(); length] };
        for (group, word) in &parts {
            let longer = if word.letters.len() < length {
                self.search_at_length(group, length)?
            } else {
                Some(word.clone())
            };
            match longer {
                Some(word) => merged.add(&word),
                None if matches!(closing, Some(Closing::Length(_))) => return Ok(None),
                None => {
                    return self.search_connected(
                        parts.into_iter().flat_map(|(group, _)| group).collect(),
                        closing,
                    );
                }
            }
        }
        merged.sort();
        Ok(Some(merged))
    }

    /// Adds that each position that the factors read lies in the word. A later 0 on its track means
    /// nothing, so it costs nothing to ask for one in the last letter, and then the automaton for
    /// all positions together has just two states.
    fn with_positions_inside(&mut self, mut factors: Vec<Dfa>) -> Result<Vec<Dfa>, Stop> {
        let tracks = factors.iter().flat_map(Dfa::tracks).copied();
        for position in tracks.filter(|&track| is_position(track)).collect::<BTreeSet<Track>>() {
            factors.push(after_zeros(vec![position], false, &mut self.meter)?);
        }
        Ok(factors)
    }

    fn search_connected(
        &mut self,
        factors: Vec<Dfa>,
        closing: Option<Closing>,
    ) -> Result<Option<Word>, Stop> {
        match closing {
            Some(Closing::Length(length)) => self.search_at_length(&factors, length),
            _ => self.multiply(factors)?.shortest(Status::Accept, &self.meter),
        }
    }

    /// Cut down to one length, automata are no more than decision diagrams of words.
    fn search_at_length(&mut self, factors: &[Dfa], length: usize) -> Result<Option<Word>, Stop> {
        let mut cut = Vec::new();
        for factor in factors {
            cut.push(self.close(factor, Closing::Length(length))?);
        }
        self.multiply(cut)?.shortest(Status::Accept, &self.meter)
    }
}

/// The factors in groups that have no track in common, the small groups first.
fn connected(factors: Vec<Dfa>) -> Vec<Vec<Dfa>> {
    let mut components = Components::new(factors.len());
    let mut owner: FxHashMap<Track, usize> = FxHashMap::default();
    for (at, factor) in factors.iter().enumerate() {
        factor
            .tracks()
            .iter()
            .for_each(|&track| components.join(*owner.entry(track).or_insert(at), at));
    }
    let mut groups = components.group(factors);
    groups.sort_by_key(|group| group.iter().map(Dfa::size).sum::<usize>());
    groups
}
