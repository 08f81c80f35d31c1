//! The work on one input: its limits, its progress line, and the printing of its outcome.

use std::cell::{Cell, RefCell};
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::time::Duration;

use super::flags::Flags;
use super::gallery::Gallery;
use super::input::Input;
use super::output::{self, Exit};
use super::progress::Progress;
use super::report::{Outcome, Read, Readings, Report, Stats, Style, write_json_line};
use crate::api::Session;
use crate::format::printable;
use crate::limits::Budget;
use crate::logic::{Forest, Letters, Role};
use crate::picture::{Page, Terminal};
use crate::{Diagnostic, Error, Limit, Next, Program, Query, Solver, Step};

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
    /// Likewise.
    warnings: RefCell<Vec<Diagnostic>>,
    pub shows_tables: bool,
    /// Whether the words of the last program have spaces between their letters.
    has_spaces: Cell<bool>,
    /// Whether the last program is a temporal formula, whose witnesses are traces.
    is_temporal: Cell<bool>,
    /// The names of the inputs, and how they were read.
    readings: RefCell<Vec<(String, Read)>>,
    /// Whether those were put into words.
    has_told_readings: Cell<bool>,
    /// The trees of the last program.
    forest: RefCell<Option<Forest>>,
    pub gallery: Option<&'a Gallery<'a>>,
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
            warnings: RefCell::default(),
            shows_tables: false,
            has_spaces: Cell::new(false),
            is_temporal: Cell::new(false),
            readings: RefCell::default(),
            has_told_readings: Cell::new(false),
            forest: RefCell::default(),
            gallery: None,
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
        let done = job.load(input).and_then(|program| {
            job.flush_warnings();
            job.ask(program, |program, session| work(&job, program, session))
        });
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
        if let Some(gallery) = self.gallery {
            gallery.spare(input.file())?;
        }
        let name = input.name();
        let program = input.load(self.solver, &self.budget, &self.progress)?;
        if let Some(gallery) = self.gallery {
            gallery.spare(program.inputs())?;
            if gallery.has_picture() && program.forest().is_none() {
                let message =
                    format!("pictures are of witnesses on trees, but `{}` is about words", name);
                return Err(Error::input(message).with_help(
                    "`--table` shows a word as a trace, and `mso dfa` draws the automaton",
                ));
            }
        }
        self.note_program(&program);
        self.readings.borrow_mut().push((name, reading_of(&program)));
        self.warn(program.warnings());
        if self.shows_tables && !self.flags.json && program.forest().is_some() {
            self.warn([Diagnostic::new(
                "`--table` makes no sense on trees, whose nodes form no row; witnesses are shown as trees",
            )]);
        }
        Ok(program)
    }

    /// The witnesses that follow are this program's.
    pub(super) fn note_program(&self, program: &Program) {
        self.has_spaces.set(program.alphabet().is_some_and(Letters::has_spaces));
        self.is_temporal.set(program.is_temporal());
        self.forest.replace(program.forest().cloned());
    }

    /// For JSON.
    pub(super) fn readings(&self) -> Readings {
        Readings(self.readings.borrow().iter().map(|&(_, read)| read).collect())
    }

    /// Says once how a plain `X` was read, and that a formula about the past was read at the last
    /// step, in lines that start with `lead`.
    pub(super) fn write_readings(&self, lead: &str, out: &mut dyn Write) -> io::Result<()> {
        if self.has_told_readings.replace(true) {
            return Ok(());
        }
        let readings = self.readings.borrow();
        let said = |next| match next {
            Next::Strong => "strong: it is false at the last step",
            Next::Weak => "weak: it is true at the last step",
        };
        let nexts = readings.iter().filter_map(|(name, read)| Some((name, read.next?)));
        match Vec::from_iter(nexts)[..] {
            [] => {}
            [(first, a), (_, b)] if a != b => writeln!(
                out,
                "{lead}X in {} is read as {}; in the other formula, as {}",
                printable(first),
                said(a),
                said(b)
            )?,
            [(_, next), ..] => writeln!(out, "{lead}X is read as {}", said(next))?,
        }
        for (number, (_, read)) in readings.iter().enumerate() {
            if read.step == Some(Step::Last) && !self.solver.options().at_end {
                let which = if readings.len() == 1 { "" } else { ["first ", "second "][number] };
                writeln!(
                    out,
                    "{lead}the {which}formula only speaks of the past, so it is read at the last step"
                )?;
            }
        }
        Ok(())
    }

    /// The same on standard error, for a command whose output is for programs.
    pub(super) fn mention_readings(&self) {
        let mut line = Vec::new();
        if !self.flags.json && self.write_readings("note: ", &mut line).is_ok() && !line.is_empty()
        {
            output::message(String::from_utf8_lossy(&line).trim_end());
        }
    }

    /// Shows warnings now or, in JSON, with the next answer.
    pub(super) fn warn(&self, warnings: impl IntoIterator<Item = Diagnostic>) {
        match self.flags.json {
            true => self.warnings.borrow_mut().extend(warnings),
            false => warnings.into_iter().for_each(|warning| output::show_warning(&warning)),
        }
    }

    /// For a command that writes its own JSON.
    pub(super) fn take_warnings(&self) -> Vec<Diagnostic> {
        self.warnings.take()
    }

    /// For a command whose JSON has no place for warnings.
    pub(super) fn flush_warnings(&self) {
        self.warnings.take().iter().for_each(output::show_warning);
    }

    pub(super) fn session<'s>(&'s self, program: &'s Program) -> Session<'s> {
        Session::new(program, &self.budget, self.progress.watcher())
    }

    /// Under `--stats`, keeps the session's statistics for the next report.
    pub(super) fn note_stats(&self, program: &Program, session: &Session<'_>) {
        if self.flags.stats {
            self.stats.set(Some(Stats::new(session, |span| program.place(span))));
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
        let (failure, warnings) = match &outcome {
            _ if self.flags.json => (None, Vec::new()),
            Outcome::Failed(error) => (Some(error.clone()), Vec::new()),
            _ => (None, outcome.warnings()),
        };
        let mut limit = None;
        output::print_answer(exit, |out| {
            self.write(title, heading, outcome, out).or_else(|cause| {
                limit = Some(Error::from(cause.downcast::<Limit>()?).with_help(format!(
                    "the {} was being written",
                    if self.shows_tables { "table" } else { "witness" }
                )));
                Ok(())
            })
        });
        let exit = failure.or(limit).map_or(exit, |error| output::fail(&error));
        self.warn(warnings);
        self.print_stats();
        exit
    }

    fn write(
        &self,
        title: Option<&str>,
        heading: Option<&str>,
        outcome: Outcome,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let forest = self.forest.borrow();
        let (is_table, has_spaces) =
            (self.shows_tables || self.is_temporal.get(), self.has_spaces.get());
        let style = Style { is_table, has_spaces, forest: forest.as_ref(), budget: &self.budget };
        let write_on = |page: &mut dyn Page| outcome.write_text(heading, style, page);
        let drawn = self.gallery.map_or(Ok(()), |gallery| gallery.add(write_on));
        if self.gallery.is_some_and(|gallery| gallery.is_alone) {
            return drawn;
        }
        if !self.flags.json {
            write_on(&mut Terminal { out, indent: "    " })?;
            let is_answered = !matches!(outcome, Outcome::Failed(_));
            return if is_answered { self.write_readings("  ", out) } else { Ok(()) }.and(drawn);
        }
        let report = Report {
            file: Some(&self.name),
            name: title.map(str::to_owned),
            readings: self.readings(),
            warnings: self.warnings.take(),
            stats: self.stats.take(),
            ..Report::new(outcome, self.lap())
        };
        write_json_line(&report, out).and(drawn)
    }

    /// Asks and prints query after query. `file` begins each heading, and `names_main` says whether
    /// the main formula needs one.
    pub(super) fn answer_all<'q>(
        &self,
        queries: &[Query<'q>],
        file: Option<&str>,
        names_main: bool,
        mut ask: impl FnMut(Query<'q>) -> Outcome,
    ) -> Exit {
        let heading = |query: &Query<'_>| {
            let part = match (query.role(), query.title()) {
                (Role::Main, _) => names_main.then(|| "main formula".to_owned()),
                (Role::Verify(_), Some(title)) => Some(format!("verify \"{title}\"")),
                (Role::Verify(number), None) => Some(format!("verify {number}")),
                (Role::Cover, title) => Some(format!("cover \"{}\"", title.unwrap_or_default())),
            };
            match (file, part) {
                (Some(file), Some(part)) => Some(format!("{file}: {part}")),
                (file, part) => part.or(file.map(str::to_owned)),
            }
        };
        let is_timeout =
            |it: &Outcome| matches!(it, Outcome::Failed(Error::Limit(Limit::Timeout, _)));
        let (mut exit, mut is_over, mut late) = (Exit::Done, false, Vec::new());
        // One message, and one write, will do for those that find the time up.
        let write_late = |late: &mut Vec<&Query<'_>>, exit| {
            if !late.is_empty() {
                output::print_answer(exit, |out| {
                    late.drain(..).try_for_each(|query| {
                        let outcome = Outcome::Failed(Limit::Timeout.into());
                        self.write(query.title(), heading(query).as_deref(), outcome, out)
                    })
                });
            }
        };
        for query in queries {
            let outcome = ask(*query);
            if is_over && is_timeout(&outcome) {
                late.push(query);
                continue;
            }
            write_late(&mut late, exit);
            is_over |= is_timeout(&outcome) && self.budget.check().is_err();
            exit = exit.max(self.answer(query.title(), heading(query).as_deref(), outcome));
        }
        write_late(&mut late, exit);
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

pub(super) fn reading_of(program: &Program) -> Read {
    Read { next: program.plain_next(), step: program.read_at() }
}
