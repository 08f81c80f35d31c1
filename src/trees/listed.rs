//! Tree automata as files list them: complete, three-valued, and with diagrams for each space.
//!
//! Nothing is taken for granted about positions, and the initial state is that of an absent subtree,
//! which a node with the letter 0 need not keep.
//!
//! The kernel has two values. It gets the third from one more Boolean, the *selector*, whose track
//! comes last: with a 1 there it accepts what is defined, and with a 0 what is true. Only the top
//! space reads it, so the other spaces are minimal in one form just if they are in the other.

use rustc_hash::FxHashMap;

use super::{Gta, Guide, Proper, Side, SpaceId};
use crate::diagram::{Node, NodeStore, Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Listed {
    pub spaces: Vec<ListedSpace>,
    /// For each state of the top space.
    pub status: Vec<Status>,
}

/// The states of one space, numbered from 0, and the transitions into them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ListedSpace {
    pub states: usize,
    pub initial: StateId,
    /// The row of each state of the left child, and the column of each of the right one.
    pub classes: [Vec<u32>; 2],
    pub columns: usize,
    /// Row after row.
    pub cells: Vec<Ref>,
    /// Children before parents. Levels are the numbers of tracks.
    pub nodes: Vec<Node>,
}

/// What [`Listed::rewired`] reads in the place of a level.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Fixed(bool),
    Level(u32),
}

impl ListedSpace {
    pub(crate) fn cell(&self, [row, column]: [u32; 2]) -> Ref {
        self.cells[row as usize * self.columns + column as usize]
    }

    /// The diagram for a node whose children have these states.
    pub(crate) fn above(&self, children: [StateId; 2]) -> Ref {
        self.cell([0, 1].map(|side| self.classes[side][children[side].index()]))
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &[Ref]> {
        self.cells.chunks_exact(self.columns)
    }
}

/// The state that the letter 0 leads to.
pub(super) fn on_zeros(nodes: &[Node], mut diagram: Ref) -> StateId {
    while !diagram.is_leaf() {
        diagram = nodes[diagram.index()].low;
    }
    diagram.state()
}

impl Listed {
    pub(crate) fn states(&self) -> usize {
        self.spaces.iter().map(|space| space.states).sum()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.spaces.iter().map(|space| space.nodes.len()).sum()
    }

    /// The same states, with other letters. There are `width` new levels, which may come in any
    /// order, and several old ones may get the same.
    pub(crate) fn rewired(
        &self,
        width: usize,
        source: impl Fn(SpaceId, u32) -> Source,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut rewire = |(id, space): (SpaceId, &ListedSpace)| {
            let mut store = NodeStore::new(space.nodes.len(), meter)?;
            let mut images = meter.filled(Ref::NONE, space.nodes.len())?;
            let image =
                |images: &[Ref], it: Ref| if it.is_leaf() { it } else { images[it.index()] };
            let mut done = FxHashMap::default();
            for (at, node) in space.nodes.iter().enumerate() {
                meter.step()?;
                let (low, high) = (image(&images, node.low), image(&images, node.high));
                images[at] = match source(id, node.level) {
                    Source::Fixed(false) => low,
                    Source::Fixed(true) => high,
                    Source::Level(level) => store.choose(level, (low, high), &mut done, meter)?,
                };
            }
            let mut cells = meter.filled(Ref::NONE, space.cells.len())?;
            meter.spend(1 + cells.len() / 16)?;
            cells.iter_mut().zip(&space.cells).for_each(|(new, &old)| *new = image(&images, old));
            Ok(ListedSpace { classes: space.classes.clone(), cells, nodes: store.nodes, ..*space })
        };
        let spaces = (0..).map(SpaceId).zip(&self.spaces);
        let spaces =
            with_stack_for(width, || spaces.map(&mut rewire).collect::<Result<_, Stop>>())?;
        Ok(Self { spaces, status: self.status.clone() })
    }
}

impl Gta {
    /// The automaton on the trees that have each of its positions once, and anything on others.
    /// Without a selector, what it rejects is undefined.
    pub(crate) fn listed(
        &self,
        guide: &Guide,
        selector: Option<Track>,
        meter: &mut Meter<'_>,
    ) -> Result<Listed, Stop> {
        let Some(automaton @ Proper { graph, tracks, .. }) = self.proper() else {
            let only = StateId(0);
            let (classes, cells, nodes) = ([vec![0], vec![0]], vec![Ref::leaf(only)], Vec::new());
            let space = ListedSpace { states: 1, initial: only, classes, columns: 1, cells, nodes };
            let accepts = self.as_constant() == Some(true);
            let status = vec![if accepts { Status::Accept } else { Status::Undefined }];
            return Ok(Listed { spaces: vec![space; guide.len()], status });
        };
        let copies = meter.filled(Ref::NONE, graph.nodes.len())?;
        let mut lister =
            Lister { automaton, selector, copies, nodes: Vec::new(), status: Vec::new() };
        let mut counts = vec![0; guide.len()];
        graph.states.iter().for_each(|state| counts[state.space.index()] += 1);
        let mut list = |id: SpaceId| {
            let table = graph.tables.of(id);
            let blank = Side::BOTH
                .map(|side| graph.class(id, side, graph.initial[guide.child(id, side).index()]));
            let mut cells = meter.filled(Ref::NONE, table.cells.len())?;
            for (new, &old) in cells.iter_mut().zip(table.cells) {
                let old = if old == Ref::NONE { table.cell(blank[0], blank[1]) } else { old };
                *new = lister.copy(old, meter)?;
            }
            let (columns, nodes) = (table.columns(), std::mem::take(&mut lister.nodes));
            let (states, initial) = match id {
                SpaceId::TOP => {
                    let cell = cells[blank[0] as usize * columns + blank[1] as usize];
                    (lister.status.len(), on_zeros(&nodes, cell))
                }
                _ => (counts[id.index()], lister.local(graph.initial[id.index()])),
            };
            let classes = table.sides.each_ref().map(|side| side.of.to_vec());
            Ok(ListedSpace { states, initial, classes, columns, cells, nodes })
        };
        let spaces = with_stack_for(tracks.len(), || {
            guide.ids().map(&mut list).collect::<Result<_, Stop>>()
        })?;
        Ok(Listed { spaces, status: lister.status })
    }

    /// For each space but the top one, the listed state that fails whatever lies around it.
    pub(crate) fn failures(&self, guide: &Guide) -> Vec<Option<StateId>> {
        let mut failures =
            vec![(self.as_constant() == Some(false)).then_some(StateId(0)); guide.len()];
        for Proper { graph, status, .. } in self.proper().into_iter() {
            let states = graph.states.iter().zip(status.iter());
            for (state, _) in states.filter(|&(_, &status)| status == Status::Reject) {
                failures[state.space.index()] = Some(StateId(state.local));
            }
        }
        failures[SpaceId::TOP.index()] = None;
        failures
    }
}

/// Copies diagrams, space by space.
struct Lister<'a> {
    automaton: &'a Proper,
    selector: Option<Track>,
    /// By node. No two spaces share one.
    copies: Vec<Ref>,
    nodes: Vec<Node>,
    /// The top space has a state for each status that occurs.
    status: Vec<Status>,
}

impl Lister<'_> {
    fn local(&self, state: StateId) -> StateId {
        StateId(self.automaton.graph.states[state.index()].local)
    }

    /// The top state for the kernel's two, without the selector and with it.
    fn outcome(&mut self, leaves: [Ref; 2]) -> Ref {
        let status = match leaves.map(|it| self.automaton.status[it.state().index()]) {
            [Status::Accept, _] => Status::Accept,
            [_, Status::Accept] => Status::Reject,
            _ => Status::Undefined,
        };
        let known = self.status.iter().position(|&other| other == status);
        self.status.extend(known.is_none().then_some(status));
        Ref::leaf(StateId(known.unwrap_or(self.status.len() - 1) as u32))
    }

    fn copy(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let Proper { graph, tracks, .. } = self.automaton;
        meter.step()?;
        if diagram.is_leaf() {
            return Ok(match graph.states[diagram.state().index()].space {
                SpaceId::TOP => self.outcome([diagram; 2]),
                _ => Ref::leaf(self.local(diagram.state())),
            });
        }
        let Node { level, low, high } = graph.nodes[diagram.index()];
        if Some(tracks[level as usize]) == self.selector {
            return Ok(self.outcome([low, high]));
        }
        if self.copies[diagram.index()] == Ref::NONE {
            let (low, high) = (self.copy(low, meter)?, self.copy(high, meter)?);
            meter.make_room(&mut self.nodes, 1)?;
            self.copies[diagram.index()] = Ref::node(self.nodes.len());
            self.nodes.push(Node { level: tracks[level as usize].0, low, high });
        }
        Ok(self.copies[diagram.index()])
    }
}
