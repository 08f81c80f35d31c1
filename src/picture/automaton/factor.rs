//! Short formulas for guards.
//!
//! Where only two functions remain below some level of a diagram, the guard may be a conjunction,
//! disjunction or equivalence of a part above and a part below. That keeps parity and `A <=> B`
//! for many pairs linear. What does not split is written as a sum of products or its dual.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cover::Cover;
use super::label::{Connective, Label, name_in_label};
use crate::limits::{Budget, Limit, deeper};
use crate::sfa::{Algebra, BitGuard, BitVectors};

pub(super) struct Factoring<'a> {
    /// The name of each bit.
    pub names: Vec<&'a str>,
    pub guards: &'a BitVectors,
    pub budget: &'a Budget,
}

impl<'a> Factoring<'a> {
    /// A formula with at most `room` atoms for a satisfiable guard.
    pub(super) fn formula(&self, guard: &BitGuard, room: usize) -> Result<Label<'a>, Limit> {
        let Some((bit, low, high)) = self.guards.split(guard) else { return Ok(Label::True) };
        if room == 0 {
            return Ok(Label::Omitted);
        }
        if self.guards.split(&low).is_none() && self.guards.split(&high).is_none() {
            return Ok(self.literal(bit, self.guards.is_top(&high)));
        }
        let Some((connective, above, below)) = self.decompose(guard)? else {
            return self.two_levels(guard, room);
        };
        let above = deeper(|| self.formula(&above, room - 1))?;
        let room = room.saturating_sub(above.atoms().max(1));
        let below = deeper(|| self.formula(&below, room))?;
        Ok(Label::join(connective, [above, below]))
    }

    pub(super) fn literal(&self, bit: u32, holds: bool) -> Label<'a> {
        Label::Atom(name_in_label(self.names[bit as usize]), holds)
    }

    /// The guard as a connective between a guard on its first bits and one on the others.
    fn decompose(
        &self,
        guard: &BitGuard,
    ) -> Result<Option<(Connective, BitGuard, BitGuard)>, Limit> {
        let guards = self.guards;
        let mut cut = Cut::new(guard, guards);
        while cut.descend(u32::MAX) {
            self.budget.check()?;
            let Some([a, b]) = cut.pair() else { continue };
            let reaching = |end: &BitGuard| self.reaching(guard, cut.level(), &|at| at == end);
            if guards.split(&a).is_none() {
                break;
            } else if guards.is_bottom(&b) {
                return Ok(Some((Connective::And, reaching(&a)?, a)));
            } else if guards.is_top(&b) {
                return Ok(Some((Connective::Or, reaching(&b)?, a)));
            } else if guards.not(&a)? == b {
                // Either of the two will do. The one behind the 1s spares the first part a `~`.
                let below = if self.after_ones(guard, cut.level()) == a { a } else { b };
                return Ok(Some((Connective::Iff, reaching(&below)?, below)));
            }
        }
        Ok(None)
    }

    fn after_ones(&self, guard: &BitGuard, level: u32) -> BitGuard {
        let mut rest = guard.clone();
        while let Some((_, _, high)) = self.guards.split(&rest).filter(|node| node.0 < level) {
            rest = high;
        }
        rest
    }

    /// The values of the bits before `level` that leave of `guard` something that is `wanted`.
    pub(super) fn reaching(
        &self,
        guard: &BitGuard,
        level: u32,
        wanted: &dyn Fn(&BitGuard) -> bool,
    ) -> Result<BitGuard, Limit> {
        self.reaching_with(guard, level, wanted, &mut FxHashMap::default())
    }

    #[expect(clippy::mutable_key_type, reason = "a guard hashes by addresses, which are fixed")]
    fn reaching_with(
        &self,
        guard: &BitGuard,
        level: u32,
        wanted: &dyn Fn(&BitGuard) -> bool,
        done: &mut FxHashMap<BitGuard, BitGuard>,
    ) -> Result<BitGuard, Limit> {
        let Some((bit, low, high)) = self.guards.split(guard).filter(|node| node.0 < level) else {
            return Ok(if wanted(guard) { self.guards.top() } else { self.guards.bottom() });
        };
        if let Some(known) = done.get(guard) {
            return Ok(known.clone());
        }
        if done.len() % 1024 == 1023 {
            self.budget.check()?;
        }
        let low = deeper(|| self.reaching_with(&low, level, wanted, done))?;
        let high = deeper(|| self.reaching_with(&high, level, wanted, done))?;
        let result = self.guards.branch(bit, &low, &high)?;
        done.insert(guard.clone(), result.clone());
        Ok(result)
    }

    /// The shorter of a sum of products and a product of sums, or the start of the former.
    fn two_levels(&self, guard: &BitGuard, room: usize) -> Result<Label<'a>, Limit> {
        let sum = Cover::new(guard, room, self.guards, self.budget)?;
        let room = if sum.is_whole { sum.literals() - 1 } else { room };
        let dual = Cover::new(&self.guards.not(guard)?, room, self.guards, self.budget)?;
        let is_dual = dual.is_whole;
        let (cover, outer, inner) = match is_dual {
            true => (dual, Connective::And, Connective::Or),
            false => (sum, Connective::Or, Connective::And),
        };
        let parts = cover.cubes.iter().map(|cube| {
            Label::join(inner, cube.iter().map(|&(bit, holds)| self.literal(bit, holds != is_dual)))
        });
        Ok(Label::join(outer, parts.chain((!cover.is_whole).then_some(Label::Omitted))))
    }
}

/// What can be left of a guard once its first bits have values.
pub(super) struct Cut<'a> {
    guards: &'a BitVectors,
    /// By their first bits. The constants come last.
    rests: BTreeMap<u32, Vec<BitGuard>>,
    members: FxHashSet<BitGuard>,
}

impl<'a> Cut<'a> {
    pub(super) fn new(guard: &BitGuard, guards: &'a BitVectors) -> Self {
        let mut cut = Self { guards, rests: BTreeMap::new(), members: FxHashSet::default() };
        cut.add(guard.clone());
        cut
    }

    fn add(&mut self, rest: BitGuard) {
        if self.members.insert(rest.clone()) {
            let level = self.guards.split(&rest).map_or(u32::MAX, |node| node.0);
            self.rests.entry(level).or_default().push(rest);
        }
    }

    /// The first bit that has no value yet and matters.
    fn level(&self) -> u32 {
        self.rests.keys().next().copied().unwrap_or(u32::MAX)
    }

    /// Gives the next bit both values, if it comes before `end`.
    pub(super) fn descend(&mut self, end: u32) -> bool {
        let Some(first) = self.rests.first_entry().filter(|first| *first.key() < end) else {
            return false;
        };
        for rest in first.remove() {
            self.members.remove(&rest);
            let children = self.guards.split(&rest).map(|(_, low, high)| [low, high]);
            children.into_iter().flatten().for_each(|child| self.add(child));
        }
        true
    }

    pub(super) fn rests(&self) -> impl Iterator<Item = &BitGuard> {
        self.rests.values().flatten()
    }

    fn pair(&self) -> Option<[BitGuard; 2]> {
        let mut rests = self.rests().cloned();
        if self.members.len() == 2 { Some([rests.next()?, rests.next()?]) } else { None }
    }
}
