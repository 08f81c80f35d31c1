//! The satisfiable transitions of an automaton, by their targets.

use rustc_hash::FxHashMap;

use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// A transition into some state.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub(super) source: StateId,
    /// An index into [`Incoming::guards`].
    pub(super) guard: u32,
}

pub(super) struct Incoming<'a, G> {
    /// The distinct guards. Most automata have so few that they stay in the processor's cache.
    pub(super) guards: Vec<&'a G>,
    /// State `s` owns `arrivals[bounds[s]..bounds[s + 1]]`.
    bounds: Vec<u32>,
    arrivals: Vec<Arrival>,
}

impl<'a, G: Eq + std::hash::Hash> Incoming<'a, G> {
    pub(super) fn new<A: Algebra<Guard = G>>(
        dfa: &'a Sfa<A>,
        meter: &Meter,
    ) -> Result<Self, Limit> {
        u32::try_from(dfa.transition_count()).map_err(|_| Limit::Memory)?;
        meter.reserve::<(StateId, Arrival)>(dfa.transition_count())?;
        let (mut guards, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut unsorted = Vec::with_capacity(dfa.transition_count());
        for source in dfa.states() {
            for transition in dfa.transitions(source) {
                meter.step()?;
                if numbers.len() == numbers.capacity() {
                    meter.reserve::<(&G, Option<u32>)>(5 * numbers.len() / 2)?;
                }
                let number = *numbers.entry(&transition.guard).or_insert_with(|| {
                    dfa.algebra().is_satisfiable(&transition.guard).then(|| {
                        guards.push(&transition.guard);
                        guards.len() as u32 - 1
                    })
                });
                unsorted.extend(number.map(|guard| (transition.target, Arrival { source, guard })));
            }
        }

        // A counting sort: each bound starts at the end of its range and is counted down.
        let mut bounds = vec![0; dfa.state_count() + 1];
        for (target, _) in &unsorted {
            meter.step()?;
            bounds[target.index()] += 1;
        }
        for state in 1..bounds.len() {
            bounds[state] += bounds[state - 1];
        }
        meter.reserve::<Arrival>(unsorted.len())?;
        let mut arrivals = vec![Arrival { source: StateId(0), guard: 0 }; unsorted.len()];
        for (target, arrival) in unsorted {
            meter.step()?;
            bounds[target.index()] -= 1;
            arrivals[bounds[target.index()] as usize] = arrival;
        }
        Ok(Self { guards, bounds, arrivals })
    }

    pub(super) fn at(&self, target: StateId) -> &[Arrival] {
        &self.arrivals
            [self.bounds[target.index()] as usize..self.bounds[target.index() + 1] as usize]
    }

    pub(super) fn guard(&self, arrival: &Arrival) -> &'a G {
        self.guards[arrival.guard as usize]
    }
}
