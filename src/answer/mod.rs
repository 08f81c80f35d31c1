//! The values that questions come to: verdicts, assignments and automata with named variables.

mod automaton;
mod encoding;
mod node;
mod proof;
mod tree_automaton;
mod tree_encoding;
mod typed;
mod verdict;
mod walk;
mod words;

pub use automaton::{Automaton, Variable};
pub(crate) use encoding::Encoding;
pub use node::Node;
pub use proof::{Comparison, Consistency, Explanation, Passage, Proof};
pub use tree_automaton::{StateSpace, TreeAutomaton};
pub(crate) use typed::{read_typed, spell_typed};
pub(crate) use verdict::Braced;
pub use verdict::{Answer, Assignment, Value, Verdict};
pub use walk::Letter;
pub use words::Count;
pub(crate) use words::Sampler;
