//! Rewriting a block of existential quantifiers. These laws ask nothing of the atoms, so all hold
//! on trees.

use rustc_hash::FxHashMap;

use super::Rewriter;
use crate::limits::Limit;
use crate::logic::partition::connected;
use crate::logic::{Atom, Formula, Shape, Technique, Var};
use crate::syntax::ast::Kind;

/// A nested quantifier joins the block if it hides a formula with this many more free variables.
const WIDENING: usize = 3;
/// Conjuncts are copied into each case of a disjunction if together they weigh at most this.
const MAX_COPIED_WEIGHT: usize = 16;
/// Heavier conjuncts are copied into at most this many cases.
const MAX_CASES: usize = 8;
/// A disjunction that is used twice is better built once, unless it weighs at most this.
const MAX_SHARED_WEIGHT: usize = 64;
/// Larger blocks are left to the compiler's planning.
const MAX_LOCALIZED: usize = 32;

impl Rewriter<'_> {
    pub(super) fn quantify(&mut self, mut vars: Vec<Var>, body: Formula) -> Result<Formula, Limit> {
        let mut parts = self.gather(&mut vars, body)?;
        self.eliminate_defined(&vars, &mut parts)?;
        loop {
            parts = self.conjuncts(parts)?;
            if !self.eliminate_defined(&vars, &mut parts)? {
                break;
            }
        }
        if self.may(Technique::FarPosition)
            && let [x] = vars[..]
            && x.kind() == Kind::Position
            && parts
                .iter()
                .all(|part| !part.mentions(x) || self.far_value(part, x, false) == Some(true))
        {
            self.uses.note(Technique::FarPosition);
            parts.retain(|part| !part.mentions(x));
        }
        if self.may(Technique::Miniscope)
            && let Some(narrower) = self.miniscope(&vars, &parts)?
        {
            self.uses.note(Technique::Miniscope);
            return self.rewrite(&narrower);
        }
        if self.may(Technique::Shift)
            && let Some(shifted) = self.shifted(&vars, &parts)?
        {
            self.uses.note(Technique::Shift);
            return self.rewrite(&shifted);
        }
        if let Some(earliest) = self.with_earliest(&vars, &parts)? {
            return Ok(earliest);
        }
        let body = self.store.and(parts);
        let body = self.settle(body);
        Ok(self.store.exists(&vars, body))
    }

    /// `ex x: a & ex y: b` is `ex x, y: a & b`. In one block, the compiler is free to choose the
    /// order in which variables go. That pays where the nesting hides a formula with many more
    /// variables, and for a chain of positions that hangs on nothing outside, which can then be
    /// built from its front, without a subset construction. A formula that is used twice is
    /// better built once.
    fn gather(&mut self, vars: &mut Vec<Var>, body: Formula) -> Result<Vec<Formula>, Limit> {
        let is_position = |var: &&Var| var.kind() == Kind::Position;
        // One free position is allowed for, since the end of the word is one.
        let is_free_chain = vars.iter().all(|var| is_position(&var))
            && body.vars.iter().filter(is_position).count() <= vars.len() + 1;
        let (mut parts, mut pending) = (Vec::new(), self.store.flatten(vec![body], self.budget)?);
        pending.reverse();
        while let Some(part) = pending.pop() {
            self.work(part.vars.len())?;
            if self.may(Technique::Gather)
                && !part.negated
                && self.sharing.get(part.node.index()).is_some_and(|&uses| uses == 1)
                && let Shape::Exists(inner, _) = self.store.shape(&part)
                && (self.store.width(&part) >= part.vars.len() + WIDENING
                    || is_free_chain && inner.iter().all(|var| is_position(&var)))
                && let Shape::Exists(inner, body) = self.store.open(&part)
            {
                self.uses.note(Technique::Gather);
                // Once only: a conjunction above it may be shared, or `localize` may bring it back.
                self.sharing[part.node.index()] = u8::MAX;
                vars.extend(inner);
                pending.extend(self.store.flatten(vec![body], self.budget)?.into_iter().rev());
            } else {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// The block with its quantifiers pushed one step inward, if they can be.
    fn miniscope(&mut self, vars: &[Var], parts: &[Formula]) -> Result<Option<Formula>, Limit> {
        let number: FxHashMap<Var, usize> = vars.iter().copied().zip(0..).collect();
        let bound: Vec<Vec<usize>> = parts
            .iter()
            .map(|part| part.vars.iter().filter_map(|var| number.get(var).copied()).collect())
            .collect();
        let narrower = self
            .separate(vars, parts, &bound)
            .or_else(|| self.distribute(vars, parts))
            .or_else(|| self.localize(vars, parts, &bound));
        self.work(parts.len())?;
        Ok(narrower)
    }

    /// `ex x, y: a(x) & b(y) & c` is `(ex x: a(x)) & (ex y: b(y)) & c`.
    fn separate(
        &mut self,
        vars: &[Var],
        parts: &[Formula],
        bound: &[Vec<usize>],
    ) -> Option<Formula> {
        let groups = connected(parts.iter().cloned().zip(bound).collect(), |(_, own)| own);
        if groups.len() < 2 {
            return None;
        }
        let blocks = groups.into_iter().map(|group| {
            let own: Vec<Var> =
                group.iter().flat_map(|(_, own)| own.iter().map(|&var| vars[var])).collect();
            self.block(&own, group.into_iter().map(|(part, _)| part).collect())
        });
        let blocks: Vec<Formula> = blocks.collect();
        Some(self.store.and(blocks))
    }

    /// `ex x: g & (a | b)` is `(ex x: g & a) | (ex x: g & b)`. That copies g, so g must be light,
    /// or the cases must make up for it by defining bound variables.
    fn distribute(&mut self, vars: &[Var], parts: &[Formula]) -> Option<Formula> {
        let weight = |at: usize| self.store.weight(&parts[at]);
        let heaviest = (0..parts.len()).max_by_key(|&at| weight(at))?;
        let rest: usize = (0..parts.len()).filter(|&at| at != heaviest).map(weight).sum();
        let at = if rest <= MAX_COPIED_WEIGHT && self.is_better_apart(&parts[heaviest], vars, parts)
        {
            heaviest
        } else {
            let mut defining =
                (0..parts.len()).filter(|&at| self.every_case_defines(&parts[at], vars));
            defining.next().filter(|_| defining.next().is_none())?
        };
        let guards = || parts[..at].iter().chain(&parts[at + 1..]).cloned();
        let cases = self.store.cases(&parts[at])?;
        let cases: Vec<Formula> = cases
            .into_iter()
            .map(|case| self.block(vars, guards().chain([case]).collect()))
            .collect();
        Some(self.store.or(cases))
    }

    /// Whether the formula, one of a block's `parts`, is a disjunction whose cases are likely to be
    /// cheaper one by one. They are not if the block looks back from a position: "P held k letters
    /// ago" takes 2^k states, where "P held within k letters" takes k.
    fn is_better_apart(&self, formula: &Formula, vars: &[Var], parts: &[Formula]) -> bool {
        let looks_back = |part: &Formula| match self.store.as_atom(part) {
            Some(Atom::Equal(x, 1.., y)) => {
                !part.negated && vars.contains(&x) && !vars.contains(&y)
            }
            _ => false,
        };
        let is_shared =
            self.shared.contains(&formula.node) && self.store.weight(formula) > MAX_SHARED_WEIGHT;
        self.store.cases(formula).is_some() && !is_shared && !parts.iter().any(looks_back)
    }

    /// Whether the formula is a short disjunction each of whose cases equates one of the sets in
    /// `vars` with another variable.
    fn every_case_defines(&self, formula: &Formula, vars: &[Var]) -> bool {
        let defines = |part: &Formula| {
            !part.negated
                && matches!(self.store.as_atom(part), Some(Atom::SameSet(a, b)) if vars.contains(&a) || vars.contains(&b))
        };
        self.may(Technique::Substitute)
            && self.store.cases(formula).is_some_and(|cases| {
                cases.len() <= MAX_CASES
                    && cases.into_iter().all(|case| {
                        self.store
                            .flatten(vec![case], self.budget)
                            .is_ok_and(|it| it.iter().any(defines))
                    })
            })
    }

    /// `ex x, y: a(x) & (b(x, y) | c(x, y))` is `ex x: a(x) & ex y: b(x, y) | c(x, y)`, whose inner
    /// quantifier distributes. Conjuncts about y alone go along.
    fn localize(
        &mut self,
        vars: &[Var],
        parts: &[Formula],
        bound: &[Vec<usize>],
    ) -> Option<Formula> {
        // A long chain would be unwrapped one layer at a time, with a pass over all of it for each.
        if vars.len() > MAX_LOCALIZED {
            return None;
        }
        let mut hosts = vec![Vec::new(); vars.len()];
        for (at, own) in bound.iter().enumerate().filter(|(_, own)| own.len() > 1) {
            own.iter().for_each(|&var| hosts[var].push(at));
        }
        let is_disjunction =
            |part: &Formula| part.negated && matches!(self.store.shape(part), Shape::And(_));
        let host = |var: usize| match hosts[var][..] {
            [only]
                if is_disjunction(&parts[only])
                    && bound[only].iter().any(|&other| hosts[other].len() > 1) =>
            {
                Some(only)
            }
            _ => None,
        };
        let mut groups: Vec<(Vec<Var>, Vec<Formula>)> = vec![Default::default(); parts.len()];
        for (at, &var) in vars.iter().enumerate() {
            host(at).into_iter().for_each(|host| groups[host].0.push(var));
        }
        if groups.iter().all(|(private, _)| private.is_empty()) {
            return None;
        }
        for (at, (part, own)) in parts.iter().zip(bound).enumerate() {
            let target = if let [only] = own[..] { host(only).unwrap_or(at) } else { at };
            groups[target].1.push(part.clone());
        }
        let mut inner = Vec::new();
        for (private, parts) in groups {
            inner.push(self.block(&private, parts));
        }
        let body = self.store.and(inner);
        Some(self.store.exists(vars, body))
    }

    pub(super) fn block(&mut self, vars: &[Var], parts: Vec<Formula>) -> Formula {
        let body = self.store.and(parts);
        self.store.exists(vars, body)
    }
}
