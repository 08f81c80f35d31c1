//! The first word that one nondeterministic automaton accepts and some others reject, found without
//! determinizing any of them, by antichains (De Wulf, Doyen, Henzinger and Raskin).
//!
//! A *pair* is one state of the *inner* automaton, with the set of all states of the *outer* ones
//! that the same word leads to. A smaller set rejects more, so only the least sets are kept.
//!
//! One search gives a shortest word. Then its letters are lowered from the first on, with a search
//! for each smaller letter that could still lead to a word of that length.

mod antichain;
mod sides;

use self::antichain::Search;
use self::sides::{Sides, Successors};
use crate::limits::{Meter, Stop};
use crate::words::{Placed, Word};

/// The lexicographically first of the shortest words that `inner` accepts and no `outer` one does.
pub(crate) fn first_outside(
    inner: &Placed<'_>,
    outer: &[Placed<'_>],
    meter: &mut Meter<'_>,
) -> Result<Option<Word>, Stop> {
    let mut sides = Sides::new(inner, outer, meter)?;
    let mut states = sides.moves.initial().to_vec();
    let Some(mut letters) = Search::run(&mut sides, &states, u32::MAX - 1, meter)? else {
        return Ok(None);
    };
    for at in 0..letters.len() {
        let left = (letters.len() - at - 1) as u32;
        for Successors { letter, states: next } in sides.successors(&states, left, meter)? {
            let is_known = sides.after(&states, &letters[at], left) == next;
            if !is_known {
                let Some(rest) = Search::run(&mut sides, &next, left, meter)? else { continue };
                letters.splice(at + 1.., rest);
            }
            (letters[at], states) = (letter, next);
            break;
        }
    }
    let mut letters = letters.iter().map(|bits| {
        Vec::from_iter(sides.tracks.iter().zip(bits).filter(|it| *it.1).map(|it| *it.0))
    });
    Ok(Some(Word { first: letters.next().unwrap_or_default(), letters: letters.collect() }))
}
