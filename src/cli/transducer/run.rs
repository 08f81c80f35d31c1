//! `mso transducer run`: standard input through a pipeline.

use std::path::PathBuf;

use super::{DecidingFlags, load, require_one_stdin};
use crate::Error;
use crate::cli::flags::LimitFlags;
use crate::cli::input::stdin;
use crate::cli::job::Job;
use crate::cli::output::{self, Exit};
use crate::transducer::{Rejection, Transducer};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The transducers, first to last
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    limits: LimitFlags,
}

pub(super) fn run(Args { files, limits }: Args) -> Exit {
    DecidingFlags { json: false, solver: None, limits }.start(&files, |job, _| {
        match stream(job, &files) {
            Ok(None) => Exit::Done,
            Ok(Some(rejection)) => {
                output::fail(&Error::input(rejection.to_string()));
                Exit::No
            }
            Err(error) => job.fail(error),
        }
    })
}

fn stream(job: &Job<'_>, files: &[PathBuf]) -> Result<Option<Rejection>, Error> {
    require_one_stdin(files.iter().chain([&"-".into()]))?;
    let (transducers, mut outcome) = (load(job, files)?, Ok(None));
    let (pipeline, input) = (Vec::from_iter(&transducers), &mut stdin(&job.budget));
    output::print(|out| {
        outcome = Transducer::run_within(&pipeline, input, out, &job.budget)?;
        Ok(())
    });
    outcome
}
