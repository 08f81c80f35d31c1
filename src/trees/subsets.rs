//! Sets of states, and unions of diagrams whose leaves are such sets.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::simulation::Simulation;
use super::{Proper, Seen, Side, SpaceId};
use crate::diagram::{Node, NodeStore, PairCache, Ref, StateId, Status, descend, open};
use crate::limits::{Meter, Stop};

/// The subsets of one projection. Each is a leaf, and the first two of each space are decided.
pub(super) struct Subsets<'a> {
    source: &'a Proper,
    /// By level.
    forgotten: &'a [bool],
    /// A decided subset has the source's sink of that outcome, if there is one.
    members: Vec<Rc<[StateId]>>,
    numbers: FxHashMap<Rc<[StateId]>, Ref>,
    /// The leaves before this one are decided.
    first_open: usize,
    store: NodeStore,
    cache: PairCache,
    /// Each of the source's diagrams without the forgotten tracks, or `Ref::NONE`.
    projected: Vec<Ref>,
    merged: Vec<StateId>,
    /// Once it is there, subsets lose the members that others cover.
    simulation: Option<Simulation>,
    /// The meter's count at which the next try for a simulation is due, and when work began.
    next_try: Option<u64>,
    began: u64,
}

impl<'a> Subsets<'a> {
    pub(super) fn new(
        source: &'a Proper,
        forgotten: &'a [bool],
        may_prune: bool,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let graph = &source.graph;
        let (states, first_open) = (graph.states.len(), 2 * source.guide.len());
        let gone: Seen = graph.bits.iter().zip(forgotten).filter(|it| *it.1).map(|it| it.0).sum();
        let mut members = vec![Rc::from([]); first_open];
        let mut projected = meter.filled(Ref::NONE, states + graph.nodes.len())?;
        for ((id, state), &status) in
            (0..).map(StateId).zip(&graph.states).zip(source.status.iter())
        {
            if status == Status::Reject || status == Status::Accept && state.seen & gone == gone {
                let subset = Self::decided(state.space, status == Status::Accept);
                members[subset.state().index()] = [id].into();
                projected[Ref::leaf(id).slot(states)] = subset;
            }
        }
        Ok(Self {
            source,
            forgotten,
            members,
            numbers: FxHashMap::default(),
            first_open,
            store: NodeStore::new(graph.nodes.len(), meter)?,
            cache: PairCache::new((4 * projected.len()).min(meter.tuning().small_cache), meter)?,
            projected,
            merged: Vec::new(),
            simulation: None,
            next_try: may_prune.then_some(
                meter.spent()
                    + meter.tuning().tree_simulation_wait * Simulation::least_cost(source),
            ),
            began: meter.spent(),
        })
    }

    pub(super) fn decided(space: SpaceId, outcome: bool) -> Ref {
        Ref::leaf(StateId(2 * space.0 + u32::from(outcome)))
    }

    #[inline]
    pub(super) fn outcome(&self, diagram: Ref) -> Option<bool> {
        (diagram.is_leaf() && diagram.state().index() < self.first_open)
            .then(|| diagram.state().0 % 2 == 1)
    }

    pub(super) fn members(&self, subset: Ref) -> &[StateId] {
        &self.members[subset.state().index()]
    }

    pub(super) fn node(&self, diagram: Ref) -> Node {
        self.store.nodes[diagram.index()]
    }

    /// The subset of some states of the space.
    pub(super) fn of(
        &mut self,
        space: SpaceId,
        mut states: Vec<StateId>,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let count = self.source.graph.states.len();
        let outcome = |state: &StateId| {
            Some(self.projected[Ref::leaf(*state).slot(count)])
                .filter(|&it| it != Ref::NONE)
                .and_then(|it| self.outcome(it))
        };
        let is_accepted = states.iter().any(|state| outcome(state) == Some(true));
        states.retain(|state| outcome(state).is_none());
        if is_accepted || states.is_empty() {
            return Ok(Self::decided(space, is_accepted));
        }
        states.sort_unstable();
        self.merged = states;
        self.intern(meter)
    }

    fn intern(&mut self, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.spend(1 + self.merged.len() / 8)?;
        if let Some(&known) = self.numbers.get(&self.merged[..]) {
            return Ok(known);
        }
        meter.budget().before_insertion(self.numbers.len(), self.numbers.capacity(), 24)?;
        let (members, new) =
            (Rc::from(&self.merged[..]), Ref::leaf(StateId(self.members.len() as u32)));
        self.numbers.insert(Rc::clone(&members), new);
        self.members.push(members);
        Ok(new)
    }

    /// One of the source's diagrams, without the forgotten tracks.
    #[inline]
    pub(super) fn project(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match self.projected[diagram.slot(self.source.graph.states.len())] {
            Ref::NONE => self.project_anew(diagram, meter),
            known => Ok(known),
        }
    }

    fn project_anew(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let result = if diagram.is_leaf() {
            self.merged.clear();
            self.merged.push(diagram.state());
            self.intern(meter)?
        } else {
            meter.step()?;
            let Node { level, low, high } = self.source.graph.nodes[diagram.index()];
            let (low, high) = (self.project(low, meter)?, self.project(high, meter)?);
            match self.forgotten[level as usize] {
                true => self.unite(low, high, meter)?,
                false => self.store.make(level, low, high, meter)?,
            }
        };
        self.projected[diagram.slot(self.source.graph.states.len())] = result;
        Ok(result)
    }

    /// The diagram that leads each letter to the union of the subsets that `a` and `b` lead it to.
    #[inline]
    pub(super) fn unite(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match (self.outcome(a), self.outcome(b)) {
            (Some(true), _) | (_, Some(false)) => Ok(a),
            (Some(false), _) | (_, Some(true)) => Ok(b),
            _ if a == b => Ok(a),
            _ => {
                let (a, b) = (a.min(b), a.max(b));
                self.cache.get((a, b)).map_or_else(|| self.unite_anew(a, b, meter), Ok)
            }
        }
    }

    fn unite_anew(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.step()?;
        let result = if b.is_leaf() {
            self.merge(a, b, meter)?
        } else {
            let nodes = &self.store.nodes;
            let (x, y) = (open(nodes, a), nodes[b.index()]);
            let (level, [low, high]) = descend((a, x), (b, y));
            let (low, high) =
                (self.unite(low.0, low.1, meter)?, self.unite(high.0, high.1, meter)?);
            match (Node { level, low, high }) {
                same if same == x => a,
                same if same == y => b,
                _ => self.store.make(level, low, high, meter)?,
            }
        };
        self.cache.set((a, b), result, meter)?;
        Ok(result)
    }

    #[inline(never)]
    fn merge(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let (mut own, other) =
            (&self.members[a.state().index()][..], &self.members[b.state().index()]);
        self.merged.clear();
        for &member in other.iter() {
            let before = own.iter().take_while(|&&it| it < member).count();
            self.merged.extend_from_slice(&own[..before]);
            own = &own[before..];
            own = own.strip_prefix(&[member]).unwrap_or(own);
            self.merged.push(member);
        }
        self.merged.extend_from_slice(own);
        if let Some(simulation) = &mut self.simulation {
            simulation.prune(self.source, &mut self.merged, meter)?;
        }
        self.intern(meter)
    }

    /// The subset without the members that others cover, once that pays. It is about to become a
    /// state, of which there are so many.
    pub(super) fn prune(
        &mut self,
        subset: Ref,
        states: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        if self.next_try.is_some_and(|due| meter.spent() >= due) {
            let allowance = meter.spent() - self.began;
            let has_outgrown = states > self.source.graph.states.len();
            self.simulation =
                Simulation::new(self.source, allowance << (2 * u32::from(has_outgrown)), meter)?;
            self.next_try =
                self.simulation.is_none().then(|| meter.spent() + 3 * (meter.spent() - self.began));
        }
        let (Some(simulation), true) =
            (&mut self.simulation, subset.state().index() >= self.first_open)
        else {
            return Ok(subset);
        };
        self.merged.clear();
        self.merged.extend_from_slice(&self.members[subset.state().index()]);
        simulation.prune(self.source, &mut self.merged, meter)?;
        self.intern(meter)
    }

    /// Drops the classes that others cover.
    pub(super) fn prune_classes(
        &mut self,
        parent: SpaceId,
        side: Side,
        classes: &mut Vec<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.simulation.as_ref().map_or(Ok(()), |it| it.prune_classes(parent, side, classes, meter))
    }
}
