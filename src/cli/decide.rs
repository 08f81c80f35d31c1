//! `mso sat` and `mso valid`: one question about the main formula.

use std::mem::ManuallyDrop;

use super::flags::Flags;
use super::input::FormulaArgs;
use super::job::Job;
use super::output::Exit;
use crate::api::Session;
use crate::format::report::Outcome;
use crate::{Error, Query};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    #[command(flatten)]
    flags: Flags,
}

pub(super) type Question = fn(&mut Session<'_>, Query<'_>) -> Result<Outcome, Error>;

pub(super) fn run(Args { formula, flags }: Args, question: Question) -> Exit {
    let (input, solver) = (formula.input(), ManuallyDrop::new(flags.solver()));
    let job = Job::start(&flags, &solver, input.name());
    job.conclude(|| job.ask(job.load(input)?, |program, session| question(session, program.main())))
}

pub(super) fn sat(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    Ok(Outcome::Satisfiable { example: session.witness(query, true)? })
}

/// As in `check`, a formula that is undefined everywhere is not valid.
pub(super) fn valid(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    let counterexample = session.witness(query, false)?;
    let holds = counterexample.is_none() && session.witness(query, true)?.is_some();
    Ok(Outcome::Valid { holds, counterexample })
}
