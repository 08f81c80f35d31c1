//! The two automata of a product, seen as one whose diagrams are pairs.

use std::hint::select_unpredictable;

use crate::diagram::table::Pair;
use crate::diagram::{Node, Ref, StateId, Status, Track, descend};
use crate::limits::prefetch;
use crate::words::{Dfa, Graph};

pub(super) struct Sides<'a> {
    left: Side<'a>,
    right: Side<'a>,
    /// All pairs with a decisive sink are one state, for which this pair stands.
    decided: Pair,
}

impl<'a> Sides<'a> {
    /// `tracks` are those of both automata.
    pub(super) fn new(
        [left, right]: [&'a Dfa; 2],
        tracks: &[Track],
        combine: &dyn Fn(Status, Status) -> Status,
    ) -> Self {
        let (left, right) = (
            Side::new(left, right, tracks, combine),
            Side::new(right, left, tracks, |own, theirs| combine(theirs, own)),
        );
        let any = Ref::leaf(StateId(0));
        let decided = match left.decisive {
            Ref::NONE => (any, right.decisive),
            sink => (sink, any),
        };
        Self { left, right, decided }
    }

    pub(super) fn start(&self) -> Pair {
        self.simplify((self.left.graph.start, self.right.graph.start))
    }

    /// The successors of a pair of leaves.
    #[inline]
    pub(super) fn root(&self, (p, q): Pair) -> Pair {
        let (left, right) = (self.left.graph, self.right.graph);
        self.simplify((left.roots[p.state().index()], right.roots[q.state().index()]))
    }

    /// The first level that a pair tests, and the pairs for a 0 and for a 1.
    #[inline(always)]
    pub(super) fn descend(&self, (a, b): Pair) -> (u32, [Pair; 2]) {
        descend(self.left.open(a), self.right.open(b))
    }

    /// Prepares for [`Sides::descend`].
    #[inline]
    pub(super) fn prefetch(&self, (a, b): Pair) {
        prefetch(self.left.nodes, a.0.max(0) as usize);
        prefetch(self.right.nodes, b.0.max(0) as usize);
    }

    /// Whether a pair has a decisive sink.
    #[inline]
    pub(super) fn is_decided(&self, (a, b): Pair) -> bool {
        (a == self.left.decisive) | (b == self.right.decisive)
    }

    /// The pair that stands for all with a decisive sink, if there is such a sink.
    pub(super) fn decided(&self) -> Option<Pair> {
        (self.decided.1 != Ref::NONE).then_some(self.decided)
    }

    #[inline]
    pub(super) fn simplify(&self, pair: Pair) -> Pair {
        select_unpredictable(self.is_decided(pair), self.decided, pair)
    }
}

struct Side<'a> {
    graph: &'a Graph,
    /// Never empty.
    nodes: &'a [Node],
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
        const UNUSED: Node = Node { level: 0, low: Ref::NONE, high: Ref::NONE };
        let level = |track: &Track| tracks.partition_point(|other| other < track) as u32;
        let decisive = own.graph.sinks().find(|sink| {
            let result = |&theirs: &Status| combine(own.status[sink.index()], theirs);
            other.status.iter().all(|theirs| result(theirs) == result(&other.status[0]))
        });
        Self {
            graph: &own.graph,
            nodes: if own.nodes() == 0 { &[UNUSED] } else { &own.graph.nodes },
            levels: own.tracks.iter().map(level).chain([0]).collect(),
            decisive: decisive.map_or(Ref::NONE, Ref::leaf),
        }
    }

    #[inline(always)]
    fn open(&self, diagram: Ref) -> (Ref, Node) {
        // A leaf reads the first node, to spare a branch. Its children count only against a leaf.
        let node = self.nodes[diagram.0.max(0) as usize];
        let level = self.levels[node.level as usize] | (diagram.0 >> 31) as u32;
        (diagram, Node { level, ..node })
    }
}
