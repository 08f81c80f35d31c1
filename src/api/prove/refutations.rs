//! The counterexamples of several claims, found together where that pays.

use rustc_hash::FxHashMap;

use super::Batch;
use super::credit::Credit;
use crate::api::Session;
use crate::limits::Stop;
use crate::search::Model;

pub(super) struct Refutations {
    /// The counterexamples, or that there are none, of claims whose turn has not come.
    settled: FxHashMap<usize, Option<Model>>,
    credit: Credit,
}

impl Refutations {
    pub(super) fn new() -> Self {
        Self { settled: FxHashMap::default(), credit: Credit::new() }
    }

    /// The first counterexample of a claim. Those before it are done with.
    pub(super) fn of(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<Option<Model>, Stop> {
        let (Self { settled, credit }, left) = (self, batch.claims.len() - at - 1);
        while !settled.contains_key(&at)
            && left > settled.len()
            && credit.spend(session, |session| settle_together(settled, at, batch, session))
        {
        }
        let alone =
            |it: &mut Session<'_>| it.search.witness(&batch.claims[at], false, &batch.layout);
        settled.remove(&at).map_or_else(|| credit.earn(session, left, alone), Ok)
    }
}

/// Searches for a counterexample to any open claim from `first` on, and says whether that settled
/// some. The first model that refutes any is the first for each claim that it refutes.
fn settle_together(
    settled: &mut FxHashMap<usize, Option<Model>>,
    first: usize,
    Batch { claims, layout, .. }: &Batch<'_>,
    session: &mut Session<'_>,
) -> Result<bool, Stop> {
    let open = Vec::from_iter((first..claims.len()).filter(|at| !settled.contains_key(at)));
    let all = session.search.add_all(&Vec::from_iter(open.iter().map(|&at| &*claims[at])))?;
    let (model, before) = (session.search.witness(&all, false, layout)?, settled.len());
    for at in open {
        let value = |model| session.search.evaluate(&claims[at], model, layout);
        if model.as_ref().map_or(Ok(Some(false)), value)? == Some(false) {
            settled.insert(at, model.clone());
        }
    }
    Ok(settled.len() > before)
}
