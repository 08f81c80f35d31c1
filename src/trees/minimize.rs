//! Minimization: states that have decided the outcome become one, and the others part when their
//! rows or their columns differ as diagrams into blocks, which needs no minterms.
//!
//! Rounds compare fingerprints. Those can collide, so the last step compares the rows themselves.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::draft::{Parts, States};
use super::prospects::{MAY_ACCEPT, OPEN, is_open, prospects};
use super::spaces::BySpace;
use super::{
    Classes, Few, Graph, Gta, Proper, Seen, Side, SpaceId, Table, Translation, position_bits,
};
use crate::diagram::{Node, NodeStore, Ref, StateId, Status, mix};
use crate::limits::{Meter, Stop, with_stack_for};

impl Gta {
    /// Any two states of the result differ in some context: in the outcome, or in the positions that
    /// they or the states above them have seen.
    pub(crate) fn minimize(&self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let Some(automaton) = self.proper() else { return Ok(self.clone()) };
        let members = BySpace::states(automaton, meter)?;
        let prospects = prospects(automaton, &members, meter)?;
        match prospects.iter().fold(0, |all, own| all | own) {
            OPEN => {}
            only => return Ok(Self::constant(only == MAY_ACCEPT)),
        }
        let mut refinement = Refinement::new(automaton, &members, prospects, meter)?;
        loop {
            while refinement.split(meter)? {}
            if let Some(minimal) =
                with_stack_for(automaton.tracks.len(), || refinement.quotient(meter))?
            {
                return Ok(minimal);
            }
            refinement.seed += 1;
        }
    }
}

struct Refinement<'a> {
    automaton: &'a Proper,
    members: &'a BySpace,
    prospects: Vec<u8>,
    /// Numbered in the order of their first states.
    blocks: Vec<u32>,
    count: usize,
    /// By table and side, the classes that have an open state.
    open: Vec<[Few<u32>; 2]>,
    fingerprints: Vec<u64>,
    seed: u64,
}

impl<'a> Refinement<'a> {
    fn new(
        automaton: &'a Proper,
        members: &'a BySpace,
        prospects: Vec<u8>,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let Proper { guide, graph, .. } = automaton;
        let mut numbers = FxHashMap::with_capacity_and_hasher(3 * guide.len(), Default::default());
        let mut open = vec![[Few::new(), Few::new()]; guide.len()];
        let mut blocks = Vec::with_capacity(graph.states.len());
        for ((id, state), &own) in (0..).map(StateId).zip(&graph.states).zip(&prospects) {
            meter.poll_at(id.index())?;
            let is_below = is_open(own) && state.space != SpaceId::TOP;
            let key = (state.space, own, is_below.then_some(state.seen));
            let next = numbers.len() as u32;
            blocks.push(*numbers.entry(key).or_insert(next));
            for &(parent, side) in guide.parents(state.space).iter().filter(|_| is_below) {
                open[parent.index()][side as usize].push(graph.class(parent, side, id));
            }
        }
        for classes in open.iter_mut().flatten() {
            classes.sort_unstable();
            classes.dedup();
        }
        let fingerprints = meter.filled(0, graph.states.len() + graph.nodes.len())?;
        Ok(Self {
            automaton,
            members,
            prospects,
            blocks,
            count: numbers.len(),
            open,
            fingerprints,
            seed: 0,
        })
    }

    /// One round. Says whether a block was split.
    fn split(&mut self, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let (Proper { guide, graph, .. }, prints) = (self.automaton, &mut self.fingerprints);
        let states = graph.states.len();
        if self.count == states {
            return Ok(false);
        }
        for (print, &block) in prints[..states].iter_mut().rev().zip(&self.blocks) {
            *print = mix(block.into(), self.seed);
        }
        for (at, node) in (states..).zip(&graph.nodes) {
            meter.poll_at(at)?;
            let (low, high) = (prints[node.low.slot(states)], prints[node.high.slot(states)]);
            prints[at] =
                if low == high { low } else { mix(low.wrapping_add(node.level.into()), high) };
        }
        meter.spend(1 + prints.len() / 8)?;
        let mut sums = Vec::with_capacity(guide.len());
        for (table, [rows, columns]) in graph.tables.iter().zip(&self.open) {
            sums.push([0, 1].map(|side| Few::from_elem(0u64, table.sides[side].seen.len())));
            let [of_rows, of_columns] = sums.last_mut().expect("it was just added");
            let (of_columns, columns) = (&mut of_columns[..], &columns[..]);
            for &row in rows {
                meter.spend(1 + columns.len() / 8)?;
                let (cells, mut sum) = (&table.cells[row as usize * table.columns()..], 0u64);
                for &column in columns {
                    let cell = cells[column as usize];
                    if cell != Ref::NONE {
                        let (print, own) =
                            (prints[cell.slot(states)], &mut of_columns[column as usize]);
                        sum = sum.wrapping_add(mix(print, column.into()));
                        *own = own.wrapping_add(mix(print, row.into()));
                    }
                }
                of_rows[row as usize] = sum;
            }
        }
        let mut numbers = FxHashMap::with_capacity_and_hasher(self.count, Default::default());
        for ((id, state), block) in (0..).map(StateId).zip(&graph.states).zip(&mut self.blocks) {
            meter.poll_at(id.index())?;
            let places =
                guide.parents(state.space).iter().filter(|_| is_open(self.prospects[id.index()]));
            let print = places.fold(0, |print, &(parent, side)| {
                mix(
                    print,
                    sums[parent.index()][side as usize][graph.class(parent, side, id) as usize],
                )
            });
            let next = numbers.len() as u32;
            *block = *numbers.entry((*block, print)).or_insert(next);
        }
        Ok(std::mem::replace(&mut self.count, numbers.len()) < numbers.len())
    }

    /// The automaton of the blocks, unless a collision has left states together that differ.
    fn quotient(&self, meter: &mut Meter<'_>) -> Result<Option<Gta>, Stop> {
        let Proper { guide, graph, .. } = self.automaton;
        let (mut states, members) = (States::new(guide), self.members);
        let mut sinks = vec![[Ref::NONE; 2]; guide.len()];
        for ((id, state), &block) in (0..).map(StateId).zip(&graph.states).zip(&self.blocks) {
            if let Some(known) = states.all.get_mut(block as usize) {
                known.seen &= state.seen;
                continue;
            }
            let status = match self.prospects[id.index()] {
                own if is_open(own) => Status::Undefined,
                decided => (decided == MAY_ACCEPT).into(),
            };
            let new = states.add(state.space, state.seen, status);
            if status != Status::Undefined {
                sinks[state.space.index()][status as usize] = Ref::leaf(new);
            }
        }
        let mut copier = Copier::new(graph, &self.blocks, meter)?;
        let mut tables = Vec::with_capacity(guide.len());
        for space in guide.ids() {
            let members = Side::BOTH.map(|side| members.of(guide.child(space, side)));
            match self.table(space, members, (&states, sinks[space.index()]), &mut copier, meter)? {
                Some(table) => tables.push(table),
                None => return Ok(None),
            }
        }
        let initial =
            graph.initial.iter().map(|state| StateId(self.blocks[state.index()])).collect();
        let (bits, tracks) = (graph.bits.clone(), self.automaton.tracks.clone());
        let mut parts = Parts { nodes: copier.store.nodes, states, tables, initial, bits, tracks };
        parts.drop_unread_tracks()?;
        Ok(Some(parts.into_automaton(guide)))
    }

    /// The new table of a space, in which equal rows and equal columns are one.
    fn table(
        &self,
        space: SpaceId,
        children: [&[u32]; 2],
        (states, sinks): (&States, [Ref; 2]),
        copier: &mut Copier<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Table>, Stop> {
        let graph = &self.automaton.graph;
        let (old, open) = (&graph.tables[space.index()], &self.open[space.index()]);
        let width = open[1].len();
        let mut cells = std::mem::take(&mut copier.cells);
        cells.clear();
        meter.make_room(&mut cells, open[0].len() * width)?;
        for &row in &open[0] {
            meter.spend(1 + width / 4)?;
            for &column in &open[1] {
                cells.push(copier.copy(old.cell(row, column), meter)?);
            }
        }
        let cell = |row: usize, column: usize| cells[row * width + column];
        let seen = |side: usize, at: usize| old.sides[side].seen[open[side][at] as usize];
        let rows = first_of_equal(open[0].len(), width, |row| seen(0, row), cell, meter)?;
        let distinct = Lines::from_iter((0..rows.len()).filter(|&row| rows[row] == row));
        let columns = first_of_equal(
            width,
            distinct.len(),
            |column| seen(1, column),
            |column, at| cell(distinct[at], column),
            meter,
        )?;

        let (mut sides, mut lines) = (<[Classes; 2]>::default(), [Lines::new(), Lines::new()]);
        for (side, firsts) in Side::BOTH.into_iter().zip([rows, columns]) {
            let (at, mut numbers) = (side as usize, Lines::from_elem(u32::MAX, firsts.len() + 2));
            for member in children[at].iter().copied().map(StateId) {
                let block = self.blocks[member.index()] as usize;
                let (line, index) = match states.status[block] {
                    Status::Undefined => {
                        let class = graph.class(space, side, member);
                        let first = firsts[open[at].partition_point(|&other| other < class)];
                        (Line::Open(first), first)
                    }
                    decided => (Line::Decided(decided), firsts.len() + decided as usize),
                };
                if numbers[index] == u32::MAX {
                    numbers[index] = lines[at].len() as u32;
                    lines[at].push(line);
                    sides[at].seen.push(states.all[block].seen);
                }
                match sides[at].of.get(states.all[block].local as usize) {
                    None => sides[at].of.push(numbers[index]),
                    Some(&class) if class == numbers[index] => {}
                    Some(_) => return Ok(None),
                }
            }
        }
        // Where the outcomes clash, or the parent lacks the sink, no input with all positions comes.
        let sink = |status: Status| match sinks[status as usize] {
            Ref::NONE => Ref::leaf(StateId(self.blocks[graph.initial[space.index()].index()])),
            sink => sink,
        };
        let mut table = Vec::new();
        meter.make_room(&mut table, lines[0].len() * lines[1].len())?;
        for (&row, &left) in lines[0].iter().zip(&sides[0].seen) {
            meter.spend(1 + lines[1].len() / 8)?;
            table.extend(lines[1].iter().zip(&sides[1].seen).map(|(&column, &right)| {
                match (row, column) {
                    _ if left & right != 0 => Ref::NONE,
                    (Line::Open(row), Line::Open(column)) => cell(row, column),
                    (Line::Decided(Status::Reject), _) => sink(Status::Reject),
                    (_, Line::Decided(status)) | (Line::Decided(status), _) => sink(status),
                }
            }));
        }
        copier.cells = cells;
        Ok(Some(Table { sides, cells: table }))
    }
}

/// Something for each row, or each column, of one table.
type Lines<T> = SmallVec<[T; 16]>;

/// A row or a column of a new table.
#[derive(Clone, Copy)]
enum Line {
    /// By its place among the open ones of the old table.
    Open(usize),
    Decided(Status),
}

/// For each of `count` lines of `length` cells, the first that has the same cells and has seen the same.
fn first_of_equal(
    count: usize,
    length: usize,
    seen: impl Fn(usize) -> Seen,
    cell: impl Fn(usize, usize) -> Ref,
    meter: &mut Meter<'_>,
) -> Result<Lines<usize>, Stop> {
    let are_equal =
        |a: usize, b: usize| seen(a) == seen(b) && (0..length).all(|at| cell(a, at) == cell(b, at));
    if count <= 8 {
        meter.spend(count * (1 + length / 8))?;
        return Ok((0..count)
            .map(|line| (0..line).find(|&it| are_equal(it, line)).unwrap_or(line))
            .collect());
    }
    let mut known = hashbrown::HashTable::<(u64, usize)>::with_capacity(count);
    let mut firsts = Lines::with_capacity(count);
    for line in 0..count {
        meter.spend(1 + length / 8)?;
        let hash = (0..length)
            .fold(seen(line) as u64, |hash, at| mix(hash, cell(line, at).slot(0) as u64));
        let is_same = |&(own, other): &(u64, usize)| own == hash && are_equal(other, line);
        firsts.push(known.entry(hash, is_same, |it| it.0).or_insert((hash, line)).get().1);
    }
    Ok(firsts)
}

/// Copies diagrams, reduced and with blocks for states.
struct Copier<'a> {
    source: &'a [Node],
    blocks: &'a [u32],
    /// By node.
    copies: Vec<Ref>,
    store: NodeStore,
    /// Room for the copies of one table's cells.
    cells: Vec<Ref>,
}

impl<'a> Copier<'a> {
    fn new(graph: &'a Graph, blocks: &'a [u32], meter: &Meter<'_>) -> Result<Self, Stop> {
        let (copies, store) = (
            meter.filled(Ref::NONE, graph.nodes.len())?,
            NodeStore::new(graph.nodes.len() / 8, meter)?,
        );
        Ok(Self { source: &graph.nodes, blocks, copies, store, cells: Vec::new() })
    }

    #[inline]
    fn copy(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match diagram {
            Ref::NONE => Ok(Ref::NONE),
            leaf if leaf.is_leaf() => Ok(Ref::leaf(StateId(self.blocks[leaf.state().index()]))),
            node if self.copies[node.index()] != Ref::NONE => Ok(self.copies[node.index()]),
            node => self.copy_node(node.index(), meter),
        }
    }

    fn copy_node(&mut self, at: usize, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.step()?;
        let Node { level, low, high } = self.source[at];
        let (low, high) = (self.copy(low, meter)?, self.copy(high, meter)?);
        self.copies[at] = self.store.make(level, low, high, meter)?;
        Ok(self.copies[at])
    }
}

impl Parts {
    fn drop_unread_tracks(&mut self) -> Result<(), Stop> {
        let mut is_read = vec![false; self.tracks.len()];
        self.nodes.iter().for_each(|node| is_read[node.level as usize] = true);
        let seen = self.states.all.iter().fold(0, |all, state| all | state.seen);
        is_read.iter_mut().zip(&self.bits).for_each(|(is_read, bit)| *is_read |= seen & bit != 0);
        if !is_read.contains(&false) {
            return Ok(());
        }
        let kept = Vec::from_iter((0..is_read.len()).filter(|&level| is_read[level]));
        let mut levels = vec![0; is_read.len()];
        (0..).zip(&kept).for_each(|(new, &old)| levels[old] = new);
        let bits = position_bits(kept.iter().map(|&level| self.bits[level] != 0))?;
        let positions = Translation::new(&self.bits, |level| {
            bits.get(levels[level] as usize).copied().unwrap_or(0)
        });
        self.nodes.iter_mut().for_each(|node| node.level = levels[node.level as usize]);
        let classes = self
            .tables
            .iter_mut()
            .flat_map(|table| &mut table.sides)
            .flat_map(|side| &mut side.seen);
        classes
            .chain(self.states.all.iter_mut().map(|state| &mut state.seen))
            .for_each(|it| *it = positions.of(*it));
        (self.tracks, self.bits) = (kept.iter().map(|&level| self.tracks[level]).collect(), bits);
        Ok(())
    }
}
