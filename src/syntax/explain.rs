//! Turns the parser's "this token does not fit" into the mistake that the user made.

use lalrpop_util::ParseError;

use super::advice::{
    COVER, FOREIGN_SIGNS, is_keyword, misspelling_advice, negated_relation_advice, operator_advice,
};
use super::ast::Span;
use super::lexer::Token;
use super::misfit::Misfit;
use super::sources::Source;
use super::tokens::Tokens;
use crate::error::Error;
use crate::limits::Budget;

/// Characters of a token that a message quotes.
const QUOTED_LENGTH: usize = 40;

const RANGE_HELP: &str = "write a range as in `{1,...,5}`";

pub(super) fn explain(
    source: &Source,
    error: ParseError<u32, Token, Error>,
    budget: &Budget,
) -> Error {
    let Misfit { found, expected } = match Misfit::of(error) {
        Ok(misfit) => misfit,
        Err(error) => return error,
    };
    let before =
        match Before::scan(source, found.map_or(source.end(), |(_, span)| span.start), budget) {
            Ok(before) => before,
            Err(limit) => return limit,
        };
    let span = found.map_or(before.end(), |(_, span)| span);
    let failure =
        Failure { source, budget, found: found.map(|(token, _)| token), span, expected, before };
    failure
        .unclosed_comment_or_string()
        .or_else(|| failure.untitled_cover())
        .or_else(|| failure.negated_relation())
        .or_else(|| failure.foreign_word())
        .or_else(|| failure.foreign_operator())
        .or_else(|| failure.misplaced_list())
        .or_else(|| failure.foreign_sign())
        .or_else(|| failure.false_step())
        .or_else(|| failure.keyword_as_name())
        .or_else(|| failure.missing_colon())
        .or_else(|| failure.unknown_character())
        .or_else(|| failure.unbalanced_bracket())
        .or_else(|| failure.missing_semicolon())
        .unwrap_or_else(|| failure.unexpected())
}

/// What precedes the failure. It is found by lexing again, so that parsing need not track it.
#[derive(Default)]
struct Before {
    last: Option<(Token, Span)>,
    /// The brackets that are open, each with the name right before it.
    open: Vec<(Span, Option<Span>)>,
    /// The name that the tokens end with, bare or with its arguments.
    name: Option<Span>,
}

impl Before {
    fn scan(source: &Source, offset: u32, budget: &Budget) -> Result<Self, Error> {
        let mut before = Self::default();
        for next in Tokens::new(source, budget) {
            let (token, span) = next?;
            if span.start >= offset {
                break;
            }
            before.name = match token {
                Token::Name => Some(span),
                Token::OpenParen | Token::OpenBrace => {
                    before.open.push((span, before.name));
                    None
                }
                Token::CloseParen | Token::CloseBrace => before.open.pop().and_then(|open| open.1),
                _ => None,
            };
            before.last = Some((token, span));
        }
        Ok(before)
    }

    /// The empty span right after the last token.
    fn end(&self) -> Span {
        let end = self.last.map_or(0, |(_, span)| span.end);
        Span { start: end, end }
    }
}

struct Failure<'s> {
    source: &'s Source,
    budget: &'s Budget,
    /// The token that does not fit, or `None` at the end of the file.
    found: Option<Token>,
    span: Span,
    /// The grammar's terminals that would have fitted, each in double quotes.
    expected: Vec<String>,
    before: Before,
}

/// Each of these recognizes one kind of mistake.
impl Failure<'_> {
    fn unclosed_comment_or_string(&self) -> Option<Error> {
        let (message, help) = match self.found? {
            Token::UnclosedComment => ("this comment is never closed", "end it with `*/`"),
            Token::Unknown if self.text().starts_with('"') => {
                ("this string is never closed", "end it with a straight `\"` on the same line")
            }
            _ => return None,
        };
        Some(self.error(message).with_help(help))
    }

    /// Only its title tells the keyword from a name.
    fn untitled_cover(&self) -> Option<Error> {
        let (last, span) = self.before.last?;
        (last == Token::Cover && self.expects("text") && starts_expression(self.found?))
            .then(|| self.source.error(span, "a `cover` needs a title").with_help(COVER))
    }

    /// As in `x not in P`. It is one mistake, which the advice for `not` alone would not mend.
    fn negated_relation(&self) -> Option<Error> {
        self.found?;
        let is_negation = self.found == Some(Token::Not)
            || self.text() == "!"
            || self.text().eq_ignore_ascii_case("not");
        if !is_negation || !self.expects("&") {
            return None;
        }
        let mut tokens = Tokens::new(self.source, self.budget).map_while(Result::ok);
        let (relation, next) = tokens.find(|(_, span)| span.start >= self.span.end)?;
        let advice = negated_relation_advice(relation)?;
        let span = Span { start: self.span.start, end: next.end };
        let words = [self.text(), self.source.slice(next)];
        let written = words.join(if next.start == self.span.end { "" } else { " " });
        let message = format!("`{written}` is not part of the language");
        Some(self.source.error(span, message).with_help(advice))
    }

    fn foreign_operator(&self) -> Option<Error> {
        let is_operator = self.found == Some(Token::Name) && self.expects("&");
        let advice = operator_advice(self.text()).filter(|_| is_operator)?;
        let error = self.error(format!("{} is not a keyword", self.found()));
        (!self.occurs_earlier(self.span)).then(|| error.with_help(advice))
    }

    /// Words such as `forall` are legal names, so the parser stops at them or just after them.
    fn foreign_word(&self) -> Option<Error> {
        if !self.expects("&") && self.found != Some(Token::Colon) {
            return None;
        }
        // Before a sign such as `;` or `&&`, the word may well be a variable.
        let needs_an_operand =
            self.found.is_some_and(|found| starts_expression(found) || found == Token::Colon);
        // A known name at the end of a line more likely lacks its `;`.
        let ends_declaration = |name| self.starts_line() && self.occurs_earlier(name);
        let previous = self.before.name.filter(|&name| needs_an_operand && !ends_declaration(name));
        let found = (self.found == Some(Token::Name)).then_some(self.span);
        [previous, found].into_iter().flatten().find_map(|span| {
            let word = self.source.slice(span);
            let advice = misspelling_advice(word)?;
            Some(self.source.error(span, format!("`{word}` is not a keyword")).with_help(advice))
        })
    }

    /// As in `pred p(var1 [u] x)`.
    fn misplaced_list(&self) -> Option<Error> {
        let is_binder = matches!(self.last_token()?, Token::Var(_) | Token::Let(_));
        (is_binder && self.found? == Token::OpenBracket).then(|| {
            self.error("a parameter or a `let` variable takes no list of universes")
                .with_help("it has the universes of its term")
        })
    }

    fn is_on_trees(&self) -> bool {
        let first = Tokens::new(self.source, self.budget).next();
        matches!(first, Some(Ok((Token::Ws2s | Token::M2lTree, _))))
    }

    /// The start of a sign such as `&&` is a token of ours, so the parser may stop inside it.
    fn foreign_sign(&self) -> Option<Error> {
        self.found?;
        FOREIGN_SIGNS.iter().find_map(|&(sign, advice)| {
            let length = sign.len() as u32;
            let earliest = (self.span.start + 1).saturating_sub(length).max(self.source.base);
            let span = (earliest..=self.span.start)
                .map(|start| Span { start, end: start + length })
                .find(|&span| self.source.text.get(self.source.range(span)) == Some(sign))?;
            // In an `import`, `->` is right and something else is wrong. `*/` may end a comment.
            let is_ours = (sign == "->" && self.expects_only_a_name())
                || (matches!(sign, "[" | "]") && self.is_on_trees())
                || (sign.starts_with(['*', '/']) && self.follows_a_comment(span));
            let message = format!("`{sign}` is not part of the language");
            (!is_ours).then(|| self.source.error(span, message).with_help(advice))
        })
    }

    /// As in `{1..3}` and `a ^ b`, whose signs were taken for steps in a tree.
    fn false_step(&self) -> Option<Error> {
        let (last, span) = self.before.last?;
        let (message, help) = match (last, self.found?) {
            (Token::Dot, Token::Dot) => ("`..` is not part of the language", RANGE_HELP),
            (Token::Dot, _) => {
                ("expected 0 or 1 after `.`", "the children of a node are `x.0` and `x.1`")
            }
            (Token::Caret, Token::Name | Token::Not | Token::OpenParen)
                if self.source.slice(Span { end: self.span.start, ..span }).len() <= 2 =>
            {
                (
                    "`^` is the parent of a node, and takes no second operand",
                    "write `&` for \"and\"",
                )
            }
            _ => return None,
        };
        Some(self.source.error(span, message).with_help(help))
    }

    fn keyword_as_name(&self) -> Option<Error> {
        let found = self.found?;
        let is_reserved = is_keyword(self.text()) || found.is_tree_keyword();
        if !is_reserved || !self.expects_only_a_name() {
            return None;
        }
        let help = match (self.last_token(), found) {
            (Some(Token::Comma), Token::Var(_)) => {
                "each kind needs a declaration: `var1 x; var2 P;`"
            }
            (Some(Token::Comma), Token::Quantifier(_)) => "write `:` between two quantifiers",
            _ if found.is_tree_keyword() => "tree mode reserves it; choose another name",
            _ => "choose another name",
        };
        let message = format!("{} is a keyword and cannot be used as a name", self.found());
        Some(self.error(message).with_help(help))
    }

    fn missing_colon(&self) -> Option<Error> {
        let help = match self.found {
            Some(Token::In | Token::Sub | Token::Comparison(_)) => {
                "restrict a variable with `where`, as in `ex1 x where x in P: ...`"
            }
            _ => "write a quantifier as in `ex1 x, y: x < y`",
        };
        // The `:` of a universe is optional.
        (self.expects(":") && !self.expects(";")).then(|| {
            let message = format!("expected `:` after the variables, found {}", self.found());
            self.source.error(self.before.end(), message).with_help(help)
        })
    }

    fn unknown_character(&self) -> Option<Error> {
        let character =
            self.text().chars().next().filter(|_| self.found == Some(Token::Unknown))?;
        let error = self.error(unexpected_character(character));
        Some(match character {
            _ if character.is_alphanumeric() => {
                error.with_help("names consist of ASCII letters, digits and `_ ' @ $`")
            }
            _ => error,
        })
    }

    fn unbalanced_bracket(&self) -> Option<Error> {
        let closes = matches!(self.found, Some(Token::CloseParen | Token::CloseBrace));
        let Some(&(open, _)) = self.before.open.last() else {
            let is_surplus = closes && self.expects(";");
            return is_surplus.then(|| self.error(format!("this {} closes nothing", self.found())));
        };
        let opener = self.source.slice(open);
        let closer = if opener == "(" { ")" } else { "}" };
        let ends_declaration = self
            .found
            .is_none_or(|found| found == Token::Semicolon || only_starts_declaration(found));
        (self.expects(closer) && (closes || ends_declaration)).then(|| {
            let line = self.source.place(self.span).line;
            self.source.error(open, format!("this `{opener}` is never closed")).with_help(format!(
                "a `{closer}` is missing before {} in line {line}",
                self.found()
            ))
        })
    }

    fn missing_semicolon(&self) -> Option<Error> {
        let found = self.found?;
        let starts_declaration =
            only_starts_declaration(found) || (self.starts_line() && starts_expression(found));
        (self.expects(";") && starts_declaration).then(|| {
            self.source
                .error(self.before.end(), "missing `;`")
                .with_help("every declaration and formula ends with `;`")
        })
    }

    fn unexpected(&self) -> Error {
        let error = self.error(format!("expected {}, found {}", self.wanted(), self.found()));
        let after_operand = self.expects("&");
        let help = match self.found {
            Some(Token::Equal | Token::Comparison(_) | Token::In | Token::NotIn | Token::Sub)
                if after_operand =>
            {
                let error = self.error("comparisons cannot be chained");
                return error.with_help("join them with `&`, as in `x < y & y < z`");
            }
            Some(Token::Percent) if after_operand => {
                let error = self.error("`%` must directly follow an addition or subtraction");
                return error.with_help("write it as in `x + 1 % y`, without parentheses");
            }
            Some(Token::Dots) => RANGE_HELP,
            _ if self.last_token() == Some(Token::Dots) => RANGE_HELP,
            Some(Token::Text) => "a string can only be a file name, a title or an argument",
            _ if self.expects("text") && !self.expects("number") => "write it in double quotes",
            Some(Token::Semicolon) if self.last_token() == Some(Token::Semicolon) => {
                "remove the extra `;`"
            }
            Some(Token::Not | Token::Quantifier(_) | Token::Let(_)) if self.expects("number") => {
                "formulas are compared with `<=>`, not with `=`"
            }
            _ => return error,
        };
        error.with_help(help)
    }
}

/// What the recognizers ask about the failure.
impl Failure<'_> {
    /// What would have fitted, in the user's terms.
    fn wanted(&self) -> String {
        if self.expects("pred") {
            return "a declaration or a formula".to_owned();
        }
        if self.expects("number") {
            return if self.expects("~") { "a formula or a term" } else { "a term" }.to_owned();
        }
        let after_operand = self.expects("&");
        let mut choices = Vec::new();
        for (terminal, words) in [("&", "an operator"), ("name", "a name"), ("text", "a string")] {
            if self.expects(terminal) {
                choices.push(words.to_owned());
            }
        }
        // After an operand, `(`, `=` and `in` go on with it, except for the `in` of a `let`.
        let is_let_value = ![";", ")", "}", ":"].iter().any(|end| self.expects(end));
        let signs: &[&str] = match (after_operand, is_let_value) {
            (true, true) => &[",", "in"],
            (true, false) => &[",", ")", "}", ";"],
            (false, _) => &["(", "=", "->", ",", ")", "}", ";"],
        };
        choices.extend(signs.iter().filter(|s| self.expects(s)).map(|sign| format!("`{sign}`")));
        one_of(&choices)
    }

    /// What does not fit, in the user's terms.
    fn found(&self) -> String {
        match self.found {
            None => "the end of the file".to_owned(),
            Some(Token::Text) => "a string".to_owned(),
            Some(_) => quote(self.text()),
        }
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|quoted| quoted.trim_matches('"') == terminal)
    }

    fn expects_only_a_name(&self) -> bool {
        self.expects("name") && !self.expects("number") && !self.expects("&")
    }

    fn last_token(&self) -> Option<Token> {
        self.before.last.map(|(token, _)| token)
    }

    fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    /// The white space and comments between the last token and the failure.
    fn gap(&self) -> &str {
        let start = self.before.end().end.max(self.source.base);
        self.source.slice(Span { start, end: self.span.start })
    }

    fn starts_line(&self) -> bool {
        self.gap().contains(['\n', '\r'])
    }

    fn occurs_earlier(&self, name: Span) -> bool {
        Tokens::new(self.source, self.budget)
            .map_while(Result::ok)
            .take_while(|(_, span)| span.start < name.start)
            .any(|(_, span)| self.source.slice(span) == self.source.slice(name))
    }

    fn follows_directly(&self) -> bool {
        self.gap().is_empty()
    }

    fn follows_a_comment(&self, sign: Span) -> bool {
        sign.start < self.span.start && !self.follows_directly()
    }

    fn error(&self, message: impl Into<String>) -> Error {
        self.source.error(self.span, message)
    }
}

/// A token in a message, cut if it is long.
pub(crate) fn quote(token: &str) -> String {
    match token.char_indices().nth(QUOTED_LENGTH) {
        Some((cut, _)) => format!("`{}...`", &token[..cut]),
        None => format!("`{token}`"),
    }
}

pub(crate) fn one_of(choices: &[String]) -> String {
    match choices.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

pub(crate) fn unexpected_character(character: char) -> String {
    let code = u32::from(character);
    match character {
        _ if character.is_ascii_graphic() => format!("unexpected character `{character}`"),
        _ if character.escape_debug().len() > 1 => format!("unexpected character U+{code:04X}"),
        _ => format!("unexpected character `{character}` (U+{code:04X})"),
    }
}

fn starts_expression(token: Token) -> bool {
    use Token::*;
    matches!(token, Name | Alphabet | Cover | Number | True | False | Not | Quantifier(_) | Let(_))
        || matches!(token, OpenParen | OpenBrace | Empty | EmptySet | Min | Max)
        || matches!(token, Restrict | Prefix | Export | Import)
}

fn only_starts_declaration(token: Token) -> bool {
    use Token::*;
    matches!(token, Var(_) | Const | Pred | Macro | Assert | DefaultWhere(_) | AllPos | LastPos)
        || matches!(token, Verify | Execute | Include | Ws1s | M2lStr)
}
