//! The product of two algebras.

use std::sync::Arc;

use super::Algebra;
use crate::limits::Limit;

/// The algebra whose letters are pairs of a letter of `A` and a letter of `B`, and whose guards
/// are finite unions of rectangles.
#[derive(Clone, Debug, Default)]
pub struct Pairs<A, B> {
    first: A,
    second: B,
}

/// A guard of [`Pairs`]. Two are equal if they denote the same set, provided that this is so in
/// both component algebras.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PairGuard<G, H> {
    /// A partition of the first alphabet in the order of its witnesses, each part with the
    /// second letters that go with it. No two parts have equal second guards.
    rows: Arc<[(G, H)]>,
}

type Guard<A, B> = PairGuard<<A as Algebra>::Guard, <B as Algebra>::Guard>;

impl<A: Algebra, B: Algebra> Pairs<A, B> {
    /// The product of the two algebras.
    pub fn new(first: A, second: B) -> Self {
        Self { first, second }
    }

    /// The pairs whose first letter is in `first` and whose second letter is in `second`.
    pub fn rectangle(
        &self,
        first: &A::Guard,
        second: &B::Guard,
    ) -> Result<PairGuard<A::Guard, B::Guard>, Limit> {
        let outside = (self.first.not(first)?, self.second.bottom());
        self.canonical(vec![(first.clone(), second.clone()), outside])
    }

    fn canonical(&self, rows: Vec<(A::Guard, B::Guard)>) -> Result<Guard<A, B>, Limit> {
        let mut merged: Vec<(A::Guard, B::Guard)> = Vec::new();
        for (first, second) in rows.into_iter().filter(|row| self.first.is_satisfiable(&row.0)) {
            match merged.iter_mut().find(|row| row.1 == second) {
                Some(row) => row.0 = self.first.or(&row.0, &first)?,
                None => merged.push((first, second)),
            }
        }
        merged.sort_by_cached_key(|row| self.first.witness(&row.0));
        Ok(PairGuard { rows: merged.into() })
    }

    fn combine(
        &self,
        a: &Guard<A, B>,
        b: &Guard<A, B>,
        operation: impl Fn(&B, &B::Guard, &B::Guard) -> Result<B::Guard, Limit>,
    ) -> Result<Guard<A, B>, Limit> {
        let mut rows = Vec::new();
        for (a_first, a_second) in &*a.rows {
            for (b_first, b_second) in &*b.rows {
                let first = self.first.and(a_first, b_first)?;
                if self.first.is_satisfiable(&first) {
                    rows.push((first, operation(&self.second, a_second, b_second)?));
                }
            }
        }
        self.canonical(rows)
    }

    fn rectangles<'a>(
        &'a self,
        guard: &'a Guard<A, B>,
    ) -> impl Iterator<Item = &'a (A::Guard, B::Guard)> {
        guard.rows.iter().filter(|row| self.second.is_satisfiable(&row.1))
    }
}

impl<A: Algebra, B: Algebra> Algebra for Pairs<A, B> {
    type Letter = (A::Letter, B::Letter);
    type Guard = PairGuard<A::Guard, B::Guard>;

    fn top(&self) -> Self::Guard {
        PairGuard { rows: Arc::new([(self.first.top(), self.second.top())]) }
    }

    fn bottom(&self) -> Self::Guard {
        PairGuard { rows: Arc::new([(self.first.top(), self.second.bottom())]) }
    }

    fn and(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        self.combine(a, b, B::and)
    }

    fn or(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        self.combine(a, b, B::or)
    }

    fn not(&self, guard: &Self::Guard) -> Result<Self::Guard, Limit> {
        let rows = guard.rows.iter().map(|row| Ok((row.0.clone(), self.second.not(&row.1)?)));
        Ok(PairGuard { rows: rows.collect::<Result<_, Limit>>()? })
    }

    fn minus(&self, a: &Self::Guard, b: &Self::Guard) -> Result<Self::Guard, Limit> {
        self.combine(a, b, B::minus)
    }

    fn is_satisfiable(&self, guard: &Self::Guard) -> bool {
        self.rectangles(guard).next().is_some()
    }

    fn intersects(&self, a: &Self::Guard, b: &Self::Guard) -> Result<bool, Limit> {
        for a in self.rectangles(a) {
            for b in self.rectangles(b) {
                if self.second.intersects(&a.1, &b.1)? && self.first.intersects(&a.0, &b.0)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn contains(&self, guard: &Self::Guard, letter: &Self::Letter) -> bool {
        guard.rows.iter().any(|(first, second)| {
            self.first.contains(first, &letter.0) && self.second.contains(second, &letter.1)
        })
    }

    fn witness(&self, guard: &Self::Guard) -> Option<Self::Letter> {
        let (first, second) = self.rectangles(guard).next()?;
        self.first.witness(first).zip(self.second.witness(second))
    }

    /// The sizes of the sides of all rectangles, added up.
    fn size(&self, guard: &Self::Guard) -> usize {
        self.rectangles(guard).map(|row| self.first.size(&row.0) + self.second.size(&row.1)).sum()
    }

    /// Rectangles whose sides are conjunctions.
    fn for_each_conjunction(
        &self,
        guard: &Self::Guard,
        visit: &mut dyn FnMut(Self::Guard) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.rectangles(guard).try_for_each(|row| {
            self.first.for_each_conjunction(&row.0, &mut |first| {
                self.second.for_each_conjunction(&row.1, &mut |second| {
                    visit(self.rectangle(&first, &second)?)
                })
            })
        })
    }
}
