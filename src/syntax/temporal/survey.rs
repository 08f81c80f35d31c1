//! What is noted of a formula's tokens on their way to the parser.

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::ast::{Binary, Bounds, Unary};
use super::lexer::atom_name;
use super::token::Token;
use super::{Choices, Dialect, Next, Step};
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::{Name, Span};
use crate::syntax::sources::Source;

#[derive(Default)]
pub(super) struct Survey<'a> {
    /// In the order of their first occurrence.
    pub atoms: Vec<Name<'a>>,
    pub atom_names: FxHashSet<&'a str>,
    /// Whether there is an `X` or a bound without a `!`.
    pub has_plain_next: bool,
    /// Whether an operator has square brackets, as in Spot and Lydia.
    has_brackets: bool,
    has_future: bool,
    has_past: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn note_atom(
        &mut self,
        source: &Source,
        span: Span,
        dialect: Dialect,
        arena: &'a Bump,
        budget: &Budget,
    ) -> Result<(), Error> {
        let name = atom_name(source.slice(span), dialect);
        if !self.atom_names.contains(&*name) {
            require_visible(&name, source, span)?;
            let names = &mut self.atom_names;
            budget.before_insertion(names.len(), names.capacity(), size_of::<Name<'_>>())?;
            let text = &*arena.alloc_str(&name);
            names.insert(text);
            self.atoms.push(Name { text, span });
        }
        Ok(())
    }

    pub(super) fn note_operator(&mut self, token: Token) {
        match token {
            Token::Unary(Unary::Next) => self.has_plain_next = true,
            Token::Unary(Unary::StrongNext) => self.has_brackets = true,
            Token::Unary(
                Unary::NextAfter { is_strong, .. }
                | Unary::EventuallyIn(Bounds { is_strong, .. })
                | Unary::AlwaysIn(Bounds { is_strong, .. }),
            ) => {
                self.has_brackets = true;
                self.has_plain_next |= !is_strong;
            }
            _ => {}
        }
        match token {
            Token::Unary(Unary::Not) => {}
            Token::Unary(operator) if operator.is_past() => self.has_past = true,
            Token::Binary(Binary::Since) => self.has_past = true,
            Token::Unary(_) | Token::Binary(_) => self.has_future = true,
            _ => {}
        }
    }

    pub(super) fn plain_next(&self, choices: Choices) -> Next {
        let is_weak = self.has_brackets || choices.notation() != Dialect::Plain;
        choices.next.unwrap_or(if is_weak { Next::Weak } else { Next::Strong })
    }

    pub(super) fn step(&self, choices: Choices) -> Step {
        let is_pure_past = self.has_past && !self.has_future;
        choices.step.unwrap_or(if is_pure_past { Step::Last } else { Step::First })
    }
}

/// XML has no way to write the last two characters.
pub(super) fn require_visible(name: &str, source: &Source, span: Span) -> Result<(), Error> {
    let is_unfit = |c: char| {
        c != ' ' && c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    if name.trim().is_empty() || name.contains(is_unfit) {
        let message = "a name must have visible characters, and between those only plain spaces";
        return Err(source.error(span, message));
    }
    Ok(())
}
