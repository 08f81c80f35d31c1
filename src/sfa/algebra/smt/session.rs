//! Questions to an SMT solver. Whatever is not a plain answer is an error, and ends the process;
//! the next question starts another.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::Command;
use std::time::{Duration, Instant};

use super::expression::{members, split};
use super::process::{Process, Reply};
use crate::error::{Diagnostic, Error};
use crate::limits::{Budget, Limit};

/// How long one question may take where there is no time limit.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(2);
/// Characters of the solver's words that a message quotes.
const QUOTED: usize = 200;

const OPTIONS: &str = "(set-option :print-success false)\n(set-option :produce-models true)\n";

/// A program that decides SMT-LIB terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SmtSolver {
    /// `z3` on the `PATH`.
    Z3,
    /// `cvc5` on the `PATH`.
    Cvc5,
    /// Any program, with its arguments, that answers SMT-LIB commands as it reads them from
    /// standard input.
    Command(OsString, Vec<OsString>),
}

impl SmtSolver {
    fn command(&self) -> Command {
        let (program, arguments): (OsString, Vec<OsString>) = match self {
            Self::Z3 => ("z3".into(), ["-smt2", "-in"].map(Into::into).into()),
            Self::Cvc5 => {
                let arguments = ["--lang=smt2", "--incremental", "--strings-exp"];
                ("cvc5".into(), arguments.map(Into::into).into())
            }
            Self::Command(program, arguments) => (program.clone(), arguments.clone()),
        };
        let mut command = Command::new(program);
        command.args(arguments);
        command
    }

    fn name(&self) -> String {
        format!("the solver `{}`", self.command().get_program().display())
    }
}

pub(crate) struct Session {
    solver: SmtSolver,
    process: Option<Process>,
    /// How much of the caller's definitions the process has read.
    known: usize,
}

impl Session {
    /// Starts the solver, so that a missing one is noticed before it is needed.
    pub(crate) fn start(solver: &SmtSolver, budget: &Budget) -> Result<Self, Error> {
        let mut session = Self { solver: solver.clone(), process: None, known: 0 };
        session.exchange(String::new(), budget)?;
        Ok(session)
    }

    pub(crate) fn close(&mut self) {
        (self.process, self.known) = (None, 0);
    }

    /// The values of the `wanted` terms in a model of the assertion. `definitions` may only grow
    /// from one successful call to the next.
    pub(super) fn model(
        &mut self,
        definitions: &str,
        assertion: &str,
        wanted: &[String],
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Error> {
        let start = if self.known == 0 { format!("{OPTIONS}(set-logic ALL)\n") } else { "".into() };
        let new = &definitions[std::mem::replace(&mut self.known, definitions.len())..];
        let question = format!("{start}{new}(push 1)\n(assert {assertion})");
        self.decide(question, wanted, "(pop 1)", budget).inspect_err(|_| self.close())
    }

    /// The same for a whole script about bit vectors. Solvers simplify more when nothing has to be
    /// taken back.
    pub(crate) fn model_of_bit_vectors(
        &mut self,
        script: &str,
        wanted: &[String],
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Error> {
        let question = format!("{OPTIONS}(set-logic QF_BV)\n{script}");
        let model = self.decide(question, wanted, "(reset)", budget).inspect_err(|_| self.close());
        // The script has no text of the user's, so what the solver reports is its own failure.
        model.map_err(|error| match error {
            Error::Input(complaint) => Error::Limit(Limit::Solver, complaint),
            limit => limit,
        })
    }

    /// The error for an answer that cannot be right.
    pub(crate) fn nonsense(&self, words: &str) -> Error {
        self.no_answer(&format!("gave an answer that makes no sense: {}", quoted(words)))
    }

    fn decide(
        &mut self,
        question: String,
        wanted: &[String],
        afterwards: &str,
        budget: &Budget,
    ) -> Result<Option<Vec<String>>, Error> {
        let verdict = self.exchange(question + "\n(check-sat)", budget)?;
        match verdict.trim() {
            "unsat" => self.exchange(afterwards.to_owned(), budget).map(|_| None),
            "sat" if wanted.is_empty() => {
                self.exchange(afterwards.to_owned(), budget).map(|_| Some(Vec::new()))
            }
            "sat" => {
                let request = format!("(get-value ({}))\n{afterwards}", wanted.join(" "));
                let reply = self.exchange(request, budget)?;
                let values = values(&reply).filter(|values| values.len() == wanted.len());
                values.map(Some).ok_or_else(|| self.nonsense(&reply))
            }
            "unknown" => Err(self.no_answer("answered `unknown`")),
            other => Err(self.nonsense(other)),
        }
    }

    fn exchange(&mut self, request: String, budget: &Budget) -> Result<String, Error> {
        budget.check()?;
        let process = match self.process.take() {
            Some(process) => process,
            None => self.launch()?,
        };
        let began = Instant::now();
        process.send(request);
        let reply = loop {
            if let Some(reply) = process.receive(POLL) {
                break reply;
            }
            budget.check()?;
            if !budget.has_timeout() && began.elapsed() > PATIENCE {
                let error = self.no_answer(&format!("gave no answer in {} s", PATIENCE.as_secs()));
                return Err(error.with_help("a time limit, if there is one, replaces this one"));
            }
        };
        let (Reply::Whole(text) | Reply::Last(text)) = &reply;
        if let Some(complaint) = complaint(text) {
            let message = format!("{} reports: {}", self.solver.name(), quoted(complaint));
            return Err(Error::input(message));
        }
        let Reply::Whole(text) = reply else {
            return Err(self.no_answer("ended without an answer"));
        };
        self.process = Some(process);
        Ok(text)
    }

    fn launch(&self) -> Result<Process, Error> {
        Process::start(self.solver.command()).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => Error::input(format!("{} was not found", self.solver.name()))
                .with_help("install it, as with `apt-get install z3`, and put it on the PATH"),
            _ => Error::input(format!("cannot start {}: {cause}", self.solver.name())),
        })
    }

    fn no_answer(&self, what: &str) -> Error {
        let message = format!("{} {what}", self.solver.name());
        Error::Limit(Limit::Solver, Box::new(Diagnostic::new(message)))
    }
}

/// The second halves of the pairs that `get-value` gives.
fn values(reply: &str) -> Option<Vec<String>> {
    let pairs = members(split(reply)?.first()?)?;
    pairs.into_iter().map(|pair| Some((*members(pair)?.get(1)?).to_owned())).collect()
}

fn complaint(reply: &str) -> Option<&str> {
    let start = reply.lines().find_map(|line| line.strip_prefix("(error \""))?;
    Some(start.trim_end().trim_end_matches("\")"))
}

fn quoted(words: &str) -> String {
    words.trim().chars().take(QUOTED).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
