//! A drawing as a listing to read in a terminal.

use std::fmt::Display;
use std::io::{self, Write};

use super::label::name_in_label;
use super::{Drawing, Edge};
use crate::logic::Letters;

impl Drawing<'_> {
    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.alphabet {
            None => {}
            Some(Letters::Ascii) => writeln!(out, "alphabet ascii")?,
            Some(Letters::Unicode) => writeln!(out, "alphabet unicode")?,
            Some(Letters::Named(names)) => write_list("alphabet {", names.iter(), "}", out)?,
        }
        for group in self.variables.chunk_by(|a, b| a.kind == b.kind) {
            let names = group.iter().map(|variable| name_in_label(&variable.name));
            write_list(&format!("var{} ", group[0].kind as u8), names, "", out)?;
        }
        // Tools differ in whether they count a sink.
        match (self.states.len(), self.states.iter().filter(|state| state.is_sink).count()) {
            (1, _) => writeln!(out, "1 state, which is a sink\n")?,
            (all, 0) => writeln!(out, "{all} states, of which none is a sink\n")?,
            (all, 1) => writeln!(out, "{all} states, of which 1 is a sink\n")?,
            (all, sinks) => writeln!(out, "{all} states, of which {sinks} are sinks\n")?,
        }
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

fn write_list(
    opening: &str,
    names: impl Iterator<Item = impl Display>,
    closing: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (index, name) in names.enumerate() {
        write!(out, "{}{name}", if index == 0 { opening } else { ", " })?;
    }
    writeln!(out, "{closing}")
}
