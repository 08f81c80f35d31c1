//! Where an automaton's transitions lead, by padding or by any letters.

use super::Dfa;
use crate::diagram::{Ref, StateId, Status};
use crate::limits::{Meter, Stop};

impl Dfa {
    /// For each state, whether letters with a 1 only on the levels where `free` holds lead from
    /// it to an accepting state.
    pub(crate) fn can_accept(
        &self,
        free: impl Fn(u32) -> bool,
        meter: &Meter<'_>,
    ) -> Result<Vec<bool>, Stop> {
        const UNSEEN: u32 = u32::MAX;
        const END: u32 = u32::MAX - 1;
        let (graph, states) = (self.graph(), self.states());
        // Such letters reach few of the nodes, so only those get a list of their parents.
        let mut lists = meter.filled(UNSEEN, self.size())?;
        lists[..states].fill(END);
        let mut entries: Vec<(Ref, u32)> = Vec::with_capacity(2 * states);
        let (mut edges, mut reached) = (Vec::new(), Vec::new());
        for (state, (&root, &status)) in (0..).zip(graph.roots.iter().zip(self.status())) {
            match status {
                Status::Accept => reached.push(Ref::leaf(StateId(state))),
                _ => edges.push((Ref::leaf(StateId(state)), root)),
            }
            while let Some((parent, child)) = edges.pop() {
                meter.poll_at(entries.len())?;
                let list = &mut lists[child.slot(states)];
                if *list == UNSEEN {
                    let node = graph.nodes[child.index()];
                    edges.push((child, node.low));
                    edges.extend(free(node.level).then_some((child, node.high)));
                }
                meter.make_room(&mut entries, 1)?;
                entries.push((parent, END.min(*list)));
                *list = entries.len() as u32 - 1;
            }
        }
        let mut round = 0;
        while let Some(diagram) = reached.pop() {
            round += 1;
            meter.poll_at(round)?;
            // A list is followed once, and its absence then says that the diagram was reached.
            let mut entry = std::mem::replace(&mut lists[diagram.slot(states)], UNSEEN);
            while let Some(&(parent, next)) = entries.get(entry as usize) {
                reached.push(parent);
                entry = next;
            }
        }
        Ok(lists[..states].iter().rev().map(|&list| list == UNSEEN).collect())
    }

    /// The state that one letter of padding leads to.
    pub(crate) fn after_padding(&self, state: StateId) -> StateId {
        self.follow(self.graph.roots[state.index()], |_| false)
    }

    /// Whether padding never changes the status of a word.
    pub(crate) fn ignores_padding(&self) -> bool {
        self.status_after_padding().eq(self.status.iter().copied())
    }

    /// The status of each state after one more letter of padding.
    pub(crate) fn status_after_padding(&self) -> impl Iterator<Item = Status> {
        (0..self.states() as u32).map(|q| self.status[self.after_padding(StateId(q)).index()])
    }
}
