//! From a listed automaton to one of the kernel, on the states that are reached.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Construction, Parts, States, explore};
use super::listed::on_zeros;
use super::{Gta, Guide, Listed, ListedSpace, Seen, Side, Source, SpaceId, position_bits};
use crate::diagram::{NodeStore, Ref, StateId, Status, Track, open};
use crate::limits::{Meter, Stop, with_stack_for};

/// How a listed automaton is read. Level i becomes track i, and the selector comes after those.
pub(crate) struct Reading<'a> {
    guide: &'a Arc<Guide>,
    /// For each space of the guide, the listed one. Only a space that no node lies in has none.
    sources: Vec<Option<SpaceId>>,
    /// By level, whether the kernel is to take it for a position.
    are_positions: Vec<bool>,
    /// For each universe, the levels that are counted there, in ascending order and with their bits.
    counted: Vec<Vec<(u32, Seen)>>,
    all_counted: Seen,
    /// By listed space, a state that leaves the tree undefined.
    failures: Vec<Option<StateId>>,
}

impl<'a> Reading<'a> {
    /// For an automaton with that guide and `width` tracks, none of which is special.
    pub(crate) fn new(guide: &'a Arc<Guide>, width: usize) -> Self {
        Self {
            guide,
            sources: guide.ids().map(Some).collect(),
            are_positions: vec![false; width],
            counted: vec![Vec::new(); guide.universes()],
            all_counted: 0,
            failures: Vec::new(),
        }
    }

    pub(crate) fn with_sources(self, sources: Vec<Option<SpaceId>>) -> Self {
        Self { sources, ..self }
    }

    pub(crate) fn with_positions(self, are_positions: Vec<bool>) -> Self {
        Self { are_positions, ..self }
    }

    /// A tree is undefined unless each of these levels has exactly one 1 in its universes. Nothing
    /// is counted below the `failures`.
    pub(crate) fn counting(
        mut self,
        levels: &[(u32, &[usize])],
        failures: Vec<Option<StateId>>,
    ) -> Result<Self, Stop> {
        for (&(level, universes), bit) in
            levels.iter().zip(position_bits(levels.iter().map(|_| true))?)
        {
            universes.iter().for_each(|&universe| self.counted[universe].push((level, bit)));
            self.all_counted |= bit;
        }
        Ok(Self { failures, ..self })
    }

    /// The automaton, which need not be minimal. Its numbers do not depend on the listed ones.
    pub(crate) fn read(&self, listed: &Listed, meter: &mut Meter<'_>) -> Result<Gta, Stop> {
        let (guide, width) = (self.guide, self.are_positions.len());
        let has_selector = listed.status.contains(&Status::Reject);
        let bits =
            position_bits(self.are_positions.iter().copied().chain(has_selector.then_some(false)))?;
        let mut reader = Reader {
            reading: self,
            listed,
            store: NodeStore::new(listed.nodes(), meter)?,
            states: States::new(guide, guide.len()),
            values: Vec::new(),
            numbers: FxHashMap::default(),
            copies: FxHashMap::default(),
        };
        let (initial, tables) = with_stack_for(2 * width, || {
            let initial = guide.ids().map(|space| reader.initial(space, meter));
            let initial = initial.collect::<Result<_, Stop>>()?;
            Ok::<_, Stop>((initial, explore(&mut reader, guide, meter)?))
        })?;
        let (Reader { store, states, .. }, tracks) =
            (reader, (0..bits.len() as u32).map(Track).collect());
        Ok(Parts { nodes: store.nodes, states, tables, initial, bits, tracks }
            .into_automaton(guide))
    }
}

/// A listed state or its class, with the counted levels that have a 1 below it. `None` has failed.
type Counted = Option<(u32, Seen)>;

/// What the top space has beside its failure.
const ACCEPTED: Counted = Some((0, 0));

struct Reader<'a> {
    reading: &'a Reading<'a>,
    listed: &'a Listed,
    store: NodeStore,
    states: States,
    values: Vec<Counted>,
    numbers: FxHashMap<(SpaceId, Counted), StateId>,
    /// By a listed diagram, the number of counted levels that are still to come, and those with a 1.
    copies: FxHashMap<(SpaceId, Ref, u32, Seen), Ref>,
}

impl<'a> Reader<'a> {
    fn source(&self, space: SpaceId) -> Option<&'a ListedSpace> {
        self.reading.sources[space.index()].map(|source| &self.listed.spaces[source.index()])
    }

    fn state(&mut self, space: SpaceId, value: Counted) -> Ref {
        Ref::leaf(*self.numbers.entry((space, value)).or_insert_with(|| {
            self.values.push(value);
            let status =
                if space == SpaceId::TOP { value.is_some().into() } else { Status::Undefined };
            self.states.add(space, 0, status)
        }))
    }

    fn has_failed(&self, space: SpaceId, state: StateId) -> bool {
        let failure = |source: SpaceId| *self.reading.failures.get(source.index())?;
        self.reading.sources[space.index()].and_then(failure) == Some(state)
    }

    /// The nodes above the universes are never absent.
    fn initial(&mut self, space: SpaceId, meter: &mut Meter<'_>) -> Result<StateId, Stop> {
        let own = self.reading.guide.space(space);
        if own.universe.is_some() || own.children.contains(&space) {
            return Ok(self.absent(space).state());
        }
        let mut views = [None; 2];
        for side in Side::BOTH {
            let child = self.initial(own.children[side as usize], meter)?;
            views[side as usize] = self.view(child, space, side, meter)?;
        }
        let cell = self.cell(space, views.each_ref(), 0, meter)?;
        Ok(on_zeros(&self.store.nodes, cell))
    }

    fn absent(&mut self, space: SpaceId) -> Ref {
        let initial = self.source(space).map(|source| source.initial);
        self.state(space, initial.filter(|&it| !self.has_failed(space, it)).map(|it| (it.0, 0)))
    }

    fn leaf(
        &mut self,
        space: SpaceId,
        state: StateId,
        seen: Seen,
        meter: &Meter<'_>,
    ) -> Result<Ref, Stop> {
        if space != SpaceId::TOP {
            return Ok(self.state(space, Some((state.0, seen))));
        }
        Ok(match self.listed.status[state.index()] {
            _ if seen != self.reading.all_counted => self.state(space, None),
            Status::Undefined => self.state(space, None),
            Status::Accept => self.state(space, ACCEPTED),
            Status::Reject => {
                let (low, high) = (self.state(space, None), self.state(space, ACCEPTED));
                self.store.make(self.reading.are_positions.len() as u32, low, high, meter)?
            }
        })
    }

    /// The kernel's diagram for a listed one, before which the `counted` levels are not yet read.
    fn copy(
        &mut self,
        (space, source): (SpaceId, &ListedSpace),
        diagram: Ref,
        (counted, seen): (&[(u32, Seen)], Seen),
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        meter.step()?;
        if diagram.is_leaf() && self.has_failed(space, diagram.state()) {
            return Ok(self.state(space, None));
        } else if diagram.is_leaf() && counted.is_empty() {
            return self.leaf(space, diagram.state(), seen, meter);
        }
        let key = (space, diagram, counted.len() as u32, seen);
        if let Some(&known) = self.copies.get(&key) {
            return Ok(known);
        }
        let node = open(&source.nodes, diagram);
        let (level, bit, rest) = match counted {
            &[(level, bit), ref rest @ ..] if level <= node.level => (level, bit, rest),
            _ => (node.level, 0, counted),
        };
        let (low, high) =
            if level == node.level { (node.low, node.high) } else { (diagram, diagram) };
        let low = self.copy((space, source), low, (rest, seen), meter)?;
        let high = match seen & bit {
            0 => self.copy((space, source), high, (rest, seen | bit), meter)?,
            _ => self.state(space, None),
        };
        let copy = self.store.make(level, low, high, meter)?;
        let bytes = size_of_val(&(key, copy));
        meter.budget().before_insertion(self.copies.len(), self.copies.capacity(), bytes)?;
        self.copies.insert(key, copy);
        Ok(copy)
    }
}

impl Construction for Reader<'_> {
    type View = Counted;

    fn states(&self) -> &States {
        &self.states
    }

    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        _: &mut Meter<'_>,
    ) -> Result<Counted, Stop> {
        let value = self.values[state.index()].zip(self.source(parent));
        Ok(value
            .map(|((state, seen), source)| (source.classes[side as usize][state as usize], seen)))
    }

    fn cell(
        &mut self,
        space: SpaceId,
        children: [&Counted; 2],
        _: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let (reading, own) = (self.reading, self.reading.guide.space(space));
        meter.step()?;
        match (children, self.source(space)) {
            _ if own.universe.is_none() && own.children.contains(&space) => Ok(self.absent(space)),
            ([&Some((row, left)), &Some((column, right))], Some(source)) if left & right == 0 => {
                let counted = own.universe.map_or(&[][..], |universe| &reading.counted[universe]);
                self.copy(
                    (space, source),
                    source.cell([row, column]),
                    (counted, left | right),
                    meter,
                )
            }
            _ => Ok(self.state(space, None)),
        }
    }
}

impl Listed {
    /// The minimal automaton. Two with one guide and one language come out identical.
    pub(crate) fn minimize(
        &self,
        guide: &Arc<Guide>,
        width: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        Reading::new(guide, width).read(self, meter)?.minimize(meter)?.in_order(guide, width, meter)
    }
}

impl Gta {
    /// The listing of an automaton that a [`Reading`] without positions has led to, with its
    /// states numbered in the order in which they are reached.
    pub(crate) fn in_order(
        &self,
        guide: &Arc<Guide>,
        width: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Listed, Stop> {
        let selector = Some(Track(width as u32));
        let listed = self.listed(guide, selector, meter)?;
        Reading::new(guide, width).read(&listed, meter)?.listed(guide, selector, meter)
    }

    /// Renames the tracks in any order. Two tracks that get one name read the same bit.
    pub(crate) fn permute(
        &self,
        rename: impl Fn(Track) -> Track,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let renamed = Vec::from_iter(self.tracks().iter().map(|&track| rename(track)));
        let Some(automaton) = self.proper().filter(|_| !renamed.is_sorted_by(|a, b| a < b)) else {
            return Ok(self.clone().rename(rename));
        };
        let are_positions = automaton.graph.bits.iter().map(|&bit| bit != 0);
        let mut tracks = Vec::from_iter(renamed.into_iter().zip(are_positions));
        tracks.sort_unstable();
        tracks.dedup();
        let (tracks, are_positions): (Vec<Track>, _) = tracks.into_iter().unzip();
        let source =
            |_, old| Source::Level(tracks.partition_point(|&it| it < rename(Track(old))) as u32);
        let listed =
            self.listed(&automaton.guide, None, meter)?.rewired(tracks.len(), source, meter)?;
        let reading = Reading::new(&automaton.guide, tracks.len()).with_positions(are_positions);
        Ok(reading.read(&listed, meter)?.rename(|level| tracks[level.0 as usize]))
    }
}
