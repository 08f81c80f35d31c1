//! Predicates and macros: each is lowered once, and a call only renames its variables.

use std::rc::Rc;
use std::slice;

use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::needs::{Need, PendingExport};
use super::ordinary::Guard;
use super::scope::{Bound, Origin, Suspended, Symbol};
use super::term::Term;
use super::trees::Home;
use super::{Lowering, MAX_WARNINGS};
use crate::error::Error;
use crate::logic::{ForkKind, Formula, Var};
use crate::syntax::ast::{Arithmetic, Binder, Expr, Form, Name, Predicate, Sort, Span};

pub(super) struct Template {
    parameters: Vec<Var>,
    truth: Formula,
    needs: Vec<Need>,
    exports: Vec<PendingExport>,
}

pub(super) struct Argument {
    pub var: Var,
    /// What `var` stands for, if it is a helper.
    pub term: Option<Rc<Term>>,
    origin: Origin,
    pub needs: Vec<Need>,
}

impl Argument {
    pub(super) fn may_lack_value(&self) -> bool {
        self.term.as_ref().is_some_and(|term| term.has_value.as_constant() != Some(true))
    }
}

impl<'a> Lowering<'a> {
    /// Finds the mistakes in a predicate where it is declared, whether or not it is called.
    pub(super) fn check_predicate(&mut self, predicate: &'a Predicate<'a>) -> Result<(), Error> {
        if let Some(it) = predicate.parameters.iter().find(|it| it.sort == Sort::Universe) {
            self.require_trees(it.name.span, "a universe")?;
        }
        // Any one universe will do, and only with one has each parameter a root.
        let homes =
            predicate.parameters.iter().filter(|_| self.has_universes()).map(|_| [0].into());
        let origin = |parameter: &Binder<'a>| match self.has_default(parameter.kind) {
            true if !self.is_mona() => Origin::Helper,
            _ => Origin::Variable,
        };
        let origins = predicate.parameters.iter().map(origin).collect();
        let template = self.template(predicate, origins, homes.collect())?;
        self.note_unused(predicate, &template);
        Ok(())
    }

    /// A name that starts with `_` is unused on purpose, and a `where` is a use.
    fn note_unused(&mut self, predicate: &Predicate<'a>, template: &Template) {
        let mut used = std::mem::take(self.named_as_universes.get_mut());
        used.extend(template.needs.iter().filter_map(Need::occurrence));
        let parameters = predicate.parameters.iter().zip(&template.parameters);
        let unused = parameters.filter(|(it, var)| {
            !used.contains(var) && it.restriction.is_none() && !it.name.text.starts_with('_')
        });
        let known = &mut self.theory.unused_parameters;
        known.extend(unused.map(|(it, _)| it.name.span).take(MAX_WARNINGS - known.len()));
    }

    /// The body of a predicate or a macro, for arguments of the given origins and, where there are
    /// several, universes.
    fn template(
        &mut self,
        predicate: &'a Predicate<'a>,
        origins: Vec<Origin>,
        homes: Vec<Home>,
    ) -> Result<Arc<Template>, Error> {
        let key = (predicate.name.span, origins, homes);
        if let Some(known) = self.templates.get(&key) {
            return Ok(known.clone());
        }
        self.expect_locals(predicate.parameters.iter().map(|parameter| parameter.name))?;
        let (mark, exports) = (self.needs.len(), self.exports.len());
        let parameters = Vec::from_iter(
            predicate.parameters.iter().map(|parameter| self.store.fresh(parameter.kind)),
        );
        parameters.iter().zip(&key.2).for_each(|(&var, home)| self.settle(var, home.clone()));
        let guards = self.bind_parameters(predicate, &parameters, &key.1)?;
        let body = self.formula(predicate.body)?;
        let has_value = self.in_force(guards, mark);
        let truth = self.partial(has_value, body);
        self.unbind(predicate.parameters.iter().map(|parameter| parameter.name.text))?;
        let (needs, exports) = (self.needs_since(mark)?, self.exports.split_off(exports));
        let template = Arc::new(Template { parameters, truth, needs, exports });
        self.before_insertion(&self.templates)?;
        self.templates.insert(key, template.clone());
        Ok(template)
    }

    /// Returns the restrictions without which, in ordinary logic, the call has no value.
    pub(super) fn bind_parameters(
        &mut self,
        predicate: &'a Predicate<'a>,
        vars: &[Var],
        origins: &[Origin],
    ) -> Result<Vec<Guard>, Error> {
        let mut poll = self.budget.poll();
        let mut guards = Vec::new();
        for ((parameter, &var), &origin) in predicate.parameters.iter().zip(vars).zip(origins) {
            self.within_limits(poll.after(1))?;
            if parameter.sort == Sort::Universe {
                let bound = Bound { var, restriction: None, origin, term: None, is_universe: true };
                self.scope.alias(parameter.name.text, bound);
                continue;
            }
            self.scope.push(parameter.name.text, var, origin);
            let has_own = parameter.restriction.is_some();
            if !(has_own || origin == Origin::Variable && self.has_default(parameter.kind)) {
                continue;
            }
            // Only a variable with a `where` can break a default, and that `where` is a fork already.
            let is_fork = !predicate.is_macro && (has_own || !self.is_mona());
            if is_fork && self.fork(ForkKind::Partial, parameter.span()) {
                let if_used = (!has_own).then_some(var);
                guards.push(Guard { holds: self.guard(var, parameter)?, if_used });
                continue;
            }
            let restriction = self.restriction(var, parameter.restriction)?;
            if !predicate.is_macro {
                self.scope.restrict(parameter.name.text, restriction);
            }
        }
        Ok(guards)
    }

    /// Makes each parameter of a macro another name for its argument.
    pub(super) fn alias_parameters(&mut self, predicate: &Predicate<'a>, arguments: Vec<Argument>) {
        for (parameter, argument) in predicate.parameters.iter().zip(arguments) {
            let Argument { var, term, origin, needs } = argument;
            let (restriction, is_universe) = (Some(needs.into()), parameter.sort == Sort::Universe);
            let bound = Bound { var, restriction, origin, term, is_universe };
            self.scope.alias(parameter.name.text, bound);
        }
    }

    pub(super) fn call(
        &mut self,
        span: Span,
        name: Name<'a>,
        arguments: &'a [&'a Expr<'a>],
    ) -> Result<Formula, Error> {
        if self.scope.lookup(name.text).is_none() && matches!(name.text, "letter" | "matches") {
            return self.call_built_in(span, name, arguments);
        }
        match self.resolve_call(name, arguments.len())? {
            Symbol::Predicate(predicate, declaration) => {
                self.require_arity(span, name, predicate.parameters.len(), arguments)?;
                self.call_predicate(predicate, declaration, arguments)
            }
            Symbol::Letter(code) => {
                self.require_arity(span, name, 1, arguments)?;
                self.letter_at(arguments[0], &[(code, code)])
            }
            Symbol::Free(_) | Symbol::Bound(_) | Symbol::Constant(_) | Symbol::Universe(_) => {
                let error = self.error(name.span, format!("`{}` is not a predicate", name.text));
                Err(error.with_help("membership in a set is written `x in P`"))
            }
        }
    }

    pub(super) fn require_arity(
        &self,
        span: Span,
        name: Name<'a>,
        expected: usize,
        arguments: &[&Expr<'a>],
    ) -> Result<(), Error> {
        if arguments.len() == expected {
            return Ok(());
        }
        let (name, given) = (name.text, arguments.len());
        let plural = if expected == 1 { "" } else { "s" };
        Err(self
            .error(span, format!("`{name}` takes {expected} argument{plural}, but gets {given}")))
    }

    fn call_predicate(
        &mut self,
        predicate: &'a Predicate<'a>,
        declaration: usize,
        arguments: &'a [&'a Expr<'a>],
    ) -> Result<Formula, Error> {
        let arguments = self.arguments(predicate, arguments)?;
        let origins = self.origins(predicate, &arguments);
        let caller = self.enter_predicate(declaration);
        let homes =
            arguments.iter().filter(|_| self.has_universes()).map(|it| self.home_of(it.var));
        let template = self.template(predicate, origins, homes.collect())?;
        if predicate.is_macro
            && (self.has_choice(&arguments)
                || arguments.iter().any(Argument::may_lack_value)
                || self.may_read_padding(&template, &arguments))
        {
            self.alias_parameters(predicate, arguments);
            return self.formula(predicate.body).inspect(|_| self.leave_predicate(caller));
        }
        self.leave_predicate(caller);

        let pairs: Vec<(Var, Var)> =
            template.parameters.iter().copied().zip(arguments.iter().map(|a| a.var)).collect();
        for export in &template.exports {
            let truth = self.instantiate(&export.truth, &pairs)?;
            let needs = export.needs.iter().map(|need| self.instantiate_need(need, &pairs));
            let needs = needs.collect::<Result<Vec<Need>, Error>>()?;
            // A later export to the same file would overwrite an earlier one anyway.
            self.exports.retain(|earlier| earlier.span != export.span);
            self.exports.push(PendingExport { truth, needs, ..export.clone() });
        }
        let mark = self.needs.len();
        for need in &template.needs {
            let need = self.instantiate_need(need, &pairs)?;
            self.needs.push(need);
        }
        // A substituted term has its one value. A term passed to a predicate is `ex v: v = t & …`,
        // which is false, not undefined, if some other value of v would make the body defined.
        let (mut substituted, mut passed) = (Vec::new(), Vec::new());
        let mut in_argument = FxHashMap::default();
        for (argument, &parameter) in arguments.into_iter().zip(&template.parameters) {
            if predicate.is_macro && argument.term.is_some() && !self.is_mona() {
                let occurring = argument.needs.iter().filter_map(Need::occurrence);
                in_argument.insert(argument.var, Vec::from_iter(occurring));
            }
            if !predicate.is_macro
                || template.needs.iter().any(|need| need.occurrence() == Some(parameter))
            {
                self.needs.extend(argument.needs);
            }
            argument.term.iter().for_each(|term| self.require_value(term));
            let helper = argument.term.map(|term| (argument.var, term.definition.clone()));
            if predicate.is_macro { &mut substituted } else { &mut passed }.extend(helper);
        }
        let mut truth = self.instantiate(&template.truth, &pairs)?;
        if !passed.is_empty() {
            let (vars, definitions): (Vec<Var>, Vec<Formula>) = passed.into_iter().unzip();
            let body = self.store().and(definitions.into_iter().chain([truth]));
            self.needs.extend(vars.iter().copied().map(Need::Occurs));
            truth = self.exists(&vars, body, mark)?;
        }
        if !substituted.is_empty() {
            let vars: Vec<Var> = substituted.iter().map(|&(var, _)| var).collect();
            // A `restrict` about a parameter speaks of the variables in its argument.
            let mut restricts = self.restricts_about(&vars, mark);
            for need in &mut restricts {
                let Need::Restricts(formula, spoken) = need else { continue };
                let meant = |var| in_argument.get(var).map_or(slice::from_ref(var), Vec::as_slice);
                *spoken = spoken.iter().flat_map(meant).copied().collect();
                *formula = self.with_helpers(substituted.clone(), formula.clone());
            }
            let defined = self.needs_about(&vars, mark)?;
            let defined = self.with_helpers(substituted.clone(), defined);
            self.needs.push(Need::Holds(defined));
            self.needs.append(&mut restricts);
            truth = self.with_helpers(substituted, truth);
        }
        Ok(truth)
    }

    /// Turns to the scope of the predicate that has the given declaration.
    pub(super) fn enter_predicate(&mut self, declaration: usize) -> Suspended<'a> {
        self.expansions += 1;
        self.scope.suspend(declaration)
    }

    pub(super) fn leave_predicate(&mut self, caller: Suspended<'a>) {
        self.expansions -= 1;
        self.scope.resume(caller);
    }

    /// Whether one of them is a term that may have no value, or several.
    pub(super) fn has_choice(&self, arguments: &[Argument]) -> bool {
        arguments.iter().any(|it| it.term.is_some() && self.is_choice(it.var))
    }

    /// Whether a macro has to be expanded, since padding can make a difference to it. A quantifier
    /// for an argument would try padded words, and an argument's restriction would miss a `prefix`.
    fn may_read_padding(&self, template: &Template, arguments: &[Argument]) -> bool {
        let is_opaque = |Argument { term, needs, .. }: &Argument| {
            let definition = term.as_ref().map(|term| &term.definition);
            self.is_opaque(definition.unwrap_or(&Formula::constant(true)), needs)
        };
        (self.theory.has_prefix || self.has_import)
            && (self.is_opaque(&template.truth, &template.needs) || arguments.iter().any(is_opaque))
    }

    pub(super) fn arguments(
        &mut self,
        predicate: &Predicate<'a>,
        arguments: &[&'a Expr<'a>],
    ) -> Result<Vec<Argument>, Error> {
        let arguments = predicate.parameters.iter().zip(arguments);
        arguments.map(|(parameter, expr)| self.argument(parameter, expr)).collect()
    }

    /// What the parameters stand for.
    pub(super) fn origins(&self, predicate: &Predicate<'a>, arguments: &[Argument]) -> Vec<Origin> {
        let origins = arguments.iter().map(|argument| match argument.origin {
            Origin::Term if predicate.is_macro => Origin::Term,
            _ if !self.has_default(argument.var.kind()) => Origin::Variable,
            Origin::Term => Origin::Helper,
            origin => origin,
        });
        origins.collect()
    }

    fn argument(
        &mut self,
        &Binder { kind, sort, .. }: &Binder<'a>,
        expr: &'a Expr<'a>,
    ) -> Result<Argument, Error> {
        if sort == Sort::Universe {
            let var = self.universe_argument(expr)?;
            return Ok(Argument { var, term: None, origin: Origin::Variable, needs: Vec::new() });
        }
        let (mark, plain) = (self.needs.len(), self.plain_variable(expr)?);
        let (var, term, origin) = match plain {
            Some((var, origin)) => self.value_of_kind(kind, expr).map(|_| (var, None, origin))?,
            None => {
                let (var, term) = self.variable_for(kind, expr)?;
                (var, Some(Rc::new(term)), Origin::Term)
            }
        };
        Ok(Argument { var, term, origin, needs: self.needs.split_off(mark) })
    }

    /// The variable that the expression is. As in MONA, `x + 0` is x.
    fn plain_variable(&mut self, mut expr: &'a Expr<'a>) -> Result<Option<(Var, Origin)>, Error> {
        let mut offsets = Vec::new();
        while let Form::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, term, by) = expr.form {
            offsets.push(by);
            expr = term;
        }
        let Form::Name(name) = expr.form else { return Ok(None) };
        let plain = match self.scope.lookup(name) {
            Some(Symbol::Free(var)) if self.is_mona() || self.exempt.contains(&var) => {
                (var, Origin::Variable)
            }
            Some(Symbol::Free(var)) => (var, Origin::Helper),
            Some(Symbol::Bound(it)) if it.origin != Origin::Term => (it.var, it.origin),
            _ => return Ok(None),
        };
        for offset in offsets.into_iter().rev() {
            if self.integer(offset)? != 0 {
                return Ok(None);
            }
        }
        Ok(Some(plain))
    }

    /// Puts arguments in the place of parameters.
    pub(super) fn instantiate(
        &mut self,
        formula: &Formula,
        pairs: &[(Var, Var)],
    ) -> Result<Formula, Error> {
        let mut formula = formula.clone();
        for &(parameter, argument) in pairs {
            if formula.vars.len() > 256 {
                self.check_limits(self.store.span)?;
            }
            let (argument, store) = (self.stand_in(argument), &mut self.store);
            let substituted = store.substitute(&formula, parameter, &argument, self.budget);
            formula = substituted
                .map_err(|limit| Error::from(limit).at(self.sources.place(store.span)))?;
        }
        Ok(formula)
    }

    pub(super) fn instantiate_need(
        &mut self,
        need: &Need,
        pairs: &[(Var, Var)],
    ) -> Result<Need, Error> {
        let span = self.store().span;
        self.count(span)?;
        let argument =
            |var: Var| pairs.iter().find(|pair| pair.0 == var).map_or(var, |pair| pair.1);
        match *need {
            Need::Holds(ref formula) => self.instantiate(formula, pairs).map(Need::Holds),
            Need::Restricts(ref formula, ref spoken) => Ok(Need::Restricts(
                self.instantiate(formula, pairs)?,
                spoken.iter().copied().map(argument).collect(),
            )),
            Need::Occurs(var) => Ok(Need::Occurs(argument(var))),
            Need::OccursInPrefix(var) => Ok(Need::OccursInPrefix(argument(var))),
        }
    }
}
