//! Which `where`, call or `%` is to blame for a counterexample that MONA's reading lacks.
//!
//! The program's forks are put in a row. With none of them read as in ordinary logic, the claim does
//! not fail on the counterexample, and with all it does. Bisection finds one at which that changes.
//!
//! A claim's row has the forks in its own text and those outside all claims. One lowering serves
//! every claim that has come to the same numbers of both.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Batch;
use crate::api::Session;
use crate::compile::Layout;
use crate::limits::Stop;
use crate::logic::{Fork, Heading, OrdinaryClaim, Semantics};
use crate::search::Model;
use crate::syntax::ast::Span;

/// Each step of a bisection lowers the whole program. So many times that is always done.
const SURE_LOWERINGS: usize = 32;
/// And beyond that, until so many bytes of text were lowered.
const MAX_LOWERED_BYTES: usize = 1 << 20;

pub(super) enum Culprit {
    /// The claim is false, but in MONA's reading this restriction takes that away.
    Hides(Span),
    /// The claim has no value, since this has none.
    LacksValue(Span),
}

#[derive(Clone, Copy, PartialEq)]
enum Failure {
    False,
    NoValue,
}

pub(super) struct Blame {
    /// The indices of the batch's claims in the program.
    indices: Vec<usize>,
    claims: Vec<OrdinaryClaim>,
    /// The forks outside of the claims, and those in each of them.
    shared: Vec<Fork>,
    own: Vec<Vec<Fork>>,
    /// The claims with so many shared forks, and so many own ones, read as in ordinary logic.
    mixed: FxHashMap<(usize, usize), Vec<OrdinaryClaim>>,
}

impl Blame {
    pub(super) fn new(
        indices: Vec<usize>,
        claims: Vec<OrdinaryClaim>,
        mut forks: Vec<Fork>,
        headings: &[Heading],
    ) -> Self {
        forks.sort_by_key(suspicion);
        // The main formula, which is the first, may stand in several places.
        let spans = headings.iter().map(|heading| heading.span).enumerate().skip(1);
        let by_start = BTreeMap::from_iter(spans.map(|(index, it)| (it.start, (index, it.end))));
        let (mut shared, mut own) = (Vec::new(), vec![Vec::new(); headings.len()]);
        for fork in forks {
            match by_start.range(..=fork.span.start).next_back() {
                Some((_, &(index, end))) if fork.span.end <= end => own[index].push(fork),
                _ => shared.push(fork),
            }
        }
        Self { indices, claims, shared, own, mixed: FxHashMap::default() }
    }

    /// For a claim of the batch that fails on the model. `None` if it is plainly false there, or if
    /// no fork is found.
    pub(super) fn culprit(
        &mut self,
        at: usize,
        model: &Model,
        Batch { layout, .. }: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<Option<Culprit>, Stop> {
        let own = kind_of_failure(&self.claims[at], model, layout, session)?;
        let in_mona = &session.program.theory.claims[self.indices[at]];
        if own == Failure::False && session.search.evaluate(in_mona, model, layout)? == Some(false)
        {
            return Ok(None);
        }
        let shared = self.shared.iter().map(|&fork| (fork, true));
        let mut row =
            Vec::from_iter(shared.chain(self.own[self.indices[at]].iter().map(|&it| (it, false))));
        row.sort_by_key(|(fork, _)| suspicion(fork));
        // It is not known to fail in the same way with fewer than `least` forks, and does with `most`.
        let mut least = 0;
        let mut most = row.len() + 1;
        while least < most {
            let middle = least.midpoint(most);
            let shared = row[..middle].iter().filter(|(_, is_shared)| *is_shared).count();
            let Some(claims) = self.with_first(shared, middle - shared, session) else {
                return Ok(None);
            };
            let fails =
                session.search.evaluate(&claims[at].cautious(), model, layout)? == Some(false);
            if fails && kind_of_failure(&claims[at], model, layout, session)? == own {
                most = middle;
            } else {
                least = middle + 1;
            }
        }
        let fork = most.checked_sub(1).and_then(|last| row.get(last));
        Ok(fork.map(|(fork, _)| match own {
            Failure::False => Culprit::Hides(fork.span),
            Failure::NoValue => Culprit::LacksValue(fork.span),
        }))
    }

    fn with_first(
        &mut self,
        shared: usize,
        own: usize,
        session: &mut Session<'_>,
    ) -> Option<&[OrdinaryClaim]> {
        let count = (shared, own);
        if !self.mixed.contains_key(&count) {
            let bytes = session.program.sources[0].bytes();
            if self.mixed.len() >= SURE_LOWERINGS.max(MAX_LOWERED_BYTES / bytes.max(1)) {
                return None;
            }
            let of_claims = self.own.iter().flat_map(|forks| forks.iter().take(own));
            let ordinary =
                FxHashSet::from_iter(self.shared[..shared].iter().chain(of_claims).copied());
            let lowered = session.ordinary_claims(&self.indices, Semantics::Mixed(&ordinary));
            self.mixed.insert(count, lowered.ok()?.0);
        }
        Some(&self.mixed[&count])
    }
}

/// An inner quantifier without a value leaves the outer ones none, so it comes first.
fn suspicion(fork: &Fork) -> impl Ord + use<> {
    (fork.kind, Reverse((fork.span.start, fork.span.end)))
}

fn kind_of_failure(
    claim: &OrdinaryClaim,
    model: &Model,
    layout: &Layout,
    session: &mut Session<'_>,
) -> Result<Failure, Stop> {
    let is_false = claim.is_total()
        || session.search.evaluate(&claim.lenient(), model, layout)? == Some(false);
    Ok(if is_false { Failure::False } else { Failure::NoValue })
}
