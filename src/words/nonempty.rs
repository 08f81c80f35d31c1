//! Leaving out the empty word, without the product and the minimization that this would take.

use super::{Dfa, Graph};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::limits::{Meter, Stop};

const FIRST: Ref = Ref(!0);

impl Dfa {
    /// Whether a minimal automaton accepts just the words that are not empty.
    pub(crate) fn is_of_nonempty_words(&self) -> bool {
        let later = Ref::leaf(StateId(1));
        self.graph.start == FIRST
            && self.graph.roots == [later; 2]
            && *self.status == [Status::Reject, Status::Accept]
    }

    /// The minimal automaton that is undefined on the empty word, and otherwise the same as this
    /// minimal one with two values. `None` if the first letter matters.
    pub(crate) fn undefined_on_the_empty_word(
        &self,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        if self.graph.start != FIRST {
            return Ok(None);
        }
        let mut status = self.status.to_vec();
        let Some(place) = self.states_before_return(meter)? else {
            status[0] = Status::Undefined;
            return Ok(Some(self.with_status(status)));
        };
        // A copy of the start takes its number, and it moves to where words come back to it.
        let moved = |diagram: Ref| match diagram {
            FIRST => Ref::leaf(StateId(place)),
            leaf if leaf.is_leaf() && leaf.state().0 >= place => {
                Ref::leaf(StateId(leaf.state().0 + 1))
            }
            other => other,
        };
        let (mut nodes, mut roots) = (Vec::new(), Vec::new());
        meter.make_room(&mut nodes, self.nodes())?;
        meter.make_room(&mut roots, self.states() + 1)?;
        for chunk in self.graph.nodes.chunks(1 << 16) {
            meter.budget().check()?;
            nodes.extend(chunk.iter().map(|it| Node {
                low: moved(it.low),
                high: moved(it.high),
                ..*it
            }));
        }
        roots.extend(self.graph.roots.iter().map(|&root| moved(root)));
        roots.insert(place as usize, roots[0]);
        status.insert(place as usize, status[0]);
        status[0] = Status::Undefined;
        Ok(Some(Self::new(Graph { nodes, roots, start: FIRST }, status, self.tracks.clone())))
    }

    /// How many states have an earlier first word than the first that leads back to the start, if any does.
    fn states_before_return(&self, meter: &Meter<'_>) -> Result<Option<u32>, Stop> {
        let (mut is_seen, mut found) = (meter.filled(false, self.nodes())?, 1);
        let mut pending = Vec::new();
        for (state, &root) in self.graph.roots.iter().enumerate() {
            meter.poll_at(state)?;
            pending.push(root);
            while let Some(diagram) = pending.pop() {
                if diagram == FIRST {
                    return Ok(Some(found));
                } else if diagram.is_leaf() {
                    found = found.max(diagram.state().0 + 1);
                } else if !std::mem::replace(&mut is_seen[diagram.index()], true) {
                    let node = self.graph.nodes[diagram.index()];
                    pending.extend([node.high, node.low]);
                }
            }
        }
        Ok(None)
    }
}
