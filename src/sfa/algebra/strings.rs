//! Predicates that compare a string with constants: the finite and cofinite sets of strings.

use std::sync::Arc;

use super::Algebra;
use crate::limits::Limit;

/// The algebra whose letters are whole strings, and whose atoms say that the letter equals a
/// constant.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Strings;

/// A guard of [`Strings`]. Two are equal if they denote the same set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StringSet {
    /// Whether the set holds the strings that are not exceptions.
    cofinite: bool,
    /// In ascending order.
    exceptions: Arc<[Arc<str>]>,
}

impl Strings {
    /// The algebra.
    pub fn new() -> Self {
        Self
    }

    /// The guard that holds of `constant` alone.
    pub fn equal_to(&self, constant: &str) -> StringSet {
        StringSet { cofinite: false, exceptions: Arc::new([constant.into()]) }
    }
}

impl StringSet {
    fn contains(&self, string: &str) -> bool {
        self.cofinite != self.exceptions.binary_search_by(|other| (**other).cmp(string)).is_ok()
    }

    fn merge(&self, other: &Self, keep: impl Fn(bool, bool) -> bool) -> Self {
        let cofinite = keep(self.cofinite, other.cofinite);
        let mut exceptions: Vec<_> = (self.exceptions.iter().chain(&*other.exceptions))
            .filter(|string| keep(self.contains(string), other.contains(string)) != cofinite)
            .cloned()
            .collect();
        exceptions.sort();
        exceptions.dedup();
        Self { cofinite, exceptions: exceptions.into() }
    }
}

impl Algebra for Strings {
    type Letter = String;
    type Guard = StringSet;

    fn top(&self) -> StringSet {
        StringSet { cofinite: true, exceptions: Arc::default() }
    }

    fn bottom(&self) -> StringSet {
        StringSet { cofinite: false, exceptions: Arc::default() }
    }

    fn and(&self, a: &StringSet, b: &StringSet) -> Result<StringSet, Limit> {
        Ok(a.merge(b, |a, b| a && b))
    }

    fn or(&self, a: &StringSet, b: &StringSet) -> Result<StringSet, Limit> {
        Ok(a.merge(b, |a, b| a || b))
    }

    fn not(&self, guard: &StringSet) -> Result<StringSet, Limit> {
        Ok(StringSet { cofinite: !guard.cofinite, exceptions: guard.exceptions.clone() })
    }

    fn is_satisfiable(&self, guard: &StringSet) -> bool {
        guard.cofinite || !guard.exceptions.is_empty()
    }

    fn contains(&self, guard: &StringSet, letter: &String) -> bool {
        guard.contains(letter)
    }

    /// The least string of a finite set, and the shortest run of `a`s in any other.
    fn witness(&self, guard: &StringSet) -> Option<String> {
        if guard.cofinite {
            (0..).map(|length| "a".repeat(length)).find(|string| guard.contains(string))
        } else {
            guard.exceptions.first().map(|string| string.to_string())
        }
    }

    /// The number of constants.
    fn size(&self, guard: &StringSet) -> usize {
        guard.exceptions.len()
    }

    /// Each equation of a finite set. Any other set is one conjunction of inequations.
    fn for_each_conjunction(
        &self,
        guard: &StringSet,
        visit: &mut dyn FnMut(StringSet) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        if guard.cofinite {
            return visit(guard.clone());
        }
        guard.exceptions.iter().try_for_each(|constant| visit(self.equal_to(constant)))
    }
}
