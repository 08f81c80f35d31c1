//! Text and figures in the language of Graphviz. Invisible edges put each below the one before.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::Figure;
use crate::limits::{Budget, Limit};
use crate::picture::DotText;
use crate::picture::graphviz::SplitStrings;
use crate::picture::lettering::shown;

#[derive(Default)]
pub(super) struct Dot {
    body: String,
    /// The number of nodes so far.
    nodes: usize,
    /// One of the lowest.
    bottom: Option<usize>,
}

impl Dot {
    pub(super) fn text(&mut self, lines: &[String]) {
        if lines.is_empty() {
            return;
        }
        let label = String::from_iter(lines.iter().map(|it| format!("{}\\l", DotText(it))));
        _ = writeln!(
            self.body,
            "  n{} [shape=plaintext, style=\"\", label=\"{label}\"];",
            self.nodes
        );
        self.put_below(self.nodes);
        self.bottom = Some(self.nodes);
        self.nodes += 1;
    }

    fn put_below(&mut self, node: usize) {
        if let Some(bottom) = self.bottom {
            _ = writeln!(self.body, "  n{bottom} -> n{node} [style=invis];");
        }
    }

    pub(super) fn figure(&mut self, figure: &Figure<'_>, budget: &Budget) -> Result<(), Limit> {
        let (first, mut poll) = (self.nodes, budget.poll());
        self.nodes += figure.spots.len();
        for (id, spot) in (first..).zip(&figure.spots) {
            poll.after(8 + spot.holders.len())?;
            let lines =
                spot.lines().into_iter().map(|(line, _)| DotText(&shown(&line)).to_string());
            let (label, colour) = (Vec::from_iter(lines).join("\\n\" + \""), spot.colour());
            let shape = if label.is_empty() { ", shape=circle, width=0.15" } else { "" };
            let style = if spot.is_outside { ", style=\"rounded,filled,dashed\"" } else { "" };
            _ = writeln!(
                self.body,
                "  n{id} [label=\"{label}\", fillcolor=\"{colour}\"{shape}{style}];"
            );
            if spot.level == 0 {
                self.put_below(id);
            }
            for child in spot.children.iter().filter(|_| spot.children != [None; 2]) {
                _ = match child {
                    Some(at) => {
                        let way = &figure.spots[*at].way;
                        writeln!(self.body, "  n{id} -> n{} [label=\" {way}\"];", first + at)
                    }
                    // It keeps an only child on its side.
                    None => writeln!(
                        self.body,
                        "  gap{id} [label=\"\", style=invis];\n  n{id} -> gap{id} [style=invis];"
                    ),
                };
            }
        }
        let lowest = (first..).zip(&figure.spots).max_by_key(|(_, spot)| spot.level);
        self.bottom = lowest.map(|(id, _)| id).or(self.bottom);
        Ok(())
    }

    pub(super) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut SplitStrings::new(out);
        writeln!(out, "digraph witness {{\n  ordering=out;\n  ranksep=0.25;")?;
        writeln!(
            out,
            "  node [fontname=monospace, shape=box, style=\"rounded,filled\", width=0.3, height=0.15];"
        )?;
        writeln!(out, "  edge [fontname=monospace, fontsize=11, arrowhead=none];")?;
        writeln!(out, "{}}}", self.body)
    }
}
