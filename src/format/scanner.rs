//! The words of an automaton file, with errors that say where they are.

use std::ops::Range;

use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::{MAX_TOKEN_BYTES, error_at, token_too_long};

/// The most states or nodes that an automaton can have.
pub(super) const MAX_COUNT: usize = 1 << 29;

const BYTES_BETWEEN_POLLS: usize = 1 << 16;

/// Splits a text at white space.
pub(super) struct Scanner<'a> {
    name: &'a str,
    text: &'a str,
    budget: &'a Budget,
    /// The bytes of the word that was read last.
    last: Range<usize>,
    /// The offset at which the budget is next looked at.
    next_poll: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(name: &'a str, text: &'a str, budget: &'a Budget) -> Self {
        let start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Self { name, text, budget, last: start..start, next_poll: BYTES_BETWEEN_POLLS }
    }

    /// The next word, which is empty at the end of the text.
    fn advance(&mut self) -> Result<&'a str, Error> {
        let mut start = self.last.end;
        loop {
            if start >= self.next_poll {
                self.budget.check()?;
                self.next_poll = start + BYTES_BETWEEN_POLLS;
            }
            if !self.text.as_bytes().get(start).is_some_and(u8::is_ascii_whitespace) {
                break;
            }
            start += 1;
        }
        self.move_to(start);
        if self.last.len() > MAX_TOKEN_BYTES {
            return Err(self.error(token_too_long()));
        }
        Ok(&self.text[self.last.clone()])
    }

    /// The next word. `what` describes it for the error at the end of the text.
    pub(super) fn word(&mut self, what: &str) -> Result<&'a str, Error> {
        match self.advance()? {
            "" => Err(self.error(format!("the file ends where {what} should be"))),
            word => Ok(word),
        }
    }

    /// Reads the words of `phrase`.
    pub(super) fn expect(&mut self, phrase: &str) -> Result<(), Error> {
        let what = format!("`{phrase}`");
        for wanted in phrase.split(' ') {
            if self.word(&what)? != wanted {
                return Err(self.expected(&what));
            }
        }
        Ok(())
    }

    /// A number below `bound`.
    pub(super) fn index(&mut self, what: &str, bound: usize) -> Result<usize, Error> {
        let word = self.word(what)?;
        self.as_index(word, what, bound)
    }

    /// The same for the word that was read last.
    pub(super) fn as_index(&self, word: &str, what: &str, bound: usize) -> Result<usize, Error> {
        match word.parse() {
            Ok(number) if number < bound => Ok(number),
            _ if bound == 0 => Err(self.error(format!("expected {what}, but there are none"))),
            _ => Err(self.expected(&format!("{what}, from 0 to {}", bound - 1))),
        }
    }

    /// The number of things that the rest of the text lists, each in at least one word. Room for
    /// that many is therefore in proportion to the text.
    pub(super) fn count(&mut self, things: &str) -> Result<usize, Error> {
        let what = format!("the number of {things}");
        let word = self.word(&what)?;
        if !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.expected(&what));
        }
        let room = MAX_COUNT.min((self.text.len() - self.last.end) / 2);
        let count = word.parse().ok().filter(|&count| count <= room);
        count.ok_or_else(|| self.error(format!("the file is too short for this many {things}")))
    }

    /// The same for things of which there must be one or more.
    pub(super) fn positive_count(&mut self, things: &str) -> Result<usize, Error> {
        match self.count(things)? {
            0 => Err(self.error(format!("the number of {things} must be at least 1"))),
            count => Ok(count),
        }
    }

    /// Whether a word that begins with a digit comes next, before the line ends.
    pub(super) fn has_number_on_line(&self) -> bool {
        let mut rest = self.text.as_bytes()[self.last.end..].iter();
        rest.find(|byte| !matches!(byte, b' ' | b'\t')).is_some_and(u8::is_ascii_digit)
    }

    /// Fails unless only white space is left.
    pub(super) fn finish(&mut self) -> Result<(), Error> {
        if self.advance()?.is_empty() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }

    /// Where the word that was read last begins.
    pub(super) fn offset(&self) -> usize {
        self.last.start
    }

    /// Makes the word at `offset` the one that was read last.
    pub(super) fn move_to(&mut self, offset: usize) {
        let rest = self.text.as_bytes()[offset..].iter().take(MAX_TOKEN_BYTES + 1);
        self.last = offset..offset + rest.take_while(|byte| !byte.is_ascii_whitespace()).count();
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}"))
    }

    /// An error about the word that was read last.
    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        error_at(self.name, self.text, self.last.clone(), message.into())
    }
}
