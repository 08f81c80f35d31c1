//! The reasons for which a claim can have a value.

use super::{Outliner, operands};
use crate::error::Error;
use crate::logic::{Case, Formula, Instance, Named, Reason, deeper};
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
    /// Why each of the claims, which are given by their ascending numbers, can have the value.
    pub(crate) fn reasons(&mut self, claims: &[usize], value: bool) -> Result<Vec<Reason>, Error> {
        let (mut main, mut verified) = (Vec::new(), Vec::new());
        for (number, declaration) in self.declarations() {
            match declaration.form {
                DeclarationForm::Formula(body) => main.push((number, body)),
                DeclarationForm::Verify(_, body) => verified.push((number, body)),
                _ => {}
            }
        }
        let wanted = Wanted { value, is_demanded: !value, depth: 0 };
        let reason = |&claim: &usize| {
            self.lowering.needs_taken = 0;
            let parts = if claim == 0 { &main[..] } else { &verified[claim - 1..claim] };
            let parts = parts.iter().flat_map(|&(number, body)| {
                let own = if let Form::And(_) = body.form { operands(body) } else { vec![body] };
                own.into_iter().map(move |part| (Some(number), part))
            });
            self.junction(parts.collect(), true, wanted)
        };
        claims.iter().map(reason).collect()
    }

    fn reason(&mut self, expr: &'a Expr<'a>, wanted: Wanted) -> Result<Reason, Error> {
        deeper(|| self.reason_here(expr, wanted))
    }

    fn reason_here(&mut self, expr: &'a Expr<'a>, wanted: Wanted) -> Result<Reason, Error> {
        if wanted.depth > if self.lowering.needs_taken > MAX_NEEDS { SURE_DEPTH } else { MAX_DEPTH }
        {
            return Ok(Reason::Closed);
        }
        match expr.form {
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
                let inside = self.open(expr, |this, body| {
                    let reason = this.reason(body, wanted.below())?;
                    if wanted.value || reason.is_plain() || this.helpers.len() == outer {
                        return Ok(reason);
                    }
                    // A term that breaks a restriction makes the call false, whatever the body says.
                    let [defined, _] = this.lower(body)?;
                    Ok(only_if(this.close([defined]), reason))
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
                let applies = self.close([truth.negate_if(!wanted.value)]);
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
            return Ok(only_if(self.close([holds, follows]), then));
        }
        // All that a temporal operator is translated to has that operator's place.
        let site = (premise.span != whole).then(|| self.site(premise));
        Ok(Reason::Given { premise: self.close([holds]), site, then: Box::new(then) })
    }

    /// Opens a quantifier, and those of its kind directly below it.
    fn instance(
        &mut self,
        mut expr: &'a Expr<'a>,
        quantifier: Quantifier,
        wanted: Wanted,
    ) -> Result<Reason, Error> {
        let (mut variables, mut restrictions) = (Vec::new(), Vec::new());
        let (mut names, mut ranges) = (Vec::new(), Vec::new());
        while let Form::Quantified(own, binders, body) = expr.form
            && own == quantifier
        {
            for binder in binders {
                let var = self.lowering.bind(binder)?;
                ranges.extend(self.lowering.range_of(var));
                let mark = self.lowering.needs.len();
                self.lowering.named(binder.name)?;
                restrictions.extend(self.lowering.needs_since(mark)?);
                variables.push(Named { name: binder.name.text.to_owned(), var });
                names.push(binder.name.text);
            }
            expr = body;
        }
        let [defined, truth] = self.lower(expr)?;
        let defined = self.lowering.store.and(ranges.into_iter().chain([defined]));
        let restricted = self.lowering.all_hold(restrictions)?;
        let instance = Instance {
            variables,
            decides: self.close([defined.clone(), truth.negate_if(!wanted.value)]),
            defined: self.close([defined]),
            restricted: self.close([restricted]),
            then: self.reason(expr, wanted.below())?,
        };
        self.lowering.unbind(names)?;
        Ok(Reason::Values(Box::new(instance)))
    }
}

fn only_if(applies: Formula, then: Reason) -> Reason {
    Reason::Either(vec![Case { applies, culprit: None, then }])
}
