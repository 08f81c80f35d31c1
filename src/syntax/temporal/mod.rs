//! The text of a temporal formula to the tree of a program.

pub(super) mod ast;
mod explain;
mod grouping;
pub(super) mod lexer;
mod lookalikes;
mod meaning;
mod reading;
mod requirements;
mod survey;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/temporal.rs"
);

use bumpalo::Bump;

use self::ast::Unary;
use self::lexer::tokens;
use self::meaning::{Maker, Translator};
pub(crate) use self::reading::{Choices, Reading};
pub use self::reading::{Dialect, Next, Step};
use self::survey::Survey;
use self::token::Token;
use super::advice::is_keyword;
use super::ast::File;
use super::sources::Sources;
use super::tokens::Tokens;
use crate::error::Error;
use crate::limits::Budget;

/// The program that the first of the sources stands for, and the reading that it got.
pub(crate) fn parse<'a>(
    arena: &'a Bump,
    sources: &Sources,
    choices: Choices,
    budget: &Budget,
) -> Result<(File<'a>, Reading), Error> {
    let source = sources.first();
    let dialect = choices.notation();
    let mut survey = Survey::default();
    let noted = tokens(source, dialect, budget).map(|next| {
        let (token, span) = next?;
        match token {
            Token::Atom => survey.note_atom(source, span, dialect, arena, budget)?,
            _ => survey.note_operator(token),
        }
        Ok((span.start, token, span.end))
    });
    let parsed = grammar::TextParser::new().parse(arena, noted);
    let parts = parsed.map_err(|failure| explain::explain(source, failure, dialect, budget))?;
    match choices.dialect {
        None => lookalikes::refuse(source, &survey, budget)?,
        Some(Dialect::Lydia) => grouping::require_brackets(source, budget)?,
        Some(Dialect::Plain | Dialect::Spot) => {}
    }
    let requirements = requirements::named(&parts, source, &survey, dialect, budget)?;
    let next = survey.plain_next(choices);
    let step = survey.step(choices);
    let make = Maker::new(arena, &survey.atom_names);
    let mut translator = Translator { source, dialect, make, next, poll: budget.poll() };
    let file = translator.program(&parts, &survey.atoms, step)?;
    Ok((file, Reading { next: survey.has_plain_next.then_some(next), step, requirements }))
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
    let dialect = choices.notation();
    let is_temporal = |token| {
        matches!(token, Token::Unary(_) | Token::Binary(_) | Token::Name)
            && token != Token::Unary(Unary::Not)
    };
    parse(&Bump::new(), sources, Choices { dialect: Some(dialect), ..choices }, budget).is_ok()
        && tokens(sources.first(), dialect, budget).flatten().any(|(token, _)| is_temporal(token))
}
