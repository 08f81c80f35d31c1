//! The subsets of a projection on trees, without the members that other members simulate.

use super::simulation::Simulation;
use super::{Proper, Seen, Side, SpaceId};
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::union::{Leaves, Source, Unions};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::limits::{Meter, Stop};

/// The subsets of one projection. The simple ones are the *decided* ones, two for each space.
pub(super) struct Pruning<'a> {
    source: &'a Proper,
    /// A decided subset has the source's sink of that outcome, if there is one.
    pub subsets: Subsets<StateId>,
    /// Room for the members of a subset in the making.
    merged: Vec<StateId>,
    /// Once it is there, subsets lose the members that others cover.
    simulation: Option<Simulation>,
    /// The meter's count at which the next try for a simulation is due, and when work began.
    next_try: Option<u64>,
    began: u64,
}

/// The subset of the space that leads to `outcome` whatever lies above it.
pub(super) fn decided(space: SpaceId, outcome: bool) -> Ref {
    numbered(2 * space.0 as usize + usize::from(outcome))
}

impl<'a> Unions<&'a [Node], Pruning<'a>> {
    pub(super) fn on_trees(
        source: &'a Proper,
        forgotten: &'a [bool],
        may_prune: bool,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let graph = &source.graph;
        let gone: Seen = graph.bits.iter().zip(forgotten).filter(|it| *it.1).map(|it| it.0).sum();
        let states = (0..).map(StateId).zip(&graph.states).zip(source.status.iter());
        let sinks = Vec::from_iter(states.filter_map(|((id, state), &status)| {
            let accepts = status == Status::Accept && state.seen & gone == gone;
            (accepts || status == Status::Reject).then(|| (id, decided(state.space, accepts)))
        }));
        let mut members = vec![None; 2 * source.guide.len()];
        sinks.iter().for_each(|&(sink, subset)| members[number(subset)] = Some(sink));
        let wait = meter.tuning().tree_simulation_wait * Simulation::least_cost(source);
        let pruning = Pruning {
            source,
            subsets: Subsets::new(members.into_iter(), meter)?,
            merged: Vec::new(),
            simulation: None,
            next_try: may_prune.then_some(meter.spent() + wait),
            began: meter.spent(),
        };
        let diagrams = Source {
            states: graph.states.len(),
            nodes: &graph.nodes[..],
            forgotten: forgotten.to_vec(),
        };
        let mut unions = Self::new(diagrams, pruning, 4, meter)?;
        sinks.into_iter().for_each(|(sink, subset)| unions.replace(sink, subset));
        Ok(unions)
    }

    /// The subset of some states of the space.
    pub(super) fn of_states(
        &mut self,
        space: SpaceId,
        mut states: Vec<StateId>,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let outcome = |state: &StateId| self.leaves.outcome(self.subset_of(*state)?);
        let is_accepted = states.iter().any(|state| outcome(state) == Some(true));
        states.retain(|state| outcome(state).is_none());
        if is_accepted || states.is_empty() {
            return Ok(decided(space, is_accepted));
        }
        states.sort_unstable();
        self.leaves.merged = states;
        self.leaves.merged_subset(meter)
    }
}

impl Leaves for Pruning<'_> {
    fn singleton(&mut self, state: StateId, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.step()?;
        self.subsets.intern(&[state], meter)
    }

    #[inline]
    fn settled(&self, a: Ref, b: Ref) -> Option<Ref> {
        match (self.outcome(a), self.outcome(b)) {
            (Some(true), _) | (_, Some(false)) => Some(a),
            (Some(false), _) | (_, Some(true)) => Some(b),
            (None, None) => None,
        }
    }

    #[inline(never)]
    fn merge(&mut self, a: Ref, b: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let mut own = self.subsets.members(a);
        self.merged.clear();
        for &member in self.subsets.members(b) {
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
        self.merged_subset(meter)
    }
}

impl Pruning<'_> {
    /// That of a decided subset.
    #[inline]
    pub(super) fn outcome(&self, diagram: Ref) -> Option<bool> {
        (diagram.is_leaf() && self.subsets.is_simple(diagram)).then(|| number(diagram) % 2 == 1)
    }

    /// The subset whose members are in `merged`.
    fn merged_subset(&mut self, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.spend(1 + self.merged.len() / 8)?;
        self.subsets.intern(&self.merged, meter)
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
        let (Some(simulation), false) = (&mut self.simulation, self.subsets.is_simple(subset))
        else {
            return Ok(subset);
        };
        self.merged.clear();
        self.merged.extend_from_slice(self.subsets.members(subset));
        simulation.prune(self.source, &mut self.merged, meter)?;
        self.merged_subset(meter)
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
