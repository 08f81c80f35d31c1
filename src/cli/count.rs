//! `mso count`: the number of examples of one length.

use std::mem::ManuallyDrop;

use serde::Serialize;

use super::flags::Flags;
use super::input::FormulaArgs;
use super::job::Job;
use super::output::{self, Exit};
use super::report::{Readings, Stats, seconds, write_json_line};
use crate::api::Session;
use crate::{Error, Program};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    formula: FormulaArgs,
    /// The number of positions
    #[arg(long, value_name = "N")]
    length: usize,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Serialize)]
struct Counted<'a> {
    file: &'a str,
    /// The main formula has none.
    name: (),
    length: usize,
    /// A string, because most readers of JSON would round a large number.
    count: &'a str,
    #[serde(flatten)]
    readings: Readings,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    stats: Option<Stats>,
}

pub(super) fn run(Args { formula, length, flags }: Args) -> Exit {
    let (input, solver) = (formula.input(), ManuallyDrop::new(flags.solver()));
    let job = Job::start(&flags, &solver, input.name());
    let count = |program: &Program, session: &mut Session<'_>| -> Result<String, Error> {
        job.flush_warnings();
        job.mention_readings();
        program.require_words("counting the examples of one length", "a tree has no length")?;
        let automaton = session.examples(program.main())?;
        job.progress.announce(format!("counting the examples of length {length}"));
        let count = automaton.count_within(length, &job.budget)?;
        job.progress.announce("writing the count in decimal");
        Ok(count.into_decimal(&job.budget)?)
    };
    let count = &match job.load(input).and_then(|program| job.ask(program, count)) {
        Ok(count) => count,
        Err(error) => return job.fail(error),
    };
    if flags.json {
        let (seconds, stats) = (seconds(job.lap()), job.stats.take());
        let counted = Counted {
            file: &job.name,
            name: (),
            length,
            count,
            readings: job.readings(),
            seconds,
            stats,
        };
        output::print(|out| write_json_line(&counted, out));
    } else {
        output::print(|out| writeln!(out, "{count}"));
        job.print_stats();
    }
    Exit::Done
}
