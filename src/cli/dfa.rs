//! `mso dfa`: the minimal automaton.

use std::path::PathBuf;

use super::flags::Flags;
use super::input::FormulaArgs;
use super::job::Job;
use super::output::{self, Exit};
use crate::format::mona;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    /// How to write the automaton
    #[arg(long, value_enum)]
    format: Format,
    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// As `mona -xw` writes it
    Mona,
}

pub(super) fn run(args: Args) -> Exit {
    Job::run(&args.flags, args.formula.input(), |_, program, session| {
        let automaton = session.automaton(program.main())?;
        output::print_to(args.output.as_deref(), |out| match args.format {
            Format::Mona => mona::write(&automaton, out),
        })?;
        Ok(Exit::Done)
    })
}
