//! The listings of `mona -w` and `mona -gw`, which spell out every path of every diagram.
//!
//! There can be exponentially many paths, so these writers poll the limits. One that is reached
//! comes back as an I/O error that wraps the [`Limit`](crate::Limit).

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::iter::once;

use crate::answer::Automaton;
use crate::diagram::{Node, Ref, Status, Track};
use crate::limits::Budget;
use crate::picture::graphviz::SplitStrings;
use crate::words::Dfa;

const BYTES_BETWEEN_POLLS: usize = 1 << 16;
const PATHS_AT_ONCE: usize = 1 << 12;

/// Writes the size of an automaton that is not listed. `first` is the status of state 0, which
/// MONA merges with any state that behaves alike.
pub(crate) fn write_size(
    automaton: &Automaton,
    first: Status,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, graph) = (&automaton.dfa, automaton.dfa.graph());
    let has_twin = dfa.status().iter().zip(&graph.roots).any(|it| it == (&first, &graph.start));
    write_counts(dfa.states() + usize::from(!has_twin), dfa, out)
}

/// MONA counts leaves as nodes.
fn write_counts(states: usize, dfa: &Dfa, out: &mut dyn Write) -> io::Result<()> {
    let (nodes, plural) = (dfa.size(), |count| if count == 1 { "" } else { "s" });
    writeln!(
        out,
        "Automaton has {states} state{} and {nodes} BDD-node{}",
        plural(states),
        plural(nodes)
    )
}

/// Writes what `mona -w` does. `first` is the status of state 0.
pub(crate) fn write_listing(
    automaton: &Automaton,
    first: Status,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, bits) = (&automaton.dfa, Vec::from_iter(automaton.letter_bits()));
    let variables = || automaton.variables.iter().chain(&bits);
    write!(out, "DFA for formula with free variables: ")?;
    variables().try_for_each(|variable| write!(out, "{} ", variable.name))?;
    writeln!(out, "\nInitial state: 0")?;
    write_statuses(statuses(dfa, first), out)?;
    writeln!(out)?;
    write_counts(dfa.states() + 1, dfa, out)?;
    writeln!(out, "Transitions:")?;
    let (mut paths, mut digits) = (
        Paths::new((&dfa.graph().nodes, dfa.tracks()), variables().count(), budget),
        itoa::Buffer::new(),
    );
    for (source, root) in roots(dfa) {
        let mut line = format!("State {source}: ").into_bytes();
        let head = line.len();
        paths.visit(root, |bits, target| {
            line.truncate(head);
            for part in [bits, b" -> state ", digits.format(target + 1).as_bytes(), b"\n"] {
                line.extend_from_slice(part);
            }
            out.write_all(&line)
        })?;
    }
    Ok(())
}

/// Writes the states with each status on a line.
pub(super) fn write_statuses(
    all: impl Iterator<Item = Status> + Clone,
    out: &mut dyn Write,
) -> io::Result<()> {
    let headings = [
        ("Accepting", Status::Accept),
        ("Rejecting", Status::Reject),
        ("Don't-care", Status::Undefined),
    ];
    for (heading, status) in headings {
        let mut states = states_with(all.clone(), status).peekable();
        if status != Status::Undefined || states.peek().is_some() {
            write!(out, "{heading} states: ")?;
            states.try_for_each(|state| write!(out, "{state} "))?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Writes what `mona -gw` does. `first` is the status of state 0.
pub(crate) fn write_graphviz(
    automaton: &Automaton,
    first: Status,
    budget: &Budget,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (dfa, width) =
        (&automaton.dfa, automaton.variables.len() + automaton.letter_bits().count());
    let out = &mut SplitStrings::new(out);
    writeln!(out, "digraph MONA_DFA {{\n rankdir = LR;\n center = true;\n size = \"7.5,10.5\";")?;
    writeln!(out, " edge [fontname = Courier];\n node [height = .5, width = .5];")?;
    let shapes =
        [("doublecircle", Status::Accept), ("circle", Status::Reject), ("box", Status::Undefined)];
    for (shape, status) in shapes {
        write!(out, " node [shape = {shape}];")?;
        states_with(statuses(dfa, first), status).try_for_each(|state| write!(out, " {state};"))?;
        writeln!(out)?;
    }
    writeln!(out, " init [shape = plaintext, label = \"\"];\n init -> 0;")?;
    let mut paths = Paths::new((&dfa.graph().nodes, dfa.tracks()), width, budget);
    for (source, root) in roots(dfa) {
        let mut edges = BTreeMap::<usize, Vec<u8>>::new();
        paths.visit(root, |bits, target| {
            edges.entry(target + 1).or_default().extend_from_slice(bits);
            Ok(())
        })?;
        for (target, columns) in edges {
            write!(out, " {source} -> {target} [label=\"")?;
            write_columns(&columns, width, out)?;
            writeln!(out, "\"];")?;
        }
    }
    writeln!(out, "}}")
}

/// Writes paths of `width` bits side by side, with a row for each variable.
fn write_columns(columns: &[u8], width: usize, out: &mut dyn Write) -> io::Result<()> {
    for row in 0..width {
        let (gap, end) = if row + 1 == width { (b',', "") } else { (b' ', "\\n") };
        for (index, piece) in columns.chunks(width * PATHS_AT_ONCE).enumerate() {
            let cells: Vec<u8> = piece.chunks(width).flat_map(|path| [gap, path[row]]).collect();
            out.write_all(&cells[usize::from(index == 0)..])?;
        }
        out.write_all(end.as_bytes())?;
    }
    Ok(())
}

fn roots(dfa: &Dfa) -> impl Iterator<Item = (usize, Ref)> {
    once(&dfa.graph().start).chain(&dfa.graph().roots).copied().enumerate()
}

fn statuses(dfa: &Dfa, first: Status) -> impl Iterator<Item = Status> + Clone {
    once(first).chain(dfa.status().iter().copied())
}

fn states_with(all: impl Iterator<Item = Status>, wanted: Status) -> impl Iterator<Item = usize> {
    all.enumerate().filter(move |&(_, status)| status == wanted).map(|(state, _)| state)
}

/// Enumerates the paths of diagrams, without recursion.
pub(super) struct Paths<'a> {
    nodes: &'a [Node],
    /// By level.
    tracks: &'a [Track],
    budget: &'a Budget,
    /// `0`, `1` or `X` for each track. All are `X` between two diagrams.
    bits: Vec<u8>,
    unpolled: usize,
}

impl<'a> Paths<'a> {
    pub(super) fn new(
        (nodes, tracks): (&'a [Node], &'a [Track]),
        width: usize,
        budget: &'a Budget,
    ) -> Self {
        Self { nodes, tracks, budget, bits: vec![b'X'; width], unpolled: 0 }
    }

    /// Calls `found` with the bits and the target of each path, 0 before 1.
    pub(super) fn visit(
        &mut self,
        root: Ref,
        mut found: impl FnMut(&[u8], usize) -> io::Result<()>,
    ) -> io::Result<()> {
        // The track and the high child of each node on the path.
        let mut path = Vec::new();
        let mut diagram = root;
        loop {
            while !diagram.is_leaf() {
                let node = self.nodes[diagram.index()];
                let track = self.tracks[node.level as usize].0 as usize;
                self.bits[track] = b'0';
                path.push((track, node.high));
                diagram = node.low;
            }
            found(&self.bits, diagram.state().index())?;
            self.unpolled += self.bits.len() + 16;
            if self.unpolled >= BYTES_BETWEEN_POLLS {
                self.unpolled = 0;
                self.budget.check().map_err(io::Error::other)?;
            }
            while let Some((track, _)) = path.pop_if(|(track, _)| self.bits[*track] == b'1') {
                self.bits[track] = b'X';
            }
            let Some(&(track, high)) = path.last() else { return Ok(()) };
            self.bits[track] = b'1';
            diagram = high;
        }
    }
}
