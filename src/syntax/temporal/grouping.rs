//! In the dialect of Lydia, refuses operators whose grouping depends on the tool.

use super::Dialect;
use super::lexer::tokens;
use super::token::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::sources::Source;

/// The operators so far between one pair of brackets.
#[derive(Default)]
struct Level {
    latest: Option<(Token, Span)>,
    arrow: Option<(Token, Span)>,
}

/// All tools agree that `&` binds more tightly than `|`, and that than an arrow, and a chain of `<->`
/// means the same however it is grouped. Any other two binary operators need brackets.
pub(super) fn require_brackets(source: &Source, budget: &Budget) -> Result<(), Error> {
    let mut outer = Vec::new();
    let mut level = Level::default();
    for next in tokens(source, Dialect::Lydia, budget) {
        let (token, span) = next?;
        let rival = match token {
            Token::Open => {
                outer.push(std::mem::take(&mut level));
                None
            }
            Token::Close | Token::Semicolon => {
                level = outer.pop().unwrap_or_default();
                None
            }
            Token::Binary(_) | Token::And | Token::Or | Token::Arrow(_) | Token::Iff(_) => {
                level.add(token, span)
            }
            _ => None,
        };
        if let Some(rival) = rival {
            let [first, second] = [rival, span].map(|span| source.slice(span));
            let message = format!("it is not certain how Lydia groups `a {first} b {second} c`");
            let help = format!("write `(a {first} b) {second} c` or `a {first} (b {second} c)`");
            return Err(source.error(span, message).with_help(help));
        }
    }
    Ok(())
}

impl Level {
    /// Gives an earlier operator that the new one cannot stand beside.
    fn add(&mut self, token: Token, span: Span) -> Option<Span> {
        let is_temporal = |token| matches!(token, Token::Binary(_));
        let latest = self.latest.replace((token, span));
        let rival = latest.filter(|&(latest, _)| is_temporal(latest) || is_temporal(token));
        let arrow = match token {
            Token::Arrow(_) => self.arrow.replace((token, span)),
            Token::Iff(_) => self.arrow.replace((token, span)).filter(|it| it.0 != token),
            _ => None,
        };
        rival.or(arrow).map(|(_, span)| span)
    }
}
