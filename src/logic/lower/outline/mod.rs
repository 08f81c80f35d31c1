//! Lowering a program a second time, to keep the parts of its formulas apart.
//!
//! Few queries need that, so the first lowering does not pay for it.

mod alternatives;
mod conjuncts;
mod reasons;

use super::call::Argument;
use super::needs::Need;
use super::scope::Symbol;
use super::{Conventions, Lowering, named};
use crate::error::Error;
use crate::limits::{Budget, deeper};
use crate::logic::{Formula, Named, Semantics, Site, Store, Theory, Var};
use crate::syntax::Sources;
use crate::syntax::ast::{Binder, Declaration, DeclarationForm, Expr, File, Form, Kind, Span};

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
    /// In ordinary logic, what it takes for the open calls and `let`s to have values.
    value_conditions: Vec<Formula>,
    /// Whether the formulas that are handed out hold where a missing value might make them.
    is_hopeful: bool,
    /// Whether premises come with their alternatives.
    finds_alternatives: bool,
}

/// The variables of some quantifiers.
#[derive(Default)]
struct Block {
    variables: Vec<Named>,
    /// Their universes and, in ordinary logic, their default restrictions.
    ranges: Vec<Formula>,
    /// In ordinary logic, the restrictions that count as premises.
    guards: Vec<(Formula, Site)>,
    /// What their occurrences need.
    restrictions: Vec<Need>,
}

impl<'a> Outliner<'a> {
    /// `theory` is what the first lowering made of the file.
    pub(crate) fn new(
        file: File<'a>,
        sources: &'a Sources,
        (theory, ignores_padding): (&Theory, bool),
        conventions: Conventions,
        semantics: Semantics<'a>,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let mut lowering = Lowering::again(sources, theory, conventions, semantics, budget);
        lowering.declare_all(file)?;
        let mut outliner = Self {
            lowering,
            file,
            ignores_padding,
            calls: Vec::new(),
            helpers: Vec::new(),
            is_restricted: false,
            value_conditions: Vec::new(),
            is_hopeful: true,
            finds_alternatives: false,
        };
        for (number, declaration) in outliner.declarations() {
            if let DeclarationForm::Variables(binders) = declaration.form {
                outliner.lowering.scope.enter_declaration(number);
                outliner.lowering.restrict_free(binders, false)?;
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

    /// That the expression is defined and true.
    fn holds(&mut self, expr: &'a Expr<'a>) -> Result<Formula, Error> {
        let parts = self.lower(expr)?;
        self.close(parts)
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

    /// Binds the variables. The caller unbinds them.
    fn bind_all(
        &mut self,
        binders: impl IntoIterator<Item = &'a Binder<'a>>,
    ) -> Result<Block, Error> {
        let mut block = Block::default();
        for binder in binders {
            let mark = self.lowering.needs.len();
            let (var, guard) = self.lowering.bind(binder)?;
            // Those of a `restrict` in the guard.
            let needs = self.lowering.needs_since(mark)?;
            block.ranges.push(self.lowering.all_hold(needs)?);
            block.ranges.extend(self.lowering.range_of(var));
            // Over an alphabet the empty word counts, and the `assert`s may leave no other.
            let may_be_empty =
                binder.kind == Kind::Position && self.lowering.theory.alphabet.is_some();
            let span =
                binder.restriction.map(|it| it.span).or(may_be_empty.then_some(binder.name.span));
            match guard.clone().zip(span) {
                Some((guard, span)) => {
                    block.guards.push((guard, Site { span, calls: self.calls.clone() }))
                }
                None => block.ranges.extend(guard),
            }
            self.lowering.named(binder.name)?;
            block.restrictions.extend(self.lowering.needs_since(mark)?);
            block.variables.push(named(binder.name, var));
        }
        Ok(block)
    }

    /// The conjunction, with the values of the helpers in it.
    fn close(&mut self, parts: impl IntoIterator<Item = Formula>) -> Result<Formula, Error> {
        let body = self.lowering.store.and(parts);
        let body = self.lowering.bound(&body, self.is_hopeful)?;
        let mut needed = Vec::new();
        for helper in self.helpers.iter().rev() {
            let uses = |(_, definition): &(Var, Formula)| definition.mentions(helper.0);
            if body.mentions(helper.0) || needed.iter().any(uses) {
                needed.push(helper.clone());
            }
        }
        Ok(self.lowering.with_helpers(needed, body))
    }

    /// Runs `work` on the body, if the expression is a call or a `let` that can be opened.
    fn open<T>(
        &mut self,
        expr: &'a Expr<'a>,
        work: impl FnOnce(&mut Self, &'a Expr<'a>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        self.lowering.count(expr.span)?;
        let marks = (self.calls.len(), self.helpers.len(), self.is_restricted);
        let conditions = self.value_conditions.len();
        let work = |this: &mut Self, body| deeper(|| work(this, body));
        let result = match expr.form {
            _ if self.lowering.expanded > MAX_OPENED => None,
            Form::Name(name) => self.open_call(expr, name, &[], work)?,
            Form::Call(name, arguments) => self.open_call(expr, name.text, arguments, work)?,
            Form::Let(kind, bindings, body) if self.ignores_padding(expr)? => {
                let mark = self.lowering.needs.len();
                self.helpers.extend(self.lowering.bind_locals(kind, bindings)?.definitions);
                self.is_restricted |=
                    restricts(&self.lowering.needs_since(mark)?) || self.lowering.has_default(kind);
                self.value_conditions.append(&mut self.lowering.value_conditions);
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
        self.value_conditions.truncate(conditions);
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
                self.value_conditions.extend(term.iter().map(|term| term.has_value.clone()));
            }
        }
        self.calls.push(call.span);
        let caller = self.lowering.enter_predicate(declaration);
        if predicate.is_macro {
            self.lowering.alias_parameters(predicate, arguments);
        } else {
            let origins = self.lowering.origins(predicate, &arguments);
            let vars = Vec::from_iter(arguments.iter().map(|argument| argument.var));
            let mark = self.lowering.needs.len();
            let guards = self.lowering.bind_parameters(predicate, &vars, &origins)?;
            self.lowering.needs.truncate(mark);
            self.is_restricted |= !guards.is_empty();
            let own = guards.into_iter().filter(|guard| guard.if_used.is_none());
            self.value_conditions.extend(own.map(|guard| guard.holds));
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
