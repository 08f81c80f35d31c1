//! Where a formula comes from: a file, standard input or the command line.

use std::io;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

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

/// The arguments of a command that takes several formulas, in the order in which they were given.
pub(super) struct FormulaList(pub Vec<FormulaArgs>);

impl clap::Args for FormulaList {
    fn augment_args(command: Command) -> Command {
        let files = Arg::new("files")
            .help("A formula's file, or - for standard input")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .required_unless_present("texts");
        let texts = Arg::new("texts")
            .help("A formula itself, in place of a file")
            .short('e')
            .long("expression")
            .value_name("TEXT");
        command.args([files, texts].map(|arg| arg.action(ArgAction::Append)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for FormulaList {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many::<PathBuf>("files").into_iter().flatten();
        let files = files.map(|file| FormulaArgs { file: Some(file.clone()), text: None });
        let texts = matches.get_many::<String>("texts").into_iter().flatten();
        let texts = texts.map(|text| FormulaArgs { file: None, text: Some(text.clone()) });
        let mut all: Vec<_> =
            places("files").zip(files).chain(places("texts").zip(texts)).collect();
        all.sort_by_key(|&(place, _)| place);
        let all: Vec<_> = all.into_iter().map(|(_, formula)| formula).collect();
        if all.iter().filter(|formula| formula.file.as_deref() == Some(Path::new("-"))).count() > 1
        {
            let message = "standard input can be read only once";
            return Err(clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, message));
        }
        Ok(Self(all))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|list| *self = list)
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
