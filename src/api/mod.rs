//! The library's face: options, programs, and the questions that can be asked of them.

mod asked;
mod automata;
mod compare;
mod conflict;
mod draw;
mod evaluate;
mod explain;
mod exports;
mod files;
mod formats;
mod limited;
mod options;
mod ordinary;
mod outline;
mod program;
mod prove;
mod session;
mod solver;
mod tree_automata;
mod tree_formats;
mod tree_imports;
mod words;

pub use automata::Edge;
#[cfg(feature = "cli")]
pub(crate) use compare::Relation;
pub(crate) use formats::Prepared;
pub use limited::Limited;
pub use options::{Logic, Options};
pub use program::{Program, Query};
#[cfg(feature = "cli")]
pub(crate) use prove::Prover;
pub(crate) use session::{Session, Watcher};
pub use solver::Solver;
