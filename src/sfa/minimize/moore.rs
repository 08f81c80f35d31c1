//! Moore's algorithm, as D'Antoni and Veanes lift it to symbolic automata.
//!
//! States with different labels are distinguishable, and so are two states that one letter takes
//! to distinguishable states. It asks of the algebra only whether two guards intersect.

use super::incoming::Incoming;
use super::pair_set::PairSet;
use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// For each state, the least state that is not distinguishable from it.
pub(super) fn blocks<A: Algebra>(
    dfa: &Sfa<A>,
    labels: &[u8],
    meter: &Meter,
) -> Result<Vec<u32>, Limit> {
    // Only pairs with equal labels are entered.
    let mut distinguished = PairSet::new(dfa.state_count(), meter)?;
    distinguished.reserve_all(meter)?;
    let incoming = Incoming::new(dfa, meter)?;
    let same_label = |p: StateId, q: StateId| labels[p.index()] == labels[q.index()];

    // Each distinguishable pair is followed backwards once.
    let mut pending = Vec::new();
    for (p, q) in dfa.states().flat_map(|q| dfa.states().take(q.index()).map(move |p| (p, q))) {
        meter.step()?;
        if !same_label(p, q) {
            pending.push((p, q));
        }
        while let Some((p, q)) = pending.pop() {
            for a in incoming.at(p) {
                meter.step()?;
                for b in incoming.at(q) {
                    meter.step()?;
                    if a.source != b.source
                        && same_label(a.source, b.source)
                        && !distinguished.contains(a.source, b.source)
                        && (a.guard == b.guard
                            || dfa.algebra().intersects(incoming.guard(a), incoming.guard(b))?)
                    {
                        distinguished.insert(a.source, b.source, meter)?;
                        pending.push((a.source, b.source));
                    }
                }
            }
        }
    }

    dfa.states()
        .map(|q| {
            meter.steps(q.index())?;
            let equivalent = |&p: &StateId| same_label(p, q) && !distinguished.contains(p, q);
            Ok(dfa.states().find(equivalent).unwrap_or(q).0)
        })
        .collect()
}
