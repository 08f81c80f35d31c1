//! What can still come of each state: whether some input around it is accepted, and whether some
//! is rejected. That passes from the top space down.

use std::collections::VecDeque;

use super::spaces::BySpace;
use super::{Proper, Side};
use crate::diagram::{Ref, StateId, Status};
use crate::limits::{Meter, Stop};

/// Prospects, as bits.
pub(super) const MAY_ACCEPT: u8 = 1;
const MAY_REJECT: u8 = 2;
pub(super) const OPEN: u8 = MAY_ACCEPT | MAY_REJECT;

/// Whether a state has not decided the outcome. One without any prospect lacks a position for good.
pub(super) fn is_open(prospects: u8) -> bool {
    prospects == OPEN || prospects == 0
}

/// By state.
pub(super) fn prospects(
    automaton: &Proper,
    members: &BySpace,
    meter: &mut Meter<'_>,
) -> Result<Vec<u8>, Stop> {
    let Proper { guide, graph, status, .. } = automaton;
    let states = graph.states.len();
    // The leaves, reversed, and then the nodes.
    let mut flags = meter.filled(0, states + graph.nodes.len())?;
    for (flag, &status) in flags[..states].iter_mut().rev().zip(status.iter()) {
        *flag = [MAY_REJECT, MAY_ACCEPT, 0][status as usize];
    }
    let nodes = BySpace::nodes(automaton, meter)?;
    let (mut is_pending, mut needy) = (vec![true; guide.len()], Vec::new());
    let (mut pending, mut classes) = (VecDeque::from_iter(guide.ids()), [Vec::new(), Vec::new()]);
    while let Some(space) = pending.pop_front() {
        is_pending[space.index()] = false;
        for piece in nodes.of(space).chunks(1 << 12) {
            meter.spend(piece.len() / 16)?;
            for &at in piece {
                let node = graph.nodes[at as usize];
                flags[states + at as usize] =
                    flags[node.low.slot(states)] | flags[node.high.slot(states)];
            }
        }
        // A class that can gain nothing counts as open, and its cells are not looked at.
        let table = &graph.tables[space.index()];
        let undecided = |side| {
            let children =
                members.of(guide.child(space, side)).iter().zip(&table.sides[side as usize].of);
            children.filter(|&(&state, _)| status[state as usize] == Status::Undefined)
        };
        let slot = |state: u32| Ref::leaf(StateId(state)).slot(states);
        for (side, own) in Side::BOTH.into_iter().zip(&mut classes) {
            own.clear();
            own.resize(table.sides[side as usize].seen.len(), OPEN);
            undecided(side).for_each(|(&state, &class)| own[class as usize] &= flags[slot(state)]);
            meter.spend(1 + own.len() / 8)?;
        }
        let [rows, columns] = &mut classes;
        let flag = |cell: Ref| if cell == Ref::NONE { 0 } else { flags[cell.slot(states)] };
        needy.clear();
        needy.extend((0..columns.len()).filter(|&at| columns[at] != OPEN));
        for (cells, row) in table.rows().zip(rows) {
            let mut rest = cells.iter();
            while *row != OPEN
                && let Some(&cell) = rest.next()
            {
                *row |= flag(cell);
            }
            needy.retain(|&at| {
                columns[at] |= flag(cells[at]);
                columns[at] != OPEN
            });
            meter.spend(1 + (cells.len() - rest.len() + needy.len()) / 16)?;
        }
        for (side, own) in Side::BOTH.into_iter().zip(&classes) {
            let (child, mut gained) = (guide.child(space, side), 0);
            for (&state, &class) in undecided(side) {
                gained |= own[class as usize] & !flags[slot(state)];
                flags[slot(state)] |= own[class as usize];
            }
            if gained != 0 && !std::mem::replace(&mut is_pending[child.index()], true) {
                pending.push_back(child);
            }
        }
    }
    flags.truncate(states);
    flags.reverse();
    Ok(flags)
}
