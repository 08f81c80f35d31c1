//! `mso check`: verdicts and witnesses for whole files.

use super::input::{FormulaArgs, FormulaList, Input};
use super::job::Job;
use super::output::Exit;
use super::report::Outcome;
use super::stage::WitnessFlags;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formulas: FormulaList,
    #[command(flatten)]
    flags: WitnessFlags,
}

pub(super) fn run(Args { formulas, flags }: Args) -> Exit {
    let count = formulas.0.len();
    let inputs = formulas.0.into_iter().map(FormulaArgs::input);
    flags.run(|stage| {
        let exits = inputs.enumerate().map(|(index, input)| {
            let job = stage.start(input.name());
            check(&job, input, count > 1, index + 1 == count)
        });
        exits.max().unwrap_or(Exit::Done)
    })
}

fn check(job: &Job<'_>, input: Input, is_one_of_many: bool, is_last: bool) -> Exit {
    let file = is_one_of_many.then_some(job.name.as_str());
    let program = match job.load(input) {
        Ok(program) => program,
        Err(error) => return job.answer(None, file, Outcome::Failed(error)),
    };
    let mut session = job.session(&program);
    if let Err(error) = session.export() {
        return job.answer(None, file, Outcome::Failed(error));
    }
    let queries = Vec::from_iter(program.queries());
    let exit = job.answer_all(&queries, file, queries.len() > 1, |query| {
        let outcome = session.check(query).map_or_else(Outcome::Failed, Outcome::Checked);
        job.note_stats(&program, &session);
        outcome
    });
    if is_last {
        // The exit frees them faster.
        std::mem::forget(session);
        std::mem::forget(program);
    } else {
        drop(session);
    }
    exit
}
