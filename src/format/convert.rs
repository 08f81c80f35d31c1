//! Choosing among the formats of automata, to read or to write.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::drawing::{self, Drawing, Tables};
use super::report::Readings;
use super::{Metered, json, listed, mona, plain, unwritten, write_file};
use crate::Options;
use crate::answer::{Automaton, TreeAutomaton};
use crate::automaton::{Meter, Status};
use crate::budget::Budget;
use crate::error::Error;
use crate::syntax::error_at;

/// A way to write an [`Automaton`] or, but for the pictures and [`Self::Hoa`], a [`TreeAutomaton`], or to
/// [draw](crate::Program::draw) a witness on trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A listing for people, with a short formula on each edge.
    #[default]
    Text,
    /// Versioned JSON that holds everything, and can be read back.
    Json,
    /// The language of Graphviz.
    Dot,
    /// A picture, for small automata. It leaves out the edges into a sink, and says so.
    Svg,
    /// The format of `mona -xw` and of `import`.
    Mona,
    /// The Hanoi format, which Spot reads. A word is accepted if it ends in a state of the Büchi set.
    Hoa,
}

/// What a picture does with the edges into a sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sinks {
    Show,
    Hide,
}

impl Sinks {
    /// Programs read dot too, and expect an edge for every letter.
    pub(crate) fn usual(format: Format) -> Self {
        if format == Format::Svg { Self::Hide } else { Self::Show }
    }
}

/// An automaton on its way out. From here on only the output can fail, or meet a limit.
pub(crate) enum Prepared<'a> {
    Text(Drawing<'a>),
    /// With how its formula was read, if that is to be said.
    Json(&'a Automaton, Readings),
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
            Self::Json(automaton, readings) => json::write(automaton, readings, out),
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
            .map_err(|cause| cause.downcast().unwrap_or(crate::Limit::Memory))?;
        Ok(String::from_utf8(bytes).expect("every format is text"))
    }

    /// Replaces the file at `path`.
    pub(crate) fn save(&self, path: &Path, budget: &Budget) -> Result<(), Error> {
        write_file(path, |out| self.write(budget, out)).map_err(|cause| unwritten(path, cause))
    }
}

/// A file from its first word on.
pub(super) fn beginning(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_ascii_start()
}

/// The error for a file that begins like no format.
pub(super) fn no_automaton(name: &str, text: &str, what: &str) -> Error {
    let at = text.len() - beginning(text).len();
    error_at(name, text, at..at + 1, format!("expected {what}"))
}

/// Explains why a tree automaton was not read as one on words.
pub(crate) fn if_on_trees(text: &str, budget: &Budget) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Input(_) if TreeAutomaton::is_in(text, budget) => {
            error.with_help("this is an automaton on trees, and one on words is needed")
        }
        error => error,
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
            Format::Json => Prepared::Json(self, Readings::default()),
            Format::Dot => {
                let mut drawing = Drawing::new(self, budget)?;
                if sinks == Sinks::Hide {
                    drawing.hide_busiest_sink(true);
                }
                Prepared::Dot(drawing)
            }
            #[cfg(feature = "svg")]
            Format::Svg => Prepared::Document(drawing::svg(self, sinks, budget)?),
            #[cfg(not(feature = "svg"))]
            Format::Svg => return Err(Error::input("pictures need the crate's feature `svg`")),
            Format::Mona => {
                mona::require_names(&self.variables)?;
                Prepared::Mona(self, Status::Undefined)
            }
            Format::Hoa => Prepared::Document(super::hoa::render(self, budget)?),
        })
    }

    /// Reads any of the three formats, which its first character tells apart. All of the file's
    /// states are there under their own numbers, so some may be unreachable.
    pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        let rest = beginning(text);
        match rest.bytes().next() {
            Some(b'{') => json::read_whole(name, text, budget),
            Some(b'0'..=b'9') => plain::read_whole(name, text, budget),
            _ if rest.starts_with("MONA") => mona::read_whole(name, text, budget),
            _ => Err(no_automaton(name, text, "an automaton").with_help(
                "an automaton begins with `{`, with `MONA DFA` or `MONA GTA`, or with its number of states",
            )),
        }
    }

    /// The part that words can reach.
    pub(crate) fn reachable(self, budget: &Budget) -> Result<Self, Error> {
        Ok(Self { dfa: listed::reachable(&self.dfa, &mut Meter::new(budget))?, ..self })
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

impl Status {
    /// What the formats call a state with this status.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Accept => "accepting",
            Self::Reject => "rejecting",
            Self::Undefined => "undefined",
        }
    }
}
