//! Text to tree.

mod advice;
mod again;
pub(crate) mod ast;
mod builder;
mod encoding;
pub(crate) mod explain;
mod lexer;
mod limits;
pub(crate) mod misfit;
pub(crate) mod nesting;
mod place;
mod program;
mod reading;
pub(crate) mod sources;
pub(crate) mod temporal;
pub(crate) mod tokens;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/mso.rs"
);

pub(crate) use advice::misspelling_advice;
pub(crate) use again::parse_again;
#[cfg(feature = "cli")]
pub(crate) use encoding::SAVE_AS_UTF8;
pub(crate) use encoding::Text;
pub(crate) use limits::{MAX_TOKEN_BYTES, token_too_long};
pub(crate) use place::error_at;
pub(crate) use program::parse;
#[cfg(feature = "cli")]
pub(crate) use reading::read_text;
pub(crate) use reading::{copy_text, read_file};
pub(crate) use sources::{SourceId, Sources};

#[cfg(test)]
mod tests;
