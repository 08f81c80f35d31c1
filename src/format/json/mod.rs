//! Automata as JSON: the shared decision diagrams, node by node.

mod read;
mod write;

pub(super) use read::read_whole;
pub(super) use write::write;

const FORMAT: &str = "mso-automaton";

/// Goes up with every change that an older reader would misunderstand.
const VERSION: u64 = 1;
