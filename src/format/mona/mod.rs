//! MONA's formats. In all of those on words, state 0 reads the first letter, and our state i is i + 1.

mod read;
mod read_tree;
mod write;
mod write_tree;

pub(crate) use read::{read, read_whole};
pub(crate) use read_tree::read_tree;
pub(crate) use write::{require_names, write_external};
pub(crate) use write_tree::write_tree;

/// The universe of a program that declares none.
const UNNAMED: &str = "<univ>";
/// The empty universe beside a lone one.
pub(crate) const DUMMY: &str = "<dummy>";

pub(crate) fn universe_name(ours: &str) -> &str {
    if ours == "root" { UNNAMED } else { ours }
}
