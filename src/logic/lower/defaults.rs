//! Default restrictions: what a variable needs when it has no `where`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use super::needs::Need;
use super::scope::Origin;
use super::trees::Home;
use crate::error::Error;
use crate::logic::Var;
use crate::syntax::ast::{Expr, Kind, Name, Span};

/// A variable, and what it needs.
type Pattern = (Var, Rc<[Need]>);

pub(super) enum DefaultWhere<'a> {
    Fixed(Pattern),
    /// Its parameter stands for the variable's universes too, so it is lowered once for each list of those.
    ByHome(Written<'a>, FxHashMap<Home, Pattern>),
}

#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    kind: Kind,
    parameter: Name<'a>,
    body: &'a Expr<'a>,
    declaration: usize,
}

impl<'a> Lowering<'a> {
    pub(super) fn set_default(&mut self, var: Var, need: Need) {
        self.defaults[var.kind() as usize] = Some(DefaultWhere::Fixed((var, [need].into())));
    }

    pub(super) fn declare_default(
        &mut self,
        span: Span,
        kind: Kind,
        parameter: Name<'a>,
        body: &'a Expr<'a>,
    ) -> Result<(), Error> {
        if self.defaults[kind as usize].is_some() {
            let order = kind as u8;
            let message = format!(
                "a program has at most one `defaultwhere{order}`, and {} is one",
                self.finite_header()
            );
            return Err(self.error(span, message));
        }
        self.theory.has_forks = true;
        let written = Written { kind, parameter, body, declaration: self.scope.declaration() };
        // This finds its mistakes, for which any one universe will do.
        let pattern = self.pattern(written, self.has_universes().then(|| [0].into()))?;
        self.defaults[kind as usize] = Some(match self.has_universes() {
            true => DefaultWhere::ByHome(written, FxHashMap::default()),
            false => DefaultWhere::Fixed(pattern),
        });
        Ok(())
    }

    /// What an occurrence of the variable needs by default.
    pub(super) fn default_needs(&mut self, var: Var) -> Result<Vec<Need>, Error> {
        let (parameter, needs) = match &self.defaults[var.kind() as usize] {
            None => return Ok(Vec::new()),
            Some(DefaultWhere::Fixed(pattern)) => pattern.clone(),
            Some(DefaultWhere::ByHome(written, known)) => match known.get(&self.home_of(var)) {
                Some(pattern) => pattern.clone(),
                None => self.pattern_for(*written, self.home_of(var))?,
            },
        };
        let mark = self.needs.len();
        for need in needs.iter() {
            let need = self.instantiate_need(need, &[(parameter, var)])?;
            self.needs.push(need);
        }
        self.needs_since(mark)
    }

    fn pattern_for(&mut self, written: Written<'a>, home: Home) -> Result<Pattern, Error> {
        // Its exports were noted where it was declared.
        let exports = self.exports.clone();
        let pattern = self.pattern(written, Some(home.clone()))?;
        self.exports = exports;
        if let Some(DefaultWhere::ByHome(_, known)) = &mut self.defaults[written.kind as usize] {
            known.insert(home, pattern.clone());
        }
        Ok(pattern)
    }

    fn pattern(&mut self, written: Written<'a>, home: Option<Home>) -> Result<Pattern, Error> {
        // Variables inside a default restriction have none themselves, not even in predicates.
        let outer = (std::mem::take(&mut self.defaults), std::mem::take(&mut *self.templates));
        let (var, scope) =
            (self.store.fresh(written.kind), self.scope.suspend(written.declaration));
        home.into_iter().for_each(|home| self.settle(var, home));
        self.scope.push(written.parameter.text, var, Origin::Variable);
        let needs = self.requirement(written.body)?;
        self.scope.resume(scope);
        (self.defaults, *self.templates) = outer;
        Ok((var, needs.into()))
    }
}
