//! An automaton in the making: the states that were reached, and the cells for the classes of those.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Few, Form, Graph, Gta, Guide, Proper, Seen, Side, SpaceId, State, Table};
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop};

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

/// The first so many classes of a side are found by going through them, and the others by a hash.
const LISTED: usize = 6;

/// The bytes for each state that the lists and tables of a construction may take at once as they double.
const DOUBLING_PER_STATE: usize = 160;

/// A row or a column, with the cells that it had when it was new.
struct Run {
    space: SpaceId,
    side: Side,
    class: u32,
    length: u32,
}

/// Takes the states in turn, and fills a row or a column for each that is the first of its class.
pub(super) fn explore<C: Construction>(
    construction: &mut C,
    guide: &Guide,
    meter: &mut Meter<'_>,
) -> Result<Vec<Table>, Stop> {
    let mut tables = vec![Table::default(); guide.len()];
    // The view of each class, as a place in `views`.
    let mut places = vec![[Few::<u32>::new(), Few::new()]; guide.len()];
    let (mut views, mut numbers) = (Vec::<C::View>::new(), FxHashMap::default());
    let (mut runs, mut cells) = (Vec::new(), Vec::new());
    let (mut next, mut reserved) = (0, 0);
    while let Some(&State { space, seen, .. }) = construction.states().all.get(next) {
        if construction.states().all.len() > reserved {
            reserved = construction.states().all.len() * 9 / 8;
            meter.budget().reserve(reserved * DOUBLING_PER_STATE)?;
        }
        for &(parent, side) in guide.parents(space) {
            meter.spend(4)?;
            let view = construction.view(StateId(next as u32), parent, side, meter)?;
            let (sides, places) = (&mut tables[parent.index()].sides, &mut places[parent.index()]);
            let (own, own_places) = (&mut sides[side as usize], &mut places[side as usize]);
            let new = own_places.len() as u32;
            let mut listed = own_places.iter().zip(&own.seen).take(LISTED);
            let class = match listed.position(|(&at, &it)| it == seen && views[at as usize] == view)
            {
                Some(class) => class as u32,
                None if own_places.len() < LISTED => new,
                None => *numbers.entry((parent, side, view.clone(), seen)).or_insert(new),
            };
            own.of.push(class);
            if class != new {
                continue;
            }
            own.seen.push(seen);
            own_places.push(views.len() as u32);
            let (others, beside) = (&places[1 - side as usize], &sides[1 - side as usize].seen);
            meter.spend(others.len() / 4)?;
            meter.make_room(&mut cells, others.len())?;
            for (&sibling, &beside) in others.iter().zip(beside) {
                let children = match side {
                    Side::Left => [&view, &views[sibling as usize]],
                    Side::Right => [&views[sibling as usize], &view],
                };
                cells.push(match seen & beside {
                    0 => construction.cell(parent, children, seen | beside, meter)?,
                    _ => Ref::NONE,
                });
            }
            runs.push(Run { space: parent, side, class, length: others.len() as u32 });
            views.push(view);
        }
        next += 1;
    }
    arrange(&mut tables, &runs, &cells, meter)?;
    Ok(tables)
}

/// Puts the cells of one run after the other in their tables.
fn arrange(
    tables: &mut [Table],
    runs: &[Run],
    mut cells: &[Ref],
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    for table in &mut *tables {
        table.cells = meter.filled(Ref::NONE, table.sides[0].seen.len() * table.columns())?;
    }
    for &Run { space, side, class, length } in runs {
        meter.spend(length as usize / 16)?;
        let (table, own) = (&mut tables[space.index()], cells.split_off(..length as usize));
        let (first, stride) = match side {
            Side::Left => (class as usize * table.columns(), 1),
            Side::Right => (class as usize, table.columns()),
        };
        for (at, &cell) in own.into_iter().flatten().enumerate() {
            table.cells[first + at * stride] = cell;
        }
    }
    Ok(())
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
