//! The text of a temporal formula to the tree of a program.

pub(super) mod ast;
mod explain;
pub(super) mod lexer;
mod meaning;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/temporal.rs"
);

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use self::ast::Unary;
use self::lexer::Token;
use self::meaning::{Maker, Translator};
use super::advice::is_keyword;
use super::ast::{File, Name, Span};
use super::sources::{Source, Sources};
use super::tokens::{Tokens, plain_tokens};
use crate::Error;
use crate::budget::Budget;

/// What a plain `X` says at the last step of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// It is false, as in ltlf2dfa, aaltaf and BLACK.
    Strong,
    /// It is true, as in Spot and Lydia.
    Weak,
}

/// How a temporal formula is read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    /// That of a plain `X`. Before parsing, `None` leaves it to the text; afterwards, the text has none.
    pub next: Option<Next>,
    pub at_end: bool,
}

/// The program that the first of the sources stands for, and the reading that it got.
pub(crate) fn parse<'a>(
    arena: &'a Bump,
    sources: &Sources,
    Reading { next, at_end }: Reading,
    budget: &Budget,
) -> Result<(File<'a>, Reading), Error> {
    let source = sources.first();
    let (mut atoms, mut seen, mut has_plain, mut has_strong) =
        (Vec::new(), FxHashSet::default(), false, false);
    let tokens = plain_tokens(source, budget).map(|token| {
        let (token, span) = token?;
        has_plain |= token == Token::Unary(Unary::Next);
        has_strong |= token == Token::Unary(Unary::StrongNext);
        if token == Token::Atom && seen.insert(atom_name(source.slice(span))) {
            budget.before_insertion(seen.len(), seen.capacity(), size_of::<Name<'_>>())?;
            atoms.push(Name { text: arena.alloc_str(visible_name(source, span)?), span });
        }
        Ok((span.start, token, span.end))
    });
    let parsed = grammar::FormulaParser::new().parse(arena, tokens);
    let formula = parsed.map_err(|failure| explain::explain(source, failure, budget))?;
    let next = next.unwrap_or(if has_strong { Next::Weak } else { Next::Strong });
    let mut translator =
        Translator { source, make: Maker::new(arena, &seen), next, poll: budget.poll() };
    Ok((
        translator.program(formula, &atoms, at_end)?,
        Reading { next: has_plain.then_some(next), at_end },
    ))
}

/// Whether a text that is right in neither language was meant as a program: it starts with a keyword,
/// and has a `;`.
pub(crate) fn is_meant_as_program(sources: &Sources, budget: &Budget) -> bool {
    let first = Tokens::new(sources.first(), budget).next().and_then(Result::ok);
    first.filter(|_| sources.first().text.contains(';')).is_some_and(|(token, span)| {
        let word = sources.text(span);
        token.is_tree_keyword()
            || is_keyword(word)
                && !matches!(word, "true" | "false" | "empty" | "in" | "min" | "max")
    })
}

/// Whether the text is a temporal formula, with an operator that only those have.
pub(crate) fn has_operators(sources: &Sources, budget: &Budget) -> bool {
    let is_temporal = |token| {
        matches!(token, Token::Unary(_) | Token::Binary(_)) && token != Token::Unary(Unary::Not)
    };
    parse(&Bump::new(), sources, Reading { next: None, at_end: false }, budget).is_ok()
        && plain_tokens(sources.first(), budget).flatten().any(|(token, _)| is_temporal(token))
}

fn atom_name(token: &str) -> &str {
    token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(token)
}

/// XML has no way to write the last two characters.
fn visible_name(source: &Source, span: Span) -> Result<&str, Error> {
    let name = atom_name(source.slice(span));
    let is_unfit = |c: char| {
        c != ' ' && c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}')
    };
    if name.trim().is_empty() || name.contains(is_unfit) {
        return Err(source.error(
            span,
            "a name must have visible characters, and between those only plain spaces",
        ));
    }
    Ok(name)
}
