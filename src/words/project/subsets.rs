//! Sets of states, as the leaves of diagrams.

use crate::diagram::index::Index;
use crate::diagram::table::mix;
use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop};

/// The empty subset.
pub(super) const NOTHING: Ref = Ref(!0);
/// Stands for every subset that is known to accept all words. It is its own only member.
pub(super) const EVERYTHING: Ref = Ref(!1);

/// Sorted sets, each stored once. A member is the leaf of the subset that has only that member.
///
/// The *simple* subsets come first: [`NOTHING`], [`EVERYTHING`], and one for each state.
pub(super) struct Subsets {
    simple: usize,
    members: Vec<Ref>,
    /// Where the members of each subset begin, and at the end, where the last ones end.
    begin: Vec<u32>,
    /// The subsets that are not simple.
    index: Index,
}

/// The number of a subset.
#[inline]
pub(super) fn number(subset: Ref) -> usize {
    subset.state().index()
}

/// The subset with this number.
#[inline]
pub(super) fn numbered(number: usize) -> Ref {
    Ref::leaf(StateId(number as u32))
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

fn hash(members: &[Ref]) -> u64 {
    let step = |hash: u64, member: &Ref| {
        (hash.rotate_left(26) ^ u64::from(member.0 as u32)).wrapping_mul(0x2545_f491_4f6c_dd1d)
    };
    mix(members.iter().fold(0, step), 0)
}

impl Subsets {
    pub(super) fn new(states: usize, meter: &Meter<'_>) -> Result<Self, Stop> {
        let (simple, mut members, mut begin) = (states + 2, Vec::new(), Vec::new());
        meter.make_room(&mut members, simple + 64)?;
        meter.make_room(&mut begin, simple + 32)?;
        members.extend((1..simple).map(numbered));
        begin.push(0);
        begin.extend(0..simple as u32);
        Ok(Self { simple, members, begin, index: Index::new(32, simple + 32, meter)? })
    }

    pub(super) fn len(&self) -> usize {
        self.begin.len() - 1
    }

    /// How many subsets are simple.
    pub(super) fn simple(&self) -> usize {
        self.simple
    }

    #[inline]
    pub(super) fn is_simple(&self, subset: Ref) -> bool {
        number(subset) < self.simple
    }

    #[inline]
    pub(super) fn members(&self, subset: Ref) -> &[Ref] {
        let at = number(subset);
        &self.members[self.begin[at] as usize..self.begin[at + 1] as usize]
    }

    /// The subset with these members, which are sorted.
    pub(super) fn intern(&mut self, members: &[Ref], meter: &Meter<'_>) -> Result<Ref, Stop> {
        if members.len() < 2 {
            return Ok(members.first().copied().unwrap_or(NOTHING));
        }
        let (own, next) = (hash(members), self.len());
        let slot = match self.index.find(own, |at| self.members(numbered(at)) == members) {
            Ok(at) => return Ok(numbered(at)),
            Err(slot) => slot,
        };
        self.index.put(slot, own, next);
        meter.make_room(&mut self.members, members.len())?;
        self.members.extend_from_slice(members);
        self.begin.push(self.members.len() as u32);
        if 2 * (self.len() - self.simple) > self.index.slots() {
            let slots = 2 * std::mem::take(&mut self.index).slots();
            let entries = (self.simple..=next).map(|at| (at, hash(self.members(numbered(at)))));
            let mut index = Index::default();
            index.rebuild(slots, self.simple + slots, entries, meter)?;
            self.index = index;
        }
        Ok(numbered(next))
    }
}
