//! `mso transducer equiv` and `check`: claims that hold, or have a shortest counterexample.

use std::path::PathBuf;

use super::{DecidingFlags, load, require_one_stdin};
use crate::cli::input::Input;
use crate::cli::output::Exit;
use crate::cli::report::{Outcome, Transduced};
use crate::transducer::Transducer;
use crate::{Options, Program};

#[derive(clap::Args)]
pub(super) struct EquivArgs {
    /// A transducer
    first: PathBuf,
    /// Another with the same types
    second: PathBuf,
    #[command(flatten)]
    flags: DecidingFlags,
}

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// The transducers, first to last
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file of a formula about text, which every output must make true
    #[arg(long, value_name = "FORMULA")]
    output: PathBuf,
    /// Consider only the inputs that satisfy the formula in this file
    #[arg(long, value_name = "FORMULA")]
    input: Option<PathBuf>,
    /// Accept the claim even if no input is accepted
    #[arg(long)]
    allow_vacuous: bool,
    #[command(flatten)]
    flags: DecidingFlags,
}

pub(super) fn equiv(EquivArgs { first, second, flags }: EquivArgs) -> Exit {
    let files = [first, second];
    flags.start(&files, |job, options| {
        job.conclude(|| {
            require_one_stdin(&files)?;
            let sides = load(job, &files)?;
            job.progress.announce("comparing the transducers");
            let difference = sides[0].difference_within(&sides[1], options, &job.budget)?;
            let names =
                files.iter().map(|file| format!("output of {}", Input::path(file.clone()).name()));
            Ok(Outcome::SameFunction(difference.map(|found| Transduced {
                types: (sides[0].input(), sides[0].output()),
                input: found.input,
                outputs: names.zip(found.outputs).collect(),
            })))
        })
    })
}

pub(super) fn check(CheckArgs { files, output, input, allow_vacuous, flags }: CheckArgs) -> Exit {
    flags.start(&files, |job, options| {
        job.conclude(|| {
            require_one_stdin(files.iter().chain([&output]).chain(&input))?;
            let transducers = load(job, &files)?;
            let pipeline = Vec::from_iter(&transducers);
            let inputs = input.map(|file| job.load(Input::path(file))).transpose()?;
            let outputs = job.load(Input::path(output))?;
            job.progress.announce("checking the pipeline");
            let checked = Transducer::check_within(
                &pipeline,
                inputs.as_ref().map(Program::main),
                outputs.main(),
                &Options { allow_vacuous, ..options.clone() },
                &job.budget,
                job.progress.watcher(),
            )?;
            job.warn(checked.warning);
            let witness = checked.counterexample.map(|found| Transduced {
                types: (pipeline[0].input(), pipeline[pipeline.len() - 1].output()),
                input: found.input,
                outputs: vec![("output".to_owned(), Some(found.output))],
            });
            Ok(Outcome::OutputsSatisfy { holds: checked.holds, witness })
        })
    })
}
