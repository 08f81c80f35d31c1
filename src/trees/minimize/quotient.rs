//! The automaton of the blocks, with each guess of the fingerprints checked exactly.

use super::open::{DECIDED, OpenLines};
use super::prospects::{MAY_ACCEPT, is_open};
use super::refine::{Fingerprints, with_seen};
use crate::diagram::{Node, NodeStore, Ref, StateId, Status};
use crate::limits::{Meter, Stop};
use crate::trees::by_diagram::ByDiagram;
use crate::trees::draft::{Parts, SMALL, States};
use crate::trees::tables::Tables;
use crate::trees::{Gta, Proper, Seen, Side, SpaceId, Translation, position_bits};

/// `None` if a collision has left states or lines together that differ.
pub(super) fn quotient(
    open: &OpenLines<'_>,
    prints: &mut Fingerprints,
    meter: &mut Meter<'_>,
) -> Result<Option<Gta>, Stop> {
    let Proper { guide, graph, tracks, .. } = open.automaton;
    let expected = graph.nodes.len().min(SMALL).max(graph.nodes.len() / 8);
    let mut copier = Copier {
        source: &graph.nodes,
        copies: ByDiagram::new(graph, UNCOPIED, meter)?,
        store: NodeStore::new(expected, meter)?,
    };
    copier.copies[Ref::NONE] = Ref::NONE;
    let room = || Vec::with_capacity(open.longest.min(SMALL));
    let mut quotient = Quotient {
        open,
        prints,
        copier,
        states: States::new(guide, graph.states.len()),
        sinks: vec![[Ref::NONE; 2]; guide.len()],
        tables: Tables::with_room_like(&graph.tables, 4 * SMALL),
        cells: Vec::with_capacity(open.longest.pow(2).min(4 * SMALL)),
        classes: [room(), room()],
        firsts: [room(), room()],
    };
    if !quotient.add_states(meter)? {
        return Ok(None);
    }
    for space in guide.ids() {
        if !quotient.add_table(space, meter)? {
            return Ok(None);
        }
    }
    let Quotient { copier: Copier { copies, store, .. }, states, tables, .. } = quotient;
    let initial = graph.initial.iter().map(|&state| copies[Ref::leaf(state)].state()).collect();
    let bits = graph.bits.clone();
    let mut parts =
        Parts { nodes: store.nodes, states, tables, initial, bits, tracks: tracks.clone() };
    parts.drop_unread_tracks()?;
    Ok(Some(parts.into_automaton(guide)))
}

/// Each method that returns a Boolean says whether its checks have passed.
struct Quotient<'a> {
    open: &'a OpenLines<'a>,
    prints: &'a mut Fingerprints,
    copier: Copier<'a>,
    states: States,
    /// By space, the state that rejects whatever lies around it and the one that accepts, if any.
    sinks: Vec<[Ref; 2]>,
    tables: Tables,
    /// The rest is for the table at hand. These are the copies of its open cells.
    cells: Vec<Ref>,
    /// By side, the new class of each open line.
    classes: [Vec<u32>; 2],
    /// By side, the rank of the first open line of each new class.
    firsts: [Vec<u32>; 2],
}

impl Quotient<'_> {
    /// Adds a state for each block, in the order of their first states.
    fn add_states(&mut self, meter: &Meter<'_>) -> Result<bool, Stop> {
        let Fingerprints { of, numbering, .. } = self.prints;
        let old = &self.open.automaton.graph.states;
        numbering.restart(old.len());
        for (at, (state, &prospects)) in old.iter().zip(&self.open.prospects).enumerate() {
            meter.poll_at(at)?;
            let leaf = Ref::leaf(StateId(at as u32));
            let block = numbering.number(of[leaf]);
            let new = Ref::leaf(StateId(block as u32));
            self.copier.copies[leaf] = new;
            let status = match is_open(prospects) {
                true => Status::Undefined,
                false => (prospects == MAY_ACCEPT).into(),
            };
            let Some(known) = self.states.all.get_mut(block) else {
                self.states.add(state.space, state.seen, status);
                if status != Status::Undefined {
                    self.sinks[state.space.index()][status as usize] = new;
                }
                continue;
            };
            let may_forget = status != Status::Undefined || state.space == SpaceId::TOP;
            if (known.space, self.states.status[block]) != (state.space, status)
                || known.seen != state.seen && !may_forget
            {
                return Ok(false);
            }
            known.seen &= state.seen;
        }
        Ok(true)
    }

    /// Adds the table of the next space, in which equal rows and equal columns are one. The open
    /// lines come first, and then those of the sinks.
    fn add_table(&mut self, space: SpaceId, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let Self { open, copier, cells, .. } = self;
        let width = open.lines(space, Side::Right).len();
        let count = open.lines(space, Side::Left).len() * width;
        cells.clear();
        meter.make_room(cells, count)?;
        self.prints.of_lines(open, space, meter, |_, cell, meter| {
            let copy = copier.copy(cell, meter)?;
            cells.push(copy);
            Ok(u64::from(copy.0 as u32))
        })?;
        let first_row = self.tables.seen.len();
        let Some(left) = self.add_side(space, Side::Left, meter)? else { return Ok(false) };
        let first_column = self.tables.seen.len();
        let Some(right) = self.add_side(space, Side::Right, meter)? else { return Ok(false) };
        let lines = [first_column - first_row, self.tables.seen.len() - first_column];
        self.tables.add_extent([left, right], lines);
        self.add_cells(space, [first_row, first_column], meter)?;
        self.are_lines_equal(width, meter)
    }

    /// Adds the classes of one side and what they have seen, and returns the number of its states.
    fn add_side(
        &mut self,
        space: SpaceId,
        side: Side,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Stop> {
        let Proper { guide, graph, .. } = self.open.automaton;
        let Fingerprints { numbering, lines: prints, .. } = self.prints;
        let Tables { classes: of, seen, .. } = &mut self.tables;
        let (classes, firsts) = (&mut self.classes[side as usize], &mut self.firsts[side as usize]);
        let child = guide.child(space, side);
        let lines = self.open.lines(space, side);
        let old_seen = graph.tables.of(space).sides[side as usize].seen;
        let count = self.states.counts[child.index()] as usize;
        meter.spend(1 + lines.len() + count / 8)?;
        meter.make_room(seen, lines.len() + 2)?;
        meter.make_room(of, count)?;

        let first = seen.len();
        numbering.restart(lines.len());
        classes.clear();
        firsts.clear();
        for (rank, (&line, &print)) in (0..).zip(lines.iter().zip(&prints[side as usize])) {
            let own = old_seen[line as usize];
            let class = numbering.number(with_seen(print, own));
            classes.push(class as u32);
            if class == firsts.len() {
                firsts.push(rank);
                seen.push(own);
            } else if seen[first + class] != own {
                return Ok(None);
            }
        }
        let mut sink_classes = [0; 2];
        for (class, sink) in sink_classes.iter_mut().zip(self.sinks[child.index()]) {
            *class = (seen.len() - first) as u32;
            if sink != Ref::NONE {
                seen.push(self.states.all[sink.state().index()].seen);
            }
        }

        let first = of.len();
        for (state, rank) in self.open.children(space, side) {
            let new = self.copier.copies[state].state().index();
            let class = match rank {
                DECIDED => sink_classes[self.states.status[new] as usize],
                _ => classes[rank as usize],
            };
            match of.get(first + self.states.all[new].local as usize) {
                None => of.push(class),
                Some(&known) if known == class => {}
                Some(_) => return Ok(None),
            }
        }
        Ok(Some(count))
    }

    /// Adds the cells for the rows and the columns, which begin at these places of `seen`.
    fn add_cells(
        &mut self,
        space: SpaceId,
        [first_row, first_column]: [usize; 2],
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        let Proper { guide, graph, .. } = self.open.automaton;
        let Tables { cells, seen, .. } = &mut self.tables;
        let (rows, columns) = (&seen[first_row..first_column], &seen[first_column..]);
        let [open_rows, open_columns] = &self.firsts;
        let width = self.classes[1].len();
        // Where the outcomes clash, or the parent lacks the sink, no input with all positions comes.
        let any = self.copier.copies[Ref::leaf(graph.initial[space.index()])];
        let sink = |accepts: bool| match self.sinks[space.index()][usize::from(accepts)] {
            Ref::NONE => any,
            sink => sink,
        };
        // Whether the sink with this number among those of one side accepts.
        let accepts = |side: Side, at: usize| {
            at == 1 || self.sinks[guide.child(space, side).index()][0] == Ref::NONE
        };
        let unless_both =
            |left: Seen, right: Seen, cell| if left & right == 0 { cell } else { Ref::NONE };
        let (beside_open, beside_sinks) = columns.split_at(open_columns.len());
        meter.make_room(cells, rows.len() * columns.len())?;
        for (row, &left) in rows.iter().enumerate() {
            meter.spend(1 + columns.len() / 8)?;
            let may_accept = match open_rows.get(row) {
                Some(&rank) => {
                    let own = &self.cells[rank as usize * width..][..width];
                    cells.extend(open_columns.iter().map(|&rank| own[rank as usize]));
                    true
                }
                None => {
                    let outcome = accepts(Side::Left, row - open_rows.len());
                    let cell = sink(outcome);
                    cells.extend(beside_open.iter().map(|&right| unless_both(left, right, cell)));
                    outcome
                }
            };
            for (at, &right) in beside_sinks.iter().enumerate() {
                cells.push(unless_both(left, right, sink(may_accept && accepts(Side::Right, at))));
            }
        }
        Ok(())
    }

    /// Whether each open line has the cells of the first in its class.
    fn are_lines_equal(&self, width: usize, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let ([rows, columns], [first_rows, first_columns]) = (&self.classes, &self.firsts);
        let row = |rank: u32| &self.cells[rank as usize * width..][..width];
        for (rank, &class) in (0..).zip(rows) {
            meter.spend(width / 8)?;
            let (own, first) = (row(rank), first_rows[class as usize]);
            let is_like_first =
                |(&cell, &class)| cell == own[first_columns[class as usize] as usize];
            let is_equal = match rank == first {
                true => first_columns.len() == width || own.iter().zip(columns).all(is_like_first),
                false => own == row(first),
            };
            if !is_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Marks a node that has no copy yet. No store has so many.
const UNCOPIED: Ref = Ref(i32::MAX);

/// Copies diagrams, reduced and with blocks for states.
struct Copier<'a> {
    source: &'a [Node],
    copies: ByDiagram<Ref>,
    store: NodeStore,
}

impl Copier<'_> {
    #[inline(always)]
    fn copy(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match self.copies[diagram] {
            UNCOPIED => self.copy_node(diagram, meter),
            known => Ok(known),
        }
    }

    fn copy_node(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.step()?;
        let Node { level, low, high } = self.source[diagram.index()];
        let (low, high) = (self.copy(low, meter)?, self.copy(high, meter)?);
        let copy = self.store.make(level, low, high, meter)?;
        self.copies[diagram] = copy;
        Ok(copy)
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
        self.tables
            .seen
            .iter_mut()
            .chain(self.states.all.iter_mut().map(|state| &mut state.seen))
            .for_each(|it| *it = positions.of(*it));
        (self.tracks, self.bits) = (kept.iter().map(|&level| self.tracks[level]).collect(), bits);
        Ok(())
    }
}
