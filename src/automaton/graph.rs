//! Walking an automaton's transitions backwards.

use super::{Dfa, Graph, Meter, Node, Ref, StateId, Status, Stop};

/// For each diagram, by [`Ref::slot`], the nodes that have it as a child and, as leaves, the
/// states that have it as their root.
pub(super) struct Parents {
    states: usize,
    /// Where the parents of each diagram begin, and at the end, where the last ones end.
    begin: Vec<u32>,
    parents: Vec<Ref>,
}

impl Parents {
    /// Counts a node as the parent of its high child only if `follow_high` says so.
    pub(super) fn new(
        graph: &Graph,
        follow_high: impl Fn(&Node) -> bool,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let states = graph.roots.len();
        let edges = |visit: &mut dyn FnMut(usize, Ref)| -> Result<(), Stop> {
            for (index, node) in graph.nodes.iter().enumerate() {
                meter.poll_at(index)?;
                visit(node.low.slot(states), Ref::node(index));
                if follow_high(node) {
                    visit(node.high.slot(states), Ref::node(index));
                }
            }
            for (state, root) in (0..).zip(&graph.roots) {
                visit(root.slot(states), Ref::leaf(StateId(state)));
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

impl Dfa {
    /// For each state, whether letters with a 1 only on the levels where `free` holds lead from
    /// it to an accepting state.
    pub(crate) fn can_accept(
        &self,
        free: impl Fn(u32) -> bool,
        meter: &Meter<'_>,
    ) -> Result<Vec<bool>, Stop> {
        let states = self.states();
        let parents = Parents::new(self.graph(), |node| free(node.level), meter)?;
        let mut reached = meter.filled(false, self.size())?;
        let accepting = (0..).zip(self.status()).filter(|&(_, &status)| status == Status::Accept);
        let mut pending: Vec<Ref> = accepting.map(|(q, _)| Ref::leaf(StateId(q))).collect();
        pending.iter().for_each(|leaf| reached[leaf.slot(states)] = true);
        let mut round = 0;
        while let Some(diagram) = pending.pop() {
            round += 1;
            meter.poll_at(round)?;
            for &parent in parents.of(diagram) {
                if !std::mem::replace(&mut reached[parent.slot(states)], true) {
                    pending.push(parent);
                }
            }
        }
        reached.truncate(states);
        reached.reverse();
        Ok(reached)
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
