//! The check of a proof that a circuit has no run.
//!
//! Such a proof is an *invariant*: a set of borders that has all those of one end, its *origin*
//! (initiation), has none of the other end (safety), and that no step away from the origin leaves
//! (consecution). A check reads the circuit anew, into a solver or a store of its own, and takes
//! none of the engines' shortcuts.
//!
//! Each kind of invariant has its own check, since a SAT solver takes far longer to check a
//! diagram that counts than it took to find that.

pub(super) mod clauses;
pub(super) mod diagram;
#[cfg(test)]
pub(super) mod tests;

use super::circuit::{Bit, Network, System};
use super::engine::Outcome;
use super::goal::Witness;

/// An end of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    First,
    Last,
}

/// The outcome of a check. If the invariant is none, an engine is at fault, and the others must
/// answer.
pub(super) fn conclude(is_proof: bool) -> Outcome<Witness> {
    debug_assert!(is_proof, "an engine has found a false invariant");
    if is_proof { Outcome::Found(None) } else { Outcome::Out }
}

impl End {
    /// What holds at this end, and at the other.
    fn networks(self, system: &System) -> [&Network; 2] {
        match self {
            Self::First => [&system.initial, &system.last],
            Self::Last => [&system.last, &system.initial],
        }
    }

    /// The latches' leaves on the border of a step that is nearer to this end, and on the other.
    fn leaves(self, system: &System) -> [Vec<usize>; 2] {
        let before = system.latches.iter().map(|latch| latch.before).collect();
        let after = system.latches.iter().map(|latch| latch.after).collect();
        match self {
            Self::First => [before, after],
            Self::Last => [after, before],
        }
    }
}

/// The pairs of bits that are equal in a step: each fact is true, and each latch takes its value.
fn equations(system: &System) -> impl Iterator<Item = [Bit; 2]> {
    let latches = system.latches.iter().map(|latch| {
        [Bit::of_gate(if latch.is_forward { latch.after } else { latch.before }), latch.value]
    });
    system.step.facts.iter().map(|&fact| [Bit::TRUE, fact]).chain(latches)
}
