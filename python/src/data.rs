//! The library's values as tuples, lists and dicts, and back.

use mso::{Assignment, Diagnostic, Error, Format, Kind, Node, Passage, Proof, Value, Variable};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PySet, PyString};

use crate::calls::exception;

/// The values, the length, the word, the depth and the tree.
pub type Witness<'py> =
    (Bound<'py, PyDict>, usize, Option<String>, Option<usize>, Option<Vec<String>>);

/// The values, the length, the word and the tree.
#[derive(FromPyObject)]
pub struct Given<'py>(Bound<'py, PyDict>, Option<usize>, Option<String>, Option<Vec<String>>);

/// The file, the line, the column and the text.
pub type Quotation = (String, usize, usize, String, Option<String>);

/// The fields of Python's `Proof`.
#[derive(IntoPyObject)]
pub struct Proved<'py> {
    holds: bool,
    is_cover: bool,
    example: Option<Witness<'py>>,
    counterexample: Option<Witness<'py>>,
    bound: Option<Bound<'py, PyDict>>,
    conjunct: Option<Quotation>,
    hidden_by: Option<Quotation>,
    without_value: Option<Quotation>,
    impossible_premises: Option<Vec<Quotation>>,
    warnings: Vec<String>,
}

pub fn witness(py: Python<'_>, assignment: Assignment) -> PyResult<Witness<'_>> {
    let tree = assignment.tree.map(|nodes| nodes.iter().map(Node::to_string).collect());
    Ok((
        values(py, &assignment.values)?,
        assignment.length,
        assignment.word,
        assignment.depth,
        tree,
    ))
}

pub fn optional(py: Python<'_>, assignment: Option<Assignment>) -> PyResult<Option<Witness<'_>>> {
    assignment.map(|it| witness(py, it)).transpose()
}

pub fn proved(py: Python<'_>, proof: Proof) -> PyResult<Proved<'_>> {
    let quotations = |all: Vec<Passage>| all.into_iter().map(quotation).collect();
    Ok(Proved {
        holds: proof.holds,
        is_cover: proof.is_cover,
        example: optional(py, proof.example)?,
        counterexample: optional(py, proof.counterexample)?,
        bound: proof.explanation.as_ref().map(|it| values(py, &it.bound)).transpose()?,
        conjunct: proof.explanation.and_then(|it| it.conjunct).map(quotation),
        hidden_by: proof.hidden_by.map(quotation),
        without_value: proof.without_value.map(quotation),
        impossible_premises: proof.impossible_premises.map(quotations),
        warnings: messages(&proof.warnings),
    })
}

pub fn quotation(passage: Passage) -> Quotation {
    (passage.place.file, passage.place.line, passage.place.column, passage.text, passage.name)
}

pub fn variables(all: &[Variable]) -> Vec<(String, &'static str)> {
    let kind = |kind| match kind {
        Kind::Boolean => "boolean",
        Kind::Position => "position",
        _ => "set",
    };
    all.iter().map(|variable| (variable.name.clone(), kind(variable.kind))).collect()
}

pub fn messages<'a>(all: impl IntoIterator<Item = &'a Diagnostic>) -> Vec<String> {
    all.into_iter().map(Diagnostic::to_string).collect()
}

pub fn format(name: &str) -> PyResult<Format> {
    Ok(match name {
        "text" => Format::Text,
        "json" => Format::Json,
        "dot" => Format::Dot,
        "svg" => Format::Svg,
        "mona" => Format::Mona,
        "hoa" => Format::Hoa,
        _ => {
            return Err(PyValueError::new_err(
                "the formats are text, json, dot, svg, mona and hoa",
            ));
        }
    })
}

/// What `write` writes. Writing to memory only fails with an error that wraps one of the library's.
pub fn written(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)
        .map_err(|cause| cause.downcast::<Error>().unwrap_or(mso::Limit::Memory.into()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn values<'py>(py: Python<'py>, all: &[(String, Value)]) -> PyResult<Bound<'py, PyDict>> {
    let dict = PyDict::new(py);
    for (name, value) in all {
        let value = match value {
            Value::Boolean(truth) => truth.into_bound_py_any(py)?,
            Value::Position(at) => at.into_bound_py_any(py)?,
            Value::Set(elements) => PySet::new(py, elements)?.into_any(),
            Value::Nodes(nodes) => PySet::new(py, nodes.iter().map(Node::to_string))?.into_any(),
            node => node.to_string().into_bound_py_any(py)?,
        };
        dict.set_item(name, value)?;
    }
    Ok(dict)
}

impl Given<'_> {
    /// The assignment, and whether its length was given.
    pub fn assignment(self, is_on_trees: bool) -> PyResult<(Assignment, bool)> {
        let Self(values, length, word, tree) = self;
        let node =
            |text: &str| text.parse::<Node>().map_err(|error| exception(values.py(), &error));
        let mut assignment = Assignment::new(length.unwrap_or(0));
        for (name, value) in values.iter() {
            let wrong = |_| {
                let wanted =
                    if is_on_trees { "a node such as 'root.0'" } else { "a natural number" };
                PyTypeError::new_err(format!(
                    "the value of {name} must be a bool, {wanted}, or a set of those"
                ))
            };
            let value = if value.is_instance_of::<PyBool>() {
                Value::Boolean(value.is_truthy()?)
            } else if value.is_instance_of::<PyString>() && is_on_trees {
                Value::Node(node(&value.extract::<String>()?)?)
            } else if let Ok(at) = value.extract() {
                Value::Position(at)
            } else if is_on_trees {
                let texts = value
                    .try_iter()
                    .and_then(|all| all.map(|it| it?.extract()).collect::<PyResult<Vec<String>>>());
                Value::Nodes(
                    texts.map_err(wrong)?.iter().map(|it| node(it)).collect::<PyResult<_>>()?,
                )
            } else {
                let elements = value
                    .try_iter()
                    .and_then(|all| all.map(|it| it?.extract()).collect::<PyResult<Vec<usize>>>());
                let mut elements = elements.map_err(wrong)?;
                elements.sort_unstable();
                elements.dedup();
                Value::Set(elements)
            };
            assignment.values.push((name.extract()?, value));
        }
        assignment.word = word;
        assignment.tree =
            tree.map(|nodes| nodes.iter().map(|it| node(it)).collect()).transpose()?;
        Ok((assignment, length.is_some()))
    }
}
