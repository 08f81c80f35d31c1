//! The simple subsets on words: [`NOTHING`], [`EVERYTHING`], and one for each state.

use crate::diagram::subsets::{self, numbered};
use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop};

/// The empty subset.
pub(super) const NOTHING: Ref = Ref(!0);
/// Stands for every subset that is known to accept all words. It is its own only member.
pub(super) const EVERYTHING: Ref = Ref(!1);

/// A member is the simple subset that has only that member.
pub(super) type Subsets = subsets::Subsets<Ref>;

pub(super) fn simple_subsets(states: usize, meter: &Meter<'_>) -> Result<Subsets, Stop> {
    Subsets::new((0..states + 2).map(|at| (at > 0).then(|| numbered(at))), meter)
}

#[inline]
pub(super) fn singleton(state: StateId) -> Ref {
    numbered(state.index() + 2)
}

/// The state of a member other than [`EVERYTHING`].
#[inline]
pub(super) fn state_of(member: Ref) -> StateId {
    StateId(member.state().0 - 2)
}
