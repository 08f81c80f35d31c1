//! The names of requirements, as in `r1 := G a;`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Dialect;
use super::ast::Part;
use super::lexer::tokens;
use super::reading::Requirement;
use super::survey::{Survey, require_visible};
use super::token::Token;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::quote;
use crate::syntax::sources::Source;

/// The parts that have names. Fails if a name does not stand for its requirement alone.
pub(super) fn named(
    parts: &[Part<'_>],
    source: &Source,
    survey: &Survey<'_>,
    dialect: Dialect,
    budget: &Budget,
) -> Result<Vec<Requirement>, Error> {
    let mut requirements = Vec::new();
    let mut names = FxHashSet::default();
    let mut poll = budget.poll();
    for part in parts {
        poll.after(16)?;
        let Some(span) = part.name.map(|span| without_quotes(source, span)) else { continue };
        let name = source.slice(span);
        require_visible(name, source, span)?;
        if !names.insert(name) {
            return Err(source.error(span, format!("two requirements are named {}", quote(name))));
        }
        requirements.push(Requirement { name: span, formula: part.formula.span });
    }
    names.retain(|name| survey.atom_names.contains(name));
    if !names.is_empty() {
        refuse_references(names, source, dialect, budget)?;
    }
    Ok(requirements)
}

fn without_quotes(source: &Source, span: Span) -> Span {
    let quotes = u32::from(source.slice(span).starts_with('"'));
    Span { start: span.start + quotes, end: span.end - quotes }
}

/// In `r1 := a; r2 := !r1;`, the second `r1` would be a free atom, which is hardly meant. A name that
/// occurs in its own requirement is plainly that of an atom too.
fn refuse_references(
    mut names: FxHashSet<&str>,
    source: &Source,
    dialect: Dialect,
    budget: &Budget,
) -> Result<(), Error> {
    let mut first_uses = FxHashMap::default();
    let mut current = "";
    for next in tokens(source, dialect, budget) {
        let (token, span) = next?;
        let text = source.slice(span);
        match token {
            Token::Name => current = source.slice(without_quotes(source, span)),
            Token::Atom if text == current => _ = names.remove(text),
            Token::Atom if names.contains(text) => _ = first_uses.entry(text).or_insert(span),
            _ => {}
        }
    }
    let uses = names.iter().filter_map(|name| first_uses.get(name));
    let Some(&span) = uses.min_by_key(|span| span.start) else { return Ok(()) };
    let name = quote(source.slice(span));
    Err(source
        .error(span, format!("{name} names a requirement, which cannot stand in another"))
        .with_help("write out its formula; for an atom with that name, put it in double quotes"))
}
