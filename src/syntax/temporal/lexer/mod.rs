//! The text of a temporal formula to tokens, as one dialect cuts it.
//!
//! What a word is can depend on the token before it, and one word can be several tokens. So only
//! the signs are left to logos.

mod bounds;
mod foreign;
mod signs;
mod words;

use std::borrow::Cow;

use self::foreign::foreign_sign;
use super::Dialect;
use super::token::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::sources::Source;
use crate::syntax::tokens::{is_blank, within_limits};

pub(super) use self::words::operator_letters;

/// The tokens of the first source. They end with an error at a limit, or at what is no token.
pub(in crate::syntax) fn tokens(
    source: &Source,
    dialect: Dialect,
    budget: &Budget,
) -> impl Iterator<Item = Result<(Token, Span), Error>> {
    let mut lexer = Lexer { source, dialect, at: 0, previous: None, operators_end: 0 };
    within_limits(source, std::iter::from_fn(move || lexer.next_token().transpose()), budget)
}

/// The name that the text of an atom stands for.
pub(super) fn atom_name(text: &str, dialect: Dialect) -> Cow<'_, str> {
    let name = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    if dialect != Dialect::Spot || !name.contains('\\') {
        return name.into();
    }
    let mut rest = name.chars();
    std::iter::from_fn(|| rest.next().and_then(|c| if c == '\\' { rest.next() } else { Some(c) }))
        .collect()
}

/// A token, and the length of its text.
type Cut = (Token, usize);

struct Lexer<'a> {
    source: &'a Source,
    dialect: Dialect,
    /// Where the next token, or the blanks before it, start.
    at: usize,
    previous: Option<(Token, Span)>,
    /// Up to here, each letter of the current word is an operator, as in `GFa`.
    operators_end: usize,
}

impl<'a> Lexer<'a> {
    fn next_token(&mut self) -> Result<Option<(Token, Span)>, Error> {
        self.skip_blanks()?;
        let Some(first) = self.rest().chars().next() else { return Ok(None) };
        let (token, length) = match first {
            _ if self.at < self.operators_end => self.prefix_operator()?,
            '"' => self.quoted()?,
            _ if self.is_in_words(first) => self.word()?,
            _ => self.sign().ok_or_else(|| foreign_sign(self.source, self.at, self.dialect))?,
        };
        let span = self.span(length);
        self.at += length;
        if token == Token::Name {
            self.at += self.rest().find(":=").map_or(0, |gap| gap + ":=".len());
        }
        self.previous = Some((token, span));
        Ok(self.previous)
    }

    fn skip_blanks(&mut self) -> Result<(), Error> {
        loop {
            let rest = self.rest().trim_start_matches(is_blank);
            self.at = self.source.text.len() - rest.len();
            self.at += match self.dialect {
                Dialect::Plain if rest.starts_with('#') => {
                    rest.find(['\r', '\n']).unwrap_or(rest.len())
                }
                Dialect::Spot if rest.starts_with("/*") => self.spot_comment()?,
                _ => return Ok(()),
            };
        }
    }

    /// The length of a comment, which may have others inside it.
    fn spot_comment(&self) -> Result<usize, Error> {
        let text = self.rest().as_bytes();
        let (mut length, mut open) = (2, 1);
        while open > 0 {
            match text[length..] {
                [b'/', b'*', ..] => (length, open) = (length + 2, open + 1),
                [b'*', b'/', ..] => (length, open) = (length + 2, open - 1),
                [_, ..] => length += 1,
                [] => return Err(self.error(2, "this comment is never closed")),
            }
        }
        Ok(length)
    }

    fn quoted(&self) -> Result<Cut, Error> {
        let mut is_escaped = false;
        let mut line = self.rest()[1..].bytes().take_while(|byte| !b"\r\n".contains(byte));
        let end = line.position(|byte| {
            let is_end = byte == b'"' && !is_escaped;
            is_escaped = self.dialect == Dialect::Spot && byte == b'\\' && !is_escaped;
            is_end
        });
        let Some(length) = end.map(|inside| inside + 2) else {
            let error = self.error(1, "this name is never closed");
            return Err(error.with_help("end it with `\"` on the same line"));
        };
        Ok((if self.is_defined_after(length) { Token::Name } else { Token::Atom }, length))
    }

    /// Whether `:=` follows the next `length` bytes.
    fn is_defined_after(&self, length: usize) -> bool {
        self.after(length).starts_with(":=")
    }

    fn is_after_operand(&self) -> bool {
        self.previous.is_some_and(|(token, _)| token.ends_operand())
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.at..]
    }

    /// What follows the next `length` bytes and any blanks.
    fn after(&self, length: usize) -> &'a str {
        self.rest()[length..].trim_start_matches(is_blank)
    }

    fn span(&self, length: usize) -> Span {
        Span { start: self.at as u32, end: (self.at + length) as u32 }
    }

    /// An error at the next `length` bytes.
    fn error(&self, length: usize, message: impl Into<String>) -> Error {
        self.source.error(self.span(length), message)
    }
}
