//! What a witness must satisfy.

use std::sync::{Arc, OnceLock};

use super::domain::Domain;
use crate::compile::{Closing, Compiler, Layout};
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Claim, End, Formula, Store};
use crate::words::Dfa;

/// The first model of a goal, if it has any.
pub(super) type Witness<K = Dfa> = Option<<K as Domain>::Model>;

/// A claim in the tracks of its layout. A witness is a model on which both of its formulas hold.
#[derive(Clone)]
pub(super) struct Goal<K: Domain = Dfa> {
    pub claim: Claim,
    pub end: Option<End>,
    /// Whether a position must lie in the word, which rules out the empty one.
    pub needs_letter: bool,
    /// The tracks of the free positions.
    pub positions: Vec<Track>,
    /// Tracks that a witness has inverted.
    pub inverted: Vec<Track>,
    /// Whether any model will do in place of the first.
    pub takes_any: bool,
    /// The first model on which the claim is defined, once it is known. Other goals may share it.
    pub first_defined: Arc<OnceLock<Witness<K>>>,
}

impl<K: Domain> Goal<K> {
    /// The models on which the claim is defined and has the given value.
    pub(super) fn new(claim: &Claim, value: bool, layout: &Layout) -> Self {
        let place = |claim: &Claim| {
            Claim::new(layout.place(&claim.defined), layout.place(&claim.truth).negate_if(!value))
        };
        let positions = layout.positions();
        let written = claim.written.as_deref().map(place).map(Box::new);
        Self {
            claim: Claim { written, ..place(claim) },
            end: layout.end,
            needs_letter: !positions.is_empty() || matches!(layout.end, Some(End::Last(_))),
            positions,
            inverted: layout.inverted.clone(),
            takes_any: false,
            first_defined: Arc::default(),
        }
    }

    /// Whether the first model that is defined is the same for both.
    pub(super) fn is_defined_like(&self, other: &Self) -> bool {
        (&self.claim.defined, self.end, self.needs_letter, &self.positions, &self.inverted)
            == (
                &other.claim.defined,
                other.end,
                other.needs_letter,
                &other.positions,
                &other.inverted,
            )
    }

    pub(super) fn has_set_quantifier(&self, store: &Store) -> bool {
        store.has_set_quantifier(&self.claim.defined) || store.has_set_quantifier(&self.claim.truth)
    }

    /// The automaton of an outermost part of the claim, as it reads a witness. It is kept, since
    /// the search may come back to it.
    pub(super) fn factor(
        &self,
        part: &Formula,
        closing: Option<Closing>,
        compiler: &mut Compiler<'_, K>,
    ) -> Result<K, Stop> {
        compiler.keep(part);
        let automaton = compiler.compile(part, closing)?;
        automaton.as_read(&self.inverted, &mut compiler.meter)
    }
}
