//! `mso transducer`: its subcommands, and what they share.

mod claims;
mod run;
mod write;

use std::path::PathBuf;

use super::flags::{Flags, LimitFlags, one_of};
use super::input::Input;
use super::job::Job;
use super::output::Exit;
use crate::sfa::SmtSolver;
use crate::transducer::Transducer;
use crate::{Error, Options, Solver};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Stream standard input through a pipeline
    Run(run::Args),
    /// Fuse a pipeline into one transducer, and reduce it
    Minimize(write::MinimizeArgs),
    /// Ask whether two transducers compute the same function
    Equiv(claims::EquivArgs),
    /// Ask whether every output of a pipeline satisfies a formula
    Check(claims::CheckArgs),
    /// Write the encoder or the decoder of Huffman's code for a text's bytes
    Huffman(write::HuffmanArgs),
}

pub(super) fn run(args: Args) -> Exit {
    match args.command {
        Command::Run(args) => run::run(args),
        Command::Minimize(args) => write::minimize(args),
        Command::Equiv(args) => claims::equiv(args),
        Command::Check(args) => claims::check(args),
        Command::Huffman(args) => write::huffman(args),
    }
}

#[derive(Clone, Copy)]
enum SolverName {
    Z3,
    Cvc5,
}

// Those of a command that decides terms.
#[derive(clap::Args)]
struct DecidingFlags {
    /// Answer in JSON, one object on a line
    #[arg(long)]
    json: bool,
    /// An SMT solver on the PATH, for terms whose diagrams blow up
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = one_of(&[(SolverName::Z3, "z3"), (SolverName::Cvc5, "cvc5")]))]
    solver: Option<SolverName>,
    #[command(flatten)]
    limits: LimitFlags,
}

impl DecidingFlags {
    /// Starts a job that is named after the first file.
    fn start(self, files: &[PathBuf], work: impl FnOnce(&Job<'_>, &Options) -> Exit) -> Exit {
        let smt_solver = self.solver.map(|name| match name {
            SolverName::Z3 => SmtSolver::Z3,
            SolverName::Cvc5 => SmtSolver::Cvc5,
        });
        let flags = Flags::plain(self.json, self.limits);
        let solver = Solver::new(Options { smt_solver, ..flags.options() });
        work(&Job::start(&flags, &solver, Input::path(files[0].clone()).name()), solver.options())
    }
}

/// Reads the files, and warns of their slips.
fn load(job: &Job<'_>, files: &[PathBuf]) -> Result<Vec<Transducer>, Error> {
    let one = |file: &PathBuf| {
        let input = Input::path(file.clone());
        let transducer =
            Transducer::read(&input.name(), input.read(&job.budget, &job.progress)?, &job.budget)?;
        job.warn(transducer.warnings().iter().cloned());
        Ok(transducer)
    };
    files.iter().map(one).collect()
}

/// Fails if more than one of the files is `-`.
fn require_one_stdin<'a>(files: impl IntoIterator<Item = &'a PathBuf>) -> Result<(), Error> {
    match files.into_iter().filter(|file| file.as_os_str() == "-").count() {
        0 | 1 => Ok(()),
        _ => Err(Error::input("standard input can be read only once")),
    }
}
