//! The conjuncts of the main formula and of the `assert`s.

use super::{Outliner, operands};
use crate::error::Error;
use crate::logic::{Conjunct, Formula};
use crate::syntax::ast::{DeclarationForm, Expr, Form};

/// Each conjunct lists the calls around it, so deeper ones stay closed.
const MAX_CALLS: usize = 256;

impl<'a> Outliner<'a> {
    /// What the declarations of the variables and of the alphabet demand, and the conjuncts. An
    /// assignment is an example if all of these hold. With `keeps_whole`, each formula is one conjunct.
    pub(crate) fn conjuncts(
        &mut self,
        keeps_whole: bool,
    ) -> Result<(Formula, Vec<Conjunct>), Error> {
        let mut found = Vec::new();
        for (number, declaration) in self.declarations() {
            if let DeclarationForm::Formula(body) | DeclarationForm::Assert(body) = declaration.form
            {
                self.lowering.scope.enter_declaration(number);
                if keeps_whole {
                    found.push(self.whole(body)?);
                } else {
                    self.split(body, &mut found)?;
                }
            }
        }
        let lowering = &mut self.lowering;
        let mut needs = std::mem::take(&mut lowering.always);
        needs
            .extend(lowering.word_requirements().into_iter().chain(lowering.extent_requirements()));
        Ok((lowering.all_hold(needs)?, found))
    }

    fn whole(&mut self, expr: &'a Expr<'a>) -> Result<Conjunct, Error> {
        Ok(Conjunct { site: self.site(expr), holds: self.holds(expr)? })
    }

    fn split(&mut self, expr: &'a Expr<'a>, found: &mut Vec<Conjunct>) -> Result<(), Error> {
        if let Form::And(_) = expr.form {
            return operands(expr).into_iter().try_for_each(|operand| self.split(operand, found));
        }
        let before = found.len();
        if self.calls.len() + self.helpers.len() < MAX_CALLS {
            // A conjunct must not take the blame for a restriction that only the call shows.
            self.open(
                expr,
                |this, body| if this.is_restricted { Ok(()) } else { this.split(body, found) },
            )?;
        }
        // A predicate that is no conjunction is better known by its call.
        if found.len() <= before + 1 {
            let conjunct = match found.drain(before..).next() {
                Some(only) => Conjunct { site: self.site(expr), holds: only.holds },
                None => self.whole(expr)?,
            };
            found.push(conjunct);
        }
        Ok(())
    }
}
