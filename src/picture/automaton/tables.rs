//! A tree automaton as a listing to read in a terminal.

use std::fmt::Write as _;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::Edge;
use super::edges::{Edges, guard_store};
use crate::answer::{Automaton, TreeAutomaton};
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::error::Error;
use crate::limits::{Budget, Meter, Stop};
use crate::syntax::ast::Kind;
use crate::words::{Dfa, Graph};

/// The labelled edges of each cell of each table.
pub(crate) struct Tables<'a> {
    automaton: &'a TreeAutomaton,
    /// For each space, by the diagram.
    edges: Vec<FxHashMap<Ref, Vec<Edge>>>,
}

/// A diagram whose nodes come after so many others.
fn shifted(diagram: Ref, by: usize) -> Ref {
    if diagram.is_leaf() { diagram } else { Ref::node(by + diagram.index()) }
}

/// An automaton on words with the nodes of all spaces, one after the other, which is all that labels need.
fn diagrams(automaton: &TreeAutomaton, meter: &Meter<'_>) -> Result<Automaton, Stop> {
    let (spaces, mut nodes) = (&automaton.listed.spaces, Vec::new());
    meter.budget().reserve(automaton.listed.nodes() * size_of::<Node>())?;
    for space in spaces {
        let (before, own) = (nodes.len(), space.nodes.iter());
        nodes.extend(own.map(|it| Node {
            low: shifted(it.low, before),
            high: shifted(it.high, before),
            ..*it
        }));
    }
    let (states, start) =
        (spaces.iter().map(|it| it.states).max().unwrap_or(1), Ref::leaf(StateId(0)));
    let graph = Graph { nodes, roots: meter.filled(start, states)?, start };
    let tracks = (0..automaton.variables.len() as u32).map(Track).collect();
    let dfa = Dfa::new(graph, meter.filled(Status::Undefined, states)?, tracks);
    Ok(Automaton { dfa, variables: automaton.variables.clone(), alphabet: None })
}

impl<'a> Tables<'a> {
    pub(crate) fn new(automaton: &'a TreeAutomaton, budget: &Budget) -> Result<Self, Error> {
        let meter = Meter::new(budget);
        let diagrams = diagrams(automaton, &meter)?;
        let store = guard_store(&diagrams)?;
        let (mut finder, mut before, mut edges) =
            (Edges::new(&diagrams, &store, &meter)?, 0, Vec::new());
        for space in &automaton.listed.spaces {
            let mut own = FxHashMap::default();
            for (round, &cell) in space.cells.iter().enumerate() {
                meter.poll_at(round)?;
                if !own.contains_key(&cell) {
                    budget.before_insertion(
                        own.len(),
                        own.capacity(),
                        size_of::<(Ref, Vec<Edge>)>(),
                    )?;
                    own.insert(
                        cell,
                        finder.of(shifted(cell, before), usize::MAX)?.unwrap_or_default(),
                    );
                }
            }
            before += space.nodes.len();
            edges.push(own);
        }
        Ok(Self { automaton, edges })
    }

    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let TreeAutomaton { listed, .. } = self.automaton;
        self.write_declarations(out)?;
        writeln!(out, "{} states in {} state spaces", listed.states(), listed.spaces.len())?;
        for (at, named) in self.automaton.state_spaces().enumerate() {
            let (space, [left, right]) = (&listed.spaces[at], named.children);
            writeln!(
                out,
                "\nspace {at} {}, with children in spaces {left} and {right}",
                named.name
            )?;
            if at == 0 {
                let mut statuses = listed.status.iter().enumerate();
                statuses
                    .try_for_each(|(state, it)| writeln!(out, "  state {state}, {}", it.name()))?;
            } else if named.universe.is_some() || named.children.contains(&at) {
                writeln!(out, "  absent -> {}", space.initial.0)?;
            }
            let [rows, columns] = space.classes.each_ref().map(|classes| members(classes));
            for (row, left) in &rows {
                for (column, right) in &columns {
                    for Edge { target, label } in &self.edges[at][&space.cell([*row, *column])] {
                        writeln!(out, "  ({left}, {right}) -> {}  on {label}", target.0)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn write_declarations(&self, out: &mut dyn Write) -> io::Result<()> {
        let TreeAutomaton { universes, variables, ranges, .. } = self.automaton;
        if universes != &["root"] {
            writeln!(out, "universe {}", universes.join(", "))?;
        }
        let all = Vec::from_iter(variables.iter().zip(ranges));
        for group in all.chunk_by(|(a, own), (b, other)| a.kind == b.kind && own == other) {
            let (kind, range) = (group[0].0.kind, group[0].1);
            let keyword =
                if range.is_value { "tree" } else { ["var0", "var1", "var2"][kind as usize] };
            write!(out, "{keyword} ")?;
            if kind != Kind::Boolean && range.universes.len() < universes.len() {
                write!(
                    out,
                    "[{}] ",
                    Vec::from_iter(range.universes.iter().map(|&it| &*universes[it])).join(", ")
                )?;
            }
            writeln!(out, "{}", Vec::from_iter(group.iter().map(|(it, _)| &*it.name)).join(", "))?;
        }
        Ok(())
    }
}

/// Each class that has states, with those between bars.
fn members(classes: &[u32]) -> Vec<(u32, String)> {
    let mut texts = vec![String::new(); classes.iter().max().map_or(0, |&last| last as usize + 1)];
    for (state, &class) in classes.iter().enumerate() {
        let text = &mut texts[class as usize];
        _ = write!(text, "{}{state}", if text.is_empty() { "" } else { "|" });
    }
    (0..).zip(texts).filter(|(_, text)| !text.is_empty()).collect()
}
