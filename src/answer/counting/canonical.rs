//! One word for each example.

use crate::answer::Automaton;
use crate::diagram::{Ref, Status, Track};
use crate::limits::{Meter, Stop};
use crate::logic::Letters;
use crate::syntax::ast::Kind;
use crate::words::{Builder, Dfa};

/// The minimal automaton of the accepted words that have exactly one 1 for each position
/// variable, and a letter of the alphabet at each position.
pub(super) fn canonical(automaton: &Automaton, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    let (dfa, variables) = (&automaton.dfa, &automaton.variables);
    let accepts = dfa.status().iter().map(|&status| Status::from(status == Status::Accept));
    let mut words = dfa.with_status(accepts).minimize(meter)?;
    let mut require = |condition: Dfa, meter: &mut Meter<'_>| -> Result<(), Stop> {
        let both = |a, b| Status::from(a == Status::Accept && b == Status::Accept);
        words = words.product(&condition, both, meter)?.minimize(meter)?;
        Ok(())
    };
    for (track, variable) in (0..).map(Track).zip(variables) {
        if variable.kind == Kind::Position {
            require(exactly_one(track, meter)?, meter)?;
        }
    }
    if let Some(letters) = &automaton.alphabet {
        require(only_letters(letters, variables.len() as u32, meter)?, meter)?;
    }
    Ok(words)
}

fn exactly_one(track: Track, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    let step = |builder: &mut Builder<'_, '_, u8>, ones: Option<&u8>| {
        let Some(&ones) = ones else { return builder.leaf(0) };
        let (low, high) = (builder.leaf(ones)?, builder.leaf(2.min(ones + 1))?);
        builder.node(0, low, high)
    };
    let (dfa, states) = Dfa::build(vec![track], step, meter)?;
    Ok(dfa.with_status(states.iter().map(|&ones| Status::from(ones == 1))))
}

/// The words in which the tracks from `first` on always spell a letter.
fn only_letters(letters: &Letters, first: u32, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    let (bits, codes) = (letters.bits() as u32, letters.codes());
    let step = |builder: &mut Builder<'_, '_, bool>, so_far: Option<&bool>| match so_far {
        None => builder.leaf(true),
        Some(true) => is_among(builder, &codes, 0, 0, bits),
        Some(false) => builder.leaf(false),
    };
    let (dfa, states) = Dfa::build((first..first + bits).map(Track).collect(), step, meter)?;
    Ok(dfa.with_status(states.into_iter().map(Status::from)))
}

/// The diagram, from `level` on, for the numbers from `first` on that differ in their last `bits`.
fn is_among(
    builder: &mut Builder<'_, '_, bool>,
    ranges: &[(u32, u32)],
    first: u32,
    level: u32,
    bits: u32,
) -> Result<Ref, Stop> {
    let last = first + ((1 << bits) - 1);
    match ranges.iter().find(|range| first <= range.1 && range.0 <= last) {
        None => builder.leaf(false),
        Some(range) if range.0 <= first && last <= range.1 => builder.leaf(true),
        Some(_) => {
            let low = is_among(builder, ranges, first, level + 1, bits - 1)?;
            let high = is_among(builder, ranges, first + (1 << (bits - 1)), level + 1, bits - 1)?;
            builder.node(level, low, high)
        }
    }
}
