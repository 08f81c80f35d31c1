//! The tables of an automaton, one for each space. They share a few flat arrays, since most are tiny.

use std::ops::Range;

use super::{Guide, Seen, Side, SpaceId};
use crate::diagram::Ref;
use crate::limits::{Meter, Stop};

/// A number for one side of one table. The other side's differs in the last bit.
#[inline]
pub(super) fn place(parent: SpaceId, side: Side) -> usize {
    2 * parent.index() + side as usize
}

/// The states that act alike as the left child of one space's nodes, or as the right one.
#[derive(Clone, Copy)]
pub(super) struct Classes<'a> {
    /// The class of each of the child's states.
    pub of: &'a [u32],
    /// What each class has seen.
    pub seen: &'a [Seen],
}

/// The transitions into the states of one space.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    /// The rows and the columns.
    pub sides: [Classes<'a>; 2],
    /// A diagram for each row and column, or `Ref::NONE` where both have seen one position.
    pub cells: &'a [Ref],
}

impl<'a> Table<'a> {
    #[inline]
    pub(super) fn columns(&self) -> usize {
        self.sides[1].seen.len()
    }

    #[inline]
    pub(super) fn cell(&self, row: u32, column: u32) -> Ref {
        self.cells[row as usize * self.columns() + column as usize]
    }

    #[inline]
    pub(super) fn row(&self, row: u32) -> &'a [Ref] {
        &self.cells[row as usize * self.columns()..][..self.columns()]
    }
}

/// Where one table's parts lie in the arrays.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Extent {
    cells: Range<usize>,
    classes: [Range<usize>; 2],
    seen: [Range<usize>; 2],
}

/// The arrays have one table after the other, and in each the rows before the columns.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Tables {
    extents: Vec<Extent>,
    pub cells: Vec<Ref>,
    pub classes: Vec<u32>,
    pub seen: Vec<Seen>,
}

impl Tables {
    /// Tables to be filled in, for so many states in each space and so many lines in each [`place`].
    pub(super) fn blank(
        guide: &Guide,
        states: &[u32],
        lines: impl Fn(usize) -> usize,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut tables = Self { extents: Vec::with_capacity(guide.len()), ..Self::default() };
        for space in guide.ids() {
            let [left, right] = guide.space(space).children;
            tables.add_extent(
                [states[left.index()] as usize, states[right.index()] as usize],
                [lines(place(space, Side::Left)), lines(place(space, Side::Right))],
            );
        }
        let [cells, classes, seen] = tables.ends();
        tables.cells = meter.filled(Ref::NONE, cells)?;
        tables.classes = meter.filled(0, classes)?;
        tables.seen = meter.filled(0, seen)?;
        Ok(tables)
    }

    /// No tables yet, but room for some that are as large as these, up to `most` of each part.
    pub(super) fn with_room_like(other: &Self, most: usize) -> Self {
        Self {
            extents: Vec::with_capacity(other.extents.len()),
            cells: Vec::with_capacity(other.cells.len().min(most)),
            classes: Vec::with_capacity(other.classes.len().min(most)),
            seen: Vec::with_capacity(other.seen.len().min(most)),
        }
    }

    /// Where the cells, the classes and what those have seen end.
    fn ends(&self) -> [usize; 3] {
        self.extents.last().map_or([0; 3], |it| [it.cells.end, it.classes[1].end, it.seen[1].end])
    }

    /// Says that the next parts of the arrays are a table, with so many states and lines on each side.
    pub(super) fn add_extent(&mut self, states: [usize; 2], lines: [usize; 2]) {
        let [cells, classes, seen] = self.ends();
        let sides =
            |at: usize, [left, right]: [usize; 2]| [at..at + left, at + left..at + left + right];
        self.extents.push(Extent {
            cells: cells..cells + lines[0] * lines[1],
            classes: sides(classes, states),
            seen: sides(seen, lines),
        });
    }

    #[inline(always)]
    pub(super) fn of(&self, space: SpaceId) -> Table<'_> {
        let Extent { cells, classes, seen } = &self.extents[space.index()];
        let side = |at: usize| Classes {
            of: &self.classes[classes[at].clone()],
            seen: &self.seen[seen[at].clone()],
        };
        Table { sides: [side(0), side(1)], cells: &self.cells[cells.clone()] }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Table<'_>> {
        (0..self.extents.len() as u32).map(|space| self.of(SpaceId(space)))
    }

    /// The class of the child's state with this number in its own space.
    #[inline]
    pub(super) fn class(&self, parent: SpaceId, side: Side, local: u32) -> u32 {
        self.classes[self.extents[parent.index()].classes[side as usize].start + local as usize]
    }

    #[inline]
    pub(super) fn set_class(&mut self, parent: SpaceId, side: Side, local: u32, class: u32) {
        let start = self.extents[parent.index()].classes[side as usize].start;
        self.classes[start + local as usize] = class;
    }

    /// The offset of a row and that of a column add up to the place of their cell in `cells`.
    #[inline]
    pub(super) fn offset(&self, space: SpaceId, side: Side, class: u32) -> usize {
        let Extent { cells, seen: [_, columns], .. } = &self.extents[space.index()];
        match side {
            Side::Left => cells.start + class as usize * (columns.end - columns.start),
            Side::Right => class as usize,
        }
    }

    #[inline]
    pub(super) fn cell(&self, space: SpaceId, row: u32, column: u32) -> Ref {
        self.cells[self.offset(space, Side::Left, row) + column as usize]
    }

    /// Fills in the first cells of a row or a column, and what it has seen.
    #[inline]
    pub(super) fn set_line(&mut self, place: usize, class: usize, seen: Seen, own: &[Ref]) {
        let extent = &self.extents[place / 2];
        let columns = extent.seen[1].len();
        self.seen[extent.seen[place % 2].start + class] = seen;
        let (first, stride) =
            if place.is_multiple_of(2) { (class * columns, 1) } else { (class, columns) };
        let cells = &mut self.cells[extent.cells.start + first..];
        for (at, &cell) in own.iter().enumerate() {
            cells[at * stride] = cell;
        }
    }
}
