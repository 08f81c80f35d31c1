//! The library's face for transducers: reading, writing, and what can be read off one.

mod analysis;
mod check;
mod rules;
mod running;

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

pub use self::analysis::Difference;
pub use self::check::{Checked, Counterexample};
pub use self::rules::{Expression, Rule};
pub use self::running::Rejection;
use super::machine::Machine;
use super::{PrefixCode, Type};
use crate::api::Options;
use crate::error::{Diagnostic, Error};
use crate::format::{Format, Metered};
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::{self, Sources};

/// A symbolic transducer with registers. Clones are cheap, and `Display` gives the text of a `.st` file.
#[derive(Clone)]
pub struct Transducer {
    machine: Arc<Machine>,
    /// What messages call it.
    name: String,
    /// The text that it was read from, and where each rule of each state stands in that.
    origin: Option<Arc<(Sources, Vec<Vec<Span>>)>>,
    warnings: Vec<Diagnostic>,
}

impl Transducer {
    /// Reads the text of a `.st` file.
    pub fn parse(text: &str, options: &Options) -> Result<Self, Error> {
        let (name, budget) = ("<text>", &options.budget());
        Self::read(name, syntax::copy_text(name, text, budget)?, budget)
    }

    /// Reads a `.st` file.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let (path, budget) = (path.as_ref(), &options.budget());
        Self::read(&path.display().to_string(), syntax::read_file(path, budget)?, budget)
    }

    /// The encoder, from `u8` to `u1`, and the decoder of Huffman's code for the bytes of a text.
    /// The text must not be empty.
    pub fn huffman(text: &[u8]) -> Result<(Self, Self), Error> {
        let mut counts = [0; 256];
        text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Self::huffman_of_counts(&counts)
    }

    /// The type of the letters that it reads.
    pub fn input(&self) -> Type {
        self.machine.signature.input
    }

    /// The type of the letters that it emits.
    pub fn output(&self) -> Type {
        self.machine.signature.output
    }

    /// The number of its states.
    pub fn states(&self) -> usize {
        self.machine.control.states.len()
    }

    /// What is likely to be a slip in its text, or what [`Self::minimize`] left undecided.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Writes it as [`Format::Text`], which is a `.st` file, or draws it as dot or SVG.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        self.write_within(format, &Budget::unlimited(), &mut out)
    }

    pub(crate) fn read(
        name: &str,
        text: impl Into<syntax::Text>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let file = sources.add(name, text, None)?;
        let parsed = super::syntax::parse(&mut sources, file, budget)?;
        let origin = Some(Arc::new((sources, parsed.spans)));
        Ok(Self { origin, warnings: parsed.warnings, ..Self::new(parsed.machine, name) })
    }

    pub(crate) fn huffman_of_counts(counts: &[u64; 256]) -> Result<(Self, Self), Error> {
        let code = PrefixCode::huffman(counts);
        let code = code.ok_or_else(|| Error::input("the text is empty, so it has no code"))?;
        Ok((Self::new(code.encoder(), "<encoder>"), Self::new(code.decoder(), "<decoder>")))
    }

    /// An [`Error`] that is not the writer's comes wrapped.
    pub(crate) fn write_within(
        &self,
        format: Format,
        budget: &Budget,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let out = &mut Metered::new(out, budget);
        match format {
            Format::Text => self.machine.write_text(out),
            Format::Dot => self.machine.write_dot(out),
            #[cfg(feature = "svg")]
            Format::Svg => {
                out.write_all(self.machine.svg(budget).map_err(io::Error::other)?.as_bytes())
            }
            _ => Err(io::Error::other(Error::input(format!(
                "a transducer cannot be written as {format:?}"
            )))),
        }
    }

    fn new(machine: Machine, name: &str) -> Self {
        Self {
            machine: Arc::new(machine),
            name: name.to_owned(),
            origin: None,
            warnings: Vec::new(),
        }
    }

    /// Fails unless there is a transducer, and each emits what the next reads.
    fn require_pipeline(pipeline: &[&Self]) -> Result<(), Error> {
        match pipeline.windows(2).find(|pair| pair[0].output() != pair[1].input()) {
            Some([a, b]) => {
                let (emitted, read) = (a.output(), b.input());
                let message =
                    format!("`{}` emits `{emitted}`, but `{}` reads `{read}`", a.name, b.name);
                Err(Error::input(message).with_help("put a transducer between them that converts"))
            }
            _ if pipeline.is_empty() => Err(Error::input("a pipeline needs a transducer")),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Transducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        self.machine.write_text(&mut text).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&text))
    }
}

impl fmt::Debug for Transducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Transducer");
        fields.field("name", &self.name).field("states", &self.states()).finish_non_exhaustive()
    }
}
