//! The tokens that are not made of letters.

use logos::Logos;

use super::{Cut, Lexer};
use crate::syntax::temporal::Dialect;
use crate::syntax::temporal::ast::{Binary, Unary};
use crate::syntax::temporal::token::Token;

/// A token, by the dialects that spell it so.
#[derive(Logos)]
enum Sign {
    #[regex("[!~]", |_| Token::Unary(Unary::Not))]
    #[regex("&&?", |_| Token::And)]
    #[regex(r"\|\|?", |_| Token::Or)]
    #[regex("[-=]>", |_| Token::Arrow(Binary::Implies))]
    #[regex("<[-=]>", |_| Token::Iff(Binary::Iff))]
    #[token("(", |_| Token::Open)]
    #[token(")", |_| Token::Close)]
    #[token(";", |_| Token::Semicolon)]
    All(Token),

    #[token("¬", |_| Token::Unary(Unary::Not))]
    #[token("∧", |_| Token::And)]
    #[token("∨", |_| Token::Or)]
    #[token("⊕", |_| Token::Xor(Binary::Xor))]
    #[regex("[→⇒]", |_| Token::Arrow(Binary::Implies))]
    #[regex("[↔⇔]", |_| Token::Iff(Binary::Iff))]
    PlainAndSpot(Token),

    #[token("⊤", |_| Token::Truth(true))]
    #[token("⊥", |_| Token::Truth(false))]
    Plain(Token),

    #[regex(r"\(\)|[○◯]", |_| Token::Unary(Unary::Next))]
    #[token("Ⓧ", |_| Token::Unary(Unary::StrongNext))]
    #[regex("<>|[◇⋄♢]", |_| Token::Unary(Unary::Eventually))]
    #[regex(r"\[\]|[□⬜◻]", |_| Token::Unary(Unary::Always))]
    #[regex(r"/\\|[*∩]", |_| Token::And)]
    #[regex(r"\\/|[+∪]", |_| Token::Or)]
    #[token("^", |_| Token::Xor(Binary::Xor))]
    #[regex("-->|[⟶⟹]", |_| Token::Arrow(Binary::Implies))]
    #[token("<-->", |_| Token::Iff(Binary::Iff))]
    #[regex(r"=0|[\u{304}\u{305}]", |_| Token::Value(false))]
    #[token("=1", |_| Token::Value(true))]
    Spot(Token),
}

impl Lexer<'_> {
    /// The sign that comes next, if the dialect has it.
    pub(super) fn sign(&self) -> Option<Cut> {
        let mut signs = Sign::lexer(self.rest());
        let token = match (signs.next()?.ok()?, self.dialect) {
            (Sign::All(token), _)
            | (Sign::PlainAndSpot(token), Dialect::Plain | Dialect::Spot)
            | (Sign::Plain(token), Dialect::Plain)
            | (Sign::Spot(token), Dialect::Spot) => token,
            _ => return None,
        };
        let token = match token {
            Token::Iff(operator) if self.dialect == Dialect::Spot => Token::Arrow(operator),
            token => token,
        };
        Some((token, signs.span().end))
    }
}
