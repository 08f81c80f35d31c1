//! The search among pairs. It is A*: the inner automaton's distance from acceptance bounds what is left.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::sides::{Letter, Sides, Successors};
use crate::diagram::Ref;
use crate::diagram::subsets::{Subsets, number};
use crate::limits::{Meter, Stop};

struct Pair {
    inner: Ref,
    outer: Ref,
    depth: u32,
    /// The pair before it, and the letter between them.
    origin: Option<(usize, Ref)>,
    /// Whether one with a smaller set, and no deeper, has come since.
    is_needless: bool,
}

pub(super) struct Search {
    sets: Subsets<Ref>,
    letters: Subsets<bool>,
    pairs: Vec<Pair>,
    /// For each inner state, its pairs that are not needless.
    least: FxHashMap<Ref, Vec<usize>>,
    /// By the least length of a word through the pair, then the smallest set, then the latest pair.
    queue: BinaryHeap<(Reverse<(u32, usize)>, usize)>,
}

impl Search {
    /// A shortest word of at most `most` letters that, from these sorted states, the inner automaton
    /// accepts and no outer one does.
    pub(super) fn run(
        sides: &mut Sides,
        states: &[Ref],
        most: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Vec<Letter>>, Stop> {
        let mut search = Self {
            sets: Subsets::new([].into_iter(), meter)?,
            letters: Subsets::new([].into_iter(), meter)?,
            pairs: Vec::new(),
            least: FxHashMap::default(),
            queue: BinaryHeap::new(),
        };
        search.meet(sides, states, 0, None, meter)?;
        while let Some((_, at)) = search.queue.pop() {
            let Pair { inner, outer, depth, is_needless, .. } = search.pairs[at];
            let outer = search.sets.members(outer);
            let accepts = |state: &Ref| sides.moves.accepts[number(*state)];
            if accepts(&inner) && !outer.iter().any(accepts) {
                return Ok(Some(search.word_to(at)));
            } else if is_needless || depth == most {
                continue;
            }
            let states = [&[inner], outer].concat();
            for Successors { letter, states } in
                sides.successors(&states, most - depth - 1, meter)?
            {
                search.meet(sides, &states, depth + 1, Some((at, &letter)), meter)?;
            }
        }
        Ok(None)
    }

    /// Adds the pair of each inner state with all outer ones, unless a better pair is known.
    fn meet(
        &mut self,
        sides: &Sides,
        states: &[Ref],
        depth: u32,
        origin: Option<(usize, &Letter)>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let (inner, outer) = sides.split(states);
        for &inner in inner {
            let Self { sets, letters, pairs, least, queue } = self;
            let rivals = least.entry(inner).or_default();
            meter.spend(1 + rivals.len() * (1 + outer.len() / 32))?;
            let is_better =
                |it: &Pair| it.depth <= depth && is_subset(sets.members(it.outer), outer);
            if rivals.iter().any(|&at| is_better(&pairs[at])) {
                continue;
            }
            rivals.retain(|&at| {
                let pair = &mut pairs[at];
                pair.is_needless =
                    depth <= pair.depth && is_subset(outer, sets.members(pair.outer));
                !pair.is_needless
            });
            rivals.push(pairs.len());
            queue.push((Reverse((depth + sides.distance(inner), outer.len())), pairs.len()));
            let origin = origin.map(|(from, it)| letters.intern(it, meter).map(|it| (from, it)));
            let (origin, outer) = (origin.transpose()?, sets.intern(outer, meter)?);
            meter.make_room(pairs, 1)?;
            pairs.push(Pair { inner, outer, depth, origin, is_needless: false });
        }
        Ok(())
    }

    fn word_to(&self, at: usize) -> Vec<Letter> {
        let steps = std::iter::successors(self.pairs[at].origin, |&(at, _)| self.pairs[at].origin);
        let mut word =
            Vec::from_iter(steps.map(|(_, letter)| self.letters.members(letter).to_vec()));
        word.reverse();
        word
    }
}

/// Both are in the order of their numbers.
fn is_subset(small: &[Ref], large: &[Ref]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len()
        && small.iter().all(|&own| rest.find(|&&it| number(it) >= number(own)) == Some(&own))
}
