//! The values that questions come to: verdicts, assignments and automata with named variables.

mod automaton;
mod counting;
mod encoding;
mod node;
mod proof;
mod tree_automaton;
mod tree_encoding;
mod verdict;
mod walk;

pub use automaton::{Automaton, Variable};
pub use counting::Count;
pub(crate) use counting::Sampler;
pub(crate) use encoding::Encoding;
pub use node::Node;
pub use proof::{Comparison, Consistency, Explanation, Passage, Proof};
pub use tree_automaton::{StateSpace, TreeAutomaton};
#[cfg(feature = "cli")]
pub(crate) use verdict::Braced;
pub use verdict::{Answer, Assignment, Value, Verdict};
pub use walk::Letter;
