//! Minimization without minterms: two states part when their guards into some block differ.
//!
//! With the leaves renamed to blocks, that is when their diagrams differ. A round therefore
//! fingerprints all diagrams in one sweep over the node array, with no table of nodes. Equal
//! diagrams always get equal fingerprints, so states never part wrongly; that none were kept
//! together wrongly is checked exactly while the quotient is built.

use super::classes::Classes;
use super::fingerprint::sweep;
use super::table::mix;
use super::{Dfa, Graph, Meter, Node, NodeStore, Ref, StateId, Stop, refine};

/// After this many sweeps it pays to index the parents of nodes and revisit only what changes.
const FULL_SWEEPS: usize = 12;

impl Dfa {
    /// The minimal automaton, with reduced diagrams and without the tracks that it ignores.
    pub(crate) fn minimize(&self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        self.minimize_with_classes(meter).map(|(minimal, _)| minimal)
    }

    /// The minimal automaton, and which of its states each of ours became.
    pub(crate) fn minimize_with_classes(
        &self,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Classes), Stop> {
        let mut seed = 0;
        loop {
            let classes = self.likely_classes(seed, meter)?;
            if let Some(minimal) = self.quotient(&classes, meter)? {
                return Ok((minimal, classes));
            }
            seed += 1;
        }
    }

    /// The classes of equivalent states; coarser ones if two 64-bit fingerprints collide.
    fn likely_classes(&self, seed: u64, meter: &mut Meter<'_>) -> Result<Classes, Stop> {
        let (graph, states) = (self.graph(), self.states());
        let mut prints = meter.filled(0, self.size())?;
        let mut next: Vec<u64> = self.status.iter().map(|&s| mix(s as u64, seed)).collect();
        let mut classes = Classes { of: meter.filled(0, states)?, count: 0 };
        let mut firsts = meter.filled(0, (2 * states).next_power_of_two())?;
        for _ in 0..FULL_SWEEPS {
            let before = classes.count;
            number(&next, &mut firsts, &mut classes, meter)?;
            if classes.count <= before || classes.count == states || classes.count == 1 {
                return Ok(classes);
            }
            prints[..states].iter_mut().rev().zip(&next).for_each(|(leaf, &print)| *leaf = print);
            sweep(graph, &mut prints, meter)?;
            for (print, root) in next.iter_mut().zip(&graph.roots) {
                *print = mix(*print, prints[root.slot(states)]);
            }
            meter.spend(self.size() / 16)?;
        }
        drop((next, firsts));
        refine::until_stable(graph, classes, prints, seed, meter)
    }

    /// Merges each class into one state, unless two states of a class behave differently.
    pub(crate) fn quotient(
        &self,
        classes: &Classes,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        let (graph, states) = (self.graph(), self.states());
        let mut image = meter.filled(Ref::NONE, self.size())?;
        for (leaf, &class) in image[..states].iter_mut().rev().zip(&classes.of) {
            *leaf = Ref::leaf(StateId(class));
        }
        let mut store = NodeStore::new(self.nodes() * classes.count / states, meter)?;
        for (at, node) in (states..).zip(&graph.nodes) {
            meter.poll_at(at)?;
            let (low, high) = (image[node.low.slot(states)], image[node.high.slot(states)]);
            image[at] = store.make(node.level, low, high, meter)?;
        }
        let mut roots = Vec::with_capacity(classes.count);
        let mut status = Vec::with_capacity(classes.count);
        for ((&class, root), &own) in classes.of.iter().zip(&graph.roots).zip(&*self.status) {
            let (class, root) = (class as usize, image[root.slot(states)]);
            if class == roots.len() {
                roots.push(root);
                status.push(own);
            } else if roots[class] != root || status[class] != own {
                return Ok(None);
            }
        }
        let mut nodes = store.nodes;
        nodes.shrink_to_fit();
        let tracks = drop_unused_levels(&mut nodes, &self.tracks);
        let graph = Graph { nodes, roots, start: image[graph.start.slot(states)] };
        Ok(Some(Self::new(graph, status, tracks)))
    }
}

/// Makes one class of the states with each fingerprint. `firsts` is room for a hash table.
fn number(
    prints: &[u64],
    firsts: &mut [u32],
    classes: &mut Classes,
    meter: &Meter<'_>,
) -> Result<(), Stop> {
    const EMPTY: u32 = u32::MAX;
    let mask = firsts.len() - 1;
    firsts.fill(EMPTY);
    classes.count = 0;
    for (state, &print) in prints.iter().enumerate() {
        meter.poll_at(state)?;
        let mut at = print as usize & mask;
        while firsts[at] != EMPTY && prints[firsts[at] as usize] != print {
            at = (at + 1) & mask;
        }
        if firsts[at] == EMPTY {
            firsts[at] = state as u32;
            classes.of[state] = classes.count as u32;
            classes.count += 1;
        } else {
            classes.of[state] = classes.of[firsts[at] as usize];
        }
    }
    Ok(())
}

/// Closes the gaps between the levels that occur, and returns their tracks.
fn drop_unused_levels<T: Copy>(nodes: &mut [Node], tracks: &[T]) -> Vec<T> {
    let mut levels = vec![u32::MAX; tracks.len()];
    nodes.iter().for_each(|node| levels[node.level as usize] = 0);
    let mut used = Vec::with_capacity(tracks.len());
    for (level, &track) in levels.iter_mut().zip(tracks).filter(|(level, _)| **level == 0) {
        *level = used.len() as u32;
        used.push(track);
    }
    if used.len() < tracks.len() {
        nodes.iter_mut().for_each(|node| node.level = levels[node.level as usize]);
    }
    used
}
