//! Automata and answers, in and out.

mod convert;
mod convert_tree;
mod drawing;
pub(crate) mod figure;
mod file;
mod graphviz;
mod hoa;
mod json;
mod listed;
mod metered;
pub(crate) mod mona;
mod plain;
#[cfg(all(unix, feature = "cli"))]
pub(crate) mod plot;
pub(crate) mod report;
mod scanner;
mod spaces;
pub(crate) mod transducer;

pub use convert::Format;
pub(crate) use convert::{Prepared, Sinks, if_on_trees};
pub(crate) use drawing::{Drawing, name_in_label};
pub(crate) use file::{check_writable, is_same_file, unwritten, would_lose_data, write_file};
pub(crate) use metered::Metered;
