//! Lowering quantifiers and `let`.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::needs::Need;
use super::ordinary::Guard;
use super::scope::Origin;
use super::term::{Term, Value};
use crate::error::Error;
use crate::logic::{Bounds, ForkKind, Formula, Point, Semantics, Shape, Var};
use crate::syntax::ast::{Binder, Expr, Form, Kind, Name, Quantifier};

/// What a `let` binds.
pub(super) struct Locals {
    /// Its variables, each with what fixes its value.
    pub definitions: Vec<(Var, Formula)>,
    pub guards: Vec<Guard>,
}

impl<'a> Lowering<'a> {
    /// Lowers a quantifier and those of the same sense directly below it, as one block.
    pub(super) fn quantified(&mut self, mut expr: &'a Expr<'a>) -> Result<Formula, Error> {
        let universal = matches!(expr.form, Form::Quantified(Quantifier::All, ..));
        let (mut names, mut vars) = (Vec::new(), Vec::new());
        // Whether the block's body, read as that of an existential one, is the negation of `expr`.
        let mut negated = universal;
        let mut parts = Vec::new();
        let mark = self.needs.len();
        loop {
            self.descend(expr.span)?;
            match expr.form {
                Form::Not(operand) => (expr, negated) = (operand, !negated),
                Form::Quantified(quantifier, binders, body)
                    if (quantifier == Quantifier::All) == negated =>
                {
                    self.bind_all(binders, &mut vars, &mut parts)?;
                    names.extend(binders.iter().map(|binder| binder.name.text));
                    expr = body;
                }
                _ => break,
            }
        }
        parts.push(self.formula(expr)?.negate_if(negated));
        self.unbind(names)?;
        self.note_unused_position(&vars, mark);
        let body = self.store.and(parts);
        let exists = self.exists(&vars, body, mark)?;
        self.theory.has_idle_exists |=
            !universal && !matches!(self.store.shape(&exists), Shape::Exists(..));
        Ok(exists.negate_if(universal))
    }

    /// Adds a quantifier's variables to `vars`, and their guards to `parts`.
    pub(super) fn bind_all(
        &mut self,
        binders: &'a [Binder<'a>],
        vars: &mut Vec<Var>,
        parts: &mut Vec<Formula>,
    ) -> Result<(), Error> {
        self.expect_locals(binders.iter().map(|binder| binder.name))?;
        for binder in binders {
            let (var, guard) = self.bind(binder)?;
            vars.push(var);
            parts.extend(guard);
        }
        Ok(())
    }

    /// MONA lets a position that never occurs exist even in the empty word. The needs of the
    /// quantifier's body are those since `mark`.
    pub(super) fn note_unused_position(&mut self, vars: &[Var], mark: usize) {
        if self.has_default(Kind::Position)
            && let Some(&position) = vars.iter().rfind(|var| var.kind() == Kind::Position)
        {
            self.theory.has_forks |= !self.needs[mark..].contains(&Need::Occurs(position));
        }
    }

    /// `let x = t in body` is `ex x: x = t & body`.
    pub(super) fn local_definitions(
        &mut self,
        kind: Kind,
        bindings: &'a [(Name<'a>, &'a Expr<'a>)],
        body: &'a Expr<'a>,
    ) -> Result<Formula, Error> {
        let Locals { definitions, guards } = self.bind_locals(kind, bindings)?;
        let (vars, mut parts): (Vec<Var>, Vec<Formula>) = definitions.into_iter().unzip();
        let mark = self.needs.len();
        self.needs.extend(vars.iter().copied().map(Need::Occurs));
        parts.push(self.formula(body)?);
        parts.push(self.in_force(guards, mark + vars.len()));
        self.unbind(bindings.iter().map(|(name, _)| name.text))?;
        let body = self.store().and(parts);
        self.exists(&vars, body, mark)
    }

    /// Binds the names of a `let`.
    pub(super) fn bind_locals(
        &mut self,
        kind: Kind,
        bindings: &'a [(Name<'a>, &'a Expr<'a>)],
    ) -> Result<Locals, Error> {
        self.expect_locals(bindings.iter().map(|&(name, _)| name))?;
        let mut definitions = Vec::new();
        for &(_, value) in bindings {
            let (var, term) = self.variable_for(kind, value)?;
            self.require_value(&term);
            definitions.push((var, term.definition));
        }
        let mut guards = Vec::new();
        let mut poll = self.budget.poll();
        for (&(name, _), &(var, _)) in bindings.iter().zip(&definitions) {
            self.within_limits(poll.after(1))?;
            if self.is_mona() {
                self.scope.push(name.text, var, Origin::Variable);
                let restriction = self.restriction(var, None)?;
                self.scope.restrict(name.text, restriction);
            } else {
                self.scope.push(name.text, var, Origin::Helper);
                guards.push(Guard { holds: self.default_guard(var)?, if_used: Some(var) });
            }
        }
        Ok(Locals { definitions, guards })
    }

    /// The current atom, call or `let` has a value only if the term does.
    pub(super) fn require_value(&mut self, term: &Term) {
        if term.has_value.as_constant() != Some(true) {
            self.value_conditions.push(term.has_value.clone());
        }
    }

    /// A fresh variable that stands for `expr`.
    pub(super) fn variable_for(
        &mut self,
        kind: Kind,
        expr: &'a Expr<'a>,
    ) -> Result<(Var, Term), Error> {
        let (var, mark) = (self.store().fresh(kind), self.definitions.len());
        let conditions = self.value_conditions.len();
        let value = self.value_of_kind(kind, expr)?;
        self.settle_like(var, &value);
        let (has_value, held) = match &value {
            Value::Formula(formula) if self.is_partial(formula) => {
                let Bounds { surely, possibly } = self.bounds(formula)?;
                (self.store.or([surely.clone(), !possibly]), Value::Formula(surely))
            }
            _ => (self.store.and(self.value_conditions.drain(conditions..)), value.clone()),
        };
        let holds_it = self.has_value(var, held);
        let helpers = self.definitions.split_off(mark);
        if helpers.iter().any(|&(helper, _)| self.is_choice(helper)) {
            self.note_choice(var);
        }
        let definition = self.with_helpers(helpers.clone(), holds_it);
        Ok((var, Term { value, helpers, definition, has_value }))
    }

    pub(super) fn value_of_kind(&mut self, kind: Kind, expr: &'a Expr<'a>) -> Result<Value, Error> {
        Ok(match kind {
            Kind::Boolean => Value::Formula(self.formula(expr)?),
            Kind::Position if self.is_on_trees() => Value::Node(self.node(expr)?),
            Kind::Position => Value::Position(self.position(expr)?),
            Kind::Set => Value::Set(self.set(expr)?),
        })
    }

    /// The three-valued `ex`: true if some value makes the body defined and true, and defined if
    /// some value makes it defined. The body's needs are those since `mark`. In ordinary logic it is
    /// always defined.
    pub(super) fn exists(
        &mut self,
        vars: &[Var],
        body: Formula,
        mark: usize,
    ) -> Result<Formula, Error> {
        // Outside its universes a variable has no value, which is as if nothing were defined there.
        for &var in vars {
            let range = self.range_of(var);
            self.needs.extend(range.map(Need::Holds));
        }
        let mut vars = vars.to_vec();
        let reads_padding = !self.is_on_trees() && self.is_opaque(&body, &self.needs[mark..]);
        let restricts = self.restricts_about(&vars, mark);
        let guard = self.all_hold(restricts)?;
        let defined = if reads_padding {
            self.needs_with_padding(&mut vars, mark)?
        } else {
            self.needs_about(&vars, mark)?
        };
        if !matches!(self.semantics, Semantics::Ordinary) {
            let sometimes_defined = self.store().exists(&vars, defined.clone());
            self.needs.push(Need::Holds(sometimes_defined));
        }
        let example = self.store().and([defined, guard, body]);
        Ok(self.store().exists(&vars, example))
    }

    /// A quantifier also tries its body on the padded word. Where that can make a difference, no
    /// need may move out of it, and a spare set keeps it there even if its variables are not used.
    fn needs_with_padding(&mut self, vars: &mut Vec<Var>, mark: usize) -> Result<Formula, Error> {
        let mut needs = self.needs_since(mark)?;
        let bound: FxHashSet<Var> = vars.iter().copied().collect();
        let is_outer = |need: &&Need| need.occurrence().is_some_and(|var| !bound.contains(&var));
        self.needs.extend(needs.iter().filter(is_outer).cloned());
        needs.extend(self.positions_inside(&needs, |var| bound.contains(&var)));
        let spare = self.store().fresh(Kind::Set);
        vars.push(spare);
        needs.push(Need::Holds(!self.store().member(Point::constant(0), spare)));
        self.all_hold(needs)
    }

    /// The variable of a quantifier and, where ordinary logic makes one of its restriction, its guard.
    pub(super) fn bind(&mut self, binder: &Binder<'a>) -> Result<(Var, Option<Formula>), Error> {
        let Binder { name, kind, restriction, .. } = *binder;
        self.count(name.span)?;
        let var = self.store().fresh(kind);
        self.confine(var, binder)?;
        let (fork, origin) = match restriction {
            Some(_) => (Some(ForkKind::Where), Origin::Variable),
            None => (self.has_default(kind).then_some(ForkKind::Default), Origin::Helper),
        };
        if fork.is_some_and(|fork| self.fork(fork, binder.span())) {
            self.scope.push(name.text, var, origin);
            return Ok((var, Some(self.guard(var, binder)?)));
        }
        self.scope.push(name.text, var, Origin::Variable);
        let restriction = self.restriction(var, restriction)?;
        self.scope.restrict(name.text, restriction);
        Ok((var, None))
    }
}
