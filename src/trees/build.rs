//! Automata from a description of their states and steps.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Construction, Parts, States, explore};
use super::{Gta, Guide, Seen, Side, SpaceId, position_bits};
use crate::diagram::{NodeStore, Ref, StateId, Status, Track};
use crate::limits::{Bulky, Meter, Stop};

/// An automaton on a few tracks, whose letters are tried one by one.
pub(crate) trait Machine {
    type State: Clone + Eq + Hash + Send + 'static;

    /// The state of a subtree whose letters are all 0.
    fn blank(&self, space: SpaceId) -> Self::State;

    /// The state without what its parent ignores.
    fn as_child(&self, state: &Self::State, _parent: SpaceId, _side: Side) -> Self::State {
        state.clone()
    }

    /// Bit i of the letter is track i. No position comes twice.
    fn step(&self, space: SpaceId, children: [&Self::State; 2], letter: u32) -> Self::State;

    /// For a state of the top space, below which all positions lie.
    fn accepts(&self, state: &Self::State) -> bool;
}

/// What a track stands for, which says at which nodes it is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Boolean,
    Position,
    Set,
}

impl Gta {
    /// The machine's automaton, which need not be minimal. Its distinct tracks come in any order.
    /// With `is_strict`, it rejects an input that lacks a position.
    pub(crate) fn build<M: Machine>(
        machine: &M,
        (guide, tracks): (&Arc<Guide>, &[(Track, Role)]),
        is_strict: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut levels =
            Vec::from_iter((0..).zip(tracks).map(|(bit, &(track, role))| (track, role, 1 << bit)));
        levels.sort_by_key(|&(track, ..)| track);
        let bits = position_bits(levels.iter().map(|&(_, role, _)| role == Role::Position))?;
        let mut building = Building {
            machine,
            guide,
            levels: &levels,
            bits: &bits,
            lacking: if is_strict { Status::Reject } else { Status::Undefined },
            store: NodeStore::new(8, meter)?,
            states: States::new(guide, 4 * guide.len()),
            values: Bulky::new(Vec::new(), meter.budget()),
            numbers: Bulky::new(FxHashMap::default(), meter.budget()),
        };
        let initial =
            guide.ids().map(|space| building.state(space, machine.blank(space), 0)).collect();
        let tables = explore(&mut building, guide, meter)?;
        let Building { store, states, .. } = { building };
        let tracks = levels.iter().map(|&(track, ..)| track).collect();
        Ok(Parts { nodes: store.nodes, states, tables, initial, bits, tracks }
            .into_automaton(guide))
    }
}

type Key<M> = (SpaceId, <M as Machine>::State, Seen);

struct Building<'a, M: Machine> {
    machine: &'a M,
    guide: &'a Guide,
    /// Each track with its role and its bit in the machine's letters.
    levels: &'a [(Track, Role, u32)],
    bits: &'a [Seen],
    /// The status of an input that lacks a position.
    lacking: Status,
    store: NodeStore,
    states: States,
    values: Bulky<'a, Vec<M::State>>,
    numbers: Bulky<'a, FxHashMap<Key<M>, StateId>>,
}

impl<M: Machine> Building<'_, M> {
    fn state(&mut self, space: SpaceId, value: M::State, seen: Seen) -> StateId {
        *self.numbers.entry((space, value.clone(), seen)).or_insert_with(|| {
            let status = match space {
                SpaceId::TOP if seen == self.bits.iter().sum() => {
                    self.machine.accepts(&value).into()
                }
                SpaceId::TOP => self.lacking,
                _ => Status::Undefined,
            };
            self.values.push(value);
            self.states.add(space, seen, status)
        })
    }

    /// The diagram from `level` on, after the earlier levels have given `letter`.
    fn diagram(
        &mut self,
        (space, children): (SpaceId, [&M::State; 2]),
        (level, letter, seen): (usize, u32, Seen),
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let Some(&(_, role, bit)) = self.levels.get(level) else {
            meter.step()?;
            return Ok(Ref::leaf(self.state(
                space,
                self.machine.step(space, children, letter),
                seen,
            )));
        };
        let low = self.diagram((space, children), (level + 1, letter, seen), meter)?;
        let is_read = match role {
            Role::Boolean => space == SpaceId::TOP,
            _ => self.guide.space(space).universe.is_some() && seen & self.bits[level] == 0,
        };
        if !is_read {
            return Ok(low);
        }
        let high = self.diagram(
            (space, children),
            (level + 1, letter | bit, seen | self.bits[level]),
            meter,
        )?;
        self.store.make(level as u32, low, high, meter)
    }
}

impl<M: Machine> Construction for Building<'_, M> {
    type View = M::State;

    fn states(&self) -> &States {
        &self.states
    }

    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        _: &mut Meter<'_>,
    ) -> Result<M::State, Stop> {
        Ok(self.machine.as_child(&self.values[state.index()], parent, side))
    }

    fn cell(
        &mut self,
        space: SpaceId,
        children: [&M::State; 2],
        seen: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        self.diagram((space, children), (0, 0, seen), meter)
    }
}

/// Has no state but what it has seen.
struct Anything;

impl Machine for Anything {
    type State = ();

    fn blank(&self, _: SpaceId) {}

    fn step(&self, _: SpaceId, _: [&(); 2], _: u32) {}

    fn accepts(&self, (): &()) -> bool {
        true
    }
}

impl Gta {
    /// Accepts the inputs that have the position. In a product it knows of every state whether the
    /// position lies below, so that nothing is built for inputs that have it twice.
    pub(crate) fn with_position(
        guide: &Arc<Guide>,
        position: Track,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        Self::build(&Anything, (guide, &[(position, Role::Position)]), true, meter)
    }
}
