//! The `mso` command: one file for each subcommand, and the plumbing that they share.

mod check;
mod decide;
mod dfa;
mod flags;
mod input;
mod job;
mod output;
mod progress;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

const AFTER_HELP: &str = "\
Examples:
  mso check protocol.mso
  mso sat -e 'var2 P; 3 in P & P sub {0,...,5};'

Exit codes: 0 done or yes, 1 no, 2 bad input or usage, 3 out of time or memory";

/// Decides formulas of WS1S and M2L-Str, written in MONA's language
#[derive(Parser)]
#[command(name = "mso", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Deferring builds the arguments of the chosen command only, which shortens start-up.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Give the verdict, a shortest example and a shortest counterexample
    Check(check::Args),
    /// Ask whether a formula has an example
    Sat(decide::Args),
    /// Ask whether a formula is valid
    Valid(decide::Args),
    /// Print the minimal automaton
    Dfa(dfa::Args),
}

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    let exit = match Cli::parse().command {
        Command::Check(args) => check::run(args),
        Command::Sat(args) => decide::run(args, decide::sat),
        Command::Valid(args) => decide::run(args, decide::valid),
        Command::Dfa(args) => dfa::run(args),
    };
    ExitCode::from(exit as u8)
}
