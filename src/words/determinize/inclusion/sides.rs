//! The automata of an inclusion, side by side as one.

use crate::diagram::subsets::{number, numbered};
use crate::diagram::{Node, Ref, Status, Track};
use crate::limits::{Meter, Stop};
use crate::words::determinize::moves::Moves;
use crate::words::determinize::subsets::{EVERYTHING, NOTHING, Subsets, simple_subsets};
use crate::words::determinize::walk::{Reached, Visitor, Walk};
use crate::words::{Graph, Placed, Role};

/// A bit for each level.
pub(super) type Letter = Vec<bool>;

/// Lists of states are in the order of their numbers, so the inner ones come first.
pub(super) struct Sides {
    /// Each automaton has one more state, which reads the first letter.
    pub moves: Moves,
    /// By level.
    pub tracks: Vec<Track>,
    /// For the states before the outer ones, the fewest letters to acceptance, or `u32::MAX`.
    distances: Vec<u32>,
    walk: Walk,
}

/// Some states, and the least letter that leads to them.
pub(super) struct Successors {
    pub letter: Letter,
    pub states: Vec<Ref>,
}

impl Sides {
    pub(super) fn new(
        inner: &Placed<'_>,
        outer: &[Placed<'_>],
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let all = || std::iter::once(inner).chain(outer);
        let read = |role: &Role| if let Role::Read(track, _) = role { Some(*track) } else { None };
        let mut tracks = Vec::from_iter(all().flat_map(|it| &it.roles).filter_map(read));
        tracks.sort_unstable();
        tracks.dedup();
        let mut moves = Moves {
            graph: Graph { nodes: Vec::new(), roots: vec![NOTHING, EVERYTHING], start: NOTHING },
            subsets: simple_subsets(all().map(|it| it.dfa.states() + 1).sum(), meter)?,
            accepts: vec![false, true],
            levels: tracks.len() as u32,
        };
        let mut initial = vec![append(inner, &tracks, &mut moves, meter)?];
        let distances = distances(&moves, meter)?;
        for automaton in outer {
            initial.push(append(automaton, &tracks, &mut moves, meter)?);
        }
        moves.graph.start = moves.subsets.intern(&initial, meter)?;
        Ok(Self { walk: Walk::new(&moves, meter)?, moves, tracks, distances })
    }

    pub(super) fn distance(&self, inner: Ref) -> u32 {
        self.distances[number(inner)]
    }

    /// The inner states and the outer ones.
    pub(super) fn split<'s>(&self, states: &'s [Ref]) -> (&'s [Ref], &'s [Ref]) {
        states.split_at(states.partition_point(|&state| number(state) < self.distances.len()))
    }

    /// The successors in the order of their letters. Only the inner states that can accept within
    /// `left` more letters count, and there must be one.
    pub(super) fn successors(
        &mut self,
        states: &[Ref],
        left: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Successors>, Stop> {
        let mut listing = Listing { distances: &self.distances, left, found: Vec::new() };
        self.walk.forget_gates(meter)?;
        self.walk.run(&self.moves, states, NOTHING, &mut listing, meter)?;
        Ok(listing.found)
    }

    /// The same for one letter.
    pub(super) fn after(&self, states: &[Ref], letter: &Letter, left: u32) -> Vec<Ref> {
        let Moves { graph, subsets, .. } = &self.moves;
        let targets = states.iter().flat_map(|&state| {
            let mut diagram = graph.roots[number(state)];
            while !diagram.is_leaf() {
                let node = graph.nodes[diagram.index()];
                diagram = if letter[node.level as usize] { node.high } else { node.low };
            }
            subsets.members(diagram)
        });
        hopeful(targets.copied(), &self.distances, left)
    }
}

/// The outer states, and the inner ones that can accept within `left` letters.
fn hopeful(states: impl Iterator<Item = Ref>, distances: &[u32], left: u32) -> Vec<Ref> {
    let is_hopeful = |state: &Ref| distances.get(number(*state)).is_none_or(|&it| it <= left);
    let mut states = Vec::from_iter(states.filter(is_hopeful));
    states.sort_unstable_by_key(|&state| number(state));
    states.dedup();
    states
}

struct Listing<'a> {
    distances: &'a [u32],
    left: u32,
    found: Vec<Successors>,
}

impl Visitor for Listing<'_> {
    const IS_ASCENDING: bool = true;

    fn leaf(&mut self, _: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.spend(1 + reached.members.len() / 4)?;
        let is_near =
            |state: &Ref| self.distances.get(number(*state)).is_some_and(|&it| it <= self.left);
        if reached.members.iter().any(is_near) {
            let states = hopeful(reached.members.iter().copied(), self.distances, self.left);
            if self.found.iter().rev().take(4).all(|known| known.states != states) {
                self.found.push(Successors { letter: reached.letter.clone(), states });
            }
        }
        Ok(NOTHING)
    }
}

/// Adds the automaton's states to `moves`, and returns the one that reads the first letter.
fn append(
    Placed { dfa, roles }: &Placed<'_>,
    tracks: &[Track],
    moves: &mut Moves,
    meter: &mut Meter<'_>,
) -> Result<Ref, Stop> {
    meter.spend(dfa.size() / 4)?;
    let (offset, dead) = (moves.states(), dfa.dead_state().map(Ref::leaf));
    let copy = |diagram: Ref, copies: &[Ref]| match diagram.is_leaf() {
        true if Some(diagram) == dead => NOTHING,
        true => numbered(offset + number(diagram)),
        false => copies[diagram.index()],
    };
    let mut copies = Vec::with_capacity(dfa.nodes());
    meter.make_room(&mut moves.graph.nodes, dfa.nodes())?;
    for node in &dfa.graph.nodes {
        let (low, high) = (copy(node.low, &copies), copy(node.high, &copies));
        copies.push(match roles[node.level as usize] {
            Role::One => high,
            Role::Choice => union(low, high, &mut moves.subsets, meter)?,
            Role::Read(track, flip) => {
                let level = tracks.partition_point(|&other| other < track) as u32;
                let (low, high) = if flip { (high, low) } else { (low, high) };
                moves.graph.nodes.push(Node { level, low, high });
                Ref::node(moves.graph.nodes.len() - 1)
            }
        });
    }
    let roots = dfa.graph.roots.iter().chain([&dfa.graph.start]);
    moves.graph.roots.extend(roots.map(|&root| copy(root, &copies)));
    moves.accepts.extend(dfa.status.iter().map(|&it| it == Status::Accept).chain([false]));
    Ok(numbered(moves.states() - 1))
}

fn union(a: Ref, b: Ref, subsets: &mut Subsets, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
    let mut members = [subsets.members(a), subsets.members(b)].concat();
    meter.spend(members.len() / 4)?;
    members.sort_unstable();
    members.dedup();
    if members.len() < 2 {
        Ok(*members.first().unwrap_or(&NOTHING))
    } else {
        subsets.intern(&members, meter)
    }
}

/// For each state so far, the fewest letters that lead from it to an accepting one.
fn distances(
    Moves { graph, subsets, accepts, .. }: &Moves,
    meter: &mut Meter<'_>,
) -> Result<Vec<u32>, Stop> {
    let slot = |diagram: Ref| diagram.slot(subsets.len());
    // Each diagram with one above it, and whether that is a state whose root it is.
    let mut links = Vec::new();
    for (at, node) in graph.nodes.iter().enumerate() {
        links.extend([node.low, node.high].map(|child| (slot(child), slot(Ref::node(at)), false)));
    }
    for subset in (subsets.simple()..subsets.len()).map(numbered) {
        links.extend(subsets.members(subset).iter().map(|&it| (slot(it), slot(subset), false)));
    }
    let roots = graph.roots.iter().enumerate();
    links.extend(roots.map(|(state, &root)| (slot(root), slot(numbered(state)), true)));
    meter.spend(links.len())?;
    links.sort_unstable();
    let mut distances = meter.filled(u32::MAX, subsets.len() + graph.nodes.len())?;
    let accepting = (0..accepts.len()).filter(|&state| accepts[state]);
    let mut queue =
        std::collections::VecDeque::from_iter(accepting.map(|it| (slot(numbered(it)), 0)));
    while let Some((at, distance)) = queue.pop_front() {
        meter.step()?;
        if distances[at] != u32::MAX {
            continue;
        }
        distances[at] = distance;
        let own = links[links.partition_point(|link| link.0 < at)..].iter();
        for &(_, above, is_state) in own.take_while(|link| link.0 == at) {
            match is_state {
                true => queue.push_back((above, distance + 1)),
                false => queue.push_front((above, distance)),
            }
        }
    }
    Ok((0..accepts.len()).map(|state| distances[slot(numbered(state))]).collect())
}
