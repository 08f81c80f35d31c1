//! The late rounds of minimization, in which few states change their block.
//!
//! A round revisits only the nodes above those states. When a block splits, the larger part keeps
//! its number, so a state changes its block at most log n times, as in Hopcroft's algorithm.

use rustc_hash::FxHashMap;

use super::fingerprint::Fingerprints;
use super::parents::Parents;
use crate::diagram::table::mix;
use crate::diagram::{Ref, StateId};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::classes::Classes;

/// Refines `classes` until they are stable.
pub(super) fn until_stable(
    classes: Classes,
    prints: &mut Fingerprints<'_>,
    meter: &mut Meter<'_>,
) -> Result<Classes, Stop> {
    let (graph, levels) = (prints.graph, prints.levels);
    let states = graph.roots.len();
    let mut partition = Partition::new(classes, meter)?;
    // A state that is alone in its block keeps its number, and needs no fingerprint.
    let in_company = (0..states as u32).map(|state| partition.has_company(StateId(state)));
    let parents = Parents::new(graph, &Vec::from_iter(in_company), meter)?;
    let stale = meter.filled(false, graph.nodes.len())?;
    let mut prints = LazyPrints { parents, prints, stale, pending: Vec::new() };
    meter.budget().reserve(2 * states * size_of::<StateId>())?;
    let mut changed: Vec<StateId> = (0..states as u32).map(StateId).collect();
    let mut touched = Vec::new();
    // The touched states with one block and one diagram form a list, linked through `earlier`.
    let mut groups: FxHashMap<u64, StateId> = FxHashMap::default();
    let mut earlier = meter.filled(None, states)?;
    let mut group = Vec::new();
    with_stack_for(levels, || {
        while !changed.is_empty() {
            prints.update(&changed, &partition.block, &mut touched, meter)?;
            changed.clear();
            touched.retain(|&state| partition.has_company(state));
            // A long chain takes a round for each of its states.
            if let [only] = touched[..] {
                meter.take_steps(2)?;
                prints.current(graph.roots[only.index()]);
                partition.split(&[only], &mut changed);
                touched.clear();
                continue;
            }
            groups.shrink_to(touched.len());
            for state in touched.drain(..) {
                meter.step()?;
                let print = prints.current(graph.roots[state.index()]);
                let key = mix(partition.block[state.index()].into(), print);
                if groups.len() == groups.capacity() {
                    meter.budget().reserve(40 * groups.len())?;
                }
                earlier[state.index()] = groups.insert(key, state);
            }
            for (_, last) in groups.drain() {
                group.extend(std::iter::successors(Some(last), |state| earlier[state.index()]));
                meter.spend(group.len())?;
                partition.split(&group, &mut changed);
                group.clear();
            }
        }
        drop((partition.members, partition.place));
        Ok(Classes::new(partition.block))
    })
}

/// Fingerprints that are brought up to date when they are asked for.
struct LazyPrints<'a, 'g> {
    parents: Parents,
    prints: &'a mut Fingerprints<'g>,
    /// The nodes whose fingerprint is out of date.
    stale: Vec<bool>,
    /// Room for the diagrams whose parents are still to be marked.
    pending: Vec<Ref>,
}

impl LazyPrints<'_, '_> {
    /// Takes note of the leaves in `changed`, and lists the states whose diagrams have one.
    fn update(
        &mut self,
        changed: &[StateId],
        block: &[u32],
        touched: &mut Vec<StateId>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let states = block.len();
        if changed.len() > states / 4 {
            touched.extend((0..states as u32).map(StateId));
            self.stale.fill(false);
            return self.prints.sweep(|state| block[state], meter);
        }
        changed.iter().for_each(|&state| self.prints.set_class(state, block[state.index()]));
        let pending = &mut self.pending;
        pending.extend(changed.iter().map(|&state| Ref::leaf(state)));
        // A state is listed once for each time that it changed its block.
        pending.sort_unstable();
        pending.dedup();
        while let Some(diagram) = pending.pop() {
            meter.step()?;
            for &parent in self.parents.of(diagram) {
                if parent.is_leaf() {
                    touched.push(parent.state());
                } else if !std::mem::replace(&mut self.stale[parent.index()], true) {
                    pending.push(parent);
                }
            }
        }
        Ok(())
    }

    fn current(&mut self, diagram: Ref) -> u64 {
        if diagram.is_leaf() || !std::mem::take(&mut self.stale[diagram.index()]) {
            return self.prints.of(diagram);
        }
        let node = self.prints.graph.nodes[diagram.index()];
        let (low, high) = (self.current(node.low), self.current(node.high));
        self.prints.update(diagram, low, high)
    }
}

/// A partition whose blocks are ranges of one array, so that a split costs its smaller part.
struct Partition {
    block: Vec<u32>,
    members: Vec<StateId>,
    /// Where each state is in `members`.
    place: Vec<u32>,
    ranges: Vec<std::ops::Range<u32>>,
}

impl Partition {
    fn new(classes: Classes, meter: &Meter<'_>) -> Result<Self, Stop> {
        let mut ranges = meter.filled(0..0, classes.count)?;
        classes.of.iter().for_each(|&class| ranges[class as usize].end += 1);
        let mut begin = 0;
        for range in &mut ranges {
            let size = std::mem::replace(range, begin..begin).end;
            begin += size;
        }
        let mut members = meter.filled(StateId(0), classes.of.len())?;
        let mut place = Vec::new();
        meter.make_room(&mut place, members.len())?;
        for (state, &class) in (0..).zip(&classes.of) {
            meter.poll_at(state as usize)?;
            let end = &mut ranges[class as usize].end;
            members[*end as usize] = StateId(state);
            place.push(*end);
            *end += 1;
        }
        Ok(Self { block: classes.of, members, place, ranges })
    }

    fn has_company(&self, state: StateId) -> bool {
        self.ranges[self.block[state.index()] as usize].len() > 1
    }

    /// Parts `group` from the rest of its block, and lists the states that get a new number.
    fn split(&mut self, group: &[StateId], changed: &mut Vec<StateId>) {
        let block = self.block[group[0].index()];
        let whole = self.ranges[block as usize].clone();
        let mut border = whole.start;
        // A collision of fingerprints can bring in states of other blocks.
        for &state in group.iter().filter(|state| self.block[state.index()] == block) {
            let (from, displaced) = (self.place[state.index()], self.members[border as usize]);
            self.members.swap(from as usize, border as usize);
            self.place[displaced.index()] = from;
            self.place[state.index()] = border;
            border += 1;
        }
        let (mut smaller, mut larger) = (whole.start..border, border..whole.end);
        if smaller.len() > larger.len() {
            std::mem::swap(&mut smaller, &mut larger);
        }
        if smaller.is_empty() {
            return;
        }
        for &state in &self.members[smaller.start as usize..smaller.end as usize] {
            self.block[state.index()] = self.ranges.len() as u32;
            changed.push(state);
        }
        self.ranges[block as usize] = larger;
        self.ranges.push(smaller);
    }
}
