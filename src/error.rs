//! Errors as values: what went wrong, and where in the user's text.

use std::fmt;

use crate::limits::{Limit, Stop};

/// Why a query has no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or a file cannot be read or written.
    #[error("{0}")]
    Input(Box<Diagnostic>),
    /// A limit was reached. The diagnostic points at the subformula that was being built.
    #[error("{1}")]
    Limit(Limit, Box<Diagnostic>),
}

impl Error {
    /// The message and its place.
    pub fn diagnostic(&self) -> &Diagnostic {
        match self {
            Self::Input(diagnostic) | Self::Limit(_, diagnostic) => diagnostic,
        }
    }

    /// A fixed limit on some size, which more memory would not lift.
    pub(crate) fn capacity(message: impl Into<String>) -> Self {
        Self::Limit(Limit::Memory, Box::new(Diagnostic::new(message)))
    }

    /// An input error that belongs to no place in a text.
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    /// The same error at a place.
    pub(crate) fn at(mut self, place: Place) -> Self {
        let (Self::Input(diagnostic) | Self::Limit(_, diagnostic)) = &mut self;
        diagnostic.place = Some(place);
        self
    }

    /// The same error with advice.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        let (Self::Input(diagnostic) | Self::Limit(_, diagnostic)) = &mut self;
        diagnostic.help = Some(help.into());
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(Box::new(diagnostic))
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit, Box::new(Diagnostic::new(limit.to_string())))
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(limit) => limit.into(),
            // Whoever sets an allowance handles its end; if not, the work was too much.
            Stop::Allowance => Limit::Memory.into(),
            Stop::Unfit => Limit::Positions.into(),
        }
    }
}

/// A message for the user. `Display` gives it on one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The cause, in the user's terms.
    pub message: String,
    /// Where it lies.
    pub place: Option<Place>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), place: None, help: None }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.message)
    }
}

/// A place in a text. `Display` gives `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the file.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// The column in characters, counted from 1.
    pub column: usize,
    /// The line's text, cut down to the neighbourhood of the place if it is long.
    pub(crate) excerpt: String,
    /// The bytes of `excerpt` to underline.
    pub(crate) marked: std::ops::Range<usize>,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
