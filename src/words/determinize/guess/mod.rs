//! Guess and prove: finds the result from a few subsets, and then proves it.
//!
//! A *test* is a word, and the *signature* of a set of states says which tests it accepts. The
//! guess has a state for each signature that it meets, however many subsets share that. Each
//! mismatch in the proof gives a new test, and the next round guesses better. A round without a
//! mismatch is a proof, so a bad guess only costs time. `docs/architecture.md` has the whole method.
//!
//! It wins where the subsets are millions and the result is small, because states are only covered
//! by several others together, which no simulation sees.

mod claims;
mod pairs;
mod round;
mod signatures;

use std::sync::Arc;

use self::round::Round;
use self::signatures::Signatures;
use super::moves::Moves;
use super::way::{Determinizer, OnMoves, USUAL_HANDICAP, Way};
use crate::limits::{Meter, Stop};
use crate::words::Dfa;

pub(super) const WAY: Way =
    Way { name: "guess and prove", begin: |task, meter| OnMoves::begin(task, meter, Guess::new) };

pub(super) struct Guess {
    moves: Arc<Moves>,
    round: Round,
    /// Of any guess so far.
    most_states: usize,
}

impl Guess {
    pub(super) fn new(moves: Arc<Moves>, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let round = Round::new(Signatures::new(&moves, meter)?, &moves, meter)?;
        Ok(Self { moves, round, most_states: 0 })
    }
}

impl Determinizer for Guess {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        let Self { moves, round, most_states } = self;
        loop {
            let is_proven = round.is_proven(moves, meter);
            *most_states = round.states().max(*most_states);
            if is_proven? {
                break;
            }
            *round = meter.without_pause(|meter| {
                Round::new(round.better_signatures(moves, meter)?, moves, meter)
            })?;
        }
        Ok(round.take_guess(moves))
    }

    /// A guess that is far larger than its source is either poor, or the result is large and the
    /// subsets are not to blame.
    fn handicap(&self, _: usize) -> u64 {
        USUAL_HANDICAP * (1 + self.most_states / (4 * self.moves.states() + 1024)).min(16) as u64
    }

    fn estimate(&self) -> usize {
        self.round.states()
    }
}
