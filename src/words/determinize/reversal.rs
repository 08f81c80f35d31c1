//! Double reversal (Brzozowski): determinize the automaton of the words read backwards, minimize
//! that, and do both again.
//!
//! The second subset construction meets only the states of the minimal result. So this wins where
//! the subsets are many forwards and few backwards, as in arithmetic, where a number's highest
//! digits decide much and its lowest little.

use std::sync::Arc;

use super::dense::Dense;
use super::letters::Letters;
use super::moves::Moves;
use super::sparse::Sparse;
use super::way::{Determinizer, OnMoves, Way};
use crate::diagram::Track;
use crate::limits::{Meter, Stop};
use crate::words::Dfa;

pub(super) const WAY: Way = Way {
    name: "double reversal",
    begin: |task, meter| {
        OnMoves::begin(task, meter, |moves, _| {
            Ok(DoubleReversal {
                levels: moves.levels,
                pass: Pass::ToReverse(moves),
                is_second: false,
            })
        })
    },
};

struct DoubleReversal {
    pass: Pass,
    is_second: bool,
    levels: u32,
}

impl Determinizer for DoubleReversal {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        if !self.is_second {
            let backwards = self.pass.go_on(meter)?;
            self.pass = Pass::ToReverse(meter.without_pause(|meter| {
                let minimal = { backwards }.minimize(meter)?;
                let mut moves = Moves::of_dfa(&minimal, meter)?;
                // The levels that the minimal automaton ignores still count.
                for node in &mut moves.graph.nodes {
                    Track(node.level) = minimal.tracks()[node.level as usize];
                }
                Ok::<_, Stop>(Moves { levels: self.levels, ..moves }.into())
            })?);
            self.is_second = true;
        }
        self.pass.go_on(meter)
    }
}

/// A reversal and a subset construction.
enum Pass {
    ToReverse(Arc<Moves>),
    Reversed(Arc<Moves>),
    Determinizing(Box<dyn Determinizer>),
}

impl Pass {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        loop {
            *self = match self {
                Self::ToReverse(moves) => Self::Reversed(moves.reversed(meter)?.into()),
                Self::Reversed(moves) => Self::Determinizing(match Letters::of(moves, meter)? {
                    Some(letters) => Box::new(Dense::new(moves.clone(), letters, meter)?),
                    None => Box::new(Sparse::new(moves.clone(), meter)?),
                }),
                Self::Determinizing(work) => return work.go_on(meter),
            };
        }
    }
}

/// The making of an automaton for the same words read backwards, which can pause and go on.
pub(in crate::words) struct Reversal {
    pass: Pass,
    tracks: Vec<Track>,
}

impl Reversal {
    /// The automaton must not read the first letter.
    pub(in crate::words) fn new(dfa: &Dfa, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        debug_assert!(dfa.graph.start.is_leaf());
        let tracks = dfa.tracks.iter().rev().map(|&track| Self::mirror(track)).collect();
        Ok(Self { pass: Pass::ToReverse(Moves::of_dfa(dfa, meter)?.into()), tracks })
    }

    /// What a track is called backwards, where the order of the tracks is reversed too.
    pub(in crate::words) fn mirror(track: Track) -> Track {
        Track(!track.0)
    }

    /// The minimal automaton.
    pub(in crate::words) fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        let dfa = self.pass.go_on(meter)?.rename(|level| self.tracks[level.0 as usize]);
        meter.without_pause(|meter| dfa.minimize(meter))
    }
}
