//! Turning a look back into a look ahead. Only words have the atoms that call for it.
//!
//! An automaton that does not know where x will be must remember the last d letters to look d back
//! from it, which takes 2^d states. From x - d on, it only has to count to d.

use rustc_hash::FxHashMap;

use super::Rewriter;
use crate::limits::{Limit, deeper};
use crate::logic::{Atom, Formula, NodeId, Point, Replacement, Shape, Var};
use crate::syntax::ast::Kind;

/// How far each node looks back from the position in one of its slots.
pub(super) type Memo = FxHashMap<(NodeId, usize), i64>;

impl Rewriter<'_> {
    /// `ex x: φ(x)` is `φ(0) | … | φ(d - 1) | ex y: φ(y + d)`. That is used where φ looks d back.
    pub(super) fn shifted(
        &mut self,
        vars: &[Var],
        parts: &[Formula],
    ) -> Result<Option<Formula>, Limit> {
        let tuning = self.budget.tuning;
        if vars.len() > tuning.max_shifted_block {
            return Ok(None);
        }
        for &x in vars.iter().filter(|var| var.kind() == Kind::Position) {
            // A position at a fixed distance from another moves with that one.
            let is_tied = |part: &Formula| {
                !part.negated
                    && part.mentions(x)
                    && matches!(self.store.as_atom(part), Some(Atom::Equal(..)))
            };
            if parts.iter().any(is_tied) {
                continue;
            }
            let distance = parts.iter().map(|part| self.look_back(part, x)).max().unwrap_or(0);
            if !tuning.worth_shifting.contains(&distance) {
                continue;
            }
            let (body, y) =
                (self.store.and(parts.iter().cloned()), self.store.fresh(Kind::Position));
            let vars = Vec::from_iter(vars.iter().map(|&var| if var == x { y } else { var }));
            let mut cases = Vec::new();
            for point in (0..distance).map(Point::constant).chain([Point::from(y).plus(distance)]) {
                let case = self.substitute(&body, x, &Replacement::Point(point))?;
                cases.push(self.store.exists(&vars, case));
            }
            self.store.has_shifts = true;
            return Ok(Some(self.store.or(cases)));
        }
        Ok(None)
    }

    /// How many letters before `x` the formula reads, as far as that is bounded.
    fn look_back(&mut self, formula: &Formula, x: Var) -> i64 {
        let Some(slot) = formula.vars.iter().position(|&var| var == x) else { return 0 };
        if let Some(&known) = self.looks_back.get(&(formula.node, slot)) {
            return known;
        }
        let own = formula.in_slots();
        let x = own.vars[slot];
        let distance = deeper(|| match self.store.view(&own, |bound| bound) {
            Shape::Atom(Atom::Member(at, _)) => -at.offset,
            Shape::And(parts) => parts.iter().map(|it| self.look_back(it, x)).max().unwrap_or(0),
            Shape::Iff(a, b) => self.look_back(&a, x).max(self.look_back(&b, x)),
            Shape::Exists(bound, body) => {
                let links = self.store.parts(&body).filter(|_| !body.negated).unwrap_or_default();
                let starts = links.iter().filter_map(|link| self.earliest(link, x));
                let starts = Vec::from_iter(starts.filter(|(z, _)| bound.contains(z)));
                let through = starts.into_iter().map(|(z, gap)| self.look_back(&body, z) - gap);
                through.max().unwrap_or(0).max(self.look_back(&body, x))
            }
            Shape::True | Shape::Atom(_) | Shape::Prefix(_) => 0,
        });
        self.looks_back.insert((formula.node, slot), distance.max(0));
        distance.max(0)
    }

    /// A position z and a gap, if the formula is an atom that implies `z >= x + gap`.
    fn earliest(&self, formula: &Formula, x: Var) -> Option<(Var, i64)> {
        match (self.store.as_atom(formula)?, formula.negated) {
            (Atom::Equal(a, gap, z) | Atom::Before(a, gap, z), false) if a == x => Some((z, gap)),
            (Atom::Equal(z, gap, b), false) if b == x => Some((z, -gap)),
            (Atom::Before(z, gap, b), true) if b == x => Some((z, 1 - gap)),
            _ => None,
        }
    }
}
