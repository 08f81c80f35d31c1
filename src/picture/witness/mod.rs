//! Witnesses on trees for people: each node with the variables that hold it, as text, dot or SVG.

mod document;
mod dot;
mod marks;
mod svg;
mod text;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, Write};

pub(crate) use self::document::Picture;
use self::marks::Marks;
pub(crate) use self::text::Terminal;
use crate::answer::{Node, Value};
use crate::error::Error;
use crate::limits::Budget;
use crate::logic::Forest;
use crate::trees::Side;

/// So many nodes in a row that have nothing to show become one edge.
const MIN_SKIPPED: usize = 3;
/// Of a longer edge, only the ends are spelled out.
const MAX_STEPS: usize = 12;

/// Where an answer goes: lines of text, with figures between them.
pub(crate) trait Page: Write {
    /// The most that a figure should have.
    fn max_nodes(&self) -> usize;

    /// A limit ends it with an error that wraps the limit.
    fn draw(&mut self, figure: &Figure<'_>, budget: &Budget) -> io::Result<()>;
}

/// The nodes that are shown. It is flat, since a witness may be of any depth.
pub(crate) struct Figure<'a> {
    /// The roots, and then each spot after its parent.
    spots: Vec<Spot<'a>>,
    roots: usize,
}

struct Spot<'a> {
    /// The universe's name, or the steps from the parent.
    way: String,
    level: usize,
    children: [Option<usize>; 2],
    /// What the types make of it.
    note: String,
    holders: Vec<&'a str>,
    has_position: bool,
    /// Whether there is a hidden set, which lacks it.
    is_outside: bool,
    /// The number of nodes that hang from it, and found no room.
    omitted: usize,
}

impl<'a> Figure<'a> {
    /// Of more than `max_nodes` nodes, it keeps those on the way to a position, and then the highest.
    pub(crate) fn new(
        values: impl Iterator<Item = &'a (String, Value)>,
        hidden: Option<&[Node]>,
        forest: &Forest,
        max_nodes: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut marks = Marks::new(values, hidden, forest, budget)?;
        let (mut spots, mut pending) = (Vec::<Spot<'a>>::new(), BinaryHeap::new());
        let (mut roots, mut poll) = (marks.roots.clone().into_iter(), budget.poll());
        loop {
            let (at, way, level) = if let Some((universe, root)) = roots.next() {
                (root, forest.roots[universe].clone(), 0)
            } else if let Some((_, Reverse((level, parent, side, child)))) = pending.pop() {
                let (number, parent): (_, &mut Spot<'a>) = (spots.len(), &mut spots[parent]);
                if number >= max_nodes {
                    parent.omitted += marks.size_of(child);
                    continue;
                }
                parent.children[side as usize] = Some(number);
                let (end, steps) = marks.past_blanks(child, MIN_SKIPPED);
                (end, spelled(&steps), level)
            } else {
                return Ok(Self { spots, roots: marks.roots.len() });
            };
            poll.after(8)?;
            budget.before_insertion(spots.len(), spots.capacity(), size_of::<Spot<'a>>())?;
            for (side, child) in marks.children(at) {
                let place: (usize, usize, Side, usize) = (level + 1, spots.len(), side, child);
                pending.push((marks.leads_to_position(child), Reverse(place)));
            }
            spots.push(marks.take_spot(at, way, level));
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn is_empty(&self) -> bool {
        self.spots.is_empty()
    }
}

fn spelled(steps: &[Side]) -> String {
    let dotted = |steps: &[Side]| {
        Vec::from_iter(steps.iter().map(|&side| ["0", "1"][side as usize])).join(".")
    };
    match steps.len() {
        ..=MAX_STEPS => dotted(steps),
        count => format!("{}…{} ({count} steps)", dotted(&steps[..3]), dotted(&steps[count - 3..])),
    }
}

impl Spot<'_> {
    fn below(&self) -> impl DoubleEndedIterator<Item = usize> + use<> {
        self.children.into_iter().flatten()
    }

    /// The lines in its box. The flag is set for those that list variables.
    fn lines(&self) -> Vec<(String, bool)> {
        const WIDTH: usize = 24;
        let mut lines = Vec::from_iter((self.level == 0).then(|| (self.way.clone(), false)));
        lines.extend((!self.note.is_empty()).then(|| (self.note.clone(), false)));
        for name in &self.holders {
            match lines.last_mut() {
                Some((line, true)) if line.len() + name.len() < WIDTH => {
                    line.extend([", ", name]);
                }
                _ => lines.push(((*name).to_owned(), true)),
            }
        }
        lines.extend((self.omitted > 0).then(|| (format!("+{}", self.omitted), false)));
        lines
    }

    /// The colour of its inside.
    fn colour(&self) -> &'static str {
        match (self.has_position, self.holders.is_empty()) {
            (true, _) => "#ffe9a8",
            (false, false) => "#dcebfa",
            (false, true) => "#ffffff",
        }
    }
}
