//! `mso mona`: MONA's flags, output and exit codes.

mod args;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::time::Duration;

use super::input::Input;
use super::job::Job;
use super::output::{self, Exit};
use crate::answer::Encoding;
use crate::api::Session;
use crate::automaton::{Meter, Status, Wire};
use crate::format::mona;
use crate::format::report::printable;
use crate::{Assignment, Automaton, Diagnostic, Error, Limit, Options, Program, Query, Solver};
use args::View;
pub(super) use args::{Args, arguments, refuse};

pub(super) fn run(args: Args) -> Exit {
    let options =
        Options { last_position_strings: args.last_position_strings, ..args.flags.options() };
    let (input, solver) = (Input::path(args.file.clone()), ManuallyDrop::new(Solver::new(options)));
    let job = Job::start(&args.flags, &solver, input.name());
    if !args.is_quiet() {
        output::print(|out| writeln!(out, "mso {} in place of MONA", env!("CARGO_PKG_VERSION")));
    }
    let done = job.load(input).and_then(|program| {
        job.ask(program, |program, session| Run { args: &args, job: &job, program }.all(session))
    });
    job.print_stats();
    let Err(error) = done else { return Exit::Done };
    output::print_answer(Exit::Aborted, |out| write_error(&error, out));
    Exit::Aborted
}

struct Run<'a> {
    args: &'a Args,
    job: &'a Job<'a>,
    program: &'a Program,
}

/// A shortest example and a shortest counterexample.
type Witnesses = [Option<Assignment>; 2];

impl Run<'_> {
    /// MONA prints all automata first, and then all verdicts.
    fn all(&self, session: &mut Session<'_>) -> Result<(), Error> {
        let args = self.args;
        let mut analyses = Vec::new();
        for (index, query) in self.program.queries().enumerate() {
            let Some(view) = args.view() else {
                analyses.push([session.witness(query, true)?, session.witness(query, false)?]);
                continue;
            };
            let automaton = session.automaton(query)?;
            if args.analyzes() {
                analyses.push(self.witnesses(&automaton)?);
            }
            if view != View::Size || !args.is_quiet() {
                self.print_automaton(&self.as_shown(automaton, view)?, view, index, query)?;
            }
        }
        output::print(|out| {
            self.write_analyses(&analyses, out)?;
            if args.statistics {
                let log = session.log();
                writeln!(out, "\nSteps: {}\nLargest automaton: {}", log.steps, log.largest)?;
            }
            if args.time || !args.is_quiet() {
                let gap = if args.time { "     " } else { " " };
                writeln!(out, "\nTotal time:{gap}{}", clock(self.job.lap()))?;
            }
            Ok(())
        });
        Ok(())
    }

    fn witnesses(&self, automaton: &Automaton) -> Result<Witnesses, Error> {
        let Automaton { dfa, variables, alphabet } = automaton;
        let encoding = Encoding { variables, alphabet: alphabet.as_ref() };
        let shortest = |status| -> Result<_, Error> {
            let word = dfa.shortest(status, &Meter::new(&self.job.budget))?;
            Ok(word.map(|word| encoding.decode(&word, &self.job.budget)).transpose()?)
        };
        Ok([shortest(Status::Accept)?, shortest(Status::Reject)?])
    }

    /// Applies `-u`, and for a listing numbers the states by their first words, as MONA does.
    fn as_shown(&self, mut automaton: Automaton, view: View) -> Result<Automaton, Error> {
        let (dfa, meter) = (&mut automaton.dfa, &mut Meter::new(&self.job.budget));
        if self.args.unrestrict {
            let accepts = dfa.status().iter().map(|&status| (status == Status::Accept).into());
            *dfa = dfa.with_status(accepts).minimize(meter)?;
        }
        if matches!(view, View::Listing | View::Graphviz) {
            *dfa = dfa.rewire(|_| Wire::Keep, meter)?;
        }
        Ok(automaton)
    }

    fn print_automaton(
        &self,
        automaton: &Automaton,
        view: View,
        index: usize,
        query: Query<'_>,
    ) -> Result<(), Limit> {
        let first = if self.args.unrestrict { Status::Reject } else { Status::Undefined };
        let write = |out: &mut dyn Write| {
            let has_gap = match view {
                View::External => index > 0,
                View::Graphviz => index == 0,
                View::Listing | View::Size => true,
            };
            if has_gap {
                writeln!(out)?;
            }
            if view != View::Graphviz {
                self.write_heading(index, query, out)?;
            }
            match view {
                View::External => mona::write_external(automaton, first, out),
                View::Graphviz => mona::write_graphviz(automaton, first, &self.job.budget, out),
                View::Listing => mona::write_listing(automaton, first, &self.job.budget, out),
                View::Size => mona::write_size(automaton, out),
            }
        };
        let mut outcome = Ok(());
        output::print(|out| {
            write(out).or_else(|cause| cause.downcast().map(|limit| outcome = Err(limit)))
        });
        outcome
    }

    fn write_analyses(&self, analyses: &[Witnesses], out: &mut dyn Write) -> io::Result<()> {
        if self.args.analyzes() && !self.args.is_quiet() {
            writeln!(out, "\nANALYSIS")?;
        }
        for ((index, query), [example, counterexample]) in
            self.program.queries().enumerate().zip(analyses)
        {
            if index > 0 {
                writeln!(out)?;
            }
            self.write_heading(index, query, out)?;
            mona::write_analysis(example.as_ref(), counterexample.as_ref(), out)?;
        }
        Ok(())
    }

    fn write_heading(&self, index: usize, query: Query<'_>, out: &mut dyn Write) -> io::Result<()> {
        match index {
            0 if self.program.queries().len() == 1 => Ok(()),
            0 => writeln!(out, "Main formula:"),
            _ => writeln!(out, "Formula {}:", printable(query.title().unwrap_or("<untitled>"))),
        }
    }
}

/// MONA's errors go to standard output, where its clients look for them.
fn write_error(error: &Error, out: &mut dyn Write) -> io::Result<()> {
    let Diagnostic { message, place, help } = error.diagnostic();
    if let Some(place) = place {
        let (file, line, column) = (printable(&place.file), place.line, place.column);
        writeln!(out, "Error in file '{file}' line {line} column {column}")?;
        let indent = place.excerpt[..place.marked.start].chars().count();
        writeln!(out, "  {}\n  {:indent$}^", place.excerpt.replace('\t', " "), "")?;
    }
    for line in std::iter::once(message).chain(help) {
        writeln!(out, "{}", printable(line))?;
    }
    match error {
        Error::Limit(Limit::Memory, _) => writeln!(out, "*** out of memory, execution aborted ***"),
        _ => writeln!(out, "Execution aborted"),
    }
}

fn clock(time: Duration) -> String {
    let (seconds, hundredths) = (time.as_secs(), time.subsec_millis() / 10);
    format!("{:02}:{:02}:{:02}.{hundredths:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
