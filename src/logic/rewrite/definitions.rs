//! The one-point rule: `ex v: v = t & φ` is φ with t for v, where t does not mention v.
//!
//! It holds on trees, since v ranges over all universes and its confinement is a conjunct of φ.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewriter;
use crate::limits::Limit;
use crate::logic::atom::Ranges;
use crate::logic::{Atom, Formula, NodeId, Point, Replacement, Shape, Technique, Var};
use crate::syntax::ast::Kind;

/// A shifted copy of a formula shares no automaton with the original, so only formulas up to
/// this weight are shifted.
const MAX_SHIFTED_WEIGHT: usize = 512;
/// Lighter formulas are decided faster than a guess is prepared.
const MIN_GUESSED_WEIGHT: usize = 32;

/// An atom about a constant set has a state for each position up to its last element.
const MAX_FIXED_ELEMENT: i64 = 1 << 8;

/// How many variables of a formula of this weight may be fixed, at one pass over it for each.
fn passes(weight: usize) -> usize {
    ((1 << 18) / weight).clamp(2, 64)
}

impl Rewriter<'_> {
    /// Substitutes the variables that conjuncts define, and says whether there were any.
    pub(super) fn eliminate_defined(
        &mut self,
        vars: &[Var],
        parts: &mut [Formula],
    ) -> Result<bool, Limit> {
        if !self.may(Technique::Substitute) {
            return Ok(false);
        }
        // The conjuncts that mention, or once mentioned, each variable that is still there.
        let mut places = self.budget.map_of(vars.iter().map(|&var| (var, Vec::new())))?;
        for (at, part) in parts.iter().enumerate() {
            self.work(part.vars.len())?;
            part.vars
                .iter()
                .for_each(|var| places.get_mut(var).into_iter().for_each(|all| all.push(at)));
        }
        let mut pending: VecDeque<usize> = (0..parts.len()).collect();
        let mut any = false;
        while let Some(at) = pending.pop_front() {
            self.work(0)?;
            let Some((var, new)) = self.definition(&parts[at], parts, &places) else { continue };
            // An external automaton takes only variables, so a term would bring the quantifier back.
            if !matches!(new, Replacement::Var(_))
                && places[&var].iter().any(|&user| self.store.is_opaque(&parts[user]))
            {
                continue;
            }
            self.uses.note(Technique::Substitute);
            any = true;
            parts[at] = match new {
                Replacement::Point(point) => self.store.at_most(Point::constant(0), point),
                _ => Formula::constant(true),
            };
            let mut touched = places.remove(&var).unwrap_or_default();
            touched.sort_unstable();
            touched.dedup();
            for &other in &touched {
                parts[other] = self.substitute(&parts[other], var, &new)?;
            }
            let heirs = match &new {
                Replacement::Var(heir)
                | Replacement::Before(heir)
                | Replacement::Point(Point { var: Some(heir), .. }) => std::slice::from_ref(heir),
                Replacement::Formula(formula) => &formula.vars,
                _ => &[],
            };
            for heir in heirs {
                places.get_mut(heir).into_iter().for_each(|all| all.extend(&touched));
            }
            pending.extend(touched);
        }
        Ok(any)
    }

    /// The formula's conjuncts that fix a position or a set.
    pub(super) fn fixing(&self, formula: &Formula) -> Result<Vec<Formula>, Limit> {
        let mut parts = self.store.flatten(vec![formula.clone()], self.budget)?;
        parts.retain(|part| self.fixed_position(part).is_some() || self.fixed_set(part).is_some());
        Ok(parts)
    }

    fn fixed_position(&self, formula: &Formula) -> Option<(Var, i64)> {
        self.store.as_atom(formula)?.fixed_position().filter(|_| !formula.negated)
    }

    /// `x = 5 & φ(x)` is `x = 5 & φ(5)`, for the conjuncts of a whole claim. Where it is defined,
    /// the `assumed` formulas hold too. Only on words.
    pub(super) fn with_fixed_positions(
        &mut self,
        truth: &Formula,
        assumed: &[Formula],
    ) -> Result<Formula, Limit> {
        if !self.may(Technique::Substitute) {
            return Ok(truth.clone());
        }
        let facts =
            self.store.flatten([assumed, std::slice::from_ref(truth)].concat(), self.budget)?;
        let fixed = facts.into_iter().filter_map(|fact| Some((self.fixed_position(&fact)?, fact)));
        let mut result = truth.clone();
        let mut kept = Vec::new();
        for ((var, at), fact) in fixed.take(passes(self.store.weight(truth))).collect::<Vec<_>>() {
            self.uses.note(Technique::Substitute);
            result = self.substitute(&result, var, &Replacement::Point(Point::constant(at)))?;
            kept.push(fact);
        }
        Ok(self.store.and(kept.into_iter().chain([result])))
    }

    /// `P = {1, 5} & φ(P)` is `P = {1, 5} & φ({1, 5})`, likewise. On trees the set can only be empty.
    pub(super) fn with_fixed_sets(
        &mut self,
        truth: &Formula,
        assumed: &[Formula],
    ) -> Result<Formula, Limit> {
        if !self.may(Technique::Substitute) {
            return Ok(truth.clone());
        }
        let (mut fixed, mut kept, mut others) = (FxHashMap::default(), Vec::new(), Vec::new());
        fixed.extend(assumed.iter().filter_map(|it| self.fixed_set(it)));
        for part in self.store.flatten(vec![truth.clone()], self.budget)? {
            match self.fixed_set(&part).filter(|(set, _)| !fixed.contains_key(set)) {
                Some((set, elements)) => {
                    fixed.insert(set, elements);
                    kept.push(part);
                }
                None => others.push(part),
            }
        }
        let mut rest = self.store.and(others);
        let sets = rest.vars.iter().filter_map(|set| Some((*set, fixed.remove(set)?)));
        let sets = Vec::from_iter(sets.take(passes(self.store.weight(&rest))));
        if sets.is_empty() {
            return Ok(truth.clone());
        }
        for (set, elements) in sets {
            self.uses.note(Technique::Substitute);
            rest = self.substitute(&rest, set, &Replacement::Elements(elements))?;
        }
        Ok(self.store.and(kept.into_iter().chain([rest])))
    }

    /// The set and its elements, if the formula is `~ex x: x in P` or `~ex x: ~(x in P <=> x in {…})`.
    fn fixed_set(&self, formula: &Formula) -> Option<(Var, Ranges)> {
        let (&[set], true, Shape::Exists(bound, body)) =
            (&formula.vars[..], formula.negated, self.store.shape(formula))
        else {
            return None;
        };
        let &[x] = &bound[..] else { return None };
        let member = Atom::Member(x.into(), set.numbered(0));
        let elements = match (self.store.view(body, |bound| bound), body.negated) {
            (Shape::Atom(atom), false) if atom == member => Ranges::default(),
            (Shape::Iff(a, b), true) => match (self.store.as_atom(&a)?, self.store.as_atom(&b)?) {
                (own, Atom::Among(_, ranges)) | (Atom::Among(_, ranges), own) if own == member => {
                    ranges
                }
                _ => return None,
            },
            _ => return None,
        };
        elements
            .last()
            .is_none_or(|&(_, last)| last <= MAX_FIXED_ELEMENT)
            .then_some((set, elements))
    }

    /// `ex2 P: φ(P)` holds if `φ({})` does. The latter is far smaller, so the compiler builds it
    /// first, and in a closed formula it often settles the matter. It holds on trees too.
    pub(super) fn guess(&mut self, vars: &[Var], body: &Formula) -> Result<Option<Formula>, Limit> {
        let sets = || vars.iter().copied().filter(|var| var.kind() == Kind::Set);
        if !self.may(Technique::Guess)
            || self.store.weight(body) < MIN_GUESSED_WEIGHT
            || !(1..=passes(self.store.weight(body))).contains(&sets().count())
        {
            return Ok(None);
        }
        let mut body = body.clone();
        for set in sets() {
            body = self.substitute(&body, set, &Replacement::Below(0))?;
        }
        if sets().any(|set| body.mentions(set)) {
            return Ok(None);
        }
        self.uses.note(Technique::Guess);
        self.quantify(vars.to_vec(), body).map(|guess| Some(self.settle(guess)))
    }

    /// The variable in `places` that `part` defines, and its value.
    fn definition(
        &mut self,
        part: &Formula,
        parts: &[Formula],
        places: &FxHashMap<Var, Vec<usize>>,
    ) -> Option<(Var, Replacement)> {
        let count = |var: Var| places.get(&var).map(Vec::len);
        if let Shape::Iff(..) = self.store.shape(part) {
            let Shape::Iff(a, b) = self.store.view(part, |var| var) else { return None };
            return [(&a, &b), (&b, &a)].into_iter().find_map(|(side, value)| {
                match self.store.as_atom(side)? {
                    Atom::Boolean(var) if count(var).is_some() && !value.mentions(var) => {
                        Some((var, Replacement::Formula(value.clone().negate_if(part.negated))))
                    }
                    _ => None,
                }
            });
        }
        match self.store.as_atom(part)? {
            Atom::Boolean(var) => {
                count(var).map(|_| (var, Replacement::Formula(Formula::constant(!part.negated))))
            }
            _ if part.negated => None,
            among @ Atom::Among(..) => {
                let (var, at) = among.fixed_position()?;
                count(var).map(|_| (var, Replacement::Point(Point::constant(at))))
            }
            // Of two bound variables, replacing the rarer one keeps a chain of equations cheap.
            Atom::SameSet(a, b) | Atom::Equal(a, 0, b) => {
                let (old, new) = match (count(a), count(b)) {
                    (None, None) => return None,
                    (Some(here), Some(there)) if there < here => (b, a),
                    (None, Some(_)) => (b, a),
                    (Some(_), _) => (a, b),
                };
                Some((old, Replacement::Var(new)))
            }
            Atom::Equal(x, gap, y) => {
                let users = |var: Var| places.get(&var).map(|all| all.iter().map(|&at| &parts[at]));
                let is_light = |mut users: &mut dyn Iterator<Item = &Formula>| {
                    let mut left = MAX_SHIFTED_WEIGHT;
                    (&mut users)
                        .try_for_each(|user| {
                            left.checked_sub(self.store.weight(user)).map(|rest| left = rest)
                        })
                        .is_some()
                };
                if users(y).is_some_and(|mut users| is_light(&mut users)) {
                    return Some((y, Replacement::Point(Point::from(x).plus(gap))));
                }
                // An automaton that looks back from y must remember letters, so x may only be compared.
                let mut seen = FxHashSet::default();
                let only_compared = is_light(&mut users(x)?)
                    && users(x)?.all(|user| self.only_compares(user, x, &mut seen));
                only_compared.then_some((x, Replacement::Point(Point::from(y).plus(-gap))))
            }
            _ => None,
        }
    }

    fn only_compares(
        &self,
        formula: &Formula,
        var: Var,
        seen: &mut FxHashSet<(NodeId, usize)>,
    ) -> bool {
        let Some(slot) = formula.vars.iter().position(|&own| own == var) else { return true };
        !seen.insert((formula.node, slot))
            || match self.store.shape(formula) {
                Shape::Atom(Atom::Member(..) | Atom::External(..)) => false,
                shape => shape
                    .children()
                    .all(|child| self.only_compares(child, var.numbered(slot), seen)),
            }
    }
}
