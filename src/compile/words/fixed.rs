//! Small automata about the shape of the word. Padding can change what they say.

use crate::diagram::{Status, Track};
use crate::limits::{Meter, Stop};
use crate::words::{Builder, Dfa};

/// Accepts after a letter that is 0 on all `tracks`; with `stay`, from then on.
pub(crate) fn after_zeros(
    tracks: Vec<Track>,
    stay: bool,
    meter: &mut Meter<'_>,
) -> Result<Dfa, Stop> {
    let levels = tracks.len() as u32;
    let step = |builder: &mut Builder<'_, '_, bool>, state: Option<&bool>| match state {
        None => builder.leaf(false),
        Some(true) if stay => builder.leaf(true),
        Some(_) => {
            let hit = builder.leaf(true)?;
            (0..levels).rev().try_fold(hit, |rest, level| {
                let miss = builder.leaf(false)?;
                builder.node(level, rest, miss)
            })
        }
    };
    let (automaton, states) = Dfa::build(tracks, step, meter)?;
    Ok(automaton.with_status(states.into_iter().map(Status::from)))
}

/// Accepts the words of this length.
pub(crate) fn of_length(length: usize, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    let step = |builder: &mut Builder<'_, '_, usize>, read: Option<&usize>| {
        builder.leaf(read.map_or(0, |&read| read.min(length) + 1))
    };
    let (automaton, states) = Dfa::build(Vec::new(), step, meter)?;
    Ok(automaton.with_status(states.into_iter().map(|read| (read == length).into())))
}

/// Accepts if the track's first 0 is in the last letter.
pub(super) fn at_last(track: Track, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
    // The state counts the letters from that 0 on, up to 2.
    let step = |builder: &mut Builder<'_, '_, u8>, state: Option<&u8>| match state {
        None => builder.leaf(0),
        Some(0) => {
            let (here, later) = (builder.leaf(1)?, builder.leaf(0)?);
            builder.node(0, here, later)
        }
        Some(_) => builder.leaf(2),
    };
    let (automaton, states) = Dfa::build(vec![track], step, meter)?;
    Ok(automaton.with_status(states.into_iter().map(|letters| (letters == 1).into())))
}
