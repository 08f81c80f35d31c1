//! Regular expressions, in the syntax of `regex-syntax`, as automata that match whole words.

mod assertions;
mod thompson;

use regex_syntax::hir::{Class, Hir, HirKind};

use self::thompson::Thompson;
use super::determinize::{Subset, partition_by_targets};
use super::limits::Meter;
use super::{IntervalSet, Intervals, Limits, Minimizer, Sfa, explore};
use crate::Limit;
use crate::budget::Budget;

/// Why a regular expression gave no automaton.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RegexError {
    /// The pattern is wrong.
    #[error("{message}, at offset {offset} of the pattern")]
    #[non_exhaustive]
    Invalid {
        /// The cause.
        message: String,
        /// Where it lies, in bytes from the start of the pattern.
        offset: usize,
    },
    /// A limit was reached.
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Sfa<Intervals<char>> {
    /// A deterministic and complete automaton for the words that `pattern` matches from their
    /// first character to their last. The syntax is that of the `regex` crate, with its anchors
    /// and word boundaries.
    ///
    /// Repetitions are written out, and a pattern that grows past four million nodes that way
    /// fails with [`Limit::Memory`].
    pub fn from_regex(pattern: &str, limits: &Limits) -> Result<Self, RegexError> {
        limits.run(|meter| Ok(automaton(&parse(pattern)?, meter)?))
    }
}

/// The minimal form of [`Sfa::from_regex`].
pub(crate) fn minimal_automaton_of_regex(
    pattern: &str,
    budget: &Budget,
) -> Result<Sfa<Intervals<char>>, RegexError> {
    let meter = Meter::new(budget);
    Ok(automaton(&parse(pattern)?, &meter)?.minimized(Minimizer::Symbolic, &meter)?)
}

/// The characters of a pattern that is one character or one class, such as `x`, `\d` or `[a-z]`.
pub(crate) fn character_class(pattern: &str) -> Result<IntervalSet<char>, RegexError> {
    let hir = parse(pattern)?;
    let mut kind = hir.kind();
    while let HirKind::Capture(group) = kind {
        kind = group.sub.kind();
    }
    match kind {
        HirKind::Class(class) => return Ok(class_members(class)),
        HirKind::Literal(literal) => {
            if let Ok(only) = String::from_utf8_lossy(&literal.0).parse::<char>() {
                return Ok((only..=only).into());
            }
        }
        _ => {}
    }
    let message = "expected one character or one class of characters, such as `[a-z]`".into();
    Err(RegexError::Invalid { message, offset: 0 })
}

/// The parser refuses deep nesting, and whatever could match anything but whole characters.
fn parse(pattern: &str) -> Result<Hir, RegexError> {
    regex_syntax::parse(pattern).map_err(|error| {
        let (message, offset) = match &error {
            regex_syntax::Error::Parse(error) => {
                (error.kind().to_string(), error.span().start.offset)
            }
            regex_syntax::Error::Translate(error) => {
                (error.kind().to_string(), error.span().start.offset)
            }
            other => (other.to_string(), 0),
        };
        RegexError::Invalid { message, offset }
    })
}

fn class_members(class: &Class) -> IntervalSet<char> {
    match class {
        Class::Unicode(class) => class.iter().map(|range| range.start()..=range.end()).collect(),
        Class::Bytes(ascii) => {
            ascii.iter().map(|range| range.start().into()..=range.end().into()).collect()
        }
    }
}

/// The subset construction. An assertion looks at the characters on both sides, so a state
/// remembers what kind of character it last read, and takes its empty moves only once the kind of
/// the next one is known.
fn automaton(hir: &Hir, meter: &Meter) -> Result<Sfa<Intervals<char>>, Limit> {
    let algebra = Intervals::new();
    let kinds = assertions::kinds(hir.properties().look_set())?;
    let (mut nfa, start) = Thompson::new(hir, meter)?;
    explore::build(&algebra, (None, Subset::from([start])), meter, |(before, nodes), moves| {
        for (example, kind) in &kinds {
            let reads = nfa.closure(nodes, *before, Some(*example), meter)?.reads;
            for (guard, next) in partition_by_targets(&algebra, kind.clone(), reads, meter)? {
                moves.push((guard, (Some(*example), next)));
            }
        }
        Ok(nfa.closure(nodes, *before, None, meter)?.accepts)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_is_one_character_wide() {
        assert_eq!(character_class("[a-z]"), Ok(('a'..='z').into()));
        assert_eq!(character_class(r"(?-u:\d)"), Ok(('0'..='9').into()));
        assert_eq!(character_class("(é)"), Ok(('é'..='é').into()));
        assert_eq!(character_class("a|b"), Ok(('a'..='b').into()));
        assert_eq!(character_class("[a&&b]"), Ok(IntervalSet::from_iter([])));
        for pattern in ["", "ab", "a*", "^", "[a"] {
            assert!(matches!(character_class(pattern), Err(RegexError::Invalid { .. })));
        }
    }

    #[test]
    fn equivalent_patterns_have_one_minimal_automaton() -> Result<(), RegexError> {
        let minimal = |pattern| minimal_automaton_of_regex(pattern, &Budget::unlimited());
        assert_eq!(minimal("(a*b*)*")?, minimal("^[ab]*$")?);
        assert_eq!(minimal("(a|b)*abb")?.state_count(), 5);
        Ok(())
    }
}
