//! Running a pipeline in constant memory. Each stage reads a batch of letters at a time.

mod code;
mod stage;
mod streams;
mod table;

use std::io::{self, Read, Write};

use rustc_hash::FxHashMap;

pub(crate) use self::stage::Cause;
use self::stage::Stage;
use self::streams::{Reader, write_letters};
use self::table::BATCH;
use super::machine::{Machine, StateId};
use super::term::Term;
use crate::error::Error;
use crate::limits::{Budget, Limit, deeper};

/// Two rules of a state that apply at once, by their places.
pub(crate) type Overlap = (StateId, [usize; 2]);

/// Where and why a pipeline cannot go on.
#[derive(Debug)]
pub(crate) struct Fault {
    pub stage: usize,
    pub state: StateId,
    /// What that stage was reading; `None` at the end of its input.
    pub letter: Option<u64>,
    pub cause: Cause,
    /// The letters and the bytes of the pipeline's input that came before.
    pub offset: (u64, u64),
}

pub(crate) enum Interruption {
    Fault(Fault),
    Unwritten(io::Error),
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Interruption {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

type Sink<'a> = dyn FnMut(&[u64]) -> io::Result<()> + 'a;

struct Pipeline<'a> {
    stages: Vec<Stage<'a>>,
    budget: &'a Budget,
}

/// Runs machines whose types meet. What they emit before a fault is written too.
pub(crate) fn stream(
    machines: &[&Machine],
    input: &mut dyn Read,
    out: &mut dyn Write,
    budget: &Budget,
) -> Result<(), Interruption> {
    let (kind, mut bytes) = (machines[machines.len() - 1].signature.output, Vec::new());
    let mut reader = Reader::new(machines[0].signature.input, input);
    let mut pipeline = Pipeline::new(machines, budget);
    let mut write =
        |out: &mut dyn Write, letters: &[u64]| write_letters(kind, letters, &mut bytes, out);
    pipeline.open(&mut |letters| write(out, letters))?;
    loop {
        if reader.is_drained() {
            out.flush().map_err(Interruption::Unwritten)?;
        }
        if !reader.advance()? {
            let done = pipeline.finish(&mut |letters| write(out, letters));
            return done.map_err(|stop| stop.at(reader.offset(0)));
        }
        let saved = Vec::from_iter(pipeline.stages.iter().map(Stage::save));
        match pipeline.push(0, reader.letters(), &mut |letters| write(out, letters)) {
            Ok(()) => {}
            Err(stop @ Interruption::Fault(_)) => {
                let read = pipeline.letters_before_fault(&saved, reader.letters())?;
                return Err(stop.at(reader.offset(read)));
            }
            Err(other) => return Err(other),
        }
    }
}

/// The first overlap that a run on the word meets, if nothing else stops it before.
pub(super) fn overlap_on(
    machine: &Machine,
    word: &[u64],
    budget: &Budget,
) -> Result<Option<Overlap>, Limit> {
    let (mut pipeline, discard) = (Pipeline::new(&[machine], budget), &mut |_: &[u64]| Ok(()));
    match pipeline.push(0, word, discard).and_then(|()| pipeline.finish(discard)) {
        Err(Interruption::Fault(Fault { state, cause: Cause::TwoRules(rules), .. })) => {
            Ok(Some((state, rules)))
        }
        Err(Interruption::Failed(Error::Limit(limit, _))) => Err(limit),
        _ => Ok(None),
    }
}

impl Interruption {
    fn at(self, offset: (u64, u64)) -> Self {
        if let Self::Fault(fault) = self { Self::Fault(Fault { offset, ..fault }) } else { self }
    }
}

impl<'a> Pipeline<'a> {
    fn new(machines: &[&'a Machine], budget: &'a Budget) -> Self {
        Self { stages: machines.iter().map(|machine| Stage::new(machine)).collect(), budget }
    }

    /// Passes the initial outputs on. That of a later stage comes first.
    fn open(&mut self, sink: &mut Sink<'_>) -> Result<(), Interruption> {
        (0..self.stages.len()).rev().try_for_each(|stage| {
            let mut batches = self.stages[stage].opening().chunks(BATCH);
            batches.try_for_each(|batch| self.push(stage + 1, batch, sink))
        })
    }

    fn finish(&mut self, sink: &mut Sink<'_>) -> Result<(), Interruption> {
        (0..self.stages.len()).try_for_each(|stage| {
            self.stages[stage].finish().map_err(|cause| self.fault(stage, None, cause))?;
            self.pass_on(stage, sink)
        })
    }

    fn push(
        &mut self,
        stage: usize,
        mut letters: &[u64],
        sink: &mut Sink<'_>,
    ) -> Result<(), Interruption> {
        if stage == self.stages.len() {
            return sink(letters).map_err(Interruption::Unwritten);
        }
        while !letters.is_empty() {
            self.budget.check()?;
            let (read, fault) = self.stages[stage].feed(letters);
            // A later stage may stop at an earlier letter.
            self.pass_on(stage, sink)?;
            letters = &letters[read..];
            fault.map_or(Ok(()), |cause| Err(self.fault(stage, Some(letters[0]), cause)))?;
        }
        Ok(())
    }

    fn pass_on(&mut self, stage: usize, sink: &mut Sink<'_>) -> Result<(), Interruption> {
        let Stage { buffer, emitted, long, .. } = &mut self.stages[stage];
        let (buffer, emitted) = (std::mem::take(buffer), std::mem::take(emitted));
        let (long, start) = long.take().unwrap_or((&[], emitted));
        let passed = deeper(|| {
            self.push(stage + 1, &buffer[..start], sink)?;
            self.push_long(stage + 1, long, &buffer[start..emitted], sink)
        });
        self.stages[stage].buffer = buffer;
        passed
    }

    /// Spells out a long output, given the values of its terms in the order in which they first occur.
    fn push_long(
        &mut self,
        stage: usize,
        output: &[Term],
        abridged: &[u64],
        sink: &mut Sink<'_>,
    ) -> Result<(), Interruption> {
        let mut values = FxHashMap::default();
        for batch in output.chunks(BATCH) {
            self.budget.check()?;
            let letters = Vec::from_iter(batch.iter().map(|&term| {
                let known = values.len();
                *values.entry(term).or_insert_with(|| abridged[known])
            }));
            self.push(stage, &letters, sink)?;
        }
        Ok(())
    }

    /// Goes through the letters again, one by one, from the `saved` states.
    fn letters_before_fault(
        &mut self,
        saved: &[(StateId, Vec<u64>)],
        letters: &[u64],
    ) -> Result<usize, Interruption> {
        self.stages.iter_mut().zip(saved).for_each(|(stage, saved)| stage.restore(saved));
        for (read, letter) in letters.chunks(1).enumerate() {
            match self.push(0, letter, &mut |_| Ok(())) {
                Err(Interruption::Fault(_)) => return Ok(read),
                other => other?,
            }
        }
        Ok(letters.len())
    }

    fn fault(&self, stage: usize, letter: Option<u64>, cause: Cause) -> Interruption {
        let state = self.stages[stage].state;
        Interruption::Fault(Fault { stage, state, letter, cause, offset: (0, 0) })
    }
}
