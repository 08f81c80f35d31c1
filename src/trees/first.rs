//! The first tree that an automaton accepts, in the order of [`Tree::compare`].
//!
//! Under a bound on the depth, a first tree is made of subtrees that are the first for their own
//! states. So each round finds those for one more level, in the spaces whose children have changed.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::value::Omitted;
use super::{Gta, Proper, Seen, Side, SpaceId, Tree};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::limits::{Bulky, Meter, Stop};

impl Gta {
    /// The first accepted tree, where all depths up to `room` count as one. The automaton must
    /// reject a tree that lacks a position.
    pub(crate) fn first(&self, room: usize, meter: &mut Meter<'_>) -> Result<Option<Tree>, Stop> {
        let Some(automaton) = self.proper() else {
            return Ok((self.as_constant() == Some(true)).then(Tree::default));
        };
        let mut search = Search::new(automaton, meter)?;
        let guide = &automaton.guide;
        let mut due = Vec::from_iter(guide.ids().filter(|&it| search.is_inside(it)));
        let mut depth = 0;
        loop {
            search.above(SpaceId::TOP, meter)?;
            let is_accepting = |it: &&StateId| automaton.status[it.index()] == Status::Accept;
            let accepted = search.reached[0].iter().filter(is_accepting);
            let first =
                accepted.filter_map(|it| search.best[it.index()]).min_by_key(|it| it.order());
            if let Some(first) = first.filter(|_| depth >= room) {
                return search.tree(first, meter).map(Some);
            }
            let count = |search: &Search<'_>| {
                due.iter().map(|it| search.reached[it.index()].len()).sum::<usize>()
            };
            let before = count(&search);
            let changed = search.round(&due, meter)?;
            if first.is_none() && count(&search) == before {
                return Ok(None);
            }
            let parents = changed.into_iter().flat_map(|it| guide.parents(it)).map(|it| it.0);
            due = parents.filter(|&it| search.is_inside(it)).collect();
            due.sort_unstable();
            due.dedup();
            depth += 1;
        }
    }
}

/// The first subtree so far with some state.
#[derive(Clone, Copy, PartialEq)]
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

/// The bytes that a letter takes apart from its path, in a tree and in the answer made of that.
const BYTES_PER_LETTER: u64 = 256;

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
    /// For each subtree and each of its positions, the nodes of a universe on the way there.
    depths: Vec<SmallVec<[u32; 4]>>,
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
        let (subtrees, depths, bits, pending) = Default::default();
        Ok(Self { automaton, best, reached, subtrees, depths, offers, bits, pending })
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
        self.round(&[space], meter).map(drop)
    }

    /// Finds the best subtrees in the spaces whose children are best so far, and returns those in
    /// which any has changed.
    fn round(&mut self, spaces: &[SpaceId], meter: &mut Meter<'_>) -> Result<Vec<SpaceId>, Stop> {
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
        let space_of = |state: StateId| graph.states[state.index()].space;
        found.sort_unstable_by(|(p, a), (q, b)| {
            let by_spaces = space_of(*p).cmp(&space_of(*q));
            by_spaces.then_with(|| self.by_sets(a, b)).then_with(|| self.by_positions(a, b))
        });
        let mut changed = Vec::new();
        for own in found.chunk_by(|a, b| space_of(a.0) == space_of(b.0)) {
            let space = space_of(own[0].0);
            changed.extend(self.adopt(space, own, meter)?.then_some(space));
        }
        Ok(changed)
    }

    /// Makes the offers, which ascend, the best subtrees of a space. Says whether any is new.
    fn adopt(
        &mut self,
        space: SpaceId,
        found: &[(StateId, Offer)],
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (mut rank, mut has_changed) = (0, false);
        for (at, &(state, ref offer)) in found.iter().enumerate() {
            meter.step()?;
            rank += u32::from(at > 0 && self.by_sets(&found[at - 1].1, offer).is_ne());
            let Offer { ones, children, .. } = *offer;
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
                    meter.make_room(&mut self.depths, 1)?;
                    let depths = each_of(new.seen).filter_map(|it| self.depth_of(offer, it));
                    let depths = depths.map(|it| it + u32::from(new.is_inside)).collect();
                    self.depths.push(depths);
                    self.subtrees.push(new);
                    self.subtrees.len() - 1
                }
            };
            let best = Best { ones, rank, full_rank: at as u32, subtree };
            let old = self.best[state.index()].replace(best);
            self.reached[space.index()].extend(old.is_none().then_some(state));
            has_changed |= old != Some(best);
        }
        Ok(has_changed)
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
        let mut orders = each_of((self.seen_in(a) | self.seen_in(b)) & !alike).map(|position| {
            let by_depth = self.depth_of(a, position).cmp(&self.depth_of(b, position));
            by_depth.then_with(|| self.by_path([a.children, b.children], position))
        });
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// Compares the paths to a position from two nodes with these children.
    fn by_path(&self, mut children: [[usize; 2]; 2], position: Seen) -> Ordering {
        loop {
            match children.map(|own| self.child_with(own, position)) {
                [Some((side, a)), Some((other, b))] if side == other && a != b => {
                    children = [a, b].map(|it| self.subtrees[it].children);
                }
                [a, b] => return a.map(|it| it.0).cmp(&b.map(|it| it.0)),
            }
        }
    }

    fn seen_below(&self, subtree: usize) -> Seen {
        self.subtrees.get(subtree).map_or(0, |it| it.seen)
    }

    fn seen_in(&self, offer: &Offer) -> Seen {
        offer.children.iter().fold(offer.here, |all, &child| all | self.seen_below(child))
    }

    fn child_with(&self, children: [usize; 2], position: Seen) -> Option<(Side, usize)> {
        Side::BOTH.into_iter().zip(children).find(|&(_, it)| self.seen_below(it) & position != 0)
    }

    /// The nodes of a universe on the way to a position, without the offer's top.
    fn depth_of(&self, offer: &Offer, position: Seen) -> Option<u32> {
        let Some((_, child)) = self.child_with(offer.children, position) else {
            return (offer.here & position != 0).then_some(0);
        };
        Some(self.depths[child][(self.seen_below(child) & (position - 1)).count_ones() as usize])
    }

    /// The depth of a subtree, and the number of its letters that are not 0.
    fn extent(&self, top: usize, meter: &mut Meter<'_>) -> Result<(usize, u64), Stop> {
        let mut extents = meter.filled((0, 0u64), self.subtrees.len())?;
        for (at, Subtree { children, letter, is_inside, .. }) in self.subtrees.iter().enumerate() {
            meter.poll_at(at)?;
            let [left, right] = children.map(|it| extents.get(it).copied().unwrap_or_default());
            let letters =
                left.1.saturating_add(right.1).saturating_add((!letter.is_empty()).into());
            extents[at] = (left.0.max(right.0) + usize::from(*is_inside), letters);
        }
        Ok(extents.get(top).copied().unwrap_or_default())
    }

    /// Lists the letters, unless they are too many for the memory.
    fn tree(&self, top: Best, meter: &mut Meter<'_>) -> Result<Tree, Stop> {
        let (Proper { guide, tracks, .. }, budget) = (self.automaton, meter.budget());
        let (depth, letters) = self.extent(top.subtree, meter)?;
        if budget.can_never_hold(letters.saturating_mul(BYTES_PER_LETTER)) {
            let omitted = Some(Omitted { depth, ones: top.ones });
            return Ok(Tree { omitted, ..Tree::default() });
        }
        let (mut tree, mut path) = (Bulky::new(Tree::default(), budget), Vec::new());
        // Each comes with the length of its parent's path, and the step from there in a universe.
        let mut pending = vec![(top.subtree, SpaceId::TOP, 0, None)];
        while let Some((subtree, space, above, step)) = pending.pop() {
            let Some(Subtree { children, letter, .. }) = self.subtrees.get(subtree) else {
                continue;
            };
            path.truncate(above);
            path.extend(step);
            meter.spend(8 + if letter.is_empty() { 0 } else { path.len() / 4 })?;
            let universe = guide.space(space).universe;
            for (&child, side) in children.iter().zip(Side::BOTH) {
                pending.push((
                    child,
                    guide.child(space, side),
                    path.len(),
                    universe.and(Some(side)),
                ));
            }
            let letter = Vec::from_iter(letter.iter().map(|&level| tracks[level as usize]));
            match universe {
                _ if letter.is_empty() => {}
                Some(universe) => drop(tree.letters.insert((universe, path.clone()), letter)),
                None => tree.booleans = letter,
            }
        }
        Ok(tree.into_inner())
    }
}

/// The positions one by one, in ascending order.
fn each_of(mut positions: Seen) -> impl Iterator<Item = Seen> {
    std::iter::from_fn(move || {
        let first = positions & positions.wrapping_neg();
        positions ^= first;
        (first != 0).then_some(first)
    })
}
