//! Predicates on bit vectors, as binary decision diagrams of oxidd.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering};
use std::time::Duration;

use oxidd::bdd::{BDDFunction, BDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{BooleanFunction, Function, HasLevel, Manager, ManagerRef, Node};
use rustc_hash::FxHashMap;

use super::{Algebra, new_manager};
use crate::limits::Limit;

const DEFAULT_NODES: usize = 1 << 26;
/// oxidd fills its cache when it is made, which is most of the cost of making it.
const DEFAULT_CACHE: usize = 1 << 10;
const MAX_CACHE: usize = 1 << 24;
/// Each bit up to the highest one in use has a table of its own.
const MAX_BITS: u32 = 1 << 22;
/// Fewer dead nodes than this are not worth a collection.
const MIN_GARBAGE: usize = 1 << 15;
/// Recursion to this depth fits on any stack.
const SHALLOW: u32 = 64;
/// An upper bound on the stack that oxidd takes for one level of a diagram.
const FRAME_BYTES: usize = if cfg!(debug_assertions) { 8192 } else { 512 };

/// The algebra of predicates on vectors of bits, numbered from 0.
///
/// A letter lists its bits from bit 0 on, and the bits past its end are `false`. Guards are
/// decision diagrams with bit 0 on top, in a store that all clones of the algebra share. A guard
/// from another store is copied into this one each time it is used.
#[derive(Clone)]
pub struct BitVectors(Arc<Store>);

struct Store {
    manager: BDDManagerRef,
    top: BitGuard,
    bottom: BitGuard,
    /// The number of variables that the manager has.
    width: AtomicU32,
    /// The number of nodes from which a collection pays.
    collect_at: AtomicUsize,
}

/// A guard of [`BitVectors`]. Two guards of one store are equal if they denote the same set.
#[derive(Clone)]
pub struct BitGuard {
    diagram: BDDFunction,
    /// No path is longer, which says how much stack an operation needs. It is 0 for the two
    /// constants and only for them, which spares most tests for a constant the manager's lock.
    depth: u32,
}

impl BitVectors {
    /// An algebra that is cheap to make, with room for 2²⁶ nodes and a small cache.
    ///
    /// # Panics
    ///
    /// As [`Self::with_capacity`] does.
    pub fn new() -> Self {
        Self::with_capacity(DEFAULT_NODES, DEFAULT_CACHE)
    }

    /// An algebra with room for `nodes` nodes, past which operations fail with
    /// [`Limit::Memory`], that remembers the results of about `cache` operations. A larger cache
    /// takes longer to make, and speeds up work on large guards.
    ///
    /// Under a tight `ulimit -v` or `ulimit -d` there is room for fewer nodes.
    ///
    /// # Panics
    ///
    /// If the system refuses the addresses for the stack of oxidd's worker thread. Those are the
    /// number of bytes in the environment variable `OXIDD_STACK_SIZE`; without it, 1 MiB in a
    /// program that has started under such a limit, and otherwise 1 GiB.
    pub fn with_capacity(nodes: usize, cache: usize) -> Self {
        Self::try_with_capacity(nodes, cache)
            .expect("no room for the stack of oxidd's thread: set OXIDD_STACK_SIZE=1048576")
    }

    /// As [`Self::new`] for heavy work, and without the panic.
    pub(crate) fn with_large_cache() -> Result<Self, Limit> {
        Self::try_with_capacity(DEFAULT_NODES, 1 << 18)
    }

    pub(crate) fn try_with_capacity(nodes: usize, cache: usize) -> Result<Self, Limit> {
        let manager = new_manager(nodes, cache.clamp(1, MAX_CACHE))?;
        let [top, bottom] = manager
            .with_manager_shared(|manager| [BDDFunction::t(manager), BDDFunction::f(manager)])
            .map(|diagram| BitGuard { diagram, depth: 0 });
        let collect_at = AtomicUsize::new(MIN_GARBAGE);
        Ok(Self(Arc::new(Store { manager, top, bottom, width: AtomicU32::new(0), collect_at })))
    }

    /// The letters whose bit `index` is set. Fails for an index of 2²² or more.
    pub fn bit(&self, index: u32) -> Result<BitGuard, Limit> {
        self.grow(index.saturating_add(1))?;
        self.apply(1, || {
            self.0.manager.with_manager_shared(|manager| BDDFunction::var(manager, index))
        })
    }

    /// Makes room for bits `0..bits`, as [`Self::bit`] does on demand.
    pub(crate) fn grow(&self, bits: u32) -> Result<(), Limit> {
        if bits > MAX_BITS {
            return Err(Limit::Memory);
        }
        if bits > self.0.width.load(Ordering::Acquire) {
            self.0.manager.with_manager_exclusive(|manager| {
                // Doubling keeps the cost of asking for one more bit at a time linear.
                let width = bits.next_power_of_two().max(manager.num_vars());
                manager.add_vars(width - manager.num_vars());
                self.0.width.store(width, Ordering::Release);
            });
        }
        Ok(())
    }

    #[cfg(test)]
    pub(crate) fn width(&self) -> u32 {
        self.0.width.load(Ordering::Acquire)
    }

    /// The first bit that the guard depends on, and what is left of the guard when that bit is
    /// clear and when it is set. `None` for the two constants.
    pub(crate) fn split(&self, guard: &BitGuard) -> Option<(u32, BitGuard, BitGuard)> {
        guard.diagram.with_manager_shared(|manager, edge| {
            let Node::Inner(node) = manager.get_node(edge) else { return None };
            let (high, low) = BDDFunction::cofactors_edge(manager, edge)?;
            let [low, high] = [low, high].map(|child| BitGuard {
                diagram: BDDFunction::from_edge_ref(manager, child),
                depth: if manager.get_node(child).is_any_terminal() { 0 } else { guard.depth - 1 },
            });
            // Variables are never reordered, so a level is a bit.
            Some((node.level(), low, high))
        })
    }

    /// Whether the guard holds of every letter.
    pub(crate) fn is_top(&self, guard: &BitGuard) -> bool {
        guard.depth == 0 && (*guard == self.0.top || guard.diagram.valid())
    }

    /// Whether the guard holds of no letter.
    pub(crate) fn is_bottom(&self, guard: &BitGuard) -> bool {
        guard.depth == 0 && (*guard == self.0.bottom || !guard.diagram.satisfiable())
    }

    /// Frees the nodes that no guard uses, if enough were made since the last time to pay for
    /// it. It is cheap enough to call after every query.
    pub(crate) fn collect_garbage(&self) {
        self.0.manager.with_manager_shared(|manager| {
            if manager.approx_num_inner_nodes() >= self.0.collect_at.load(Ordering::Relaxed) {
                manager.gc();
                let cost = manager.approx_num_inner_nodes() + manager.num_vars() as usize;
                self.0.collect_at.store(2 * cost + MIN_GARBAGE, Ordering::Relaxed);
            }
        });
    }

    fn binary(
        &self,
        a: &BitGuard,
        b: &BitGuard,
        operation: impl Fn(&BDDFunction, &BDDFunction) -> AllocResult<BDDFunction>,
    ) -> Result<BitGuard, Limit> {
        let (a, b) = (self.local(a)?, self.local(b)?);
        self.apply(a.depth + b.depth, || operation(&a.diagram, &b.diagram))
    }

    /// Runs an operation whose operands' depths add up to `depth`. Each level of its recursion
    /// descends in some operand, so that bounds both the recursion and the result.
    fn apply(
        &self,
        depth: u32,
        operation: impl Fn() -> AllocResult<BDDFunction>,
    ) -> Result<BitGuard, Limit> {
        let depth = depth.min(self.0.width.load(Ordering::Acquire));
        let diagram = with_stack_for(depth, || {
            operation().or_else(|_| {
                // Exclusive access waits for oxidd's own collector, which may be half way, and
                // which hands its free nodes over only just after it lets go of the lock.
                self.0.manager.with_manager_exclusive(|manager| manager.gc());
                std::thread::sleep(Duration::from_millis(1));
                operation()
            })
        });
        let diagram = diagram.map_err(|_| Limit::Memory)?;
        let constant = diagram == self.0.top.diagram || diagram == self.0.bottom.diagram;
        Ok(BitGuard { diagram, depth: if constant { 0 } else { depth } })
    }

    /// The same guard in this store. oxidd panics on a diagram of another manager.
    fn local<'a>(&self, guard: &'a BitGuard) -> Result<Cow<'a, BitGuard>, Limit> {
        if guard.diagram.manager_ref() == self.0.manager {
            return Ok(Cow::Borrowed(guard));
        }
        self.copy(guard, &mut FxHashMap::default()).map(Cow::Owned)
    }

    #[expect(clippy::mutable_key_type, reason = "a guard hashes by addresses, which are fixed")]
    fn copy(
        &self,
        guard: &BitGuard,
        copies: &mut FxHashMap<BitGuard, BitGuard>,
    ) -> Result<BitGuard, Limit> {
        let Some((bit, low, high)) = self.split(guard) else {
            return Ok(if self.is_top(guard) { self.top() } else { self.bottom() });
        };
        if let Some(copy) = copies.get(guard) {
            return Ok(copy.clone());
        }
        let (low, high) = stacker::maybe_grow(1 << 18, 1 << 22, || {
            Ok::<_, Limit>((self.copy(&low, copies)?, self.copy(&high, copies)?))
        })?;
        let copy = self.branch(bit, &low, &high)?;
        copies.insert(guard.clone(), copy.clone());
        Ok(copy)
    }

    /// The inverse of [`Self::split`], for guards of this store that depend on later bits only.
    /// It needs no new stack, however deep they are.
    pub(crate) fn branch(
        &self,
        bit: u32,
        low: &BitGuard,
        high: &BitGuard,
    ) -> Result<BitGuard, Limit> {
        let bit = self.bit(bit)?;
        let node = self.apply(1, || bit.diagram.ite(&high.diagram, &low.diagram))?;
        Ok(BitGuard { depth: node.depth + low.depth.max(high.depth), ..node })
    }
}

/// Runs `work`, which recurses through `depth` levels, on a stack that has room for it.
fn with_stack_for<T>(depth: u32, work: impl FnOnce() -> T) -> T {
    if depth <= SHALLOW {
        return work();
    }
    let bytes = (depth + SHALLOW) as usize * FRAME_BYTES;
    stacker::maybe_grow(bytes, bytes, work)
}

impl Algebra for BitVectors {
    type Letter = Vec<bool>;
    type Guard = BitGuard;

    fn top(&self) -> BitGuard {
        self.0.top.clone()
    }

    fn bottom(&self) -> BitGuard {
        self.0.bottom.clone()
    }

    fn and(&self, a: &BitGuard, b: &BitGuard) -> Result<BitGuard, Limit> {
        self.binary(a, b, BDDFunction::and)
    }

    fn or(&self, a: &BitGuard, b: &BitGuard) -> Result<BitGuard, Limit> {
        self.binary(a, b, BDDFunction::or)
    }

    fn not(&self, guard: &BitGuard) -> Result<BitGuard, Limit> {
        let guard = self.local(guard)?;
        self.apply(guard.depth, || guard.diagram.not())
    }

    fn minus(&self, a: &BitGuard, b: &BitGuard) -> Result<BitGuard, Limit> {
        self.binary(b, a, BDDFunction::imp_strict)
    }

    fn is_satisfiable(&self, guard: &BitGuard) -> bool {
        !self.is_bottom(guard)
    }

    fn contains(&self, guard: &BitGuard, letter: &Vec<bool>) -> bool {
        let mut rest = guard.clone();
        while let Some((bit, low, high)) = self.split(&rest) {
            rest = if letter.get(bit as usize) == Some(&true) { high } else { low };
        }
        self.is_top(&rest)
    }

    /// The lexicographically least letter, which ends with its last set bit.
    fn witness(&self, guard: &BitGuard) -> Option<Vec<bool>> {
        let mut letter = Vec::new();
        let mut rest = guard.clone();
        while let Some((bit, low, high)) = self.split(&rest) {
            rest = low;
            if self.is_bottom(&rest) {
                letter.resize(bit as usize, false);
                letter.push(true);
                rest = high;
            }
        }
        self.is_top(&rest).then_some(letter)
    }

    /// The number of nodes, with the leaves.
    fn size(&self, guard: &BitGuard) -> usize {
        with_stack_for(guard.depth, || guard.diagram.node_count())
    }

    /// One conjunction of bits and negated bits for each path of the diagram.
    fn for_each_conjunction(
        &self,
        guard: &BitGuard,
        visit: &mut dyn FnMut(BitGuard) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let mut path = Vec::new();
        let mut pending = vec![(guard.clone(), 0, None)];
        while let Some((rest, shared, step)) = pending.pop() {
            path.truncate(shared);
            path.extend(step);
            if let Some((bit, low, high)) = self.split(&rest) {
                pending.push((high, path.len(), Some((bit, true))));
                pending.push((low, path.len(), Some((bit, false))));
            } else if self.is_top(&rest) {
                let none = &self.0.bottom;
                visit(path.iter().try_rfold(self.top(), |below, &(bit, set)| {
                    if set {
                        self.branch(bit, none, &below)
                    } else {
                        self.branch(bit, &below, none)
                    }
                })?)?;
            }
        }
        Ok(())
    }
}

impl Default for BitVectors {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for BitVectors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BitVectors").finish_non_exhaustive()
    }
}

impl PartialEq for BitGuard {
    fn eq(&self, other: &Self) -> bool {
        self.diagram == other.diagram
    }
}

impl Eq for BitGuard {}

impl Hash for BitGuard {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.diagram.hash(state);
    }
}

impl fmt::Debug for BitGuard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = self.diagram.with_manager_shared(|_, edge| oxidd::Edge::node_id(edge.raw()));
        f.debug_tuple("BitGuard").field(&node).finish()
    }
}
