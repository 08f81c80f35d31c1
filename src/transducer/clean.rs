//! Removing what cannot matter.
//!
//! In a *clean* machine every guard may hold and rules out emitting what is no `char`, every state
//! lies on a path from the start to a finalizer, and no register is set that nothing will read.

use rustc_hash::FxHashMap;

use super::decide::Decider;
use super::letters::Type;
use super::liveness::Liveness;
use super::machine::{Control, Rule};
use super::term::{LETTER, Term};
use crate::error::Error;

impl Decider<'_> {
    /// Cleans a machine whose output has the given type.
    pub(super) fn clean(&mut self, control: &mut Control, output: Type) -> Result<(), Error> {
        for rule in control.rules_mut() {
            self.budget().check()?;
            rule.guard = self.with_valid_output(rule.guard, &rule.output, output)?;
        }
        self.prune(control)
    }

    /// Cleans a machine that was clean before its rules were changed.
    pub(super) fn prune(&mut self, control: &mut Control) -> Result<(), Error> {
        for state in &mut control.states {
            self.budget().check()?;
            let mut kept = Vec::new();
            for mut rule in std::mem::take(&mut state.rules) {
                if self.may_hold(rule.guard)? {
                    rule.updates.retain(|&(variable, term)| term != self.variables[variable]);
                    kept.push(rule);
                }
            }
            state.rules = kept;
        }
        control.trim();
        Liveness::new(control, self)?.drop_idle_updates(control);
        Ok(())
    }

    /// The guard, narrowed to where the output consists of letters.
    pub(super) fn with_valid_output(
        &mut self,
        mut guard: Term,
        output: &[Term],
        kind: Type,
    ) -> Result<Term, Error> {
        for &letter in output.iter().filter(|_| kind == Type::Char) {
            if letter != self.variables[LETTER] || self.signature.input != Type::Char {
                let is_valid = self.terms.within(letter, &kind.ranges());
                if !self.implies(guard, is_valid)? {
                    guard = self.terms.both(guard, is_valid);
                }
            }
        }
        Ok(guard)
    }

    /// Makes one rule of those that differ only in their guards.
    pub(super) fn join_rules(&mut self, rules: &mut Vec<Rule>) {
        let mut places = FxHashMap::default();
        for rule in std::mem::take(rules) {
            let effect = Rule { guard: Term::TRUE, ..rule.clone() };
            let place = *places.entry(effect).or_insert(rules.len());
            match rules.get_mut(place) {
                Some(first) => first.guard = self.terms.either(first.guard, rule.guard),
                None => rules.push(rule),
            }
        }
    }
}

impl Control {
    /// Keeps the states on paths from the start to a finalizer, numbered breadth first.
    pub(super) fn trim(&mut self) {
        let predecessors = self.predecessors();
        let can_end = self.states.iter().map(|it| it.rules.iter().any(|it| it.target.is_none()));
        let mut is_useful = Vec::from_iter(can_end);
        let mut pending = Vec::from_iter((0..is_useful.len()).filter(|&state| is_useful[state]));
        while let Some(state) = pending.pop() {
            let sources = predecessors[state].iter();
            pending.extend(sources.filter(|&&it| !std::mem::replace(&mut is_useful[it], true)));
        }
        if !is_useful[self.start] {
            *self = Self::rejecting(self.states.swap_remove(self.start).name);
            return;
        }

        let (mut order, mut numbers) = (vec![self.start], vec![None; self.states.len()]);
        numbers[self.start] = Some(0);
        let mut kept = Vec::new();
        while let Some(&old) = order.get(kept.len()) {
            let mut state = std::mem::take(&mut self.states[old]);
            state.rules.retain(|rule| rule.target.is_none_or(|target| is_useful[target]));
            for target in state.rules.iter_mut().filter_map(|rule| rule.target.as_mut()) {
                *target = *numbers[*target].get_or_insert_with(|| {
                    order.push(*target);
                    order.len() - 1
                });
            }
            kept.push(state);
        }
        (self.start, self.states) = (0, kept);
    }

    /// Whether a trimmed machine accepts nothing.
    pub(super) fn is_empty(&self) -> bool {
        self.states[self.start].rules.is_empty()
    }
}
