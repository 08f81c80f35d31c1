//! The edges of an automaton's diagrams, backwards.

use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop};
use crate::words::Graph;

/// For each diagram, by [`Ref::slot`], the nodes that have it as a child and, as leaves, the
/// states that have it as their root.
pub(super) struct Parents {
    states: usize,
    /// Where the parents of each diagram begin, and at the end, where the last ones end.
    begin: Vec<u32>,
    parents: Vec<Ref>,
}

impl Parents {
    /// Has only the edges on the paths from one of the `chosen` states to another.
    pub(super) fn new(graph: &Graph, chosen: &[bool], meter: &Meter<'_>) -> Result<Self, Stop> {
        const LEADS_TO_CHOSEN: u8 = 1;
        const ON_PATH: u8 = 3;
        let states = graph.roots.len();
        let mut marks = meter.filled(0, states + graph.nodes.len())?;
        marks[..states].iter_mut().rev().zip(chosen).for_each(|(mark, &is)| *mark = is.into());
        for (at, node) in (states..).zip(&graph.nodes) {
            meter.poll_at(at)?;
            marks[at] = marks[node.low.slot(states)] | marks[node.high.slot(states)];
        }
        // From the last node to the first, so that each is marked before its turn.
        let mut edges = |visit: &mut dyn FnMut(usize, Ref)| -> Result<(), Stop> {
            let mut follow = |marks: &mut [u8], parent: Ref, child: Ref| {
                if marks[child.slot(states)] >= LEADS_TO_CHOSEN {
                    marks[child.slot(states)] = ON_PATH;
                    visit(child.slot(states), parent);
                }
            };
            for (state, &root) in graph.roots.iter().enumerate().filter(|&(state, _)| chosen[state])
            {
                follow(&mut marks, Ref::leaf(StateId(state as u32)), root);
            }
            for (index, node) in graph.nodes.iter().enumerate().rev() {
                meter.poll_at(index)?;
                if marks[states + index] == ON_PATH {
                    follow(&mut marks, Ref::node(index), node.low);
                    follow(&mut marks, Ref::node(index), node.high);
                }
            }
            Ok(())
        };
        let mut begin = meter.filled(0u32, states + graph.nodes.len() + 1)?;
        edges(&mut |child, _| begin[child] += 1)?;
        let mut total = 0;
        for end in &mut begin {
            total += *end;
            *end = total;
        }
        let mut parents = meter.filled(Ref::NONE, total as usize)?;
        edges(&mut |child, parent| {
            begin[child] -= 1;
            parents[begin[child] as usize] = parent;
        })?;
        Ok(Self { states, begin, parents })
    }

    #[inline]
    pub(super) fn of(&self, diagram: Ref) -> &[Ref] {
        let slot = diagram.slot(self.states);
        &self.parents[self.begin[slot] as usize..self.begin[slot + 1] as usize]
    }
}
