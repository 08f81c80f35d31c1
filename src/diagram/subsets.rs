//! Sets of states, each stored once, as the leaves of diagrams.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::index::Index;
use super::table::mix;
use super::{Ref, StateId};
use crate::limits::{Meter, Stop};

/// Sorted sets with members of the type `M`, numbered as they are met.
///
/// The *simple* subsets come first. They are there from the start and have at most one member, and
/// each kernel has its own meanings for them.
pub(crate) struct Subsets<M> {
    simple: usize,
    members: Vec<M>,
    /// Where the members of each subset begin, and at the end, where the last ones end.
    begin: Vec<u32>,
    /// The subsets that are not simple.
    index: Index,
}

/// The number of a subset.
#[inline]
pub(crate) fn number(subset: Ref) -> usize {
    subset.state().index()
}

/// The subset with this number.
#[inline]
pub(crate) fn numbered(number: usize) -> Ref {
    Ref::leaf(StateId(number as u32))
}

fn hash<M: Hash>(members: &[M]) -> u64 {
    mix(FxBuildHasher.hash_one(members), 0)
}

impl<M: Copy + Eq + Hash> Subsets<M> {
    /// Starts with a simple subset for each item.
    pub(crate) fn new(
        simple_members: impl ExactSizeIterator<Item = Option<M>>,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let simple = simple_members.len();
        let (mut members, mut begin) = (Vec::new(), Vec::new());
        meter.make_room(&mut members, simple + 64)?;
        meter.make_room(&mut begin, simple + 32)?;
        begin.push(0);
        for member in simple_members {
            members.extend(member);
            begin.push(members.len() as u32);
        }
        Ok(Self { simple, members, begin, index: Index::new(32, simple + 32, meter)? })
    }

    pub(crate) fn len(&self) -> usize {
        self.begin.len() - 1
    }

    /// How many subsets are simple.
    pub(crate) fn simple(&self) -> usize {
        self.simple
    }

    #[inline]
    pub(crate) fn is_simple(&self, subset: Ref) -> bool {
        number(subset) < self.simple
    }

    #[inline]
    pub(crate) fn members(&self, subset: Ref) -> &[M] {
        let at = number(subset);
        &self.members[self.begin[at] as usize..self.begin[at + 1] as usize]
    }

    /// The subset with these members, which are sorted. It is never a simple one.
    pub(crate) fn intern(&mut self, members: &[M], meter: &Meter<'_>) -> Result<Ref, Stop> {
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
