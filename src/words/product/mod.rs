//! The product of two automata.

mod assembler;
mod batches;
mod explorer;
mod matrix;
mod memo;
mod sides;
mod tiles;

use sides::Sides;

use super::Dfa;
use crate::diagram::Status;
use crate::limits::{Meter, Stop, with_stack_for};

impl Dfa {
    /// Runs both automata side by side and joins their statuses with `combine`.
    ///
    /// The result is not reduced: the minimization that follows does that anyway.
    pub(crate) fn product(
        &self,
        other: &Self,
        combine: impl Fn(Status, Status) -> Status,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        if self.size() >= other.size() {
            self.product_with_smaller(other, &combine, meter)
        } else {
            other.product_with_smaller(self, &|theirs, own| combine(own, theirs), meter)
        }
    }

    fn product_with_smaller(
        &self,
        other: &Self,
        combine: &dyn Fn(Status, Status) -> Status,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut tracks = [self.tracks(), other.tracks()].concat();
        tracks.sort();
        tracks.dedup();
        let sides = Sides::new([self, other], &tracks, combine);
        let (graph, pairs) = with_stack_for(tracks.len(), || {
            if self.size().saturating_mul(other.size()) <= meter.tuning().small_matrix
                || other.size() <= meter.tuning().few_columns
            {
                matrix::multiply(&sides, [self, other], meter)
            } else {
                batches::multiply(&sides, [self, other], tracks.len(), meter)
            }
        })?;
        let status = pairs.iter().map(|&(p, q)| {
            combine(self.status[p.state().index()], other.status[q.state().index()])
        });
        Ok(Self::new(graph, status.collect(), tracks))
    }
}
