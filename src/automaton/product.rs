//! The product of two automata.

use super::table::{Extent, ProductMap};
use super::{Dfa, Graph, Meter, Node, Ref, StateId, Status, Stop, Track, descend, with_stack_for};

impl Dfa {
    /// Runs both automata side by side and joins their statuses with `combine`.
    ///
    /// The result is not reduced: the minimization that follows does that anyway.
    pub(crate) fn product(
        &self,
        other: &Self,
        combine: impl Fn(Status, Status) -> Status,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        if self.size() >= other.size() {
            self.product_with_smaller(other, &combine, meter)
        } else {
            other.product_with_smaller(self, &|theirs, own| combine(own, theirs), meter)
        }
    }

    fn product_with_smaller(
        &self,
        other: &Self,
        combine: &dyn Fn(Status, Status) -> Status,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let extents = [self, other].map(|side| Extent { states: side.states(), size: side.size() });
        let mut tracks = [self.tracks(), other.tracks()].concat();
        tracks.sort();
        tracks.dedup();
        let mut product = Product {
            left: Side::new(self, other, &tracks, combine),
            right: Side::new(other, self, &tracks, |own, theirs| combine(theirs, own)),
            extents,
            done: ProductMap::new(extents, meter)?,
            nodes: Vec::new(),
            pairs: Vec::new(),
            meter,
        };
        let graph = with_stack_for(tracks.len(), || product.explore()).inspect_err(|_| {
            product.meter.reached = Some((product.pairs.len(), product.nodes.len()));
        })?;
        let status = product.pairs.iter().map(|&(p, q)| {
            combine(self.status[p.state().index()], other.status[q.state().index()])
        });
        Ok(Self::new(graph, status.collect(), tracks))
    }
}

struct Side<'a> {
    graph: &'a Graph,
    /// The product's level for each of this side's.
    levels: Vec<u32>,
    /// A sink that settles the result whatever the other side does, or `Ref::NONE`.
    decisive: Ref,
}

impl<'a> Side<'a> {
    fn new(
        own: &'a Dfa,
        other: &Dfa,
        tracks: &[Track],
        combine: impl Fn(Status, Status) -> Status,
    ) -> Self {
        let level = |track: &Track| tracks.partition_point(|other| other < track) as u32;
        let decisive = own.sinks().find(|sink| {
            let result = |&theirs: &Status| combine(own.status[sink.index()], theirs);
            other.status.iter().all(|theirs| result(theirs) == result(&other.status[0]))
        });
        Self {
            graph: &own.graph,
            levels: own.tracks.iter().map(level).collect(),
            decisive: decisive.map_or(Ref::NONE, Ref::leaf),
        }
    }

    #[inline]
    fn open(&self, diagram: Ref) -> (Ref, Node) {
        let mut node = super::open(&self.graph.nodes, diagram);
        if !diagram.is_leaf() {
            node.level = self.levels[node.level as usize];
        }
        (diagram, node)
    }
}

struct Product<'a, 'm> {
    left: Side<'a>,
    right: Side<'a>,
    extents: [Extent; 2],
    done: ProductMap,
    nodes: Vec<Node>,
    /// The pair of leaves that each state of the product stands for.
    pairs: Vec<(Ref, Ref)>,
    meter: &'a mut Meter<'m>,
}

impl Product<'_, '_> {
    fn explore(&mut self) -> Result<Graph, Stop> {
        let (left, right) = (self.left.graph, self.right.graph);
        let start = self.apply(left.start, right.start)?;
        let mut roots = Vec::new();
        while let Some(&(p, q)) = self.pairs.get(roots.len()) {
            roots.push(self.apply(left.roots[p.state().index()], right.roots[q.state().index()])?);
        }
        Ok(Graph { nodes: std::mem::take(&mut self.nodes), roots, start })
    }

    fn apply(&mut self, mut a: Ref, mut b: Ref) -> Result<Ref, Stop> {
        // All pairs with a decisive sink are one state, so any partner stands for the rest.
        let any = Ref::leaf(StateId(0));
        if a == self.left.decisive || b == self.right.decisive {
            (a, b) = match self.left.decisive {
                Ref::NONE => (any, b),
                sink => (sink, any),
            };
        }
        if let Some(known) = self.done.get(self.extents, a, b) {
            return Ok(known);
        }
        self.meter.step()?;
        let result = if a.is_leaf() && b.is_leaf() {
            self.pairs.push((a, b));
            Ref::leaf(StateId(self.pairs.len() as u32 - 1))
        } else {
            let (level, [low, high]) = descend(self.left.open(a), self.right.open(b));
            let low = self.apply(low.0, low.1)?;
            let high = self.apply(high.0, high.1)?;
            if low == high {
                low
            } else {
                self.nodes.push(Node { level, low, high });
                Ref::node(self.nodes.len() - 1)
            }
        };
        self.done.set(self.extents, a, b, result, self.meter)?;
        Ok(result)
    }
}
