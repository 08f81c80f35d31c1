//! Merging the states of each class, and the nodes that become equal by that.
//!
//! Fingerprints propose which nodes are equal, and each proposal is checked exactly. Nodes with
//! different fingerprints do differ, so the result is reduced.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::fingerprint::Fingerprints;
use super::repeats;
use crate::diagram::{Node, Ref, StateId, Track};
use crate::limits::{Meter, Stop};
use crate::words::classes::Classes;
use crate::words::{Dfa, Graph};

/// Why there is no quotient.
pub(super) enum Flaw {
    /// Two different diagrams have the same fingerprint.
    Collision,
    /// Two states of a class behave differently.
    TooCoarse,
}

impl Dfa {
    /// Merges each class into one state, unless two states of a class behave differently.
    pub(crate) fn quotient(
        &self,
        classes: &Classes,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        let mut seed = 0;
        loop {
            let mut prints = Fingerprints::new(self.graph(), self.tracks.len(), seed, meter)?;
            prints.sweep(|state| classes.of[state], meter)?;
            match self.merge(classes, prints.prints, meter)? {
                Err(Flaw::Collision) => seed += 1,
                outcome => return Ok(outcome.ok()),
            }
        }
    }

    /// The quotient, given the fingerprints of all diagrams under these classes.
    pub(super) fn merge(
        &self,
        classes: &Classes,
        prints: Vec<AtomicU64>,
        meter: &mut Meter<'_>,
    ) -> Result<Result<Self, Flaw>, Stop> {
        let graph = self.graph();
        let distinct = repeats::mark(&prints, meter)?;
        if distinct == self.size() && classes.count == self.states() {
            let used = used_levels(&graph.nodes, self.tracks.len());
            if !used.contains(&false) {
                return Ok(Ok(self.clone()));
            }
        }
        let images = Images { cells: prints, states: self.states() };
        let mut nodes = Vec::new();
        meter.make_room(&mut nodes, distinct.saturating_sub(classes.count))?;
        if !images.assign(graph, classes, &mut nodes, meter)? {
            return Ok(Err(Flaw::Collision));
        }
        meter.budget().reserve(6 * classes.count)?;
        let mut roots = Vec::with_capacity(classes.count);
        let mut status = Vec::with_capacity(classes.count);
        for ((&class, &root), &own) in classes.of.iter().zip(&graph.roots).zip(&*self.status) {
            let (class, root) = (class as usize, images.of(root));
            if class == roots.len() {
                roots.push(root);
                status.push(own);
            } else if roots[class] != root || status[class] != own {
                return Ok(Err(Flaw::TooCoarse));
            }
        }
        let tracks = drop_unused_levels(&mut nodes, &self.tracks);
        Ok(Ok(Self::new(Graph { nodes, roots, start: images.of(graph.start) }, status, tracks)))
    }
}

/// What each diagram becomes in the quotient. It takes the place of the diagram's fingerprint.
struct Images {
    cells: Vec<AtomicU64>,
    states: usize,
}

impl Images {
    #[inline]
    fn at(&self, slot: usize) -> Ref {
        Ref(self.cells[slot].load(Relaxed) as i32)
    }

    #[inline]
    fn set(&self, slot: usize, image: Ref) {
        self.cells[slot].store(image.0 as u64, Relaxed);
    }

    #[inline]
    fn of(&self, diagram: Ref) -> Ref {
        self.at(diagram.slot(self.states))
    }

    #[inline]
    fn of_children(&self, node: Node) -> Node {
        Node { level: node.level, low: self.of(node.low), high: self.of(node.high) }
    }

    /// Turns marked fingerprints into images, and lists the quotient's nodes. Gives `false` if a
    /// node is not the same as the first with its fingerprint.
    fn assign(
        &self,
        graph: &Graph,
        classes: &Classes,
        nodes: &mut Vec<Node>,
        meter: &Meter<'_>,
    ) -> Result<bool, Stop> {
        for (slot, &class) in (0..self.states).rev().zip(&classes.of) {
            self.set(slot, Ref::leaf(StateId(class)));
        }
        for (slot, &node) in (self.states..).zip(&graph.nodes) {
            meter.poll_at(slot)?;
            let (first, own) = (repeats::first(&self.cells, slot), self.of_children(node));
            let image = if first == slot {
                nodes.push(own);
                Ref::node(nodes.len() - 1)
            } else if own.low == own.high {
                own.low
            } else if first >= self.states && nodes.get(self.at(first).0 as usize) == Some(&own) {
                self.at(first)
            } else {
                return Ok(false);
            };
            self.set(slot, image);
        }
        Ok(true)
    }
}

fn used_levels(nodes: &[Node], levels: usize) -> Vec<bool> {
    let (mut used, mut missing) = (vec![false; levels], levels);
    for node in nodes {
        if !used[node.level as usize] {
            used[node.level as usize] = true;
            missing -= 1;
            if missing == 0 {
                break;
            }
        }
    }
    used
}

/// Closes the gaps between the levels that occur, and returns their tracks.
fn drop_unused_levels(nodes: &mut [Node], tracks: &[Track]) -> Vec<Track> {
    let used = used_levels(nodes, tracks.len());
    if !used.contains(&false) {
        return tracks.to_vec();
    }
    let (mut kept, mut levels) = (Vec::new(), Vec::with_capacity(tracks.len()));
    for (&track, is_used) in tracks.iter().zip(used) {
        levels.push(kept.len() as u32);
        kept.extend(is_used.then_some(track));
    }
    nodes.iter_mut().for_each(|node| node.level = levels[node.level as usize]);
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagram::Status;
    use crate::limits::Budget;

    #[test]
    fn different_nodes_with_one_fingerprint_are_not_merged() {
        let [p, q] = [0, 1].map(|state| Ref::leaf(StateId(state)));
        let nodes = vec![Node { level: 0, low: p, high: q }, Node { level: 0, low: q, high: p }];
        let graph = Graph { nodes, roots: vec![Ref::node(0), Ref::node(1)], start: p };
        let dfa = Dfa::new(graph, vec![Status::Reject, Status::Accept], vec![Track(0)]);
        let budget = Budget::eager();
        for prints in [[1, 3, 5, 5], [1, 3, 3, 5]] {
            let (classes, prints) = (Classes::new(vec![0, 1]), prints.map(AtomicU64::new));
            let merged = dfa.merge(&classes, prints.into(), &mut Meter::new(&budget));
            assert!(matches!(merged, Ok(Err(Flaw::Collision))));
        }
    }
}
