//! Writing an automaton as JSON.

use std::fmt;
use std::io::{self, Write};

use super::{FORMAT, VERSION};
use crate::answer::{Automaton, Variable};
use crate::diagram::{Node, Ref};
use crate::logic::Letters;

/// Writes one object on one line, piece by piece. `extra` are further fields at its end.
pub(crate) fn write(
    automaton: &Automaton,
    extra: &[(&str, serde_json::Value)],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, graph) = (&automaton.dfa, automaton.dfa.graph());
    write!(out, r#"{{"format":"{FORMAT}","version":{VERSION},"variables":"#)?;
    write_list(&automaton.variables, out, |variable, out| {
        write_variable(variable, out)?;
        write!(out, "}}")
    })?;
    write!(out, r#","alphabet":"#)?;
    match &automaton.alphabet {
        None => write!(out, "null")?,
        Some(Letters::Ascii) => write!(out, r#""ascii""#)?,
        Some(Letters::Unicode) => write!(out, r#""unicode""#)?,
        Some(Letters::Named(names)) => serde_json::to_writer(&mut *out, names)?,
    }
    write!(out, r#","start":{},"states":"#, Link(graph.start))?;
    write_list(dfa.status().iter().zip(&graph.roots), out, |(status, &root), out| {
        write!(out, r#"{{"status":"{}","next":{}}}"#, status.name(), Link(root))
    })?;
    write!(out, r#","nodes":"#)?;
    write_nodes(&graph.nodes, |level| dfa.tracks()[level as usize].0, out)?;
    for (key, value) in extra {
        write!(out, r#","{key}":{value}"#)?;
    }
    writeln!(out, "}}")
}

/// Leaves the object open.
pub(super) fn write_variable(variable: &Variable, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"name":"#)?;
    serde_json::to_writer(&mut *out, &variable.name)?;
    write!(out, r#","kind":"{}""#, ["boolean", "position", "set"][variable.kind as usize])
}

pub(super) fn write_nodes(
    nodes: &[Node],
    bit: impl Fn(u32) -> u32,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_list(nodes, out, |&Node { level, low, high }, out| {
        write!(out, r#"{{"bit":{},"low":{},"high":{}}}"#, bit(level), Link(low), Link(high))
    })
}

pub(super) fn write_list<T>(
    items: impl IntoIterator<Item = T>,
    out: &mut dyn Write,
    write_item: impl Fn(T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.write_all(b",")?;
        }
        write_item(item, out)?;
    }
    out.write_all(b"]")
}

pub(super) struct Link(pub Ref);

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_leaf() {
            write!(f, r#"{{"state":{}}}"#, self.0.state().0)
        } else {
            write!(f, r#"{{"node":{}}}"#, self.0.index())
        }
    }
}
