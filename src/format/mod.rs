//! Automata in files: JSON, MONA's formats, HOA and plain lists.

mod detect;
mod file;
pub(crate) mod hoa;
pub(crate) mod json;
mod listed;
mod metered;
pub(crate) mod mona;
mod plain;
mod printable;
mod scanner;
mod spaces;

pub(crate) use detect::if_on_trees;
pub(crate) use file::{check_writable, is_same_file, unwritten, would_lose_data, write_file};
pub(crate) use metered::Metered;
#[cfg(feature = "cli")]
pub(crate) use printable::is_obeyed;
pub(crate) use printable::printable;

use crate::diagram::Status;

/// A way to write an [`Automaton`](crate::Automaton) or, but for the pictures and [`Self::Hoa`], a [`TreeAutomaton`](crate::TreeAutomaton), or to
/// [draw](crate::Program::draw) a witness on trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A listing for people, with a short formula on each edge.
    #[default]
    Text,
    /// Versioned JSON that holds everything, and can be read back.
    Json,
    /// The language of Graphviz.
    Dot,
    /// A picture, for small automata. It leaves out the edges into a sink, and says so.
    Svg,
    /// The format of `mona -xw` and of `import`.
    Mona,
    /// The Hanoi format, which Spot reads. A word is accepted if it ends in a state of the Büchi set.
    Hoa,
}

impl Status {
    /// What the formats call a state with this status.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Accept => "accepting",
            Self::Reject => "rejecting",
            Self::Undefined => "undefined",
        }
    }
}
