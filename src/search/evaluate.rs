//! The value of a formula on one model. Connectives need no product for that.

use rustc_hash::FxHashMap;

use super::domain::Domain;
use super::goal::Goal;
use crate::compile::{Closing, Compiler};
use crate::limits::{Stop, deeper};
use crate::logic::{Formula, Shape, Technique};

/// A way to tell whether an atom or a quantifier holds on a model.
pub(super) type Way<K> =
    fn(&mut Compiler<'_, K>, &Goal<K>, &Formula, &<K as Domain>::Model) -> Result<bool, Stop>;

/// The ways that a kind of automaton has, in the order in which they are tried.
pub(super) trait Evaluate: Domain {
    const WAYS: &[Way<Self>];

    /// The value of an atom that needs none of them.
    fn holds_at_once(
        _: &mut Compiler<'_, Self>,
        _: &Goal<Self>,
        _atom: &Formula,
        _: &Self::Model,
    ) -> Result<Option<bool>, Stop> {
        Ok(None)
    }
}

/// Whether a formula in the goal's tracks holds on the model.
pub(super) fn holds<K: Evaluate>(
    compiler: &mut Compiler<'_, K>,
    goal: &Goal<K>,
    formula: &Formula,
    model: &K::Model,
    way: Way<K>,
) -> Result<bool, Stop> {
    compiler.supposing(|compiler| {
        Evaluator { compiler, goal, model, way, known: FxHashMap::default() }.holds(formula)
    })
}

/// Runs the formula's automaton, which is kept for a search that follows.
pub(super) fn by_automaton<K: Domain>(
    compiler: &mut Compiler<'_, K>,
    goal: &Goal<K>,
    formula: &Formula,
    model: &K::Model,
) -> Result<bool, Stop> {
    compiler.meter.spend(K::size_of(model))?;
    goal.factor(formula, goal.end.map(Closing::End), compiler)?
        .accepts_model(model, &mut compiler.meter)
}

/// Tries all ways in rounds of growing allowances. The automaton is linear in the model, but can be
/// exponential in the formula's offsets; trying positions is polynomial in both.
pub(super) fn by_any_way<K: Evaluate>(
    compiler: &mut Compiler<'_, K>,
    goal: &Goal<K>,
    formula: &Formula,
    model: &K::Model,
) -> Result<bool, Stop> {
    if !compiler.may(Technique::Search) {
        return by_automaton(compiler, goal, formula, model);
    }
    let mut allowance = compiler.tuning().first_evaluation + 2 * K::size_of(model) as u64;
    loop {
        for way in K::WAYS {
            if let Some(value) = compiler.within(allowance, |it| way(it, goal, formula, model))? {
                return Ok(value);
            }
        }
        allowance = allowance.saturating_mul(4);
    }
}

struct Evaluator<'c, 'a, K: Domain> {
    compiler: &'c mut Compiler<'a, K>,
    goal: &'c Goal<K>,
    model: &'c K::Model,
    way: Way<K>,
    known: FxHashMap<Formula, bool>,
}

impl<K: Evaluate> Evaluator<'_, '_, K> {
    fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        if let Some(&value) = self.known.get(formula) {
            return Ok(value);
        }
        self.compiler.meter.spend(1 + formula.vars.len())?;
        let lazily = self.compiler.may(Technique::Search);
        let value = deeper(|| match self.compiler.store.view(formula, |bound| bound) {
            Shape::And(mut parts) if lazily => {
                parts.sort_by_key(|part| self.compiler.store.weight(part));
                for part in &parts {
                    if !self.holds(part)? {
                        return Ok(formula.negated);
                    }
                    // Only this model matters, and the part holds on it.
                    self.compiler.assume(part);
                }
                Ok(!formula.negated)
            }
            Shape::Iff(a, b) if lazily => {
                Ok((self.holds(&a)? == self.holds(&b)?) != formula.negated)
            }
            _ => K::holds_at_once(self.compiler, self.goal, formula, self.model)?
                .map_or_else(|| (self.way)(self.compiler, self.goal, formula, self.model), Ok),
        })?;
        self.known.insert(formula.clone(), value);
        Ok(value)
    }
}
