//! The text of a transducer to tokens.

use logos::Logos;

use crate::syntax::nesting::{Nests, Role};

/// A word or a sign. Its text is found through its span.
#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
pub(in crate::transducer) enum Token {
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
    #[default]
    Unknown,
}

impl Nests for Token {
    fn role(&self) -> Role {
        match self {
            Self::OpenParen | Self::OpenBrace => Role::Open,
            Self::CloseParen | Self::CloseBrace => Role::Close,
            Self::Not | Self::Minus | Self::If => Role::PREFIX,
            // Binary operators group to the left, so few of them wait within one bracket.
            _ => Role::OPERAND,
        }
    }
}
