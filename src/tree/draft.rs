//! An automaton in the making: the states that were reached, and the cells for the classes of those.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Classes, Form, Graph, Gta, Guide, Proper, Seen, Side, SpaceId, State, Table};
use crate::automaton::{Meter, Node, Ref, StateId, Status, Stop, Track};

/// The states so far. A construction keeps what each stands for.
pub(super) struct States {
    pub all: Vec<State>,
    pub status: Vec<Status>,
    /// By space.
    counts: Vec<u32>,
}

impl States {
    pub(super) fn new(guide: &Guide) -> Self {
        Self { all: Vec::new(), status: Vec::new(), counts: vec![0; guide.len()] }
    }

    pub(super) fn add(&mut self, space: SpaceId, seen: Seen, status: Status) -> StateId {
        self.all.push(State { space, local: self.counts[space.index()], seen });
        self.counts[space.index()] += 1;
        self.status.push(status);
        StateId(self.all.len() as u32 - 1)
    }
}

/// A way to make an automaton from the bottom up.
pub(super) trait Construction {
    /// All that a parent needs to know of a child's state, apart from what that has seen.
    type View: Clone + Eq + Hash;

    fn states(&self) -> &States;

    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        meter: &mut Meter<'_>,
    ) -> Result<Self::View, Stop>;

    /// The diagram for a node of the space, below which the positions `seen` lie. It may add states.
    fn cell(
        &mut self,
        space: SpaceId,
        children: [&Self::View; 2],
        seen: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop>;
}

struct GrowingSide<V> {
    classes: Classes,
    views: Vec<V>,
    numbers: FxHashMap<(V, Seen), u32>,
}

struct GrowingTable<V> {
    sides: [GrowingSide<V>; 2],
    rows: Vec<Vec<Ref>>,
}

/// Takes the states in turn, and fills a row or a column for each that is the first of its class.
pub(super) fn explore<C: Construction>(
    construction: &mut C,
    guide: &Guide,
    meter: &mut Meter<'_>,
) -> Result<Vec<Table>, Stop> {
    let side = || GrowingSide {
        classes: Classes::default(),
        views: Vec::new(),
        numbers: FxHashMap::default(),
    };
    let mut tables = Vec::from_iter(
        guide.ids().map(|_| GrowingTable { sides: [side(), side()], rows: Vec::new() }),
    );
    let mut next = 0;
    while let Some(&State { space, seen, .. }) = construction.states().all.get(next) {
        for &(parent, side) in guide.parents(space) {
            meter.spend(4)?;
            let view = construction.view(StateId(next as u32), parent, side, meter)?;
            let GrowingTable { sides, rows } = &mut tables[parent.index()];
            let own = &mut sides[side as usize];
            let class = *own.numbers.entry((view.clone(), seen)).or_insert(own.views.len() as u32);
            own.classes.of.push(class);
            if (class as usize) < own.views.len() {
                continue;
            }
            own.views.push(view.clone());
            own.classes.seen.push(seen);
            let other = &sides[1 - side as usize];
            meter.spend(other.views.len() / 4)?;
            if side == Side::Left {
                rows.push(Vec::with_capacity(other.views.len()));
            }
            for (at, (sibling, &beside)) in other.views.iter().zip(&other.classes.seen).enumerate()
            {
                let (children, row) = match side {
                    Side::Left => ([&view, sibling], class as usize),
                    Side::Right => ([sibling, &view], at),
                };
                rows[row].push(match seen & beside {
                    0 => construction.cell(parent, children, seen | beside, meter)?,
                    _ => Ref::NONE,
                });
            }
        }
        next += 1;
    }
    let finish = |GrowingTable { sides, rows }: GrowingTable<C::View>| {
        let (mut cells, sides) = (Vec::new(), sides.map(|side| side.classes));
        meter.make_room(&mut cells, rows.len() * sides[1].seen.len())?;
        for row in rows {
            meter.spend(row.len() / 16)?;
            cells.extend(row);
        }
        Ok(Table { sides, cells })
    };
    tables.into_iter().map(finish).collect()
}

/// The parts of a finished construction.
pub(super) struct Parts {
    pub nodes: Vec<Node>,
    pub states: States,
    pub tables: Vec<Table>,
    pub initial: Vec<StateId>,
    pub bits: Vec<Seen>,
    pub tracks: Vec<Track>,
}

impl Parts {
    pub(super) fn into_automaton(self, guide: &Arc<Guide>) -> Gta {
        let Self { nodes, states, tables, initial, bits, tracks } = self;
        let graph = Arc::new(Graph { nodes, states: states.all, tables, initial, bits });
        Gta(Form::Proper(Proper {
            guide: guide.clone(),
            graph,
            status: states.status.into(),
            tracks,
        }))
    }
}
