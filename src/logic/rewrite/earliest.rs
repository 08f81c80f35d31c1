//! A position that must lie far before others may as well be the earliest that will do.
//!
//! `ex x: φ(x) & x + k <= y` is `ex x: φ(x) & (~ex z: z < x & φ(z)) & x + k <= y`. The first counts
//! to k from every candidate, in subsets of up to k states, and the second from only one. Only on
//! words.

use super::Rewriter;
use super::conjunction::bound;
use crate::limits::Limit;
use crate::logic::{Formula, Shape, Technique, Var};
use crate::syntax::ast::Kind;

impl Rewriter<'_> {
    /// The block of `vars` and `parts` in that form, if one of its positions has a long way to go.
    pub(super) fn with_earliest(
        &mut self,
        vars: &[Var],
        parts: &[Formula],
    ) -> Result<Option<Formula>, Limit> {
        let tuning = self.budget.tuning;
        let weight = parts.iter().map(|part| self.store.weight(part)).sum::<usize>();
        if !self.may(Technique::Earliest) || weight > tuning.max_earliest_weight {
            return Ok(None);
        }
        let outward = |part: &Formula| {
            let ((x, y), gap) = bound(self.store, part)?;
            (vars.contains(&x) && !vars.contains(&y)).then_some((gap, x))
        };
        let longest = parts.iter().filter_map(outward).max();
        let Some((_, x)) = longest.filter(|&(gap, _)| gap >= tuning.long_gap) else {
            return Ok(None);
        };
        let (mut kept, own): (Vec<Formula>, Vec<Formula>) =
            parts.iter().cloned().partition(|part| outward(part).is_some_and(|it| it.1 == x));
        if own.iter().any(|part| self.has_long_gap(part) || self.denies_earlier(part, x)) {
            return Ok(None);
        }
        let others = Vec::from_iter(vars.iter().copied().filter(|&var| var != x));
        let holds = self.block(&others, own);
        if !holds.mentions(x) {
            return Ok(None);
        }
        self.uses.note(Technique::Earliest);
        let z = self.store.fresh(Kind::Position);
        let is_earlier = self.store.less(z.into(), x.into());
        let earlier =
            self.block(&[z], vec![is_earlier, holds.rename(|var| if var == x { z } else { var })]);
        self.work(weight)?;
        kept.extend([holds, !earlier]);
        Ok(Some(self.block(&[x], kept)))
    }

    /// Then the formula's own automaton is the costly part.
    fn has_long_gap(&self, formula: &Formula) -> bool {
        match self.store.shape(formula) {
            Shape::Atom(atom) => atom.distance() >= self.budget.tuning.long_gap,
            shape => shape.children().any(|child| self.has_long_gap(child)),
        }
    }

    /// Whether the formula is `~ex z: z < x & …`, as after this rewrite.
    fn denies_earlier(&mut self, formula: &Formula, x: Var) -> bool {
        let (true, Shape::Exists(inner, body)) = (formula.negated, self.store.open(formula)) else {
            return false;
        };
        let mut bounds = self.store.parts(&body).into_iter().flatten();
        bounds.any(|part| {
            bound(self.store, &part).is_some_and(|((z, y), _)| y == x && inner.contains(&z))
        })
    }
}
