//! The first tree that an automaton accepts, in the order of [`Tree::compare`].
//!
//! Under a bound on the depth, a first tree is made of subtrees that are the first for their own
//! states. So each round finds those for one more level.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::{Gta, Proper, Seen, Side, SpaceId, Tree};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::limits::{Meter, Stop};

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
    /// Its place among the best ones of its space by the sets alone. Several may share one.
    rank: u32,
    /// The same with the positions, which no two share.
    full_rank: u32,
    /// Its number in `subtrees`, or `BLANK`.
    subtree: usize,
}

impl Best {
    fn order(self) -> (u64, u32) {
        (self.ones, self.full_rank)
    }
}

const BLANK: usize = usize::MAX;

#[derive(PartialEq, Eq)]
struct Subtree {
    children: [usize; 2],
    /// The levels at which it has a 1.
    letter: Vec<u32>,
    /// The positions at its top or below.
    seen: Seen,
    /// Whether its top is a node of a universe.
    is_inside: bool,
}

/// Where a position lies in a subtree: the levels of a universe on the way, and all the steps.
type Place = (usize, SmallVec<[Side; 16]>);

/// Two children, and the part of a letter that leads from their cell to some diagram.
#[derive(Clone, Copy)]
struct Offer {
    ones: u64,
    /// Those of the right child and of the left.
    ranks: [u32; 2],
    children: [usize; 2],
    /// The number of its last 1 in `bits`, or `BLANK`.
    letter: usize,
    /// The positions among those 1s.
    here: Seen,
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
        let blank = Best { ones: 0, rank: 0, full_rank: 0, subtree: BLANK };
        graph.initial.iter().for_each(|it| best[it.index()] = Some(blank));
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
                        here: 0,
                    };
                    self.offer(graph.tables.cell(space, row, column), offer);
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
                found.push((diagram.state(), offer));
                continue;
            }
            let Node { level, low, high } = graph.nodes[diagram.index()];
            self.bits.push((level, offer.letter));
            self.offer(low, offer);
            let (ones, here) =
                (offer.ones.saturating_add(1), offer.here | graph.bits[level as usize]);
            self.offer(high, Offer { ones, letter: self.bits.len() - 1, here, ..offer });
        }
        found.sort_unstable_by(|(_, a), (_, b)| {
            self.by_sets(a, b).then_with(|| self.by_positions(a, b))
        });
        let mut rank = 0;
        for (at, &(state, ref offer)) in found.iter().enumerate() {
            meter.step()?;
            rank += u32::from(at > 0 && self.by_sets(&found[at - 1].1, offer).is_ne());
            let (Offer { ones, children, .. }, space) = (*offer, graph.states[state.index()].space);
            let new = Subtree {
                children,
                letter: self.levels(offer).into_vec(),
                seen: self.seen_in(offer),
                is_inside: self.is_inside(space),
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
            let best = Best { ones, rank, full_rank: at as u32, subtree };
            if self.best[state.index()].replace(best).is_none() {
                self.reached[space.index()].push(state);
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
                let order = offer.ones.cmp(&old.ones).then_with(|| self.by_sets(&offer, &old));
                if order.then_with(|| self.by_positions(&offer, &old)).is_ge() {
                    return;
                }
            }
        }
        self.offers[slot] = Some(offer);
    }

    /// The levels of the letter's 1s, ascending.
    fn levels(&self, offer: &Offer) -> SmallVec<[u32; 8]> {
        let last = self.bits.get(offer.letter);
        let bits = std::iter::successors(last, |&&(_, before)| self.bits.get(before));
        let mut levels = SmallVec::from_iter(bits.map(|&(level, _)| level));
        levels.reverse();
        levels
    }

    fn by_sets(&self, a: &Offer, b: &Offer) -> Ordering {
        let is_set = |&level: &u32| self.automaton.graph.bits[level as usize] == 0;
        let letter = |offer| self.levels(offer).into_iter().filter(is_set).map(Reverse);
        a.ranks.cmp(&b.ranks).then_with(|| letter(a).cmp(letter(b)))
    }

    fn by_positions(&self, a: &Offer, b: &Offer) -> Ordering {
        let shared = a.children.into_iter().zip(b.children).filter(|(a, b)| a == b);
        let alike = shared.fold(a.here & b.here, |all, (child, _)| all | self.seen_below(child));
        let mut left = (self.seen_in(a) | self.seen_in(b)) & !alike;
        while left != 0 {
            let position = 1 << left.trailing_zeros();
            match self.place(a, position).cmp(&self.place(b, position)) {
                Ordering::Equal => left ^= position,
                order => return order,
            }
        }
        Ordering::Equal
    }

    fn seen_below(&self, subtree: usize) -> Seen {
        self.subtrees.get(subtree).map_or(0, |it| it.seen)
    }

    fn seen_in(&self, offer: &Offer) -> Seen {
        offer.children.iter().fold(offer.here, |all, &child| all | self.seen_below(child))
    }

    fn place(&self, offer: &Offer, position: Seen) -> Option<Place> {
        let (mut children, (mut levels, mut path)) = (offer.children, Place::default());
        while let Some(side) = Side::BOTH
            .into_iter()
            .find(|&side| self.seen_below(children[side as usize]) & position != 0)
        {
            let child = &self.subtrees[children[side as usize]];
            (children, levels) = (child.children, levels + usize::from(child.is_inside));
            path.push(side);
        }
        (offer.here & position != 0 || !path.is_empty()).then_some((levels, path))
    }

    fn tree(&self, top: usize, meter: &mut Meter<'_>) -> Result<Tree, Stop> {
        let Proper { guide, tracks, .. } = self.automaton;
        let (mut tree, mut pending) = (Tree::default(), vec![(top, SpaceId::TOP, Vec::new())]);
        while let Some((subtree, space, path)) = pending.pop() {
            let Some(Subtree { children, letter, .. }) = self.subtrees.get(subtree) else {
                continue;
            };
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
