//! Automata from a description of their states and steps.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Dfa, Graph};
use crate::diagram::index::Index;
use crate::diagram::table::mix;
use crate::diagram::{NodeStore, Ref, StateId, Status, Track, open};
use crate::limits::{Meter, Stop};

/// Collects the states and nodes of an automaton whose states are values of `S`.
pub(crate) struct Builder<'a, 'm, S> {
    store: NodeStore,
    states: Vec<S>,
    /// Of `states`, and at most half full.
    numbers: Index,
    meter: &'a mut Meter<'m>,
}

impl<S: Clone + Eq + Hash> Builder<'_, '_, S> {
    /// The diagram that leads to `state` on every letter.
    pub(crate) fn leaf(&mut self, state: S) -> Result<Ref, Stop> {
        self.meter.step()?;
        let hash = |state: &S| mix(FxBuildHasher.hash_one(state), 0);
        let (own, next) = (hash(&state), self.states.len());
        let slot = match self.numbers.find(own, |at| self.states[at] == state) {
            Ok(at) => return Ok(Ref::leaf(StateId(at as u32))),
            Err(slot) => slot,
        };
        self.numbers.put(slot, own, next);
        self.meter.make_room(&mut self.states, 1)?;
        self.states.push(state);
        if 2 * self.states.len() > self.numbers.slots() {
            let (slots, entries) = (2 * self.numbers.slots(), self.states.iter().map(hash));
            self.numbers.rebuild(slots, slots, entries.enumerate(), self.meter)?;
        }
        Ok(Ref::leaf(StateId(next as u32)))
    }

    /// The diagram that is `high` where the bit at `level` is 1, and `low` elsewhere. The level
    /// must lie above the tests of both.
    pub(crate) fn node(&mut self, level: u32, low: Ref, high: Ref) -> Result<Ref, Stop> {
        self.meter.step()?;
        self.store.make(level, low, high, self.meter)
    }

    /// Like [`Builder::node`] for a level that may lie anywhere. `done` remembers results.
    pub(crate) fn choose(
        &mut self,
        level: u32,
        (low, high): (Ref, Ref),
        done: &mut FxHashMap<(u32, Ref, Ref), Ref>,
    ) -> Result<Ref, Stop> {
        self.store.choose(level, (low, high), done, self.meter)
    }
}

impl NodeStore {
    /// Like [`NodeStore::make`] for a level that may lie anywhere. `done` remembers results.
    pub(crate) fn choose(
        &mut self,
        level: u32,
        (low, high): (Ref, Ref),
        done: &mut FxHashMap<(u32, Ref, Ref), Ref>,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let (x, y) = (open(&self.nodes, low), open(&self.nodes, high));
        let (top, [zero, one]) = crate::diagram::descend((low, x), (high, y));
        if level <= top || low == high {
            let (low, high) =
                if level == top && low != high { (zero.0, one.1) } else { (low, high) };
            meter.step()?;
            return self.make(level, low, high, meter);
        }
        if let Some(&known) = done.get(&(level, low, high)) {
            return Ok(known);
        }
        let zero = self.choose(level, zero, done, meter)?;
        let one = self.choose(level, one, done, meter)?;
        meter.step()?;
        let result = self.make(top, zero, one, meter)?;
        if done.len() == done.capacity() {
            meter.budget().reserve(48 * done.len())?;
        }
        done.insert((level, low, high), result);
        Ok(result)
    }
}

impl Dfa {
    /// The automaton whose diagrams `step` makes: for `None` the start, and otherwise a state's
    /// successors. Returns it with every state rejecting, and the value of each state.
    pub(crate) fn build<S: Clone + Eq + Hash>(
        tracks: Vec<Track>,
        mut step: impl FnMut(&mut Builder<'_, '_, S>, Option<&S>) -> Result<Ref, Stop>,
        meter: &mut Meter<'_>,
    ) -> Result<(Self, Vec<S>), Stop> {
        let store = NodeStore::new(8, meter)?;
        let numbers = Index::new(16, 16, meter)?;
        let mut builder = Builder { store, states: Vec::new(), numbers, meter };
        let mut roots = Vec::new();
        let start = crate::limits::with_stack_for(2 * tracks.len(), || {
            let start = step(&mut builder, None)?;
            while let Some(state) = builder.states.get(roots.len()).cloned() {
                roots.push(step(&mut builder, Some(&state))?);
            }
            Ok::<Ref, Stop>(start)
        })?;
        let status = vec![Status::Reject; roots.len()];
        let graph = Graph { nodes: builder.store.nodes, roots, start };
        Ok((Self::new(graph, status, tracks), builder.states))
    }

    /// Gives each state the status that `settled` gives the first state on its path of padding,
    /// itself included, for which it gives one. Every such path must come to one.
    pub(crate) fn settle_by_padding(&self, settled: impl Fn(StateId) -> Option<bool>) -> Self {
        let mut known: Vec<Option<bool>> =
            (0..self.states() as u32).map(|state| settled(StateId(state))).collect();
        let mut path = Vec::new();
        for first in 0..self.states() as u32 {
            let mut state = StateId(first);
            while known[state.index()].is_none() {
                path.push(state);
                state = self.after_padding(state);
            }
            let outcome = known[state.index()];
            path.drain(..).for_each(|state| known[state.index()] = outcome);
        }
        self.with_status(known.into_iter().map(|outcome| Status::from(outcome == Some(true))))
    }
}
