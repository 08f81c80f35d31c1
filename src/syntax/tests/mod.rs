mod encodings;
mod errors;
mod grammar;
mod includes;
mod places;
mod printer;
mod scale;

use bumpalo::Bump;

use super::{SourceId, Sources, parse};
use crate::error::Error;
use crate::limits::Budget;

fn sources_of(text: &str) -> (Sources, SourceId) {
    let mut sources = Sources::default();
    let root = sources.add("test", text.to_owned(), None).unwrap();
    (sources, root)
}

fn print(sources: &mut Sources, root: SourceId, allow_files: bool) -> Result<String, Error> {
    let arena = Bump::new();
    Ok(printer::file(&parse(&arena, sources, root, allow_files, &Budget::unlimited())?))
}

/// The tree of `text`, printed.
fn parsed(text: &str) -> Result<String, Error> {
    let (mut sources, root) = sources_of(text);
    print(&mut sources, root, false)
}

/// The error on one line, with its help.
fn describe(error: &Error) -> String {
    match &error.diagnostic().help {
        Some(help) => format!("{error}; help: {help}"),
        None => error.to_string(),
    }
}
