//! `mso count`: the number of examples of one length.

use serde::Serialize;

use super::flags::Flags;
use super::input::FormulaArgs;
use super::job::Job;
use super::output::{self, Exit};
use crate::format::report::write_json_line;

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
    length: usize,
    /// A string, because most readers of JSON would round a large number.
    count: &'a str,
}

pub(super) fn run(Args { formula, length, flags }: Args) -> Exit {
    Job::run(&flags, formula.input(), |job, program, session| {
        let automaton = session.automaton(program.main())?;
        let count = &automaton.count_within(length, &job.budget)?.to_string();
        if flags.json {
            output::print(|out| write_json_line(&Counted { file: &job.name, length, count }, out));
        } else {
            output::print(|out| writeln!(out, "{count}"));
        }
        Ok(Exit::Done)
    })
}
