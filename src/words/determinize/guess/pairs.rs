//! The second half of the proof: the automaton accepts no more than the guess.
//!
//! It walks the pairs of a state of the guess and a state of the automaton that some word leads to.

use std::collections::VecDeque;

use crate::diagram::Ref;
use crate::diagram::subsets::number;
use crate::limits::{Meter, Stop};

/// The pairs of one state of the guess.
struct Row {
    /// A bit for each state of the automaton.
    met: Vec<u64>,
    /// Those whose successors are still to be met.
    unexplored: Vec<Ref>,
}

pub(super) struct Pairs {
    words: usize,
    rows: Vec<Row>,
    /// The states of the guess that have unexplored pairs.
    waiting: VecDeque<Ref>,
}

impl Pairs {
    /// For an automaton with so many states.
    pub(super) fn new(states: usize) -> Self {
        Self { words: states.div_ceil(64), rows: Vec::new(), waiting: VecDeque::new() }
    }

    /// Meets the guess's `state` with each of `others`. A new pair is explored if it `fits`.
    #[inline]
    pub(super) fn meet(
        &mut self,
        state: Ref,
        others: &[Ref],
        mut fits: impl FnMut(Ref) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        while self.rows.len() <= number(state) {
            self.rows.push(Row { met: meter.filled(0, self.words)?, unexplored: Vec::new() });
            meter.spend(self.words / 16)?;
        }
        let Row { met, unexplored } = &mut self.rows[number(state)];
        let before = unexplored.len();
        for &other in others {
            let (word, bit) = (&mut met[number(other) / 64], 1 << (number(other) % 64));
            if *word & bit == 0 {
                *word |= bit;
                unexplored.extend(fits(other).then_some(other));
            }
        }
        if before == 0 && !unexplored.is_empty() {
            self.waiting.push_back(state);
        }
        let new = unexplored.len() - before;
        meter.spend(others.len() / 8 + new)
    }

    /// The state that has waited longest.
    pub(super) fn next(&self) -> Option<Ref> {
        self.waiting.front().copied()
    }

    /// Takes the unexplored pairs of that state.
    pub(super) fn take(&mut self) -> Vec<Ref> {
        let state = self.waiting.pop_front().expect("a state waits");
        std::mem::take(&mut self.rows[number(state)].unexplored)
    }

    /// Undoes [`Pairs::take`].
    pub(super) fn put_back(&mut self, state: Ref, others: Vec<Ref>) {
        let unexplored = &mut self.rows[number(state)].unexplored;
        if unexplored.is_empty() {
            self.waiting.push_front(state);
        }
        unexplored.extend(others);
    }
}
