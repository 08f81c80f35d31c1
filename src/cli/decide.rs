//! `mso sat`, `mso valid` and `mso conflict`: one question about the main formula.

use super::flags::WitnessFlags;
use super::input::FormulaArgs;
use super::output::Exit;
use crate::api::Session;
use crate::format::report::Outcome;
use crate::{Diagnostic, Error, Explanation, Program, Proof, Query};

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
            job.ask(job.load(input)?, |program, session| {
                question(session, program.main())
                    .inspect(|outcome| job.warn(unasked(program, outcome)))
            })
        })
    })
}

pub(super) fn sat(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    let example = session.witness(query, true)?;
    let explanation = example.as_ref().and_then(|it| match query.program().is_temporal() {
        // The trace shows at which steps things happen.
        true => Some(Explanation::default()),
        false => session.explanation(query, it, true),
    });
    Ok(Outcome::Satisfiable { example, explanation })
}

/// As in `check`, a formula that is undefined everywhere is not valid.
pub(super) fn valid(session: &mut Session<'_>, query: Query<'_>) -> Result<Outcome, Error> {
    let counterexample = session.witness(query, false)?;
    let holds = counterexample.is_none() && session.witness(query, true)?.is_some();
    let explanation = counterexample.as_ref().and_then(|it| session.explanation(query, it, false));
    Ok(Outcome::Valid(Proof { holds, counterexample, explanation, impossible_premises: None }))
}

pub(super) fn conflict(session: &mut Session<'_>, _: Query<'_>) -> Result<Outcome, Error> {
    session.conflict().map(Outcome::Conflict)
}

/// `valid` says nothing of the `verify`s, which is easily taken for a proof of them.
pub(super) fn unasked(program: &Program, outcome: &Outcome) -> Option<Diagnostic> {
    let message = "`valid` is only about the main formula; `prove` checks the `verify` claims";
    (matches!(outcome, Outcome::Valid(_)) && program.queries().len() > 1).then(|| Diagnostic {
        help: Some("run `mso prove` on the file".to_owned()),
        ..Diagnostic::new(message)
    })
}
