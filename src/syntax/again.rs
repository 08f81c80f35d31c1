//! Parses a program a second time, from the texts that the first time read.

use bumpalo::Bump;

use super::ast::{Declaration, File, Header};
use super::builder::Item;
use super::program::parse_items;
use super::sources::{Source, Sources};
use crate::error::Error;
use crate::limits::Budget;

/// The tree that [`parse`](super::parse) gave when it filled `sources`.
pub(crate) fn parse_again<'a>(
    arena: &'a Bump,
    sources: &Sources,
    budget: &Budget,
) -> Result<File<'a>, Error> {
    let mut file = File { header: Header::default(), declarations: &[] };
    let mut declarations = Vec::new();
    append(arena, &mut sources.files(), budget, &mut file, &mut declarations)?;
    Ok(File { declarations: arena.alloc_slice_copy(&declarations), ..file })
}

/// Appends the next text. They were added in the order of their `include`s.
fn append<'a>(
    arena: &'a Bump,
    texts: &mut std::slice::Iter<'_, Source>,
    budget: &Budget,
    file: &mut File<'a>,
    declarations: &mut Vec<Declaration<'a>>,
) -> Result<(), Error> {
    let Some(source) = texts.next() else { return Ok(()) };
    for item in parse_items(arena, source, budget)? {
        match item {
            Item::Declaration(declaration) => declarations.push(declaration),
            Item::Include(_) => append(arena, texts, budget, file, declarations)?,
            Item::Header(header) => file.header = header,
        }
    }
    Ok(())
}
