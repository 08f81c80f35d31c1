//! The text of a temporal formula to the tree of a program.

pub(super) mod ast;
mod explain;
pub(super) mod lexer;
mod meaning;
mod reading;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/temporal.rs"
);

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use self::ast::{Binary, Unary};
use self::lexer::Token;
use self::meaning::{Maker, Translator};
pub(crate) use self::reading::{Choices, Reading};
pub use self::reading::{Dialect, Next, Step};
use super::advice::is_keyword;
use super::ast::{File, Name, Span};
use super::sources::{Source, Sources};
use super::tokens::{Tokens, plain_tokens};
use crate::Error;
use crate::budget::Budget;

/// The program that the first of the sources stands for, and the reading that it got.
pub(crate) fn parse<'a>(
    arena: &'a Bump,
    sources: &Sources,
    Choices { dialect, next, step }: Choices,
    budget: &Budget,
) -> Result<(File<'a>, Reading), Error> {
    let source = sources.first();
    let (mut atoms, mut seen, mut has_plain, mut has_strong) =
        (Vec::new(), FxHashSet::default(), false, false);
    let (mut has_past, mut has_future) = (false, false);
    let tokens = plain_tokens(source, budget).map(|token| {
        let (token, span) = token?;
        has_plain |= token == Token::Unary(Unary::Next);
        has_strong |= token == Token::Unary(Unary::StrongNext);
        match token {
            Token::Unary(Unary::Not) => {}
            Token::Unary(
                Unary::Yesterday | Unary::WeakYesterday | Unary::Once | Unary::Historically,
            )
            | Token::Binary(Binary::Since) => has_past = true,
            Token::Unary(_) | Token::Binary(_) | Token::Last => has_future = true,
            _ => {}
        }
        if token == Token::Atom && seen.insert(atom_name(source.slice(span))) {
            budget.before_insertion(seen.len(), seen.capacity(), size_of::<Name<'_>>())?;
            atoms.push(Name { text: arena.alloc_str(visible_name(source, span)?), span });
        }
        Ok((span.start, token, span.end))
    });
    let parsed = grammar::FormulaParser::new().parse(arena, tokens);
    let formula = parsed.map_err(|failure| explain::explain(source, failure, budget))?;
    let is_weak = has_strong || matches!(dialect, Some(Dialect::Spot | Dialect::Lydia));
    let next = next.unwrap_or(if is_weak { Next::Weak } else { Next::Strong });
    let step = step.unwrap_or(if has_past && !has_future { Step::Last } else { Step::First });
    let mut translator =
        Translator { source, make: Maker::new(arena, &seen), next, poll: budget.poll() };
    Ok((
        translator.program(formula, &atoms, step == Step::Last)?,
        Reading { next: has_plain.then_some(next), step, requirements: Vec::new() },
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
pub(crate) fn has_operators(sources: &Sources, choices: Choices, budget: &Budget) -> bool {
    let is_temporal = |token| {
        matches!(token, Token::Unary(_) | Token::Binary(_)) && token != Token::Unary(Unary::Not)
    };
    parse(&Bump::new(), sources, choices, budget).is_ok()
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
