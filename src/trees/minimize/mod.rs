//! Minimization: states that have decided the outcome become one, and the others part when their
//! rows or their columns differ as diagrams into blocks, which needs no minterms.
//!
//! Refinement compares fingerprints. Those can collide, so the quotient compares the rows themselves.

mod numbering;
mod open;
mod prospects;
mod quotient;
mod refine;
mod spaces;

use self::open::OpenLines;
use self::prospects::{MAY_ACCEPT, OPEN, prospects};
use self::quotient::quotient;
use self::refine::refine;
use self::spaces::Spaces;
use super::Gta;
use crate::limits::{Meter, Stop, with_stack_for};

impl Gta {
    /// Any two states of the result differ in some context: in the outcome, or in the positions that
    /// they or the states above them have seen.
    pub(crate) fn minimize(&self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let Some(automaton) = self.proper() else { return Ok(self.clone()) };
        let spaces = Spaces::new(automaton, meter)?;
        let prospects = prospects(automaton, &spaces, meter)?;
        match prospects.iter().fold(0, |all, own| all | own) {
            OPEN => {}
            only => return Ok(Self::constant(only == MAY_ACCEPT)),
        }
        let open = OpenLines::new(automaton, spaces, prospects, meter)?;
        let mut seed = 0;
        loop {
            let mut fingerprints = refine(&open, seed, meter)?;
            let checked = || quotient(&open, &mut fingerprints, meter);
            if let Some(minimal) = with_stack_for(automaton.tracks.len(), checked)? {
                return Ok(minimal);
            }
            seed += 1;
        }
    }
}
