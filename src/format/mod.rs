//! Automata and answers, in and out.

mod answer;
mod automaton;
mod file;
mod listed;
pub(crate) mod mona;
pub(crate) mod report;
mod scanner;

pub use answer::{Answer, Assignment, Value, Verdict};
pub use automaton::{Automaton, Variable};
pub(crate) use file::write_file;
