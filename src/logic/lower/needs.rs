//! What it takes for an expression to be defined.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::logic::{ForkKind, Formula, Var};
use crate::syntax::ast::{Expr, Kind, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Need {
    /// The expression is undefined where this formula is false.
    Holds(Formula),
    /// A `restrict` in ordinary logic, and the variables that its text speaks of, which the formula
    /// may have lost. It guards the innermost quantifier of one of them, or else is an assumption.
    Restricts(Formula, Arc<[Var]>),
    /// The variable occurs, even if its value turns out not to matter.
    Occurs(Var),
    /// The same under `prefix`, where a position need not lie in the word.
    OccursInPrefix(Var),
}

impl Need {
    /// The variable whose occurrence this is.
    pub(super) fn occurrence(&self) -> Option<Var> {
        match *self {
            Self::Holds(_) | Self::Restricts(..) => None,
            Self::Occurs(var) | Self::OccursInPrefix(var) => Some(var),
        }
    }

    fn condition(&self) -> Option<&Formula> {
        match self {
            Self::Holds(formula) | Self::Restricts(formula, _) => Some(formula),
            Self::Occurs(_) | Self::OccursInPrefix(_) => None,
        }
    }

    pub(super) fn vars(&self) -> &[Var] {
        match self {
            Self::Holds(formula) => &formula.vars,
            Self::Restricts(_, vars) => vars,
            Self::Occurs(var) | Self::OccursInPrefix(var) => std::slice::from_ref(var),
        }
    }
}

/// An `export` whose variables may still be parameters.
#[derive(Clone)]
pub(super) struct PendingExport {
    pub path: String,
    pub span: Span,
    pub truth: Formula,
    pub needs: Vec<Need>,
}

/// The needs that say something, each once.
fn distinct(needs: impl IntoIterator<Item = Need>, budget: &Budget) -> Result<Vec<Need>, Limit> {
    let (mut seen, mut kept, mut poll) = (FxHashSet::default(), Vec::new(), budget.poll());
    let trivial = Need::Holds(Formula::constant(true));
    for need in needs {
        poll.after(1)?;
        if need != trivial && seen.insert(need.clone()) {
            budget.before_insertion(seen.len(), seen.capacity(), size_of::<Need>())?;
            kept.push(need);
        }
    }
    Ok(kept)
}

impl<'a> Lowering<'a> {
    /// Takes the needs that were noted since there were `mark` of them.
    pub(super) fn needs_since(&mut self, mark: usize) -> Result<Vec<Need>, Error> {
        self.needs_taken += self.needs.len() - mark;
        let needs = distinct(self.needs.drain(mark..), self.budget);
        self.within_limits(needs)
    }

    /// Whether the formula, or one of its needs, has a `prefix` or an external automaton.
    pub(super) fn is_opaque(&self, formula: &Formula, needs: &[Need]) -> bool {
        let is_opaque = |formula: &Formula| self.store.is_opaque(formula);
        is_opaque(formula) || needs.iter().filter_map(Need::condition).any(is_opaque)
    }

    /// Takes those of the needs since `mark` that are about `vars`, as one formula.
    pub(super) fn needs_about(&mut self, vars: &[Var], mark: usize) -> Result<Formula, Error> {
        let vars = self.within_limits(self.budget.map_of(vars.iter().map(|&var| (var, ()))))?;
        let is_about = |need: &Need| need.vars().iter().any(|var| vars.contains_key(var));
        let (about, others): (Vec<Need>, _) =
            self.needs_since(mark)?.into_iter().partition(is_about);
        self.needs.extend(others);
        self.all_hold(about)
    }

    pub(super) fn all_hold(&mut self, needs: Vec<Need>) -> Result<Formula, Error> {
        let conditions = needs.iter().filter_map(Need::condition).cloned().map(Need::Holds);
        let conditions = self.within_limits(distinct(conditions, self.budget))?;
        Ok(self.store().and(conditions.iter().filter_map(Need::condition).cloned()))
    }

    /// Takes the `restrict`s since `mark` that speak of one of `vars`.
    pub(super) fn restricts_about(&mut self, vars: &[Var], mark: usize) -> Vec<Need> {
        let is_about = |need: &mut Need| matches!(need, Need::Restricts(_, spoken) if spoken.iter().any(|it| vars.contains(it)));
        self.needs.extract_if(mark.., is_about).collect()
    }

    /// Notes the needs of a `restrict`.
    pub(super) fn restrict(&mut self, condition: &'a Expr<'a>, span: Span) -> Result<(), Error> {
        let mut needs = self.requirement(condition)?;
        if self.fork(ForkKind::Where, span) {
            let spoken = needs.iter().flat_map(Need::vars).copied().collect();
            let conditions = needs.extract_if(.., |need| need.condition().is_some()).collect();
            needs.push(Need::Restricts(self.all_hold(conditions)?, spoken));
        }
        self.needs.append(&mut needs);
        Ok(())
    }

    /// That the positions which occur, and which `is_wanted` picks, lie in the word.
    pub(super) fn positions_inside(
        &mut self,
        needs: &[Need],
        is_wanted: impl Fn(Var) -> bool,
    ) -> Vec<Need> {
        let occurring = needs
            .iter()
            .filter(|need| matches!(need, Need::Occurs(_)))
            .filter_map(Need::occurrence);
        let positions = occurring.filter(|&var| var.kind() == Kind::Position && is_wanted(var));
        positions.map(|position| Need::Holds(self.store().inside(position))).collect()
    }

    /// What it takes for `condition` to be defined and true.
    pub(super) fn requirement(&mut self, condition: &'a Expr<'a>) -> Result<Vec<Need>, Error> {
        let mark = self.needs.len();
        let truth = self.formula(condition)?;
        self.store().note_restriction(&truth);
        self.needs.push(Need::Holds(truth));
        self.needs_since(mark)
    }

    /// What an occurrence of `var` needs: its `where`, or else the default for its kind.
    pub(super) fn restriction(
        &mut self,
        var: Var,
        explicit: Option<&'a Expr<'a>>,
    ) -> Result<Vec<Need>, Error> {
        match explicit {
            Some(condition) => self.requirement(condition),
            None => self.default_needs(var),
        }
    }

    /// Adds the restrictions of the free variables that occur. Elsewhere these are left out,
    /// since the whole program needs them anyway.
    pub(super) fn with_free_restrictions(&self, mut needs: Vec<Need>) -> Result<Vec<Need>, Error> {
        let mut seen = FxHashSet::default();
        let mut at = 0;
        while let Some(need) = needs.get(at) {
            if let Some(var) = need.occurrence()
                && seen.insert(var)
            {
                needs.extend(self.restrictions.get(&var).into_iter().flatten().cloned());
            }
            at += 1;
        }
        self.within_limits(distinct(needs, self.budget))
    }
}
