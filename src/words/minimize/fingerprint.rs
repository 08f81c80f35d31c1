//! Fingerprints of diagrams: equal for equal diagrams, and almost never for others.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::halves;
use crate::diagram::table::mix;
use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::Graph;

/// The lowest bits of a fingerprint. One is always set, as [`super::repeats`] asks, and the other
/// tells odd sweeps from even ones.
const STAMP: u64 = 3;

/// The fingerprints of an automaton's diagrams, with each state replaced by its class.
pub(super) struct Fingerprints<'a> {
    pub graph: &'a Graph,
    /// By [`Ref::slot`].
    pub prints: Vec<AtomicU64>,
    pub levels: usize,
    seed: u64,
    stamp: u64,
}

impl<'a> Fingerprints<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        levels: usize,
        seed: u64,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let prints =
            meter.filled_with(AtomicU64::default, graph.roots.len() + graph.nodes.len())?;
        Ok(Self { graph, prints, levels, seed, stamp: 1 })
    }

    #[inline]
    fn cell(&self, diagram: Ref) -> &AtomicU64 {
        &self.prints[diagram.slot(self.graph.roots.len())]
    }

    #[inline]
    pub(super) fn of(&self, diagram: Ref) -> u64 {
        self.cell(diagram).load(Relaxed)
    }

    /// The fingerprint of a state's class and its diagram together.
    #[inline]
    pub(super) fn of_state(&self, state: StateId) -> u64 {
        mix(self.of(Ref::leaf(state)), self.of(self.graph.roots[state.index()])) | 1
    }

    /// Changes one leaf. The nodes above it are out of date then.
    #[inline]
    pub(super) fn set_class(&self, state: StateId, class: u32) {
        let print = mix(mix(class.into(), self.seed), 0);
        self.cell(Ref::leaf(state)).store(print & !STAMP | self.stamp, Relaxed);
    }

    /// Computes a node's fingerprint from those of its children.
    #[inline]
    pub(super) fn update(&self, node: Ref, low: u64, high: u64) -> u64 {
        let print = join(self.graph.nodes[node.index()].level, low, high, self.stamp);
        self.cell(node).store(print, Relaxed);
        print
    }

    /// Computes all fingerprints anew.
    pub(super) fn sweep(
        &mut self,
        class: impl Fn(usize) -> u32,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.stamp ^= 2;
        for state in 0..self.graph.roots.len() {
            meter.poll_at(state)?;
            self.set_class(StateId(state as u32), class(state));
        }
        let nodes = self.graph.nodes.len();
        let block = meter.tuning().sweep_block;
        if !halves::is_shared(nodes, meter) {
            for begin in (0..nodes).step_by(block) {
                meter.poll_at(begin.max(1) - 1)?;
                self.sweep_block::<false>(begin..nodes.min(begin + block));
            }
            return Ok(());
        }
        let next = AtomicUsize::new(0);
        let take_blocks = |_, meter: &Meter<'_>| {
            with_stack_for(self.levels, || {
                let begins = std::iter::repeat_with(|| next.fetch_add(block, Relaxed));
                for begin in begins.take_while(|&begin| begin < nodes) {
                    meter.budget().check()?;
                    self.sweep_block::<true>(begin..nodes.min(begin + block));
                }
                Ok(())
            })
        };
        halves::side_by_side(take_blocks, meter).map(drop)
    }

    /// In a `SHARED` sweep a child may lie in the block of the other thread. Its stamp tells whether
    /// that has got to it. If not, both compute the same value, so neither ever waits.
    fn sweep_block<const SHARED: bool>(&self, block: Range<usize>) {
        let (prints, states, stamp) = (&self.prints[..], self.graph.roots.len(), self.stamp);
        let child = |child: Ref| match prints[child.slot(states)].load(Relaxed) {
            print if SHARED && print & STAMP != stamp => self.catch_up(child),
            print => print,
        };
        for (node, print) in self.graph.nodes[block.clone()].iter().zip(&prints[states..][block]) {
            print.store(join(node.level, child(node.low), child(node.high), stamp), Relaxed);
        }
    }

    #[cold]
    fn catch_up(&self, diagram: Ref) -> u64 {
        let print = self.of(diagram);
        if print & STAMP == self.stamp {
            return print;
        }
        let node = self.graph.nodes[diagram.index()];
        self.update(diagram, self.catch_up(node.low), self.catch_up(node.high))
    }
}

/// The fingerprint of a node. A test that makes no difference leaves no trace.
#[inline]
fn join(level: u32, low: u64, high: u64, stamp: u64) -> u64 {
    let own = mix(low.wrapping_add(level.into()), high) & !STAMP | stamp;
    select_unpredictable(low == high, low, own)
}
