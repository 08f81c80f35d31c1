//! Writing MONA's external format for trees.

use std::io::{self, Write};

use super::write::Numbers;
use super::{DUMMY, universe_name};
use crate::answer::TreeAutomaton;
use crate::diagram::Ref;
use crate::format::spaces::{is_read_in, spell};
use crate::logic::Type;
use crate::syntax::ast::Kind;
use crate::trees::{ListedSpace, Side};

pub(crate) fn write_tree(automaton: &TreeAutomaton, out: &mut dyn Write) -> io::Result<()> {
    let TreeAutomaton { listed, guide, universes, types, variables, ranges } = automaton;
    writeln!(out, "MONA GTA\nnumber of variables: {}", variables.len())?;
    writeln!(out, "state spaces: {}\nuniverses: {}", guide.len(), universes.len().max(2))?;
    write!(out, "state space sizes:")?;
    listed.spaces.iter().try_for_each(|space| write!(out, " {}", space.states))?;
    write!(out, "\nfinal:")?;
    listed.status.iter().try_for_each(|&status| out.write_all(super::write::spelled(status)))?;
    writeln!(out, "\nguide:")?;
    for space in guide.ids().map(|id| guide.space(id)) {
        writeln!(out, " {} {} {}", space.name, space.children[0].0, space.children[1].0)?;
    }
    write_types(types, out)?;
    writeln!(out, "universes:")?;
    for (at, name) in universes.iter().enumerate() {
        writeln!(out, " {} {}", universe_name(name), spell(&guide.path_to(at)))?;
    }
    if universes.len() == 1 {
        writeln!(out, " {DUMMY} 1")?;
    }
    writeln!(out, "variable orders and state spaces:")?;
    for (variable, range) in variables.iter().zip(ranges) {
        write!(out, " {} {}:", variable.name, variable.kind as u8 + u8::from(range.is_value))?;
        let spaces = guide.ids().filter(|_| variable.kind != Kind::Boolean);
        for space in spaces.filter(|&id| is_read_in(guide, id, variable.kind, range)) {
            write!(out, " {}", space.0)?;
        }
        writeln!(out)?;
    }
    let mut numbers = Numbers::new(out);
    for (at, space) in listed.spaces.iter().enumerate() {
        numbers.line(b"\nstate space", [at], b":\n")?;
        write_space(space, &mut numbers)?;
    }
    numbers.line(b"\nend\n", [], b"")?;
    numbers.flush()
}

fn write_types(types: &[Type], out: &mut dyn Write) -> io::Result<()> {
    let spell = |path: &[Side]| if path.is_empty() { "-".to_owned() } else { spell(path) };
    writeln!(out, "types: {}", types.len())?;
    for Type { name, variants } in types {
        writeln!(out, " type: {name}\n  variants: {}", variants.len())?;
        for variant in variants {
            writeln!(out, "  variant: {} {}", variant.name, spell(&variant.path))?;
            writeln!(out, "  components: {}", variant.components.len())?;
            for component in &variant.components {
                writeln!(out, "   {} {} {}", component.name, spell(&component.path), component.of)?;
            }
        }
    }
    Ok(())
}

fn write_space(space: &ListedSpace, numbers: &mut Numbers<'_>) -> io::Result<()> {
    numbers.line(b" initial state:", [space.initial.index()], b"\n")?;
    numbers.line(b" bdd nodes:", [space.states + space.nodes.len()], b"\n behaviour:\n")?;
    // The leaves come first, in the order of their states.
    let line = |it: Ref| if it.is_leaf() { it.state().index() } else { space.states + it.index() };
    for &row in &space.classes[0] {
        numbers.line(b" ", [], b"")?;
        for &column in &space.classes[1] {
            numbers.line(b"", [line(space.cell([row, column]))], b"")?;
        }
        numbers.line(b"\n", [], b"")?;
    }
    numbers.line(b" bdd:\n", [], b"")?;
    (0..space.states).try_for_each(|state| numbers.line(b"  -1", [state], b" 0\n"))?;
    let mut nodes = space.nodes.iter();
    nodes.try_for_each(|it| {
        numbers.line(b" ", [it.level as usize, line(it.low), line(it.high)], b"\n")
    })
}
