//! The listing of `mona -w` on trees, with a line for each pair of states and each path.

use std::io::{self, Write};

use super::listing::{Paths, write_statuses};
use crate::answer::TreeAutomaton;
use crate::diagram::{StateId, Track};
use crate::limits::Budget;

/// MONA counts leaves as nodes.
pub(crate) fn write_tree_size(automaton: &TreeAutomaton, out: &mut dyn Write) -> io::Result<()> {
    let (states, nodes) = (automaton.states(), automaton.listed.nodes());
    writeln!(out, "Automaton has {states} states and {} BDD nodes", states + nodes)
}

/// It comes once, before all listings.
pub(crate) fn write_guide(automaton: &TreeAutomaton, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Guide:")?;
    for (at, space) in automaton.state_spaces().enumerate() {
        writeln!(out, " {}: {at} -> ({},{})", space.name, space.children[0], space.children[1])?;
    }
    writeln!(out)
}

pub(crate) fn write_tree_listing(
    automaton: &TreeAutomaton,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<()> {
    let TreeAutomaton { listed, variables, .. } = automaton;
    write!(out, "GTA for formula with free variables: ")?;
    variables.iter().try_for_each(|variable| write!(out, "{} ", variable.name))?;
    writeln!(out)?;
    write_statuses(listed.status.iter().copied(), out)?;
    let tracks = Vec::from_iter((0..variables.len() as u32).map(Track));
    for (at, (named, space)) in automaton.state_spaces().zip(&listed.spaces).enumerate() {
        writeln!(out, "\nState space {at} '{}' (size {}):", named.name, space.states)?;
        writeln!(out, "Initial state: {}\nTransitions:", space.initial.0)?;
        let mut paths = Paths::new((&space.nodes, &tracks), tracks.len(), budget);
        let [rows, columns] = space.classes.each_ref().map(|it| it.len() as u32);
        for (left, right) in (0..rows).flat_map(|left| (0..columns).map(move |right| (left, right)))
        {
            paths.visit(space.above([left, right].map(StateId)), |bits, target| {
                write!(out, "({left},{right},")?;
                out.write_all(bits)?;
                writeln!(out, ") -> {target}")
            })?;
        }
    }
    Ok(())
}
