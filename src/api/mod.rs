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
mod limited;
mod options;
mod ordinary;
mod outline;
mod program;
mod prove;
mod session;
mod solver;
pub(crate) mod transducers;
mod tree_automata;
mod tree_imports;
mod words;

pub use automata::Edge;
pub(crate) use compare::Relation;
pub use limited::Limited;
pub use options::{Logic, Options};
pub use program::{Program, Query};
pub(crate) use prove::Prover;
pub(crate) use session::{Session, Watcher};
pub use solver::Solver;
