//! Automata as JSON: the shared decision diagrams, node by node.

mod read;
mod read_tree;
mod write;
mod write_tree;

pub(super) use read::read_whole;
pub(super) use read_tree::{is_tree, read_tree};
pub(crate) use write::write;
pub(crate) use write_tree::write_tree;

pub(super) const FORMAT: &str = "mso-automaton";
const TREE_FORMAT: &str = "mso-tree-automaton";

/// Each goes up with every change that an older reader would misunderstand.
const VERSION: u64 = 1;
const TREE_VERSION: u64 = 1;
