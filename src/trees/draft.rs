//! An automaton in the making: the states that were reached, and the cells for the classes of those.

use std::hash::{BuildHasher, Hash};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::tables::{Tables, place};
use super::{Form, Graph, Gta, Guide, Proper, Seen, Side, SpaceId, State};
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::limits::{Bulky, Meter, Stop};

/// Up to so many states, room is made ahead of time: growing costs more than the rest of the work.
pub(super) const SMALL: usize = 1 << 10;

/// The states so far. A construction keeps what each stands for.
pub(super) struct States {
    pub all: Vec<State>,
    pub status: Vec<Status>,
    /// By space.
    pub counts: Vec<u32>,
}

impl States {
    pub(super) fn new(guide: &Guide, expected: usize) -> Self {
        let room = expected.min(SMALL);
        let counts = vec![0; guide.len()];
        Self { all: Vec::with_capacity(room), status: Vec::with_capacity(room), counts }
    }

    #[inline]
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
    type View: Clone + Eq + Hash + Send + 'static;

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

/// The bytes for each state that the lists and tables of a construction may take at once as they double.
const DOUBLING_PER_STATE: usize = 256;

/// Ends a list of lines.
const END: u32 = u32::MAX;

/// A row or a column.
struct Line<V> {
    view: V,
    seen: Seen,
    /// Its table and its side, as [`place`] numbers them.
    place: u32,
    /// Its number there.
    class: u32,
    /// The lines that crossed it when it was new. It has made the cells for those.
    crossings: u32,
    /// The next line of its place.
    next: u32,
}

/// The lines of one place.
#[derive(Clone, Copy)]
struct List {
    first: u32,
    last: u32,
    count: u32,
}

/// Takes the states in turn, and fills a row or a column for each that is the first of its class.
pub(super) fn explore<C: Construction>(
    construction: &mut C,
    guide: &Guide,
    meter: &mut Meter<'_>,
) -> Result<Tables, Stop> {
    let expected = construction.states().all.capacity().min(SMALL);
    let mut lists = vec![List { first: END, last: END, count: 0 }; 2 * guide.len()];
    let mut lines = Bulky::new(Vec::<Line<C::View>>::with_capacity(2 * expected), meter.budget());
    let mut index = HashTable::<u32>::with_capacity(2 * expected);
    let hash = |place: u32, view: &C::View, seen: Seen| FxBuildHasher.hash_one((place, view, seen));
    // For one state after the other, its class in each place where it is a child.
    let mut classes = Vec::with_capacity(2 * expected);
    let mut cells = Vec::with_capacity(8 * expected);
    let (mut next, mut reserved) = (0, SMALL);
    while let Some(&State { space, seen, .. }) = construction.states().all.get(next) {
        if construction.states().all.len() > reserved {
            reserved = construction.states().all.len() * 9 / 8;
            meter.budget().reserve(reserved * DOUBLING_PER_STATE)?;
        }
        for &(parent, side) in guide.parents(space) {
            meter.spend(4)?;
            let view = construction.view(StateId(next as u32), parent, side, meter)?;
            let place = place(parent, side) as u32;
            let is_same = |&at: &u32| {
                let line = &lines[at as usize];
                line.place == place && line.view == view && line.seen == seen
            };
            let rehash = |&at: &u32| {
                let line = &lines[at as usize];
                hash(line.place, &line.view, line.seen)
            };
            let new = lines.len() as u32;
            let number =
                *index.entry(hash(place, &view, seen), is_same, rehash).or_insert(new).get();
            if number != new {
                classes.push(lines[number as usize].class);
                continue;
            }
            let List { first: mut sibling, count: crossings, .. } = lists[place as usize ^ 1];
            meter.spend(crossings as usize / 4)?;
            meter.make_room(&mut cells, crossings as usize)?;
            while let Some(other) = lines.get(sibling as usize) {
                let children = match side {
                    Side::Left => [&view, &other.view],
                    Side::Right => [&other.view, &view],
                };
                cells.push(match seen & other.seen {
                    0 => construction.cell(parent, children, seen | other.seen, meter)?,
                    _ => Ref::NONE,
                });
                sibling = other.next;
            }
            let list = &mut lists[place as usize];
            match lines.get_mut(list.last as usize) {
                Some(last) => last.next = new,
                None => list.first = new,
            }
            classes.push(list.count);
            meter.make_room(&mut lines, 1)?;
            lines.push(Line { view, seen, place, class: list.count, crossings, next: END });
            (list.last, list.count) = (new, list.count + 1);
        }
        next += 1;
    }
    let states = construction.states();
    let mut tables = Tables::blank(guide, &states.counts, |at| lists[at].count as usize, meter)?;
    let mut classes = classes.into_iter();
    for (at, state) in states.all.iter().enumerate() {
        meter.poll_at(at)?;
        for (&(parent, side), class) in guide.parents(state.space).iter().zip(&mut classes) {
            tables.set_class(parent, side, state.local, class);
        }
    }
    let mut cells = &cells[..];
    for line in lines.iter() {
        meter.spend(line.crossings as usize / 16)?;
        let own;
        (own, cells) = cells.split_at(line.crossings as usize);
        tables.set_line(line.place as usize, line.class as usize, line.seen, own);
    }
    Ok(tables)
}

/// The parts of a finished construction.
pub(super) struct Parts {
    pub nodes: Vec<Node>,
    pub states: States,
    pub tables: Tables,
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
