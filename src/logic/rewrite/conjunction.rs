//! Simplifying a conjunction by what its own conjuncts say.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewriter;
use crate::limits::Limit;
use crate::logic::{Atom, Formula, Point, Shape, Store, Technique, Var};
use crate::syntax::ast::Kind;

/// Unit propagation stops after this many rounds, so that it stays linear.
const ROUNDS: usize = 3;
/// Fewer facts about the elements of one set stay atoms, which other conjuncts can be simplified by.
const MIN_ELEMENTS: usize = 16;

impl Rewriter<'_> {
    /// Rewritten formulas whose conjunction is that of `parts`.
    pub(super) fn conjuncts(&mut self, parts: Vec<Formula>) -> Result<Vec<Formula>, Limit> {
        let simplify = self.may(Technique::Simplify);
        let parts = if simplify { self.store.flatten(parts, self.budget)? } else { parts };
        let mut rewritten = Vec::with_capacity(parts.len());
        for part in &parts {
            let part = self.rewrite(part)?;
            if part.as_constant() == Some(false) {
                return Ok(vec![part]);
            }
            rewritten.push(part);
        }
        for _ in 0..if simplify { ROUNDS } else { 0 } {
            rewritten = self.store.flatten(rewritten, self.budget)?;
            self.work(rewritten.len())?;
            if !(self.merge_ranges(&mut rewritten)
                | self.merge_elements(&mut rewritten)
                | self.propagate(&mut rewritten)?)
            {
                break;
            }
            self.uses.note(Technique::Simplify);
        }
        Ok(rewritten)
    }

    /// All comparisons of one position with constants are one atom. Only on words. Says whether
    /// anything changed.
    fn merge_ranges(&mut self, parts: &mut [Formula]) -> bool {
        let mut places: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for (at, part) in parts.iter().enumerate() {
            if let Shape::Atom(Atom::Among(..)) = self.store.shape(part) {
                places.entry(part.vars[0]).or_default().push(at);
            }
        }
        let mut groups: Vec<Vec<usize>> =
            places.into_values().filter(|group| group.len() > 1).collect();
        groups.sort_unstable();
        for group in &groups {
            let (position, mut excluded, mut is_bounded) =
                (parts[group[0]].vars[0], Vec::new(), false);
            for &at in group {
                let part = std::mem::replace(&mut parts[at], Formula::constant(true));
                if let Shape::Atom(Atom::Among(_, ranges)) = self.store.shape(&part) {
                    excluded.extend(if part.negated {
                        ranges.to_vec()
                    } else {
                        gaps(ranges.to_vec())
                    });
                    is_bounded |= !part.negated;
                }
            }
            let ranges = if is_bounded { gaps(excluded) } else { excluded };
            parts[group[0]] = self.store.among(position.into(), ranges).negate_if(!is_bounded);
        }
        !groups.is_empty()
    }

    /// `1 in P & 5 in P & …` is `all x: x in {1, 5, …} => x in P`, and likewise for `notin`. Each
    /// atom alone has a state for every position before its own. Only on words. Says whether
    /// anything changed.
    fn merge_elements(&mut self, parts: &mut [Formula]) -> bool {
        let mut places: BTreeMap<(Var, bool), Vec<(usize, i64)>> = BTreeMap::new();
        for (at, part) in parts.iter().enumerate() {
            if let Shape::Atom(Atom::Member(Point { var: None, offset }, _)) =
                self.store.shape(part)
            {
                places.entry((part.vars[0], part.negated)).or_default().push((at, *offset));
            }
        }
        places.retain(|_, group| group.len() >= MIN_ELEMENTS);
        for (&(set, negated), group) in &places {
            group.iter().for_each(|&(at, _)| parts[at] = Formula::constant(true));
            let x = self.store.fresh(Kind::Position);
            let listed = self.store.among(x.into(), group.iter().map(|&(_, it)| (it, it)));
            let fails = !self.store.member(x.into(), set).negate_if(negated);
            let exception = self.store.and([listed, fails]);
            let exists = self.store.exists(&[x], exception);
            parts[group[0].0] = !self.settle(exists);
        }
        !places.is_empty()
    }

    /// `a & ~a` is false; `a & (a | b)` is `a`; `a & (~a | b)` is `a & b`: these hold on trees too.
    /// On words, `x + 2 <= y` also counts as `x + 1 <= y`. Says whether anything changed.
    fn propagate(&mut self, parts: &mut Vec<Formula>) -> Result<bool, Limit> {
        let facts = Facts::new(self.store, parts);
        let mut changed = false;
        for at in 0..parts.len() {
            let part = &parts[at];
            if facts.implies(self.store, &!part.clone()) {
                *parts = vec![Formula::constant(false)];
                return Ok(true);
            }
            let simpler = if facts.has_stronger(self.store, part) {
                Formula::constant(true)
            } else if let (true, Some(mut denied)) = (part.negated, self.store.parts(part)) {
                let before = denied.len();
                denied.retain(|case| !facts.implies(self.store, case));
                if denied.iter().any(|case| facts.implies(self.store, &!case.clone())) {
                    Formula::constant(true)
                } else if denied.len() < before {
                    let rest = self.store.and(denied);
                    !self.settle(rest)
                } else {
                    continue;
                }
            } else {
                continue;
            };
            self.work(part.vars.len())?;
            parts[at] = simpler;
            changed = true;
        }
        Ok(changed)
    }
}

/// The natural numbers in none of the ranges. `i64::MAX` stands for no end.
fn gaps(mut ranges: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    ranges.sort_unstable();
    let (mut gaps, mut next) = (Vec::new(), 0);
    for (first, last) in ranges {
        gaps.extend((next < first).then(|| (next, first - 1)));
        next = next.max(last.saturating_add(1));
    }
    gaps.extend((next < i64::MAX).then_some((next, i64::MAX)));
    gaps
}

/// The conjuncts of a conjunction. A conjunct is only ever simplified by lighter ones or by
/// stronger bounds, so no two of them can justify each other's removal.
struct Facts {
    all: FxHashSet<Formula>,
    /// For x and y, the greatest gap such that `x + gap <= y` is a conjunct.
    gaps: FxHashMap<(Var, Var), i64>,
    /// For x, the greatest k such that some `x - k in P` is a conjunct, which puts x at k or later.
    floors: FxHashMap<Var, i64>,
}

/// The formula as `x + gap <= y`, if it is one. No ancestry is: `~(x < y)` is not `y <= x` on trees.
pub(super) fn bound(store: &Store, formula: &Formula) -> Option<((Var, Var), i64)> {
    match store.as_atom(formula)? {
        Atom::Before(x, gap, y) if formula.negated => Some(((y, x), 1 - gap)),
        Atom::Before(x, gap, y) => Some(((x, y), gap)),
        _ => None,
    }
}

impl Facts {
    fn new(store: &Store, parts: &[Formula]) -> Self {
        let mut gaps = FxHashMap::default();
        for (pair, gap) in parts.iter().filter_map(|part| bound(store, part)) {
            gaps.entry(pair).and_modify(|known: &mut i64| *known = gap.max(*known)).or_insert(gap);
        }
        let mut floors = FxHashMap::default();
        for part in parts.iter().filter(|part| !part.negated) {
            if let &Shape::Atom(Atom::Member(Point { var: Some(_), offset: offset @ ..0 }, _)) =
                store.shape(part)
            {
                let floor = floors.entry(part.vars[0]).or_insert(0);
                *floor = (-offset).max(*floor);
            }
        }
        Self { all: parts.iter().cloned().collect(), gaps, floors }
    }

    fn implies(&self, store: &Store, formula: &Formula) -> bool {
        match bound(store, formula) {
            Some((pair, gap)) => self.gaps.get(&pair).is_some_and(|&known| known >= gap),
            None => self.all.contains(formula),
        }
    }

    fn has_stronger(&self, store: &Store, formula: &Formula) -> bool {
        match store.shape(formula) {
            Shape::Atom(excluded @ Atom::Among(..)) if formula.negated => {
                self.floors.get(&formula.vars[0]).is_some_and(|&floor| excluded.distance() < floor)
            }
            _ => bound(store, formula).is_some_and(|(pair, gap)| self.gaps[&pair] > gap),
        }
    }
}
