//! Breadth-first search of an automaton that is given by a rule and not by a table.
//!
//! The rule, `expand`, takes the key of a state, appends the state's satisfiable moves to a list,
//! and returns whether it accepts.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::limits::Meter;
use super::{Algebra, Sfa, StateId};
use crate::Limit;

/// Transitions to states that are known by keys of type `K`.
pub(super) type Moves<A, K> = Vec<(<A as Algebra>::Guard, K)>;

/// Numbers keys in the order in which they are met.
struct Numbering<K> {
    keys: Vec<K>,
    states: FxHashMap<K, StateId>,
}

impl<K: Clone + Eq + Hash> Numbering<K> {
    fn new(start: K) -> Self {
        Self { keys: vec![start.clone()], states: FxHashMap::from_iter([(start, StateId(0))]) }
    }

    fn state(&mut self, key: K, meter: &Meter) -> Result<StateId, Limit> {
        meter.step()?;
        if let Some(&state) = self.states.get(&key) {
            return Ok(state);
        }
        if self.states.len() == self.states.capacity() {
            meter.reserve::<(K, StateId)>(2 * self.states.len())?;
        }
        let state = StateId::after(self.keys.len())?;
        self.keys.push(key.clone());
        self.states.insert(key, state);
        Ok(state)
    }
}

/// The part of the automaton that can be reached from `start`.
pub(super) fn build<A: Algebra, K: Clone + Eq + Hash>(
    algebra: &A,
    start: K,
    meter: &Meter,
    mut expand: impl FnMut(&K, &mut Moves<A, K>) -> Result<bool, Limit>,
) -> Result<Sfa<A>, Limit> {
    let mut sfa = Sfa::without_states(algebra.clone(), StateId(0));
    let mut numbering = Numbering::new(start);
    let (mut moves, mut transitions) = (Vec::new(), Vec::new());
    while let Some(key) = numbering.keys.get(sfa.state_count()) {
        meter.step()?;
        let accepting = expand(key, &mut moves)?;
        for (guard, key) in moves.drain(..) {
            transitions.push((guard, numbering.state(key, meter)?));
        }
        sfa.push_state(accepting, transitions.drain(..));
    }
    Ok(sfa)
}

/// A shortest word that leads from `start` to an accepting state.
pub(super) fn shortest_word<A: Algebra, K: Clone + Eq + Hash>(
    algebra: &A,
    start: K,
    meter: &Meter,
    mut expand: impl FnMut(&K, &mut Moves<A, K>) -> Result<bool, Limit>,
) -> Result<Option<Vec<A::Letter>>, Limit> {
    let mut numbering = Numbering::new(start);
    let mut reached_by: Vec<Option<(usize, A::Guard)>> = vec![None];
    let mut moves = Vec::new();
    let mut current = 0;
    while let Some(key) = numbering.keys.get(current) {
        meter.step()?;
        if expand(key, &mut moves)? {
            let mut word = Vec::new();
            while let Some((parent, guard)) = &reached_by[current] {
                word.extend(algebra.witness(guard));
                current = *parent;
            }
            word.reverse();
            return Ok(Some(word));
        }
        for (guard, key) in moves.drain(..) {
            if numbering.state(key, meter)?.index() == reached_by.len() {
                reached_by.push(Some((current, guard)));
            }
        }
        current += 1;
    }
    Ok(None)
}
