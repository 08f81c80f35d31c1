//! From text to a program.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use bumpalo::Bump;

use super::{Options, Program};
use crate::budget::Budget;
use crate::error::Error;
use crate::guard::BitVectors;
use crate::logic;
use crate::syntax::{self, SourceId, Sources};

/// Reads programs. Clones are cheap, and any number of threads can use one solver.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(super) options: Options,
    pub(super) letters: Arc<OnceLock<BitVectors>>,
}

impl Solver {
    /// A solver with the given limits and settings.
    pub fn new(options: Options) -> Self {
        Self { options, letters: Arc::default() }
    }

    /// Reads a program from text, and carries out its `export`s.
    pub fn parse(&self, text: &str) -> Result<Program, Error> {
        let (name, budget) = ("<text>", &self.options.budget());
        self.parse_within(name, syntax::copy_text(name, text, budget)?, budget)
    }

    /// Reads a program from a file, and carries out its `export`s.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        self.load_within(path.as_ref(), &self.options.budget())
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn parse_within(
        &self,
        name: &str,
        text: String,
        budget: &Budget,
    ) -> Result<Program, Error> {
        let mut sources = Sources::default();
        let root = sources.add(name, text, None)?;
        self.read(sources, root, budget)
    }

    pub(crate) fn load_within(&self, path: &Path, budget: &Budget) -> Result<Program, Error> {
        let mut sources = Sources::default();
        let root = sources.load(path, budget)?;
        self.read(sources, root, budget)
    }

    fn read(
        &self,
        mut sources: Sources,
        root: SourceId,
        budget: &Budget,
    ) -> Result<Program, Error> {
        let dialect = self.options.dialect();
        let theory = {
            let arena = Bump::new();
            let file = syntax::parse(&arena, &mut sources, root, dialect.allow_files, budget)?;
            logic::lower(file, &sources, dialect, budget)?
        };
        Program::new(self.clone(), sources, theory, budget)
    }
}
