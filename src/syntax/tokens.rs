//! The tokens of a file, under a budget.
//!
//! The lexer cannot be interrupted within a token, nor between two. So it gets a long text a window
//! at a time, and the comments and white space between two windows are skipped here.

use logos::{Lexer, Logos};
use memchr::{memchr2, memchr3, memmem};

use super::ast::Span;
use super::lexer::Token;
use super::limits::{MAX_TOKEN_BYTES, PIECE, nested_too_deep, token_too_long};
use super::nesting::{Nesting, Nests};
use super::sources::Source;
use crate::error::Error;
use crate::limits::{Budget, Limit};

/// Only tokens that start this early in a window are taken from it, since others may be cut off.
const STRIDE: usize = 16 * PIECE;

const WINDOW: usize = STRIDE + MAX_TOKEN_BYTES + 4;

const TOKENS_PER_CHECK: usize = 1024;

/// The most that a token adds to one of the parser's vectors.
const BYTES_PER_TOKEN: usize = 96;

/// Ends with an error at a limit, or at a token that is too long or damaged.
pub(super) struct Tokens<'a> {
    source: &'a Source,
    budget: &'a Budget,
    lexer: Lexer<'a, Token>,
    /// Where the window starts.
    start: usize,
    is_last_window: bool,
    /// Where the last token ended.
    end: usize,
    count: usize,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a Source, budget: &'a Budget) -> Self {
        let is_short = source.text.len() <= STRIDE;
        let lexer = Token::lexer(if is_short { &source.text } else { "" });
        Self { source, budget, lexer, start: 0, is_last_window: is_short, end: 0, count: 0 }
    }

    /// Opens a window at the next token.
    #[cold]
    fn advance_window(&mut self) -> Result<(), Error> {
        let text = &self.source.text;
        self.start = skip_blank(text, self.end, |_| true, self.budget)?;
        let rest = &text[self.start..];
        self.is_last_window = rest.len() <= STRIDE;
        let window = &rest[..rest.floor_char_boundary(WINDOW)];
        // The lexer would take a string that is cut off for one that is never closed.
        if let Some(quoted) = window.as_bytes().strip_prefix(b"\"")
            && memchr3(b'"', b'\n', b'\r', quoted).unwrap_or(quoted.len()) > MAX_TOKEN_BYTES
        {
            return Err(self.source.error(self.span(0..1), token_too_long()));
        }
        self.lexer = Token::lexer(window);
        Ok(())
    }

    fn span(&self, range: std::ops::Range<usize>) -> Span {
        let base = self.source.base + self.start as u32;
        Span { start: base + range.start as u32, end: base + range.end as u32 }
    }

    #[cold]
    fn poll(&self, span: Span) -> Result<(), Error> {
        let length = (span.end - span.start) as usize;
        if length > MAX_TOKEN_BYTES {
            return Err(self.source.error(span, token_too_long()));
        }
        self.budget.check()?;
        // For the copies that later stages make of a name.
        self.budget.reserve(4 * length)?;
        if self.count.is_multiple_of(16 * TOKENS_PER_CHECK) {
            self.budget.reserve_doubling(self.count * BYTES_PER_TOKEN)?;
        }
        Ok(())
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<(Token, Span), Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let token = self.lexer.next().map(|token| token.unwrap_or(Token::Unknown));
            let range = self.lexer.span();
            // A comment or a string that seems not to end is judged at the start of a window.
            let is_whole = |token| match token {
                Token::UnclosedComment | Token::Unknown => range.start == 0,
                _ => range.start < STRIDE,
            };
            if self.is_last_window || token.is_some_and(is_whole) {
                let (token, span) = (token?, self.span(range.clone()));
                (self.end, self.count) = (self.start + range.end, self.count + 1);
                if matches!(token, Token::Text | Token::Unknown)
                    && let Err(error) = self.source.require_undamaged(span)
                {
                    return Some(Err(error));
                }
                if self.count.is_multiple_of(TOKENS_PER_CHECK) || range.len() > PIECE {
                    return Some(self.poll(span).map(|()| (token, span)));
                }
                return Some(Ok((token, span)));
            }
            if let Err(error) = self.advance_window() {
                return Some(Err(error));
            }
        }
    }
}

/// Fails at the first white space between two tokens that is not ASCII.
pub(super) fn require_ascii_blanks(source: &Source, budget: &Budget) -> Result<(), Error> {
    let (text, mut tokens) = (&source.text, Tokens::new(source, budget));
    if text.is_ascii() {
        return Ok(());
    }
    loop {
        let at = skip_blank(text, tokens.end, |c| c.is_ascii(), budget)?;
        if let Some(blank) = text[at..].chars().next().filter(|&c| is_blank(c)) {
            let start = source.base + at as u32;
            let message = format!("unexpected character U+{:04X}", u32::from(blank));
            let error = source.error(Span { start, end: start + blank.len_utf8() as u32 }, message);
            return Err(error.with_help("replace it with an ordinary space"));
        }
        if tokens.next().transpose()?.is_none() {
            return Ok(());
        }
    }
}

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

/// Where the next token from `at` on starts, or a blank that is not `allowed`. A comment that is
/// never closed counts as a token.
fn skip_blank(
    text: &str,
    mut at: usize,
    allowed: fn(char) -> bool,
    budget: &Budget,
) -> Result<usize, Limit> {
    let mut next_check = at;
    loop {
        if at >= next_check {
            budget.check()?;
            next_check = at + PIECE;
        }
        let bytes = text.as_bytes();
        at = match text[at..].chars().next() {
            Some('#') => {
                find(bytes, at, |piece| memchr2(b'\n', b'\r', piece), budget)?.unwrap_or(text.len())
            }
            Some('/') if bytes[at..].starts_with(b"/*") => {
                match find(bytes, at + 2, |piece| memmem::find(piece, b"*/"), budget)? {
                    Some(end) => end + 2,
                    None => return Ok(at),
                }
            }
            Some(c) if is_blank(c) && allowed(c) => at + c.len_utf8(),
            _ => return Ok(at),
        };
    }
}

/// The first match, of one byte or two, from `from` on.
fn find(
    bytes: &[u8],
    from: usize,
    search: impl Fn(&[u8]) -> Option<usize>,
    budget: &Budget,
) -> Result<Option<usize>, Limit> {
    for start in (from..bytes.len()).step_by(PIECE) {
        if let Some(at) = search(&bytes[start..bytes.len().min(start + PIECE + 1)]) {
            return Ok(Some(start + at));
        }
        budget.check()?;
    }
    Ok(None)
}

/// The tokens of a transducer, whose file is the first of its sources. What is no token is the default one.
pub(crate) fn plain_tokens<'a, T>(
    source: &'a Source,
    budget: &Budget,
) -> impl Iterator<Item = Result<(T, Span), Error>>
where
    T: Logos<'a, Source = str, Extras = ()> + Default + Nests,
{
    let tokens = T::lexer(&source.text).spanned().map(|(token, range)| {
        Ok((token.unwrap_or_default(), Span { start: range.start as u32, end: range.end as u32 }))
    });
    within_limits(source, tokens, budget)
}

/// The same tokens, with an error at a limit, or at one that is too long, too deep or damaged.
pub(super) fn within_limits<T: Nests>(
    source: &Source,
    tokens: impl Iterator<Item = Result<(T, Span), Error>>,
    budget: &Budget,
) -> impl Iterator<Item = Result<(T, Span), Error>> {
    let mut nesting = Nesting::default();
    tokens.enumerate().map(move |(count, next)| {
        let (token, span) = next?;
        if source.range(span).len() > MAX_TOKEN_BYTES {
            return Err(source.error(span, token_too_long()));
        } else if !nesting.admits(token.role()) {
            return Err(source.error(span, nested_too_deep()));
        } else if count.is_multiple_of(TOKENS_PER_CHECK) {
            budget.check().and(budget.reserve_doubling(BYTES_PER_TOKEN * count))?;
        }
        source.require_undamaged(span)?;
        Ok((token, span))
    })
}
