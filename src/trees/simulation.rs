//! Which states cover which: q covers p if every input around p that is accepted is so around q.
//!
//! A subset then needs only q. The relation is the greatest one that the tables keep.

use super::{Graph, Proper, Seen, Side, SpaceId};
use crate::diagram::{PairNumbers, Ref, StateId, Status, descend, open};
use crate::limits::{Meter, Stop};

/// A relation on the numbers below some bound.
struct Relation {
    words: usize,
    /// For each number, those that cover it, itself aside.
    bits: Vec<u64>,
}

impl Relation {
    fn new(
        count: usize,
        covers: impl Fn(usize, usize) -> bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let words = count.div_ceil(64);
        let mut bits = meter.filled(0, count * words)?;
        for lesser in 0..count {
            meter.spend(1 + count / 16)?;
            for greater in
                (0..count).filter(|&greater| greater != lesser && covers(greater, lesser))
            {
                bits[lesser * words + greater / 64] |= 1 << (greater % 64);
            }
        }
        Ok(Self { words, bits })
    }

    #[inline]
    fn covers(&self, greater: usize, lesser: usize) -> bool {
        greater == lesser
            || self.bits[lesser * self.words + greater / 64] >> (greater % 64) & 1 == 1
    }

    /// Keeps the pairs, greater first, of which `holds` does. Says whether all did.
    fn retain(
        &mut self,
        mut holds: impl FnMut(usize, usize) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let mut is_stable = true;
        for (at, word) in self.bits.iter_mut().enumerate() {
            for bit in crate::diagram::ones(*word) {
                if !holds(at % self.words * 64 + bit, at / self.words)? {
                    *word &= !(1 << bit);
                    is_stable = false;
                }
            }
        }
        Ok(is_stable)
    }

    /// Drops each item that one of the others covers. Of two that cover each other, one stays.
    fn prune<T: Copy>(
        &self,
        items: &mut Vec<T>,
        number: impl Fn(T) -> usize,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        meter.spend(items.len() * items.len() / 16)?;
        let (before, mut kept) = (items.len(), 0);
        for at in 0..before {
            let own = number(items[at]);
            if !items[..kept]
                .iter()
                .chain(&items[at + 1..])
                .any(|&other| self.covers(number(other), own))
            {
                items[kept] = items[at];
                kept += 1;
            }
        }
        items.truncate(kept);
        meter.pruned += (before - kept) as u64;
        Ok(())
    }
}

pub(super) struct Simulation {
    /// By space, on its states' own numbers.
    states: Vec<Relation>,
    /// By table and side.
    classes: Vec<[Relation; 2]>,
}

impl Simulation {
    /// The steps that no try can do without.
    pub(super) fn least_cost(Proper { guide, graph, .. }: &Proper) -> u64 {
        let cells = graph.tables.cells.len();
        let pairs = graph.states.len().pow(2) / 8 / guide.len();
        (2000 + 4 * (cells + graph.nodes.len()) + pairs) as u64
    }

    /// `None` if it takes more than `steps`.
    pub(super) fn new(
        source: &Proper,
        steps: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Self>, Stop> {
        let outer = meter.allowance();
        let steps = steps.max(meter.tuning().tree_simulation_floor);
        meter.set_allowance(outer.min(meter.spent().saturating_add(steps)));
        let result = Self::greatest(source, meter);
        meter.set_allowance(outer);
        match result {
            Err(Stop::Allowance) if meter.may_go_on() => Ok(None),
            other => other.map(Some),
        }
    }

    fn greatest(
        Proper { guide, graph, status, .. }: &Proper,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut members = vec![Vec::new(); guide.len()];
        (0..)
            .map(StateId)
            .zip(&graph.states)
            .for_each(|(id, state)| members[state.space.index()].push(id));
        let outcome = |state: StateId| status[state.index()];
        // These hold by the meaning of a sink, whatever its cells for impossible inputs say.
        let is_plain = |greater, lesser| {
            outcome(lesser) == Status::Reject || outcome(greater) == Status::Accept
        };
        let mut simulation = Self { states: Vec::new(), classes: Vec::new() };
        for (own, table) in members.iter().zip(graph.tables.iter()) {
            let may_cover = |greater: usize, lesser: usize| {
                let ([p, q], seen) =
                    ([own[greater], own[lesser]], |it: StateId| graph.states[it.index()].seen);
                let has_room = seen(p) & !seen(q) == 0;
                is_plain(p, q) && (has_room || outcome(q) == Status::Reject)
                    || has_room
                        && outcome(p) == Status::Undefined
                        && outcome(q) == Status::Undefined
            };
            simulation.states.push(Relation::new(own.len(), may_cover, meter)?);
            let mut side =
                |seen: &[Seen]| Relation::new(seen.len(), |p, q| seen[p] & !seen[q] == 0, meter);
            simulation.classes.push([side(table.sides[0].seen)?, side(table.sides[1].seen)?]);
        }
        loop {
            let Self { states, classes } = &mut simulation;
            let mut comparison = Comparison {
                graph,
                states,
                numbers: PairNumbers::new(64, meter)?,
                results: Vec::new(),
            };
            for (table, sides) in graph.tables.iter().zip(&mut *classes) {
                for (side, relation) in Side::BOTH.into_iter().zip(sides) {
                    let cell = |own: usize, other| match side {
                        Side::Left => table.cell(own as u32, other),
                        Side::Right => table.cell(other, own as u32),
                    };
                    relation.retain(|greater, lesser| {
                        for other in 0..table.sides[1 - side as usize].seen.len() as u32 {
                            let (a, b) = (cell(greater, other), cell(lesser, other));
                            meter.spend(usize::from(other % 8 == 0))?;
                            if a != b && b != Ref::NONE && !comparison.covers(a, b, meter)? {
                                return Ok(false);
                            }
                        }
                        Ok(true)
                    })?;
                }
            }
            let mut is_stable = true;
            for ((space, own), relation) in guide.ids().zip(&members).zip(states) {
                is_stable &= relation.retain(|greater, lesser| {
                    meter.spend(usize::from(greater % 8 == 0))?;
                    let as_child = |&(parent, side): &(SpaceId, Side)| {
                        let [p, q] =
                            [greater, lesser].map(|at| graph.class(parent, side, own[at]) as usize);
                        classes[parent.index()][side as usize].covers(p, q)
                    };
                    Ok(is_plain(own[greater], own[lesser])
                        || guide.parents(space).iter().all(as_child))
                })?;
            }
            if is_stable {
                return Ok(simulation);
            }
        }
    }

    /// Drops the states, which are of one space, that others cover.
    pub(super) fn prune(
        &self,
        Proper { graph, .. }: &Proper,
        states: &mut Vec<StateId>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let relation = &self.states[graph.states[states[0].index()].space.index()];
        relation.prune(states, |state| graph.states[state.index()].local as usize, meter)
    }

    pub(super) fn prune_classes(
        &self,
        parent: SpaceId,
        side: Side,
        classes: &mut Vec<u32>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.classes[parent.index()][side as usize].prune(classes, |class| class as usize, meter)
    }
}

/// Compares diagrams letter by letter, under the relation of one round.
struct Comparison<'a> {
    graph: &'a Graph,
    states: &'a [Relation],
    numbers: PairNumbers,
    results: Vec<bool>,
}

impl Comparison<'_> {
    fn covers(&mut self, greater: Ref, lesser: Ref, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        if greater == lesser {
            return Ok(true);
        }
        if greater.is_leaf() && lesser.is_leaf() {
            let [p, q] = [greater, lesser].map(|leaf| self.graph.states[leaf.state().index()]);
            return Ok(self.states[p.space.index()].covers(p.local as usize, q.local as usize));
        }
        let number = self.numbers.number((greater, lesser), meter)?;
        if let Some(&known) = self.results.get(number) {
            return Ok(known);
        }
        meter.step()?;
        self.results.push(false);
        let nodes = &self.graph.nodes;
        let (_, [low, high]) =
            descend((greater, open(nodes, greater)), (lesser, open(nodes, lesser)));
        self.results[number] =
            self.covers(low.0, low.1, meter)? && self.covers(high.0, high.1, meter)?;
        Ok(self.results[number])
    }
}
