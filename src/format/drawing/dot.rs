//! A drawing in the language of Graphviz.

use std::fmt;
use std::io::{self, Write};

use super::{Drawing, Edge, colours};
use crate::automaton::Status;

impl Drawing<'_> {
    pub(crate) fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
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
            writeln!(out, "  start -> {} [label=\"{}\"];", target.0, Escaped(label))?;
        }
        for state in &self.states {
            for Edge { target, label } in &state.edges {
                writeln!(out, "  {} -> {} [label=\"{}\"];", state.id.0, target.0, Escaped(label))?;
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz expands entities such as `&lt;` even in quotes, but leaves `&` before a space alone.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bytes, mut done) = (self.0.as_bytes(), 0);
        for at in memchr::memchr3_iter(b'\\', b'"', b'&', bytes) {
            let escaped = match bytes[at] {
                b'\\' => r"\\",
                b'"' => "\\\"",
                _ if bytes.get(at + 1) == Some(&b' ') => continue,
                _ => "&amp;",
            };
            write!(f, "{}{escaped}", &self.0[done..at])?;
            done = at + 1;
        }
        f.write_str(&self.0[done..])
    }
}
