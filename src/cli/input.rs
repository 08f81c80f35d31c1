//! Where a formula comes from: a file, standard input or the command line.

use std::io;
use std::path::{Path, PathBuf};

use crate::budget::Budget;
use crate::syntax::{decode, read_limited};
use crate::{Error, Program, Solver};

// The arguments of a command that takes one formula.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(super) struct FormulaArgs {
    /// The formula's file, or - for standard input
    file: Option<PathBuf>,
    /// The formula itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT")]
    text: Option<String>,
}

impl FormulaArgs {
    pub(super) fn input(self) -> Input {
        match self.file {
            Some(path) => Input::path(path),
            None => Input::text(self.text.unwrap_or_default()),
        }
    }
}

pub(super) enum Input {
    File(PathBuf),
    Text { name: &'static str, text: Result<String, Error> },
}

impl Input {
    /// A file, or standard input for `-`. That is read here, so that waiting for it counts
    /// neither as work nor against the time limit.
    pub(super) fn path(path: PathBuf) -> Self {
        if path != Path::new("-") {
            return Self::File(path);
        }
        let name = "<stdin>";
        let text = read_limited(name, io::stdin().lock()).and_then(|bytes| decode(name, bytes));
        Self::Text { name, text }
    }

    pub(super) fn text(text: String) -> Self {
        Self::Text { name: "<text>", text: Ok(text) }
    }

    /// What answers and messages call it.
    pub(super) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Text { name, .. } => (*name).to_owned(),
        }
    }

    pub(super) fn load(self, solver: &Solver, budget: &Budget) -> Result<Program, Error> {
        match self {
            Self::File(path) => solver.load_within(&path, budget),
            Self::Text { name, text } => solver.parse_within(name, text?, budget),
        }
    }
}
