//! `mso sat`, `mso valid` and `mso conflict`: one question about the main formula.

use super::input::FormulaArgs;
use super::output::Exit;
use super::report::Outcome;
use super::stage::WitnessFlags;
use crate::api::Session;
use crate::{Error, Explanation, Query};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    #[command(flatten)]
    flags: WitnessFlags,
}

pub(super) type Question = fn(&mut Session<'_>, Query<'_>) -> Result<Outcome, Error>;

pub(super) fn run(Args { formula, flags }: Args, question: Question) -> Exit {
    let input = formula.input();
    flags.run(|stage| {
        let job = stage.start(input.name());
        job.conclude(|| {
            job.ask(job.load(input)?, |program, session| question(session, program.main()))
        })
    })
}

pub(super) fn sat(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    let example = session.example(query)?;
    let explanation = example.as_ref().and_then(|it| match query.program().is_temporal() {
        // The trace shows at which steps things happen.
        true => Some(Explanation::default()),
        false => session.explanation(query, it, true),
    });
    Ok(Outcome::Satisfiable { example, explanation })
}

pub(super) fn valid(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    session.valid(query).map(Outcome::Valid)
}

pub(super) fn conflict(session: &mut Session<'_>, _: Query<'_>) -> Result<Outcome, Error> {
    session.conflict().map(Outcome::Conflict)
}
