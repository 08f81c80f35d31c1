//! Choosing among the formats of tree automata, to read or to write.

use std::io::{self, Write};
use std::str::FromStr;

use super::Options;
use super::formats::Prepared;
use crate::answer::TreeAutomaton;
use crate::error::Error;
use crate::format::Format;
use crate::limits::Budget;
use crate::picture::Tables;

impl TreeAutomaton {
    /// Writes the automaton to `out`, which needs no buffer.
    ///
    /// For [`Format::Dot`], [`Format::Svg`] and [`Format::Hoa`] nothing is written, and the error
    /// wraps an [`Error`].
    ///
    /// ```
    /// use mso::{Format, Solver, TreeAutomaton};
    ///
    /// let automaton = Solver::default().parse("ws2s; var1 x, y; x < y;")?.main().tree_automaton()?;
    /// let mut json = Vec::new();
    /// automaton.write(Format::Json, &mut json)?;
    /// assert_eq!(String::from_utf8(json)?.parse::<TreeAutomaton>()?, automaton);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        self.prepare(format, &Budget::unlimited()).map_err(io::Error::other)?.write_whole(out)
    }

    /// What [`Self::write`] writes, within the limits of `options`.
    pub fn to_text(&self, format: Format, options: &Options) -> Result<String, Error> {
        let budget = &options.budget();
        self.prepare(format, budget)?.to_text(budget)
    }

    /// What `str::parse` reads, within the limits of `options`.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        Self::read("<text>", text, &options.budget())
    }

    /// Fails for the formats that tree automata do not have.
    pub(crate) fn check_format(format: Format) -> Result<(), Error> {
        if format == Format::Hoa {
            return Err(Error::input("HOA is only for automata on words")
                .with_help("use the format `text`, `json` or `mona`"));
        } else if !matches!(format, Format::Dot | Format::Svg) {
            return Ok(());
        }
        let error = Error::input("a picture of an automaton makes no sense on trees");
        Err(error.with_help(
            "a transition comes from two states; use the format `text`, `json` or `mona`",
        ))
    }

    pub(crate) fn prepare(&self, format: Format, budget: &Budget) -> Result<Prepared<'_>, Error> {
        Self::check_format(format)?;
        Ok(match format {
            Format::Json => Prepared::TreeJson(self),
            Format::Mona => Prepared::TreeMona(self),
            _ => Prepared::TreeText(Tables::new(self, budget)?),
        })
    }
}

/// Reads [`Format::Json`] or [`Format::Mona`]. The automaton is as the file lists it, and is not minimized.
impl FromStr for TreeAutomaton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read("<text>", text, &Budget::unlimited())
    }
}
