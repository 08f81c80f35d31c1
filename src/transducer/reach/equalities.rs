//! Registers that, in some state, always hold a constant or what another register holds.
//!
//! This works on terms, so it also sees that two counters or two products stay equal, which
//! diagrams cannot follow.

use std::collections::VecDeque;

use crate::Error;
use crate::transducer::decide::Decider;
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::Control;
use crate::transducer::term::{Images, Term};

/// For each variable a constant, or the first variable that it equals.
type Facts = Vec<Term>;

impl Decider<'_> {
    /// Lets each state of a clean machine read the constant, or the first of the equal registers.
    pub(in crate::transducer) fn substitute_equal_registers(
        &mut self,
        control: &mut Control,
    ) -> Result<(), Error> {
        let facts = self.facts(control)?;
        for (state, facts) in control.states.iter_mut().zip(facts) {
            self.budget().check()?;
            let Some(facts) = facts else {
                state.rules.clear();
                continue;
            };
            let mut images = Images::default();
            for term in state.rules.iter_mut().flat_map(|rule| rule.terms_mut()) {
                *term = self.terms.substitute(None, *term, &facts, &mut images);
            }
        }
        self.prune(control)
    }

    /// The most facts that every rule keeps. A state that is never reached has `None`.
    fn facts(&mut self, control: &Control) -> Result<Vec<Option<Facts>>, Error> {
        let liveness = Liveness::new(control, self)?;
        let (mut all, mut first) = (vec![None; control.states.len()], self.variables.clone());
        let initial = self.signature.initial_point();
        for &variable in liveness.at(control.start) {
            first[variable] = self.terms.constant(initial[variable]);
        }
        all[control.start] = Some(first);
        let (mut pending, mut is_pending) =
            (VecDeque::from([control.start]), vec![false; all.len()]);
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            let (facts, mut images) = (all[state].clone().unwrap_or_default(), Images::default());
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
                let kept = Some(self.kept_facts(all[target].as_ref(), guard, &values)?);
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
    ) -> Result<Facts, Error> {
        let mut kept = self.variables.clone();
        for (at, &(variable, value)) in values.iter().enumerate() {
            let fact = match known {
                Some(known) => known[variable],
                None => self.settled(guard, value)?,
            };
            if self.terms.as_constant(fact).is_some() && self.are_equal(guard, value, fact)? {
                kept[variable] = fact;
                continue;
            }
            for &(other, its_value) in &values[..at] {
                let is_candidate = kept[other] == self.variables[other]
                    && known.is_none_or(|known| known[other] == fact);
                if is_candidate && self.are_equal(guard, value, its_value)? {
                    kept[variable] = kept[other];
                    break;
                }
            }
        }
        Ok(kept)
    }
}
