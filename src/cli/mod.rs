//! The `mso` command: one file for each subcommand, and the plumbing that they share.

mod admit;
mod batch;
mod check;
mod compare;
mod completions;
mod count;
mod decide;
mod dfa;
mod eval;
mod families;
mod flags;
mod gallery;
mod generate;
mod input;
mod job;
mod lines;
mod link;
mod minimize;
pub(crate) mod mona;
mod output;
#[cfg(unix)]
pub mod plot;
mod progress;
mod prove;
mod rendering;
mod report;
mod request;
mod sample;
#[cfg(unix)]
pub mod scale;
mod stage;
mod transducer;
mod typed_values;
mod values;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use self::flags::parse_size;
use crate::Error;
use crate::api::Relation;

const AFTER_HELP: &str = "\
Examples:
  mso prove protocol.mso
  mso check formula.mso
  mso dfa --logic ltlf -e 'G(a -> F b)'
  mso check trees.mso -o witnesses.svg
  mso sat -e 'var2 P; 3 in P & P sub {0,...,5};'

Exit codes: 0 done or yes, 1 no, 2 bad input or usage, 3 out of time or memory";

/// Decides formulas on words (WS1S, M2L-Str) and on trees (WS2S, M2L-Tree), written in MONA's language, and LTLf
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
    /// Give the verdict, a smallest example and a smallest counterexample
    Check(check::Args),
    /// Prove each `verify`, or show how it fails
    Prove(prove::Args),
    /// Ask whether a formula has an example
    Sat(decide::Args),
    /// Ask whether a formula is valid
    Valid(decide::Args),
    /// Find a minimal set of conjuncts and `assert`s that cannot hold together
    Conflict(decide::Args),
    /// Ask whether every example of one formula is an example of another
    #[command(override_usage = "mso implies [OPTIONS] <FILE|-e TEXT> <FILE|-e TEXT>")]
    Implies(compare::Args),
    /// Ask whether two formulas have the same examples
    #[command(override_usage = "mso equiv [OPTIONS] <FILE|-e TEXT> <FILE|-e TEXT>")]
    Equiv(compare::Args),
    /// Give a formula's value on one assignment
    Eval(eval::Args),
    /// Answer JSON requests from standard input, one on each line
    Batch(batch::Args),
    /// Print the minimal automaton
    Dfa(dfa::Args),
    /// Count the examples of one length
    Count(count::Args),
    /// Draw uniformly random examples of one length
    Sample(sample::Args),
    /// Minimize an automaton that is given as a file
    Minimize(minimize::Args),
    /// Run, minimize, compare and check symbolic transducers
    Transducer(transducer::Args),
    /// Print a member of a family of formulas
    Gen(generate::Args),
    /// Measure how time and memory grow along a family of formulas
    #[cfg(unix)]
    Scale(scale::Args),
    /// Take MONA's flags and give its output
    Mona(mona::Args),
    /// Make `mona` on the PATH mean this program
    LinkMona(link::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
}

/// Runs the command with the arguments of the process.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect(), std::env::current_exe()))
}

/// Runs the command, and gives its exit code. `program` is a file that starts it.
///
/// It is public only for the Python package, and may change in any release.
pub fn run(arguments: Vec<OsString>, program: io::Result<PathBuf>) -> u8 {
    #[cfg(unix)]
    output::survive_size_limit();
    let arguments = mona::arguments(arguments);
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(fault) => match missing_command(&arguments) {
            Some(error) => return output::fail(&error) as u8,
            None => mona::refuse(&arguments, &fault),
        },
    };
    let exit = match cli.command {
        Command::Check(args) => check::run(args),
        Command::Sat(args) => decide::run(args, decide::sat),
        Command::Valid(args) => decide::run(args, decide::valid),
        Command::Prove(args) => prove::run(args),
        Command::Conflict(args) => decide::run(args, decide::conflict),
        Command::Implies(args) => compare::run(args, Relation::Implies),
        Command::Equiv(args) => compare::run(args, Relation::Equivalent),
        Command::Eval(args) => eval::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Dfa(args) => dfa::run(args),
        Command::Count(args) => count::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Minimize(args) => minimize::run(args),
        Command::Transducer(args) => transducer::run(args),
        Command::Gen(args) => generate::run(args),
        #[cfg(unix)]
        Command::Scale(args) => scale::run(args, program),
        Command::Mona(args) => mona::run(args),
        Command::LinkMona(args) => link::run(args, program),
        Command::Completions(args) => completions::run(args),
    };
    exit as u8
}

fn own_file(program: io::Result<PathBuf>) -> Result<PathBuf, Error> {
    program.map_err(|cause| Error::input(format!("cannot find this program's file: {cause}")))
}

/// The error for a formula, or a file's name, in the place of the command.
fn missing_command(arguments: &[OsString]) -> Option<Error> {
    let first = arguments.get(1)?.to_string_lossy();
    let is_file =
        Path::new(&*first).is_file() || first.contains(['.', '/']) && !first.starts_with('-');
    let input = match &*first {
        "-e" | "--expression" => "-e TEXT",
        name if (is_file || name == "-")
            && !Cli::command().get_subcommands().any(|it| it.get_name() == name) =>
        {
            name
        }
        _ => return None,
    };
    let help = format!("`mso check {input}` gives the verdict; `mso --help` lists the commands");
    Some(Error::input("a command must come before the formula").with_help(help))
}
