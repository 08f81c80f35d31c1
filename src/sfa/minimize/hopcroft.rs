//! Hopcroft's algorithm, with the minterms of all guards as a finite alphabet.

use super::incoming::Incoming;
use super::minterms::Minterms;
use super::partition::Partition;
use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// The block of each state, once no splitter is left.
pub(super) fn blocks<A: Algebra>(
    dfa: &Sfa<A>,
    labels: &[u8],
    meter: &Meter,
) -> Result<Vec<u32>, Limit> {
    let incoming = Incoming::new(dfa, meter)?;
    let minterms = Minterms::new(dfa.algebra(), &incoming.guards, meter)?;
    let mut partition = Partition::new(labels, meter)?;

    // For each minterm, the states that it takes into the splitter.
    meter.reserve::<Vec<StateId>>(minterms.count)?;
    let mut sources = vec![Vec::new(); minterms.count];
    let mut used_minterms = Vec::new();

    while let Some(splitter) = partition.next_splitter() {
        for &target in partition.members(splitter) {
            for arrival in incoming.at(target) {
                meter.step()?;
                if partition.is_alone(arrival.source) {
                    continue;
                }
                for minterm in minterms.of_guard[arrival.guard as usize].iter().cloned().flatten() {
                    meter.step()?;
                    if sources[minterm].is_empty() {
                        used_minterms.push(minterm);
                    }
                    sources[minterm].push(arrival.source);
                }
            }
        }
        for minterm in used_minterms.drain(..) {
            for source in sources[minterm].drain(..) {
                meter.step()?;
                partition.mark(source);
            }
            partition.split(|_, _| ());
        }
    }
    Ok(partition.into_blocks())
}
