//! Forgetting tracks in diagrams, as a subset construction does it in either kernel.
//!
//! Where a diagram tests a forgotten track, both branches are possible. So the test is replaced by
//! the union of its branches, whose leaves are sets of states.

use super::table::{NodeStore, PairCache};
use super::{Node, Ref, StateId, descend, open};
use crate::limits::{Meter, Stop};

/// What a kernel knows about its subsets.
pub(crate) trait Leaves {
    /// The subset of one of the source's states.
    fn singleton(&mut self, state: StateId, meter: &mut Meter<'_>) -> Result<Ref, Stop>;

    /// The union of two diagrams, if one is a subset that accepts everything or nothing.
    fn settled(&self, a: Ref, b: Ref) -> Option<Ref>;

    /// The union of two subsets.
    fn merge(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop>;
}

/// The automaton whose tracks are forgotten.
pub(crate) struct Source<N> {
    pub states: usize,
    pub nodes: N,
    /// By level.
    pub forgotten: Vec<bool>,
}

/// The diagrams of one subset construction.
pub(crate) struct Unions<N, L> {
    pub store: NodeStore,
    pub leaves: L,
    pub source: Source<N>,
    /// Each of the source's diagrams without the forgotten tracks, or `Ref::NONE`.
    projected: Vec<Ref>,
    cache: PairCache,
}

impl<N: AsRef<[Node]>, L: Leaves> Unions<N, L> {
    /// The cache of unions starts with `slots_per_diagram` for each of the source's diagrams.
    pub(crate) fn new(
        source: Source<N>,
        leaves: L,
        slots_per_diagram: usize,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let nodes = source.nodes.as_ref().len();
        let size = source.states + nodes;
        let slots = (slots_per_diagram * size).min(meter.tuning().small_cache);
        Ok(Self {
            store: NodeStore::new(nodes, meter)?,
            projected: meter.filled(Ref::NONE, size)?,
            cache: PairCache::new(slots, meter)?,
            source,
            leaves,
        })
    }

    /// Makes room for about so many unions.
    pub(crate) fn expect(&mut self, unions: usize, meter: &Meter<'_>) -> Result<(), Stop> {
        self.cache = PairCache::new(unions.clamp(1, meter.tuning().small_cache), meter)?;
        Ok(())
    }

    /// Frees all that was made.
    pub(crate) fn clear(&mut self, leaves: L, meter: &Meter<'_>) -> Result<(), Stop> {
        self.leaves = leaves;
        self.store = NodeStore::new(0, meter)?;
        self.projected.fill(Ref::NONE);
        self.expect(0, meter)
    }

    /// Gives one of the source's states another subset than its singleton.
    pub(crate) fn replace(&mut self, state: StateId, subset: Ref) {
        self.projected[Ref::leaf(state).slot(self.source.states)] = subset;
    }

    /// The subset of one of the source's states, if it was replaced or has been met.
    pub(crate) fn subset_of(&self, state: StateId) -> Option<Ref> {
        Some(self.projected[Ref::leaf(state).slot(self.source.states)])
            .filter(|&it| it != Ref::NONE)
    }

    /// Drops the remembered unions, so that they are made again by what the leaves know now.
    pub(crate) fn clear_cache(&mut self) {
        self.cache.clear();
    }

    /// One of the source's diagrams, without the forgotten tracks.
    #[inline]
    pub(crate) fn project(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match self.projected[diagram.slot(self.source.states)] {
            Ref::NONE => self.project_anew(diagram, meter),
            known => Ok(known),
        }
    }

    fn project_anew(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let result = if diagram.is_leaf() {
            self.leaves.singleton(diagram.state(), meter)?
        } else {
            meter.step()?;
            let Node { level, low, high } = self.source.nodes.as_ref()[diagram.index()];
            let (low, high) = (self.project(low, meter)?, self.project(high, meter)?);
            match self.source.forgotten[level as usize] {
                true => self.unite(low, high, meter)?,
                false => self.store.make(level, low, high, meter)?,
            }
        };
        self.projected[diagram.slot(self.source.states)] = result;
        Ok(result)
    }

    /// The diagram that leads each letter to the union of the subsets that `a` and `b` lead it to.
    #[inline]
    pub(crate) fn unite(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        if a == b {
            return Ok(a);
        }
        if let Some(settled) = self.leaves.settled(a, b) {
            return Ok(settled);
        }
        let (a, b) = (a.min(b), a.max(b));
        self.cache.get((a, b)).map_or_else(|| self.unite_anew(a, b, meter), Ok)
    }

    fn unite_anew(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.step()?;
        let result = if b.is_leaf() {
            self.leaves.merge(a, b, meter)?
        } else {
            let nodes = &self.store.nodes;
            let (x, y) = (open(nodes, a), nodes[b.index()]);
            let (level, [low, high]) = descend((a, x), (b, y));
            let low = self.unite(low.0, low.1, meter)?;
            let high = self.unite(high.0, high.1, meter)?;
            match (Node { level, low, high }) {
                same if same == x => a,
                same if same == y => b,
                _ => self.store.make(level, low, high, meter)?,
            }
        };
        self.cache.set((a, b), result, meter)?;
        Ok(result)
    }
}
