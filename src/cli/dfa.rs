//! `mso dfa`: the minimal automaton.

use std::path::PathBuf;

use super::flags::{Flags, one_of};
use super::input::FormulaArgs;
use super::job::Job;
use super::output::{self, Exit};
use crate::budget::Budget;
use crate::{Automaton, Error, Format};

const FORMATS: [(Format, &str); 5] = [
    (Format::Text, "text"),
    (Format::Json, "json"),
    (Format::Dot, "dot"),
    (Format::Svg, "svg"),
    (Format::Mona, "mona"),
];

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    flags: Flags,
}

// The arguments of a command that writes an automaton.
#[derive(clap::Args)]
pub(super) struct Destination {
    /// How to write the automaton [default: text, or json with --json]
    #[arg(long, value_parser = one_of(&FORMATS))]
    format: Option<Format>,
    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub(super) fn write(
        &self,
        automaton: &Automaton,
        flags: &Flags,
        budget: &Budget,
    ) -> Result<(), Error> {
        let format = self.format.unwrap_or(if flags.json { Format::Json } else { Format::Text });
        let prepared = automaton.prepare(format, budget)?;
        output::print_to(self.output.as_deref(), |out| prepared.write(out))
    }
}

pub(super) fn run(Args { formula, destination, flags }: Args) -> Exit {
    Job::run(&flags, formula.input(), |job, program, session| {
        destination.write(&session.automaton(program.main())?, &flags, &job.budget)?;
        Ok(Exit::Done)
    })
}
