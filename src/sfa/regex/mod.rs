//! Regular expressions, in the syntax of `regex-syntax`, as automata that match whole words.

mod assertions;
mod pattern;
mod thompson;

use self::pattern::{Features, Pattern};
use self::thompson::Thompson;
use super::determinize::{Subset, partition_by_targets};
use super::limits::Meter;
use super::{Algebra, IntervalSet, Intervals, Limits, Sfa, StateId, explore};
use crate::limits::{Budget, Bulky, Limit};

type Moves<K> = explore::Moves<Intervals<char>, K>;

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
        limits.run(|meter| {
            automaton(pattern, meter, |kind, reads| {
                partition_by_targets(&Intervals::new(), kind.clone(), reads, meter)
            })
        })
    }
}

/// A nondeterministic form of [`Sfa::from_regex`], with a state for each place in the written-out
/// pattern.
pub(crate) fn nondeterministic_regex(
    pattern: &str,
    budget: &Budget,
) -> Result<Sfa<Intervals<char>>, RegexError> {
    let (algebra, meter) = (Intervals::new(), &Meter::new(budget));
    automaton(pattern, meter, |kind, reads| {
        let mut moves = Vec::with_capacity(reads.len());
        for (class, next) in reads {
            let guard = algebra.and(kind, &class)?;
            moves.extend(
                guard.ranges().next().is_some().then(|| (guard.clone(), Subset::from([next]))),
            );
        }
        Ok(moves)
    })
}

/// The offset of the first `.` in a valid pattern that does not match a newline.
pub(crate) fn dot_without_newline(pattern: &str, budget: &Budget) -> Result<Option<usize>, Limit> {
    match Pattern::parse(pattern, budget) {
        Ok((_, features)) => Ok(features.narrow_dot),
        Err(RegexError::Limit(limit)) => Err(limit),
        Err(RegexError::Invalid { .. }) => Ok(None),
    }
}

/// The characters of a pattern that is one character or one class, such as `x`, `\d` or `[a-z]`.
pub(crate) fn character_class(
    pattern: &str,
    budget: &Budget,
) -> Result<IntervalSet<char>, RegexError> {
    if let (Pattern::Class(class), _) = Pattern::parse(pattern, budget)? {
        return Ok(class);
    }
    let message = "expected one character or one class of characters, such as `[a-z]`".into();
    Err(RegexError::Invalid { message, offset: 0 })
}

/// The automaton whose states are the sets of nodes that `group` makes of the moves on one kind of
/// character. An assertion looks at the characters on both sides, so a state remembers what kind it
/// last read, and takes its empty moves only once the kind of the next one is known.
fn automaton(
    text: &str,
    meter: &Meter,
    group: impl Fn(&IntervalSet<char>, Moves<StateId>) -> Result<Moves<Subset>, Limit>,
) -> Result<Sfa<Intervals<char>>, RegexError> {
    let algebra = Intervals::new();
    let (pattern, Features { assertions, .. }) = Pattern::parse(text, meter.budget())?;
    let kinds = assertions::kinds(assertions)?;
    let (mut nfa, start) = Thompson::new(&Bulky::new(pattern, meter.budget()), meter)?;
    let start = (None, Subset::from([start]));
    Ok(explore::build(&algebra, start, meter, |(before, nodes), moves| {
        for (example, kind) in &kinds {
            let reads = nfa.closure(nodes, *before, Some(*example), meter)?.reads;
            for (guard, next) in group(kind, reads)? {
                moves.push((guard, (Some(*example), next)));
            }
        }
        Ok(nfa.closure(nodes, *before, None, meter)?.accepts)
    })?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_is_one_character_wide() {
        let character_class = |pattern| character_class(pattern, &Budget::unlimited());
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
    fn a_class_in_pieces_is_the_class_that_regex_syntax_makes_at_once() {
        use regex_syntax::hir::{Class, HirKind};

        let items = [
            "k",
            "ſ",
            "a-z",
            r"\d",
            r"\W",
            r"\P{Lu}",
            r"\p{Greek}",
            "[:upper:]",
            "[:^lower:]",
            "[^K]",
            "[^a-k&&[^c]]",
            "&&",
            "--",
            "~~",
            " ",
            r"\x7f",
            r"\xff",
            r"\p{Nothing}",
            ".",
            "^",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..400 {
            let flags = random.choice(["", "(?i)", "(?x)", "(?-u)", "(?i-u)"]).unwrap();
            let inside: String =
                (0..random.usize(1..5)).flat_map(|_| random.choice(items)).collect();
            let pattern = format!("{flags}[{}{inside}]", random.choice(["", "^"]).unwrap());
            let whole = regex_syntax::parse(&pattern).ok().map(|hir| match hir.into_kind() {
                HirKind::Class(Class::Unicode(all)) => {
                    all.iter().map(|it| it.start()..=it.end()).collect()
                }
                HirKind::Class(Class::Bytes(all)) => {
                    all.iter().map(|it| it.start().into()..=it.end().into()).collect()
                }
                HirKind::Literal(only) => {
                    str::from_utf8(&only.0).unwrap().chars().map(|c| c..=c).collect()
                }
                other => panic!("{pattern} is {other:?}"),
            });
            assert_eq!(character_class(&pattern, &Budget::unlimited()).ok(), whole, "{pattern}");
        }
    }

    #[test]
    fn equivalent_patterns_have_one_minimal_automaton() -> Result<(), RegexError> {
        let minimal = |pattern| {
            let limits = &Limits::default();
            Ok::<_, RegexError>(
                Sfa::from_regex(pattern, limits)?
                    .minimize(crate::sfa::Minimizer::Symbolic, limits)?,
            )
        };
        assert_eq!(minimal("(a*b*)*")?, minimal("^[ab]*$")?);
        assert_eq!(minimal("(a|b)*abb")?.state_count(), 5);
        Ok(())
    }
}
