//! Programs, and the questions about their queries, which are known by their numbers.

use std::path::PathBuf;
use std::sync::Arc;

use mso::{Consistency, Dialect, Error, Logic, Next, Options, Query, Solver};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::automata::{Automaton, TreeAutomaton};
use crate::calls::{Limits, call, call_once};
use crate::data::{self, Given, Proved, Quotation, Witness};

#[pyclass(frozen, module = "mso._native")]
pub struct Program(pub Arc<mso::Program>);

/// The keywords that say how a text is read.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    logic: Option<String>,
    dialect: Option<String>,
    next: Option<String>,
    at_start: bool,
    at_end: bool,
    allow_files: bool,
    allow_vacuous: bool,
}

/// The verdict, an example, a counterexample, and warnings.
type Answer<'py> = (String, Option<Witness<'py>>, Option<Witness<'py>>, Vec<String>);

/// Whether it holds, a counterexample, and warnings.
type Compared<'py> = (bool, Option<Witness<'py>>, Vec<String>);

#[pymethods]
impl Program {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String, reading: Reading, limits: Limits) -> PyResult<Self> {
        let (allow_files, solver) = (reading.allow_files, reading.solver()?);
        let parse = move |options: &Options| solver(options).parse(&text).map(Arc::new);
        if allow_files { call_once(py, limits, parse) } else { call(py, limits, parse) }.map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, reading: Reading, limits: Limits) -> PyResult<Self> {
        let solver = reading.solver()?;
        call_once(py, limits, move |options| solver(options).load(&path).map(Arc::new)).map(Self)
    }

    fn variables(&self) -> Vec<(String, &'static str)> {
        data::variables(self.0.variables())
    }

    fn titles(&self) -> Vec<Option<&str>> {
        self.0.queries().map(|query| query.title()).collect()
    }

    fn warnings(&self) -> Vec<String> {
        data::messages(&self.0.warnings())
    }

    fn is_on_trees(&self) -> bool {
        self.0.is_on_trees()
    }

    fn plain_next(&self) -> Option<String> {
        self.0.plain_next().map(|next| format!("{next:?}").to_lowercase())
    }

    fn read_at(&self) -> Option<String> {
        self.0.read_at().map(|step| format!("{step:?}").to_lowercase())
    }

    fn check<'py>(&self, py: Python<'py>, query: usize, limits: Limits) -> PyResult<Answer<'py>> {
        let answer = self.ask(py, query, limits, |query| query.check())?;
        let warnings = data::messages(&answer.warning());
        let (example, counterexample) =
            (data::optional(py, answer.example)?, data::optional(py, answer.counterexample)?);
        Ok((answer.verdict.to_string(), example, counterexample, warnings))
    }

    fn witness<'py>(
        &self,
        py: Python<'py>,
        query: usize,
        value: bool,
        limits: Limits,
    ) -> PyResult<Option<Witness<'py>>> {
        let find =
            move |query: Query<'_>| if value { query.example() } else { query.counterexample() };
        data::optional(py, self.ask(py, query, limits, find)?)
    }

    fn valid<'py>(&self, py: Python<'py>, query: usize, limits: Limits) -> PyResult<Proved<'py>> {
        data::proved(py, self.ask(py, query, limits, |query| query.valid())?)
    }

    fn prove<'py>(&self, py: Python<'py>, query: usize, limits: Limits) -> PyResult<Proved<'py>> {
        data::proved(py, self.ask(py, query, limits, |query| query.prove())?)
    }

    fn prove_all<'py>(&self, py: Python<'py>, limits: Limits) -> PyResult<Vec<Proved<'py>>> {
        let program = self.0.clone();
        let proofs: Vec<_> = call(py, limits, move |options| {
            program.limited(options).prove().into_iter().collect()
        })?;
        proofs.into_iter().map(|proof| data::proved(py, proof)).collect()
    }

    fn conflict(
        &self,
        py: Python<'_>,
        limits: Limits,
    ) -> PyResult<(Option<Vec<Quotation>>, Vec<String>)> {
        let program = self.0.clone();
        let found = call(py, limits, move |options| program.limited(options).conflict())?;
        let warnings = data::messages(&found.warning());
        let Consistency::Conflict(passages) = found else { return Ok((None, warnings)) };
        Ok((Some(passages.into_iter().map(data::quotation).collect()), warnings))
    }

    fn compare<'py>(
        &self,
        py: Python<'py>,
        query: usize,
        other: (PyRef<'py, Self>, usize),
        both_ways: bool,
        limits: Limits,
    ) -> PyResult<Compared<'py>> {
        let (program, index) = (other.0.0.clone(), other.1);
        let found = self.ask(py, query, limits, move |query| {
            let other = nth(program.queries(), index);
            if both_ways { query.equiv(other) } else { query.implies(other) }
        })?;
        Ok((found.holds, data::optional(py, found.counterexample)?, data::messages(&found.warning)))
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        query: usize,
        given: Given<'_>,
        limits: Limits,
    ) -> PyResult<Option<bool>> {
        let ((assignment, has_length), program) =
            (given.assignment(self.0.is_on_trees())?, self.0.clone());
        self.ask(py, query, limits, move |query| {
            let mut assignment = assignment.clone();
            if !has_length {
                assignment.length = program.implied_length(&assignment)?;
            }
            query.evaluate(&assignment)
        })
    }

    fn automaton(&self, py: Python<'_>, query: usize, limits: Limits) -> PyResult<Automaton> {
        self.ask(py, query, limits, |query| query.automaton()).map(|it| Automaton(Arc::new(it)))
    }

    fn tree_automaton(
        &self,
        py: Python<'_>,
        query: usize,
        limits: Limits,
    ) -> PyResult<TreeAutomaton> {
        self.ask(py, query, limits, |query| query.tree_automaton())
            .map(|it| TreeAutomaton(Arc::new(it)))
    }

    fn draw(
        &self,
        py: Python<'_>,
        given: Given<'_>,
        format: &str,
        limits: Limits,
    ) -> PyResult<String> {
        let (assignment, format, program) =
            (given.assignment(true)?.0, data::format(format)?, self.0.clone());
        call(py, limits, move |options| program.limited(options).draw(&assignment, format))
    }
}

impl Reading {
    /// What makes a solver that reads so, of the limits of a call.
    fn solver(self) -> PyResult<impl Fn(&Options) -> Solver> {
        let Self { logic, dialect, next, at_start, at_end, allow_files, allow_vacuous } = self;
        let logic = choose("logic", logic, &[("mso", Logic::Mso), ("ltlf", Logic::Ltlf)])?;
        let dialects =
            [("plain", Dialect::Plain), ("spot", Dialect::Spot), ("lydia", Dialect::Lydia)];
        let dialect = choose("dialect", dialect, &dialects)?;
        let next = choose("next", next, &[("strong", Next::Strong), ("weak", Next::Weak)])?;
        Ok(move |options: &Options| {
            let mut options = options.clone();
            options.logic = logic;
            options.dialect = dialect;
            options.next = next;
            options.at_start = at_start;
            options.at_end = at_end;
            options.allow_files = allow_files;
            options.allow_vacuous = allow_vacuous;
            Solver::new(options)
        })
    }
}

impl Program {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        query: usize,
        limits: Limits,
        question: impl Fn(Query<'_>) -> Result<T, Error> + Send + Sync + 'static,
    ) -> PyResult<T> {
        let program = self.0.clone();
        call(py, limits, move |options| question(nth(program.limited(options).queries(), query)))
    }
}

pub fn nth<'a>(mut queries: impl Iterator<Item = Query<'a>>, index: usize) -> Query<'a> {
    queries.nth(index).expect("the package only hands out queries that exist")
}

fn choose<T: Copy>(
    keyword: &str,
    given: Option<String>,
    table: &[(&str, T)],
) -> PyResult<Option<T>> {
    let wrong = || {
        let mut names = Vec::from_iter(table.iter().map(|(name, _)| format!("'{name}'")));
        let last = names.pop().unwrap_or_default();
        PyValueError::new_err(format!("{keyword} must be {} or {last}", names.join(", ")))
    };
    given
        .map(|name| table.iter().find(|it| it.0 == name).map(|it| it.1).ok_or_else(wrong))
        .transpose()
}
