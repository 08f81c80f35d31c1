//! Choosing among the formats of automata, to read or to write.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::str::FromStr;

use super::drawing::{self, Drawing};
use super::{Metered, json, listed, mona, plain, unwritten, write_file};
use crate::answer::Automaton;
use crate::automaton::{Meter, Status};
use crate::budget::Budget;
use crate::error::Error;
use crate::syntax::error_at;

/// A way to write an [`Automaton`], or to [draw](crate::Program::draw) a witness on trees.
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
    Json(&'a Automaton),
    Dot(Drawing<'a>),
    Svg(String),
    Mona(&'a Automaton),
}

impl Prepared<'_> {
    /// `out` should be buffered.
    pub(crate) fn write(&self, budget: &Budget, out: &mut dyn Write) -> io::Result<()> {
        let out = &mut Metered::new(out, budget);
        match self {
            Self::Text(drawing) => drawing.write_text(out),
            Self::Json(automaton) => json::write(automaton, out),
            Self::Dot(drawing) => drawing.write_dot(out),
            Self::Svg(document) => out.write_all(document.as_bytes()),
            Self::Mona(automaton) => mona::write(automaton, out),
        }
    }
}

/// Replaces the file at `path` with the automaton in MONA's format.
pub(crate) fn export(automaton: &Automaton, path: &Path, budget: &Budget) -> Result<(), Error> {
    write_file(path, |out| Prepared::Mona(automaton).write(budget, out))
        .map_err(|cause| unwritten(path, cause))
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
        let (mut out, budget) = (BufWriter::new(out), &Budget::unlimited());
        let prepared = self.prepare(format, Sinks::usual(format), budget);
        prepared.map_err(io::Error::other)?.write(budget, &mut out)?;
        out.flush()
    }

    pub(crate) fn prepare(
        &self,
        format: Format,
        sinks: Sinks,
        budget: &Budget,
    ) -> Result<Prepared<'_>, Error> {
        Ok(match format {
            Format::Text => Prepared::Text(Drawing::new(self, budget)?),
            Format::Json => Prepared::Json(self),
            Format::Dot => {
                let mut drawing = Drawing::new(self, budget)?;
                if sinks == Sinks::Hide {
                    drawing.hide_busiest_sink(true);
                }
                Prepared::Dot(drawing)
            }
            #[cfg(feature = "svg")]
            Format::Svg => Prepared::Svg(drawing::svg(self, sinks, budget)?),
            #[cfg(not(feature = "svg"))]
            Format::Svg => return Err(Error::input("pictures need the crate's feature `svg`")),
            Format::Mona => Prepared::Mona(self),
        })
    }

    /// Reads any of the three formats, which its first character tells apart. All of the file's
    /// states are there under their own numbers, so some may be unreachable.
    pub(crate) fn read_whole(name: &str, text: &str, budget: &Budget) -> Result<Self, Error> {
        let rest = text.trim_start_matches('\u{feff}').trim_ascii_start();
        match rest.bytes().next() {
            Some(b'{') => json::read_whole(name, text, budget),
            Some(b'0'..=b'9') => plain::read_whole(name, text, budget),
            _ if rest.starts_with("MONA") => mona::read_whole(name, text, budget),
            _ => {
                let at = text.len() - rest.len();
                Err(error_at(name, text, at..at + 1, "expected an automaton".to_owned()).with_help(
                    "an automaton begins with `{`, with `MONA DFA`, or with its number of states",
                ))
            }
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
        let budget = Budget::unlimited();
        Self::read_whole("<text>", text, &budget)?.reachable(&budget)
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
