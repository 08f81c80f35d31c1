//! Minimization without minterms: two states part when their guards into some block differ.
//!
//! With the leaves renamed to blocks, that is when their diagrams differ. A round therefore
//! fingerprints all diagrams in one sweep over the node array, with no table of nodes. Equal
//! diagrams always get equal fingerprints, so states never part wrongly; that none were kept
//! together wrongly is checked exactly while the quotient is built.

mod fingerprint;
mod halves;
mod parents;
mod quotient;
mod refine;
mod repeats;

use std::sync::atomic::AtomicU64;

use fingerprint::Fingerprints;

use super::Dfa;
use super::classes::Classes;
use crate::diagram::StateId;
use crate::limits::{Meter, Stop};

/// Whether the last two rounds gained about as many classes as each other, and at that pace many
/// more rounds are to come before the `possible` ones are gained.
fn is_crawling([earlier, later]: [usize; 2], possible: usize, meter: &Meter<'_>) -> bool {
    4 * earlier.abs_diff(later) <= later && later * 2 * meter.tuning().full_sweeps < possible
}

impl Dfa {
    /// The minimal automaton, with reduced diagrams and without the tracks that it ignores.
    pub(crate) fn minimize(&self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        self.minimize_with_classes(meter).map(|(minimal, _)| minimal)
    }

    /// The minimal automaton, and which of its states each of ours became.
    pub(crate) fn minimize_with_classes(
        &self,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Classes), Stop> {
        let mut seed = 0;
        loop {
            let mut prints = Fingerprints::new(self.graph(), self.tracks.len(), seed, meter)?;
            let classes = self.likely_classes(&mut prints, meter)?;
            if let Ok(minimal) = self.merge(&classes, prints.prints, meter)? {
                return Ok((minimal, classes));
            }
            seed += 1;
        }
    }

    /// The classes of equivalent states; coarser ones if two fingerprints collide. Leaves `prints`
    /// as they are under those classes.
    fn likely_classes(
        &self,
        prints: &mut Fingerprints<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Classes, Stop> {
        let states = self.states();
        let mut classes = Classes::by_status(&self.status, meter)?;
        let mut signatures = meter.filled_with(AtomicU64::default, states)?;
        let mut gains = [0; 2];
        for _ in 0..meter.tuning().full_sweeps {
            prints.sweep(|state| classes.of[state], meter)?;
            if classes.count == states || classes.count == 1 {
                return Ok(classes);
            }
            meter.spend(self.size() / 16)?;
            for (state, signature) in signatures.iter_mut().enumerate() {
                meter.poll_at(state)?;
                *signature.get_mut() = prints.of_state(StateId(state as u32));
            }
            if repeats::mark(&signatures, meter)? <= classes.count {
                return Ok(classes);
            }
            let before = classes.count;
            classes.regroup(|state| repeats::first(&signatures, state));
            gains = [gains[1], classes.count - before];
            if self.size() > meter.tuning().small_for_index
                && is_crawling(gains, states - classes.count, meter)
            {
                break;
            }
        }
        drop(signatures);
        let classes = refine::until_stable(classes, prints, meter)?;
        prints.sweep(|state| classes.of[state], meter)?;
        Ok(classes)
    }
}
