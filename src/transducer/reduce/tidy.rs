//! Fewer rules and shorter guards, for those who read or run the result.

use std::collections::BTreeMap;

use crate::error::Error;
use crate::transducer::decide::{Decider, Made};
use crate::transducer::machine::{Control, Rule};
use crate::transducer::term::{Operator, Term};

/// Some of the work is quadratic in the conjuncts of a guard, and in the rules of a state.
const MAX_LINKS: usize = 32;
const MAX_RULES: usize = 300;
/// The most ranges that a guard is written as.
const MAX_RANGES: usize = 24;
/// The nodes for finding out whether it can be.
const ALLOWANCE: usize = 1 << 12;

/// A truth value, and the first and the last number that have it.
type Run = (bool, (u64, u64));

impl Decider<'_> {
    pub(super) fn tidy(&mut self, control: &mut Control) -> Result<(), Error> {
        for state in &mut control.states {
            self.join_rules(&mut state.rules);
            if state.rules.len() <= MAX_RULES {
                self.absorb_special_cases(&mut state.rules)?;
            }
            for rule in &mut state.rules {
                self.budget().check()?;
                rule.guard = self.shortened(rule.guard)?;
            }
            state.rules.sort_by_key(|rule| rule.target.is_none());
        }
        self.prune(control)
    }

    /// A guard that is the same where `given` holds, without the cases and conjuncts that are idle there.
    pub(super) fn without_idle_parts(&mut self, given: Term, guard: Term) -> Result<Term, Error> {
        let cases = self.terms.chain(Operator::Either, guard);
        if cases.len() > MAX_LINKS {
            return Ok(guard);
        }
        let mut kept = Vec::new();
        for case in cases {
            if self.meet(given, case)?.is_some() {
                kept.push(self.without_idle_conjuncts(given, case)?);
            }
        }
        Ok(self.terms.any(kept))
    }

    /// The guard without the conjuncts that follow from the others and from what is `given`.
    fn without_idle_conjuncts(&mut self, given: Term, guard: Term) -> Result<Term, Error> {
        let mut conjuncts = self.terms.chain(Operator::Both, guard);
        if conjuncts.len() > MAX_LINKS {
            return Ok(guard);
        }
        let mut result = guard;
        for at in 0..conjuncts.len() {
            let conjunct = std::mem::replace(&mut conjuncts[at], Term::TRUE);
            let others = self.terms.all(conjuncts.iter().copied());
            let known = self.terms.both(given, others);
            if self.implies(known, conjunct)? { result = others } else { conjuncts[at] = conjunct }
        }
        Ok(result)
    }

    /// `if x == 'a' emit 'a'` becomes part of `if … emit x`.
    fn absorb_special_cases(&mut self, rules: &mut Vec<Rule>) -> Result<(), Error> {
        for special in (0..rules.len()).rev() {
            self.budget().check()?;
            for general in (0..rules.len()).filter(|&general| general != special) {
                if self.does_the_same(&rules[special], &rules[general])? {
                    rules[general].guard =
                        self.terms.either(rules[general].guard, rules[special].guard);
                    rules.remove(special);
                    break;
                }
            }
        }
        Ok(())
    }

    /// Whether `other`, where `rule` applies, would do what that does.
    fn does_the_same(&mut self, rule: &Rule, other: &Rule) -> Result<bool, Error> {
        if (rule.target, rule.output.len()) != (other.target, other.output.len()) {
            return Ok(false);
        }
        let changed = rule.updates.iter().chain(&other.updates).map(|&(variable, _)| {
            [rule, other].map(|it| it.update(variable).unwrap_or(self.variables[variable]))
        });
        let letters = rule.output.iter().zip(&other.output).map(|(&a, &b)| [a, b]);
        for [a, b] in Vec::from_iter(letters.chain(changed)) {
            if !self.are_equal(rule.guard, a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn shortened(&mut self, guard: Term) -> Result<Term, Error> {
        let cases = self.terms.chain(Operator::Either, guard);
        let mut short = guard;
        if cases.len() <= MAX_LINKS {
            let cases = cases.into_iter().map(|case| self.shortened_conjunction(case));
            let cases = cases.collect::<Result<Vec<_>, _>>()?;
            short = self.terms.any(cases);
        }
        self.as_ranges(short)
    }

    /// The conjuncts about one variable are taken together.
    fn shortened_conjunction(&mut self, guard: Term) -> Result<Term, Error> {
        let mut by_variables = BTreeMap::new();
        for conjunct in self.terms.chain(Operator::Both, guard) {
            let group = by_variables.entry(self.terms.variables([conjunct])).or_insert(Term::TRUE);
            *group = self.terms.both(*group, conjunct);
        }
        let groups = by_variables.into_values().map(|group| self.as_ranges(group));
        let groups = groups.collect::<Result<Vec<_>, _>>()?;
        let all = self.terms.all(groups);
        self.without_idle_conjuncts(Term::TRUE, all)
    }

    /// The condition as ranges that each variable lies in or avoids, if that can be, and is shorter.
    fn as_ranges(&mut self, condition: Term) -> Result<Term, Error> {
        if !self.is_exact(condition)? {
            return Ok(condition);
        }
        let (set, all) = (self.diagram(condition)?, self.diagram(Term::TRUE)?);
        let variables = self.terms.variables([condition]);
        let sides = self.diagrams.within(ALLOWANCE, |diagrams| {
            let sides = variables.iter().map(|&variable| diagrams.values_of(variable, &set));
            let sides = sides.collect::<Made<Vec<_>>>()?;
            Ok((diagrams.all(sides.iter().cloned().chain([all]))? == set).then_some(sides))
        })?;
        let Some(sides) = sides.flatten() else { return Ok(condition) };
        let mut ranges = Term::TRUE;
        for (variable, side) in variables.into_iter().zip(sides) {
            let side = self.condition(&side)?;
            let runs = self.runs(variable, side)?;
            let forms = [true, false].map(|inside| self.spelled(variable, &runs, inside));
            let Some(form) = self.shortest(forms.into_iter().flatten()) else {
                return Ok(condition);
            };
            ranges = self.terms.both(ranges, form);
        }
        Ok(self.shortest([condition, ranges]).unwrap_or(condition))
    }

    fn shortest(&self, terms: impl IntoIterator<Item = Term>) -> Option<Term> {
        terms.into_iter().min_by_key(|&term| self.terms.parts([term], |_| false).len())
    }

    /// The longest ranges on which a condition about one variable is constant, each with its truth.
    /// There are none if there would be too many.
    fn runs(&mut self, variable: usize, condition: Term) -> Result<Vec<Run>, Error> {
        let (term, mut runs) = (self.variables[variable], Vec::new());
        let (last, opposite) = (self.terms.bounds(term).1, self.terms.not(condition));
        let mut truth = self.least(variable, condition)? == Some(0);
        let mut first = 0;
        while runs.len() < 2 * MAX_RANGES {
            let later = self.terms.within(term, &[(first, last)]);
            let changes = self.terms.both(later, if truth { opposite } else { condition });
            let next = self.least(variable, changes)?;
            runs.push((truth, (first, next.map_or(last, |next| next - 1))));
            let Some(next) = next else { return Ok(runs) };
            (first, truth) = (next, !truth);
        }
        Ok(Vec::new())
    }

    fn least(&mut self, variable: usize, condition: Term) -> Result<Option<u64>, Error> {
        let set = self.diagram(condition)?;
        Ok((set != self.diagrams.no).then(|| self.diagrams.pick(&set, || 0)[variable]))
    }

    /// That the variable is `inside` a true run, or else that it is outside each false one.
    fn spelled(&mut self, variable: usize, runs: &[Run], inside: bool) -> Option<Term> {
        let (term, terms) = (self.variables[variable], &mut self.terms);
        let ranges = Vec::from_iter(runs.iter().filter(|run| run.0 == inside).map(|run| run.1));
        if inside {
            return (!runs.is_empty()).then(|| terms.within(term, &ranges));
        }
        let outside = Vec::from_iter(ranges.iter().map(|&range| {
            let within = terms.within(term, &[range]);
            terms.not(within)
        }));
        (!runs.is_empty()).then(|| terms.all(outside))
    }
}
