//! What the grammar sees of a text. It is the same for all dialects.

use super::ast::{Binary, Unary};
use crate::syntax::nesting::{Nests, Role};

/// A word or a sign. Its text is found through its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Token {
    Atom,
    /// Spot's `=0` or `=1` after an atom.
    Value(bool),
    Truth(bool),
    Last,
    Unary(Unary),
    /// A temporal operator, which binds more tightly than any connective.
    Binary(Binary),
    And,
    Xor(Binary),
    Or,
    /// An implication or, in Spot, an equivalence too.
    Arrow(Binary),
    Iff(Binary),
    Open,
    Close,
    /// The name of a requirement. The `:=` after it is not in its span.
    Name,
    Semicolon,
}

impl Token {
    pub(super) fn ends_operand(self) -> bool {
        matches!(self, Self::Atom | Self::Value(_) | Self::Truth(_) | Self::Last | Self::Close)
    }
}

impl Nests for Token {
    fn role(&self) -> Role {
        match self {
            Self::Open => Role::Open,
            Self::Close => Role::Close,
            Self::Name | Self::Semicolon => Role::Ends(0),
            Self::Iff(_) => Role::Waits(1),
            Self::Arrow(_) => Role::Waits(2),
            Self::Or => Role::Ends(2),
            Self::Xor(_) => Role::Waits(3),
            Self::And => Role::Ends(3),
            Self::Binary(_) => Role::Waits(4),
            Self::Unary(_) => Role::PREFIX,
            Self::Atom | Self::Value(_) | Self::Truth(_) | Self::Last => Role::OPERAND,
        }
    }
}
