//! A program's claims in ordinary logic, where MONA's third value hides no counterexample.

use rustc_hash::FxHashSet;

use super::{Bounds, Claim, End, Formula, Point, Replacement, Store, Theory};
use crate::limits::{Budget, Limit};
use crate::syntax::ast::Span;

/// A place that MONA and ordinary logic read differently.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fork {
    pub kind: ForkKind,
    pub span: Span,
}

/// In the order in which they are suspected of hiding a counterexample.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum ForkKind {
    /// A quantified variable with a `where`, or a `restrict`, which becomes a guard.
    Where,
    /// One with a default restriction, likewise.
    Default,
    /// A restricted parameter, a `%` or an `import`, which may leave a formula without a value.
    Partial,
}

/// How a second lowering reads the forks.
#[derive(Clone, Copy)]
pub(crate) enum Semantics<'a> {
    Mona,
    Ordinary,
    /// These as in ordinary logic, and the others as in MONA. That tells which one makes a difference.
    Mixed(&'a FxHashSet<Fork>),
}

/// The main formula, a `verify` or a `cover`.
#[derive(Clone)]
pub(crate) struct OrdinaryClaim {
    /// The `assert`s, the `restrict`s and the `where`s of the free variables.
    pub assumed: Bounds,
    pub truth: Bounds,
}

impl OrdinaryClaim {
    /// False wherever the claim may fail, so a proof needs no value that is missing.
    pub(crate) fn cautious(&self) -> Claim {
        Claim::new(self.assumed.possibly.clone(), self.truth.surely.clone())
    }

    /// False only where it surely fails.
    pub(crate) fn lenient(&self) -> Claim {
        Claim::new(self.assumed.surely.clone(), self.truth.possibly.clone())
    }

    /// True only where it surely holds, with all that is assumed.
    pub(crate) fn certain(&self) -> Claim {
        Claim::new(self.assumed.surely.clone(), self.truth.surely.clone())
    }

    /// True wherever it may hold.
    pub(crate) fn conceivable(&self) -> Claim {
        Claim::new(self.assumed.possibly.clone(), self.truth.possibly.clone())
    }

    /// Whether it has a value everywhere.
    pub(crate) fn is_total(&self) -> bool {
        [&self.assumed, &self.truth].iter().all(|it| it.surely == it.possibly)
    }

    pub(crate) fn formulas_mut(&mut self) -> [&mut Formula; 4] {
        let Self { assumed, truth } = self;
        [&mut assumed.surely, &mut assumed.possibly, &mut truth.surely, &mut truth.possibly]
    }
}

impl Theory {
    /// The assignments that count for the claim with this index. Without an alphabet, a position
    /// is a process or a step, and nobody means there to be none. So the empty word, or tree, counts
    /// only if MONA's reading is defined on it.
    pub(crate) fn counted_assignments(
        &self,
        index: usize,
        ignores_padding: bool,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let zero = Point::constant(0);
        let (hidden, nothing, is_empty) = match (self.end, self.signature().extent) {
            (Some(End::Length(length)), _) if self.alphabet.is_none() => {
                (length, Replacement::Point(zero), store.at_most(length.into(), zero))
            }
            (_, Some(extent)) => {
                let is_empty = store.of_each_node(extent, |_, _| Formula::constant(false));
                (extent, Replacement::Nodes([].into()), is_empty)
            }
            _ => return Ok(Formula::constant(true)),
        };
        let mut defined = self.claims[index].as_written().defined.clone();
        if ignores_padding {
            defined = store.substitute(&defined, hidden, &nothing, budget)?;
        }
        Ok(store.or([!is_empty, defined]))
    }
}
