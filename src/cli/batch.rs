//! `mso batch`: one process that answers request after request.

use std::io;
use std::time::{Duration, Instant};

use super::decide::{self, Question};
use super::flags::Flags;
use super::input::is_stdin_a_file;
use super::lines::Lines;
use super::output::{self, Exit};
use super::request::{self, QueryKind, Request};
use crate::api::Session;
use crate::budget::{Budget, release_free_memory, resident_memory};
use crate::format::report::{Outcome, Report, Stats, write_json_line};
use crate::{Error, Options, Solver};

/// In less time, a request cannot have taken much memory.
const HEAVY: Duration = Duration::from_millis(10);

/// A process that stays larger than this between requests gives up its BDD store.
const MAX_IDLE_BYTES: u64 = 32 << 20;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Let formulas use include, import and export
    #[arg(long)]
    allow_files: bool,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { allow_files, flags }: Args) -> Exit {
    match serve(Solver::new(Options { allow_files, ..flags.options() }), flags.stats) {
        Ok(()) => Exit::Done,
        Err(cause) => output::fail(&Error::input(format!("cannot read standard input: {cause}"))),
    }
}

fn serve(mut solver: Solver, with_stats: bool) -> io::Result<()> {
    let mut lines = Lines::new(io::stdin().lock(), !is_stdin_a_file())?;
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
    let program = solver.parse_within("<request>", request.formula(&budget)?, &budget)?;
    let mut session = Session::new(&program, &budget, None);
    let (question, verifies): (Question, _) = match request.query {
        QueryKind::Check => {
            (|session, query| session.check(query).map(Outcome::Checked), usize::MAX)
        }
        QueryKind::Sat => (decide::sat, 0),
        QueryKind::Valid => (decide::valid, 0),
    };
    let mut ask = |query| {
        let outcome = question(&mut session, query).unwrap_or_else(Outcome::Failed);
        let began = std::mem::replace(&mut lap, Instant::now());
        Report { name: query.title().map(str::to_owned), ..Report::new(outcome, lap - began) }
    };
    let main = ask(program.main());
    let verify = program.queries().skip(1).take(verifies).map(ask).collect();
    let stats = with_stats.then(|| Stats::new(session.log(), |span| program.place(span)));
    Ok(Report { verify, stats, ..main })
}

fn release_memory(solver: &mut Solver) {
    release_free_memory();
    let options = solver.options();
    if resident_memory() > MAX_IDLE_BYTES.min(options.max_memory.unwrap_or(u64::MAX) / 2) {
        *solver = Solver::new(options.clone());
        release_free_memory();
    }
}
