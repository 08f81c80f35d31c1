//! A figure in box-drawing characters, with a row for each node.

use std::collections::VecDeque;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Figure, Page, Spot};
use crate::format::printable;
use crate::limits::Budget;

/// Nobody reads more.
const MAX_ROWS: usize = 500;
/// What lies deeper goes on in a further block.
const MAX_LEVELS: usize = 16;

pub(crate) struct Terminal<'a> {
    pub out: &'a mut dyn Write,
    /// What each row of a figure begins with.
    pub indent: &'a str,
}

impl Write for Terminal<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl Page for Terminal<'_> {
    fn max_nodes(&self) -> usize {
        MAX_ROWS
    }

    fn draw(&mut self, figure: &Figure<'_>, budget: &Budget) -> io::Result<()> {
        let rows = figure.rows();
        let width = |column: usize| rows.iter().map(|row| row[column].width()).max();
        let widths = [0, 1].map(|column| width(column).unwrap_or(0));
        let mut poll = budget.poll();
        for row in &rows {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(widths).filter(|(_, width)| *width > 0) {
                line.push_str(cell);
                line.push_str(&" ".repeat(width + 2 - cell.width()));
            }
            line.push_str(&row[2]);
            poll.after(line.len() / 64).map_err(io::Error::other)?;
            writeln!(self.out, "{}{}", self.indent, printable(line.trim_end()))?;
        }
        Ok(())
    }
}

impl Figure<'_> {
    /// The branches, the note and the variables of each row.
    fn rows(&self) -> Vec<[String; 3]> {
        let (mut rows, mut blocks) = (Vec::new(), 0);
        for root in 0..self.roots {
            let mut tops = VecDeque::from([(root, None)]);
            while let Some((top, number)) = tops.pop_front() {
                let spot = &self.spots[top];
                rows.push(match number {
                    Some(number) => [format!("[{number}]"), String::new(), String::new()],
                    None => row(spot, "", None),
                });
                let mut pending = Vec::from_iter(branches(spot, String::new()));
                while let Some((at, stem, is_last)) = pending.pop() {
                    let own = &self.spots[at];
                    let goes_on = own.level - spot.level == MAX_LEVELS && own.below().count() > 0;
                    let (branch, onward) =
                        if is_last { ("└─", "  ") } else { ("├─", "│ ") };
                    blocks += usize::from(goes_on);
                    rows.push(row(own, &format!("{stem}{branch}"), goes_on.then_some(blocks)));
                    match goes_on {
                        true => tops.push_back((at, Some(blocks))),
                        false => pending.extend(branches(own, stem + onward)),
                    }
                }
            }
        }
        rows
    }
}

/// The children from right to left, each with whether it is the last.
fn branches(spot: &Spot<'_>, stem: String) -> impl Iterator<Item = (usize, String, bool)> {
    spot.below().rev().enumerate().map(move |(index, child)| (child, stem.clone(), index == 0))
}

fn row(spot: &Spot<'_>, branches: &str, sequel: Option<usize>) -> [String; 3] {
    let remarks = [
        spot.is_outside.then(|| "outside the tree".to_owned()),
        (spot.omitted > 0).then(|| format!("{} more below", spot.omitted)),
        sequel.map(|number| format!("goes on at [{number}]")),
    ];
    let mut label = spot.holders.join(", ");
    for remark in remarks.into_iter().flatten() {
        label += &format!("{}({remark})", if label.is_empty() { "" } else { " " });
    }
    [format!("{branches}{}", spot.way), spot.note.clone(), label]
}
