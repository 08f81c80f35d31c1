//! A drawing as a listing to read in a terminal.

use std::io::{self, Write};

use super::{Drawing, Edge};
use crate::logic::Letters;

impl Drawing<'_> {
    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.alphabet {
            None => {}
            Some(Letters::Ascii) => writeln!(out, "alphabet ascii")?,
            Some(Letters::Unicode) => writeln!(out, "alphabet unicode")?,
            Some(Letters::Named(names)) => writeln!(out, "alphabet {{{}}}", names.join(", "))?,
        }
        for group in self.variables.chunk_by(|a, b| a.kind == b.kind) {
            let names: Vec<&str> = group.iter().map(|variable| variable.name.as_str()).collect();
            writeln!(out, "var{} {}", group[0].kind as u8, names.join(", "))?;
        }
        let plural = if self.states.len() == 1 { "" } else { "s" };
        writeln!(out, "{} state{plural}\n", self.states.len())?;
        let width = self.states.last().map_or(0, |last| last.id.0.to_string().len());
        let write_edges = |edges: &[Edge], out: &mut dyn Write| {
            edges.iter().try_for_each(|Edge { target, label }| {
                writeln!(out, "  -> {:<width$}  on {label}", target.0)
            })
        };
        if let [only] = &self.start[..] {
            writeln!(out, "start -> {}", only.target.0)?;
        } else {
            writeln!(out, "start")?;
            write_edges(&self.start, out)?;
        }
        for state in &self.states {
            writeln!(out, "state {}, {}", state.id.0, state.status.name())?;
            write_edges(&state.edges, out)?;
        }
        Ok(())
    }
}
