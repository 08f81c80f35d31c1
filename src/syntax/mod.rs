//! Text to tree.

mod advice;
mod again;
pub(crate) mod ast;
mod builder;
mod encoding;
mod explain;
mod lexer;
mod limits;
mod place;
mod program;
mod sources;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/mso.rs"
);

pub(crate) use advice::misspelling_advice;
pub(crate) use again::parse_again;
pub(crate) use encoding::decode;
pub(crate) use place::error_at;
pub(crate) use program::parse;
pub(crate) use sources::{SourceId, Sources, read_limited};

#[cfg(test)]
mod tests;
