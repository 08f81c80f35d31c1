//! Where the lowering for ordinary logic parts from that for MONA's.
//!
//! - A quantifier's restriction is a guard in its body, and not a need of each occurrence.
//! - What MONA leaves undefined or arbitrary has no value: see the `doubt` module.
//!
//! The needs that remain, such as those of `assert`, are assumptions.

use rustc_hash::FxHashSet;

use super::{Conventions, Lowering, MAX_EXPANSION};
use crate::error::Error;
use crate::limits::Budget;
use crate::logic::{
    Bounds, External, Fork, ForkKind, Formula, OrdinaryClaim, Semantics, Store, Theory, Var,
};
use crate::syntax::Sources;
use crate::syntax::ast::{Binder, File, Kind, Span};

/// What a lowering in ordinary logic gives.
pub(crate) struct Relowered {
    pub store: Store,
    /// In the order of the theory's.
    pub claims: Vec<OrdinaryClaim>,
    pub forks: FxHashSet<Fork>,
}

/// The restriction of a parameter or of a `let` variable.
pub(super) struct Guard {
    pub holds: Formula,
    /// A default restriction applies only if its variable occurs.
    pub if_used: Option<Var>,
}

/// `theory` is what the first lowering made of the file.
pub(crate) fn lower_again<'a>(
    file: File<'a>,
    sources: &'a Sources,
    theory: &Theory,
    conventions: Conventions,
    semantics: Semantics<'a>,
    budget: &'a Budget,
) -> Result<Relowered, Error> {
    let mut lowering = Lowering::again(sources, theory, conventions, semantics, budget);
    // A macro is expanded more often than before, where an argument may have no value.
    lowering.max_expansion = MAX_EXPANSION;
    lowering.claims(file)?;
    let mut claims = Vec::new();
    for claim in std::mem::take(&mut lowering.theory.claims) {
        let assumed = lowering.bounds(&claim.defined)?;
        claims.push(OrdinaryClaim { assumed, truth: lowering.bounds(&claim.truth)? });
    }
    Ok(Relowered { store: lowering.store, claims, forks: lowering.forks })
}

impl<'a> Lowering<'a> {
    /// One in which free variables and external automata get the numbers that they have in `theory`.
    pub(super) fn again(
        sources: &'a Sources,
        theory: &Theory,
        conventions: Conventions,
        semantics: Semantics<'a>,
        budget: &'a Budget,
    ) -> Self {
        let mut lowering = Self::new(sources, conventions, budget);
        for (number, external) in theory.externals.iter().enumerate() {
            let (External::Import { span, .. } | External::Regex { span, .. }) = external;
            lowering.externals.entry(*span).or_insert(number);
        }
        lowering.max_expansion = usize::MAX;
        lowering.semantics = semantics;
        lowering
    }

    pub(super) fn is_mona(&self) -> bool {
        matches!(self.semantics, Semantics::Mona)
    }

    /// Notes a fork, and says whether to take the way of ordinary logic.
    pub(super) fn fork(&mut self, kind: ForkKind, span: Span) -> bool {
        let fork = Fork { kind, span };
        match self.semantics {
            Semantics::Mona => {
                // The default of a header seldom matters. Those that do are noted where they arise.
                self.theory.has_forks |= kind != ForkKind::Default;
                false
            }
            Semantics::Ordinary => {
                self.forks.insert(fork);
                true
            }
            Semantics::Mixed(ordinary) => ordinary.contains(&fork),
        }
    }

    pub(super) fn has_default(&self, kind: Kind) -> bool {
        self.defaults[kind as usize].is_some()
    }

    /// The binder's `where`, or else the default restriction, as a formula.
    pub(super) fn guard(&mut self, var: Var, binder: &Binder<'a>) -> Result<Formula, Error> {
        let Some(condition) = binder.restriction else { return self.default_guard(var) };
        let guard = self.formula(condition)?;
        self.store.note_restriction(&guard);
        Ok(guard)
    }

    pub(super) fn default_guard(&mut self, var: Var) -> Result<Formula, Error> {
        let needs = self.default_needs(var)?;
        self.all_hold(needs)
    }

    /// Those of the guards that apply to a body whose needs are those since `mark`.
    pub(super) fn in_force(&mut self, guards: Vec<Guard>, mark: usize) -> Formula {
        if guards.is_empty() {
            return Formula::constant(true);
        }
        let used = FxHashSet::from_iter(self.needs[mark..].iter().filter_map(|it| it.occurrence()));
        let applies = |guard: &Guard| guard.if_used.is_none_or(|var| used.contains(&var));
        self.store.and(guards.into_iter().filter(applies).map(|guard| guard.holds))
    }

    /// The formula where `has_value` holds. Elsewhere it has none.
    pub(super) fn partial(&mut self, has_value: Formula, formula: Formula) -> Formula {
        if has_value.as_constant() == Some(true) {
            return formula;
        }
        let marker = *self.marker.get_or_insert_with(|| self.store.fresh(Kind::Boolean));
        let no_value = self.store.boolean(marker);
        self.store.if_else(has_value, formula, no_value)
    }

    /// Whether some part of the formula may have no value.
    pub(super) fn is_partial(&self, formula: &Formula) -> bool {
        self.marker.is_some_and(|marker| formula.mentions(marker))
    }

    /// That the formula possibly holds, or that it surely does.
    pub(super) fn bound(&mut self, formula: &Formula, possibly: bool) -> Result<Formula, Error> {
        let Some(marker) = self.marker else { return Ok(formula.clone()) };
        let bound = self.resolver.resolve(formula, marker, possibly, &mut self.store, self.budget);
        self.within_limits(bound)
    }

    pub(super) fn bounds(&mut self, formula: &Formula) -> Result<Bounds, Error> {
        Ok(Bounds { surely: self.bound(formula, false)?, possibly: self.bound(formula, true)? })
    }
}
