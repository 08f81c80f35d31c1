//! Reading an automaton from JSON.

use std::io::{self, BufReader, Read};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::{FORMAT, VERSION};
use crate::answer::{Automaton, Variable};
use crate::automaton::{Graph, Meter, Node, Ref, StateId, Status};
use crate::budget::Budget;
use crate::error::Error;
use crate::format::listed::{Names, assemble, first_unordered};
use crate::logic::Letters;
use crate::syntax::ast::Kind;
use crate::syntax::error_at;

#[derive(Deserialize)]
#[serde(expecting = "an automaton")]
struct File {
    #[serde(rename = "format", deserialize_with = "known_format")]
    _format: (),
    #[serde(rename = "version", deserialize_with = "known_version")]
    _version: (),
    variables: Vec<ListedVariable>,
    alphabet: Option<ListedAlphabet>,
    start: Link,
    states: Vec<ListedState>,
    nodes: Vec<ListedNode>,
}

#[derive(Deserialize)]
#[serde(expecting = "a variable")]
struct ListedVariable {
    name: String,
    #[serde(with = "ListedKind")]
    kind: Kind,
}

#[derive(Deserialize)]
#[serde(remote = "Kind", rename_all = "lowercase")]
enum ListedKind {
    Boolean,
    Position,
    Set,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = r#"an alphabet is null, "ascii", "unicode" or a list of names"#)]
enum ListedAlphabet {
    BuiltIn(String),
    Named(Vec<String>),
}

#[derive(Deserialize)]
#[serde(expecting = "a state")]
struct ListedState {
    #[serde(with = "ListedStatus")]
    status: Status,
    next: Link,
}

#[derive(Deserialize)]
#[serde(remote = "Status")]
enum ListedStatus {
    #[serde(rename = "accepting")]
    Accept,
    #[serde(rename = "rejecting")]
    Reject,
    #[serde(rename = "undefined")]
    Undefined,
}

#[derive(Deserialize)]
#[serde(expecting = "a node")]
struct ListedNode {
    bit: u32,
    low: Link,
    high: Link,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Link {
    State(u32),
    Node(u32),
}

fn known_format<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    let is_known = String::deserialize(from)? == FORMAT;
    is_known.then_some(()).ok_or_else(|| D::Error::custom(format!("expected \"{FORMAT}\"")))
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    match u64::deserialize(from)? {
        VERSION => Ok(()),
        other => Err(D::Error::custom(format!("only version {VERSION} is known, not {other}"))),
    }
}

/// The automaton with all of the file's states, under their own numbers.
pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let text = text.trim_start_matches('\u{feff}');
    let source = BufReader::with_capacity(1 << 16, Polled { rest: text.as_bytes(), budget });
    let file: File = serde_json::from_reader(source).map_err(|fault| explain(name, text, fault))?;
    let invalid = |fault: String| Error::input(format!("{name}: {fault}"));
    let alphabet = file.letters().map_err(invalid)?;
    let width = file.variables.len() + alphabet.as_ref().map_or(0, Letters::bits);
    let graph = file.graph(width).map_err(invalid)?;
    let status = file.states.iter().map(|state| state.status).collect();
    let variables =
        file.variables.into_iter().map(|own| Variable { name: own.name, kind: own.kind });
    let dfa = assemble(graph, status, width, &Meter::new(budget))?;
    Ok(Automaton { dfa, variables: variables.collect(), alphabet })
}

impl File {
    /// The alphabet, once the names of the variables and the letters are found sound.
    fn letters(&self) -> Result<Option<Letters>, String> {
        let mut seen = Names::default();
        for (at, variable) in self.variables.iter().enumerate() {
            seen.add(&variable.name).map_err(|fault| format!("in `variables[{at}]`, {fault}"))?;
        }
        Ok(Some(match &self.alphabet {
            None => return Ok(None),
            Some(ListedAlphabet::BuiltIn(name)) if name == "ascii" => Letters::Ascii,
            Some(ListedAlphabet::BuiltIn(name)) if name == "unicode" => Letters::Unicode,
            Some(ListedAlphabet::Named(names)) if !names.is_empty() => {
                for (at, name) in names.iter().enumerate() {
                    seen.add(name).map_err(|fault| format!("in `alphabet[{at}]`, {fault}"))?;
                }
                Letters::Named(names.clone())
            }
            Some(_) => {
                return Err(r#"`alphabet` must be null, "ascii", "unicode" or some names"#.into());
            }
        }))
    }

    fn graph(&self, width: usize) -> Result<Graph, String> {
        let start = self.follow(self.start).map_err(|fault| format!("`start` {fault}"))?;
        let roots = self.states.iter().enumerate().map(|(at, state)| {
            self.follow(state.next).map_err(|fault| format!("`states[{at}]` {fault}"))
        });
        let nodes = self.nodes.iter().enumerate().map(|(at, node)| {
            self.node(node, width).map_err(|fault| format!("`nodes[{at}]` {fault}"))
        });
        let (roots, nodes): (_, Vec<Node>) =
            (roots.collect::<Result<_, _>>()?, nodes.collect::<Result<_, _>>()?);
        match first_unordered(&nodes) {
            Some(at) => {
                Err(format!("`nodes[{at}]` leads to a node that does not test a later bit"))
            }
            None => Ok(Graph { nodes, roots, start }),
        }
    }

    fn node(
        &self,
        &ListedNode { bit, low, high }: &ListedNode,
        width: usize,
    ) -> Result<Node, String> {
        if bit as usize >= width {
            return Err(format!("tests bit {bit}, which does not exist"));
        }
        Ok(Node { level: bit, low: self.follow(low)?, high: self.follow(high)? })
    }

    fn follow(&self, link: Link) -> Result<Ref, String> {
        match link {
            Link::State(at) if (at as usize) < self.states.len() => Ok(Ref::leaf(StateId(at))),
            Link::Node(at) if (at as usize) < self.nodes.len() => Ok(Ref::node(at as usize)),
            Link::State(at) => Err(format!("leads to state {at}, which does not exist")),
            Link::Node(at) => Err(format!("leads to node {at}, which does not exist")),
        }
    }
}

/// A text that fails to be read once a limit is reached.
struct Polled<'a> {
    rest: &'a [u8],
    budget: &'a Budget,
}

impl Read for Polled<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.budget.check().map_err(io::Error::other)?;
        self.rest.read(buffer)
    }
}

fn explain(name: &str, text: &str, fault: serde_json::Error) -> Error {
    let (line, column, message) = (fault.line(), fault.column(), fault.to_string());
    if let Ok(limit) = io::Error::from(fault).downcast::<crate::Limit>() {
        return limit.into();
    }
    let before: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let at = before + column.saturating_sub(1);
    let message = message.trim_end_matches(&format!(" at line {line} column {column}"));
    error_at(name, text, at..at + 1, message.replace(char::is_control, "\u{fffd}"))
}
