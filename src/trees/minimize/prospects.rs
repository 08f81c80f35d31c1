//! What can still come of each state: whether some input around it is accepted, and whether some
//! is rejected. That passes from the top space down.

use super::spaces::{Pending, Spaces};
use crate::diagram::Status;
use crate::limits::{Meter, Stop};
use crate::trees::by_diagram::ByDiagram;
use crate::trees::tables::Table;
use crate::trees::{Proper, Side};

/// Prospects, as bits.
pub(super) const MAY_ACCEPT: u8 = 1;
const MAY_REJECT: u8 = 2;
pub(super) const OPEN: u8 = MAY_ACCEPT | MAY_REJECT;

/// Whether a state has not decided the outcome. One without any prospect lacks a position for good.
#[inline]
pub(super) fn is_open(prospects: u8) -> bool {
    prospects == OPEN || prospects == 0
}

/// By state.
pub(super) fn prospects(
    automaton: &Proper,
    spaces: &Spaces,
    meter: &mut Meter<'_>,
) -> Result<Vec<u8>, Stop> {
    let Proper { guide, graph, status, .. } = automaton;
    let mut flags = ByDiagram::new(graph, 0, meter)?;
    for (flag, &status) in flags.states_mut().zip(status.iter()) {
        *flag = [MAY_REJECT, MAY_ACCEPT, 0][status as usize];
    }
    // A side has no more classes than there are states.
    let mut lines = [meter.filled(0, status.len())?, meter.filled(0, status.len())?];
    let mut needy = meter.filled(0, status.len())?;
    let mut pending = Pending::all(guide);
    while let Some(space) = pending.pop() {
        let table = graph.tables.of(space);
        let undecided = |side: Side| {
            let children = spaces.states(guide.child(space, side)).iter();
            let children = children.zip(table.sides[side as usize].of);
            children.filter(|(state, _)| status[state.state().index()] == Status::Undefined)
        };
        // A class that can gain nothing counts as open, and its cells are not looked at.
        let mut least = OPEN;
        for side in Side::BOTH {
            let own = &mut lines[side as usize][..table.sides[side as usize].seen.len()];
            own.fill(OPEN);
            for (&state, &class) in undecided(side) {
                own[class as usize] &= flags[state];
                least &= flags[state];
            }
            meter.spend(1 + own.len() / 8)?;
        }
        if least == OPEN {
            continue;
        }
        for piece in spaces.nodes(space).chunks(1 << 12) {
            meter.spend(piece.len() / 16)?;
            for &diagram in piece {
                let node = graph.nodes[diagram.index()];
                flags[diagram] = flags[node.low] | flags[node.high];
            }
        }
        pass_to_lines(&table, &flags, &mut lines, &mut needy, meter)?;
        for side in Side::BOTH {
            let mut gained = 0;
            for (&state, &class) in undecided(side) {
                let own = lines[side as usize][class as usize];
                gained |= own & !flags[state];
                flags[state] |= own;
            }
            if gained != 0 {
                pending.push(guide.child(space, side));
            }
        }
    }
    Ok(flags.states().copied().collect())
}

/// Gives each row and each column the prospects of its cells. `needy` is room for the columns that
/// are not yet open.
fn pass_to_lines(
    table: &Table<'_>,
    flags: &ByDiagram<u8>,
    [rows, columns]: &mut [Vec<u8>; 2],
    needy: &mut [u32],
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    let mut count = 0;
    for (at, &own) in (0..).zip(&columns[..table.columns()]) {
        needy[count] = at;
        count += usize::from(own != OPEN);
    }
    for (cells, row) in table.cells.chunks_exact(table.columns()).zip(rows) {
        let mut rest = cells.iter();
        while *row != OPEN
            && let Some(&cell) = rest.next()
        {
            *row |= flags[cell];
        }
        for at in 0..std::mem::take(&mut count) {
            let column = needy[at];
            let own = &mut columns[column as usize];
            *own |= flags[cells[column as usize]];
            needy[count] = column;
            count += usize::from(*own != OPEN);
        }
        meter.spend(1 + (cells.len() - rest.len() + count) / 16)?;
    }
    Ok(())
}
