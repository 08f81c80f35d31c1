//! The first word that some formulas and automata all accept, with as few products as may be.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::goal::Goal;
use crate::automaton::{Dfa, Status, Stop, Track, Word};
use crate::compile::{Closing, Compiler, Kernel, after_zeros, is_position};
use crate::logic::{Formula, Technique, deeper};
use crate::partition::Components;

/// A disjunction is searched case by case if what must hold beside it is at most this large.
const MAX_CONTEXT: usize = 1 << 12;
/// What a product takes apart from its nodes, counted in nodes.
const FACTOR_OVERHEAD: usize = 64;

pub(super) struct Products<'c, 'a> {
    pub compiler: &'c mut Compiler<'a>,
    pub goal: &'c Goal,
    pub closing: Option<Closing>,
}

impl Products<'_, '_> {
    pub(super) fn factor(&mut self, part: &Formula) -> Result<Dfa, Stop> {
        self.goal.factor(part, self.closing, self.compiler)
    }

    /// The first word that all factors accept, from their whole product.
    pub(super) fn first_of_all(&mut self, factors: Vec<Dfa>) -> Result<Option<Word>, Stop> {
        let factors = self.with_positions_inside(factors)?;
        self.compiler.multiply(factors)?.shortest(Status::Accept, &self.compiler.meter)
    }

    /// The first word that satisfies all of `goal` and that all of `context` accept.
    pub(super) fn search(
        &mut self,
        goal: Vec<Formula>,
        context: Vec<Dfa>,
    ) -> Result<Option<Word>, Stop> {
        // Shared subformulas would be taken apart once for each path to them, were there no end to it.
        let mut cases_left = self.compiler.store.len() + (1 << 12);
        self.search_cases(goal, context, &mut cases_left)
    }

    /// Each conjunct is built under those before it.
    fn search_cases(
        &mut self,
        goal: Vec<Formula>,
        context: Vec<Dfa>,
        cases_left: &mut usize,
    ) -> Result<Option<Word>, Stop> {
        let Self { compiler, goal: whole, closing } = self;
        compiler.supposing(|compiler| {
            Products { compiler, goal: whole, closing: *closing }
                .search_parts(goal, context, cases_left)
        })
    }

    fn search_parts(
        &mut self,
        goal: Vec<Formula>,
        mut context: Vec<Dfa>,
        cases_left: &mut usize,
    ) -> Result<Option<Word>, Stop> {
        let mut parts = self.compiler.store.flatten(goal, self.compiler.setting.budget)?;
        parts.sort_by_key(|part| self.compiler.store.weight(part));
        let disjunction = parts.pop_if(|last| self.compiler.store.cases(last).is_some());
        parts.iter().for_each(|part| self.compiler.keep(part));
        for factor in self.compiler.conjuncts(parts, false, self.closing)? {
            if factor.as_constant() == Some(false) {
                return Ok(None);
            }
            context.push(self.goal.as_read(factor, &mut self.compiler.meter)?);
        }
        context.retain(|factor| factor.as_constant().is_none());
        let Some(disjunction) = disjunction else { return self.search_product(context) };
        if context.iter().map(|factor| factor.size() + FACTOR_OVERHEAD).sum::<usize>() > MAX_CONTEXT
            || *cases_left == 0
        {
            context.push(self.factor(&disjunction)?);
            return self.search_product(context);
        }
        self.compiler.log.uses.note(Technique::Search);
        let mut cases = self.compiler.store.cases(&disjunction).unwrap_or_default();
        *cases_left = cases_left.saturating_sub(cases.len());
        cases.sort_by_key(|case| self.compiler.store.weight(case));
        let mut best: Option<Word> = None;
        for case in cases {
            let found =
                deeper(|| self.search_cases(vec![case.clone()], context.clone(), cases_left))?;
            // Where this case holds, the later ones may be wrong: such a word is a witness anyway.
            self.compiler.assume(&!case);
            best = best.into_iter().chain(found).min();
        }
        Ok(best)
    }

    /// The first word that all factors accept. Factors that share no track are searched apart, as
    /// long as they can agree on a length.
    fn search_product(&mut self, factors: Vec<Dfa>) -> Result<Option<Word>, Stop> {
        let mut parts = Vec::new();
        for group in connected(self.with_positions_inside(factors)?) {
            let Some(word) = self.search_connected(group.clone())? else {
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
                None if matches!(self.closing, Some(Closing::Length(_))) => return Ok(None),
                None => {
                    return self.search_connected(
                        parts.into_iter().flat_map(|(group, _)| group).collect(),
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
            factors.push(after_zeros(vec![position], false, &mut self.compiler.meter)?);
        }
        Ok(factors)
    }

    fn search_connected(&mut self, factors: Vec<Dfa>) -> Result<Option<Word>, Stop> {
        match self.closing {
            Some(Closing::Length(length)) => self.search_at_length(&factors, length),
            _ => self.compiler.multiply(factors)?.shortest(Status::Accept, &self.compiler.meter),
        }
    }

    /// Cut down to one length, automata are no more than decision diagrams of words.
    fn search_at_length(&mut self, factors: &[Dfa], length: usize) -> Result<Option<Word>, Stop> {
        let mut cut = Vec::new();
        for factor in factors {
            cut.push(factor.close(Closing::Length(length), self.compiler)?);
        }
        self.compiler.multiply(cut)?.shortest(Status::Accept, &self.compiler.meter)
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
