//! A drawing in the language of Graphviz.

use std::io::{self, Write};

use super::{Drawing, Edge, colours};
use crate::diagram::Status;
use crate::picture::DotText;
use crate::picture::graphviz::SplitStrings;

impl Drawing<'_> {
    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut SplitStrings::new(out);
        writeln!(out, "digraph automaton {{\n  rankdir=LR;")?;
        writeln!(out, "  node [fontname=monospace, shape=circle, style=filled];")?;
        writeln!(out, "  edge [fontname=monospace];\n  start [shape=point];")?;
        for caption in self.captions() {
            writeln!(out, "  label=\"{caption}\";\n  fontname=monospace;")?;
        }
        for state in &self.states {
            let (inside, outline) = colours(state.status);
            let more = match state.status {
                Status::Accept => ", shape=doublecircle",
                Status::Reject => "",
                Status::Undefined => ", style=\"filled,dashed\"",
            };
            writeln!(out, "  {} [fillcolor=\"{inside}\", color=\"{outline}\"{more}];", state.id.0)?;
        }
        for (target, label) in self.entries() {
            writeln!(out, "  start -> {} [label=\"{}\"];", target.0, DotText(label))?;
        }
        for state in &self.states {
            for Edge { target, label } in &state.edges {
                writeln!(out, "  {} -> {} [label=\"{}\"];", state.id.0, target.0, DotText(label))?;
            }
        }
        writeln!(out, "}}")
    }
}
