//! Answers about transducers.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::format::printable;
use crate::transducer::Type;

/// An input that refutes a claim about one transducer or two.
#[derive(Clone)]
pub(crate) struct Transduced {
    /// Those of the input and of the outputs.
    pub types: (Type, Type),
    pub input: Vec<u64>,
    /// For each transducer, what to call its output, and that unless it rejects the input.
    pub outputs: Vec<(String, Option<Vec<u64>>)>,
}

impl Transduced {
    pub(super) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "  counterexample of length {}:", self.input.len())?;
        writeln!(out, "    input {}", self.types.0.spell(&self.input))?;
        self.outputs.iter().try_for_each(|(name, output)| {
            let output = output.as_ref().map(|word| self.types.1.spell(word));
            writeln!(
                out,
                "    {} {}",
                printable(name),
                output.as_deref().unwrap_or("none: it rejects the input")
            )
        })
    }
}

impl Serialize for Transduced {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("input", &Word(self.types.0, &self.input))?;
        for (key, (_, output)) in ["output", "other_output"].iter().zip(&self.outputs) {
            map.serialize_entry(key, &output.as_ref().map(|word| Word(self.types.1, word)))?;
        }
        map.end()
    }
}

/// A string for `char`, and otherwise a list of numbers.
struct Word<'a>(Type, &'a [u64]);

impl Serialize for Word<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Type::Char => String::from_iter(self.1.iter().filter_map(|&it| self.0.character(it)))
                .serialize(serializer),
            _ => self.1.serialize(serializer),
        }
    }
}
