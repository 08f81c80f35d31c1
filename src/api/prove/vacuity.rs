//! Whether claims without a counterexample have any case in which they say something.

use rustc_hash::FxHashSet;

use super::Batch;
use super::credit::Credit;
use crate::api::Session;
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Claim, Formula};
use crate::search::Model;

/// How many of the latest witnesses are tried before a new one is searched for, and for how long.
const MAX_EXAMPLES: usize = 4;
const STEPS_PER_EXAMPLE: u64 = 1 << 14;

pub(super) struct Vacuity {
    /// Models that are likely to meet the `assert`s.
    examples: Vec<Model>,
    /// The restrictions, and with each the premises, that are known to hold on some model.
    possible: FxHashSet<(Formula, Formula)>,
    /// The tracks that have had a 1 in any of the examples.
    used: FxHashSet<Track>,
    credit: Credit,
}

impl Vacuity {
    pub(super) fn new() -> Self {
        Self {
            examples: Vec::new(),
            possible: FxHashSet::default(),
            used: FxHashSet::default(),
            credit: Credit::new(),
        }
    }

    pub(super) fn remember(&mut self, example: Model) {
        self.examples.drain(..self.examples.len().saturating_sub(MAX_EXAMPLES - 1));
        match &example {
            Model::Word(word) => self.used.extend(word.letters.iter().flatten()),
            Model::Tree(tree) => self.used.extend(tree.letters.values().flatten()),
        }
        self.examples.push(example);
    }

    /// Whether the set on this track was not empty in some example.
    pub(super) fn has_seen_element(&self, track: Track) -> bool {
        self.used.contains(&track)
    }

    /// Whether a claim is defined anywhere.
    pub(super) fn is_defined(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<bool, Stop> {
        self.is_possible(&batch.claims[at], &Formula::constant(true), batch, session)
    }

    /// Whether the first of the `tests`, which are those of a claim and the later ones, holds
    /// somewhere that the claim is defined.
    pub(super) fn is_tested(
        &mut self,
        tests: &[Formula],
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<bool, Stop> {
        let claims = &batch.claims[batch.claims.len() - tests.len()..];
        if self.possible.contains(&(claims[0].defined.clone(), tests[0].clone())) {
            return Ok(true);
        }
        let mut credit = std::mem::replace(&mut self.credit, Credit::new());
        let together = |session: &mut Session<'_>| {
            let alike = claims.iter().zip(tests).filter(|(it, _)| it.defined == claims[0].defined);
            let tests = Vec::from_iter(alike.map(|(_, test)| test.clone()));
            let all = session.search.add(|store| Ok(store.and(tests.clone())))?;
            let is_possible = self.is_possible(&claims[0], &all, batch, session)?;
            let possible = tests.into_iter().filter(|_| is_possible);
            self.possible.extend(possible.map(|test| (claims[0].defined.clone(), test)));
            Ok(is_possible)
        };
        let result = match tests.len() > 1 && credit.spend(session, together) {
            true => Ok(true),
            false => credit.earn(session, tests.len() - 1, |session| {
                self.is_possible(&claims[0], &tests[0], batch, session)
            }),
        };
        self.credit = credit;
        result
    }

    /// Whether the test holds somewhere that the claim is defined.
    pub(super) fn is_possible(
        &mut self,
        claim: &Claim,
        test: &Formula,
        Batch { layout, .. }: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<bool, Stop> {
        let key = (claim.defined.clone(), test.clone());
        if self.possible.contains(&key) {
            return Ok(true);
        }
        let mut test = Claim::new(Formula::constant(true), test.clone());
        let mut is_possible = false;
        for model in self.examples.iter().rev() {
            let value = |it: &mut Session<'_>| {
                it.search.evaluate(&claim.with_truth_of(&test), model, layout)
            };
            is_possible =
                is_possible || session.within(STEPS_PER_EXAMPLE, value)? == Some(Some(true));
        }
        if !is_possible {
            if test.truth.as_constant().is_none() {
                test = session.search.add_claim(|_| Ok(test))?;
            }
            let Some(model) = session.search.witness(&claim.with_truth_of(&test), true, layout)?
            else {
                return Ok(false);
            };
            self.remember(model);
        }
        self.possible.insert(key);
        Ok(true)
    }
}
