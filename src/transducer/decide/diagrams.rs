//! Conditions on the bits of variables as diagrams of oxidd, made under an allowance of nodes.
//!
//! The bits of all variables alternate, the most significant on top, which keeps sums, comparisons
//! and equations linear. Each variable has a second column for its next value. Where a machine
//! shifts the bytes that it reads into longer values, bytes and shorter values lie above all others.

use std::collections::BTreeSet;

use oxidd::bdd::{BDDFunction, BDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, HasLevel, Manager,
    ManagerRef, Node,
};
use rustc_hash::FxHashSet;

use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::transducer::machine::Point;
use crate::transducer::term::width;

pub(in crate::transducer) type Diagram = BDDFunction;

/// The rows of bits of the short values, and of all.
const SHORT_ROWS: usize = 8;
const ROWS: usize = SHORT_ROWS + 64;
/// The first so many opaque values get columns among the variables, and others lie below all.
const OPAQUE_COLUMNS: usize = 8;
/// The most bits that those others may have together.
const MAX_OPAQUE_BITS: usize = 1 << 13;
/// Fewer dead nodes than this are not worth a collection.
const MIN_GARBAGE: usize = 1 << 19;
const GATES_PER_CHECK: usize = 64;
/// Coarse diagrams divide each allowance by this, and fail once the store has so many nodes.
const COARSENESS: usize = 64;
pub(super) const MAX_COARSE_NODES: usize = 1 << 18;

/// A variable, and the place of one of its bits.
type Bit = (usize, usize);

/// Why a diagram was not made.
pub(in crate::transducer) enum Halt {
    TooLarge,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

pub(in crate::transducer) type Made<T = Diagram> = Result<T, Halt>;

pub(in crate::transducer) struct Diagrams<'a> {
    manager: &'a BDDManagerRef,
    budget: &'a Budget,
    pub yes: Diagram,
    pub no: Diagram,
    /// The number of bits of each variable.
    widths: Vec<usize>,
    bytes_on_top: bool,
    is_coarse: bool,
    /// How many opaque values there are, and how many bits those below all have.
    opaque_count: (usize, usize),
    /// The conjunction of all their bits.
    pub opaque: Diagram,
    /// The number of nodes in the store at which the work at hand is too large.
    ceiling: Option<usize>,
    collect_at: usize,
    gates: usize,
}

impl<'a> Diagrams<'a> {
    pub(super) fn new(
        manager: &'a BDDManagerRef,
        greatest_values: impl Iterator<Item = u64>,
        bytes_on_top: bool,
        is_coarse: bool,
        budget: &'a Budget,
    ) -> Self {
        let [yes, no] = manager.with_manager_shared(|it| [Diagram::t(it), Diagram::f(it)]);
        let (widths, opaque) = (greatest_values.map(width).collect(), yes.clone());
        let (opaque_count, ceiling, collect_at) = ((0, 0), None, MIN_GARBAGE);
        Self {
            manager,
            budget,
            yes,
            no,
            widths,
            bytes_on_top,
            is_coarse,
            opaque_count,
            opaque,
            ceiling,
            collect_at,
            gates: 0,
        }
    }

    /// No diagram is deeper, with so many variables.
    pub(super) fn greatest_depth(variables: usize) -> usize {
        ROWS * (2 * variables + OPAQUE_COLUMNS) + MAX_OPAQUE_BITS
    }

    /// The result of `work`, unless it makes more than so many nodes or fills the store.
    pub(in crate::transducer) fn within<T>(
        &mut self,
        nodes: usize,
        work: impl FnOnce(&mut Self) -> Made<T>,
    ) -> Result<Option<T>, Error> {
        if self.ceiling.is_none() && self.nodes() >= self.collect_at {
            self.manager.with_manager_exclusive(|manager| manager.gc());
            self.collect_at = self.nodes() + self.nodes() / 2 + MIN_GARBAGE;
        }
        let nodes = if self.is_coarse { nodes / COARSENESS } else { nodes };
        let outer = self.ceiling.replace(self.nodes().saturating_add(nodes));
        let result = work(self);
        self.ceiling = outer;
        match result {
            Ok(done) => Ok(Some(done)),
            Err(Halt::TooLarge) => Ok(None),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// The result of `work`, which there is no way around.
    pub(in crate::transducer) fn surely<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Made<T>,
    ) -> Result<T, Error> {
        self.within(usize::MAX, work)?.ok_or_else(|| Limit::Memory.into())
    }

    /// The bits of a variable or of its next value, the least significant first.
    pub(in crate::transducer) fn bits(
        &mut self,
        variable: usize,
        next: bool,
    ) -> Made<Vec<Diagram>> {
        self.column(2 * variable + usize::from(next), self.widths[variable])
    }

    /// Bits that nothing is known about, for a value whose diagrams are too large.
    pub(super) fn opaque_bits(&mut self, width: usize) -> Made<Vec<Diagram>> {
        let (values, below) = self.opaque_count;
        let bits = if values < OPAQUE_COLUMNS {
            self.column(2 * self.widths.len() + values, width)?
        } else if below + width <= MAX_OPAQUE_BITS {
            self.opaque_count.1 += width;
            let first = ROWS * self.columns() + below;
            (first..first + width).rev().map(|level| self.level(level)).collect::<Made<_>>()?
        } else {
            let cause = format!(
                "the values that are too hard for diagrams have over {MAX_OPAQUE_BITS} bits, which is the limit"
            );
            return Err(Error::capacity(cause).into());
        };
        self.opaque_count.0 += 1;
        self.opaque = self.all([&bits[..], std::slice::from_ref(&self.opaque)].concat())?;
        Ok(bits)
    }

    pub(in crate::transducer) fn constant(&self, truth: bool) -> Diagram {
        if truth { self.yes.clone() } else { self.no.clone() }
    }

    pub(in crate::transducer) fn not(&mut self, a: &Diagram) -> Made {
        self.admit(a.not())
    }

    pub(in crate::transducer) fn and(&mut self, a: &Diagram, b: &Diagram) -> Made {
        self.admit(a.and(b))
    }

    pub(in crate::transducer) fn or(&mut self, a: &Diagram, b: &Diagram) -> Made {
        self.admit(a.or(b))
    }

    pub(in crate::transducer) fn minus(&mut self, a: &Diagram, b: &Diagram) -> Made {
        self.admit(b.imp_strict(a))
    }

    pub(super) fn xor(&mut self, a: &Diagram, b: &Diagram) -> Made {
        self.admit(a.xor(b))
    }

    pub(in crate::transducer) fn same(&mut self, a: &Diagram, b: &Diagram) -> Made {
        self.admit(a.equiv(b))
    }

    pub(super) fn choose(&mut self, condition: &Diagram, a: &Diagram, b: &Diagram) -> Made {
        self.admit(condition.ite(a, b))
    }

    pub(in crate::transducer) fn all(&mut self, parts: impl IntoIterator<Item = Diagram>) -> Made {
        parts.into_iter().try_fold(self.yes.clone(), |all, part| self.and(&all, &part))
    }

    /// The conjunction of all bits of the variables or of their next values, for [`Self::forget`].
    pub(in crate::transducer) fn cube(
        &mut self,
        variables: impl IntoIterator<Item = usize>,
        next: bool,
    ) -> Made {
        variables.into_iter().try_fold(self.yes.clone(), |cube, variable| {
            let bits = self.bits(variable, next)?;
            self.all(bits.into_iter().chain([cube]))
        })
    }

    /// The cube of the bits that the diagram tests.
    pub(in crate::transducer) fn support(&mut self, diagram: &Diagram) -> Made {
        let (mut levels, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let (mut pending, mut poll) = (vec![diagram.clone()], self.budget.poll());
        while let Some(next) = pending.pop() {
            poll.after(1)?;
            levels.extend(top_level(&next));
            let branches = next.cofactors().into_iter().flat_map(<[_; 2]>::from);
            pending.extend(branches.filter(|branch| seen.insert(branch.clone())));
        }
        let bits =
            levels.into_iter().rev().map(|level| self.level(level)).collect::<Made<Vec<_>>>()?;
        self.all(bits)
    }

    /// `a & b`, with the bits of the cube quantified away.
    pub(in crate::transducer) fn forget(
        &mut self,
        cube: &Diagram,
        a: &Diagram,
        b: &Diagram,
    ) -> Made {
        self.admit(a.apply_exists(BooleanOperator::And, b, cube))
    }

    /// The values that one variable has in the set.
    pub(in crate::transducer) fn values_of(&mut self, variable: usize, set: &Diagram) -> Made {
        let others = self.cube((0..self.widths.len()).filter(|&other| other != variable), false)?;
        self.forget(&others, set, &self.yes.clone())
    }

    /// The variable and the bit that the diagram tests first, unless it is an opaque one, and what
    /// is left if that is clear and if it is set.
    pub(super) fn split(&self, diagram: &Diagram) -> Option<(Option<Bit>, [Diagram; 2])> {
        let (level, (high, low)) = top_level(diagram).zip(diagram.cofactors())?;
        let (row, variable) = (level / self.columns(), level % self.columns() / 2);
        let width = self.widths.get(variable).filter(|_| row < ROWS);
        let bit = width.map(|&width| (variable, self.last_row(width) - row));
        Some((bit, [low, high]))
    }

    /// A point in a set that is not empty. Its bits are those of `wish` as far as can be, from the top.
    pub(in crate::transducer) fn pick(
        &self,
        set: &Diagram,
        mut wish: impl FnMut() -> u64,
    ) -> Point {
        let cut = |&width: &usize| wish() & !u64::MAX.unbounded_shl(width as u32);
        let (mut point, mut rest) = (Vec::from_iter(self.widths.iter().map(cut)), set.clone());
        while let Some((tested, branches)) = self.split(&rest) {
            let wanted =
                tested.map_or_else(&mut wish, |(variable, bit)| point[variable] >> bit) & 1;
            let taken = wanted ^ u64::from(branches[wanted as usize] == self.no);
            if let Some((variable, bit)) = tested {
                point[variable] ^= (taken ^ wanted) << bit;
            }
            rest = branches[taken as usize].clone();
        }
        point
    }

    /// The row of the least significant bit of a value with so many.
    fn last_row(&self, width: usize) -> usize {
        if self.bytes_on_top && width <= SHORT_ROWS { SHORT_ROWS - 1 } else { ROWS - 1 }
    }

    fn columns(&self) -> usize {
        2 * self.widths.len() + OPAQUE_COLUMNS
    }

    fn column(&mut self, column: usize, width: usize) -> Made<Vec<Diagram>> {
        (0..width)
            .map(|bit| self.level((self.last_row(width) - bit) * self.columns() + column))
            .collect()
    }

    fn level(&mut self, level: usize) -> Made {
        let level = u32::try_from(level).map_err(|_| Limit::Memory)?;
        if self.manager.with_manager_shared(|manager| manager.num_vars()) <= level {
            // Each level has a table.
            self.budget.reserve(128 * level as usize)?;
            self.manager.with_manager_exclusive(|it| it.add_vars(level + 64 - it.num_vars()));
        }
        self.admit(self.manager.with_manager_shared(|manager| Diagram::var(manager, level)))
    }

    fn nodes(&self) -> usize {
        self.manager.with_manager_shared(|manager| manager.approx_num_inner_nodes())
    }

    fn admit(&mut self, made: AllocResult<Diagram>) -> Made {
        self.gates += 1;
        if self.gates.is_multiple_of(GATES_PER_CHECK) {
            self.budget.check()?;
        }
        if self.is_coarse && (made.is_err() || self.nodes() > MAX_COARSE_NODES) {
            return Err(Limit::Memory.into());
        }
        let Ok(diagram) = made else {
            self.collect_at = 0;
            return Err(Halt::TooLarge);
        };
        let is_affordable = self.ceiling.is_none_or(|ceiling| self.nodes() <= ceiling);
        if is_affordable { Ok(diagram) } else { Err(Halt::TooLarge) }
    }
}

fn top_level(diagram: &Diagram) -> Option<usize> {
    diagram.with_manager_shared(|manager, edge| match manager.get_node(edge) {
        Node::Inner(node) => Some(node.level() as usize),
        Node::Terminal(_) => None,
    })
}
