//! Partition refinement, in which a *block* is the states with one fingerprint.
//!
//! A table tells its children's states apart by the blocks of its own space. So it is only looked
//! at again when one of those has been split.

use super::numbering::Numbering;
use super::open::{DECIDED, OpenLines};
use super::prospects::is_open;
use super::spaces::Pending;
use crate::diagram::{Ref, mix};
use crate::limits::{Meter, Stop};
use crate::trees::by_diagram::ByDiagram;
use crate::trees::{Proper, Seen, Side, SpaceId};

/// The blocks, and the means to take fingerprints of lines.
pub(super) struct Fingerprints {
    /// States that behave alike have the same.
    pub of: ByDiagram<u64>,
    pub numbering: Numbering,
    /// The fingerprint of a line is the sum of its cells', each times a random weight.
    weights: Vec<u64>,
    /// Those of the open rows and the open columns of the last table, by their ranks.
    pub lines: [Vec<u64>; 2],
}

/// Mixes what a state has seen into a fingerprint.
#[inline]
pub(super) fn with_seen(fingerprint: u64, seen: Seen) -> u64 {
    mix(mix(fingerprint, seen as u64), (seen >> 64) as u64)
}

impl Fingerprints {
    /// Takes the fingerprints of the open lines of a table. `value` gives that of a cell, and gets
    /// the cells row by row.
    #[inline(always)]
    pub(super) fn of_lines(
        &mut self,
        open: &OpenLines<'_>,
        space: SpaceId,
        meter: &mut Meter<'_>,
        mut value: impl FnMut(&ByDiagram<u64>, Ref, &mut Meter<'_>) -> Result<u64, Stop>,
    ) -> Result<(), Stop> {
        let table = open.automaton.graph.tables.of(space);
        let rows = open.lines(space, Side::Left);
        let columns = open.lines(space, Side::Right);
        let [of_rows, of_columns] = &mut self.lines;
        let of_columns = &mut of_columns[..columns.len()];
        let weights = &self.weights[..columns.len()];
        of_columns.fill(0);
        for ((&row, &row_weight), of_row) in rows.iter().zip(&self.weights).zip(of_rows) {
            meter.spend(1 + columns.len() / 8)?;
            let cells = table.row(row);
            let mut sum = 0u64;
            for at in 0..columns.len() {
                let own = value(&self.of, cells[columns[at] as usize], meter)?;
                sum = sum.wrapping_add(own.wrapping_mul(weights[at]));
                of_columns[at] = of_columns[at].wrapping_add(own.wrapping_mul(row_weight));
            }
            *of_row = sum;
        }
        Ok(())
    }
}

/// The coarsest blocks that the tables keep, unless fingerprints collide.
pub(super) fn refine(
    open: &OpenLines<'_>,
    seed: u64,
    meter: &mut Meter<'_>,
) -> Result<Fingerprints, Stop> {
    let Proper { guide, graph, .. } = open.automaton;
    let mut weights = meter.filled(0, open.longest)?;
    (0..).zip(&mut weights).for_each(|(at, weight)| *weight = mix(mix(at, seed), at) | 1);
    let prints = Fingerprints {
        of: ByDiagram::new(graph, 0, meter)?,
        numbering: Numbering::new(graph.states.len(), meter)?,
        weights,
        lines: [meter.filled(0, open.longest)?, meter.filled(0, open.longest)?],
    };
    let mut refinement = Refinement { open, prints, counts: Vec::with_capacity(guide.len()) };
    guide.ids().try_for_each(|space| refinement.begin(space, seed, meter))?;
    let mut pending = Pending::all(guide);
    while let Some(space) = pending.pop() {
        if !guide.space(space).children.iter().any(|&child| refinement.may_split(child)) {
            continue;
        }
        refinement.sweep(space, meter)?;
        for side in Side::BOTH {
            if refinement.split(space, side, meter)? {
                pending.push(guide.child(space, side));
            }
        }
    }
    Ok(refinement.prints)
}

struct Refinement<'a> {
    open: &'a OpenLines<'a>,
    prints: Fingerprints,
    /// By space, how many open states there are, and in how many blocks.
    counts: Vec<(usize, usize)>,
}

impl Refinement<'_> {
    /// Parts the states of the next space by their prospects, and open ones by what they have seen.
    fn begin(&mut self, space: SpaceId, seed: u64, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let Fingerprints { of, numbering, .. } = &mut self.prints;
        let states = self.open.spaces.states(space);
        meter.spend(states.len() / 8)?;
        numbering.restart(states.len());
        let mut count = 0;
        for &state in states {
            let at = state.state().index();
            let prospects = self.open.prospects[at];
            let mut print = mix(u64::from(space.0) << 2 | u64::from(prospects), seed);
            if is_open(prospects) && space != SpaceId::TOP {
                print = with_seen(print, self.open.automaton.graph.states[at].seen);
                numbering.number(print);
                count += 1;
            }
            of[state] = print;
        }
        self.counts.push((count, numbering.len()));
        Ok(())
    }

    #[inline]
    fn may_split(&self, space: SpaceId) -> bool {
        let (states, blocks) = self.counts[space.index()];
        blocks < states
    }

    /// Takes the fingerprints of the space's nodes, and then those of its lines.
    fn sweep(&mut self, space: SpaceId, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let nodes = &self.open.automaton.graph.nodes[..];
        let of = &mut self.prints.of;
        for piece in self.open.spaces.nodes(space).chunks(1 << 12) {
            meter.spend(piece.len() / 8)?;
            for &diagram in piece {
                let node = nodes[diagram.index()];
                let (low, high) = (of[node.low], of[node.high]);
                of[diagram] =
                    if low == high { low } else { mix(low.wrapping_add(node.level.into()), high) };
            }
        }
        self.prints.of_lines(self.open, space, meter, |of, cell, _| Ok(of[cell]))
    }

    /// Parts the states of one child by their lines in the table that was swept last. Says whether
    /// that has split a block.
    fn split(&mut self, parent: SpaceId, side: Side, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let child = self.open.automaton.guide.child(parent, side);
        if !self.may_split(child) {
            return Ok(false);
        }
        let Fingerprints { of, numbering, lines, .. } = &mut self.prints;
        let lines = &lines[side as usize][..];
        let (states, blocks) = &mut self.counts[child.index()];
        meter.spend(1 + *states / 8)?;
        numbering.restart(*states);
        // Even if no block is split, its states may as well get a new fingerprint together.
        for (state, rank) in self.open.children(parent, side) {
            if rank != DECIDED {
                of[state] = mix(of[state], lines[rank as usize]);
                numbering.number(of[state]);
            }
        }
        let is_split = numbering.len() > *blocks;
        *blocks = numbering.len().max(*blocks);
        Ok(is_split)
    }
}
