//! `mso minimize`: the minimal automaton of one in a file.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::dfa::Destination;
use super::flags::Flags;
use super::input::Input;
use super::job::Job;
use super::output::{self, Exit};
use super::rendering::render;
use super::report::write_json_line;
use crate::compile::Size;
use crate::limits::{Meter, Stop};
use crate::words::{Classes, Wire};
use crate::{Automaton, Error, Format, Minimizer, TreeAutomaton, compile};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An automaton on words or trees as JSON, in MONA's format or as a plain list; - for standard input
    file: PathBuf,
    /// Print the classes of equivalent states, one a line, in place of the automaton
    #[arg(long, conflicts_with_all = ["format", "two_valued"])]
    classes: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Serialize)]
struct Partition<'a> {
    file: &'a str,
    classes: &'a Members,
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
    let may_replace = !args.classes && args.destination.is_asked_to_store(&args.flags);
    args.destination.check((!may_replace).then_some(&input), &args.flags)?;
    job.progress.announce("reading the automaton");
    let text = input.read(&job.budget, &job.progress)?.undamaged(&job.name)?;
    if TreeAutomaton::is_in(&text, &job.budget) {
        return minimize_tree(args, text, minimizer, job);
    }
    let given = Automaton::read_whole(&job.name, &text, &job.budget)?;
    drop(text);
    // MONA's format would lose the names of the letters.
    if given.alphabet.is_some() && args.destination.format(&args.flags) == Format::Mona {
        args.destination.check(Some(&Input::path(args.file.clone())), &args.flags)?;
    }
    let given = if args.classes { given } else { given.reachable(&job.budget)? };
    // The exit frees them faster.
    let (mut given, letters) = (ManuallyDrop::new(given), ManuallyDrop::new(OnceLock::new()));
    let (meter, reading) = (&mut Meter::new(&job.budget), job.lap());
    job.progress.announce(format!("minimizing {} states", given.states()));
    let (minimal, classes) = compile::minimize(&given.dfa, minimizer, meter, &letters)?;
    report(args, job, [&given.dfa, &minimal].map(compile::Kernel::extent), reading);
    if args.classes {
        job.progress.announce(format!("writing {} classes", classes.count));
        let name = args.flags.json.then_some(job.name.as_str());
        let members = Members::new(&classes, meter)?;
        let text = render(&job.budget, |out| members.write(name, out))?;
        return output::print_to(args.destination.output.as_deref(), |out| out.write_all(&text));
    }
    job.progress.announce(format!("writing {} states", minimal.states()));
    // Numbering the states by their first words makes equal automata come out identical.
    given.dfa = minimal.rewire(|_| Wire::Keep, meter)?;
    args.destination.write(&given, &args.flags, job)
}

fn minimize_tree(
    args: &Args,
    text: String,
    minimizer: Minimizer,
    job: &Job<'_>,
) -> Result<(), Error> {
    args.destination.check_for_trees(&args.flags)?;
    if minimizer != Minimizer::Diagram {
        let error = Error::input("a classical minimizer makes no sense on trees");
        return Err(error.with_help("trees have only the minimizer `diagram`"));
    } else if args.classes {
        return Err(Error::input("`--classes` is only for automata on words"));
    }
    let mut automaton = ManuallyDrop::new(TreeAutomaton::read(&job.name, &text, &job.budget)?);
    drop(text);
    let size = |it: &TreeAutomaton| Size { states: it.states(), nodes: it.listed.nodes() };
    let (before, reading) = (size(&automaton), job.lap());
    job.progress.announce(format!("minimizing {} states", before.states));
    automaton.minimize(&mut Meter::new(&job.budget))?;
    report(args, job, [before, size(&automaton)], reading);
    job.progress.announce(format!("writing {} states", automaton.states()));
    args.destination.write_tree(&automaton, &args.flags, &job.budget)
}

/// Carries out `--stats`, right after the minimization.
fn report(args: &Args, job: &Job<'_>, [before, after]: [Size; 2], reading: Duration) {
    if args.flags.stats {
        let [reading, minimizing] = [reading, job.lap()].map(|time| time.as_secs_f64() * 1e3);
        output::message(&format!("read {before} in {reading:.3} ms"));
        output::message(&format!("minimized to {after} in {minimizing:.3} ms"));
    }
}

/// The states of each class, as a linked list in ascending order.
struct Members {
    first: Vec<u32>,
    next: Vec<u32>,
}

impl Members {
    const END: u32 = u32::MAX;

    fn new(classes: &Classes, meter: &Meter<'_>) -> Result<Self, Stop> {
        let mut first = meter.filled(Self::END, classes.count)?;
        let mut next = meter.filled(Self::END, classes.of.len())?;
        for (state, &class) in classes.of.iter().enumerate().rev() {
            meter.poll_at(state)?;
            next[state] = std::mem::replace(&mut first[class as usize], state as u32);
        }
        Ok(Self { first, next })
    }

    fn classes(&self) -> impl Iterator<Item = Class<'_>> {
        self.first.iter().map(|&first| Class { first, next: &self.next })
    }

    /// Writes JSON if there is a name for it to give, and otherwise a class on each line.
    fn write(&self, json_name: Option<&str>, out: &mut dyn Write) -> io::Result<()> {
        if let Some(file) = json_name {
            return write_json_line(&Partition { file, classes: self }, out);
        }
        for class in self.classes() {
            write!(out, "{}", class.first)?;
            class.states().skip(1).try_for_each(|state| write!(out, " {state}"))?;
            writeln!(out)?;
        }
        Ok(())
    }
}

impl Serialize for Members {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.classes())
    }
}

struct Class<'a> {
    first: u32,
    next: &'a [u32],
}

impl Class<'_> {
    fn states(&self) -> impl Iterator<Item = u32> {
        let next = |&state: &u32| Some(self.next[state as usize]).filter(|&it| it != Members::END);
        std::iter::successors(Some(self.first), next)
    }
}

impl Serialize for Class<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.states())
    }
}
