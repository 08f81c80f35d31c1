//! Proofs from a few of many assumptions. What follows from some of them follows from all, and a
//! claim mostly needs only those about its own variables.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::api::Session;
use crate::compile::Layout;
use crate::limits::Stop;
use crate::logic::{Claim, End, Formula, Var};

/// The assumptions of the latest claim, which the next one mostly shares.
#[derive(Default)]
pub(super) struct Nearby {
    whole: Option<Formula>,
    conjuncts: Vec<Formula>,
    /// The conjuncts about each variable, but for the one that all share: the end or the extent.
    /// Those about no other are under `None`.
    users: FxHashMap<Option<Var>, Vec<usize>>,
}

impl Nearby {
    /// Whether the assumptions nearest to the claim soon rule out a counterexample.
    pub(super) fn prove(
        &mut self,
        claim: &Claim,
        layout: &Layout,
        session: &mut Session<'_>,
    ) -> Result<bool, Stop> {
        let tuning = session.budget.tuning;
        if claim.defined.vars.len() <= tuning.many_assumed_variables {
            return Ok(false);
        }
        if self.whole.as_ref() != Some(&claim.defined) {
            *self = Self::of(&claim.defined, session)?;
        }
        let nearest = self.nearest(&claim.truth, tuning.nearby_assumptions);
        let steps = tuning.nearby_proof.at(self.conjuncts.len()) as u64;
        let refute = |session: &mut Session<'_>| {
            let search = &mut session.search;
            let bolder = search
                .add_claim(|store| Ok(Claim::new(store.and(nearest), claim.truth.clone())))?;
            search.witness(&bolder, false, layout)
        };
        Ok(session.within(steps, refute)? == Some(None))
    }

    fn of(whole: &Formula, session: &mut Session<'_>) -> Result<Self, Stop> {
        let (signature, budget) = (session.program.theory.signature(), session.budget);
        let shared = signature.end.map(End::var).or(signature.extent);
        let conjuncts = session.search.add(|store| store.flatten(vec![whole.clone()], budget))?;
        let mut users: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (at, conjunct) in conjuncts.iter().enumerate() {
            let mut own = conjunct.vars.iter().copied().filter(|&var| Some(var) != shared);
            for key in std::iter::once(own.next()).chain(own.map(Some)) {
                users.entry(key).or_default().push(at);
            }
        }
        Ok(Self { whole: Some(whole.clone()), conjuncts, users })
    }

    /// At most `most` conjuncts, found breadth first from the formula's variables.
    fn nearest(&self, formula: &Formula, most: usize) -> Vec<Formula> {
        let mut pending = VecDeque::from_iter(formula.vars.iter().copied().map(Some).chain([None]));
        let (mut seen, mut nearest) = (FxHashSet::default(), Vec::new());
        while let Some(key) = pending.pop_front().filter(|_| nearest.len() < most) {
            let users = self.users.get(&key).into_iter().flatten();
            for &at in users.filter(|&&at| seen.insert(at)).take(most - nearest.len()) {
                pending.extend(self.conjuncts[at].vars.iter().copied().map(Some));
                nearest.push(self.conjuncts[at].clone());
            }
        }
        nearest
    }
}
