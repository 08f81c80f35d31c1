//! The plain subset construction, with subsets as bit sets, for automata with few classes of letters.
//!
//! It takes a batch of subsets at once, turned so that each state has a bit for each of them. Then
//! one OR carries a transition out for the whole batch.

use std::sync::Arc;

use super::letters::Letters;
use super::moves::Moves;
use super::way::Determinizer;
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{Node, Ref};
use crate::limits::{Meter, Stop};
use crate::words::Dfa;

/// Words that are treated alike, which makes vector instructions of the loops over them.
type Lanes = [u64; 2];

const BATCH: usize = 8 * size_of::<Lanes>();

/// A square of bits in each lane.
type Block = [Lanes; 64];

pub(super) struct Dense {
    moves: Arc<Moves>,
    letters: Letters,
    /// A subset's number is that of its state.
    subsets: Subsets<u64>,
    nodes: Vec<Node>,
    roots: Vec<Ref>,
}

impl Dense {
    pub(super) fn new(
        moves: Arc<Moves>,
        letters: Letters,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut subsets = Subsets::new([].into_iter(), meter)?;
        subsets.intern(
            &bit_set(moves.states(), moves.initial().iter().map(|&it| number(it))),
            meter,
        )?;
        Ok(Self { moves, letters, subsets, nodes: Vec::new(), roots: Vec::new() })
    }

    /// Gives the next subsets their diagrams.
    fn explore_batch(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let words = self.moves.states().div_ceil(64);
        let count = BATCH.min(self.subsets.len() - self.roots.len());
        let mut sources: Vec<Block> = meter.filled([Lanes::default(); 64], words)?;
        for at in 0..count {
            let subset = self.subsets.members(numbered(self.roots.len() + at));
            sources
                .iter_mut()
                .zip(subset)
                .for_each(|(block, &word)| block[at % 64][at / 64] = word);
        }
        sources.iter_mut().for_each(transpose);
        let mut targets = sources.clone();
        let mut subset = vec![0; words];
        // By class, and then by subset.
        let mut successors = Vec::new();
        for edges in &self.letters.edges {
            meter.spend((edges.len() + 128 * words + count * (16 + words)) / 10)?;
            let (from, to) = (sources.as_flattened(), targets.as_flattened_mut());
            to.fill(Lanes::default());
            for &(source, target) in edges {
                let (from, to) = (from[source as usize], &mut to[target as usize]);
                to.iter_mut().zip(from).for_each(|(to, from)| *to |= from);
            }
            targets.iter_mut().for_each(transpose);
            for at in 0..count {
                subset
                    .iter_mut()
                    .zip(&targets)
                    .for_each(|(word, block)| *word = block[at % 64][at / 64]);
                successors.push(self.subsets.intern(&subset, meter)?);
            }
        }
        meter.spend(count * self.letters.nodes.len())?;
        meter.make_room(&mut self.nodes, count * self.letters.nodes.len())?;
        meter.make_room(&mut self.roots, count)?;
        let mut copies = Vec::new();
        for at in 0..count {
            let copy = |diagram: Ref, copies: &[Ref]| match diagram.is_leaf() {
                true => successors[number(diagram) * count + at],
                false => copies[diagram.index()],
            };
            copies.clear();
            for node in &self.letters.nodes {
                let (low, high) = (copy(node.low, &copies), copy(node.high, &copies));
                copies.push(if low == high { low } else { Ref::node(self.nodes.len()) });
                self.nodes.extend((low != high).then_some(Node { level: node.level, low, high }));
            }
            self.roots.push(copy(self.letters.root, &copies));
        }
        Ok(())
    }
}

impl Determinizer for Dense {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        while self.roots.len() < self.subsets.len() {
            meter.step()?;
            meter.without_pause(|meter| self.explore_batch(meter))?;
        }
        let states = self.moves.states();
        let accepting = bit_set(states, (0..states).filter(|&state| self.moves.accepts[state]));
        let status = (0..self.roots.len()).map(|state| {
            let subset = self.subsets.members(numbered(state));
            subset.iter().zip(&accepting).any(|(own, accepting)| own & accepting != 0).into()
        });
        let status = status.collect();
        let (nodes, roots) = (std::mem::take(&mut self.nodes), std::mem::take(&mut self.roots));
        Ok(self.moves.dfa(nodes, roots, status))
    }
}

fn bit_set(bound: usize, members: impl Iterator<Item = usize>) -> Vec<u64> {
    let mut words = vec![0; bound.div_ceil(64)];
    members.for_each(|member| words[member / 64] |= 1 << (member % 64));
    words
}

/// Mirrors each lane's square at its diagonal, by swapping ever smaller squares beside it.
fn transpose(block: &mut Block) {
    swap_squares::<32>(block);
    swap_squares::<16>(block);
    swap_squares::<8>(block);
    swap_squares::<4>(block);
    swap_squares::<2>(block);
    swap_squares::<1>(block);
}

#[inline]
fn swap_squares<const SIDE: usize>(block: &mut Block) {
    // The lower `SIDE` of every `2 * SIDE` bits.
    let mask = u64::MAX / ((1 << SIDE) + 1);
    for rows in block.chunks_exact_mut(2 * SIDE) {
        let (upper, lower) = rows.split_at_mut(SIDE);
        for (upper, lower) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
            let differing = (*upper >> SIDE ^ *lower) & mask;
            *upper ^= differing << SIDE;
            *lower ^= differing;
        }
    }
}
