//! The automaton and what can be read off it.

use std::fmt;

use super::Algebra;
use crate::limits::Limit;

/// A state of an [`Sfa`]. States are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(super) u32);

impl StateId {
    /// The state with this number.
    pub fn new(number: u32) -> Self {
        Self(number)
    }

    /// The state's number.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The state that follows `count` others. The greatest number is kept free, so that a count
    /// of states fits in 32 bits too.
    pub(super) fn after(count: usize) -> Result<Self, Limit> {
        u32::try_from(count).ok().filter(|&number| number < u32::MAX).map(Self).ok_or(Limit::Memory)
    }
}

/// A transition out of some state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition<G> {
    /// The letters on which it can be taken.
    pub guard: G,
    /// Where it leads.
    pub target: StateId,
}

/// The size ⟨n, m, l⟩ of an automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// n, the number of states.
    pub states: usize,
    /// m, the greatest number of transitions out of one state.
    pub out_degree: usize,
    /// l, the greatest [`Algebra::size`] of a guard.
    pub guard_size: usize,
}

/// A symbolic finite automaton over the algebra `A`, with one initial state. It may be
/// nondeterministic and incomplete.
///
/// `==` compares states and transitions one by one. On the results of [`Sfa::minimize`] it
/// therefore compares languages.
#[derive(Clone)]
pub struct Sfa<A: Algebra> {
    pub(super) algebra: A,
    pub(super) initial: StateId,
    pub(super) accepting: Vec<bool>,
    /// State `s` owns `transitions[bounds[s]..bounds[s + 1]]`.
    bounds: Vec<usize>,
    transitions: Vec<Transition<A::Guard>>,
}

impl<A: Algebra> Sfa<A> {
    /// The start of an automaton, which is valid once all states that it names are pushed.
    pub(crate) fn without_states(algebra: A, initial: StateId) -> Self {
        Self { algebra, initial, accepting: Vec::new(), bounds: vec![0], transitions: Vec::new() }
    }

    /// Lets a state with so many transitions be pushed without an allocation that could abort.
    pub(crate) fn make_room(&mut self, transitions: usize) -> Result<(), Limit> {
        self.transitions.try_reserve(transitions).map_err(|_| Limit::Memory)
    }

    pub(crate) fn push_state(
        &mut self,
        accepting: bool,
        transitions: impl IntoIterator<Item = (A::Guard, StateId)>,
    ) {
        let transitions = transitions.into_iter();
        self.transitions.extend(transitions.map(|(guard, target)| Transition { guard, target }));
        self.bounds.push(self.transitions.len());
        self.accepting.push(accepting);
    }

    /// The algebra of the guards.
    pub fn algebra(&self) -> &A {
        &self.algebra
    }

    /// The initial state.
    pub fn initial(&self) -> StateId {
        self.initial
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.accepting.len()
    }

    /// All states, in ascending order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<A> {
        (0..self.state_count() as u32).map(StateId)
    }

    /// Whether `state` is an accepting state of this automaton.
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepting.get(state.index()) == Some(&true)
    }

    /// The transitions out of `state`; none if the automaton has no such state.
    pub fn transitions(&self, state: StateId) -> &[Transition<A::Guard>] {
        match self.bounds.get(state.index()..) {
            Some(&[start, end, ..]) => &self.transitions[start..end],
            _ => &[],
        }
    }

    pub(super) fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    /// The size ⟨n, m, l⟩.
    pub fn size(&self) -> Size {
        let degrees = self.bounds.windows(2).map(|bounds| bounds[1] - bounds[0]);
        let guards = self.transitions.iter().map(|transition| self.algebra.size(&transition.guard));
        Size {
            states: self.state_count(),
            out_degree: degrees.max().unwrap_or(0),
            guard_size: guards.max().unwrap_or(0),
        }
    }
}

impl<A: Algebra> PartialEq for Sfa<A> {
    fn eq(&self, other: &Self) -> bool {
        self.initial == other.initial
            && self.accepting == other.accepting
            && self.bounds == other.bounds
            && self.transitions == other.transitions
    }
}

impl<A: Algebra> Eq for Sfa<A> {}

impl<A: Algebra> fmt::Debug for Sfa<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = self.states().map(|state| (self.is_accepting(state), self.transitions(state)));
        let states: Vec<_> = states.collect();
        f.debug_struct("Sfa").field("initial", &self.initial).field("states", &states).finish()
    }
}
