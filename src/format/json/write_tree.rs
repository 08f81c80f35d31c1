//! Writing a tree automaton as JSON.

use std::io::{self, Write};

use super::write::{Link, write_list, write_nodes, write_variable};
use super::{TREE_FORMAT, TREE_VERSION};
use crate::answer::{StateSpace, TreeAutomaton};
use crate::format::spaces::spell;
use crate::logic::Type;
use crate::trees::{ListedSpace, Side};

/// Writes one object on one line, piece by piece.
pub(crate) fn write_tree(automaton: &TreeAutomaton, out: &mut dyn Write) -> io::Result<()> {
    let TreeAutomaton { listed, guide, universes, types, variables, ranges } = automaton;
    write!(out, r#"{{"format":"{TREE_FORMAT}","version":{TREE_VERSION},"universes":"#)?;
    write_list(universes.iter().enumerate(), out, |(at, name), out| {
        open_placed(name, &guide.path_to(at), out)?;
        write!(out, "}}")
    })?;
    write!(out, r#","types":"#)?;
    write_list(types, out, write_type)?;
    write!(out, r#","variables":"#)?;
    write_list(variables.iter().zip(ranges), out, |(variable, range), out| {
        write_variable(variable, out)?;
        write!(out, r#","universes":"#)?;
        serde_json::to_writer(&mut *out, &range.universes)?;
        write!(out, "{}}}", if range.is_value { r#","tree":true"# } else { "" })
    })?;
    write!(out, r#","status":"#)?;
    write_list(&listed.status, out, |status, out| write!(out, r#""{}""#, status.name()))?;
    write!(out, r#","spaces":"#)?;
    write_list(automaton.state_spaces().zip(&listed.spaces), out, write_space)?;
    writeln!(out, "}}")
}

fn open_named(name: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"name":"#)?;
    Ok(serde_json::to_writer(out, name)?)
}

fn open_placed(name: &str, path: &[Side], out: &mut dyn Write) -> io::Result<()> {
    open_named(name, out)?;
    write!(out, r#","path":"{}""#, spell(path))
}

fn write_type(Type { name, variants }: &Type, out: &mut dyn Write) -> io::Result<()> {
    open_named(name, out)?;
    write!(out, r#","variants":"#)?;
    write_list(variants, out, |variant, out| {
        open_placed(&variant.name, &variant.path, out)?;
        write!(out, r#","components":"#)?;
        write_list(&variant.components, out, |component, out| {
            open_placed(&component.name, &component.path, out)?;
            write!(out, r#","type":{}}}"#, component.of)
        })?;
        write!(out, "}}")
    })?;
    write!(out, "}}")
}

fn write_space(
    (named, space): (StateSpace<'_>, &ListedSpace),
    out: &mut dyn Write,
) -> io::Result<()> {
    let ([left, right], states, initial) = (named.children, space.states, space.initial.0);
    open_named(named.name, out)?;
    write!(out, r#","left":{left},"right":{right},"states":{states},"initial":{initial}"#)?;
    for (field, classes) in ["rows", "columns"].into_iter().zip(&space.classes) {
        write!(out, r#","{field}":"#)?;
        serde_json::to_writer(&mut *out, classes)?;
    }
    write!(out, r#","table":"#)?;
    write_list(space.rows(), out, |row, out| {
        write_list(row, out, |&it, out| write!(out, "{}", Link(it)))
    })?;
    write!(out, r#","nodes":"#)?;
    write_nodes(&space.nodes, |level| level, out)?;
    write!(out, "}}")
}
