//! Turns the parser's "this token does not fit" into the mistake that the user made.

use lalrpop_util::ParseError;

use super::lexer::Token;
use crate::Error;
use crate::budget::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::{quote, unexpected_character};
use crate::syntax::sources::Source;
use crate::syntax::tokens::plain_tokens;

/// What to write in place of text in other notations.
const FOREIGN: &[(&str, &str)] = &[
    ("[]", "write `G`"),
    ("□", "write `G`"),
    ("<>", "write `F`"),
    ("◇", "write `F`"),
    (
        "[",
        "write a strong next as `X[!]`, without spaces; group with `( )`; quote a name such as `\"p[0]\"`",
    ),
    ("/\\", "write `&`"),
    ("\\/", "write `|`"),
    ("-->", "write `->`"),
    ("^", "write `!(a <-> b)`"),
    ("//", "a comment starts with `#`"),
    ("/*", "a comment starts with `#`"),
    (";", "a file has one formula, with no `;` after it; join several with `&`"),
    (",", "join formulas with `&`"),
    ("=", "an atom is true or false; quote a longer name, as in `\"x = 1\"`"),
    ("0", "write `false`, or start the name with a letter"),
    ("1", "write `true`, or start the name with a letter"),
    ("“", "write straight double quotes: `\"`"),
];

pub(super) fn explain(
    source: &Source,
    error: ParseError<u32, Token, Error>,
    budget: &Budget,
) -> Error {
    let found = match error {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => {
            Some(token)
        }
        ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. } => None,
    };
    let (mut last, mut open) = (None, Vec::new());
    for next in plain_tokens::<Token>(source, budget) {
        let (token, span) = match next {
            Ok((_, span)) if found.is_some_and(|found| span.start >= found.0) => break,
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
    let is_after_operand =
        matches!(last, Some((Token::Atom | Token::Truth(_) | Token::Last | Token::Close, _)));
    let Some((start, token, end)) = found else {
        return match (last, open.pop()) {
            (None, _) => source
                .error(Span::default(), "there is no formula to decide")
                .with_help("write one, such as `G(a -> F b)`"),
            (_, Some(bracket)) if is_after_operand => {
                source.error(bracket, "this `(` is never closed")
            }
            (Some((_, span)), _) => without_operand(source, span, "the end of the text"),
        };
    };
    let span = Span { start, end };
    let text = quote(source.slice(span));
    match (token, last) {
        (Token::Unknown, _) => unknown(source, span),
        (Token::Close, _) if is_after_operand => source.error(span, "this `)` closes nothing"),
        (_, Some((_, before))) if is_after_operand => {
            let error = source.error(span, format!("expected an operator, found {text}"));
            error.with_help(operator_advice(source.slice(before), source.slice(span)))
        }
        (_, Some((_, before))) => without_operand(source, before, &text),
        (Token::Binary(_), None) => source
            .error(span, format!("expected a formula, found {text}"))
            .with_help(quoting(source.slice(span))),
        (_, None) => source.error(span, format!("expected a formula, found {text}")),
    }
}

fn without_operand(source: &Source, operator: Span, found: &str) -> Error {
    let word = source.slice(operator);
    let error = source.error(operator, format!("expected a formula after `{word}`, found {found}"));
    if word.starts_with(char::is_alphabetic) { error.with_help(quoting(word)) } else { error }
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
        [_, "v"] => "write `R` for \"release\"",
        [_, "m"] => "write `a M b` as `b U (a & b)`",
        _ => "join formulas with `&`, `|`, `->`, `<->`, `U`, `R`, `W` or `S`",
    };
    advice.to_owned()
}

fn unknown(source: &Source, span: Span) -> Error {
    let rest = &source.text[span.start as usize..];
    if let Some((sign, advice)) = FOREIGN.iter().find(|(sign, _)| rest.starts_with(sign)) {
        let span = Span { end: span.start + sign.len() as u32, ..span };
        return source
            .error(span, format!("`{sign}` is not part of a temporal formula"))
            .with_help(*advice);
    }
    match rest.chars().next().unwrap_or_default() {
        '"' => source.error(span, "this name is never closed").with_help("end it with `\"` on the same line"),
        other => source
            .error(span, unexpected_character(other))
            .with_help("a name with other characters than ASCII letters, digits and `_` stands in double quotes"),
    }
}
