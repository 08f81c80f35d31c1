//! Registers that, in some state, always hold a constant, or what another holds plus a constant.
//!
//! This works on terms, so it also sees that two counters or two products stay equal, which
//! diagrams cannot follow.

use std::collections::VecDeque;

use crate::error::Error;
use crate::transducer::decide::Decider;
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::Control;
use crate::transducer::term::{Images, LETTER, Operator, Term};

/// Which registers stand in for one another.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::transducer) enum Relation {
    Equal,
    /// Also those of one width that differ by a constant. That hides a register from those of other
    /// widths that equal it, and can make states unlike that were alike.
    Apart,
}

/// A variable is the sum of these, cut to its width. The base is the first variable that can be one.
#[derive(Clone, Copy, PartialEq)]
struct Fact {
    base: Option<usize>,
    offset: u64,
}

impl Fact {
    /// What holds of any variable.
    fn trivial(variable: usize) -> Self {
        Self { base: Some(variable), offset: 0 }
    }

    fn constant(value: u64) -> Self {
        Self { base: None, offset: value }
    }
}

/// One for each variable.
type Facts = Vec<Fact>;

impl Decider<'_> {
    /// Lets each state of a clean machine read the constant, or the first of the related registers.
    pub(in crate::transducer) fn substitute_registers(
        &mut self,
        control: &mut Control,
        relation: Relation,
    ) -> Result<(), Error> {
        let facts = self.facts(control, relation)?;
        for (state, facts) in control.states.iter_mut().zip(facts) {
            self.budget().check()?;
            let Some(facts) = facts else {
                state.rules.clear();
                continue;
            };
            let (facts, mut images) = (self.terms_of(&facts), Images::default());
            for term in state.rules.iter_mut().flat_map(|rule| rule.terms_mut()) {
                *term = self.terms.substitute(None, *term, &facts, &mut images);
            }
        }
        self.prune(control)
    }

    /// The most facts that every rule keeps. A state that is never reached has `None`.
    fn facts(
        &mut self,
        control: &Control,
        relation: Relation,
    ) -> Result<Vec<Option<Facts>>, Error> {
        let liveness = Liveness::new(control, self)?;
        let (mut all, mut first) = (vec![None; control.states.len()], self.trivial_facts());
        let initial = self.signature.initial_point();
        for &variable in liveness.at(control.start) {
            first[variable] = Fact::constant(initial[variable]);
        }
        all[control.start] = Some(first);
        let (mut pending, mut is_pending) =
            (VecDeque::from([control.start]), vec![false; all.len()]);
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            let facts = self.terms_of(all[state].as_deref().unwrap_or_default());
            let mut images = Images::default();
            for rule in &control.states[state].rules {
                self.budget().check()?;
                let Some(target) = rule.target else { continue };
                let guard = self.terms.substitute(None, rule.guard, &facts, &mut images);
                if !self.may_hold(guard)? {
                    continue;
                }
                let values = Vec::from_iter(liveness.at(target).iter().map(|&variable| {
                    let term = rule.update(variable).unwrap_or(self.variables[variable]);
                    (variable, self.terms.substitute(None, term, &facts, &mut images))
                }));
                let kept = Some(self.kept_facts(all[target].as_ref(), guard, &values, relation)?);
                if kept != all[target] {
                    all[target] = kept;
                    pending.extend(
                        (!std::mem::replace(&mut is_pending[target], true)).then_some(target),
                    );
                }
            }
        }
        Ok(all)
    }

    /// The facts, of those `known` or of all, that hold of the variables' values under the guard.
    fn kept_facts(
        &mut self,
        known: Option<&Facts>,
        guard: Term,
        values: &[(usize, Term)],
        relation: Relation,
    ) -> Result<Facts, Error> {
        let mut kept = self.trivial_facts();
        // For each of the values so far, the fact that was hoped for.
        let mut hopes = Vec::new();
        for &(variable, value) in values {
            let hope = match known {
                Some(known) => known[variable],
                None => self.guess(guard, value)?,
            };
            hopes.push(hope);
            if hope.base.is_none() {
                let constant = self.terms.constant(hope.offset);
                if self.are_equal(guard, value, constant)? {
                    kept[variable] = hope;
                    continue;
                }
            }
            for (&(other, its_value), its_hope) in values.iter().zip(&hopes[..hopes.len() - 1]) {
                let offset = hope.offset.wrapping_sub(its_hope.offset) & self.mask(variable);
                let may_differ =
                    relation == Relation::Apart && self.mask(other) == self.mask(variable);
                let is_candidate = kept[other] == Fact::trivial(other)
                    && its_hope.base == hope.base
                    && (hope == *its_hope || may_differ);
                if is_candidate {
                    let sum = self.moved(its_value, offset, variable);
                    if self.are_equal(guard, value, sum)? {
                        kept[variable] = Fact { base: Some(other), offset };
                        break;
                    }
                }
            }
        }
        Ok(kept)
    }

    /// With one base for all values that are not constant, any two may be as far apart as on a sample.
    fn guess(&mut self, guard: Term, value: Term) -> Result<Fact, Error> {
        let settled = self.settled(guard, value)?;
        if let Some(constant) = self.terms.as_constant(settled) {
            return Ok(Fact::constant(constant));
        }
        let offset = self.values_on_samples(guard, value)?.first().copied().unwrap_or(0);
        Ok(Fact { base: Some(LETTER), offset })
    }

    fn trivial_facts(&self) -> Facts {
        (0..self.variables.len()).map(Fact::trivial).collect()
    }

    /// What each variable can be replaced by.
    fn terms_of(&mut self, facts: &[Fact]) -> Vec<Term> {
        let term = |(variable, &Fact { base, offset }): (usize, &Fact)| match base {
            Some(base) => self.moved(self.variables[base], offset, variable),
            None => self.terms.constant(offset),
        };
        facts.iter().enumerate().map(term).collect()
    }

    /// The sum, as the register would store it.
    fn moved(&mut self, term: Term, offset: u64, register: usize) -> Term {
        if offset == 0 {
            return term;
        }
        let sum = self.terms.with_constant(Operator::Add, term, offset);
        self.terms.with_constant(Operator::And, sum, self.mask(register))
    }

    fn mask(&self, register: usize) -> u64 {
        self.signature.registers[register - 1].kind.mask()
    }
}
