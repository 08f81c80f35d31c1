//! Turns the parser's "this token does not fit" into the mistake that the user made.

use lalrpop_util::ParseError;

use super::Dialect;
use super::lexer::tokens;
use super::token::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::quote;
use crate::syntax::misfit::Misfit;
use crate::syntax::sources::Source;

pub(super) fn explain(
    source: &Source,
    error: ParseError<u32, Token, Error>,
    dialect: Dialect,
    budget: &Budget,
) -> Error {
    let Misfit { found, .. } = match Misfit::of(error) {
        Ok(misfit) => misfit,
        Err(error) => return error,
    };
    let (mut last, mut open) = (None, Vec::new());
    for next in tokens(source, dialect, budget) {
        let (token, span) = match next {
            Ok((_, span)) if found.is_some_and(|(_, found)| span.start >= found.start) => break,
            Ok(next) => next,
            Err(limit) => return limit,
        };
        match token {
            Token::Open => open.push(span),
            Token::Close => _ = open.pop(),
            _ => {}
        }
        last = Some((token, span));
    }
    let is_after_operand = last.is_some_and(|(token, _)| token.ends_operand());
    let Some((token, span)) = found else {
        return match (last, open.pop()) {
            (None, _) => source
                .error(Span::default(), "there is no formula to decide")
                .with_help("write one, such as `G(a -> F b)`"),
            (_, Some(bracket)) if is_after_operand => {
                source.error(bracket, "this `(` is never closed")
            }
            (Some(last), _) => without_operand(source, last, "the end of the text"),
        };
    };
    let text = quote(source.slice(span));
    match (token, last) {
        (Token::Close, _) if is_after_operand => source.error(span, "this `)` closes nothing"),
        (Token::Semicolon | Token::Name, _) if is_after_operand => match (open.pop(), token) {
            (Some(bracket), _) => source.error(bracket, "this `(` is never closed"),
            (None, Token::Name) => source
                .error(span, format!("the requirement {text} starts inside another formula"))
                .with_help("give each formula a name, and end it with `;`"),
            (None, _) => source.error(span, "`;` only ends a requirement with a name").with_help(
                "write one formula with no `;` after it, or several as `r1 := G a; r2 := F b;`",
            ),
        },
        (_, Some((Token::Semicolon, _))) => source
            .error(span, format!("expected the name of a requirement, found {text}"))
            .with_help("a requirement starts with its name, as in `r1 := G a;`"),
        (Token::Value(_), _) => source.error(span, format!("{text} can only follow an atom")),
        (_, Some((_, before))) if is_after_operand => {
            let error = source.error(span, format!("expected an operator, found {text}"));
            let gap = source.slice(Span { start: before.end, end: span.start });
            error.with_help(match dialect {
                Dialect::Plain => operator_advice(source.slice(before), source.slice(span)),
                Dialect::Spot if gap.contains('\n') => {
                    "Spot reads a formula on each line, but a file here has one; join them with `&`"
                        .to_owned()
                }
                Dialect::Spot => {
                    "Spot's operators are `X F G U R V W M xor`; it has none for the past"
                        .to_owned()
                }
                Dialect::Lydia => "join formulas with `&`, `|`, `->`, `<->`, `U` or `R`".to_owned(),
            })
        }
        (_, Some(last)) => without_operand(source, last, &text),
        (Token::Binary(_), None) => source
            .error(span, format!("expected a formula, found {text}"))
            .with_help(quoting(source.slice(span))),
        (_, None) => source.error(span, format!("expected a formula, found {text}")),
    }
}

fn without_operand(source: &Source, (token, operator): (Token, Span), found: &str) -> Error {
    let word = source.slice(operator);
    let message = format!("expected a formula after {}, found {found}", quote(word));
    let error = source.error(operator, message);
    if token != Token::Name && word.chars().all(char::is_alphabetic) {
        error.with_help(quoting(word))
    } else {
        error
    }
}

fn quoting(word: &str) -> String {
    format!("`{word}` is an operator; an atom with that name is written `\"{word}\"`")
}

/// For two operands in a row.
fn operator_advice(first: &str, second: &str) -> String {
    if first.len() <= 8 && first.chars().all(|letter| "XFGYZOH".contains(letter)) {
        let apart = Vec::from_iter(first.chars().map(String::from)).join(" ");
        return format!("operators are whole words: write `{apart}`");
    }
    let advice = match [first, second].map(str::to_ascii_lowercase).each_ref().map(String::as_str) {
        ["not", _] => "write `!` for \"not\"",
        ["always" | "eventually" | "next" | "g" | "f" | "x", _] => {
            "the operators are `G`, `F` and `X`, in upper case"
        }
        ["n", _] => "write `WX` for a weak next",
        [_, "and"] => "write `&` for \"and\"",
        [_, "or"] => "write `|` for \"or\"",
        [_, "until" | "u"] => "write `U`, in upper case",
        _ if second.starts_with(['U', 'R', 'W']) => {
            "join formulas with an operator, which is a whole word: `a U b`, not `a Ub`"
        }
        _ => "join formulas with `&`, `|`, `xor`, `->`, `<->`, `U`, `R`, `W`, `M` or `S`",
    };
    advice.to_owned()
}
