//! Lowering connectives, in nearly linear time however deep they nest.
//!
//! Each node of a core formula lists its free variables, and each step of the compiler goes over
//! its automaton, so a chain of n nested connectives over n variables would take n² of both.
//! Nested conjunctions therefore become one, and a long alternating chain becomes a balanced tree.

use super::Lowering;
use crate::error::Error;
use crate::logic::Formula;
use crate::syntax::ast::{Expr, Form, Span};

/// Shorter chains keep the shape that the user gave them.
const MAX_CHAIN: usize = 48;

/// A connective with a hole for its largest operand.
struct Link {
    span: Span,
    /// Whether it is `<=>`; otherwise it is a conjunction.
    is_iff: bool,
    before: Vec<Formula>,
    hole_negated: bool,
    after: Vec<Formula>,
}

impl Link {
    fn fill(&self, hole: Formula, lowering: &mut Lowering<'_>) -> Formula {
        lowering.store.span = self.span;
        let hole = hole.negate_if(self.hole_negated);
        let mut operands =
            self.before.iter().cloned().chain([hole]).chain(self.after.iter().cloned());
        match self.is_iff.then(|| operands.next().zip(operands.next())).flatten() {
            Some((a, b)) if lowering.is_partial(&a) || lowering.is_partial(&b) => {
                lowering.store.if_else(a, b.clone(), !b)
            }
            Some((a, b)) => lowering.store.iff(a, b),
            None => lowering.store.and(operands),
        }
    }
}

/// The connective as a conjunction or an equivalence: whether it is the latter, whether it is
/// negated, and its operands, each with whether it is negated.
type Normal<'a> = (bool, bool, Vec<(&'a Expr<'a>, bool)>);

pub(super) fn normal<'a>(expr: &'a Expr<'a>) -> Option<Normal<'a>> {
    Some(match expr.form {
        Form::Not(operand) => (false, true, vec![(operand, false)]),
        Form::And(operands) => {
            (false, false, operands.iter().map(|&operand| (operand, false)).collect())
        }
        Form::Or(operands) => {
            (false, true, operands.iter().map(|&operand| (operand, true)).collect())
        }
        Form::Implies(a, b) => (false, true, vec![(a, false), (b, true)]),
        Form::Iff(a, b) => (true, false, vec![(a, false), (b, false)]),
        _ => return None,
    })
}

impl<'a> Lowering<'a> {
    /// Walks down through the largest operands, and lowers all operands in the order of the text.
    pub(super) fn connectives(&mut self, mut expr: &'a Expr<'a>) -> Result<Formula, Error> {
        let mut links: Vec<Link> = Vec::new();
        let mut postponed = Vec::new();
        // The sign of the whole, and that of the innermost hole so far.
        let (mut outermost, mut negated) = (false, false);
        while let Some((is_iff, own_sign, operands)) = normal(expr) {
            self.descend(expr.span)?;
            negated ^= own_sign;
            let length =
                |at: &usize| operands[*at].0.span.end.saturating_sub(operands[*at].0.span.start);
            let largest = (0..operands.len()).max_by_key(length).unwrap_or(0);
            if operands.len() > 1 {
                if is_iff || negated || links.last().is_none_or(|outer| outer.is_iff) {
                    *links.last_mut().map_or(&mut outermost, |outer| &mut outer.hole_negated) =
                        negated;
                    let (before, after) = Default::default();
                    links.push(Link {
                        span: expr.span,
                        is_iff,
                        before,
                        hole_negated: false,
                        after,
                    });
                }
                let link = links.len() - 1;
                for &(operand, sign) in &operands[..largest] {
                    links[link].before.push(self.formula(operand)?.negate_if(sign));
                }
                postponed
                    .extend(operands[largest + 1..].iter().rev().map(|&operand| (link, operand)));
                negated = operands[largest].1;
            }
            expr = operands[largest].0;
        }
        let innermost = self.formula(expr)?.negate_if(negated);
        for (link, (operand, sign)) in postponed.into_iter().rev() {
            links[link].after.push(self.formula(operand)?.negate_if(sign));
        }
        let (outer, inner) = links.split_at(links.len().saturating_sub(MAX_CHAIN));
        let inner = inner.iter().rev().fold(innermost, |hole, link| link.fill(hole, self));
        if outer.is_empty() {
            return Ok(inner.negate_if(outermost));
        }
        let outcomes = self.outcomes(outer)?;
        Ok(self.choose(inner, &outcomes).negate_if(outermost))
    }

    /// The value of a chain if its hole is true, and if it is false.
    fn outcomes(&mut self, links: &[Link]) -> Result<[Formula; 2], Error> {
        if let [link] = links {
            self.count(link.span)?;
            return Ok([true, false].map(|hole| link.fill(Formula::constant(hole), self)));
        }
        let (outer, inner) = links.split_at(links.len() / 2);
        let (outer, inner) = (self.outcomes(outer)?, self.outcomes(inner)?);
        self.store().span = links[0].span;
        Ok(inner.map(|hole| self.choose(hole, &outer)))
    }

    fn choose(&mut self, test: Formula, outcomes @ [then, other]: &[Formula; 2]) -> Formula {
        // A test without a value makes no difference if both outcomes are true.
        let both = self.is_partial(&test).then(|| self.store.and(outcomes.clone()));
        let chosen = self.store.if_else(test, then.clone(), other.clone());
        self.store.or(both.into_iter().chain([chosen]))
    }
}
