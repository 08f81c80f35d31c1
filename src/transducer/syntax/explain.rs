//! Turns the parser's "this token does not fit" into the mistake that the user made.

use lalrpop_util::ParseError;

use super::lexer::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::{one_of, quote, unexpected_character};
use crate::syntax::misfit::Misfit;
use crate::syntax::sources::Source;
use crate::syntax::tokens::plain_tokens;

const ORDER: &str = "a transition is `A -> B if … emit … set …;`, with its parts in this order";
const COMMENT: &str = "a comment starts with `#`";
const QUOTES: &str = "write straight quotation marks: `'a'` or `\"text\"`";

/// What to write in place of the words and signs of other notations.
const FOREIGN: &[(&str, &str)] = &[
    ("and", "write `&&`"),
    ("∧", "write `&&`"),
    ("or", "write `||`"),
    ("∨", "write `||`"),
    ("not", "write `!`"),
    ("~", "write `!`"),
    ("¬", "write `!`"),
    ("mod", "write `%`"),
    ("as", "terms need no casts: they are cut to their width when stored or emitted"),
    ("?", "write `if condition { a } else { b }`"),
    ("when", ORDER),
    ("where", ORDER),
    ("//", COMMENT),
    ("/*", COMMENT),
    ("“", QUOTES),
    ("”", QUOTES),
    ("‘", QUOTES),
    ("’", QUOTES),
    ("−", "write `-`"),
    ("–", "write `-`"),
    ("[", "write a range as in `x in 'a'..='z'`"),
];

struct Failure<'a> {
    source: &'a Source,
    /// The token that does not fit, or `None` at the end of the file.
    found: Option<Token>,
    span: Span,
    /// The grammar's terminals that would have fitted, each in double quotes.
    expected: Vec<String>,
    /// The tokens of the declaration before it.
    before: Vec<(Token, Span)>,
}

pub(super) fn explain(
    source: &Source,
    error: ParseError<u32, Token, Error>,
    budget: &Budget,
) -> Error {
    let Misfit { found, expected } = match Misfit::of(error) {
        Ok(misfit) => misfit,
        Err(error) => return error,
    };
    let mut before = Vec::new();
    for next in plain_tokens(source, budget) {
        match next {
            Err(limit) => return limit,
            Ok((_, span)) if found.is_some_and(|(_, found)| span.start >= found.start) => break,
            Ok((Token::Semicolon, _)) => before.clear(),
            Ok(token) => before.push(token),
        }
    }
    let end = before.last().map_or(0, |last| last.1.end);
    let span = found.map_or(Span { start: end, end }, |(_, span)| span);
    let failure = Failure { source, found: found.map(|(token, _)| token), span, expected, before };
    (failure.unclosed_literal())
        .or_else(|| failure.foreign_notation())
        .or_else(|| failure.unclosed_bracket())
        .or_else(|| failure.missing_semicolon())
        .or_else(|| failure.unknown_declaration())
        .unwrap_or_else(|| failure.unexpected())
}

impl Failure<'_> {
    fn unclosed_literal(&self) -> Option<Error> {
        let mark = self.text().chars().next().filter(|it| matches!(it, '"' | '\''))?;
        let error = self.source.error(self.span, format!("this `{mark}` is never closed"));
        let help = format!("end it on the same line; a `{mark}` inside it is written `\\{mark}`");
        (self.found == Some(Token::Unknown)).then(|| error.with_help(help))
    }

    fn foreign_notation(&self) -> Option<Error> {
        // `not` is a legal name, so the parser stops just after it.
        let last =
            self.before.last().map(|last| last.1).filter(|&it| self.source.slice(it) == "not");
        let span = last.unwrap_or(self.span);
        if let Some((word, advice)) = FOREIGN.iter().find(|it| it.0 == self.source.slice(span)) {
            let error = self.source.error(span, format!("`{word}` is not part of the language"));
            return Some(error.with_help(*advice));
        }
        let character =
            self.text().chars().next().filter(|_| self.found == Some(Token::Unknown))?;
        let error = self.source.error(self.span, unexpected_character(character));
        Some(match character.is_alphanumeric() {
            true => error.with_help("names consist of ASCII letters, digits and `_`"),
            false => error,
        })
    }

    fn unclosed_bracket(&self) -> Option<Error> {
        use Token::{CloseBrace, CloseParen, Emit, OpenBrace, OpenParen, Semicolon, Set};
        let mut open = Vec::new();
        for &(token, span) in &self.before {
            match token {
                OpenParen | OpenBrace => open.push(span),
                CloseParen | CloseBrace => _ = open.pop(),
                _ => {}
            }
        }
        let (span, is_after_term) = (open.pop()?, self.expects(")") || self.expects("}"));
        let is_end =
            matches!(self.found, None | Some(Semicolon | Emit | Set | CloseParen | CloseBrace));
        let message = format!("this `{}` is never closed", self.source.slice(span));
        (is_after_term && is_end).then(|| self.source.error(span, message))
    }

    fn missing_semicolon(&self) -> Option<Error> {
        use Token::{End, Input, Let, Name, Number, Output, Register, Start, Version};
        let end = self.before.last()?.1.end;
        let starts_line =
            self.source.slice(Span { start: end, end: self.span.start }).contains(['\n', '\r']);
        let found = self.found?;
        let starts_declaration =
            matches!(found, Version | Input | Output | Register | Let | Start | End)
                || starts_line && matches!(found, Name | Number);
        (self.expects(";") && starts_declaration).then(|| {
            let error = self.source.error(Span { start: end, end }, "missing `;`");
            error.with_help("every declaration ends with `;`")
        })
    }

    /// A first word that is no keyword was taken for a state.
    fn unknown_declaration(&self) -> Option<Error> {
        let [(Token::Name, first)] = self.before[..] else { return None };
        let word = self.source.slice(first);
        let help = match word {
            "ws1s" | "ws2s" | "m2l" | "var0" | "var1" | "var2" | "pred" => {
                "this looks like a formula; `mso check` reads those"
            }
            _ if self.found == Some(Token::Name) => {
                "a declaration starts with `input`, `output`, `register`, `let`, `start` or `end`, or is `A -> B`"
            }
            _ => ORDER,
        };
        let message =
            format!("expected `->` after the state {}, found {}", quote(word), self.found());
        Some(self.source.error(self.span, message).with_help(help))
    }

    fn unexpected(&self) -> Error {
        use Token::*;
        let error = self
            .source
            .error(self.span, format!("expected {}, found {}", self.wanted(), self.found()));
        let (first, last) = (self.before.first().map(|it| it.0), self.before.last().map(|it| it.0));
        let help = match self.found {
            _ if first == Some(Register) && last != Some(Assign) && !self.expects("+") => {
                "declare a register as in `register count: u32 = 0;`"
            }
            Some(Assign) if self.expects("==") => "write `==` to compare",
            Some(Equal | Unequal | Less | AtMost | Greater | AtLeast) if self.expects("&&") => {
                "comparisons cannot be chained; join them with `&&` or `||`, or write `x in 'a'..='z'`"
            }
            Some(Text) if self.expects("number") => {
                "a string can only be emitted; a letter is written `'a'`"
            }
            Some(Set) if first == Some(End) => {
                "nothing follows a finalizer, so it sets no register"
            }
            Some(If | Set) if first == Some(Start) => "`start` takes only `emit`",
            Some(If | Emit | Set) if self.expects(";") => ORDER,
            Some(Semicolon) if last.is_none() => "remove the extra `;`",
            Some(Else) if self.expects(";") => {
                "a rule has no `else`; write another with the opposite guard"
            }
            _ if self.expects("..=") || matches!(last, Some(Before | Through)) => {
                "write a range as in `x in 'a'..='z'`"
            }
            _ if last == Some(CloseBrace) && self.expects("else") => {
                "a term with `if` needs its `else`"
            }
            _ if self.expects("=") && self.expected.len() == 1 => {
                "write an update as in `set r = r + 1`"
            }
            _ => return error,
        };
        error.with_help(help)
    }

    /// What would have fitted, in the user's terms.
    fn wanted(&self) -> String {
        if self.before.is_empty() {
            return "a declaration".to_owned();
        } else if self.expects("(") {
            return "a term".to_owned();
        }
        let kinds = [("+", "an operator"), ("name", "a name"), ("number", "a number")];
        let kind = kinds.iter().find(|it| self.expects(it.0)).map(|it| it.1.to_owned());
        let signs = ["->", ":", "=", "..=", ",", ")", "{", "}", "if", "else", "emit", "set", ";"];
        let signs = signs.iter().filter(|sign| self.expects(sign) && !self.expects("name"));
        one_of(&Vec::from_iter(kind.into_iter().chain(signs.map(|sign| format!("`{sign}`")))))
    }

    fn found(&self) -> String {
        match self.found {
            None => "the end of the file".to_owned(),
            Some(Token::Text) => "a string".to_owned(),
            Some(Token::Character) => "a character".to_owned(),
            Some(_) => quote(self.text()),
        }
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|quoted| quoted.trim_matches('"') == terminal)
    }

    fn text(&self) -> &str {
        self.source.slice(self.span)
    }
}
