//! What is left of small automata's diagrams once some bits are known, in whatever order.

use rustc_hash::FxHashMap;

use crate::diagram::subsets::{number, numbered};
use crate::diagram::{Node, NodeStore, Ref, open};
use crate::limits::{Meter, Stop};
use crate::words::Dfa;

/// The leaf of every automaton's rejecting sink. Its other states have their numbers plus 1.
pub(super) const DEAD: Ref = Ref(!0);

/// A bit for each level.
pub(super) type Levels = u64;

#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub tested: Levels,
    /// The levels that can be 0, and those that can be 1, on a path that does not end in [`DEAD`].
    pub may_be: [Levels; 2],
}

pub(super) struct Residues {
    store: NodeStore,
    /// By node.
    summaries: Vec<Summary>,
    fixed: FxHashMap<(Ref, u32, bool), Ref>,
}

impl Residues {
    pub(super) fn new(meter: &Meter<'_>) -> Result<Self, Stop> {
        Ok(Self {
            store: NodeStore::new(0, meter)?,
            summaries: Vec::new(),
            fixed: FxHashMap::default(),
        })
    }

    /// The start of a minimal automaton, and the diagram of each leaf but [`DEAD`].
    pub(super) fn add(&mut self, dfa: &Dfa, meter: &Meter<'_>) -> Result<(Ref, Vec<Ref>), Stop> {
        let dead = dfa.dead_state().map(Ref::leaf);
        let copy = |diagram: Ref, copies: &[Ref]| match diagram.is_leaf() {
            true if Some(diagram) == dead => DEAD,
            true => numbered(number(diagram) + 1),
            false => copies[diagram.index()],
        };
        let mut copies = Vec::new();
        for node in &dfa.graph.nodes {
            let (low, high) = (copy(node.low, &copies), copy(node.high, &copies));
            copies.push(self.make(Node { level: node.level, low, high }, meter)?);
        }
        let roots = dfa.graph.roots.iter().map(|&root| copy(root, &copies));
        Ok((copy(dfa.graph.start, &copies), roots.collect()))
    }

    #[inline]
    pub(super) fn summary(&self, diagram: Ref) -> Summary {
        match diagram {
            DEAD => Summary { tested: 0, may_be: [0; 2] },
            _ if diagram.is_leaf() => Summary { tested: 0, may_be: [!0; 2] },
            _ => self.summaries[diagram.index()],
        }
    }

    /// The diagram where the level has this bit.
    pub(super) fn fix(
        &mut self,
        diagram: Ref,
        level: u32,
        bit: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        if self.summary(diagram).tested >> level & 1 == 0 {
            return Ok(diagram);
        }
        let node = open(&self.store.nodes, diagram);
        if node.level == level {
            return Ok(if bit { node.high } else { node.low });
        }
        if let Some(&known) = self.fixed.get(&(diagram, level, bit)) {
            return Ok(known);
        }
        meter.step()?;
        let low = self.fix(node.low, level, bit, meter)?;
        let high = self.fix(node.high, level, bit, meter)?;
        let result = self.make(Node { level: node.level, low, high }, meter)?;
        meter.budget().make_room(&mut self.fixed, 1)?;
        self.fixed.insert((diagram, level, bit), result);
        Ok(result)
    }

    fn make(&mut self, Node { level, low, high }: Node, meter: &Meter<'_>) -> Result<Ref, Stop> {
        let made = self.store.make(level, low, high, meter)?;
        if self.summaries.len() < self.store.nodes.len() {
            let (low, high) = (self.summary(low), self.summary(high));
            let own = 1 << level;
            self.summaries.push(Summary {
                tested: own | low.tested | high.tested,
                may_be: [
                    low.may_be[0] | high.may_be[0] & !own,
                    high.may_be[1] | low.may_be[1] & !own,
                ],
            });
        }
        Ok(made)
    }
}
