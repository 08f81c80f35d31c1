//! Listed automata that tell an absent subtree from one whose letters are all 0.

use super::listed::on_zeros;
use super::{Guide, Listed, ListedSpace, SpaceId};
use crate::diagram::{Node, Ref, StateId, open};
use crate::limits::{Meter, Stop};

impl Listed {
    /// Whether a leaf with the letter 0 is like no node at all. It takes a minimal automaton to tell.
    pub(crate) fn ignores_shape(&self, guide: &Guide) -> bool {
        guide.ids().filter(|&id| guide.space(id).universe.is_some()).all(|id| {
            let (space, children) = (&self.spaces[id.index()], guide.space(id).children);
            let leaf = space.above(children.map(|child| self.spaces[child.index()].initial));
            on_zeros(&space.nodes, leaf) == space.initial
        })
    }

    /// The automaton that ignores the shape, and runs this one on the least tree that holds all 1s.
    /// `levels` are those that the nodes of universes have, in ascending order.
    pub(crate) fn on_least_tree(
        &self,
        guide: &Guide,
        levels: &[u32],
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let spaces = guide.ids().map(|id| self.with_absent_state(guide, id, levels, meter));
        Ok(Self { spaces: spaces.collect::<Result<_, _>>()?, status: self.status.clone() })
    }

    /// Each space of a universe gets a last state for the subtrees without any 1. That acts as the
    /// initial one does, except beside another such and below the letter 0.
    fn with_absent_state(
        &self,
        guide: &Guide,
        id: SpaceId,
        levels: &[u32],
        meter: &mut Meter<'_>,
    ) -> Result<ListedSpace, Stop> {
        let (old, children) = (&self.spaces[id.index()], guide.space(id).children);
        meter.budget().reserve(size_of_val(&old.nodes[..]) + 2 * size_of_val(&old.cells[..]))?;
        meter.spend(levels.len() + old.cells.len() / 16)?;
        let blank =
            [0, 1].map(|at| old.classes[at][self.spaces[children[at].index()].initial.index()]);
        let mut space = old.clone();
        if guide.space(id).universe.is_none() {
            for at in [0, 1].into_iter().filter(|&at| guide.space(children[at]).universe.is_some())
            {
                space.classes[at].push(blank[at]);
            }
            return Ok(space);
        }
        let absent = StateId(old.states as u32);
        space.classes[0].push((old.cells.len() / old.columns) as u32);
        space.classes[1].push(old.columns as u32);
        (space.states, space.initial, space.columns) = (old.states + 1, absent, old.columns + 1);
        space.cells.clear();
        for row in old.rows().chain(old.rows().nth(blank[0] as usize)) {
            space.cells.extend(row.iter().chain([&row[blank[1] as usize]]));
        }

        let (mut rest, mut branches) = (old.cell(blank), Vec::new());
        for &level in levels {
            let node = open(&old.nodes, rest);
            let (low, high) =
                if node.level == level { (node.low, node.high) } else { (rest, rest) };
            branches.push((level, high));
            rest = low;
        }
        let mut corner = Ref::leaf(absent);
        for (level, high) in branches.into_iter().rev() {
            space.nodes.push(Node { level, low: corner, high });
            corner = Ref::node(space.nodes.len() - 1);
        }
        space.cells.pop();
        space.cells.push(corner);
        Ok(space)
    }
}
