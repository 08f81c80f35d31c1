//! The reasons for which a claim can have a value.

use super::alternatives::MAX_VISITS;
use super::{Block, Outliner, operands};
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{Case, Formula, Instance, Reason};
use crate::syntax::ast::{DeclarationForm, Expr, Form, Quantifier, Span};

/// Each level lowers all that lies below it once more.
const MAX_DEPTH: usize = 256;
/// Once that has gone through so many needs for one claim, only so many levels are opened.
const MAX_NEEDS: usize = 1 << 21;
const SURE_DEPTH: usize = 4;

/// What is to be explained about an expression.
#[derive(Clone, Copy)]
struct Wanted {
    value: bool,
    /// Whether the claim is false as soon as the expression is, given the premises on the way.
    is_demanded: bool,
    depth: usize,
}

impl Wanted {
    fn below(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }

    fn aside(self, value: bool) -> Self {
        Self { value, is_demanded: false, ..self.below() }
    }
}

impl<'a> Outliner<'a> {
    /// Why each of the claims, which are given by their indices, can have the value beside it.
    pub(crate) fn reasons(
        &mut self,
        claims: &[(usize, bool)],
        with_alternatives: bool,
    ) -> Result<Vec<Reason>, Error> {
        let (mut main, mut others) = (Vec::new(), Vec::new());
        for (number, declaration) in self.declarations() {
            match declaration.form {
                DeclarationForm::Formula(body) => main.push((number, body)),
                DeclarationForm::Verify(_, body) | DeclarationForm::Cover(_, body) => {
                    others.push((number, body))
                }
                _ => {}
            }
        }
        self.finds_alternatives = with_alternatives;
        let reason = |&(claim, value): &(usize, bool)| {
            self.lowering.needs_taken = 0;
            // A counterexample may rest on a missing value, but an example may not.
            self.is_hopeful = !value;
            let wanted = Wanted { value, is_demanded: !value, depth: 0 };
            let parts = if claim == 0 { &main[..] } else { &others[claim - 1..claim] };
            let parts = parts.iter().flat_map(|&(number, body)| {
                let own = if let Form::And(_) = body.form { operands(body) } else { vec![body] };
                own.into_iter().map(move |part| (Some(number), part))
            });
            self.junction(parts.collect(), true, wanted)
        };
        claims.iter().map(reason).collect()
    }

    pub(super) fn is_out_of_effort(&self) -> bool {
        self.lowering.needs_taken > MAX_NEEDS
    }

    fn reason(&mut self, expr: &'a Expr<'a>, wanted: Wanted) -> Result<Reason, Error> {
        deeper(|| self.reason_here(expr, wanted))
    }

    fn reason_here(&mut self, expr: &'a Expr<'a>, wanted: Wanted) -> Result<Reason, Error> {
        if wanted.depth > if self.is_out_of_effort() { SURE_DEPTH } else { MAX_DEPTH } {
            return Ok(Reason::Closed);
        }
        match expr.form {
            Form::Truth(false) if wanted.is_demanded => Ok(Reason::Absurd),
            Form::Not(operand) => self.reason(operand, wanted.aside(!wanted.value)),
            Form::And(_) | Form::Or(_) => {
                let parts = operands(expr).into_iter().map(|part| (None, part)).collect();
                self.junction(parts, matches!(expr.form, Form::And(_)), wanted)
            }
            Form::Implies(premise, conclusion) => {
                self.implication(expr.span, premise, conclusion, wanted)
            }
            Form::Quantified(quantifier, ..)
                if (quantifier == Quantifier::Exists) == wanted.value =>
            {
                match self.ignores_padding(expr)? {
                    true => self.instance(expr, quantifier, wanted),
                    false => Ok(Reason::Closed),
                }
            }
            _ => {
                let outer = self.helpers.len();
                let conditions = self.value_conditions.len();
                let inside = self.open(expr, |this, body| {
                    let reason = this.reason(body, wanted.below())?;
                    let has_helpers = this.helpers.len() > outer;
                    if reason.is_plain() {
                        return Ok(reason);
                    } else if !this.lowering.is_mona() && (has_helpers || this.is_restricted) {
                        // A call without a value may be to blame, whatever the body says.
                        let [defined, truth] = this.lower(body)?;
                        let mut parts = this.value_conditions[conditions..].to_vec();
                        parts.extend([defined, truth.negate_if(!wanted.value)]);
                        let agrees = this.close(parts)?;
                        return Ok(only_if(agrees, reason));
                    } else if wanted.value || !has_helpers {
                        return Ok(reason);
                    }
                    // A term that breaks a restriction makes the call false, whatever the body says.
                    let [defined, _] = this.lower(body)?;
                    Ok(only_if(this.close([defined])?, reason))
                })?;
                Ok(inside.unwrap_or(if self.has_body(expr) {
                    Reason::Closed
                } else {
                    Reason::Plain
                }))
            }
        }
    }

    /// A part comes with the number of its declaration if that may change.
    fn junction(
        &mut self,
        parts: Vec<(Option<usize>, &'a Expr<'a>)>,
        is_conjunction: bool,
        wanted: Wanted,
    ) -> Result<Reason, Error> {
        let (mut each, mut either) = (Vec::new(), Vec::new());
        let is_alone = parts.len() == 1;
        for (declaration, part) in parts {
            self.lowering.count(part.span)?;
            declaration.into_iter().for_each(|it| self.lowering.scope.enter_declaration(it));
            if is_alone {
                return self.reason(part, wanted);
            } else if is_conjunction == wanted.value {
                each.push(self.reason(part, wanted.aside(wanted.value))?);
                continue;
            }
            let then = self.reason(part, wanted.below())?;
            if wanted.is_demanded || !then.is_plain() {
                let [_, truth] = self.lower(part)?;
                let applies = self.close([truth.negate_if(!wanted.value)])?;
                let culprit = wanted.is_demanded.then(|| self.site(part));
                either.push(Case { applies, culprit, then });
            }
        }
        each.retain(|reason| !reason.is_plain());
        Ok(match (each.is_empty(), either.is_empty()) {
            (false, _) => Reason::Each(each),
            (_, false) => Reason::Either(either),
            _ => Reason::Plain,
        })
    }

    fn implication(
        &mut self,
        whole: Span,
        premise: &'a Expr<'a>,
        conclusion: &'a Expr<'a>,
        wanted: Wanted,
    ) -> Result<Reason, Error> {
        let then = self.reason(conclusion, wanted.below())?;
        if !wanted.is_demanded && (then.is_plain() || !wanted.value) {
            return Ok(then);
        }
        let [_, holds] = self.lower(premise)?;
        if wanted.value {
            let [_, follows] = self.lower(conclusion)?;
            return Ok(only_if(self.close([holds, follows])?, then));
        }
        // All that a temporal operator is translated to has that operator's place.
        let site = (premise.span != whole).then(|| self.site(premise));
        let alternatives = match site {
            Some(_) if self.finds_alternatives => {
                self.alternatives(premise, &mut { MAX_VISITS })?
            }
            _ => Vec::new(),
        };
        Ok(Reason::Given { premise: self.close([holds])?, site, alternatives, then: then.into() })
    }

    /// Opens a quantifier, and those of its kind directly below it.
    fn instance(
        &mut self,
        mut expr: &'a Expr<'a>,
        quantifier: Quantifier,
        wanted: Wanted,
    ) -> Result<Reason, Error> {
        let mut binders = Vec::new();
        while let Form::Quantified(own, listed, body) = expr.form
            && own == quantifier
        {
            binders.extend(listed);
            expr = body;
        }
        let Block { variables, ranges, guards, restrictions } = self.bind_all(binders.clone())?;
        let [defined, truth] = self.lower(expr)?;
        let defined = self.lowering.store.and(ranges.into_iter().chain([defined]));
        let restricted = self.lowering.all_hold(restrictions)?;
        let decides = guards.iter().map(|(guard, _)| guard.clone());
        let decides = decides.chain([defined.clone(), truth.negate_if(!wanted.value)]);
        let decides = self.close(Vec::from_iter(decides))?;
        let mut then = self.reason(expr, wanted.below())?;
        // The `where` of an `all` is a premise.
        for (guard, site) in guards.into_iter().rev().filter(|_| wanted.is_demanded) {
            let premise = self.close([guard])?;
            let alternatives = Vec::new();
            then = Reason::Given { premise, site: Some(site), alternatives, then: then.into() };
        }
        let defined = self.close([defined])?;
        let restricted = self.close([restricted])?;
        self.lowering.unbind(binders.iter().map(|binder| binder.name.text))?;
        Ok(Reason::Values(Box::new(Instance { variables, decides, defined, restricted, then })))
    }
}

fn only_if(applies: Formula, then: Reason) -> Reason {
    Reason::Either(vec![Case { applies, culprit: None, then }])
}
