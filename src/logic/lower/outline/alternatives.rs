//! The alternatives of a premise: the operands of the `|`s that it rests on.

use super::{Outliner, operands};
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{Alternative, Formula};
use crate::syntax::ast::{Expr, Form, Quantifier};

/// So many expressions of one premise are looked into. Each is lowered once more for each level above it.
pub(super) const MAX_VISITS: usize = 256;

impl<'a> Outliner<'a> {
    /// Looks through `&`, `|`, `ex`, calls and `let`, for as long as `visits` are left.
    pub(super) fn alternatives(
        &mut self,
        expr: &'a Expr<'a>,
        visits: &mut usize,
    ) -> Result<Vec<Alternative>, Error> {
        if *visits == 0 || self.is_out_of_effort() {
            return Ok(Vec::new());
        }
        *visits -= 1;
        deeper(|| match expr.form {
            Form::Or(_) => self.of_disjunction(expr, visits),
            Form::And(_) => self.of_conjunction(&operands(expr), visits),
            Form::Quantified(Quantifier::Exists, binders, body)
                if self.ignores_padding(expr)? =>
            {
                let block = self.bind_all(binders)?;
                let mut found = self.alternatives(body, visits)?;
                self.lowering.unbind(binders.iter().map(|binder| binder.name.text))?;
                let vars = Vec::from_iter(block.variables.iter().map(|named| named.var));
                let guards = block.guards.into_iter().map(|(guard, _)| guard);
                let range = self.close(block.ranges.into_iter().chain(guards))?;
                Alternative::map_all(&mut found, &mut |holds| {
                    let body = self.lowering.store.and([range.clone(), holds]);
                    self.lowering.store.exists(&vars, body)
                });
                Ok(found)
            }
            _ => Ok(self
                .open(expr, |this, body| this.alternatives(body, visits))?
                .unwrap_or_default()),
        })
    }

    fn of_disjunction(
        &mut self,
        whole: &'a Expr<'a>,
        visits: &mut usize,
    ) -> Result<Vec<Alternative>, Error> {
        let mut found = Vec::new();
        // All that a temporal operator is translated to has that operator's place.
        for operand in operands(whole).into_iter().filter(|it| it.span != whole.span).take(*visits)
        {
            let holds = self.holds(operand)?;
            let inner = self.alternatives(operand, visits)?;
            found.push(Alternative { site: self.site(operand), holds, inner });
        }
        Ok(found)
    }

    fn of_conjunction(
        &mut self,
        conjuncts: &[&'a Expr<'a>],
        visits: &mut usize,
    ) -> Result<Vec<Alternative>, Error> {
        let mut found = Vec::new();
        let mut lowered: Vec<Formula> = Vec::new();
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let mut own = self.alternatives(conjunct, visits)?;
            if own.is_empty() {
                continue;
            }
            if lowered.is_empty() {
                lowered = conjuncts.iter().map(|it| self.holds(it)).collect::<Result<_, _>>()?;
            }
            let store = &mut self.lowering.store;
            let others = store.and(lowered[..at].iter().chain(&lowered[at + 1..]).cloned());
            Alternative::map_all(&mut own, &mut |holds| store.and([others.clone(), holds]));
            found.append(&mut own);
        }
        Ok(found)
    }
}
