//! The rows and columns that have an *open* state, which is one that has not decided the outcome.
//! The other cells tell no states apart.

use super::prospects::is_open;
use super::spaces::Spaces;
use crate::diagram::Ref;
use crate::limits::{Meter, Stop};
use crate::trees::tables::place;
use crate::trees::{Proper, Side, SpaceId};

/// The rank of a state that is not open.
pub(super) const DECIDED: u32 = u32::MAX;

/// An automaton, with its open lines in a list for each side of each table.
pub(super) struct OpenLines<'a> {
    pub automaton: &'a Proper,
    pub spaces: Spaces,
    /// By state.
    pub prospects: Vec<u8>,
    /// The most lines in any list.
    pub longest: usize,
    /// The lists, of classes.
    lines: Vec<u32>,
    /// For each list and each of the child's states, the rank of its line there.
    ranks: Vec<u32>,
    /// Where each list begins in both arrays, and where the last one ends.
    starts: Vec<(usize, usize)>,
}

impl<'a> OpenLines<'a> {
    pub(super) fn new(
        automaton: &'a Proper,
        spaces: Spaces,
        prospects: Vec<u8>,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let Proper { guide, graph, .. } = automaton;
        let mut lines = Vec::new();
        meter.make_room(&mut lines, graph.tables.seen.len())?;
        let mut ranks = Vec::new();
        meter.make_room(&mut ranks, graph.tables.classes.len())?;
        let mut starts = Vec::with_capacity(2 * guide.len() + 1);
        let mut rank_of_class = meter.filled(DECIDED, graph.states.len())?;
        let mut longest = 0;
        for (space, table) in guide.ids().zip(graph.tables.iter()) {
            for (side, classes) in Side::BOTH.into_iter().zip(table.sides) {
                let first = lines.len();
                starts.push((first, ranks.len()));
                meter.spend(classes.of.len() / 16)?;
                rank_of_class[..classes.seen.len()].fill(DECIDED);
                for (state, &class) in
                    spaces.states(guide.child(space, side)).iter().zip(classes.of)
                {
                    if !is_open(prospects[state.state().index()]) {
                        ranks.push(DECIDED);
                        continue;
                    }
                    let rank = &mut rank_of_class[class as usize];
                    if *rank == DECIDED {
                        *rank = (lines.len() - first) as u32;
                        lines.push(class);
                    }
                    ranks.push(*rank);
                }
                longest = longest.max(lines.len() - first);
            }
        }
        starts.push((lines.len(), ranks.len()));
        Ok(Self { automaton, spaces, prospects, longest, lines, ranks, starts })
    }

    /// The open classes.
    #[inline]
    pub(super) fn lines(&self, parent: SpaceId, side: Side) -> &[u32] {
        let at = place(parent, side);
        &self.lines[self.starts[at].0..self.starts[at + 1].0]
    }

    /// Each of the child's states, with the rank of its class among the open ones, or [`DECIDED`].
    #[inline]
    pub(super) fn children(&self, parent: SpaceId, side: Side) -> impl Iterator<Item = (Ref, u32)> {
        let at = place(parent, side);
        let states = self.spaces.states(self.automaton.guide.child(parent, side));
        let ranks = &self.ranks[self.starts[at].1..self.starts[at + 1].1];
        states.iter().copied().zip(ranks.iter().copied())
    }
}
