//! Counts what waits on the stack of the parser of a temporal formula or a transducer.
//!
//! A parser cannot be interrupted while it unwinds its stack, and a huge one takes long to free.

use super::limits::MAX_OPEN;

/// What a token does to the operators before it. It ends those of a higher rank; ranks start at 1.
pub(crate) enum Role {
    Open,
    Close,
    /// An operator that groups to the right, and so waits above those of its own rank.
    Waits(u8),
    /// Any other token.
    Ends(u8),
}

impl Role {
    pub(crate) const PREFIX: Self = Self::Waits(u8::MAX);
    pub(crate) const OPERAND: Self = Self::Ends(u8::MAX - 1);
}

/// A token with a [`Role`].
pub(crate) trait Nests {
    fn role(&self) -> Role;
}

const BRACKET: u8 = 0;

/// The ranks of the brackets and operators that wait for their right end.
#[derive(Default)]
pub(super) struct Nesting(Vec<u8>);

impl Nesting {
    /// Whether at most [`MAX_OPEN`] wait after the next token.
    pub(super) fn admits(&mut self, role: Role) -> bool {
        match role {
            Role::Open => self.0.push(BRACKET),
            Role::Close => {
                self.end_above(BRACKET);
                self.0.pop();
            }
            Role::Waits(rank) => {
                self.end_above(rank);
                self.0.push(rank);
            }
            Role::Ends(rank) => self.end_above(rank),
        }
        self.0.len() <= MAX_OPEN
    }

    fn end_above(&mut self, rank: u8) {
        while self.0.pop_if(|waiting| *waiting > rank).is_some() {}
    }
}
