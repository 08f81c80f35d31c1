//! Reading an automaton from JSON.

use std::fmt;
use std::io::{self, BufReader, Read};

use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, DeserializeOwned, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{FORMAT, VERSION};
use crate::answer::{Automaton, Variable};
use crate::diagram::{Node, Ref, StateId, Status};
use crate::error::Error;
use crate::format::listed::{Names, assemble, first_unordered};
use crate::format::scanner::MAX_COUNT;
use crate::limits::{Budget, Bulky, Meter};
use crate::logic::Letters;
use crate::syntax::ast::Kind;
use crate::syntax::{MAX_TOKEN_BYTES, error_at, token_too_long};
use crate::words::Graph;

const BYTES_BETWEEN_POLLS: usize = 1 << 16;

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
pub(super) enum ListedKind {
    Boolean,
    Position,
    Set,
}

enum ListedAlphabet {
    BuiltIn(String),
    Named(Vec<String>),
}

/// An untagged enum would first buffer all of the names, and then copy them in one go.
impl<'de> Deserialize<'de> for ListedAlphabet {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = ListedAlphabet;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(r#"an alphabet: null, "ascii", "unicode" or a list of names"#)
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
                Ok(ListedAlphabet::BuiltIn(name.to_owned()))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, names: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(names)).map(ListedAlphabet::Named)
            }
        }

        from.deserialize_any(Either)
    }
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
pub(super) enum ListedStatus {
    #[serde(rename = "accepting")]
    Accept,
    #[serde(rename = "rejecting")]
    Reject,
    #[serde(rename = "undefined")]
    Undefined,
}

#[derive(Deserialize)]
#[serde(expecting = "a node")]
pub(super) struct ListedNode {
    bit: u32,
    low: Link,
    high: Link,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Link {
    State(u32),
    Node(u32),
}

fn known_format<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    require_format(from, FORMAT)
}

fn known_version<'de, D: Deserializer<'de>>(from: D) -> Result<(), D::Error> {
    require_version(from, VERSION)
}

pub(super) fn require_format<'de, D: Deserializer<'de>>(
    from: D,
    known: &str,
) -> Result<(), D::Error> {
    let is_known = String::deserialize(from)? == known;
    is_known.then_some(()).ok_or_else(|| D::Error::custom(format!("expected \"{known}\"")))
}

pub(super) fn require_version<'de, D: Deserializer<'de>>(
    from: D,
    known: u64,
) -> Result<(), D::Error> {
    match u64::deserialize(from)? {
        version if version == known => Ok(()),
        other => Err(D::Error::custom(format!("only version {known} is known, not {other}"))),
    }
}

/// Parses a file within the limits.
pub(super) fn parse<T: DeserializeOwned>(
    name: &str,
    text: &str,
    budget: &Budget,
) -> Result<T, Error> {
    let text = text.trim_start_matches('\u{feff}');
    if let Some(at) = too_long_string(text.as_bytes(), budget)? {
        return Err(error_at(name, text, at..at + 1, token_too_long()));
    }
    let source = Polled { rest: text.as_bytes(), budget };
    let file = serde_json::from_reader(BufReader::with_capacity(BYTES_BETWEEN_POLLS, source));
    file.map_err(|fault| explain(name, text, fault))
}

/// The automaton with all of the file's states, under their own numbers.
pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let mut file = Bulky::<File>::new(parse(name, text, budget)?, budget);
    let invalid = |fault: String| Error::input(format!("{name}: {fault}"));
    file.check_names(invalid, budget)?;
    let alphabet = Bulky::new(file.take_letters().map_err(invalid)?, budget);
    let width = file.variables.len() + alphabet.as_ref().map_or(0, Letters::bits);
    budget.reserve(5 * file.states.len() + size_of::<Node>() * file.nodes.len())?;
    let graph = file.graph(width).map_err(invalid)?;
    let status = file.states.iter().map(|state| state.status).collect();
    let dfa = assemble(graph, status, width, &Meter::new(budget))?;
    let variables = file.into_inner().variables.into_iter();
    let variables = variables.map(|own| Variable { name: own.name, kind: own.kind });
    Ok(Automaton { dfa, variables: variables.collect(), alphabet: alphabet.into_inner() })
}

/// Where the first string starts that is beyond the limit. serde would copy or quote it in one go.
fn too_long_string(text: &[u8], budget: &Budget) -> Result<Option<usize>, Error> {
    if text.len() <= MAX_TOKEN_BYTES {
        return Ok(None);
    }
    let (mut opened, mut escaped) = (None, usize::MAX);
    for (start, piece) in (0..).step_by(BYTES_BETWEEN_POLLS).zip(text.chunks(BYTES_BETWEEN_POLLS)) {
        budget.check()?;
        for (at, &byte) in (start..).zip(piece) {
            match (byte, opened) {
                _ if at == escaped => {}
                (_, Some(quote)) if at - quote >= MAX_TOKEN_BYTES => return Ok(opened),
                (b'\\', _) => escaped = at + 1,
                (b'"', _) => opened = opened.xor(Some(at)),
                _ => {}
            }
        }
    }
    Ok(None)
}

impl File {
    fn check_names(&self, invalid: impl Fn(String) -> Error, budget: &Budget) -> Result<(), Error> {
        let letters = match &self.alphabet {
            Some(ListedAlphabet::Named(names)) => &names[..],
            _ => &[],
        };
        let mut seen = Names::new(self.variables.len() + letters.len(), budget)?;
        let variables = self.variables.iter().map(|variable| ("variables", &variable.name));
        let letters = letters.iter().map(|name| ("alphabet", name));
        for (at, (list, name)) in variables.enumerate().chain(letters.enumerate()) {
            budget.check()?;
            let added = if list == "variables" { seen.add_spaced(name) } else { seen.add(name) };
            added.map_err(|fault| invalid(format!("in `{list}[{at}]`, {fault}")))?;
        }
        Ok(())
    }

    fn take_letters(&mut self) -> Result<Option<Letters>, String> {
        Ok(Some(match self.alphabet.take() {
            None => return Ok(None),
            Some(ListedAlphabet::BuiltIn(name)) if name == "ascii" => Letters::Ascii,
            Some(ListedAlphabet::BuiltIn(name)) if name == "unicode" => Letters::Unicode,
            Some(ListedAlphabet::Named(names)) if !names.is_empty() => Letters::Named(names),
            Some(_) => {
                return Err(r#"`alphabet` must be null, "ascii", "unicode" or some names"#.into());
            }
        }))
    }

    fn graph(&self, width: usize) -> Result<Graph, String> {
        let links = Links { states: self.states.len(), nodes: &self.nodes };
        let start = links.follow(self.start).map_err(|fault| format!("`start` {fault}"))?;
        let roots = self.states.iter().enumerate().map(|(at, state)| {
            links.follow(state.next).map_err(|fault| format!("`states[{at}]` {fault}"))
        });
        let roots = roots.collect::<Result<_, _>>()?;
        Ok(Graph { nodes: links.nodes(width)?, roots, start })
    }
}

/// What links can lead to.
pub(super) struct Links<'a> {
    pub states: usize,
    pub nodes: &'a [ListedNode],
}

impl Links<'_> {
    /// In the order of the file, if their tests are ordered and below `width`.
    pub(super) fn nodes(&self, width: usize) -> Result<Vec<Node>, String> {
        let nodes = self.nodes.iter().enumerate().map(|(at, node)| {
            self.node(node, width).map_err(|fault| format!("`nodes[{at}]` {fault}"))
        });
        let nodes: Vec<Node> = nodes.collect::<Result<_, _>>()?;
        match first_unordered(&nodes) {
            Some(at) => {
                Err(format!("`nodes[{at}]` leads to a node that does not test a later bit"))
            }
            None => Ok(nodes),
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

    pub(super) fn follow(&self, link: Link) -> Result<Ref, String> {
        match link {
            Link::State(at) if (at as usize) < self.states.min(MAX_COUNT) => {
                Ok(Ref::leaf(StateId(at)))
            }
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
    if let Ok(limit) = io::Error::from(fault).downcast::<crate::limits::Limit>() {
        return limit.into();
    }
    let before: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
    let at = before + column.saturating_sub(1);
    let message = message.trim_end_matches(&format!(" at line {line} column {column}"));
    error_at(name, text, at..at + 1, message.replace(char::is_control, "\u{fffd}"))
}
