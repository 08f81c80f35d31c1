//! Predicates and macros: each is lowered once, and a call only renames its variables.

use std::rc::Rc;

use super::Lowering;
use super::needs::{Need, PendingExport};
use super::scope::{Origin, Symbol};
use crate::error::Error;
use crate::logic::{Formula, Replacement, Var};
use crate::syntax::ast::{Expr, Form, Kind, Name, Predicate, Span};

pub(super) struct Template {
    parameters: Vec<Var>,
    truth: Formula,
    needs: Vec<Need>,
    exports: Vec<PendingExport>,
}

struct Argument {
    var: Var,
    /// What fixes `var`, if it is a helper.
    definition: Option<Formula>,
    origin: Origin,
    needs: Vec<Need>,
}

impl<'a> Lowering<'a> {
    /// The body of a predicate or a macro, for arguments of the given origins.
    pub(super) fn template(
        &mut self,
        predicate: &'a Predicate<'a>,
        origins: Vec<Origin>,
    ) -> Result<Rc<Template>, Error> {
        let key = (predicate.name.span, origins);
        if let Some(known) = self.templates.get(&key) {
            return Ok(known.clone());
        }
        self.require_distinct(predicate.parameters.iter().map(|parameter| parameter.name))?;
        let (mark, exports) = (self.needs.len(), self.exports.len());
        let mut parameters = Vec::new();
        for (parameter, &origin) in predicate.parameters.iter().zip(&key.1) {
            let var = self.store().fresh(parameter.kind);
            self.scope.push(parameter.name.text, var, origin);
            if parameter.restriction.is_some() || origin == Origin::Variable {
                let restriction = self.restriction(var, parameter.restriction)?;
                if !predicate.is_macro {
                    self.scope.restrict(parameter.name.text, restriction);
                }
            }
            parameters.push(var);
        }
        let truth = self.formula(predicate.body)?;
        predicate.parameters.iter().for_each(|parameter| self.scope.pop(parameter.name.text));
        let (needs, exports) = (self.needs_since(mark), self.exports.split_off(exports));
        let template = Rc::new(Template { parameters, truth, needs, exports });
        self.templates.insert(key, template.clone());
        Ok(template)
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
            Symbol::Free(_) | Symbol::Bound(_) | Symbol::Constant(_) => {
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
        let arguments = predicate.parameters.iter().zip(arguments);
        let arguments = arguments.map(|(parameter, expr)| self.argument(parameter.kind, expr));
        let arguments = arguments.collect::<Result<Vec<Argument>, Error>>()?;

        let origins = arguments.iter().map(|argument| match argument.origin {
            Origin::Term if predicate.is_macro => Origin::Term,
            _ if self.defaults[argument.var.kind() as usize].is_none() => Origin::Variable,
            Origin::Term => Origin::Helper,
            origin => origin,
        });
        let origins = origins.collect();
        let caller = self.scope.suspend(declaration);
        self.expansions += 1;
        let template = self.template(predicate, origins)?;
        self.expansions -= 1;
        self.scope.resume(caller);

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
        for (argument, &parameter) in arguments.into_iter().zip(&template.parameters) {
            if !predicate.is_macro
                || template.needs.iter().any(|need| need.occurrence() == Some(parameter))
            {
                self.needs.extend(argument.needs);
            }
            let is_passed = argument.origin == Origin::Term && !predicate.is_macro;
            let helper = argument.definition.map(|definition| (argument.var, definition));
            if is_passed { &mut passed } else { &mut substituted }.extend(helper);
        }
        let mut truth = self.instantiate(&template.truth, &pairs)?;
        if !passed.is_empty() {
            let (vars, definitions): (Vec<Var>, Vec<Formula>) = passed.into_iter().unzip();
            let body = self.store().and(definitions.into_iter().chain([truth]));
            self.needs.extend(vars.iter().copied().map(Need::Occurs));
            truth = self.exists(&vars, body, mark);
        }
        if !substituted.is_empty() {
            let vars: Vec<Var> = substituted.iter().map(|&(var, _)| var).collect();
            let defined = self.needs_about(&vars, mark);
            let defined = self.with_helpers(substituted.clone(), defined);
            self.needs.push(Need::Holds(defined));
            truth = self.with_helpers(substituted, truth);
        }
        Ok(truth)
    }

    fn argument(&mut self, kind: Kind, expr: &'a Expr<'a>) -> Result<Argument, Error> {
        let plain = match expr.form {
            Form::Name(name) => match self.scope.lookup(name) {
                Some(Symbol::Free(var)) => Some((var, Origin::Variable)),
                Some(Symbol::Bound(bound)) if bound.origin != Origin::Term => {
                    Some((bound.var, bound.origin))
                }
                _ => None,
            },
            _ => None,
        };
        let mark = self.needs.len();
        let (var, definition) = match plain {
            Some((var, _)) => self.value_of_kind(kind, expr).map(|_| self.stand_in(var))?,
            None => self.variable_for(kind, expr).map(|(var, is)| (var, Some(is)))?,
        };
        Ok(Argument {
            var,
            definition,
            origin: plain.map_or(Origin::Term, |(_, origin)| origin),
            needs: self.needs.split_off(mark),
        })
    }

    /// Puts arguments in the place of parameters.
    fn instantiate(&mut self, formula: &Formula, pairs: &[(Var, Var)]) -> Result<Formula, Error> {
        let mut formula = formula.clone();
        for &(parameter, argument) in pairs {
            let (store, argument) = (&mut self.theory.store, Replacement::Var(argument));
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
            Need::Occurs(var) => Ok(Need::Occurs(argument(var))),
            Need::OccursInPrefix(var) => Ok(Need::OccursInPrefix(argument(var))),
        }
    }
}
