//! Running transducers, and saying why a run stopped.

use std::fmt;
use std::io::{Read, Write};

use super::Transducer;
use crate::api::Options;
use crate::error::Error;
use crate::limits::Budget;
use crate::transducer::run::{Cause, Fault, Interruption, Overlap, stream};

/// Where and why an input was rejected. `Display` gives a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The number of letters before the one that was rejected, or of all if the end was.
    pub offset: u64,
    /// The same place in bytes.
    pub byte: u64,
    /// Which transducer could not go on, in which state and on what.
    pub reason: String,
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "the input is rejected at {}: {}",
            spell_offset((self.offset, self.byte)),
            self.reason
        )
    }
}

fn spell_offset((letters, bytes): (u64, u64)) -> String {
    if letters == bytes {
        format!("offset {letters}")
    } else {
        format!("offset {letters} (byte {bytes})")
    }
}

impl Transducer {
    /// Streams bytes through a pipeline, in constant memory. `u8` is bytes, `char` is UTF-8, and other
    /// types are decimal numbers between white space. What is emitted before a rejection is written
    /// too. It is an error if two rules apply at once.
    pub fn run(
        pipeline: &[&Self],
        mut input: impl Read,
        mut output: impl Write,
        options: &Options,
    ) -> Result<Option<Rejection>, Error> {
        let done = Self::run_within(pipeline, &mut input, &mut output, &options.budget());
        let flushed = done.and_then(|done| output.flush().map(|()| done));
        flushed.map_err(|cause| Error::input(format!("cannot write the output: {cause}")))?
    }

    /// The output on a word, or `None` if that is rejected. It follows all rules that apply, and it
    /// is an error if they give different outputs.
    pub fn apply(&self, word: &[u64], options: &Options) -> Result<Option<Vec<u64>>, Error> {
        if let Some(letter) = word.iter().find(|&&letter| !self.input().contains(letter)) {
            return Err(Error::input(format!("{letter} is no `{}`", self.input())));
        }
        self.only_output(word, self.machine.outputs(word, &options.budget())?)
    }

    /// The outer error is that of the writer.
    pub(crate) fn run_within(
        pipeline: &[&Self],
        input: &mut dyn Read,
        output: &mut dyn Write,
        budget: &Budget,
    ) -> std::io::Result<Result<Option<Rejection>, Error>> {
        let machines = Vec::from_iter(pipeline.iter().map(|it| &*it.machine));
        let checked = Self::require_pipeline(pipeline).map_err(Interruption::Failed);
        Ok(match checked.and_then(|()| stream(&machines, input, output, budget)) {
            Ok(()) => Ok(None),
            Err(Interruption::Fault(fault)) => pipeline[fault.stage].rejection(fault).map(Some),
            Err(Interruption::Failed(error)) => Err(error),
            Err(Interruption::Unwritten(cause)) => return Err(cause),
        })
    }

    pub(super) fn only_output(
        &self,
        word: &[u64],
        mut outputs: Vec<Vec<u64>>,
    ) -> Result<Option<Vec<u64>>, Error> {
        let [a, b] = &outputs[..] else { return Ok(outputs.pop()) };
        let (word, [a, b]) = (self.input().spell(word), [a, b].map(|it| self.output().spell(it)));
        Err(Error::input(format!(
            "`{}` is no function: on {word} it gives both {a} and {b}",
            self.name
        ))
        .with_help("`mso transducer run` names the rules that overlap"))
    }

    /// The error for two rules that apply at once, on the given occasion.
    pub(super) fn overlap(&self, (state, places): Overlap, occasion: &str) -> Error {
        let own = &self.machine.control.states[state];
        let kind = if own.rules[places[0]].target.is_some() { "transitions" } else { "finalizers" };
        let error = Error::input(format!(
            "two {kind} of the state `{}` overlap: both apply {occasion}",
            own.name
        ));
        let Some((sources, spans)) = self.origin.as_deref() else { return error };
        let [first, second] = places.map(|place| sources.place(spans[state][place]));
        error.at(second).with_help(format!("the other is at {first}"))
    }

    fn rejection(
        &self,
        Fault { state, letter, cause, offset, .. }: Fault,
    ) -> Result<Rejection, Error> {
        let read = letter.map(|letter| self.input().literal(letter));
        let what = match (cause, read) {
            (Cause::TwoRules(places), read) => {
                let read = read.unwrap_or_else(|| "the end".to_owned());
                return Err(self
                    .overlap((state, places), &format!("to {read}, at {}", spell_offset(offset))));
            }
            (Cause::NoCharacter(value), _) => format!("emits {value:#x}, which is no `char`"),
            (Cause::NoRule, Some(read)) => format!("has no transition for {read}"),
            (Cause::NoRule, None) => "has no `end` that applies".to_owned(),
        };
        let state = &self.machine.control.states[state].name;
        let reason = format!("the state `{state}` of `{}` {what}", self.name);
        Ok(Rejection { offset: offset.0, byte: offset.1, reason })
    }
}
