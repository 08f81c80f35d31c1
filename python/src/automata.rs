//! Automata on words and on trees.

use std::sync::Arc;

use mso::{Letter, Status};
use pyo3::prelude::*;

use crate::calls::{Limits, brief, call};
use crate::data::{self, Witness};

#[pyclass(frozen, module = "mso._native")]
pub struct Automaton(pub Arc<mso::Automaton>);

#[pyclass(frozen, module = "mso._native")]
pub struct TreeAutomaton(pub Arc<mso::TreeAutomaton>);

/// The names that hold, and the symbol.
type Step = (Vec<String>, Option<String>);

#[pymethods]
impl Automaton {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        call(py, Limits::default(), move |options| mso::Automaton::parse(&text, options))
            .map(|it| Self(Arc::new(it)))
    }

    fn variables(&self) -> Vec<(String, &'static str)> {
        data::variables(self.0.variables())
    }

    fn states(&self) -> usize {
        self.0.states()
    }

    fn has_alphabet(&self) -> bool {
        self.0.has_alphabet()
    }

    fn start(&self, booleans: Vec<String>) -> usize {
        self.0.start_with(&Vec::from_iter(booleans.iter().map(String::as_str)))
    }

    fn status(&self, state: usize) -> Option<&'static str> {
        self.0.status(state).map(|status| match status {
            Status::Accept => "accepting",
            Status::Reject => "rejecting",
            _ => "undefined",
        })
    }

    fn run(&self, py: Python<'_>, state: usize, word: Vec<Step>) -> PyResult<usize> {
        let letter = |(names, symbol): Step| {
            symbol.into_iter().fold(Letter::new(names), Letter::with_symbol)
        };
        brief(py, || self.0.run(state, &Vec::from_iter(word.into_iter().map(letter))))
    }

    fn edges(
        &self,
        py: Python<'_>,
        limits: Limits,
    ) -> PyResult<Vec<(Option<usize>, usize, String)>> {
        let automaton = self.0.clone();
        let edges = call(py, limits, move |options| automaton.edges(options))?;
        Ok(edges.into_iter().map(|edge| (edge.source, edge.target, edge.guard)).collect())
    }

    fn cubes(
        &self,
        py: Python<'_>,
        source: Option<usize>,
        target: usize,
        most: usize,
    ) -> PyResult<Vec<Vec<(String, bool)>>> {
        brief(py, || Ok(self.0.cubes(source, target).take(most).collect()))
    }

    fn two_valued(&self, py: Python<'_>, limits: Limits) -> PyResult<Self> {
        let automaton = self.0.clone();
        call(py, limits, move |options| automaton.two_valued(options)).map(|it| Self(Arc::new(it)))
    }

    /// In little-endian bytes.
    fn count(&self, py: Python<'_>, length: usize, limits: Limits) -> PyResult<Vec<u8>> {
        let automaton = self.0.clone();
        call(py, limits, move |options| Ok(automaton.count(length, options)?.to_bytes_le()))
    }

    fn sample<'py>(
        &self,
        py: Python<'py>,
        length: usize,
        number: usize,
        seed: Option<u64>,
        limits: Limits,
    ) -> PyResult<Vec<Witness<'py>>> {
        let automaton = self.0.clone();
        let samples =
            call(py, limits, move |options| automaton.sample(length, number, seed, options))?;
        samples
            .into_iter()
            .map(|sample| py.check_signals().and_then(|()| data::witness(py, sample)))
            .collect()
    }

    fn write(&self, py: Python<'_>, format: &str, limits: Limits) -> PyResult<String> {
        let (automaton, format) = (self.0.clone(), data::format(format)?);
        call(py, limits, move |options| automaton.to_text(format, options))
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

#[pymethods]
impl TreeAutomaton {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        call(py, Limits::default(), move |options| mso::TreeAutomaton::parse(&text, options))
            .map(|it| Self(Arc::new(it)))
    }

    fn variables(&self) -> Vec<(String, &'static str)> {
        data::variables(self.0.variables())
    }

    fn states(&self) -> usize {
        self.0.states()
    }

    fn write(&self, py: Python<'_>, format: &str, limits: Limits) -> PyResult<String> {
        let (automaton, format) = (self.0.clone(), data::format(format)?);
        call(py, limits, move |options| automaton.to_text(format, options))
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
