//! A product by plain recursion, for automata whose pairs of diagrams fit in a small or narrow matrix.

use super::sides::Sides;
use crate::diagram::table::Pair;
use crate::diagram::{Node, Ref, StateId};
use crate::limits::{Meter, Stop};
use crate::words::{Dfa, Graph};

/// The transitions, and the pair of leaves that each state stands for.
pub(super) fn multiply(
    sides: &Sides<'_>,
    [left, right]: [&Dfa; 2],
    meter: &mut Meter<'_>,
) -> Result<(Graph, Vec<Pair>), Stop> {
    let mut product = Product {
        sides,
        states: [left.states(), right.states()],
        columns: right.size(),
        done: meter.filled(Ref::NONE, left.size() * right.size())?,
        nodes: Vec::new(),
        pairs: Vec::with_capacity(left.states() + right.states()),
        meter,
    };
    product.meter.make_room(&mut product.nodes, 2 * (left.nodes() + right.nodes()))?;
    let (start, roots) = product.explore().inspect_err(|_| {
        product.meter.reached = Some((product.pairs.len(), product.nodes.len()));
    })?;
    Ok((Graph { nodes: product.nodes, roots, start }, product.pairs))
}

struct Product<'a, 'm> {
    sides: &'a Sides<'a>,
    states: [usize; 2],
    columns: usize,
    /// The product's diagram for each pair, or `Ref::NONE`.
    done: Vec<Ref>,
    nodes: Vec<Node>,
    pairs: Vec<Pair>,
    meter: &'a mut Meter<'m>,
}

impl Product<'_, '_> {
    fn explore(&mut self) -> Result<(Ref, Vec<Ref>), Stop> {
        let start = self.apply(self.sides.start())?;
        let mut roots = Vec::with_capacity(self.pairs.capacity());
        while let Some(&state) = self.pairs.get(roots.len()) {
            roots.push(self.apply(self.sides.root(state))?);
        }
        Ok((start, roots))
    }

    #[inline]
    fn apply(&mut self, pair: Pair) -> Result<Ref, Stop> {
        let cell = pair.0.slot(self.states[0]) * self.columns + pair.1.slot(self.states[1]);
        if self.done[cell] == Ref::NONE {
            self.done[cell] = self.apply_anew(pair)?;
        }
        Ok(self.done[cell])
    }

    fn apply_anew(&mut self, pair: Pair) -> Result<Ref, Stop> {
        self.meter.step()?;
        if pair.0.is_leaf() && pair.1.is_leaf() {
            self.pairs.push(pair);
            return Ok(Ref::leaf(StateId(self.pairs.len() as u32 - 1)));
        }
        let (level, [low, high]) = self.sides.descend(pair);
        let (low, high) =
            (self.apply(self.sides.simplify(low))?, self.apply(self.sides.simplify(high))?);
        if low == high {
            return Ok(low);
        }
        self.nodes.push(Node { level, low, high });
        Ok(Ref::node(self.nodes.len() - 1))
    }
}
