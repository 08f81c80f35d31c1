//! An invariant that is a decision diagram, checked by one image in a new store.
//!
//! The order of the leaves and the time at which each is quantified only bear on the cost. If one
//! went too early, the image would be too large, and the check would fail.

use oxidd::bdd::{BDDFunction as Bdd, BDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, Manager, ManagerRef,
};

use super::{End, equations};
use crate::search::circuit::{Bit, Network, System, arrange};

/// Equations are conjoined until they have so many nodes, which spares passes over the image.
const ENOUGH_NODES: usize = 1 << 7;

/// A set of borders, apart from any store.
#[derive(Clone)]
pub(in crate::search) struct Diagram {
    pub origin: End,
    /// Links 0 and 1 are false and true, and link i + 2 is decision i. Links lead to earlier ones.
    pub decisions: Vec<Decision>,
    pub root: usize,
}

#[derive(Clone, Copy)]
pub(in crate::search) struct Decision {
    pub latch: usize,
    pub low: usize,
    pub high: usize,
}

impl Diagram {
    /// The set, where `border` is false and then the latches.
    fn on(&self, border: &[Bdd]) -> AllocResult<Bdd> {
        let mut links = vec![border[0].clone(), border[0].not()?];
        for &Decision { latch, low, high } in &self.decisions {
            links.push(border[latch + 1].ite(&links[high], &links[low])?);
        }
        Ok(links.swap_remove(self.root))
    }
}

pub(in crate::search) struct Check {
    /// Whether initiation and safety hold.
    parts_the_ends: bool,
    /// The leaves, and the gates of the step that are built so far.
    gates: Vec<Bdd>,
    /// The equations that the image still lacks, the next last, with the leaves to quantify then.
    pending: Vec<([Bit; 2], Vec<Bit>)>,
    image: Bdd,
    /// The invariant on the border that the image is about.
    far: Bdd,
}

impl Check {
    /// The store must be new.
    pub(in crate::search) fn new(
        manager: &BDDManagerRef,
        system: &System,
        invariant: &Diagram,
    ) -> AllocResult<Self> {
        let (places, _) = arrange(system);
        let gates = leaves(manager, &places)?;
        let [near, far] = invariant.origin.leaves(system);
        let border = |leaves: &[usize]| {
            Vec::from_iter([&0].into_iter().chain(leaves).map(|&leaf| gates[leaf].clone()))
        };
        let inside = invariant.on(&border(&near))?;
        let [start, target] = invariant.origin.networks(system).map(|it| facts(it, border(&near)));
        let parts_the_ends = start?.imp(&inside)?.valid() && !target?.and(&inside)?.satisfiable();
        Ok(Self {
            parts_the_ends,
            pending: schedule(system, &places, &far),
            image: inside,
            far: invariant.on(&border(&far))?,
            gates,
        })
    }

    /// Does a little of the work. In the end, says whether the invariant is a proof.
    pub(in crate::search) fn advance(&mut self, system: &System) -> AllocResult<Option<bool>> {
        let Self { gates, image, .. } = self;
        if let Some(operands) = system.step.gates.get(gates.len() - system.step.leaves) {
            gates.push(conjunction(gates, operands)?);
        } else if !self.pending.is_empty() {
            let (mut together, mut done_with) = (gates[0].not()?, Vec::new());
            while together.node_count() <= ENOUGH_NODES
                && let Some(([a, b], leaves)) = self.pending.pop()
            {
                together = together.and(&value(gates, a)?.equiv(&value(gates, b)?)?)?;
                done_with.extend(leaves);
            }
            let done_with = conjunction(gates, &done_with)?;
            *image = image.apply_exists(BooleanOperator::And, &together, &done_with)?;
        } else {
            return Ok(Some(self.parts_the_ends && image.imp(&self.far)?.valid()));
        }
        Ok(None)
    }
}

/// False, and a variable of its own for each other leaf, in the order of their places.
fn leaves(manager: &BDDManagerRef, places: &[u32]) -> AllocResult<Vec<Bdd>> {
    let mut order = Vec::from_iter(1..places.len());
    order.sort_unstable_by_key(|&leaf| places[leaf]);
    manager.with_manager_exclusive(|manager| {
        let mut leaves = vec![Bdd::f(manager); places.len()];
        for (variable, leaf) in manager.add_vars(order.len() as u32).zip(order) {
            leaves[leaf] = Bdd::var(manager, variable)?;
        }
        Ok(leaves)
    })
}

/// The equations by the last place that they read, descending. Each comes with the leaves that no
/// earlier one reads, except for those that are `kept`.
fn schedule(system: &System, places: &[u32], kept: &[usize]) -> Vec<([Bit; 2], Vec<Bit>)> {
    let step = &system.step;
    let mut last_place = places.to_vec();
    last_place[0] = 0;
    for operands in &step.gates {
        last_place.push(operands.iter().map(|bit| last_place[bit.gate()]).max().unwrap_or(0));
    }
    let mut pending = Vec::from_iter(equations(system).map(|bits| (bits, Vec::new())));
    pending.sort_by_key(|([a, b], _)| !last_place[a.gate()].max(last_place[b.gate()]));

    // Whatever no equation reads can go with the one that is taken first.
    let mut reader = vec![pending.len().saturating_sub(1); last_place.len()];
    for (at, (bits, _)) in pending.iter().enumerate().rev() {
        bits.iter().for_each(|bit| reader[bit.gate()] = at);
    }
    for (at, operands) in step.gates.iter().enumerate().rev() {
        for bit in operands {
            reader[bit.gate()] = reader[bit.gate()].min(reader[step.leaves + at]);
        }
    }
    for leaf in (1..step.leaves).filter(|leaf| !kept.contains(leaf)) {
        if let Some((_, done_with)) = pending.get_mut(reader[leaf]) {
            done_with.push(Bit::of_gate(leaf));
        }
    }
    pending
}

/// Where all facts of the network hold, given its leaves.
fn facts(network: &Network, mut gates: Vec<Bdd>) -> AllocResult<Bdd> {
    for operands in &network.gates {
        gates.push(conjunction(&gates, operands)?);
    }
    conjunction(&gates, &network.facts)
}

fn conjunction(gates: &[Bdd], bits: &[Bit]) -> AllocResult<Bdd> {
    bits.iter().try_rfold(gates[0].not()?, |all, &bit| all.and(&value(gates, bit)?))
}

fn value(gates: &[Bdd], bit: Bit) -> AllocResult<Bdd> {
    let gate = &gates[bit.gate()];
    if bit.is_negated() { gate.not() } else { Ok(gate.clone()) }
}
