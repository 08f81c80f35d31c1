//! `mso transducer equiv` and `check`: claims that hold, or have a shortest counterexample.

use std::path::PathBuf;

use super::{DecidingFlags, load, require_one_stdin};
use crate::Error;
use crate::cli::input::Input;
use crate::cli::job::Job;
use crate::cli::output::Exit;
use crate::format::report::{Outcome, Transduced};
use crate::transducer::{Language, Transducer};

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
    /// The file of a formula about text, which no output may make false
    #[arg(long, value_name = "FORMULA")]
    output: PathBuf,
    /// Consider only the inputs that satisfy the formula in this file
    #[arg(long, value_name = "FORMULA")]
    input: Option<PathBuf>,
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

pub(super) fn check(CheckArgs { files, output, input, flags }: CheckArgs) -> Exit {
    flags.start(&files, |job, options| {
        job.conclude(|| {
            require_one_stdin(files.iter().chain([&output]).chain(&input))?;
            let transducers = load(job, &files)?;
            let pipeline = Vec::from_iter(&transducers);
            let inputs = input.map(|file| language(job, file)).transpose()?;
            let outputs = language(job, output)?;
            job.progress.announce("checking the pipeline");
            let checked =
                Transducer::check_within(&pipeline, inputs, outputs, options, &job.budget)?;
            job.warn(checked.warning);
            Ok(Outcome::OutputsSatisfy(checked.counterexample.map(|found| Transduced {
                types: (pipeline[0].input(), pipeline[pipeline.len() - 1].output()),
                input: found.input,
                outputs: vec![("output".to_owned(), Some(found.output))],
            })))
        })
    })
}

fn language(job: &Job<'_>, file: PathBuf) -> Result<Language, Error> {
    let input = Input::path(file);
    let (name, program) = (format!("`{}`", input.name()), job.load(input)?);
    if !program.has_main() {
        let error = Error::input(format!("{name} has no main formula"));
        return Err(error.with_help("write the claim by itself, not in a `verify`"));
    }
    Transducer::language(&name, program.main(), &mut job.session(&program))
}
