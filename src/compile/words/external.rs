//! Automata from outside the logic, brought into the compiler's encoding.

use smallvec::SmallVec;

use crate::compile::kernel::Projection;
use crate::compile::{Compiler, Operation};
use crate::diagram::{Ref, Status, Track};
use crate::limits::Stop;
use crate::sfa::{self, Intervals, Sfa};
use crate::words::{Builder, Dfa, Wire};

/// A state of a regular expression's automaton or, once the word has ended or failed, the outcome.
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

    /// The deterministic form of an external automaton, whose tracks from `read` on are choices.
    pub(super) fn without_choices(&mut self, automaton: &Dfa, read: usize) -> Result<Dfa, Stop> {
        let choices =
            &automaton.tracks()[automaton.tracks().partition_point(|it| (it.0 as usize) < read)..];
        if choices.is_empty() {
            return Ok(automaton.clone());
        }
        self.project(automaton, choices, Projection { padded: false, means: self.means() })
    }

    /// Track 0 is the length of the word, and the next `bits` tracks spell its characters, the
    /// most significant bit first. Any tracks after those choose among the moves of `regex`.
    pub(crate) fn matching(
        &mut self,
        regex: &Sfa<Intervals<char>>,
        bits: u32,
    ) -> Result<Dfa, Stop> {
        let step = |builder: &mut Builder<'_, '_, Matching>, state: Option<&Matching>| match state {
            None => builder.leaf(Matching::At(regex.initial())),
            Some(&Matching::Ended(matched)) => builder.leaf(Matching::Ended(matched)),
            Some(&Matching::At(state)) => {
                let ended = builder.leaf(Matching::Ended(regex.is_accepting(state)))?;
                let starts = ranges_of_targets(regex, state, bits);
                let goes_on = select(builder, &starts, 0, 1, bits)?;
                builder.node(0, ended, goes_on)
            }
        };
        self.step(Operation::Atom, &[], |meter| {
            let (automaton, states) =
                Dfa::build((0..=bits + u32::BITS).map(Track).collect(), step, meter)?;
            Ok(automaton.settle_by_padding(|state| match states[state.index()] {
                Matching::Ended(matched) => Some(matched),
                Matching::At(_) => None,
            }))
        })
    }
}

type Targets = SmallVec<[sfa::StateId; 4]>;

/// The first code of each range of characters that the state treats alike, with its targets.
fn ranges_of_targets(
    regex: &Sfa<Intervals<char>>,
    state: sfa::StateId,
    bits: u32,
) -> Vec<(u32, Targets)> {
    // Where a move begins to apply, or ends.
    let mut changes = Vec::new();
    for to in regex.transitions(state) {
        let ranges = to.guard.ranges().map(|it| (u32::from(*it.start()), u32::from(*it.end())));
        for (first, last) in ranges.take_while(|&(first, _)| first < 1 << bits) {
            changes.extend([(first, true, to.target), (last + 1, false, to.target)]);
        }
    }
    changes.sort_unstable();
    let (mut starts, mut targets) = (vec![(0, Targets::new())], Targets::new());
    for together in changes.chunk_by(|a, b| a.0 == b.0) {
        for &(_, begins, target) in together {
            let at = targets.partition_point(|&other| other < target);
            if begins { targets.insert(at, target) } else { _ = targets.remove(at) }
        }
        starts.push((together[0].0, targets.clone()));
    }
    starts
}

/// A diagram, from `level` on, that has a path to each of the targets.
fn choice(
    builder: &mut Builder<'_, '_, Matching>,
    targets: &[sfa::StateId],
    level: u32,
) -> Result<Ref, Stop> {
    match *targets {
        [] => builder.leaf(Matching::Ended(false)),
        [only] => builder.leaf(Matching::At(only)),
        _ => {
            let (low, high) = targets.split_at(targets.len() / 2);
            let (low, high) = (choice(builder, low, level + 1)?, choice(builder, high, level + 1)?);
            builder.node(level, low, high)
        }
    }
}

/// The diagram, from `level` on, for the codes from `first` on that differ in their last `bits`
/// bits. Each goes to the targets of the last of the `starts` that is not after it.
fn select(
    builder: &mut Builder<'_, '_, Matching>,
    starts: &[(u32, Targets)],
    first: u32,
    level: u32,
    bits: u32,
) -> Result<Ref, Stop> {
    let starts = &starts[starts.partition_point(|&(start, _)| start <= first) - 1..];
    if starts.get(1).is_none_or(|&(next, _)| next >= first + (1 << bits)) {
        return choice(builder, &starts[0].1, level + bits);
    }
    let low = select(builder, starts, first, level + 1, bits - 1)?;
    let high = select(builder, starts, first + (1 << (bits - 1)), level + 1, bits - 1)?;
    builder.node(level, low, high)
}
