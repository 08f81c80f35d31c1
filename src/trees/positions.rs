//! Demanding that a position occurs exactly once, as its quantifier and a witness must.
//!
//! In general that is a product. But most automata already know of each state whether the position
//! lies below it, and then only the top states that lack it must reject.

use super::by_diagram::ByDiagram;
use super::{Form, Gta, Proper, SpaceId};
use crate::diagram::{Node, Ref, Status, Track};
use crate::limits::{Meter, Stop};

impl Gta {
    /// The automaton that also rejects an input without one of the chosen positions. This one must
    /// be minimized, and so is the result but for its top states.
    pub(crate) fn with_positions(
        &self,
        is_chosen: impl Fn(Track) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let Some(Proper { guide, graph, tracks, .. }) = self.proper() else {
            return Ok(self.clone());
        };
        let mut all = self.clone();
        for (&track, &bit) in tracks.iter().zip(&graph.bits) {
            if bit == 0 || !is_chosen(track) {
                continue;
            }
            all = match all.demanding(track, meter)? {
                Some(strict) => strict,
                None => {
                    all.and(&Self::with_position(guide, track, meter)?, meter)?.minimize(meter)?
                }
            };
        }
        Ok(all)
    }

    /// The same for one position without a product, if the automaton keeps track of it.
    pub(super) fn demanding(
        &self,
        position: Track,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        let Some(automaton @ Proper { graph, tracks, .. }) = self.proper() else { return Ok(None) };
        let Ok(level) = tracks.binary_search(&position) else { return Ok(None) };
        if !automaton.keeps_track(level, meter)? {
            return Ok(None);
        }
        let status = graph.states.iter().zip(automaton.status.iter()).map(|(state, &own)| {
            let lacks_it = state.space == SpaceId::TOP && state.seen & graph.bits[level] == 0;
            if lacks_it { Status::Reject } else { own }
        });
        Ok(Some(Self(Form::Proper(Proper { status: status.collect(), ..automaton.clone() }))))
    }
}

// What a diagram does about one position, as bits. A state that rejects counts as doing all three.
/// It does not test the position, and its states have seen it.
const HAS: u8 = 1;
/// It does not test the position, and its states have not seen it.
const LACKS: u8 = 2;
/// It tests the position, and its states have seen it just where it is 1.
const NOTES: u8 = 4;

impl Proper {
    /// Whether each state that does not reject has seen the position just if that lies below it,
    /// and no letter above it is asked about the position again.
    fn keeps_track(&self, position: usize, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let Self { guide, graph, status, .. } = self;
        let bit = graph.bits[position];
        let mut does = ByDiagram::new(graph, HAS | LACKS | NOTES, meter)?;
        for ((own, state), &status) in does.states_mut().zip(&graph.states).zip(status.iter()) {
            if status != Status::Reject {
                *own = if state.seen & bit == 0 { LACKS } else { HAS };
            }
        }
        for (at, &Node { level, low, high }) in graph.nodes.iter().enumerate() {
            meter.poll_at(at)?;
            does[Ref::node(at)] = match level as usize == position {
                true if does[low] & LACKS != 0 && does[high] & HAS != 0 => NOTES,
                true => 0,
                false => does[low] & does[high],
            };
        }
        meter.spend(1 + (graph.states.len() + graph.nodes.len()) / 8)?;
        for (space, table) in guide.ids().zip(graph.tables.iter()) {
            let without = if guide.space(space).universe.is_some() { NOTES } else { LACKS };
            let [rows, columns] = table.sides;
            for (row, &left) in (0..).zip(rows.seen) {
                meter.spend(1 + columns.seen.len() / 8)?;
                for (&cell, &right) in table.row(row).iter().zip(columns.seen) {
                    let due = if (left | right) & bit == 0 { without } else { HAS };
                    if does[cell] & due == 0 {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }
}
