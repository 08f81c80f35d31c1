//! MONA's formats. In all of them state 0 reads the first letter, and our state i is i + 1.

mod analysis;
mod listing;
mod read;
mod write;

pub(crate) use analysis::write_analysis;
pub(crate) use listing::{write_graphviz, write_listing, write_size};
pub(crate) use read::{read, read_whole};
pub(crate) use write::{write, write_external};
