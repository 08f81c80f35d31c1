//! The first model that some formulas and automata all accept, with as few products as may be.

use std::collections::BTreeSet;

use super::domain::Domain;
use super::evaluate::Evaluate;
use super::goal::{Goal, Witness};
use crate::compile::{Closing, Compiler, Kernel, after_zeros, is_position};
use crate::diagram::Track;
use crate::limits::{Stop, deeper};
use crate::logic::{Formula, Technique, partition};
use crate::words::Dfa;

/// What a product takes apart from its nodes, counted in nodes.
const FACTOR_OVERHEAD: usize = 64;

/// How a kind of automaton finds a model of several at once.
pub(super) trait Intersect: Evaluate {
    /// The first model that all factors accept, from their whole product.
    fn first_of_all(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop>;

    /// The first model of the formulas that the context accepts, if it has a better way to find
    /// that than by their automata.
    fn first_without_automata(
        _formulas: &[Formula],
        _context: &[Self],
        _: &mut Products<'_, '_, Self>,
    ) -> Result<Option<Witness<Self>>, Stop> {
        Ok(None)
    }

    /// The first model that all factors accept, with as few products as may be.
    fn first_of_parts(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop>;
}

pub(super) struct Products<'c, 'a, K: Domain = Dfa> {
    pub compiler: &'c mut Compiler<'a, K>,
    pub goal: &'c Goal<K>,
    pub closing: Option<Closing>,
}

impl<K: Intersect> Products<'_, '_, K> {
    pub(super) fn factor(&mut self, part: &Formula) -> Result<K, Stop> {
        self.goal.factor(part, self.closing, self.compiler)
    }

    /// The first model that satisfies all of `goal` and that all of `context` accept.
    pub(super) fn search(
        &mut self,
        goal: Vec<Formula>,
        context: Vec<K>,
    ) -> Result<Witness<K>, Stop> {
        if let Some(witness) = K::first_without_automata(&goal, &context, self)? {
            return Ok(witness);
        }
        // Shared subformulas would be taken apart once for each path to them, were there no end to it.
        let mut cases_left = self.compiler.store.len() + (1 << 12);
        self.search_cases(goal, context, &mut cases_left)
    }

    /// Each conjunct is built under those before it.
    fn search_cases(
        &mut self,
        goal: Vec<Formula>,
        context: Vec<K>,
        cases_left: &mut usize,
    ) -> Result<Witness<K>, Stop> {
        let Self { compiler, goal: whole, closing } = self;
        compiler.supposing(|compiler| {
            Products { compiler, goal: whole, closing: *closing }
                .search_parts(goal, context, cases_left)
        })
    }

    fn search_parts(
        &mut self,
        goal: Vec<Formula>,
        mut context: Vec<K>,
        cases_left: &mut usize,
    ) -> Result<Witness<K>, Stop> {
        let mut parts = self.compiler.store.flatten(goal, self.compiler.setting.budget)?;
        parts.sort_by_key(|part| self.compiler.store.weight(part));
        let disjunction = parts.pop_if(|last| self.compiler.store.cases(last).is_some());
        parts.iter().for_each(|part| self.compiler.keep(part));
        for factor in self.compiler.conjuncts(parts, false, self.closing)? {
            if factor.as_constant() == Some(false) {
                return Ok(None);
            }
            context.push(factor.as_read(&self.goal.inverted, &mut self.compiler.meter)?);
        }
        context.retain(|factor| factor.as_constant().is_none());
        let Some(disjunction) = disjunction else { return K::first_of_parts(context, self) };
        if context.iter().map(|factor| factor.size() + FACTOR_OVERHEAD).sum::<usize>()
            > self.compiler.tuning().max_beside_cases
            || *cases_left == 0
        {
            context.push(self.factor(&disjunction)?);
            return K::first_of_parts(context, self);
        }
        self.compiler.log.uses.note(Technique::Search);
        let mut cases = self.compiler.store.cases(&disjunction).unwrap_or_default();
        *cases_left = cases_left.saturating_sub(cases.len());
        cases.sort_by_key(|case| self.compiler.store.weight(case));
        let mut best: Witness<K> = None;
        for case in cases {
            let found =
                deeper(|| self.search_cases(vec![case.clone()], context.clone(), cases_left))?;
            // Where this case holds, the later ones may be wrong: such a model is a witness anyway.
            self.compiler.assume(&!case);
            best = best
                .into_iter()
                .chain(found)
                .min_by(|a, b| K::compare(a, b, &self.compiler.setting));
        }
        Ok(best)
    }
}

/// The factors in groups that have no track in common, the small groups first.
pub(super) fn connected<K: Kernel>(factors: Vec<K>) -> Vec<Vec<K>> {
    let mut groups = partition::connected(factors, K::tracks);
    groups.sort_by_key(|group| group.iter().map(K::size).sum::<usize>());
    groups
}

impl Products<'_, '_> {
    /// Adds that each position that the factors read lies in the word. A later 0 on its track means
    /// nothing, so it costs nothing to ask for one in the last letter, and then the automaton for
    /// all positions together has just two states.
    pub(super) fn with_positions_inside(
        &mut self,
        mut factors: Vec<Dfa>,
    ) -> Result<Vec<Dfa>, Stop> {
        let tracks = factors.iter().flat_map(Dfa::tracks).copied();
        for position in tracks.filter(|&track| is_position(track)).collect::<BTreeSet<Track>>() {
            factors.push(after_zeros(vec![position], false, &mut self.compiler.meter)?);
        }
        Ok(factors)
    }
}
