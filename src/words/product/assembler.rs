//! Turning the pairs that were found into states and nodes, in the order of a plain recursion.

use super::explorer::{Batch, Test};
use crate::diagram::table::Pair;
use crate::diagram::{LEAF_LEVEL, Node, Ref, StateId};
use crate::limits::{Meter, Stop};

#[derive(Default)]
pub(super) struct Assembler {
    pub nodes: Vec<Node>,
    /// The diagram of the first letter, and then those of the states.
    pub roots: Vec<Ref>,
    /// The product's diagram for each pair, or `Ref::NONE`.
    diagrams: Vec<Ref>,
    states: u32,
    /// The first pair's test. That pair may have its number long before it is reached.
    foremost: Test,
}

impl Assembler {
    /// Takes the next batch, and appends its new pairs of states to `found`.
    pub(super) fn assemble(
        &mut self,
        batch: &Batch,
        found: &mut Vec<Pair>,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        let first = self.diagrams.len();
        if first == 0 {
            self.foremost = batch.tests[0];
        }
        meter.make_room(&mut self.nodes, batch.tests.len())?;
        meter.make_room(&mut self.diagrams, batch.tests.len())?;
        self.diagrams.resize(first + batch.tests.len(), Ref::NONE);
        let mut walk = Walk { tests: &batch.tests, first, found, assembler: self, meter };
        for &root in &batch.roots {
            let root = walk.diagram(root)?;
            walk.assembler.roots.push(root);
        }
        Ok(())
    }
}

struct Walk<'a> {
    tests: &'a [Test],
    /// The number of the pair of the first test.
    first: usize,
    found: &'a mut Vec<Pair>,
    assembler: &'a mut Assembler,
    meter: &'a Meter<'a>,
}

impl Walk<'_> {
    #[inline]
    fn diagram(&mut self, pair: u32) -> Result<Ref, Stop> {
        match self.assembler.diagrams[pair as usize] {
            Ref::NONE => self.make(pair),
            known => Ok(known),
        }
    }

    #[inline(never)]
    fn make(&mut self, pair: u32) -> Result<Ref, Stop> {
        self.meter.poll_at(pair as usize)?;
        let Test { level, children: [low, high] } = match pair {
            0 => self.assembler.foremost,
            _ => self.tests[pair as usize - self.first],
        };
        let diagram = if level == LEAF_LEVEL {
            self.found.push((Ref::leaf(StateId(low)), Ref::leaf(StateId(high))));
            self.assembler.states += 1;
            Ref::leaf(StateId(self.assembler.states - 1))
        } else {
            let (low, high) = (self.diagram(low)?, self.diagram(high)?);
            if low == high {
                low
            } else {
                self.assembler.nodes.push(Node { level, low, high });
                Ref::node(self.assembler.nodes.len() - 1)
            }
        };
        self.assembler.diagrams[pair as usize] = diagram;
        Ok(diagram)
    }
}
