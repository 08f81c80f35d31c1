//! Unions of intervals of integers or characters, in canonical form.

use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Algebra;
use crate::limits::Limit;

/// The letters that [`Intervals`] works on: `i64` and `char`. The trait is sealed.
pub trait Discrete: Copy + Ord + Hash + fmt::Debug + sealed::Steps {}

impl Discrete for i64 {}
impl Discrete for char {}

mod sealed {
    pub trait Steps: Sized {
        const LEAST: Self;
        const GREATEST: Self;
        fn successor(self) -> Option<Self>;
        fn predecessor(self) -> Option<Self>;
    }

    impl Steps for i64 {
        const LEAST: Self = Self::MIN;
        const GREATEST: Self = Self::MAX;

        fn successor(self) -> Option<Self> {
            self.checked_add(1)
        }

        fn predecessor(self) -> Option<Self> {
            self.checked_sub(1)
        }
    }

    // Ranges of characters step over the surrogates.
    impl Steps for char {
        const LEAST: Self = Self::MIN;
        const GREATEST: Self = Self::MAX;

        fn successor(self) -> Option<Self> {
            (self..=Self::MAX).nth(1)
        }

        fn predecessor(self) -> Option<Self> {
            (Self::MIN..self).next_back()
        }
    }
}

/// The algebra of unions of intervals of `T`.
#[derive(Clone, Copy, Debug)]
pub struct Intervals<T>(PhantomData<T>);

impl<T: Discrete> Intervals<T> {
    /// The algebra.
    pub fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T: Discrete> Default for Intervals<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// A guard of [`Intervals`], made from one inclusive range with `into` or from many with
/// `collect`. Two are equal if they denote the same set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct IntervalSet<T> {
    /// The ascending letters at which membership changes, starting outside the set.
    edges: Arc<[T]>,
}

impl<T: Discrete> IntervalSet<T> {
    /// The maximal intervals of the set, in ascending order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<T>> {
        self.edges.chunks(2).map(|edges| {
            edges[0]..=edges.get(1).and_then(|end| end.predecessor()).unwrap_or(T::GREATEST)
        })
    }

    /// The letters at which `keep` of the two memberships changes. It must not keep what is in
    /// neither set.
    fn merged_edges(
        &self,
        other: &Self,
        keep: impl Fn(bool, bool) -> bool,
    ) -> impl Iterator<Item = T> {
        let (mut i, mut j, mut inside) = (0, 0, false);
        std::iter::from_fn(move || {
            loop {
                let (a, b) = (self.edges.get(i), other.edges.get(j));
                let edge = a.zip(b).map(|(a, b)| a.min(b)).or(a).or(b)?;
                i += usize::from(a == Some(edge));
                j += usize::from(b == Some(edge));
                if keep(i % 2 == 1, j % 2 == 1) != inside {
                    inside = !inside;
                    return Some(*edge);
                }
            }
        })
    }

    fn merge(&self, other: &Self, keep: impl Fn(bool, bool) -> bool) -> Self {
        let edges: smallvec::SmallVec<[T; 16]> = self.merged_edges(other, keep).collect();
        // Sharing an operand's storage keeps one copy of a class such as `\w` in an automaton.
        let same = [self, other].into_iter().find(|operand| *operand.edges == *edges);
        same.cloned().unwrap_or_else(|| Self { edges: edges.as_slice().into() })
    }
}

impl<T: Discrete> From<RangeInclusive<T>> for IntervalSet<T> {
    fn from(range: RangeInclusive<T>) -> Self {
        Self::from_iter([range])
    }
}

impl<T: Discrete> FromIterator<RangeInclusive<T>> for IntervalSet<T> {
    fn from_iter<I: IntoIterator<Item = RangeInclusive<T>>>(ranges: I) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| *range.start());
        let mut edges = Vec::new();
        for (first, mut last) in ranges.into_iter().map(RangeInclusive::into_inner) {
            match edges.pop_if(|end| first <= *end) {
                Some(end) => last = last.max(T::predecessor(end).unwrap_or(last)),
                None => edges.push(first),
            }
            let Some(end) = last.successor() else { break };
            edges.push(end);
        }
        Self { edges: edges.into() }
    }
}

impl<T: Discrete> fmt::Debug for IntervalSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.ranges()).finish()
    }
}

impl<T: Discrete> Algebra for Intervals<T> {
    type Letter = T;
    type Guard = IntervalSet<T>;

    fn top(&self) -> Self::Guard {
        IntervalSet { edges: Arc::new([T::LEAST]) }
    }

    fn bottom(&self) -> Self::Guard {
        IntervalSet { edges: Arc::default() }
    }

    fn and(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        Ok(a.merge(b, |a, b| a && b))
    }

    fn or(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        Ok(a.merge(b, |a, b| a || b))
    }

    fn not(&self, guard: &Self::Guard) -> Result<Self::Guard, Limit> {
        self.minus(&self.top(), guard)
    }

    fn minus(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        Ok(a.merge(b, |a, b| a && !b))
    }

    fn is_satisfiable(&self, guard: &Self::Guard) -> bool {
        !guard.edges.is_empty()
    }

    fn intersects(&self, a: &Self::Guard, b: &Self::Guard) -> Result<bool, Limit> {
        Ok(a.merged_edges(b, |a, b| a && b).next().is_some())
    }

    fn contains(&self, guard: &Self::Guard, letter: &T) -> bool {
        guard.edges.partition_point(|edge| edge <= letter) % 2 == 1
    }

    /// The least letter.
    fn witness(&self, guard: &Self::Guard) -> Option<T> {
        guard.edges.first().copied()
    }

    /// The number of maximal intervals.
    fn size(&self, guard: &Self::Guard) -> usize {
        guard.edges.len().div_ceil(2)
    }

    /// The maximal intervals.
    fn for_each_conjunction(
        &self,
        guard: &Self::Guard,
        visit: &mut dyn FnMut(Self::Guard) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        guard.edges.chunks(2).try_for_each(|edges| visit(IntervalSet { edges: edges.into() }))
    }
}
