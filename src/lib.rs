//! A decision procedure for monadic second-order logic on words.

mod api;
mod automaton;
mod budget;
#[doc(hidden)]
pub mod cli;
mod compile;
mod error;
mod format;
mod guard;
mod logic;
mod partition;
pub mod sfa;
mod syntax;
mod words;

pub use api::{Options, Program, Query, Solver};
pub use budget::{Cancel, Limit};
pub use compile::Minimizer;
pub use error::{Diagnostic, Error, Place};
pub use format::{Answer, Assignment, Automaton, Format, Value, Variable, Verdict};
pub use syntax::ast::Kind;
pub use words::Count;
