//! The text of a `.st` file to a transducer.

pub(super) mod ast;
mod explain;
pub(super) mod lexer;
mod literals;
mod lower;
mod terms;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic, unused_parens)]
    grammar,
    "/transducer.rs"
);

use self::lexer::Token;
use super::machine::Machine;
use crate::error::{Diagnostic, Error};
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::sources::{Source, SourceId, Sources};
use crate::syntax::tokens::plain_tokens;

/// That of the format. Every release reads all earlier ones.
pub(crate) const VERSION: u64 = 1;

pub(crate) struct Parsed {
    pub machine: Machine,
    /// Where each rule of each state stands.
    pub spans: Vec<Vec<Span>>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads the first and only file of the sources.
pub(crate) fn parse(
    sources: &mut Sources,
    file: SourceId,
    budget: &Budget,
) -> Result<Parsed, Error> {
    sources.survey(file, budget)?;
    let (source, mut tree) = (sources.get(file), ast::Tree::default());
    require_known_version(source, budget)?;
    let tokens =
        plain_tokens(source, budget).map(|next| next.map(|(token, at)| (at.start, token, at.end)));
    let parsed = grammar::FileParser::new().parse(&mut tree, tokens);
    parsed.map_err(|failure| explain::explain(source, failure, budget))?;
    lower::lower(source, &tree, budget)
}

/// This comes first, since a later version may have another syntax.
fn require_known_version(source: &Source, budget: &Budget) -> Result<(), Error> {
    let first = plain_tokens(source, budget).take(2).collect::<Result<Vec<_>, _>>()?;
    match first[..] {
        [(Token::Version, _), (Token::Number, span)]
            if literals::number(source.slice(span)) != Ok(VERSION) =>
        {
            let error = source.error(span, "this version of the format is not known");
            Err(error.with_help(format!(
                "this `mso` reads version {VERSION}; a newer one may read the file"
            )))
        }
        _ => Ok(()),
    }
}
