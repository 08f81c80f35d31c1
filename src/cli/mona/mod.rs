//! `mso mona`: MONA's flags, output and exit codes.

mod analysis;
mod args;
pub(crate) mod listing;
mod tree_analysis;
mod tree_listing;
mod trees;
mod typed;

use std::cell::Cell;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::time::Duration;

use unicode_width::UnicodeWidthStr;

use super::input::Input;
use super::job::Job;
use super::output::{self, Exit};
use crate::answer::Encoding;
use crate::api::Session;
use crate::diagram::Status;
use crate::format::{Metered, mona, printable};
use crate::limits::Meter;
use crate::words::Wire;
use crate::{Assignment, Automaton, Diagnostic, Error, Limit, Options, Program, Query, Solver};
pub(super) use args::{Args, arguments, refuse};
use args::{BANNER, View};

pub(super) fn run(args: Args) -> Exit {
    let options =
        Options { last_position_strings: args.last_position_strings, ..args.flags.options() };
    let (input, solver) = (Input::path(args.file.clone()), ManuallyDrop::new(Solver::new(options)));
    let job = Job::start(&args.flags, &solver, input.name());
    let banner = &Banner(Cell::new(!args.is_quiet()));
    let done = job.load(input).and_then(|program| {
        job.mention_readings();
        job.ask(program, |program, session| {
            Run { args: &args, job: &job, program, banner }.all(session)
        })
    });
    if let Err(error) = &done {
        output::print_answer(Exit::Aborted, |out| write_error(error, banner, out));
        if matches!(error, Error::Limit(..)) {
            output::fail(error);
        }
    }
    job.print_stats();
    if done.is_ok() { Exit::Done } else { Exit::Aborted }
}

/// Whether the banner is still due. It waits for the first result, since clients tell a lack of
/// memory by the first line.
struct Banner(Cell<bool>);

impl Banner {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.0.take() { writeln!(out, "{BANNER}") } else { Ok(()) }
    }
}

struct Run<'a> {
    args: &'a Args,
    job: &'a Job<'a>,
    program: &'a Program,
    banner: &'a Banner,
}

/// A shortest example and a shortest counterexample.
type Witnesses = [Option<Assignment>; 2];

impl Run<'_> {
    /// MONA prints all automata first, and then all verdicts.
    fn all(&self, session: &mut Session<'_>) -> Result<(), Error> {
        let args = self.args;
        session.export()?;
        match self.program.forest() {
            Some(forest) => self.on_trees(forest, session)?,
            None => self.on_words(session)?,
        }
        self.print(|out| {
            if args.statistics {
                let log = session.log();
                writeln!(out, "\nSteps: {}\nLargest automaton: {}", log.steps, log.largest)?;
            }
            if args.time || !args.is_quiet() {
                let gap = if args.time { "     " } else { " " };
                writeln!(out, "\nTotal time:{gap}{}", clock(self.job.lap()))?;
            }
            Ok(())
        })?;
        Ok(())
    }

    fn on_words(&self, session: &mut Session<'_>) -> Result<(), Error> {
        let (args, mut analyses) = (self.args, Vec::new());
        if args.view() == Some(View::External) {
            mona::require_names(self.program.variables())?;
        }
        if args.pictured().is_some() {
            self.print(|out| {
                writeln!(out, "Warning: options -gc, -gs, and -h are only used in tree mode")
            })?;
        }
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
        Ok(self.print(|out| self.write_analyses(&analyses, out, analysis::write_analysis))?)
    }

    fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Limit> {
        output::print_within(|out| {
            self.banner.write(out)?;
            write(&mut Metered::new(out, &self.job.budget))
        })
    }

    fn witnesses(&self, automaton: &Automaton) -> Result<Witnesses, Error> {
        let Automaton { dfa, variables, alphabet } = automaton;
        let encoding = Encoding::of_words(variables, alphabet.as_ref());
        let shortest = |status| -> Result<_, Error> {
            let word = dfa.shortest(status, &Meter::new(&self.job.budget))?;
            Ok(word.map(|word| encoding.decode_word(&word, &self.job.budget)).transpose()?)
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
        self.job.budget.check()?;
        self.print(|out| {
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
                View::Graphviz => listing::write_graphviz(automaton, first, &self.job.budget, out),
                View::Listing => listing::write_listing(automaton, first, &self.job.budget, out),
                View::Size => listing::write_size(automaton, first, out),
            }
        })
    }

    fn write_analyses(
        &self,
        analyses: &[Witnesses],
        out: &mut dyn Write,
        write: impl Fn([Option<&Assignment>; 2], &mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.args.analyzes() && !self.args.is_quiet() {
            writeln!(out, "\nANALYSIS")?;
        }
        for ((index, query), witnesses) in self.program.queries().enumerate().zip(analyses) {
            if index > 0 {
                writeln!(out)?;
            }
            self.write_heading(index, query, out)?;
            write(witnesses.each_ref().map(Option::as_ref), out)?;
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

/// MONA's errors go to standard output, where its clients look for them. They take a place for a
/// mistake in the formula, so a limit has none.
fn write_error(error: &Error, banner: &Banner, out: &mut dyn Write) -> io::Result<()> {
    if let Error::Limit(Limit::Memory, _) = error {
        return writeln!(out, "*** out of memory, execution aborted ***");
    }
    banner.write(out)?;
    let Diagnostic { message, place, help } = error.diagnostic();
    if let Error::Limit(..) = error {
        return writeln!(out, "{message}\nExecution aborted");
    }
    if let Some(place) = place {
        let (file, line, column) = (printable(&place.file), place.line, place.column);
        writeln!(out, "Error in file '{file}' line {line} column {column}")?;
        let excerpt = place.excerpt.replace('\t', " ");
        let indent = excerpt[..place.marked.start].width();
        writeln!(out, "  {excerpt}\n  {:indent$}^", "")?;
    }
    for line in std::iter::once(message).chain(help) {
        writeln!(out, "{}", printable(line))?;
    }
    writeln!(out, "Execution aborted")
}

fn clock(time: Duration) -> String {
    let (seconds, hundredths) = (time.as_secs(), time.subsec_millis() / 10);
    format!("{:02}:{:02}:{:02}.{hundredths:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
