//! `mso batch`: one process that answers request after request.

use std::io;
use std::time::{Duration, Instant};

use super::decide::{self, Question};
use super::flags::Flags;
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
    let mut solver = Solver::new(Options { allow_files, ..flags.options() });
    let (mut input, mut line) = (io::stdin().lock(), Vec::new());
    loop {
        match request::read_line(&mut input, &mut line) {
            Ok(true) => {}
            Ok(false) => return Exit::Done,
            Err(cause) => {
                return output::fail(&Error::input(format!("cannot read standard input: {cause}")));
            }
        }
        let began = Instant::now();
        let (id, request) = request::parse(&line);
        let report = request
            .and_then(|request| answer(&solver, request, flags.stats))
            .unwrap_or_else(|error| Report::new(Outcome::Failed(error), began.elapsed()));
        output::print(move |out| write_json_line(&Report { id: Some(id), ..report }, out));
        if began.elapsed() >= HEAVY {
            line = Vec::new();
            release_memory(&mut solver);
        }
    }
}

fn answer<'a>(solver: &Solver, request: Request, with_stats: bool) -> Result<Report<'a>, Error> {
    let mut lap = Instant::now();
    let options = solver.options();
    let budget = Budget::new(request.timeout.or(options.timeout), options.max_memory, None);
    let program = solver.parse_within("<request>", request.formula, &budget)?;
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
