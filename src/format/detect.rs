//! Reading an automaton in whichever format its file begins like.

use super::{json, listed, mona, plain};
use crate::answer::{Automaton, TreeAutomaton};
use crate::error::Error;
use crate::limits::{Budget, Meter};
use crate::syntax::error_at;

/// A file from its first word on.
pub(super) fn beginning(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_ascii_start()
}

/// The error for a file that begins like no format.
fn no_automaton(name: &str, text: &str, what: &str) -> Error {
    let at = text.len() - beginning(text).len();
    error_at(name, text, at..at + 1, format!("expected {what}"))
}

/// Explains why a tree automaton was not read as one on words.
pub(crate) fn if_on_trees(text: &str, budget: &Budget) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Input(_) if TreeAutomaton::is_in(text, budget) => {
            error.with_help("this is an automaton on trees, and one on words is needed")
        }
        error => error,
    }
}

impl Automaton {
    /// Reads any of the three formats, which its first character tells apart. All of the file's
    /// states are there under their own numbers, so some may be unreachable.
    pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        let rest = beginning(text);
        match rest.bytes().next() {
            Some(b'{') => json::read_whole(name, text, budget),
            Some(b'0'..=b'9') => plain::read_whole(name, text, budget),
            _ if rest.starts_with("MONA") => mona::read_whole(name, text, budget),
            _ => Err(no_automaton(name, text, "an automaton").with_help(
                "an automaton begins with `{`, with `MONA DFA` or `MONA GTA`, or with its number of states",
            )),
        }
    }

    /// The part that words can reach.
    pub(crate) fn reachable(self, budget: &Budget) -> Result<Self, Error> {
        Ok(Self { dfa: listed::reachable(&self.dfa, &mut Meter::new(budget))?, ..self })
    }
}

impl TreeAutomaton {
    /// Whether a file claims to hold a tree automaton, and not one on words.
    pub(crate) fn is_in(text: &str, budget: &Budget) -> bool {
        match beginning(text) {
            rest if rest.starts_with('{') => json::is_tree(text, budget),
            rest => {
                rest.strip_prefix("MONA").is_some_and(|it| it.trim_ascii_start().starts_with("GTA"))
            }
        }
    }

    /// Reads either format. All of the file's states are there, so some may be unreachable.
    pub(crate) fn read(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        let read = match beginning(text) {
            rest if rest.starts_with('{') => json::read_tree(name, text, budget),
            rest if rest.starts_with("MONA") => mona::read_tree(name, text, budget),
            _ => {
                let error = no_automaton(name, text, "a tree automaton");
                return Err(error.with_help("a tree automaton begins with `{` or with `MONA GTA`"));
            }
        };
        read.map_err(|error| match error {
            Error::Input(_) if !Self::is_in(text, budget) && is_on_words(text) => {
                error.with_help("this is an automaton on words, and one on trees is needed")
            }
            error => error,
        })
    }
}

fn is_on_words(text: &str) -> bool {
    let rest = beginning(text);
    rest.starts_with("MONA DFA") || rest.starts_with('{') && rest.contains(json::FORMAT)
}
