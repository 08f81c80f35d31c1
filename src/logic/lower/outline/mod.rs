//! Lowering a program a second time, to keep the parts of its formulas apart.
//!
//! Few queries need that, so the first lowering does not pay for it. Free variables and external
//! automata get the numbers that they had the first time.

mod conjuncts;
mod reasons;

use super::call::Argument;
use super::needs::Need;
use super::scope::Symbol;
use super::{Conventions, Lowering};
use crate::budget::Budget;
use crate::error::Error;
use crate::logic::{External, Formula, Site, Store, Theory, Var, deeper};
use crate::syntax::Sources;
use crate::syntax::ast::{Declaration, DeclarationForm, Expr, File, Form, Span};

/// Once so many expressions of predicates were read, further calls stay closed.
const MAX_OPENED: usize = 1 << 20;

pub(crate) struct Outliner<'a> {
    lowering: Lowering<'a>,
    file: File<'a>,
    /// Whether padding makes no difference to any formula of the program.
    ignores_padding: bool,
    /// The calls that are open.
    calls: Vec<Span>,
    /// The variables that stand for their terms, and for those of `let`s, with their definitions.
    helpers: Vec<(Var, Formula)>,
    /// Whether any of their arguments or parameters has a restriction.
    is_restricted: bool,
}

impl<'a> Outliner<'a> {
    /// `theory` is what the first lowering made of the file.
    pub(crate) fn new(
        file: File<'a>,
        sources: &'a Sources,
        (theory, ignores_padding): (&Theory, bool),
        conventions: Conventions,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let mut lowering = Lowering::new(sources, conventions, budget);
        for (number, external) in theory.externals.iter().enumerate() {
            let (External::Import { span, .. } | External::Regex { span, .. }) = external;
            lowering.externals.entry(*span).or_insert(number);
        }
        lowering.max_expansion = usize::MAX;
        lowering.declare_all(file)?;
        let (calls, helpers, is_restricted) = Default::default();
        let mut outliner = Self { lowering, file, ignores_padding, calls, helpers, is_restricted };
        for (number, declaration) in outliner.declarations() {
            if let DeclarationForm::Variables(binders) = declaration.form {
                outliner.lowering.scope.enter_declaration(number);
                outliner.lowering.restrict_free(binders)?;
            }
        }
        Ok(outliner)
    }

    /// The store of the formulas that were handed out.
    pub(crate) fn into_store(self) -> Store {
        self.lowering.store
    }

    fn declarations(&self) -> impl Iterator<Item = (usize, &'a Declaration<'a>)> + use<'a> {
        (1..).zip(self.file.declarations)
    }

    fn site(&self, expr: &Expr<'_>) -> Site {
        Site { span: expr.span, calls: self.calls.clone() }
    }

    /// Whether the expression is defined, and whether it is true there.
    fn lower(&mut self, expr: &'a Expr<'a>) -> Result<[Formula; 2], Error> {
        let mark = self.lowering.needs.len();
        let truth = self.lowering.formula(expr)?;
        let needs = self.lowering.needs_since(mark)?;
        self.lowering.exports.clear();
        Ok([self.lowering.all_hold(needs)?, truth])
    }

    /// If it does not, a quantifier in it is more than its instances, and stays closed.
    fn ignores_padding(&mut self, expr: &'a Expr<'a>) -> Result<bool, Error> {
        Ok(self.ignores_padding
            || !self.lower(expr)?.iter().any(|it| self.lowering.store.is_opaque(it)))
    }

    /// Whether the expression is a call of a predicate, or a `let`.
    fn has_body(&self, expr: &Expr<'_>) -> bool {
        let is_predicate =
            |name| matches!(self.lowering.scope.lookup(name), Some(Symbol::Predicate(..)));
        match expr.form {
            Form::Name(name) => is_predicate(name),
            Form::Call(name, _) => is_predicate(name.text),
            form => matches!(form, Form::Let(..)),
        }
    }

    /// The conjunction, with the values of the helpers in it.
    fn close(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let body = self.lowering.store.and(parts);
        let mut needed = Vec::new();
        for helper in self.helpers.iter().rev() {
            let uses = |(_, definition): &(Var, Formula)| definition.mentions(helper.0);
            if body.mentions(helper.0) || needed.iter().any(uses) {
                needed.push(helper.clone());
            }
        }
        self.lowering.with_helpers(needed, body)
    }

    /// Runs `work` on the body, if the expression is a call or a `let` that can be opened.
    fn open<T>(
        &mut self,
        expr: &'a Expr<'a>,
        work: impl FnOnce(&mut Self, &'a Expr<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.lowering.count(expr.span)?;
        let marks = (self.calls.len(), self.helpers.len(), self.is_restricted);
        let work = |this: &mut Self, body| deeper(|| work(this, body));
        let result = match expr.form {
            _ if self.lowering.expanded > MAX_OPENED => None,
            Form::Name(name) => self.open_call(expr, name, &[], work)?,
            Form::Call(name, arguments) => self.open_call(expr, name.text, arguments, work)?,
            Form::Let(kind, bindings, body) if self.ignores_padding(expr)? => {
                let mark = self.lowering.needs.len();
                self.helpers.extend(self.lowering.bind_locals(kind, bindings)?);
                self.is_restricted |= restricts(&self.lowering.needs_since(mark)?)
                    || self.lowering.defaults[kind as usize].is_some();
                // The parts of the body must agree on the values.
                let has_choice =
                    self.helpers[marks.1..].iter().any(|&(var, _)| self.lowering.is_choice(var));
                let result = (!has_choice).then(|| work(self, body)).transpose()?;
                self.lowering.unbind(bindings.iter().map(|(name, _)| name.text))?;
                result
            }
            _ => None,
        };
        self.calls.truncate(marks.0);
        self.helpers.truncate(marks.1);
        self.is_restricted = marks.2;
        Ok(result)
    }

    fn open_call<T>(
        &mut self,
        call: &'a Expr<'a>,
        name: &str,
        arguments: &[&'a Expr<'a>],
        work: impl FnOnce(&mut Self, &'a Expr<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let Some(Symbol::Predicate(predicate, declaration)) = self.lowering.scope.lookup(name)
        else {
            return Ok(None);
        };
        let arguments = self.lowering.arguments(predicate, arguments)?;
        if !predicate.is_macro {
            if self.lowering.has_choice(&arguments)
                || arguments.iter().any(|it| it.term.is_some()) && !self.ignores_padding(call)?
            {
                return Ok(None);
            }
            self.is_restricted |= predicate.parameters.iter().any(|it| it.restriction.is_some());
            for Argument { var, term, needs, .. } in &arguments {
                self.helpers.extend(term.iter().map(|term| (*var, term.definition.clone())));
                self.is_restricted |= restricts(needs);
            }
        }
        self.calls.push(call.span);
        let caller = self.lowering.enter_predicate(declaration);
        if predicate.is_macro {
            self.lowering.alias_parameters(predicate, arguments);
        } else {
            let origins = self.lowering.origins(predicate, &arguments);
            let vars = Vec::from_iter(arguments.iter().map(|argument| argument.var));
            self.lowering.bind_parameters(predicate, &vars, &origins)?;
        }
        let result = work(self, predicate.body)?;
        self.lowering.leave_predicate(caller);
        Ok(Some(result))
    }
}

/// The operands of a conjunction, or of a disjunction, and of those of its kind among them.
fn operands<'a>(expr: &'a Expr<'a>) -> Vec<&'a Expr<'a>> {
    let (mut found, mut pending) = (Vec::new(), vec![expr]);
    while let Some(next) = pending.pop() {
        match (expr.form, next.form) {
            (Form::And(_), Form::And(inner)) | (Form::Or(_), Form::Or(inner)) => {
                pending.extend(inner.iter().rev());
            }
            _ => found.push(next),
        }
    }
    found
}

fn restricts(needs: &[Need]) -> bool {
    needs.iter().any(|need| need.occurrence().is_none())
}
