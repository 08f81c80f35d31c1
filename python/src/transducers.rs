//! Transducers.

use std::path::PathBuf;

use mso::transducer::Transducer as Inner;
use pyo3::prelude::*;

use crate::calls::{Limits, brief, call, call_once};
use crate::data;
use crate::programs::{Program, nth};

#[pyclass(frozen, module = "mso._native")]
pub struct Transducer(Inner);

type Word = Vec<u64>;

/// A program, and the number of one of its queries.
type Formula<'py> = (PyRef<'py, Program>, usize);

/// The offset in letters and in bytes, and a message.
type Rejection = (u64, u64, String);

/// An input, and an output or a rejection for each of two transducers.
type Difference = (Word, [Option<Word>; 2]);

/// Whether it holds, a counterexample's input and output, and a warning.
type Checked = (bool, Option<(Word, Word)>, Option<String>);

#[pymethods]
impl Transducer {
    #[staticmethod]
    fn parse(py: Python<'_>, text: String, limits: Limits) -> PyResult<Self> {
        call(py, limits, move |options| Inner::parse(&text, options)).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, limits: Limits) -> PyResult<Self> {
        call_once(py, limits, move |options| Inner::load(&path, options)).map(Self)
    }

    #[staticmethod]
    fn huffman(py: Python<'_>, text: &[u8]) -> PyResult<(Self, Self)> {
        brief(py, || Inner::huffman(text)).map(|(encoder, decoder)| (Self(encoder), Self(decoder)))
    }

    fn types(&self) -> (String, String) {
        (self.0.input().to_string(), self.0.output().to_string())
    }

    fn states(&self) -> usize {
        self.0.states()
    }

    fn warnings(&self) -> Vec<String> {
        data::messages(self.0.warnings())
    }

    fn run(
        &self,
        py: Python<'_>,
        input: Vec<u8>,
        limits: Limits,
    ) -> PyResult<(Vec<u8>, Option<Rejection>)> {
        let transducer = self.0.clone();
        call(py, limits, move |options| {
            let mut output = Vec::new();
            let rejection = Inner::run(&[&transducer], &input[..], &mut output, options)?;
            Ok((output, rejection.map(|it| (it.offset, it.byte, it.to_string()))))
        })
    }

    fn then(&self, py: Python<'_>, next: &Self, limits: Limits) -> PyResult<Self> {
        let (first, next) = (self.0.clone(), next.0.clone());
        call(py, limits, move |options| first.then(&next, options)).map(Self)
    }

    fn minimize(&self, py: Python<'_>, limits: Limits) -> PyResult<Self> {
        let transducer = self.0.clone();
        call(py, limits, move |options| transducer.minimize(options)).map(Self)
    }

    fn difference(
        &self,
        py: Python<'_>,
        other: &Self,
        limits: Limits,
    ) -> PyResult<Option<Difference>> {
        let (first, other) = (self.0.clone(), other.0.clone());
        let found = call(py, limits, move |options| first.difference(&other, options))?;
        Ok(found.map(|it| (it.input, it.outputs)))
    }

    fn check(
        &self,
        py: Python<'_>,
        inputs: Option<Formula<'_>>,
        outputs: Formula<'_>,
        allow_vacuous: bool,
        limits: Limits,
    ) -> PyResult<Checked> {
        let own = |(program, index): Formula<'_>| (program.0.clone(), index);
        let (transducer, inputs, outputs) = (self.0.clone(), inputs.map(own), own(outputs));
        let checked = call(py, limits, move |options| {
            let inputs = inputs.as_ref().map(|(program, index)| nth(program.queries(), *index));
            let mut options = options.clone();
            options.allow_vacuous = allow_vacuous;
            transducer.check(inputs, nth(outputs.0.queries(), outputs.1), &options)
        })?;
        Ok((
            checked.holds,
            checked.counterexample.map(|it| (it.input, it.output)),
            checked.warning.map(|it| it.message),
        ))
    }

    fn write(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let (transducer, format) = (self.0.clone(), data::format(format)?);
        call(py, Limits::default(), move |_| data::written(|out| transducer.write(format, out)))
    }
}
