//! Assignments as models, and back.

use rustc_hash::FxHashMap;

use crate::answer::{Assignment, Value, Variable};
use crate::diagram::Track;
use crate::error::Error;
use crate::limits::{Budget, Limit, Meter};
use crate::logic::{Forest, Letters};
use crate::search::Model;
use crate::syntax::ast::Kind;
use crate::words::Word;

/// The longest word that is made for an assignment.
const MAX_LENGTH: usize = 20_000_000;

/// Track i is variable i, and then come the bits of the letter, or the hidden set of a tree's nodes.
/// A position is its first 1.
#[derive(Clone, Copy)]
pub(crate) struct Encoding<'a> {
    pub variables: &'a [Variable],
    pub alphabet: Option<&'a Letters>,
    pub forest: Option<&'a Forest>,
    pub has_extent: bool,
}

/// The values of an assignment that no variable has taken yet.
pub(super) struct Given<'a> {
    assignment: &'a Assignment,
    left: FxHashMap<&'a str, &'a Value>,
    missing: Option<String>,
}

impl<'a> Given<'a> {
    pub(super) fn new(assignment: &'a Assignment) -> Result<Self, Error> {
        let mut left = FxHashMap::default();
        for (name, value) in &assignment.values {
            if left.insert(name.as_str(), value).is_some() {
                return Err(Error::input(format!("`{name}` has two values")));
            }
        }
        Ok(Self { assignment, left, missing: None })
    }

    pub(super) fn take(&mut self, name: &str) -> Option<&'a Value> {
        let value = self.left.remove(name);
        if value.is_none() {
            self.missing.get_or_insert_with(|| name.to_owned());
        }
        value
    }

    /// A misspelt name is also a missing one, and is the better thing to report.
    pub(super) fn finish(self) -> Result<(), Error> {
        let mut names = self.assignment.values.iter().map(|(name, _)| name);
        match (names.find(|name| self.left.contains_key(name.as_str())), self.missing) {
            (Some(name), _) => {
                Err(Error::input(format!("the formula has no free variable `{name}`")))
            }
            (None, Some(name)) => Err(Error::input(format!("`{name}` has no value"))),
            (None, None) => Ok(()),
        }
    }
}

impl<'a> Encoding<'a> {
    pub(crate) fn of_words(variables: &'a [Variable], alphabet: Option<&'a Letters>) -> Self {
        Self { variables, alphabet, forest: None, has_extent: false }
    }

    pub(crate) fn decode(&self, model: &Model, budget: &Budget) -> Result<Assignment, Limit> {
        match (model, self.forest) {
            (Model::Word(word), _) => self.decode_word(word, budget),
            (Model::Tree(tree), Some(forest)) => self.decode_tree(tree, forest, budget),
            (Model::Tree(_), None) => unreachable!("a model is of its program's kind"),
        }
    }

    pub(crate) fn encode(&self, assignment: &Assignment, budget: &Budget) -> Result<Model, Error> {
        match (self.forest, &assignment.tree) {
            (Some(forest), _) => self.encode_tree(assignment, forest, budget).map(Model::Tree),
            (None, Some(_)) => {
                Err(Error::input("a tree was given, but the formula is about words"))
            }
            (None, None) => self.encode_word(assignment, budget).map(Model::Word),
        }
    }

    pub(crate) fn decode_word(&self, word: &Word, budget: &Budget) -> Result<Assignment, Limit> {
        let mut poll = budget.poll();
        let (bits, count) = (self.alphabet.map_or(0, Letters::bits), self.variables.len());
        budget.reserve(count * size_of::<(String, Value, Vec<usize>)>())?;
        let mut ones = vec![Vec::new(); count];
        let mut codes = vec![0; if self.alphabet.is_some() { word.letters.len() } else { 0 }];
        for (at, letter) in word.letters.iter().enumerate() {
            poll.after(1 + letter.len())?;
            for track in letter.iter().map(|track| track.0 as usize) {
                match ones.get_mut(track) {
                    Some(own) => own.push(at),
                    None => codes[at] |= 1 << (count + bits - 1 - track),
                }
            }
        }
        let mut values = Vec::with_capacity(count);
        for ((track, variable), ones) in (0..).map(Track).zip(self.variables).zip(ones) {
            poll.after(1 + variable.name.len() / 16)?;
            let value = match variable.kind {
                Kind::Boolean => Value::Boolean(word.first.binary_search(&track).is_ok()),
                Kind::Position => Value::Position(ones.first().copied().unwrap_or(0)),
                Kind::Set => Value::Set(ones),
            };
            values.push((variable.name.clone(), value));
        }
        let text = self.alphabet.map(|letters| letters.spell(&codes));
        Ok(Assignment { length: word.letters.len(), values, word: text, depth: None, tree: None })
    }

    fn encode_word(&self, assignment: &Assignment, budget: &Budget) -> Result<Word, Error> {
        let length = assignment.length;
        if length > MAX_LENGTH {
            return Err(Error::input(format!(
                "the length {length} is beyond the limit of {MAX_LENGTH}"
            )));
        }
        // The compiler makes a second copy, and each letter with a 1 has a block of its own.
        budget.reserve(2 * length * (size_of::<Vec<Track>>() + 32))?;
        let mut given = Given::new(assignment)?;
        let mut word =
            Word { first: Vec::new(), letters: Meter::new(budget).filled(Vec::new(), length)? };
        let mut poll = budget.poll();
        for (track, Variable { name, kind }) in (0..).map(Track).zip(self.variables) {
            let ones = match (given.take(name), kind) {
                (Some(&Value::Boolean(value)), Kind::Boolean) => {
                    word.first.extend(value.then_some(track));
                    &[]
                }
                (Some(Value::Position(at)), Kind::Position) => std::slice::from_ref(at),
                (Some(Value::Set(elements)), Kind::Set) => elements,
                (Some(value), _) => {
                    let wanted =
                        ["`true` or `false`", "a number", "a set such as `{1,2}`"][*kind as usize];
                    return Err(Error::input(format!("`{name}` takes {wanted}, not `{value}`")));
                }
                (None, _) => &[],
            };
            poll.after(1 + ones.len())?;
            for &at in ones {
                let outside = || {
                    Error::input(format!(
                        "`{name}` has position {at}, outside a word of length {length}"
                    ))
                };
                word.letters.get_mut(at).ok_or_else(outside)?.push(track);
            }
        }
        given.finish()?;
        self.add_letters(assignment, &mut word)?;
        Ok(word)
    }

    fn add_letters(&self, assignment: &Assignment, word: &mut Word) -> Result<(), Error> {
        let (letters, text) = match (self.alphabet, &assignment.word) {
            (None, None) => return Ok(()),
            (Some(letters), Some(text)) => (letters, text),
            (None, Some(_)) => {
                return Err(Error::input("a word was given, but the formula declares no alphabet"));
            }
            (Some(_), None) => {
                return Err(Error::input("the formula declares an alphabet, so it needs a word"));
            }
        };
        let codes = letters.read(text).map_err(Error::input)?;
        if codes.len() != assignment.length {
            return Err(Error::input(format!(
                "the word has length {}, not {}",
                codes.len(),
                assignment.length
            )));
        }
        for (letter, code) in word.letters.iter_mut().zip(codes) {
            let tracks = (self.variables.len() as u32..).map(Track).zip((0..letters.bits()).rev());
            letter.extend(tracks.filter(|(_, bit)| code >> bit & 1 == 1).map(|(track, _)| track));
        }
        Ok(())
    }
}
