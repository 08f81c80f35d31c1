//! The first half of the proof: the guess accepts no more than the automaton.
//!
//! A *claim* says that a set of the automaton's states accepts all that a state of the guess does.
//! It holds if, on each letter, the set's successors include a set that is claimed for that
//! state's successor. The claims of one state lie in a trie, which finds such a set.

use crate::diagram::subsets::number;
use crate::diagram::{PairNumbers, Ref};
use crate::limits::{Meter, Stop};
use crate::words::determinize::walk::Reached;

const END: u32 = u32::MAX;

/// A member of some claimed sets, which share the members on the way to it.
struct Entry {
    first_child: u32,
    next_sibling: u32,
    children: u32,
    ends_a_set: bool,
}

pub(super) struct Claims {
    /// The parent and the member of each entry. A trie's root has `Ref::NONE` and its state.
    keys: PairNumbers,
    entries: Vec<Entry>,
    /// The root for each state of the guess.
    roots: Vec<u32>,
    pending: Vec<u32>,
}

/// The entry at which a claim's set ends.
#[derive(Clone, Copy)]
pub(super) struct Claim(u32);

impl Claims {
    pub(super) fn new(meter: &Meter<'_>) -> Result<Self, Stop> {
        let keys = PairNumbers::new(64, meter)?;
        Ok(Self { keys, entries: Vec::new(), roots: Vec::new(), pending: Vec::new() })
    }

    /// States get their first claims in the order of their numbers.
    pub(super) fn add(
        &mut self,
        state: Ref,
        set: &[Ref],
        meter: &Meter<'_>,
    ) -> Result<Claim, Stop> {
        meter.make_room(&mut self.entries, set.len() + 1)?;
        if number(state) == self.roots.len() {
            let root = self.entry(Ref::NONE, state, meter)?;
            self.roots.push(root);
        }
        let mut at = self.roots[number(state)];
        for &member in set {
            at = self.entry(Ref::node(at as usize), member, meter)?;
        }
        self.entries[at as usize].ends_a_set = true;
        Ok(Claim(at))
    }

    fn entry(&mut self, parent: Ref, member: Ref, meter: &Meter<'_>) -> Result<u32, Stop> {
        let at = self.keys.number((parent, member), meter)? as u32;
        if at as usize == self.entries.len() {
            let mut next_sibling = END;
            if parent != Ref::NONE {
                let parent = &mut self.entries[parent.index()];
                next_sibling = std::mem::replace(&mut parent.first_child, at);
                parent.children += 1;
            }
            self.entries.push(Entry {
                first_child: END,
                next_sibling,
                children: 0,
                ends_a_set: false,
            });
        }
        Ok(at)
    }

    /// The claim's state. Its set is written to `set`.
    pub(super) fn read(&self, Claim(at): Claim, set: &mut Vec<Ref>) -> Ref {
        set.clear();
        let (mut parent, mut member) = self.keys.pairs[at as usize];
        while parent != Ref::NONE {
            set.push(member);
            (parent, member) = self.keys.pairs[parent.index()];
        }
        member
    }

    /// Whether a set that is claimed for the state lies inside the reached one.
    pub(super) fn cover(
        &mut self,
        state: Ref,
        reached: &Reached,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let Self { keys, entries, roots, pending } = self;
        pending.clear();
        pending.push(roots[number(state)]);
        let mut looks = 0;
        while let Some(at) = pending.pop_if(|at| !entries[*at as usize].ends_a_set) {
            let Entry { first_child, children, .. } = entries[at as usize];
            looks += reached.members.len().min(children as usize);
            if reached.members.len() < children as usize {
                let child = |&member| keys.get((Ref::node(at as usize), member));
                pending.extend(reached.members.iter().filter_map(child).map(|it| it as u32));
                continue;
            }
            let mut child = first_child;
            while child != END {
                pending.extend(reached.has(keys.pairs[child as usize].1).then_some(child));
                child = entries[child as usize].next_sibling;
            }
        }
        meter.spend(1 + looks / 2)?;
        Ok(!pending.is_empty())
    }
}
