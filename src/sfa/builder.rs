//! Automata from states and transitions given in any order.

use super::{Algebra, Sfa, StateId};
use crate::error::Error;

/// Collects the states and transitions of an [`Sfa`].
///
/// ```
/// use mso::sfa::{Algebra, Builder, Intervals};
///
/// // The words of integers that end in a negative one.
/// let integers = Intervals::<i64>::new();
/// let mut builder = Builder::new(integers);
/// let (start, end) = (builder.add_state(false), builder.add_state(true));
/// builder.add_transition(start, integers.top(), start);
/// builder.add_transition(start, (i64::MIN..=-1).into(), end);
/// let automaton = builder.build(start)?;
/// assert!(automaton.accepts([3, -7]) && !automaton.accepts([-7, 3]));
/// # Ok::<(), mso::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder<A: Algebra> {
    algebra: A,
    accepting: Vec<bool>,
    transitions: Vec<(StateId, A::Guard, StateId)>,
}

impl<A: Algebra> Builder<A> {
    /// A builder without states.
    pub fn new(algebra: A) -> Self {
        Self { algebra, accepting: Vec::new(), transitions: Vec::new() }
    }

    /// Adds the state with the next number.
    pub fn add_state(&mut self, accepting: bool) -> StateId {
        // `build` refuses a count that does not fit.
        let state = StateId(self.accepting.len() as u32);
        self.accepting.push(accepting);
        state
    }

    /// Adds a transition. Its states may be added later.
    pub fn add_transition(&mut self, source: StateId, guard: A::Guard, target: StateId) {
        self.transitions.push((source, guard, target));
    }

    /// The automaton. Fails if `initial` or a transition names a state that was not added.
    pub fn build(mut self, initial: StateId) -> Result<Sfa<A>, Error> {
        let end = StateId::after(self.accepting.len())?;
        let named = self.transitions.iter().flat_map(|&(source, _, target)| [source, target]);
        if let Some(state) = named.chain([initial]).find(|&state| state >= end) {
            let message = format!("there is no state {}: the state count is {}", state.0, end.0);
            return Err(Error::input(message));
        }
        self.transitions.sort_by_key(|transition| transition.0);
        let mut transitions = self.transitions.into_iter().peekable();
        let mut sfa = Sfa::without_states(self.algebra, initial);
        for (state, accepting) in self.accepting.into_iter().enumerate() {
            let own = std::iter::from_fn(|| transitions.next_if(|next| next.0.index() == state));
            sfa.push_state(accepting, own.map(|(_, guard, target)| (guard, target)));
        }
        Ok(sfa)
    }
}
