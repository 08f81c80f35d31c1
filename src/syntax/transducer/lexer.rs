//! The text of a transducer to tokens.

use logos::Logos;

use crate::Error;
use crate::budget::Budget;
use crate::syntax::ast::Span;
use crate::syntax::limits::{MAX_TOKEN_BYTES, token_too_long};
use crate::syntax::sources::Source;

const TOKENS_PER_CHECK: usize = 1024;

/// A word or a sign. Its text is found through its span.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
pub(in crate::syntax) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9][A-Za-z0-9_]*")]
    Number,
    #[regex(r"b?'([^'\\\r\n]|\\[^\r\n])*'")]
    Character,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)]
    Text,

    #[token("version")]
    Version,
    #[token("input")]
    Input,
    #[token("output")]
    Output,
    #[token("register")]
    Register,
    #[token("let")]
    Let,
    #[token("start")]
    Start,
    #[token("end")]
    End,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("in")]
    In,
    #[token("emit")]
    Emit,
    #[token("set")]
    Set,
    #[token("true")]
    True,
    #[token("false")]
    False,

    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("=")]
    Assign,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("..")]
    Before,
    #[token("..=")]
    Through,
    #[token("||")]
    Either,
    #[token("&&")]
    Both,
    #[token("!")]
    Not,
    #[token("==")]
    Equal,
    #[token("!=")]
    #[token("≠")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    #[token("≤")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    #[token("≥")]
    AtLeast,
    #[token("|")]
    Bar,
    #[token("^")]
    Caret,
    #[token("&")]
    Ampersand,
    #[token("<<")]
    ShiftLeft,
    #[token(">>")]
    ShiftRight,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,

    // The grammar does not accept this, so it ends in a syntax error that explains it.
    #[token("//")]
    #[token("/*")]
    Unknown,
}

/// The tokens of the only file among its sources. They end with an error at a limit.
pub(super) fn tokens(
    source: &Source,
    budget: &Budget,
) -> impl Iterator<Item = Result<(Token, Span), Error>> {
    Token::lexer(&source.text).spanned().enumerate().map(|(count, (token, range))| {
        let span = Span { start: range.start as u32, end: range.end as u32 };
        if range.len() > MAX_TOKEN_BYTES {
            return Err(source.error(span, token_too_long()));
        } else if count.is_multiple_of(TOKENS_PER_CHECK) {
            budget.check().and(budget.reserve_doubling(64 * count))?;
        }
        Ok((token.unwrap_or(Token::Unknown), span))
    })
}
