//! Three-valued formulas, and those that are made of others.

use rustc_hash::FxHashSet;

use super::{Formula, Store};
use crate::limits::{Budget, Limit};

/// A three-valued formula as two classical ones.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    /// Whether it is true, wherever it is defined.
    pub truth: Formula,
    pub defined: Formula,
    /// The same claim before it was rewritten.
    pub written: Option<Box<Claim>>,
}

impl Claim {
    pub(crate) fn new(defined: Formula, truth: Formula) -> Self {
        Self { truth, defined, written: None }
    }

    pub(crate) fn as_written(&self) -> &Self {
        self.written.as_deref().unwrap_or(self)
    }

    /// A claim that is false where this one is true.
    pub(crate) fn negated(&self) -> Self {
        let written = self.written.as_deref().map(|own| Box::new(own.negated()));
        Self { written, ..Self::new(self.defined.clone(), !self.truth.clone()) }
    }

    /// A claim that is defined where this one is, and there says what the other's truth does.
    pub(crate) fn with_truth_of(&self, other: &Self) -> Self {
        let mix = |own: &Self, other: &Self| Self::new(own.defined.clone(), other.truth.clone());
        let written = self.written.as_deref().map(|own| Box::new(mix(own, other.as_written())));
        Self { written, ..mix(self, other) }
    }

    /// A claim that is false just where one of these is. What all of their counterexamples have in
    /// common, such as the `assert`s, is there once.
    pub(crate) fn all(claims: &[&Self], store: &mut Store, budget: &Budget) -> Result<Self, Limit> {
        let mut refutations = Vec::new();
        let first = claims.first().map(|claim| &claim.defined);
        let shared = first.filter(|&first| claims.iter().all(|claim| claim.defined == *first));
        for claim in claims {
            store.check(budget)?;
            let own = shared.is_none().then(|| claim.defined.clone());
            let parts = own.into_iter().chain([!claim.truth.clone()]).collect();
            refutations.push(store.flatten(parts, budget)?);
        }
        let mut common = refutations.first().cloned().unwrap_or_default();
        for parts in &refutations {
            budget.check()?;
            let parts = FxHashSet::from_iter(parts);
            common.retain(|part| parts.contains(part));
        }
        let common = store.flatten(shared.cloned().into_iter().chain(common).collect(), budget)?;
        let (is_common, mut cases) = (FxHashSet::from_iter(&common), Vec::new());
        for parts in refutations {
            store.check(budget)?;
            cases.push(store.and(parts.into_iter().filter(|part| !is_common.contains(part))));
        }
        let written: Option<Vec<&Self>> = claims.iter().map(|it| it.written.as_deref()).collect();
        let written = written.filter(|all| !all.is_empty());
        let written =
            written.map(|all| Self::all(&all, store, budget).map(Box::new)).transpose()?;
        Ok(Self { written, ..Self::new(store.and(common), !store.or(cases)) })
    }
}
