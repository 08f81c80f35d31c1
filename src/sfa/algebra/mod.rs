//! Effective Boolean algebras: sets of letters that can be combined and tested for emptiness.

mod bit_vectors;
mod intervals;
mod manager;
mod pairs;
mod smt;
mod strings;
#[cfg(test)]
mod tests;

use std::fmt::Debug;
use std::hash::Hash;

pub use bit_vectors::{BitGuard, BitVectors};
pub use intervals::{Discrete, IntervalSet, Intervals};
pub(crate) use manager::new_manager;
pub use pairs::{PairGuard, Pairs};
pub(crate) use smt::Session;
pub use smt::{Smt, SmtGuard, SmtLetter, SmtSolver, Sort};
pub use strings::{StringSet, Strings};

use crate::limits::Limit;

/// An alphabet, together with the predicates on it that label transitions.
///
/// Every automaton holds a clone of its algebra, so cloning should be cheap. An operation fails
/// only if the algebra runs out of room, or its solver gives no answer.
pub trait Algebra: Clone {
    /// A member of the alphabet.
    type Letter: Clone + Ord + Debug;

    /// A set of letters. Equal guards must denote the same set. The converse is not required,
    /// but holds in every algebra of this crate, and makes minimal automata equal under `==`.
    type Guard: Clone + Eq + Hash + Debug;

    /// The guard that holds of every letter.
    fn top(&self) -> Self::Guard;

    /// The guard that holds of no letter.
    fn bottom(&self) -> Self::Guard;

    /// The letters in both guards.
    fn and(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit>;

    /// The letters in either guard.
    fn or(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit>;

    /// The letters outside the guard.
    fn not(&self, guard: &Self::Guard) -> Result<Self::Guard, Limit>;

    /// The letters in `a` and not in `b`.
    fn minus(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        self.and(a, &self.not(b)?)
    }

    /// Whether the guard holds of some letter.
    fn is_satisfiable(&self, guard: &Self::Guard) -> bool;

    /// Whether some letter is in both guards.
    fn intersects(&self, a: &Self::Guard, b: &Self::Guard) -> Result<bool, Limit> {
        Ok(self.is_satisfiable(&self.and(a, b)?))
    }

    /// Whether the guard holds of the letter.
    fn contains(&self, guard: &Self::Guard, letter: &Self::Letter) -> bool;

    /// A letter in the guard. The choice should depend only on the set that the guard denotes,
    /// because minimal automata order their transitions by it.
    fn witness(&self, guard: &Self::Guard) -> Option<Self::Letter>;

    /// The size of the guard's representation.
    fn size(&self, guard: &Self::Guard) -> usize;

    /// Calls `visit` on disjoint, satisfiable conjunctions of atoms and negated atoms whose union
    /// is the guard, and stops at its first error. There can be exponentially many.
    fn for_each_conjunction(
        &self,
        guard: &Self::Guard,
        visit: &mut dyn FnMut(Self::Guard) -> Result<(), Limit>,
    ) -> Result<(), Limit>;
}
