//! Fingerprints of diagrams: equal for equal diagrams, and almost never for others.

use super::table::mix;
use super::{Graph, Meter, Stop};

/// The fingerprint of a node. A test that makes no difference leaves no trace.
#[inline]
pub(super) fn fingerprint(level: u32, low: u64, high: u64) -> u64 {
    if low == high { low } else { mix(low.wrapping_add(level.into()), high) }
}

/// Computes the fingerprints of all nodes from those of the leaves; see [`Ref::slot`].
pub(super) fn sweep(graph: &Graph, prints: &mut [u64], meter: &Meter<'_>) -> Result<(), Stop> {
    const PIECE: usize = 1 << 18;
    let states = graph.roots.len();
    for (piece, nodes) in graph.nodes.chunks(PIECE).enumerate() {
        if piece > 0 {
            meter.budget().check()?;
        }
        for (at, node) in (states + piece * PIECE..).zip(nodes) {
            let (low, high) = (prints[node.low.slot(states)], prints[node.high.slot(states)]);
            prints[at] = fingerprint(node.level, low, high);
        }
    }
    Ok(())
}
