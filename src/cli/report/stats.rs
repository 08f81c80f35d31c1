//! What `--stats` shows.

use std::fmt;

use serde::{Serialize, Serializer};

use super::json::seconds;
use crate::api::Session;
use crate::compile::{Size, Step};
use crate::error::Place;
use crate::format::printable;
use crate::logic::Technique;
use crate::syntax::ast::Span;

/// `Display` gives it as a table.
#[derive(Serialize)]
pub(crate) struct Stats {
    steps: u64,
    /// The share of the work whose results were not used.
    thrown_away: f64,
    /// Before minimization.
    largest: Sizes,
    costliest: Vec<PlacedStep>,
    #[serde(serialize_with = "as_object")]
    techniques: Vec<(&'static str, u64)>,
}

#[derive(Clone, Copy, Serialize)]
struct Sizes {
    states: usize,
    nodes: usize,
}

#[derive(Serialize)]
struct PlacedStep {
    file: String,
    line: usize,
    column: usize,
    operation: String,
    /// The way to determinize that won.
    way: Option<&'static str>,
    inputs: Vec<Sizes>,
    /// Either is missing if a limit stopped the step before.
    built: Option<Sizes>,
    minimal: Option<Sizes>,
    seconds: f64,
    minimizing_seconds: f64,
}

impl Stats {
    pub(crate) fn new(session: &Session<'_>, place: impl Fn(Span) -> Place) -> Self {
        let log = session.log();
        let placed = |step: &Step| {
            let Place { file, line, column, .. } = place(step.span);
            PlacedStep {
                file,
                line,
                column,
                operation: step.operation.to_string(),
                way: step.way,
                inputs: step.inputs.into_iter().flatten().map(Sizes::from).collect(),
                built: step.built.map(Sizes::from),
                minimal: step.minimal.map(Sizes::from),
                seconds: seconds(step.building + step.minimizing),
                minimizing_seconds: seconds(step.minimizing),
            }
        };
        Self {
            steps: log.steps,
            thrown_away: (session.thrown_away() * 1e3).round() / 1e3,
            largest: log.largest.into(),
            costliest: log.costliest.iter().map(placed).collect(),
            techniques: Technique::ALL.map(|(it, name)| (name, log.uses.of(it))).into(),
        }
    }
}

impl From<Size> for Sizes {
    fn from(Size { states, nodes }: Size) -> Self {
        Self { states, nodes }
    }
}

fn as_object<S: Serializer>(pairs: &[(&str, u64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().copied())
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Sizes { states, nodes } = self.largest;
        writeln!(f, "steps: {}", self.steps)?;
        writeln!(f, "work thrown away: {:.0}%", 100.0 * self.thrown_away)?;
        writeln!(f, "largest automaton: {states} states ({nodes} nodes)")?;
        let used = self.techniques.iter().filter(|(_, uses)| *uses > 0);
        let used: Vec<_> = used.map(|(name, uses)| format!("{name} {uses}")).collect();
        write!(f, "techniques: {}", if used.is_empty() { "none".into() } else { used.join(", ") })?;
        if self.costliest.is_empty() {
            return Ok(());
        }
        f.write_str("\ncostliest steps, with sizes as states (nodes):")?;
        let head =
            ["ms", "minimizing", "operation", "way", "built", "minimal", "place"].map(String::from);
        let rows: Vec<_> =
            std::iter::once(head).chain(self.costliest.iter().map(PlacedStep::cells)).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        for [aligned @ .., place] in &rows {
            writeln!(f)?;
            for (column, cell) in aligned.iter().enumerate() {
                write!(f, "  {cell:>0$}", width(column))?;
            }
            write!(f, "  {place}")?;
        }
        Ok(())
    }
}

impl PlacedStep {
    fn cells(&self) -> [String; 7] {
        let size = |size: Option<Sizes>| {
            size.map_or("stopped".into(), |Sizes { states, nodes }| format!("{states} ({nodes})"))
        };
        [
            format!("{:.3}", self.seconds * 1e3),
            format!("{:.3}", self.minimizing_seconds * 1e3),
            self.operation.clone(),
            self.way.unwrap_or("-").into(),
            size(self.built),
            size(self.minimal),
            format!("{}:{}:{}", printable(&self.file), self.line, self.column),
        ]
    }
}
