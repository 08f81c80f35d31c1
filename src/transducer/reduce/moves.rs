//! The transitions of a machine's encoding as an automaton.

use std::collections::BTreeMap;

use super::labels::Tag;
use crate::error::Error;
use crate::transducer::decide::Decider;
use crate::transducer::machine::StateId;
use crate::transducer::term::Term;

/// The moves of a state: for each target and tag, a canonical condition that may hold. The target
/// after the last state is the accepting one.
pub(super) type Moves = BTreeMap<(StateId, Tag), Term>;

pub(super) fn add_move(
    moves: &mut Moves,
    key: (StateId, Tag),
    guard: Term,
    decider: &mut Decider<'_>,
) -> Result<(), Error> {
    let joined = decider.terms.either(moves.get(&key).copied().unwrap_or(Term::FALSE), guard);
    let joined = decider.canonical(joined)?;
    moves.extend((joined != Term::FALSE).then_some((key, joined)));
    Ok(())
}
