//! The library's face: options, programs, and the questions that can be asked of them.

mod encoding;
mod options;
mod program;
mod session;
mod solver;

pub use options::Options;
pub use program::{Program, Query};
pub(crate) use session::{Session, Watcher};
pub use solver::Solver;
