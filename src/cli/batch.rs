//! `mso batch`: one process that answers request after request.

use std::io;
use std::time::{Duration, Instant};

use super::decide;
use super::flags::Flags;
use super::input::is_stdin_a_file;
use super::job::reading_of;
use super::lines::Lines;
use super::output::{self, Exit};
use super::report::{Outcome, Readings, Report, Stats, write_json_line};
use super::request::{self, QueryKind, Request};
use crate::api::{Prover, Session};
use crate::limits::{Budget, release_free_memory, resident_memory};
use crate::{Error, Options, Proof, Query, Solver};

/// In less time, a request cannot have taken much memory.
const HEAVY: Duration = Duration::from_millis(10);

/// A process that stays larger than this between requests gives up its BDD store.
const MAX_IDLE_BYTES: u64 = 32 << 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Let formulas use include, import and export
    #[arg(long)]
    allow_files: bool,
    /// In a proof, accept a claim whose premises can never hold
    #[arg(long)]
    allow_vacuous: bool,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { allow_files, allow_vacuous, flags }: Args) -> Exit {
    match serve(Solver::new(Options { allow_files, allow_vacuous, ..flags.options() }), flags.stats)
    {
        Ok(()) => Exit::Done,
        Err(cause) => output::fail(&Error::input(format!("cannot read standard input: {cause}"))),
    }
}

fn serve(mut solver: Solver, with_stats: bool) -> io::Result<()> {
    let mut lines = Lines::new(io::stdin().lock(), !is_stdin_a_file());
    loop {
        // The time limit may stand at the very end of the line.
        let untimed = Budget::new(None, solver.options().max_memory, None);
        let Some((line, read)) = lines.next(&untimed)? else { return Ok(()) };
        let (began, mut outline) = (Instant::now() - untimed.elapsed(), Vec::new());
        // Parsing may copy a part of the line.
        let (id, request) = match read.and_then(|()| Ok(untimed.reserve(line.len())?)) {
            Ok(()) => request::parse(line, &mut outline),
            Err(refusal) => (request::early_id(line), Err(refusal)),
        };
        let report = request
            .and_then(|request| answer(&solver, &request, began, with_stats))
            .unwrap_or_else(|error| Report::new(Outcome::Failed(error), began.elapsed()));
        output::print(move |out| write_json_line(&Report { id: Some(id), ..report }, out));
        if began.elapsed() >= HEAVY {
            lines.clear();
            release_memory(&mut solver);
        }
    }
}

fn answer<'a>(
    solver: &Solver,
    request: &Request<'_>,
    mut lap: Instant,
    with_stats: bool,
) -> Result<Report<'a>, Error> {
    let options = solver.options();
    let timeout =
        request.timeout.or(options.timeout).map(|time| time.saturating_sub(lap.elapsed()));
    let budget = Budget::new(timeout, options.max_memory, None);
    let solver = solver.with_options(request.reading(options)?);
    let program = solver.parse_within("<request>", request.formula(&budget)?, &budget)?;
    let mut session = Session::new(&program, &budget, None);
    budget.reserve(program.queries().len() * size_of::<Report<'_>>())?;
    let mut report = |query: Query<'_>, outcome: Result<Outcome, Error>| {
        let began = std::mem::replace(&mut lap, Instant::now());
        let report = Report::new(outcome.unwrap_or_else(Outcome::Failed), lap - began);
        Report { name: query.title().map(str::to_owned), ..report }
    };
    let main = program.main();
    let mut all: Vec<Report<'a>> = match request.query {
        QueryKind::Check => {
            session.export()?;
            program
                .queries()
                .map(|it| report(it, session.check(it).map(Outcome::Checked)))
                .collect()
        }
        QueryKind::Prove => {
            program.require_claims()?;
            session.export()?;
            let mut prover = Prover::new(program.claims());
            let mut prove = || prover.prove_next(&mut session).map(Outcome::Proved);
            program.claims().map(|claim| report(claim, prove())).collect()
        }
        QueryKind::Sat => vec![report(main, decide::sat(&mut session, main))],
        QueryKind::Valid => vec![report(main, decide::valid(&mut session, main))],
        QueryKind::Conflict => vec![report(main, decide::conflict(&mut session, main))],
    };
    let is_proof = matches!(request.query, QueryKind::Prove);
    let mut own = if is_proof && program.has_claims() { sum_up(&all) } else { all.remove(0) };
    own.warnings.extend(program.warnings());
    let stats = with_stats.then(|| Stats::new(&session, |span| program.place(span)));
    let readings = Readings(vec![reading_of(&program)]);
    Ok(Report { readings, verify: all, stats, ..own })
}

/// The answer of the first claim that fails, or else of the first that is unknown, or else yes.
fn sum_up<'a>(claims: &[Report<'_>]) -> Report<'a> {
    let with = |answer| claims.iter().find(|claim| claim.outcome.answer() == answer);
    let outcome = with(Some(false)).or_else(|| with(None)).map_or_else(
        || Outcome::Proved(Proof { holds: true, ..Proof::failed() }),
        |claim| claim.outcome.clone(),
    );
    let mut report = Report::new(outcome, claims.iter().map(|claim| claim.time).sum());
    let proved = claims.iter().filter(|claim| claim.outcome.answer() == Some(true));
    report.warnings.extend(proved.flat_map(|claim| claim.outcome.warnings()));
    report
}

fn release_memory(solver: &mut Solver) {
    release_free_memory();
    let options = solver.options();
    if resident_memory() > MAX_IDLE_BYTES.min(options.max_memory.unwrap_or(u64::MAX) / 2) {
        *solver = Solver::new(options.clone());
        release_free_memory();
    }
}
