//! MONA's formats. In all of those on words, state 0 reads the first letter, and our state i is i + 1.

mod analysis;
mod listing;
mod read;
mod read_tree;
mod tree_analysis;
mod tree_listing;
mod typed;
mod write;
mod write_tree;

pub(crate) use analysis::write_analysis;
pub(crate) use listing::{write_graphviz, write_listing, write_size};
pub(crate) use read::{read, read_whole};
pub(crate) use read_tree::read_tree;
pub(crate) use tree_analysis::TreeAnalysis;
pub(crate) use tree_listing::{write_guide, write_tree_listing, write_tree_size};
pub(crate) use write::{require_names, write_external};
pub(crate) use write_tree::write_tree;

/// The universe of a program that declares none.
const UNNAMED: &str = "<univ>";
/// The empty universe beside a lone one.
const DUMMY: &str = "<dummy>";

fn universe_name(ours: &str) -> &str {
    if ours == "root" { UNNAMED } else { ours }
}
