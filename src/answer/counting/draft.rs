//! An example that is written down a letter at a time.
//!
//! A whole word, with a list of tracks for each letter, would take several times the memory, and
//! then one long call to decode and another to free.

use crate::answer::{Assignment, Automaton, Value};
use crate::diagram::Track;
use crate::limits::{Budget, Limit};
use crate::syntax::ast::Kind;

const LETTERS_BETWEEN_POLLS: usize = 1 << 12;

pub(super) struct Draft {
    values: Vec<Value>,
    /// The number of each letter, if there is an alphabet.
    codes: Vec<u32>,
    length: usize,
}

impl Draft {
    /// `first` has the Booleans that are true, ascending.
    pub(super) fn new(automaton: &Automaton, first: &[Track]) -> Self {
        let variables = (0..).map(Track).zip(&automaton.variables);
        let values = variables.map(|(track, variable)| match variable.kind {
            Kind::Boolean => Value::Boolean(first.binary_search(&track).is_ok()),
            Kind::Position => Value::Position(0),
            Kind::Set => Value::Set(Vec::new()),
        });
        Self { values: values.collect(), codes: Vec::new(), length: 0 }
    }

    /// Appends the letter with these 1s. A position has only one in the whole word, and the bits
    /// of the alphabet's letter, if there is an alphabet, come after the variables.
    pub(super) fn push(&mut self, ones: &[Track], letter_bits: Option<usize>) {
        let (mut code, tracks) = (0, self.values.len() + letter_bits.unwrap_or(0));
        for track in ones.iter().map(|track| track.0 as usize) {
            match self.values.get_mut(track) {
                Some(Value::Set(elements)) => elements.push(self.length),
                Some(position) => *position = Value::Position(self.length),
                None => code |= 1 << (tracks - 1 - track),
            }
        }
        self.codes.extend(letter_bits.map(|_| code));
        self.length += 1;
    }

    pub(super) fn finish(
        self,
        automaton: &Automaton,
        budget: &Budget,
    ) -> Result<Assignment, Limit> {
        budget.check()?;
        let word = automaton.alphabet.as_ref().map(|letters| {
            let mut word = String::new();
            for start in (0..self.length).step_by(LETTERS_BETWEEN_POLLS) {
                budget.check()?;
                // The letter before the piece is spelled again, to get any space after it.
                let known = &self.codes[start.saturating_sub(1)..start];
                let end = self.length.min(start + LETTERS_BETWEEN_POLLS);
                let piece = letters.spell(&self.codes[start - known.len()..end]);
                word.push_str(&piece[if start == 0 { 0 } else { letters.spell(known).len() }..]);
            }
            Ok(word)
        });
        let names = automaton.variables.iter().map(|variable| variable.name.clone());
        let values = names.zip(self.values).collect();
        Ok(Assignment {
            length: self.length,
            values,
            word: word.transpose()?,
            depth: None,
            tree: None,
        })
    }
}
