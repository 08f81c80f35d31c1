//! Whether an automaton computes one of its tracks from the others.

use super::Dfa;
use crate::diagram::table::PairNumbers;
use crate::diagram::{Ref, Track, descend, open};
use crate::limits::{Meter, Stop};

impl Dfa {
    /// Whether this minimal automaton accepts exactly one value of the track for all values of the
    /// others, and knows each of its bits from the letters up to that bit.
    pub(crate) fn defines(&self, track: Track, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let Ok(level) = self.tracks.binary_search(&track).map(|level| level as u32) else {
            return Ok(false);
        };
        let Some(dead) = self.dead_state() else {
            return Ok(false);
        };
        if !self.leaves_one_choice(level, Ref::leaf(dead), meter)? {
            return Ok(false);
        }
        let can_accept = self.can_accept(|free| free == level, meter)?;
        Ok(can_accept.iter().filter(|&&can| !can).count() == 1)
    }

    /// Whether, in each state but `dead` and for all other bits, exactly one value of the level's
    /// bit does not lead to `dead`.
    fn leaves_one_choice(
        &self,
        level: u32,
        dead: Ref,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let nodes = &self.graph.nodes;
        // The diagrams that a state's becomes with a 0 and with a 1 there.
        let mut pairs = PairNumbers::new(self.states(), meter)?;
        for &root in self.graph.roots.iter().filter(|&&root| root != dead) {
            let mut next = pairs.pairs.len();
            pairs.number((root, root), meter)?;
            while let Some(&(zero, one)) = pairs.pairs.get(next) {
                meter.step()?;
                next += 1;
                if zero.is_leaf() && one.is_leaf() {
                    if (zero == dead) == (one == dead) {
                        return Ok(false);
                    }
                    continue;
                }
                let (top, [low, high]) =
                    descend((zero, open(nodes, zero)), (one, open(nodes, one)));
                if top == level {
                    pairs.number((low.0, high.1), meter)?;
                } else {
                    pairs.number(low, meter)?;
                    pairs.number(high, meter)?;
                }
            }
        }
        Ok(true)
    }
}
