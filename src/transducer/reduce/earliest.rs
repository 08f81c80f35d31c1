//! Quasi-determinization: what all outputs from a state begin with is emitted on the way there.
//!
//! Each state gets the output of one path as its *sample*, and its prefix is a beginning of that.
//! Samples share their ends, since on a line of states they would otherwise take quadratic room.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use crate::limits::{Budget, Limit};
use crate::transducer::decide::Decider;
use crate::transducer::machine::{Control, Rule, StateId};
use crate::transducer::term::{Term, Terms};

/// The machine must be clean, and a letter that is constant under its guard must be a constant.
pub(super) fn advance_outputs(control: &mut Control, decider: &Decider<'_>) -> Result<(), Limit> {
    let (budget, terms) = (decider.budget(), &decider.terms);
    let prefixes = Prefixes::new(control, terms, budget)?;
    let mut poll = budget.poll();
    for (state, &own) in control.states.iter_mut().zip(&prefixes.lengths) {
        for rule in &mut state.rules {
            let skipped = own.min(rule.output.len());
            rule.output.drain(..skipped);
            if let Some(target) = rule.target.filter(|&it| prefixes.lengths[it] > own - skipped) {
                poll.after(prefixes.lengths[target])?;
                rule.output.extend(prefixes.of(target).skip(own - skipped));
            }
        }
    }
    control.opening.extend(prefixes.of(control.start).filter_map(|it| terms.as_constant(it)));
    Ok(())
}

/// A word of constants, by its number. Equal words have the same, and the empty one has none.
type Word = Option<u32>;

#[derive(Default)]
struct Words {
    /// The first letter of each, and the rest.
    parts: Vec<(Term, Word)>,
    numbers: FxHashMap<(Term, Word), u32>,
}

impl Words {
    fn join(&mut self, front: &[Term], mut rest: Word, budget: &Budget) -> Result<Word, Limit> {
        budget.make_room(&mut self.numbers, front.len())?;
        let mut poll = budget.poll();
        for &letter in front.iter().rev() {
            poll.after(1)?;
            rest = Some(*self.numbers.entry((letter, rest)).or_insert_with(|| {
                self.parts.push((letter, rest));
                self.parts.len() as u32 - 1
            }));
        }
        Ok(rest)
    }

    fn split(&self, word: Word) -> Option<(Term, Word)> {
        word.map(|number| self.parts[number as usize])
    }

    /// For how many letters the word begins as `front` and then `rest` do, or `None` if it is that.
    fn agreement(&self, mut word: Word, mut front: &[Term], mut rest: Word) -> Option<usize> {
        let mut count = 0;
        while !front.is_empty() || word != rest {
            let other = front.split_off_first().map(|&it| (it, rest)).or_else(|| self.split(rest));
            match self.split(word).zip(other) {
                Some((own, other)) if own.0 == other.0 => (word, rest) = (own.1, other.1),
                _ => return Some(count),
            }
            count += 1;
        }
        None
    }
}

/// For each state, the constants that every path to a finalizer begins with.
struct Prefixes {
    words: Words,
    samples: Vec<Word>,
    lengths: Vec<usize>,
}

/// How the outputs through a rule begin.
#[derive(Clone, Copy)]
struct Beginning<'a> {
    source: StateId,
    constants: &'a [Term],
    /// The target, if the constants are all that the rule emits.
    then: Option<StateId>,
}

impl<'a> Beginning<'a> {
    fn new(source: StateId, rule: &'a Rule, terms: &Terms) -> Self {
        let count = rule.output.iter().take_while(|&&it| terms.as_constant(it).is_some()).count();
        let then = rule.target.filter(|_| count == rule.output.len());
        Self { source, constants: &rule.output[..count], then }
    }
}

impl Prefixes {
    fn new(control: &Control, terms: &Terms, budget: &Budget) -> Result<Self, Limit> {
        let (count, mut poll) = (control.states.len(), budget.poll());
        let (mut pending, mut incoming) = (VecDeque::new(), vec![Vec::new(); count]);
        for (source, state) in control.states.iter().enumerate() {
            for rule in &state.rules {
                poll.after(1 + rule.output.len())?;
                let way = Beginning::new(source, rule, terms);
                match way.then {
                    Some(target) => incoming[target].push(way),
                    None => pending.push_back(way),
                }
            }
        }
        let (mut words, mut samples) = (Words::default(), vec![None; count]);
        let (mut lengths, mut has_sample) = (vec![0; count], vec![false; count]);
        while let Some(Beginning { source, constants, then }) = pending.pop_front() {
            let (rest, later) = then.map_or((None, 0), |it| (samples[it], lengths[it]));
            if !std::mem::replace(&mut has_sample[source], true) {
                samples[source] = words.join(constants, rest, budget)?;
                lengths[source] = constants.len() + later;
                pending.extend(&incoming[source]);
            } else if lengths[source] > 0
                && let Some(same) = words.agreement(samples[source], constants, rest)
            {
                poll.after(same)?;
                lengths[source] = lengths[source].min(same);
            }
            poll.after(1)?;
        }
        // A prefix reaches no further than those after it. The shortest are final first.
        let mut shortest = BinaryHeap::from_iter(lengths.iter().copied().zip(0..).map(Reverse));
        while let Some(Reverse((length, state))) = shortest.pop() {
            for Beginning { source, constants, .. } in std::mem::take(&mut incoming[state]) {
                poll.after(1)?;
                if constants.len() + length < lengths[source] {
                    lengths[source] = constants.len() + length;
                    shortest.push(Reverse((lengths[source], source)));
                }
            }
        }
        Ok(Self { words, samples, lengths })
    }

    fn of(&self, state: StateId) -> impl Iterator<Item = Term> {
        let first = self.words.split(self.samples[state]);
        let parts = std::iter::successors(first, |&(_, rest)| self.words.split(rest));
        parts.map(|(letter, _)| letter).take(self.lengths[state])
    }
}
