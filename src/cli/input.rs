//! Where a formula comes from: a file, standard input or the command line.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::progress::Progress;
use crate::limits::Budget;
use crate::syntax::{Text, read_file, read_text};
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
    Stdin,
    Text(String),
}

impl Input {
    /// A file, or standard input for `-`.
    pub(super) fn path(path: PathBuf) -> Self {
        if path == Path::new("-") { Self::Stdin } else { Self::File(path) }
    }

    pub(super) fn text(text: String) -> Self {
        Self::Text(text)
    }

    /// The file that it may come from.
    pub(super) fn file(&self) -> Option<&Path> {
        match self {
            Self::File(path) => Some(path),
            Self::Stdin => Some(Path::new("/dev/stdin")),
            Self::Text(_) => None,
        }
    }

    /// What answers and messages call it.
    pub(super) fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Stdin => "<stdin>".to_owned(),
            Self::Text(_) => "<text>".to_owned(),
        }
    }

    pub(super) fn read(self, budget: &Budget, progress: &Progress) -> Result<Text, Error> {
        match self {
            Self::File(path) => read_file(&path, budget),
            Self::Stdin if is_stdin_a_file() => read_text(&self.name(), io::stdin().lock(), budget),
            Self::Stdin => progress.hidden(|| read_text(&self.name(), Awaited(budget), budget)),
            Self::Text(text) => Ok(text.into()),
        }
    }

    pub(super) fn load(
        self,
        solver: &Solver,
        budget: &Budget,
        progress: &Progress,
    ) -> Result<Program, Error> {
        match self {
            Self::File(path) => solver.load_within(&path, budget),
            _ => solver.parse_within(&self.name(), self.read(budget, progress)?, budget),
        }
    }
}

/// Standard input, as a stream of any length.
pub(super) fn stdin(budget: &Budget) -> Box<dyn Read + '_> {
    if is_stdin_a_file() { Box::new(io::stdin().lock()) } else { Box::new(Awaited(budget)) }
}

/// Standard input. Waiting for it counts neither as work nor against the time limit.
struct Awaited<'a>(&'a Budget);

impl Read for Awaited<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.waiting(|| io::stdin().read(buffer))
    }
}

/// A file keeps nobody waiting, so reading it is work.
pub(super) fn is_stdin_a_file() -> bool {
    cfg!(unix) && Path::new("/dev/stdin").is_file()
}
