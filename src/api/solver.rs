//! From text to a program.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use bumpalo::Bump;

use super::{Logic, Options, Program};
use crate::error::Error;
use crate::limits::{Budget, Bulky};
use crate::logic::{self, Theory};
use crate::sfa::BitVectors;
use crate::syntax::ast::Span;
use crate::syntax::temporal::{self, Choices, Reading};
use crate::syntax::{self, SourceId, Sources};

/// Reads programs. Clones are cheap, and any number of threads can use one solver.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(super) options: Options,
    pub(super) letters: Arc<OnceLock<BitVectors>>,
}

/// What a text is taken for, unless it turns out to be a program in MONA's language.
#[derive(Clone, Copy)]
enum Expected {
    Program,
    FiniteTraces,
    InfiniteTraces,
}

impl Solver {
    /// A solver with the given limits and settings.
    pub fn new(options: Options) -> Self {
        Self { options, letters: Arc::default() }
    }

    /// Reads a program from text, and carries out its `export`s.
    pub fn parse(&self, text: &str) -> Result<Program, Error> {
        let (name, budget) = ("<text>", &self.options.budget());
        let program = self.parse_within(name, syntax::copy_text(name, text, budget)?, budget)?;
        exported(program, budget)
    }

    /// Reads a program from a file, and carries out its `export`s.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Program, Error> {
        let budget = &self.options.budget();
        exported(self.load_within(path.as_ref(), budget)?, budget)
    }

    /// The same solver with other options.
    #[cfg(feature = "cli")]
    pub(crate) fn with_options(&self, options: Options) -> Self {
        Self { options, letters: self.letters.clone() }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn parse_within(
        &self,
        name: &str,
        text: impl Into<syntax::Text>,
        budget: &Budget,
    ) -> Result<Program, Error> {
        let mut sources = Sources::default();
        let root = sources.add(name, text, None)?;
        self.read(sources, root, self.expected(None), budget)
    }

    pub(crate) fn load_within(&self, path: &Path, budget: &Budget) -> Result<Program, Error> {
        let mut sources = Sources::default();
        let root = sources.load(path, budget)?;
        self.read(sources, root, self.expected(Some(path)), budget)
    }

    fn expected(&self, path: Option<&Path>) -> Expected {
        let extension = path.and_then(Path::extension).unwrap_or_default().to_ascii_lowercase();
        match (self.options.logic, extension.to_str()) {
            (Some(Logic::Ltlf), _) | (None, Some("ltlf")) => Expected::FiniteTraces,
            (None, Some("ltl" | "pltl")) => Expected::InfiniteTraces,
            _ => Expected::Program,
        }
    }

    fn read(
        &self,
        mut sources: Sources,
        root: SourceId,
        expected: Expected,
        budget: &Budget,
    ) -> Result<Program, Error> {
        let choices = self.options.temporal_choices()?;
        let temporal = match expected {
            Expected::Program => None,
            Expected::FiniteTraces => {
                Some(self.temporal_theory(&mut sources, root, choices, budget))
            }
            Expected::InfiniteTraces => Some(Err(about_infinite_traces(&sources))),
        };
        let (theory, reading) = match temporal {
            Some(Ok((theory, reading))) => (theory, Some(reading)),
            Some(Err(limit @ Error::Limit(..))) => return Err(limit),
            Some(Err(mistake)) => match self.theory(&mut sources, root, budget) {
                Err(Error::Input(_)) if !temporal::is_meant_as_program(&sources, budget) => {
                    return Err(mistake);
                }
                theory => (theory?, None),
            },
            None => (
                self.theory(&mut sources, root, budget)
                    .map_err(|error| if_temporal(error, &sources, choices, budget))?,
                None,
            ),
        };
        Program::new(self.clone(), sources, theory, reading, budget)
    }

    fn theory(
        &self,
        sources: &mut Sources,
        root: SourceId,
        budget: &Budget,
    ) -> Result<Theory, Error> {
        let (arena, conventions) = (Bump::new(), self.options.conventions());
        let file = syntax::parse(&arena, sources, root, conventions.allow_files, budget)?;
        logic::lower(file, sources, conventions, budget)
    }

    fn temporal_theory(
        &self,
        sources: &mut Sources,
        root: SourceId,
        choices: Choices,
        budget: &Budget,
    ) -> Result<(Theory, Reading), Error> {
        sources.survey(root, budget)?;
        let arena = Bump::new();
        let (file, reading) = temporal::parse(&arena, sources, choices, budget)?;
        Ok((logic::lower(file, sources, self.options.conventions(), budget)?, reading))
    }
}

fn about_infinite_traces(sources: &Sources) -> Error {
    let message = "a `.ltl` or `.pltl` file is usually about infinite traces, \
                   but only finite ones are decided here";
    sources.error(Span::default(), message).with_help(
        "if finite traces are meant, end the name in `.ltlf` or choose the logic `ltlf`, \
         as with `--logic ltlf`",
    )
}

fn exported(program: Program, budget: &Budget) -> Result<Program, Error> {
    let program = Bulky::new(program, budget);
    program.export(budget)?;
    Ok(program.into_inner())
}

/// Adds advice to the error for a text that is a temporal formula.
fn if_temporal(error: Error, sources: &Sources, choices: Choices, budget: &Budget) -> Error {
    match error {
        Error::Input(_) if temporal::has_operators(sources, choices, budget) => error.with_help(
            "this is a temporal formula: choose the logic `ltlf`, as with `--logic ltlf`",
        ),
        error => error,
    }
}
