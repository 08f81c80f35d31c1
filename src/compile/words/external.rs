//! Automata from outside the logic, brought into the compiler's encoding.

use crate::compile::{Compiler, Operation};
use crate::diagram::{Ref, Status, Track};
use crate::limits::Stop;
use crate::sfa::{self, Intervals, Sfa};
use crate::words::{Builder, Dfa, Wire};

/// A state of a regular expression's automaton or, once the word has ended, the outcome.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Matching {
    At(sfa::StateId),
    Ended(bool),
}

impl Compiler<'_> {
    /// The words of an imported automaton that have one of the `wanted` statuses.
    pub(crate) fn import(
        &mut self,
        automaton: &Dfa,
        positions: Vec<Track>,
        wanted: &[Status],
    ) -> Result<Dfa, Stop> {
        let wire =
            |track: Track| if positions.contains(&track) { Wire::Invert } else { Wire::Keep };
        let classical = automaton
            .with_status(automaton.status().iter().map(|status| wanted.contains(status).into()));
        let inverted =
            self.step(Operation::Relabelling, &[automaton], |meter| classical.rewire(wire, meter))?;
        self.place_missing_positions(&inverted, positions)
    }

    /// Track 0 is the length of the word, and the next `bits` tracks spell its characters, the
    /// most significant bit first. `regex` is deterministic and complete.
    pub(crate) fn matching(
        &mut self,
        regex: &Sfa<Intervals<char>>,
        bits: u32,
    ) -> Result<Dfa, Stop> {
        let step = |builder: &mut Builder<'_, '_, Matching>, state: Option<&Matching>| match state {
            None => builder.leaf(Matching::At(regex.initial())),
            Some(&Matching::Ended(matched)) => builder.leaf(Matching::Ended(matched)),
            Some(&Matching::At(state)) => {
                let transitions = regex.transitions(state).iter();
                let starts = transitions.flat_map(|to| {
                    to.guard.ranges().map(|range| (u32::from(*range.start()), to.target))
                });
                let mut starts: Vec<(u32, sfa::StateId)> = starts.collect();
                starts.sort_unstable();
                let (ended, goes_on) = (
                    builder.leaf(Matching::Ended(regex.is_accepting(state)))?,
                    select(builder, &starts, 0, 1, bits)?,
                );
                builder.node(0, ended, goes_on)
            }
        };
        self.step(Operation::Atom, &[], |meter| {
            let (automaton, states) = Dfa::build((0..=bits).map(Track).collect(), step, meter)?;
            Ok(automaton.settle_by_padding(|state| match states[state.index()] {
                Matching::Ended(matched) => Some(matched),
                Matching::At(_) => None,
            }))
        })
    }
}

/// The diagram, from `level` on, for the codes from `first` on that differ in their last `bits`
/// bits. Each goes to the target of the last of the `starts` that is not after it.
fn select(
    builder: &mut Builder<'_, '_, Matching>,
    starts: &[(u32, sfa::StateId)],
    first: u32,
    level: u32,
    bits: u32,
) -> Result<Ref, Stop> {
    let starts = &starts[starts.partition_point(|&(start, _)| start <= first) - 1..];
    if starts.get(1).is_none_or(|&(next, _)| next >= first + (1 << bits)) {
        return builder.leaf(Matching::At(starts[0].1));
    }
    let low = select(builder, starts, first, level + 1, bits - 1)?;
    let high = select(builder, starts, first + (1 << (bits - 1)), level + 1, bits - 1)?;
    builder.node(level, low, high)
}
