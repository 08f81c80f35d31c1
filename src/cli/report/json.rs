//! Answers for scripts: one JSON object on a line.

use std::io::{self, Write};
use std::time::Duration;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::ser::Formatter;
use serde_json::value::RawValue;

use super::{Outcome, Readings, Stats, truth_name};
use crate::answer::{Assignment, Consistency, Explanation, Node, Passage, Value};
use crate::error::{Diagnostic, Error, Place};
use crate::format::is_obeyed;
use crate::limits::Limit;

/// The outcome of one query, with what identifies it.
pub(crate) struct Report<'a> {
    /// That of a request, as it was written.
    pub id: Option<&'a RawValue>,
    pub file: Option<&'a str>,
    /// The title of a `verify`.
    pub name: Option<String>,
    pub outcome: Outcome,
    pub readings: Readings,
    /// Those that are not the outcome's own.
    pub warnings: Vec<Diagnostic>,
    /// The `verify`s of a request, which has one line for all its answers.
    pub verify: Vec<Report<'a>>,
    pub time: Duration,
    pub stats: Option<Stats>,
}

impl Report<'_> {
    pub(crate) fn new(outcome: Outcome, time: Duration) -> Self {
        Self {
            id: None,
            file: None,
            name: None,
            outcome,
            readings: Readings::default(),
            warnings: Vec::new(),
            verify: Vec::new(),
            time,
            stats: None,
        }
    }
}

/// Writes `value` and a newline.
pub(crate) fn write_json_line(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, TerminalSafe))?;
    out.write_all(b"\n")
}

/// Also escapes what JSON allows in a string, but a terminal would obey or a reader would take
/// for the end of a line.
struct TerminalSafe;

impl Formatter for TerminalSafe {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        let needs_escape = |c| is_obeyed(c) || matches!(c, '\u{2028}' | '\u{2029}');
        let mut written = 0;
        for (at, c) in text.char_indices().filter(|&(_, c)| needs_escape(c)) {
            write!(out, "{}\\u{:04x}", &text[written..at], u32::from(c))?;
            written = at + c.len_utf8();
        }
        out.write_all(&text.as_bytes()[written..])
    }
}

/// Rounded to microseconds.
pub(crate) fn seconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e6
}

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        optional_entry(&mut map, "id", self.id)?;
        optional_entry(&mut map, "file", self.file)?;
        map.serialize_entry("name", &self.name)?;
        outcome_entries(&mut map, &self.outcome)?;
        self.readings
            .fields()
            .iter()
            .try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        let warnings = self.outcome.warnings().into_iter().chain(self.warnings.iter().cloned());
        let warnings = Vec::from_iter(warnings.map(|warning| warning.to_string()));
        optional_entry(&mut map, "warning", Some(warnings.join("; ")).filter(|it| !it.is_empty()))?;
        optional_entry(&mut map, "verify", Some(&self.verify).filter(|all| !all.is_empty()))?;
        map.serialize_entry("seconds", &seconds(self.time))?;
        optional_entry(&mut map, "stats", self.stats.as_ref())?;
        map.end()
    }
}

fn optional_entry<M: SerializeMap>(
    map: &mut M,
    key: &str,
    value: Option<impl Serialize>,
) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| map.serialize_entry(key, &value))
}

fn outcome_entries<M: SerializeMap>(map: &mut M, outcome: &Outcome) -> Result<(), M::Error> {
    optional_entry(map, "answer", outcome.answer())?;
    match outcome {
        Outcome::Checked(answer) => {
            map.serialize_entry("verdict", &format_args!("{}", answer.verdict))?;
            map.serialize_entry("example", &answer.example.as_ref().map(Witness))?;
            map.serialize_entry("counterexample", &answer.counterexample.as_ref().map(Witness))
        }
        Outcome::Satisfiable { example, explanation } => {
            explained_entries(map, example.as_ref(), explanation.as_ref(), false)
        }
        Outcome::Valid(proof) => {
            explained_entries(map, proof.counterexample.as_ref(), proof.explanation.as_ref(), false)
        }
        Outcome::Proved(proof) => {
            optional_entry(map, "cover", proof.is_cover.then_some(true))?;
            let witness = proof.counterexample.as_ref().or(proof.example.as_ref());
            explained_entries(map, witness, proof.explanation.as_ref(), true)?;
            optional_entry(map, "hidden_by", proof.hidden_by.as_ref().map(Quoted::from))?;
            optional_entry(map, "without_value", proof.without_value.as_ref().map(Quoted::from))?;
            let premises = Some(outcome.impossible_premises()).filter(|all| !all.is_empty());
            optional_entry(map, "impossible_premises", premises.map(quoted))
        }
        Outcome::Conflict(Consistency::Example(example)) => {
            map.serialize_entry("conflict", &quoted(&[]))?;
            map.serialize_entry("witness", &Witness(example))
        }
        Outcome::Conflict(Consistency::Conflict(members)) => {
            map.serialize_entry("conflict", &quoted(members))?;
            map.serialize_entry("witness", &())
        }
        Outcome::Compared { difference, .. } => {
            let difference = difference.as_ref();
            map.serialize_entry("witness", &difference.map(|found| Witness(&found.assignment)))?;
            let sides = difference.and_then(|found| found.sides.as_ref());
            optional_entry(map, "sides", sides.map(|[a, b]| [truth_name(a.1), truth_name(b.1)]))
        }
        Outcome::SameFunction(witness) | Outcome::OutputsSatisfy { witness, .. } => {
            map.serialize_entry("witness", witness)
        }
        Outcome::Evaluated { assignment, value } => {
            map.serialize_entry("value", truth_name(*value))?;
            map.serialize_entry("witness", &Witness(assignment))
        }
        Outcome::Failed(error) => {
            let is_limit = matches!(error, Error::Limit(..));
            map.serialize_entry("verdict", if is_limit { "unknown" } else { "error" })?;
            if let Error::Limit(limit, _) = error {
                map.serialize_entry("reason", reason(*limit))?;
            }
            map.serialize_entry("example", &())?;
            map.serialize_entry("counterexample", &())?;
            let located = Located::from(error.diagnostic());
            map.serialize_entry(if is_limit { "limit" } else { "error" }, &located)
        }
    }
}

fn explained_entries<M: SerializeMap>(
    map: &mut M,
    witness: Option<&Assignment>,
    explanation: Option<&Explanation>,
    has_empty_bound: bool,
) -> Result<(), M::Error> {
    let bound = explanation.map(|it| &it.bound[..]);
    let bound = bound.filter(|bound| has_empty_bound || !bound.is_empty());
    map.serialize_entry("witness", &witness.map(|it| Explained(it, bound)))?;
    let conjunct = explanation.and_then(|it| it.conjunct.as_ref());
    optional_entry(map, "conjunct", conjunct.map(Quoted::from))
}

fn reason(limit: Limit) -> &'static str {
    match limit {
        Limit::Timeout => "timeout",
        Limit::Memory => "memory",
        Limit::Cancelled => "cancelled",
        Limit::Solver => "solver",
        Limit::Positions => "positions",
        Limit::Witness => "witness",
    }
}

#[derive(serde::Serialize)]
struct Located<'a> {
    message: &'a str,
    file: Option<&'a str>,
    line: Option<usize>,
    column: Option<usize>,
    help: Option<&'a str>,
}

impl<'a> From<&'a Diagnostic> for Located<'a> {
    fn from(Diagnostic { message, place, help }: &'a Diagnostic) -> Self {
        let place = place.as_ref();
        Self {
            message,
            file: place.map(|place| place.file.as_str()),
            line: place.map(|place| place.line),
            column: place.map(|place| place.column),
            help: help.as_deref(),
        }
    }
}

/// A passage, or without a text, a call.
#[derive(serde::Serialize)]
struct Quoted<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    file: &'a str,
    line: usize,
    column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    calls: Vec<Quoted<'a>>,
}

impl<'a> From<&'a Place> for Quoted<'a> {
    fn from(Place { file, line, column, .. }: &'a Place) -> Self {
        Self { name: None, file, line: *line, column: *column, text: None, calls: Vec::new() }
    }
}

impl<'a> From<&'a Passage> for Quoted<'a> {
    fn from(Passage { place, text, calls, name }: &'a Passage) -> Self {
        let calls = calls.iter().map(Self::from).collect();
        Self { name: name.as_deref(), text: Some(text), calls, ..place.into() }
    }
}

fn quoted(passages: &[Passage]) -> Vec<Quoted<'_>> {
    passages.iter().map(Quoted::from).collect()
}

/// An assignment as JSON. The wrappers keep serde out of the library's public interface.
pub(crate) struct Witness<'a>(pub &'a Assignment);

impl Serialize for Witness<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Explained(self.0, None).serialize(serializer)
    }
}

/// A witness, with the values of the outermost quantifiers.
struct Explained<'a>(&'a Assignment, Option<&'a [(String, Value)]>);

impl Serialize for Explained<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        optional_entry(&mut map, "length", self.0.depth.is_none().then_some(self.0.length))?;
        map.serialize_entry("values", &Values(&self.0.values))?;
        optional_entry(&mut map, "word", self.0.word.as_ref())?;
        optional_entry(&mut map, "tree", self.0.tree.as_deref().map(Nodes))?;
        optional_entry(&mut map, "bound", self.1.map(Values))?;
        map.end()
    }
}

struct Nodes<'a>(&'a [Node]);

impl Serialize for Nodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(Node::to_string))
    }
}

struct Values<'a>(&'a [(String, Value)]);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in self.0 {
            match value {
                Value::Boolean(value) => map.serialize_entry(name, value),
                Value::Position(at) => map.serialize_entry(name, at),
                Value::Set(elements) => map.serialize_entry(name, elements),
                Value::Node(node) => map.serialize_entry(name, &format_args!("{node}")),
                Value::Nodes(nodes) => map.serialize_entry(name, &Nodes(nodes)),
            }?;
        }
        map.end()
    }
}
