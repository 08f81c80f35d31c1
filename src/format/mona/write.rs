//! Writing MONA's external format.

use std::io::{self, Write};

use crate::answer::Automaton;
use crate::automaton::{Ref, Status};

/// Writes the automaton, with a state 0 of its own for the first letter.
pub(crate) fn write(automaton: &Automaton, out: &mut dyn Write) -> io::Result<()> {
    write_external(automaton, Status::Undefined, out)
}

/// The same with the status `first` for state 0.
pub(crate) fn write_external(
    automaton: &Automaton,
    first: Status,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, variables) = (&automaton.dfa, automaton.tracks());
    let (graph, states) = (dfa.graph(), dfa.states());
    let mut text =
        format!("MONA DFA\nnumber of variables: {}\nvariables:", variables.len()).into_bytes();
    variables.iter().try_for_each(|variable| write!(text, " {}", variable.name))?;
    text.extend(b"\norders:");
    variables.iter().try_for_each(|variable| write!(text, " {}", variable.kind as u8))?;
    write!(text, "\nstates: {}\ninitial: 0\nbdd nodes: {}\nfinal:", states + 1, dfa.size())?;
    for status in std::iter::once(&first).chain(dfa.status()) {
        text.extend(match status {
            Status::Accept => &b" 1"[..],
            Status::Reject => b" -1",
            Status::Undefined => b" 0",
        });
    }
    // The leaves come first, in the order of their states.
    let line = |diagram: Ref| {
        if diagram.is_leaf() { diagram.state().index() } else { states + diagram.index() }
    };
    let mut digits = itoa::Buffer::new();
    let mut put = |text: &mut Vec<u8>, number: usize| {
        text.push(b' ');
        text.extend_from_slice(digits.format(number as u32).as_bytes());
    };
    text.extend(b"\nbehaviour:");
    std::iter::once(&graph.start).chain(&graph.roots).for_each(|&root| put(&mut text, line(root)));
    text.extend(b"\nbdd:\n");
    for state in 1..=states {
        text.extend(b" -1");
        put(&mut text, state);
        text.extend(b" 0\n");
    }
    for node in &graph.nodes {
        put(&mut text, dfa.tracks()[node.level as usize].0 as usize);
        put(&mut text, line(node.low));
        put(&mut text, line(node.high));
        text.push(b'\n');
        if text.len() >= 1 << 16 {
            out.write_all(&text)?;
            text.clear();
        }
    }
    text.extend(b"end\n");
    out.write_all(&text)
}
