//! A decision procedure for monadic second-order logic on words.

mod automaton;
mod budget;
mod error;
mod guard;
mod syntax;

pub use budget::{Cancel, Limit};
pub use error::{Diagnostic, Error, Place};
