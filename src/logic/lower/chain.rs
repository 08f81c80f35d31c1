//! Lowering a long outermost chain of quantifiers in linear time.
//!
//! Each level of `ex x: a & ex y: b & …` would list the free variables of all levels below it. As
//! the one block `ex x, y, …: a & b & …`, which the rewrites would make of it anyway, it is defined
//! and true in the same places.

use super::Lowering;
use super::connective::normal;
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{Formula, Var};
use crate::syntax::ast::{Binder, Expr, Form, Kind, Quantifier};

/// An expression, and whether it is negated.
type Signed<'a> = (&'a Expr<'a>, bool);

enum Level<'a> {
    Exists(&'a [Binder<'a>], Signed<'a>),
    And(Vec<Signed<'a>>),
    Other,
}

fn level<'a>((expr, negated): Signed<'a>) -> Level<'a> {
    if let Form::Quantified(quantifier, binders, body) = expr.form
        && (quantifier == Quantifier::All) == negated
        && binders.iter().all(|binder| binder.kind == Kind::Position)
    {
        return Level::Exists(binders, (body, negated));
    }
    match normal(expr) {
        Some((false, sign, operands)) if sign == negated || operands.len() == 1 => {
            Level::And(operands.into_iter().map(|(it, own)| (it, own ^ sign ^ negated)).collect())
        }
        _ => Level::Other,
    }
}

/// Whether more than `most` quantifiers are nested, with only conjunctions between them.
fn is_longer(chain: Signed<'_>, most: usize) -> bool {
    let mut pending = vec![(chain, 0)];
    while let Some((part, depth)) = pending.pop() {
        match level(part) {
            Level::Exists(..) if depth == most => return true,
            Level::Exists(_, body) => pending.push((body, depth + 1)),
            Level::And(parts) => pending.extend(parts.into_iter().map(|part| (part, depth))),
            Level::Other => {}
        }
    }
    false
}

impl<'a> Lowering<'a> {
    /// Lowers a quantifier.
    pub(super) fn chain(&mut self, expr: &'a Expr<'a>) -> Result<Formula, Error> {
        let is_inner = std::mem::replace(&mut self.is_under_quantifier, true);
        let whole = if is_inner { Ok(None) } else { self.as_one_block(expr) };
        let formula = whole.and_then(|whole| whole.map_or_else(|| self.quantified(expr), Ok));
        self.is_under_quantifier = is_inner;
        formula
    }

    fn as_one_block(&mut self, expr: &'a Expr<'a>) -> Result<Option<Formula>, Error> {
        let universal = matches!(expr.form, Form::Quantified(Quantifier::All, ..));
        if !is_longer((expr, universal), self.budget.tuning.max_nested_chain) {
            return Ok(None);
        }
        let (mark, exports) = (self.needs.len(), self.exports.clone());
        let (mut vars, mut parts) = (Vec::new(), Vec::new());
        self.unnest((expr, universal), &mut vars, &mut parts)?;
        let body = self.store.and(parts);
        // Each quantifier pads the word for its own body, so where that shows, they must stay apart.
        if self.is_opaque(&body, &self.needs[mark..]) {
            self.needs.truncate(mark);
            self.exports = exports;
            return Ok(None);
        }
        // Some level may bind nothing that is used.
        self.theory.has_idle_exists = true;
        Ok(Some(self.exists(&vars, body, mark)?.negate_if(universal)))
    }

    fn unnest(
        &mut self,
        part @ (expr, negated): Signed<'a>,
        vars: &mut Vec<Var>,
        parts: &mut Vec<Formula>,
    ) -> Result<(), Error> {
        let depth = self.depth;
        self.descend(expr.span)?;
        match level(part) {
            Level::Exists(binders, body) => {
                let (mark, first) = (self.needs.len(), vars.len());
                self.bind_all(binders, vars, parts)?;
                deeper(|| self.unnest(body, vars, parts))?;
                self.unbind(binders.iter().map(|binder| binder.name.text))?;
                self.note_unused_position(&vars[first..first + binders.len()], mark);
            }
            Level::And(operands) => {
                operands.into_iter().try_for_each(|it| deeper(|| self.unnest(it, vars, parts)))?;
            }
            Level::Other => parts.push(self.formula(expr)?.negate_if(negated)),
        }
        self.depth = depth;
        Ok(())
    }
}
