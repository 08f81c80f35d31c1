//! What a generated parser says when it fails, in the form that the three explainers start from.

use lalrpop_util::ParseError;

use super::ast::Span;
use crate::error::Error;

/// The place where a text stops fitting its grammar.
pub(crate) struct Misfit<T> {
    /// The token that does not fit, or `None` at the end of the text.
    pub found: Option<(T, Span)>,
    /// The grammar's terminals that would have fitted, each in double quotes.
    pub expected: Vec<String>,
}

impl<T> Misfit<T> {
    /// An error of the lexer or of a grammar's action needs no explaining, and is passed on.
    pub(crate) fn of(error: ParseError<u32, T, Error>) -> Result<Self, Error> {
        let (found, expected) = match error {
            ParseError::User { error } => return Err(error),
            ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
            ParseError::ExtraToken { token } => (Some(token), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (None, expected),
            // Only lalrpop's own lexer gives this, and no grammar uses that.
            ParseError::InvalidToken { .. } => (None, Vec::new()),
        };
        let found = found.map(|(start, token, end)| (token, Span { start, end }));
        Ok(Self { found, expected })
    }
}
