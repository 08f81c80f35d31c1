//! Text to tree.

mod advice;
mod again;
pub(crate) mod ast;
mod builder;
mod encoding;
mod explain;
mod lexer;
mod limits;
mod nesting;
mod place;
mod program;
mod reading;
mod sources;
pub(crate) mod temporal;
mod tokens;
pub(crate) mod transducer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/mso.rs"
);

pub(crate) use advice::misspelling_advice;
pub(crate) use again::parse_again;
pub(crate) use encoding::{SAVE_AS_UTF8, Text};
pub(crate) use limits::{MAX_TOKEN_BYTES, token_too_long};
pub(crate) use place::error_at;
pub(crate) use program::parse;
pub(crate) use reading::{copy_text, read_file, read_text};
pub(crate) use sources::{SourceId, Sources};

#[cfg(test)]
mod tests;
