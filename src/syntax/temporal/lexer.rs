//! The text of a temporal formula to tokens.

use logos::Logos;

use super::ast::{Binary, Unary};
use crate::syntax::nesting::{Nests, Role};

/// A word or a sign. Its text is found through its span.
#[derive(Logos, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[logos(skip r"[\s\u{200B}\u{2060}\u{FEFF}]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
pub(in crate::syntax) enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*", priority = 1)]
    #[regex(r#""[^"\r\n]*""#)]
    Atom,
    #[regex("true|True|TRUE|⊤", |_| true)]
    #[regex("false|False|FALSE|⊥", |_| false)]
    Truth(bool),
    #[token("last")]
    Last,

    #[regex("[!~¬]", |_| Unary::Not)]
    #[token("X", |_| Unary::Next)]
    #[token("X[!]", |_| Unary::StrongNext)]
    #[regex("[Ww]X", |_| Unary::WeakNext)]
    #[token("F", |_| Unary::Eventually)]
    #[token("G", |_| Unary::Always)]
    #[token("Y", |_| Unary::Yesterday)]
    #[regex("WY|Z", |_| Unary::WeakYesterday)]
    #[token("O", |_| Unary::Once)]
    #[token("H", |_| Unary::Historically)]
    Unary(Unary),
    #[token("U", |_| Binary::Until)]
    #[token("W", |_| Binary::WeakUntil)]
    #[token("R", |_| Binary::Release)]
    #[token("S", |_| Binary::Since)]
    Binary(Binary),

    #[regex("&&?|∧")]
    And,
    #[regex(r"\|\|?|∨")]
    Or,
    #[regex("[-=]>|→|⇒", |_| Binary::Implies)]
    Implies(Binary),
    #[regex("<[-=]>|↔|⇔", |_| Binary::Iff)]
    Iff(Binary),
    #[token("(")]
    Open,
    #[token(")")]
    Close,

    // The grammar does not accept this, so it ends in a syntax error that explains it.
    #[default]
    Unknown,
}

impl Nests for Token {
    fn role(&self) -> Role {
        match self {
            Self::Open => Role::Open,
            Self::Close => Role::Close,
            Self::Iff(_) => Role::Waits(1),
            Self::Implies(_) => Role::Waits(2),
            Self::And | Self::Or => Role::Ends(2),
            Self::Binary(_) => Role::Waits(3),
            Self::Unary(_) => Role::PREFIX,
            Self::Atom | Self::Truth(_) | Self::Last | Self::Unknown => Role::OPERAND,
        }
    }
}
