//! What a witness must satisfy.

use std::sync::{Arc, OnceLock};

use crate::automaton::{Dfa, Meter, Stop, Track, Wire, Word};
use crate::compile::{Closing, Compiler, Layout, after_zeros};
use crate::logic::{Claim, End, Formula, Store};

/// The lexicographically first of the shortest words of a goal, if it has any.
pub(super) type Witness = Option<Word>;

/// A claim in the tracks of its layout. A witness is a word on which both of its formulas hold.
#[derive(Clone)]
pub(super) struct Goal {
    pub claim: Claim,
    pub end: Option<End>,
    /// Whether a position must lie in the word, which rules out the empty one.
    pub needs_letter: bool,
    /// Tracks that a witness has inverted.
    pub inverted: Vec<Track>,
    /// The first word on which the claim is defined, once it is known. Other goals may share it.
    pub first_defined: Arc<OnceLock<Witness>>,
}

impl Goal {
    /// The words on which the claim is defined and has the given value.
    pub(super) fn new(claim: &Claim, value: bool, layout: &Layout) -> Self {
        let place = |claim: &Claim| {
            Claim::new(layout.place(&claim.defined), layout.place(&claim.truth).negate_if(!value))
        };
        let written = claim.written.as_deref().map(place).map(Box::new);
        Self {
            claim: Claim { written, ..place(claim) },
            end: layout.end,
            needs_letter: !layout.positions().is_empty()
                || matches!(layout.end, Some(End::Last(_))),
            inverted: layout.inverted.clone(),
            first_defined: Arc::default(),
        }
    }

    /// Whether the first word that is defined is the same for both.
    pub(super) fn is_defined_like(&self, other: &Self) -> bool {
        (&self.claim.defined, self.end, self.needs_letter, &self.inverted)
            == (&other.claim.defined, other.end, other.needs_letter, &other.inverted)
    }

    pub(super) fn has_set_quantifier(&self, store: &Store) -> bool {
        store.has_set_quantifier(&self.claim.defined) || store.has_set_quantifier(&self.claim.truth)
    }

    /// The automata that a witness must satisfy apart from the claim.
    pub(super) fn context(&self, meter: &mut Meter<'_>) -> Result<Vec<Dfa>, Stop> {
        self.needs_letter.then(|| after_zeros(Vec::new(), false, meter)).into_iter().collect()
    }

    /// The automaton of an outermost part of the claim, as it reads a witness. It is kept, since
    /// the search may come back to it.
    pub(super) fn factor(
        &self,
        part: &Formula,
        closing: Option<Closing>,
        compiler: &mut Compiler<'_>,
    ) -> Result<Dfa, Stop> {
        compiler.keep(part);
        let automaton = compiler.compile(part, closing)?;
        self.as_read(automaton, &mut compiler.meter)
    }

    /// The automaton as it reads a witness.
    pub(super) fn as_read(&self, automaton: Dfa, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        if self.inverted.is_empty() {
            return Ok(automaton);
        }
        let wire = |track| if self.inverted.contains(&track) { Wire::Invert } else { Wire::Keep };
        automaton.rewire(wire, meter)
    }
}
