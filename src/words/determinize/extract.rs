//! Copying the diagrams in use out of an array that also has others.

use crate::diagram::{Node, Ref};
use crate::limits::{Meter, Stop};
use crate::words::Graph;

/// Copies the nodes that `start` and `roots` use, in that order, and renames the leaves.
pub(super) fn extract(
    nodes: &[Node],
    start: Ref,
    mut roots: Vec<Ref>,
    rename: impl Fn(Ref) -> Ref,
    meter: &Meter<'_>,
) -> Result<Graph, Stop> {
    let copies = meter.filled(Ref::NONE, nodes.len())?;
    let mut extraction = Extraction { source: nodes, rename, copies, nodes: Vec::new() };
    meter.make_room(&mut extraction.nodes, nodes.len())?;
    let (start, mut polled) = (extraction.copy(start), 0);
    for root in &mut roots {
        *root = extraction.copy(*root);
        if extraction.nodes.len() > polled + (1 << 16) {
            polled = extraction.nodes.len();
            meter.budget().check()?;
        }
    }
    Ok(Graph { nodes: extraction.nodes, roots, start })
}

struct Extraction<'a, F> {
    source: &'a [Node],
    rename: F,
    copies: Vec<Ref>,
    nodes: Vec<Node>,
}

impl<F: Fn(Ref) -> Ref> Extraction<'_, F> {
    #[inline]
    fn copy(&mut self, diagram: Ref) -> Ref {
        if diagram.is_leaf() {
            return (self.rename)(diagram);
        }
        match self.copies[diagram.index()] {
            Ref::NONE => self.copy_anew(diagram),
            known => known,
        }
    }

    fn copy_anew(&mut self, diagram: Ref) -> Ref {
        let node = self.source[diagram.index()];
        let (low, high) = (self.copy(node.low), self.copy(node.high));
        let copy = Ref::node(self.nodes.len());
        self.nodes.push(Node { level: node.level, low, high });
        self.copies[diagram.index()] = copy;
        copy
    }
}
