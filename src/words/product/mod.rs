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

/// Up to this many pairs of diagrams, a cell for each is cheaper than any other bookkeeping.
const SMALL_MATRIX: usize = if cfg!(test) { 1 << 9 } else { 1 << 16 };
/// With so few diagrams in the smaller automaton, a recursion goes through the matrix nearly in
/// order, and waits for no memory however many rows there are.
const FEW_COLUMNS: usize = 8;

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
            if self.size().saturating_mul(other.size()) <= SMALL_MATRIX
                || other.size() <= FEW_COLUMNS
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
