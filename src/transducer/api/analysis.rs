//! Fusing, minimizing and comparing transducers.

use std::sync::Arc;

use super::Transducer;
use crate::api::Options;
use crate::error::{Diagnostic, Error};
use crate::limits::Budget;
use crate::transducer::machine::{MAX_REGISTERS, Machine};
use crate::transducer::{Comparison, Workshop, compare, fuse_all, reduce};

/// An input that tells two transducers apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// No shorter one does.
    pub input: Vec<u64>,
    /// The output of each, or `None` if it rejects the input.
    pub outputs: [Option<Vec<u64>>; 2],
}

impl Transducer {
    /// The fusion: one transducer that does what `next` does to the output of this one.
    pub fn then(&self, next: &Self, options: &Options) -> Result<Self, Error> {
        Self::fuse_within(&[self, next], options, &options.budget())
    }

    /// A transducer for the same function with no more states, and as a rule fewer. If this one is
    /// deterministic and has no registers, none without registers has fewer.
    pub fn minimize(&self, options: &Options) -> Result<Self, Error> {
        self.minimize_within(options, &options.budget())
    }

    /// A shortest input on which the two differ, if there is one. It is an error if their types
    /// differ, or if one turns out to give two outputs.
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Option<Difference>, Error> {
        self.difference_within(other, options, &options.budget())
    }

    pub(crate) fn fuse_within(
        pipeline: &[&Self],
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        Self::require_pipeline(pipeline)?;
        if let [only] = pipeline {
            return Ok((*only).clone());
        }
        let fused = work(pipeline, "fused", options, budget, fuse_all)?;
        if fused.signature.registers.len() > MAX_REGISTERS {
            return Err(Error::input(format!(
                "the pipeline has more registers than the limit of {MAX_REGISTERS}"
            )));
        }
        Ok(Self::new(fused, &Vec::from_iter(pipeline.iter().map(|it| &*it.name)).join(" | ")))
    }

    pub(crate) fn minimize_within(
        &self,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (machine, has_doubts) =
            work(&[self], "minimized", options, budget, |machines, workshop| {
                Ok((reduce(machines[0].clone(), workshop)?, workshop.has_doubts()))
            })?;
        let doubt = Diagnostic {
            help: Some("an SMT solver decides them: `--solver z3`".to_owned()),
            ..Diagnostic::new(
                "some terms are too hard for diagrams; the result is right, but may have more states than it needs",
            )
        };
        Ok(Self {
            warnings: Vec::from_iter(has_doubts.then_some(doubt)),
            ..Self::new(machine, &self.name)
        })
    }

    pub(crate) fn difference_within(
        &self,
        other: &Self,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Difference>, Error> {
        let sides = [self, other];
        if (self.input(), self.output()) != (other.input(), other.output()) {
            let [a, b] = sides
                .map(|it| format!("`{}` turns `{}` into `{}`", it.name, it.input(), it.output()));
            return Err(Error::input(format!("the types differ: {a}, but {b}")));
        }
        match work(&sides, "compared", options, budget, |it, workshop| {
            compare([it[0], it[1]], workshop)
        })? {
            Comparison::Same => Ok(None),
            Comparison::Different(input, [a, b]) => {
                let outputs = [self.only_output(&input, a)?, other.only_output(&input, b)?];
                Ok(Some(Difference { input, outputs }))
            }
            Comparison::Overlapping(input, side, overlap) => {
                let word = self.input().spell(&input);
                let occasion =
                    format!("on the input {word}, and with registers that cannot be compared");
                Err(sides[side].overlap(overlap, &occasion))
            }
        }
    }
}

/// Does `task` on the transducers' machines. A limit says that they were being `done`.
pub(super) fn work<T: Send + 'static>(
    transducers: &[&Transducer],
    done: &str,
    options: &Options,
    budget: &Budget,
    task: impl FnOnce(&[&Machine], &Workshop<'_>) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let machines = Vec::from_iter(transducers.iter().map(|it| it.machine.clone()));
    let given = Vec::from_iter(transducers.iter().map(|it| &*it.machine));
    let result = Workshop::run(options.smt_solver.as_ref(), &given, budget, move |workshop| {
        task(&Vec::from_iter(machines.iter().map(Arc::as_ref)), workshop)
    });
    result.map_err(|error| match &error {
        Error::Limit(_, diagnostic) if diagnostic.help.is_none() => {
            let names =
                Vec::from_iter(transducers.iter().map(|it| format!("`{}`", it.name))).join(", ");
            let verb = if transducers.len() == 1 { "was" } else { "were" };
            error.with_help(format!("{names} {verb} being {done}"))
        }
        _ => error,
    })
}
