//! `mso minimize`: the minimal automaton of one in a file.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::OnceLock;

use serde::Serialize;

use super::dfa::Destination;
use super::flags::Flags;
use super::input::Input;
use super::job::Job;
use super::output::{self, Exit};
use crate::automaton::{Classes, Meter, Wire};
use crate::format::report::write_json_line;
use crate::syntax::{decode, read_limited};
use crate::{Automaton, Error, Minimizer, compile};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An automaton as JSON, in MONA's format or as a plain list; - for standard input
    file: PathBuf,
    /// Print the classes of equivalent states, one a line, in place of the automaton
    #[arg(long, conflicts_with = "format")]
    classes: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Serialize)]
struct Partition<'a> {
    file: &'a str,
    classes: &'a [&'a [u32]],
}

pub(super) fn run(args: Args) -> Exit {
    let (input, solver) = (Input::path(args.file.clone()), args.flags.solver());
    let job = Job::start(&args.flags, &solver, input.name());
    match minimize(&args, input, solver.options().minimizer, &job) {
        Ok(()) => Exit::Done,
        Err(error) => job.fail(error),
    }
}

fn minimize(args: &Args, input: Input, minimizer: Minimizer, job: &Job<'_>) -> Result<(), Error> {
    args.destination.check(&input, &args.flags)?;
    let given = Automaton::read_whole(&job.name, &text_of(input)?, &job.budget)?;
    let given = if args.classes { given } else { given.reachable(&job.budget)? };
    let (meter, reading) = (&mut Meter::new(&job.budget), job.lap());
    let (minimal, classes) = compile::minimize(&given.dfa, minimizer, meter, &OnceLock::new())?;
    if args.flags.stats {
        let [before, after] = [&given.dfa, &minimal].map(compile::Kernel::extent);
        let [reading, minimizing] = [reading, job.lap()].map(|time| time.as_secs_f64() * 1e3);
        output::message(&format!("read {before} in {reading:.3} ms"));
        output::message(&format!("minimized to {after} in {minimizing:.3} ms"));
    }
    if args.classes {
        let name = args.flags.json.then_some(job.name.as_str());
        let path = args.destination.output.as_deref();
        return output::print_to(path, |out| write_classes(&classes, name, out));
    }
    // Numbering the states by their first words makes equal automata come out identical.
    let dfa = minimal.rewire(|_| Wire::Keep, meter)?;
    args.destination.write(&Automaton { dfa, ..given }, &args.flags, &job.budget)
}

fn text_of(input: Input) -> Result<String, Error> {
    let name = input.name();
    match input {
        Input::Text { text, .. } => text,
        Input::File(path) => {
            let unreadable = |cause| Error::input(format!("cannot read `{name}`: {cause}"));
            decode(&name, read_limited(&name, File::open(path).map_err(unreadable)?)?)
        }
    }
}

/// Writes JSON if there is a name for it to give, and otherwise a class on each line.
fn write_classes(
    classes: &Classes,
    json_name: Option<&str>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let class = |state: &u32| classes.of[*state as usize];
    let mut states: Vec<u32> = (0..classes.of.len() as u32).collect();
    states.sort_by_key(class);
    let classes: &Vec<&[u32]> = &states.chunk_by(|a, b| class(a) == class(b)).collect();
    if let Some(file) = json_name {
        return write_json_line(&Partition { file, classes }, out);
    }
    for members in classes {
        write!(out, "{}", members[0])?;
        members[1..].iter().try_for_each(|state| write!(out, " {state}"))?;
        writeln!(out)?;
    }
    Ok(())
}
