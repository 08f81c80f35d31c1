//! The library's face: options, programs, and the questions that can be asked of them.

mod compare;
mod encoding;
mod files;
mod options;
mod program;
mod session;
mod solver;

pub(crate) use compare::Comparison;
pub(crate) use encoding::Encoding;
pub use options::Options;
pub use program::{Program, Query};
pub(crate) use session::{Session, Watcher};
pub use solver::Solver;
