//! `mso dfa`: the minimal automaton.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use super::flags::{Flags, one_of};
use super::input::{FormulaArgs, Input};
use super::job::Job;
use super::output::{self, Exit};
use crate::api::Prepared;
use crate::limits::Budget;
use crate::picture::Sinks;
use crate::{Automaton, Error, Format, Status, TreeAutomaton};

const FORMATS: [(Format, &str); 6] = [
    (Format::Text, "text"),
    (Format::Json, "json"),
    (Format::Dot, "dot"),
    (Format::Svg, "svg"),
    (Format::Mona, "mona"),
    (Format::Hoa, "hoa"),
];

/// The extensions that stand for a format, beside the formats' names.
const EXTENSIONS: [(Format, &str); 3] =
    [(Format::Dot, "gv"), (Format::Mona, "dfa"), (Format::Mona, "gta")];

const SINKS: [(Sinks, &str); 2] = [(Sinks::Show, "show"), (Sinks::Hide, "hide")];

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
    /// How to write the automaton [default: json with --json; else by the extension of OUT; else text]
    #[arg(long, value_parser = one_of(&FORMATS))]
    format: Option<Format>,
    /// Whether a picture has the edges into a sink [default: hide in svg, show in dot]
    #[arg(long, value_name = "WHETHER", value_parser = one_of(&SINKS))]
    sinks: Option<Sinks>,
    /// Merge undefined states into rejecting ones
    #[arg(long)]
    two_valued: bool,
    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub(super) fn format(&self, flags: &Flags) -> Format {
        let by_extension = || {
            let extension = self.output.as_deref()?.extension()?;
            let mut names = FORMATS.iter().chain(&EXTENSIONS);
            names.find(|(_, name)| extension.eq_ignore_ascii_case(name)).map(|&(format, _)| format)
        };
        self.asked_format(flags).or_else(by_extension).unwrap_or(Format::Text)
    }

    fn asked_format(&self, flags: &Flags) -> Option<Format> {
        self.format.or(flags.json.then_some(Format::Json))
    }

    /// Whether a flag asks for a format that can be read back.
    pub(super) fn is_asked_to_store(&self, flags: &Flags) -> bool {
        matches!(self.asked_format(flags), Some(Format::Json | Format::Mona))
    }

    /// Finds before the work what would keep its result from being written, or would replace `kept`.
    pub(super) fn check(&self, kept: Option<&Input>, flags: &Flags) -> Result<(), Error> {
        let is_picture = matches!(self.format(flags), Format::Dot | Format::Svg);
        if self.sinks == Some(Sinks::Hide) && !is_picture {
            return Err(Error::input("only `dot` and `svg` can leave out the edges into a sink"));
        }
        let file = kept.and_then(|input| match input {
            Input::File(path) => Some(path.as_path()),
            _ => (input.name() == "<stdin>").then_some(Path::new("/dev/stdin")),
        });
        output::check_destination(self.output.as_deref(), file)
    }

    pub(super) fn write(
        &self,
        automaton: &Automaton,
        flags: &Flags,
        job: &Job<'_>,
    ) -> Result<(), Error> {
        let budget = &job.budget;
        let format = self.format(flags);
        let sinks = self.sinks.unwrap_or(Sinks::usual(format));
        let merged = self.two_valued.then(|| automaton.two_valued_within(budget)).transpose()?;
        let mut prepared = merged.as_ref().unwrap_or(automaton).prepare(format, sinks, budget)?;
        if let (Prepared::Mona(_, first), true) = (&mut prepared, self.two_valued) {
            *first = Status::Reject;
        }
        if let (Prepared::Json(_, readings), true) = (&mut prepared, flags.json) {
            *readings = job.readings().fields();
        }
        self.print(prepared, budget)
    }

    /// Finds before the work on trees what would keep its result from being written.
    pub(super) fn check_for_trees(&self, flags: &Flags) -> Result<(), Error> {
        if self.two_valued {
            return Err(Error::input("`--two-valued` is only for automata on words"));
        }
        TreeAutomaton::check_format(self.format(flags))
    }

    pub(super) fn write_tree(
        &self,
        automaton: &TreeAutomaton,
        flags: &Flags,
        budget: &Budget,
    ) -> Result<(), Error> {
        self.print(automaton.prepare(self.format(flags), budget)?, budget)
    }

    fn print(&self, prepared: Prepared<'_>, budget: &Budget) -> Result<(), Error> {
        // Freeing millions of edges would only delay the exit.
        let prepared = ManuallyDrop::new(prepared);
        output::print_to(self.output.as_deref(), |out| prepared.write(budget, out))
    }
}

pub(super) fn run(Args { formula, destination, flags }: Args) -> Exit {
    let input = formula.input();
    if let Err(error) = destination.check(Some(&input), &flags) {
        return Job::start(&flags, &flags.solver(), input.name()).fail(error);
    }
    Job::run(&flags, input, |job, program, session| {
        output::check_destination(destination.output.as_deref(), program.inputs())?;
        if program.forest().is_some() {
            destination.check_for_trees(&flags)?;
            destination.write_tree(
                &session.tree_automaton(program.main())?,
                &flags,
                &job.budget,
            )?;
        } else {
            destination.write(&session.automaton(program.main())?, &flags, job)?;
            if destination.output.is_none() && destination.format(&flags) == Format::Text {
                output::print(|out| job.write_readings("\n", out));
            }
        }
        job.mention_readings();
        Ok(Exit::Done)
    })
}
