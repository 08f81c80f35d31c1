//! Choosing among the formats of automata, to read or to write.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::Options;
use crate::answer::{Automaton, TreeAutomaton};
use crate::diagram::Status;
use crate::error::Error;
use crate::format::{Format, Metered, hoa, if_on_trees, json, mona, unwritten, write_file};
use crate::limits::Budget;
use crate::picture::{Drawing, Sinks, Tables};

/// An automaton on its way out. From here on only the output can fail, or meet a limit.
pub(crate) enum Prepared<'a> {
    Text(Drawing<'a>),
    /// With further fields, such as how its formula was read.
    Json(&'a Automaton, Vec<(&'static str, serde_json::Value)>),
    Dot(Drawing<'a>),
    /// As SVG or in the Hanoi format.
    Document(String),
    /// With the status of the state that reads the first letter.
    Mona(&'a Automaton, Status),
    TreeText(Tables<'a>),
    TreeJson(&'a TreeAutomaton),
    TreeMona(&'a TreeAutomaton),
}

impl Prepared<'_> {
    /// `out` should be buffered.
    pub(crate) fn write(&self, budget: &Budget, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut Metered::new(out, budget);
        match self {
            Self::Text(drawing) => drawing.write_text(out),
            Self::Json(automaton, extra) => json::write(automaton, extra, out),
            Self::Dot(drawing) => drawing.write_dot(out),
            Self::Document(document) => out.write_all(document.as_bytes()),
            Self::Mona(automaton, first) => mona::write_external(automaton, *first, out),
            Self::TreeText(tables) => tables.write_text(out),
            Self::TreeJson(automaton) => json::write_tree(automaton, out),
            Self::TreeMona(automaton) => mona::write_tree(automaton, out),
        }
    }

    /// The same without limits, and to an `out` that needs no buffer.
    pub(super) fn write_whole(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        self.write(&Budget::unlimited(), &mut out)?;
        out.flush()
    }

    pub(super) fn to_text(&self, budget: &Budget) -> Result<String, Error> {
        let mut bytes = Vec::new();
        self.write(budget, &mut bytes)
            .map_err(|cause| cause.downcast().unwrap_or(crate::limits::Limit::Memory))?;
        Ok(String::from_utf8(bytes).expect("every format is text"))
    }

    /// Replaces the file at `path`.
    pub(crate) fn save(&self, path: &Path, budget: &Budget) -> Result<(), Error> {
        write_file(path, |out| self.write(budget, out)).map_err(|cause| unwritten(path, cause))
    }
}

impl Automaton {
    /// Writes the automaton to `out`, which needs no buffer.
    ///
    /// If it is too large for the format, nothing is written, and the error wraps an [`Error`].
    ///
    /// ```
    /// use mso::{Automaton, Format, Solver};
    ///
    /// let automaton = Solver::default().parse("var2 P, Q; P sub Q;")?.main().automaton()?;
    /// let mut json = Vec::new();
    /// automaton.write(Format::Json, &mut json)?;
    /// assert_eq!(String::from_utf8(json)?.parse::<Automaton>()?, automaton);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let prepared = self.prepare(format, Sinks::usual(format), &Budget::unlimited());
        prepared.map_err(io::Error::other)?.write_whole(out)
    }

    /// What [`Self::write`] writes, within the limits of `options`.
    pub fn to_text(&self, format: Format, options: &Options) -> Result<String, Error> {
        let budget = &options.budget();
        self.prepare(format, Sinks::usual(format), budget)?.to_text(budget)
    }

    /// What `str::parse` reads, within the limits of `options`.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        Self::read(text, &options.budget())
    }

    fn read(text: &str, budget: &Budget) -> Result<Self, Error> {
        Self::read_whole("<text>", text, budget)
            .map_err(if_on_trees(text, budget))?
            .reachable(budget)
    }

    pub(crate) fn prepare(
        &self,
        format: Format,
        sinks: Sinks,
        budget: &Budget,
    ) -> Result<Prepared<'_>, Error> {
        Ok(match format {
            Format::Text => Prepared::Text(Drawing::new(self, budget)?),
            Format::Json => Prepared::Json(self, Vec::new()),
            Format::Dot => {
                let mut drawing = Drawing::new(self, budget)?;
                if sinks == Sinks::Hide {
                    drawing.hide_busiest_sink(true);
                }
                Prepared::Dot(drawing)
            }
            #[cfg(feature = "svg")]
            Format::Svg => Prepared::Document(crate::picture::svg(self, sinks, budget)?),
            #[cfg(not(feature = "svg"))]
            Format::Svg => return Err(Error::input("pictures need the crate's feature `svg`")),
            Format::Mona => {
                mona::require_names(&self.variables)?;
                Prepared::Mona(self, Status::Undefined)
            }
            Format::Hoa => Prepared::Document(hoa::render(self, budget)?),
        })
    }
}

/// Reads [`Format::Json`], [`Format::Mona`] or a plain list of transitions. Unreachable states are
/// dropped, and the rest is not minimized.
impl FromStr for Automaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text, &Budget::unlimited())
    }
}
