//! Projection: forgetting tracks, and determinizing by the subset construction.

use rustc_hash::FxHashMap;

use super::draft::{Construction, Parts, States, explore};
use super::subsets::{Pruning, decided};
use super::{Few, Gta, Proper, Seen, Side, SpaceId, Translation, position_bits};
use crate::diagram::union::Unions;
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};

impl Gta {
    /// Accepts an input if this minimized automaton does for some values on the sorted tracks in
    /// `forget`. Need not be minimal.
    pub(crate) fn project(
        &self,
        forget: &[Track],
        may_prune: bool,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let source = self.with_positions(|track| forget.binary_search(&track).is_ok(), meter)?;
        let Some(source) = source.proper() else { return Ok(source) };
        let (guide, graph) = (&source.guide, &source.graph);
        let forgotten =
            Vec::from_iter(source.tracks.iter().map(|it| forget.binary_search(it).is_ok()));
        let bits = position_bits(
            graph.bits.iter().zip(&forgotten).map(|(&bit, &gone)| bit != 0 && !gone),
        )?;
        let mut projection = Projection {
            source,
            unions: Unions::on_trees(source, &forgotten, may_prune, meter)?,
            kept: Translation::new(&graph.bits, |level| bits[level]),
            views: FxHashMap::default(),
            classes: Vec::new(),
            lines: Vec::new(),
            states: States::new(guide, graph.states.len()),
            subset_of: Vec::new(),
            state_of: Vec::new(),
            copies: Vec::new(),
            nodes: Vec::new(),
        };
        let (initial, tables) = with_stack_for(3 * source.tracks.len(), || {
            let mut initial = Vec::new();
            for (space, members) in guide.ids().zip(source.blank_states(&forgotten, meter)?) {
                let subset = projection.unions.of_states(space, members, meter)?;
                initial.push(projection.copy(space, subset, meter)?.state());
            }
            let tables = explore(&mut projection, guide, meter);
            let reached = (projection.subset_of.len(), projection.nodes.len());
            Ok::<_, Stop>((initial, tables.inspect_err(|_| meter.reached = Some(reached))?))
        })?;
        let (Projection { nodes, states, .. }, tracks) = (projection, source.tracks.clone());
        Ok(Parts { nodes, states, tables, initial, bits, tracks }.into_automaton(guide))
    }
}

impl Proper {
    /// By space, the states of the subtrees that have 1s only on the levels that are `free`.
    fn blank_states(
        &self,
        free: &[bool],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Vec<StateId>>, Stop> {
        let (guide, graph) = (&self.guide, &self.graph);
        let mut is_visited = meter.filled(false, graph.states.len() + graph.nodes.len())?;
        let mut classes = vec![[Few::new(), Few::new()]; guide.len()];
        let mut is_known = Vec::from_iter(
            graph
                .tables
                .iter()
                .map(|it| it.sides.each_ref().map(|it| Few::from_elem(false, it.seen.len()))),
        );
        let (mut found, mut pending) = (
            vec![Vec::new(); guide.len()],
            Vec::from_iter(graph.initial.iter().copied().map(Ref::leaf)),
        );
        while let Some(diagram) = pending.pop() {
            if diagram == Ref::NONE
                || std::mem::replace(&mut is_visited[diagram.slot(graph.states.len())], true)
            {
                continue;
            }
            meter.step()?;
            if !diagram.is_leaf() {
                let Node { level, low, high } = graph.nodes[diagram.index()];
                pending.extend([low].into_iter().chain(free[level as usize].then_some(high)));
                continue;
            }
            let space = graph.states[diagram.state().index()].space;
            found[space.index()].push(diagram.state());
            for &(parent, side) in guide.parents(space) {
                let (class, table) =
                    (graph.class(parent, side, diagram.state()), graph.tables.of(parent));
                if std::mem::replace(
                    &mut is_known[parent.index()][side as usize][class as usize],
                    true,
                ) {
                    continue;
                }
                classes[parent.index()][side as usize].push(class);
                let others = &classes[parent.index()][1 - side as usize];
                meter.spend(others.len() / 8)?;
                pending.extend(others.iter().map(|&other| match side {
                    Side::Left => table.cell(class, other),
                    Side::Right => table.cell(other, class),
                }));
            }
        }
        Ok(found)
    }
}

/// What a parent sees of a subset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum View {
    Decided(bool),
    /// The number of a [`Line`].
    Open(usize),
}

/// The classes of a subset's members, on one side of one table.
struct Line {
    classes: Few<u32>,
    /// For each class of the other side, the union of its cells with these, or `Ref::NONE`.
    unions: Vec<Ref>,
}

struct Projection<'a> {
    source: &'a Proper,
    unions: Unions<&'a [Node], Pruning<'a>>,
    kept: Translation,
    views: FxHashMap<(SpaceId, Side, Few<u32>), usize>,
    /// Room for the classes of one subset.
    classes: Vec<u32>,
    lines: Vec<Line>,
    states: States,
    subset_of: Vec<Ref>,
    /// The result's diagram for each subset and for each node over subsets, or `Ref::NONE`.
    state_of: Vec<Ref>,
    copies: Vec<Ref>,
    nodes: Vec<Node>,
}

impl Projection<'_> {
    /// The diagram with states for its subsets.
    fn copy(&mut self, space: SpaceId, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        if diagram.is_leaf() {
            let at = diagram.state().index();
            if self.state_of.get(at).is_none_or(|&known| known == Ref::NONE) {
                let state = self.state(space, diagram, meter)?;
                self.state_of.resize(self.state_of.len().max(at + 1), Ref::NONE);
                self.state_of[at] = state;
            }
            return Ok(self.state_of[at]);
        }
        if let Some(&known) = self.copies.get(diagram.index()).filter(|&&known| known != Ref::NONE)
        {
            return Ok(known);
        }
        let Node { level, low, high } = self.unions.store.nodes[diagram.index()];
        let (low, high) = (self.copy(space, low, meter)?, self.copy(space, high, meter)?);
        meter.step()?;
        meter.make_room(&mut self.nodes, 1)?;
        self.copies.resize(self.copies.len().max(diagram.index() + 1), Ref::NONE);
        self.copies[diagram.index()] = if low == high { low } else { Ref::node(self.nodes.len()) };
        self.nodes.extend((low != high).then_some(Node { level, low, high }));
        Ok(self.copies[diagram.index()])
    }

    fn state(&mut self, space: SpaceId, subset: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let pruned = self.unions.leaves.prune(subset, self.subset_of.len(), meter)?;
        if pruned != subset {
            return self.copy(space, pruned, meter);
        }
        let seen = self
            .unions
            .leaves
            .subsets
            .members(subset)
            .iter()
            .map(|it| self.source.graph.states[it.index()].seen);
        let seen = self.kept.of(seen.fold(0, |all, own| all | own));
        let status = self.unions.leaves.outcome(subset).map_or(Status::Undefined, Status::from);
        self.subset_of.push(subset);
        Ok(Ref::leaf(self.states.add(space, seen, status)))
    }

    /// The union of the cells of a line with one class of the other side.
    #[inline]
    fn union(
        &mut self,
        space: SpaceId,
        (line, side): (usize, Side),
        other: u32,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let Line { classes, unions } = &mut self.lines[line];
        if let Some(&known) = unions.get(other as usize).filter(|&&it| it != Ref::NONE) {
            return Ok(known);
        }
        let table = self.source.graph.tables.of(space);
        if unions.is_empty() {
            *unions = meter.filled(Ref::NONE, table.sides[1 - side as usize].seen.len())?;
        }
        let mut all = decided(space, false);
        meter.spend(classes.len() / 2)?;
        for &own in classes.iter() {
            let cell =
                if side == Side::Left { table.cell(own, other) } else { table.cell(other, own) };
            if cell != Ref::NONE {
                let cell = self.unions.project(cell, meter)?;
                all = self.unions.unite(all, cell, meter)?;
            }
        }
        unions[other as usize] = all;
        Ok(all)
    }
}

impl Construction for Projection<'_> {
    type View = View;

    fn states(&self) -> &States {
        &self.states
    }

    fn view(
        &mut self,
        state: StateId,
        parent: SpaceId,
        side: Side,
        meter: &mut Meter<'_>,
    ) -> Result<View, Stop> {
        let subset = self.subset_of[state.index()];
        if let Some(outcome) = self.unions.leaves.outcome(subset) {
            return Ok(View::Decided(outcome));
        }
        let members = self.unions.leaves.subsets.members(subset).iter();
        let classes = &mut self.classes;
        classes.clear();
        classes.extend(members.map(|&it| self.source.graph.class(parent, side, it)));
        meter.spend(classes.len())?;
        classes.sort_unstable();
        classes.dedup();
        self.unions.leaves.prune_classes(parent, side, classes, meter)?;
        Ok(View::Open(*self.views.entry((parent, side, Few::from_slice(classes))).or_insert_with(
            || {
                self.lines.push(Line { classes: Few::from_slice(classes), unions: Vec::new() });
                self.lines.len() - 1
            },
        )))
    }

    fn cell(
        &mut self,
        space: SpaceId,
        children: [&View; 2],
        _: Seen,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let all = match children.map(|view| *view) {
            [View::Decided(false), _] => decided(space, false),
            [_, View::Decided(outcome)] | [View::Decided(outcome), _] => decided(space, outcome),
            [View::Open(left), View::Open(right)] => {
                // The unions of the longer line are kept, and the shorter one is gone through.
                let (long, short) =
                    match self.lines[left].classes.len() >= self.lines[right].classes.len() {
                        true => ((left, Side::Left), right),
                        false => ((right, Side::Right), left),
                    };
                let mut all = decided(space, false);
                meter.spend(1 + self.lines[short].classes.len() / 2)?;
                for at in 0..self.lines[short].classes.len() {
                    let more = self.union(space, long, self.lines[short].classes[at], meter)?;
                    all = self.unions.unite(all, more, meter)?;
                }
                all
            }
        };
        self.copy(space, all, meter)
    }
}
