//! Symbolic finite automata: automata whose transitions carry sets of letters.
//!
//! An [`Algebra`] says what the letters and their sets are: [`BitVectors`], [`Intervals`] of
//! integers or characters, [`Strings`], [`Pairs`] of these, or the terms of an [`Smt`] solver. An
//! [`Sfa`] comes from a [`Builder`] or a regular expression, and its operations run under [`Limits`].
//!
//! ```
//! use mso::sfa::{Limits, Minimizer, Sfa};
//!
//! let limits = Limits::new();
//! let word = Sfa::from_regex("[a-z]+", &limits)?;
//! let syllables = Sfa::from_regex("([b-df-hj-np-tv-z][aeiou])+", &limits)?;
//! assert!(syllables.accepts("banana".chars()));
//!
//! // Every run of syllables is a word, but not the other way round.
//! assert_eq!(syllables.inclusion_counterexample(&word, &limits)?, None);
//! assert_eq!(word.inclusion_counterexample(&syllables, &limits)?, Some(vec!['a']));
//!
//! // Minimal automata are canonical.
//! let either = word.union(&syllables, &limits)?.minimize(Minimizer::Symbolic, &limits)?;
//! assert_eq!(either, word.minimize(Minimizer::Moore, &limits)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod algebra;
mod automaton;
mod builder;
mod decide;
mod determinize;
mod explore;
mod forms;
mod limits;
mod minimize;
mod product;
mod regex;

pub use automaton::{Sfa, Size, StateId, Transition};
pub use builder::Builder;
pub use limits::Limits;
pub use minimize::Minimizer;
pub(crate) use minimize::classes;
pub use regex::RegexError;
pub(crate) use regex::{character_class, dot_without_newline, nondeterministic_regex};

pub use algebra::{
    Algebra, BitGuard, BitVectors, Discrete, IntervalSet, Intervals, PairGuard, Pairs, Smt,
    SmtGuard, SmtLetter, SmtSolver, Sort, StringSet, Strings,
};
