//! From the compiler's automata to the ones that users see, and back.
//!
//! Outside, a position is the first 1 on its track, a word without one is undefined, and no track
//! marks the end of the word.

use super::layout::is_position;
use super::{Compiler, Layout, Operation};
use crate::automaton::{Builder, Dfa, Meter, Projection, Status, Stop, Track, Wire};
use crate::logic::{Claim, End};

/// The automaton with two states that starts in the rejecting one and accepts after a letter that
/// is 0 on all `tracks`. With `stay`, it accepts from then on.
pub(super) fn after_zeros(
    tracks: Vec<Track>,
    stay: bool,
    meter: &mut Meter<'_>,
) -> Result<Dfa, Stop> {
    let levels = tracks.len() as u32;
    let step = |builder: &mut Builder<'_, '_, bool>, state: Option<&bool>| match state {
        None => builder.leaf(false),
        Some(true) if stay => builder.leaf(true),
        Some(_) => {
            let hit = builder.leaf(true)?;
            (0..levels).rev().try_fold(hit, |rest, level| {
                let miss = builder.leaf(false)?;
                builder.node(level, rest, miss)
            })
        }
    };
    let (automaton, states) = Dfa::build(tracks, step, meter)?;
    Ok(automaton.with_status(states.into_iter().map(Status::from)))
}

impl Compiler<'_> {
    /// The minimal three-valued automaton of a claim, with the layout's variables as tracks 0, 1, 2, ….
    pub(crate) fn automaton(&mut self, claim: &Claim, layout: &Layout) -> Result<Dfa, Stop> {
        let defined = self.compile(&layout.place(&claim.defined), layout.end)?;
        let mut domain = self.all_inside(layout.positions())?;
        if let Some(End::Last(_)) = layout.end {
            let nonempty = after_zeros(Vec::new(), true, &mut self.meter)?;
            domain = self.intersection(&domain, &nonempty)?;
        }
        let defined = self.intersection(&defined, &domain)?;
        let truth = self.compile(&layout.place(&claim.truth), layout.end)?;
        self.span = self.store.span_of(&claim.truth);
        let both = match defined.as_constant() {
            Some(true) => truth,
            _ => self.product(&defined, &truth, |defined, truth| {
                if defined == Status::Accept { truth } else { Status::Undefined }
            })?,
        };
        let outside = layout.outside_tracks();
        let wire = |track: Track| if is_position(track) { Wire::Invert } else { Wire::Keep };
        let both = if both.tracks().iter().any(|&track| is_position(track)) {
            both.rewire(wire, &mut self.meter)?
        } else {
            both
        };
        both.permute(|track| outside[&track], &mut self.meter)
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

    /// An outside automaton in the compiler's encoding: its words with one of the `wanted` statuses.
    pub(crate) fn import(
        &mut self,
        automaton: &Dfa,
        positions: Vec<Track>,
        wanted: &[Status],
    ) -> Result<Dfa, Stop> {
        let wire =
            |track: Track| if positions.contains(&track) { Wire::Invert } else { Wire::Keep };
        let classical = automaton
            .with_status(automaton.status().iter().map(|status| wanted.contains(status).into()));
        let inverted =
            self.step(Operation::Relabelling, &[automaton], |meter| classical.rewire(wire, meter))?;
        self.place_missing_positions(&inverted, positions)
    }

    /// Fixes the variable to the end of the word, whatever its length.
    pub(super) fn tie_to_end(&mut self, automaton: &Dfa, end: End) -> Result<Dfa, Stop> {
        let own = Track::from(end.var());
        if !automaton.tracks().contains(&own) {
            return Ok(automaton.clone());
        }
        if let End::Length(_) = end {
            let wire = |track: Track| if track == own { Wire::One } else { Wire::Keep };
            return self
                .step(Operation::Relabelling, &[automaton], |meter| automaton.rewire(wire, meter));
        }
        // How many letters there are from the variable's first 0 on, up to 2.
        let step = |builder: &mut Builder<'_, '_, u8>, state: Option<&u8>| match state {
            None => builder.leaf(0),
            Some(0) => {
                let (here, later) = (builder.leaf(1)?, builder.leaf(0)?);
                builder.node(0, here, later)
            }
            Some(_) => builder.leaf(2),
        };
        let (counter, letters) = Dfa::build(vec![own], step, &mut self.meter)?;
        let is_last = counter.with_status(letters.into_iter().map(|letters| (letters == 1).into()));
        let tied = self.intersection(automaton, &is_last)?;
        let how = Projection { padded: false, pruned: false };
        self.step(Operation::Projection, &[&tied], |meter| {
            tied.project(|track| track == own, how, meter)
        })
    }
}
