//! The exact search on trees, under a guide with a space for each node on the way to a landmark.
//!
//! From the bottom up, `root.000 in P` must remember all of P's last bits on a path, since any node
//! could be the root: 2^k states for k steps. A node that knows its place needs two.

use std::sync::Arc;

use super::engine::{Engine, Entry, Outcome};
use super::exact;
use super::goal::Goal;
use super::unrolling::Unrolling;
use crate::compile::Compiler;
use crate::limits::{Limit, Stop};
use crate::logic::{Claim, Store, Technique};
use crate::trees::{Gta, Guide, Tree};

pub(super) fn enter(
    goal: &Goal<Gta>,
    compiler: &Compiler<'_, Gta>,
) -> Option<Entry<Option<Tree>, Gta>> {
    let original = Unrolling::new(compiler)?.original;
    let tuning = compiler.tuning();
    let engine = Landmarks { goal: goal.clone(), original, claim: None, handicap: 1 };
    let entry = Entry::new(Technique::Landmarks, engine);
    Some(Entry { delay: tuning.landmarks_delay, is_complete: true, ..entry })
}

struct Landmarks {
    goal: Goal<Gta>,
    original: Arc<Guide>,
    /// The goal's, once the compiler has the guide for it.
    claim: Option<Claim>,
    handicap: u32,
}

impl Engine<Option<Tree>, Gta> for Landmarks {
    fn run(
        &mut self,
        compiler: &mut Compiler<'_, Gta>,
    ) -> Result<Outcome<Option<Tree>, Gta>, Stop> {
        if self.claim.is_none() {
            self.claim = self.prepare(compiler)?;
        }
        let Some(claim) = &self.claim else { return Ok(Outcome::Out) };
        exact::search(compiler, &self.goal, claim).map(Outcome::Found)
    }

    fn handicap(&self) -> u32 {
        self.handicap
    }
}

impl Landmarks {
    /// Changes the compiler's guide, unless the landmarks are too few to matter.
    fn prepare(&mut self, compiler: &mut Compiler<'_, Gta>) -> Result<Option<Claim>, Stop> {
        let (given, budget) = (&self.goal.claim, compiler.setting.budget);
        let landmarks = |claim: &Claim, store: &Store| {
            [store.landmarks(&claim.defined), store.landmarks(&claim.truth)].concat()
        };
        if landmarks(given, &compiler.store).is_empty() {
            return Ok(None);
        }
        let growth = compiler.fair_growth();
        let name = |store: &mut Store| -> Result<Claim, Limit> {
            // What the restrictions fix is fixed in the formula too.
            let both = store.and([given.defined.clone(), given.truth.clone()]);
            let defined = store.with_landmarks(&given.defined, budget)?;
            Ok(Claim::new(defined, store.with_landmarks(&both, budget)?))
        };
        let named = compiler.own_store()?.within_growth(growth, name)?;
        let paths = landmarks(named.as_ref().unwrap_or(given), &compiler.store);
        let (guide, tuning) = (self.original.along(&paths), budget.tuning);
        if guide.len() < self.original.len() + tuning.many_landmarks {
            return Ok(None);
        }
        if paths.iter().all(|(_, path)| path.len() < tuning.deep_landmark) {
            self.handicap = tuning.shallow_landmarks_handicap;
        }
        compiler.meter.spend(guide.len())?;
        // The compiler may be that of an earlier winner. A change drops the formulas just made.
        if *compiler.setting.tree_guide() != guide {
            compiler.change_guide(guide);
        }
        let named = if named.is_some() { compiler.add_claim_within(growth, name)? } else { None };
        Ok(Some(named.unwrap_or_else(|| {
            compiler.expect([&given.defined, &given.truth]);
            given.clone()
        })))
    }
}
