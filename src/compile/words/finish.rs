//! From the compiler's automata to the ones that users see, and back.
//!
//! Outside, a position is the first 1 on its track, a word without one is undefined, and no track
//! marks the end of the word.

use super::fixed::after_zeros;
use crate::compile::{Closing, Compiler, Layout, Operation, is_position};
use crate::diagram::{Status, Track};
use crate::limits::Stop;
use crate::logic::{Claim, End};
use crate::words::{Dfa, Wire};

impl Compiler<'_> {
    /// The minimal three-valued automaton of a claim, with the layout's variables as tracks 0, 1, 2, ….
    pub(crate) fn whole(&mut self, claim: &Claim, layout: &Layout) -> Result<Dfa, Stop> {
        let defined = self.compile(&layout.place(&claim.defined), layout.end.map(Closing::End))?;
        let mut domain = self.all_inside(layout.positions())?;
        if let Some(End::Last(_)) = layout.end {
            let nonempty = after_zeros(Vec::new(), true, &mut self.meter)?;
            domain = self.intersection(&domain, &nonempty)?;
        }
        let defined = self.intersection(&defined, &domain)?;
        let truth = self.supposing(|this| {
            this.store
                .flatten(vec![layout.place(&claim.defined)], this.setting.budget)?
                .iter()
                .for_each(|fact| this.assume(fact));
            this.compile(&layout.place(&claim.truth), layout.end.map(Closing::End))
        })?;
        self.span = self.store.span_of(&claim.truth);
        let direct = defined
            .is_of_nonempty_words()
            .then(|| truth.undefined_on_the_empty_word(&mut self.meter));
        let both = match (defined.as_constant(), direct.transpose()?.flatten()) {
            (Some(true), _) => truth,
            (_, Some(both)) => both,
            _ => self.product(&defined, &truth, |defined, truth| {
                if defined == Status::Accept { truth } else { Status::Undefined }
            })?,
        };
        let outside = layout.outside_tracks(self.meter.budget())?;
        let wire = |track: Track| if is_position(track) { Wire::Invert } else { Wire::Keep };
        let both = if both.tracks().iter().any(|&track| is_position(track)) {
            both.rewire(wire, &mut self.meter)?
        } else {
            both
        };
        both.permute(|track| outside[&track], &mut self.meter)
    }

    fn product(
        &mut self,
        a: &Dfa,
        b: &Dfa,
        combine: impl Fn(Status, Status) -> Status,
    ) -> Result<Dfa, Stop> {
        self.step(Operation::Product, &[a, b], |meter| a.product(b, combine, meter))
    }

    /// The words in which each of the positions lies.
    fn all_inside(&mut self, positions: Vec<Track>) -> Result<Dfa, Stop> {
        positions.into_iter().rev().try_fold(Dfa::constant(true), |all, position| {
            let inside = after_zeros(vec![position], true, &mut self.meter)?;
            self.intersection(&all, &inside)
        })
    }

    /// Gives a word that lacks one of the positions the status that it has with one more letter,
    /// as the compiler's encoding demands.
    pub(super) fn place_missing_positions(
        &mut self,
        automaton: &Dfa,
        positions: Vec<Track>,
    ) -> Result<Dfa, Stop> {
        let inside = self.all_inside(positions)?;
        let padded = automaton.with_status(automaton.status_after_padding());
        let own = self.product(automaton, &inside, |own, inside| {
            (own == Status::Accept && inside == Status::Accept).into()
        })?;
        let later = self.product(&padded, &inside, |own, inside| {
            (own == Status::Accept && inside == Status::Reject).into()
        })?;
        Ok(self.intersection(&own.complement(), &later.complement())?.complement())
    }
}
