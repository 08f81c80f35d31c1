//! `X`, `F` and `G`, with what may follow them in square brackets.

use super::{Cut, Lexer};
use crate::error::Error;
use crate::syntax::explain::quote;
use crate::syntax::temporal::Dialect;
use crate::syntax::temporal::ast::{Bounds, MAX_NESTING, Unary};
use crate::syntax::temporal::token::Token;

/// What may stand between the two ends of a range.
const SEPARATORS: [&str; 4] = [":", "..", ",", "to"];

/// Why the text between the brackets is no bound.
enum Flaw {
    Shape,
    TooLarge,
    Backwards,
}

impl Lexer<'_> {
    /// The operator whose letter comes next.
    pub(super) fn prefix_operator(&self) -> Result<Cut, Error> {
        let letter = &self.rest()[..1];
        // `[]` is a sign of its own.
        let Some(inside) = self.after(1).strip_prefix('[').filter(|it| !it.starts_with(']')) else {
            let operator = match letter {
                "X" => Unary::Next,
                "F" => Unary::Eventually,
                _ => Unary::Always,
            };
            return Ok((Token::Unary(operator), 1));
        };
        let opened = self.rest().len() - inside.len();
        let Some(end) = inside.find(']') else {
            return Err(self.error(opened, "this `[` is never closed"));
        };
        let text = &self.rest()[..opened + end + 1];
        if self.dialect == Dialect::Lydia && text != "X[!]" {
            return Err(self.unsure_of_lydia(text, "write it with `X` or `X[!]`"));
        }
        let operator = bounded(letter, &inside[..end]).map_err(|flaw| self.refuse(text, flaw))?;
        Ok((Token::Unary(operator), text.len()))
    }

    fn refuse(&self, text: &str, flaw: Flaw) -> Error {
        let error = |problem: &str| self.error(text.len(), format!("{} {problem}", quote(text)));
        match (flaw, &text[..1]) {
            (Flaw::TooLarge, _) => {
                error(&format!("looks more than {MAX_NESTING} steps ahead, which is the limit"))
            }
            (Flaw::Backwards, _) => {
                error("ends before it starts").with_help("write the smaller number first")
            }
            (Flaw::Shape, "X") => error("has no number of steps")
                .with_help("write `X[3]` or, if those steps must exist, `X[3!]` or `X[!]`"),
            (Flaw::Shape, letter) => error("has no range of steps").with_help(format!(
                "write `{letter}[2:4]`, `{letter}[2:]` or, if those steps must exist, `{letter}[2:4!]`"
            )),
        }
    }
}

fn bounded(letter: &str, inside: &str) -> Result<Unary, Flaw> {
    let is_strong = inside.ends_with('!');
    let inside = inside.strip_suffix('!').unwrap_or(inside).trim();
    if letter == "X" {
        if inside.is_empty() && is_strong {
            return Ok(Unary::StrongNext);
        }
        let steps = number(inside)?;
        return Ok(Unary::NextAfter { steps, is_strong });
    }
    let ends = SEPARATORS.iter().find_map(|separator| inside.split_once(separator));
    let (from, to) = ends.ok_or(Flaw::Shape)?;
    let from = number(from.trim())?;
    let to = match to.trim() {
        "" | "$" | "inf" => None,
        to => Some(number(to)?),
    };
    if to.is_some_and(|to| to < from) {
        return Err(Flaw::Backwards);
    }
    let bounds = Bounds { from, to, is_strong };
    Ok(if letter == "F" { Unary::EventuallyIn(bounds) } else { Unary::AlwaysIn(bounds) })
}

fn number(text: &str) -> Result<u16, Flaw> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Flaw::Shape);
    }
    text.parse().ok().filter(|&steps| usize::from(steps) <= MAX_NESTING).ok_or(Flaw::TooLarge)
}
