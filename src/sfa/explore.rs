//! Breadth-first search of an automaton that is given by a rule and not by a table.
//!
//! The rule, `expand`, takes the key of a state, appends the state's satisfiable moves to a list,
//! and returns whether it accepts.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::limits::Meter;
use super::{Algebra, Sfa, StateId};
use crate::limits::{Bulky, Limit};

/// Transitions to states that are known by keys of type `K`.
pub(super) type Moves<A, K> = Vec<(<A as Algebra>::Guard, K)>;

/// So many recent guards are remembered, for transitions to share.
const SHARED_GUARDS: usize = 1 << 10;

/// What a state is known by. After a limit, another thread may free it.
pub(super) trait Key: Eq + Hash + Send + 'static {}

impl<K: Eq + Hash + Send + 'static> Key for K {}

/// Numbers keys in the order in which they are met.
struct Numbering<'a, K: Key> {
    /// Entries keep their hashes, so that growing never stalls on reading all the keys.
    states: HashTable<(u64, StateId)>,
    keys: Bulky<'a, Vec<K>>,
}

impl<'a, K: Key> Numbering<'a, K> {
    fn new(start: K, meter: &Meter<'a>) -> Self {
        let (hash, mut states) = (FxBuildHasher.hash_one(&start), HashTable::new());
        states.insert_unique(hash, (hash, StateId(0)), |entry| entry.0);
        Self { keys: Bulky::new(vec![start], meter.budget()), states }
    }

    fn state(&mut self, key: K, meter: &Meter) -> Result<StateId, Limit> {
        meter.step()?;
        let hash = FxBuildHasher.hash_one(&key);
        let matches = |entry: &(u64, StateId)| entry.0 == hash && self.keys[entry.1.index()] == key;
        if let Some(&(_, state)) = self.states.find(hash, matches) {
            return Ok(state);
        }
        if self.states.len() == self.states.capacity() {
            // Twice the slots, of which an eighth stay empty, each with a byte of its own.
            meter.reserve::<(u64, StateId)>(5 * self.states.len() / 2)?;
        }
        let state = StateId::after(self.keys.len())?;
        self.keys.push(key);
        self.states.insert_unique(hash, (hash, state), |entry| entry.0);
        Ok(state)
    }
}

/// The part of the automaton that can be reached from `start`.
pub(super) fn build<A: Algebra, K: Key>(
    algebra: &A,
    start: K,
    meter: &Meter,
    mut expand: impl FnMut(&K, &mut Moves<A, K>) -> Result<bool, Limit>,
) -> Result<Sfa<A>, Limit> {
    // The keys are dropped last: freeing a large block would wait for the thread that frees them.
    let mut numbering = Numbering::new(start, meter);
    let mut sfa = Sfa::without_states(algebra.clone(), StateId(0));
    let (mut moves, mut transitions) = (Vec::new(), Vec::new());
    // A block of memory for each transition's guard would take long to free after a limit.
    let mut guards = FxHashSet::default();
    while let Some(key) = numbering.keys.get(sfa.state_count()) {
        meter.step()?;
        let accepting = expand(key, &mut moves)?;
        for (guard, key) in moves.drain(..) {
            let guard = guards.get(&guard).cloned().unwrap_or_else(|| {
                if guards.len() == SHARED_GUARDS {
                    guards.clear();
                }
                guards.insert(guard.clone());
                guard
            });
            transitions.push((guard, numbering.state(key, meter)?));
        }
        sfa.make_room(transitions.len())?;
        sfa.push_state(accepting, transitions.drain(..));
    }
    Ok(sfa)
}

/// A shortest word that leads from `start` to an accepting state.
pub(super) fn shortest_word<A: Algebra, K: Key>(
    algebra: &A,
    start: K,
    meter: &Meter,
    mut expand: impl FnMut(&K, &mut Moves<A, K>) -> Result<bool, Limit>,
) -> Result<Option<Vec<A::Letter>>, Limit> {
    let mut numbering = Numbering::new(start, meter);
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
        // Least letters first, so that a deterministic automaton gives its least shortest word.
        moves.sort_by_cached_key(|(guard, _)| algebra.witness(guard));
        for (guard, key) in moves.drain(..) {
            if numbering.state(key, meter)?.index() == reached_by.len() {
                reached_by.push(Some((current, guard)));
            }
        }
        current += 1;
    }
    Ok(None)
}
