//! The first tree that an automaton accepts, in the order of [`Tree::compare`].
//!
//! Under a bound on the depth, a first tree is made of subtrees that are the first for their own
//! states. So each round finds those for one more level.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use super::{Gta, Proper, Side, SpaceId, Tree};
use crate::automaton::{Meter, Node, Ref, StateId, Status, Stop};

impl Gta {
    /// The first accepted tree, where all depths up to `room` count as one. The automaton must
    /// reject a tree that lacks a position.
    pub(crate) fn first(&self, room: usize, meter: &mut Meter<'_>) -> Result<Option<Tree>, Stop> {
        let Some(automaton) = self.proper() else {
            return Ok((self.as_constant() == Some(true)).then(Tree::default));
        };
        let mut search = Search::new(automaton, meter)?;
        let inside = Vec::from_iter(automaton.guide.ids().filter(|&it| search.is_inside(it)));
        let mut depth = 0;
        loop {
            search.above(SpaceId::TOP, meter)?;
            let is_accepting = |it: &&StateId| automaton.status[it.index()] == Status::Accept;
            let accepted = search.reached[0].iter().filter(is_accepting);
            let first =
                accepted.filter_map(|it| search.best[it.index()]).min_by_key(|it| it.order());
            if let Some(first) = first.filter(|_| depth >= room) {
                return search.tree(first.subtree, meter).map(Some);
            }
            let count = |search: &Search<'_>| {
                inside.iter().map(|it| search.reached[it.index()].len()).sum::<usize>()
            };
            let before = count(&search);
            search.round(&inside, meter)?;
            if first.is_none() && count(&search) == before {
                return Ok(None);
            }
            depth += 1;
        }
    }
}

/// The first subtree so far with some state.
#[derive(Clone, Copy)]
struct Best {
    ones: u64,
    /// Its place among the best ones of its space, if the number of 1s did not count.
    rank: u32,
    /// Its number in `subtrees`, or `BLANK`.
    subtree: usize,
}

impl Best {
    fn order(self) -> (u64, u32) {
        (self.ones, self.rank)
    }
}

const BLANK: usize = usize::MAX;

#[derive(PartialEq, Eq)]
struct Subtree {
    children: [usize; 2],
    /// The levels at which it has a 1.
    letter: Vec<u32>,
}

/// Two children, and the part of a letter that leads from their cell to some diagram.
#[derive(Clone, Copy)]
struct Offer {
    ones: u64,
    /// Those of the right child and of the left.
    ranks: [u32; 2],
    children: [usize; 2],
    /// The number of its last 1 in `bits`, or `BLANK`.
    letter: usize,
}

struct Search<'a> {
    automaton: &'a Proper,
    best: Vec<Option<Best>>,
    /// By space, the states that have a best subtree.
    reached: Vec<Vec<StateId>>,
    subtrees: Vec<Subtree>,
    /// The rest is for the round at hand. Offers are for the leaves, reversed, and then for the nodes.
    offers: Vec<Option<Offer>>,
    /// The level of each 1, and the 1 before it.
    bits: Vec<(u32, usize)>,
    /// The diagrams that have an offer. A node comes before its children.
    pending: BinaryHeap<Ref>,
}

impl<'a> Search<'a> {
    fn new(automaton: &'a Proper, meter: &Meter<'_>) -> Result<Self, Stop> {
        let graph = &automaton.graph;
        let mut best = meter.filled(None, graph.states.len())?;
        graph
            .initial
            .iter()
            .for_each(|it| best[it.index()] = Some(Best { ones: 0, rank: 0, subtree: BLANK }));
        let reached = graph.initial.iter().map(|&state| vec![state]).collect();
        let offers = meter.filled(None, graph.states.len() + graph.nodes.len())?;
        let (subtrees, bits, pending) = Default::default();
        Ok(Self { automaton, best, reached, subtrees, offers, bits, pending })
    }

    fn is_inside(&self, space: SpaceId) -> bool {
        self.automaton.guide.space(space).universe.is_some()
    }

    /// Brings a space outside the universes up to date, after those below it.
    fn above(&mut self, space: SpaceId, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let children = self.automaton.guide.space(space).children;
        if self.is_inside(space) || children.contains(&space) {
            return Ok(());
        }
        children.into_iter().try_for_each(|child| self.above(child, meter))?;
        self.round(&[space], meter)
    }

    /// Finds the best subtrees in the spaces whose children are best so far.
    fn round(&mut self, spaces: &[SpaceId], meter: &mut Meter<'_>) -> Result<(), Stop> {
        let graph = &*self.automaton.graph;
        self.bits.clear();
        for &space in spaces {
            let [rows, columns] = Side::BOTH.map(|side| self.classes(space, side));
            for &(row, left) in &rows {
                meter.spend(1 + columns.len() / 4)?;
                for &(column, right) in &columns {
                    let (ranks, children) =
                        ([right.rank, left.rank], [left.subtree, right.subtree]);
                    let offer = Offer {
                        ones: left.ones.saturating_add(right.ones),
                        ranks,
                        children,
                        letter: BLANK,
                    };
                    self.offer(graph.tables[space.index()].cell(row, column), offer);
                }
            }
        }
        let mut found = Vec::new();
        while let Some(diagram) = self.pending.pop() {
            meter.step()?;
            let Some(offer) = self.offers[diagram.slot(graph.states.len())].take() else {
                continue;
            };
            if diagram.is_leaf() {
                found.push((offer.ranks, self.letter(offer.letter), diagram.state(), offer));
                continue;
            }
            let Node { level, low, high } = graph.nodes[diagram.index()];
            self.bits.push((level, offer.letter));
            self.offer(low, offer);
            self.offer(
                high,
                Offer { ones: offer.ones.saturating_add(1), letter: self.bits.len() - 1, ..offer },
            );
        }
        found.sort_unstable_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        for (rank, (_, letter, state, Offer { ones, children, .. })) in (0..).zip(found) {
            let new = Subtree {
                children,
                letter: letter.into_iter().map(|Reverse(level)| level).collect(),
            };
            let subtree = match self.best[state.index()].map(|old| old.subtree) {
                _ if ones == 0 => BLANK,
                Some(old) if self.subtrees.get(old) == Some(&new) => old,
                _ => {
                    meter.make_room(&mut self.subtrees, 1)?;
                    self.subtrees.push(new);
                    self.subtrees.len() - 1
                }
            };
            if self.best[state.index()].replace(Best { ones, rank, subtree }).is_none() {
                self.reached[graph.states[state.index()].space.index()].push(state);
            }
        }
        Ok(())
    }

    /// The best subtree for each row, or each column, that has one and may yet be accepted.
    fn classes(&self, space: SpaceId, side: Side) -> Vec<(u32, Best)> {
        let Proper { guide, graph, status, .. } = self.automaton;
        let states = self.reached[guide.child(space, side).index()].iter();
        let alive = states.filter(|state| status[state.index()] != Status::Reject);
        let mut classes = Vec::from_iter(
            alive.filter_map(|&it| Some((graph.class(space, side, it), self.best[it.index()]?))),
        );
        classes.sort_unstable_by_key(|&(class, best)| (class, best.order()));
        classes.dedup_by_key(|(class, _)| *class);
        classes
    }

    #[inline]
    fn offer(&mut self, diagram: Ref, offer: Offer) {
        if diagram == Ref::NONE {
            return;
        }
        let slot = diagram.slot(self.automaton.graph.states.len());
        match self.offers[slot] {
            None => self.pending.push(diagram),
            Some(old) => {
                let by_letter = || self.letter(offer.letter).cmp(&self.letter(old.letter));
                if (offer.ones, offer.ranks).cmp(&(old.ones, old.ranks)).then_with(by_letter)
                    != Ordering::Less
                {
                    return;
                }
            }
        }
        self.offers[slot] = Some(offer);
    }

    /// The levels of a letter's 1s, in a form that compares as its bits do.
    fn letter(&self, last: usize) -> Vec<Reverse<u32>> {
        let bits =
            std::iter::successors(self.bits.get(last), |&&(_, before)| self.bits.get(before));
        let mut levels = Vec::from_iter(bits.map(|&(level, _)| Reverse(level)));
        levels.reverse();
        levels
    }

    fn tree(&self, top: usize, meter: &mut Meter<'_>) -> Result<Tree, Stop> {
        let Proper { guide, tracks, .. } = self.automaton;
        let (mut tree, mut pending) = (Tree::default(), vec![(top, SpaceId::TOP, Vec::new())]);
        while let Some((subtree, space, path)) = pending.pop() {
            let Some(Subtree { children, letter }) = self.subtrees.get(subtree) else { continue };
            meter.spend(8 + path.len() / 4)?;
            let universe = guide.space(space).universe;
            for (&child, side) in children.iter().zip(Side::BOTH) {
                let below = universe.map_or(Vec::new(), |_| [&path[..], &[side]].concat());
                pending.push((child, guide.child(space, side), below));
            }
            let letter = Vec::from_iter(letter.iter().map(|&level| tracks[level as usize]));
            match universe {
                _ if letter.is_empty() => {}
                Some(universe) => drop(tree.letters.insert((universe, path), letter)),
                None => tree.booleans = letter,
            }
        }
        Ok(tree)
    }
}
