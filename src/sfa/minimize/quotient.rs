//! Merges classes of equivalent states, and puts the result in canonical form.

use rustc_hash::FxHashMap;

use crate::Limit;
use crate::sfa::forms::join_by_target;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// The reachable classes of `dfa` as an automaton. Each takes the transitions of one member,
/// which keeps the language even if only some equivalent states share a class.
pub(super) fn quotient<A: Algebra>(
    dfa: &Sfa<A>,
    classes: &[u32],
    meter: &Meter,
) -> Result<Sfa<A>, Limit> {
    let algebra = dfa.algebra();
    meter.reserve::<[u32; 4]>(classes.len())?;
    let mut member = vec![StateId(0); classes.len()];
    for state in dfa.states() {
        member[classes[state.index()] as usize] = state;
    }

    let mut result = Sfa::without_states(algebra.clone(), StateId(0));
    let mut queue = vec![classes[dfa.initial().index()]];
    let mut state_of = vec![None; classes.len()];
    state_of[queue[0] as usize] = Some(StateId(0));
    // Automata have far fewer guards than transitions, and a witness can be costly.
    let mut witnesses = FxHashMap::default();
    let mut moves = Vec::new();
    while let Some(&class) = queue.get(result.state_count()) {
        let state = member[class as usize];
        moves.extend(dfa.moves(state).map(|(guard, target)| (guard, classes[target.index()])));
        join_by_target(algebra, &mut moves, meter)?;
        for (guard, _) in &moves {
            meter.step()?;
            if !witnesses.contains_key(guard) {
                witnesses.insert(guard.clone(), algebra.witness(guard));
            }
        }
        moves.sort_unstable_by_key(|(guard, _)| &witnesses[guard]);
        let transitions = moves.drain(..).map(|(guard, class)| {
            let target = state_of[class as usize].get_or_insert_with(|| {
                queue.push(class);
                StateId(queue.len() as u32 - 1)
            });
            (guard, *target)
        });
        result.push_state(dfa.is_accepting(state), transitions);
    }
    Ok(result)
}
