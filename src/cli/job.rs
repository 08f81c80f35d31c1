//! The work on one input: its limits, its progress line, and the printing of its outcome.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::time::Duration;

use super::flags::Flags;
use super::input::Input;
use super::output::{self, Exit};
use super::progress::Progress;
use crate::api::Session;
use crate::budget::Budget;
use crate::format::report::{Outcome, Report, Stats, write_json_line};
use crate::{Error, Program, Solver};

pub(super) struct Job<'a> {
    flags: &'a Flags,
    solver: &'a Solver,
    pub name: String,
    pub budget: Budget,
    pub progress: Progress,
    /// When the job last reported, on the budget's clock.
    lap: Cell<Duration>,
    /// Those of the last session, until they are reported.
    pub stats: Cell<Option<Stats>>,
}

impl<'a> Job<'a> {
    /// Starts the clock. `name` stands for the input in answers and in the progress line.
    pub(super) fn start(flags: &'a Flags, solver: &'a Solver, name: String) -> Self {
        Self {
            flags,
            solver,
            budget: solver.options().budget(),
            progress: Progress::start(&name),
            name,
            lap: Cell::default(),
            stats: Cell::new(None),
        }
    }

    /// Runs a command that has one input and prints something other than a verdict. An error or
    /// a limit from `work` is printed as text or JSON, and then the statistics as text.
    pub(super) fn run(
        flags: &Flags,
        input: Input,
        work: impl FnOnce(&Job<'_>, &Program, &mut Session<'_>) -> Result<Exit, Error>,
    ) -> Exit {
        let solver = ManuallyDrop::new(flags.solver());
        let job = Job::start(flags, &solver, input.name());
        let done = job
            .load(input)
            .and_then(|program| job.ask(program, |program, session| work(&job, program, session)));
        let exit = done.unwrap_or_else(|error| job.fail(error));
        job.print_stats();
        exit
    }

    /// Works on the last program of the process, which is left for the exit to free.
    pub(super) fn ask<T>(
        &self,
        program: Program,
        work: impl FnOnce(&Program, &mut Session<'_>) -> T,
    ) -> T {
        let program = ManuallyDrop::new(program);
        let mut session = ManuallyDrop::new(self.session(&program));
        let done = work(&program, &mut session);
        self.note_stats(&program, &session);
        done
    }

    /// Prints the outcome of a command's only query.
    pub(super) fn conclude(&self, query: impl FnOnce() -> Result<Outcome, Error>) -> Exit {
        self.answer(None, None, query().unwrap_or_else(Outcome::Failed))
    }

    pub(super) fn load(&self, input: Input) -> Result<Program, Error> {
        input.load(self.solver, &self.budget, &self.progress)
    }

    pub(super) fn session<'s>(&'s self, program: &'s Program) -> Session<'s> {
        Session::new(program, &self.budget, self.progress.watcher())
    }

    /// Under `--stats`, keeps the session's statistics for the next report.
    pub(super) fn note_stats(&self, program: &Program, session: &Session<'_>) {
        if self.flags.stats {
            self.stats.set(Some(Stats::new(session.log(), |span| program.place(span))));
        }
    }

    /// Prints an error or a limit of a command whose output is no verdict.
    pub(super) fn fail(&self, error: Error) -> Exit {
        if self.flags.json {
            return self.answer(None, None, Outcome::Failed(error));
        }
        let exit = output::fail(&error);
        self.print_stats();
        exit
    }

    /// Prints the outcome of a query. `title` is that of a `verify`, and `heading` tells the
    /// text of several queries apart.
    pub(super) fn answer(
        &self,
        title: Option<&str>,
        heading: Option<&str>,
        outcome: Outcome,
    ) -> Exit {
        let exit = match &outcome {
            Outcome::Failed(error) => error.into(),
            _ if outcome.answer() == Some(false) => Exit::No,
            _ => Exit::Done,
        };
        if self.flags.json {
            let report = Report {
                file: Some(&self.name),
                name: title.map(str::to_owned),
                stats: self.stats.take(),
                ..Report::new(outcome, self.lap())
            };
            output::print_answer(exit, |out| write_json_line(&report, out));
            return exit;
        }
        output::print_answer(exit, |out| outcome.write_text(heading, out));
        if let Outcome::Failed(error) = &outcome {
            output::fail(error);
        }
        if let Some(warning) = outcome.warning() {
            output::warn(warning);
        }
        self.print_stats();
        exit
    }

    pub(super) fn print_stats(&self) {
        if let Some(stats) = self.stats.take() {
            output::message(&stats.to_string());
        }
    }

    /// The time since the job began, or since the last call.
    pub(super) fn lap(&self) -> Duration {
        let now = self.budget.elapsed();
        now.saturating_sub(self.lap.replace(now))
    }
}
