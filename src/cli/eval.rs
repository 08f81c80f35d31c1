//! `mso eval`: the main formula's value on one assignment.

use std::ffi::OsString;
use std::mem::ManuallyDrop;

use super::flags::Flags;
use super::input::Input;
use super::job::Job;
use super::output::Exit;
use super::report::Outcome;
use super::values::Reader;
use crate::{Assignment, Error, Program};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The formula's file, or - for standard input; left out after -e
    #[arg(required_unless_present = "text", value_hint = clap::ValueHint::FilePath)]
    file: Option<OsString>,
    /// A value for each free variable, as in x=3 P={1,2} b=true, or on trees x=root.0.1 P={root,root.1}
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// The formula itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT")]
    text: Option<String>,
    /// The length of the word, which M2L-Str needs
    #[arg(long, value_name = "N")]
    length: Option<usize>,
    /// The word, if the formula declares an alphabet
    #[arg(long, allow_hyphen_values = true)]
    word: Option<String>,
    /// The nodes of the tree in M2L-Tree, as a set [default: the values' nodes and their ancestors]
    #[arg(long, value_name = "NODES")]
    tree: Vec<String>,
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { file, mut values, text, length, word, tree, flags }: Args) -> Exit {
    let input = match text {
        Some(text) => {
            // With no file, clap has taken the first value for one.
            values.splice(..0, file.map(|first| first.to_string_lossy().into_owned()));
            Input::text(text)
        }
        None => Input::path(file.unwrap_or_default().into()),
    };
    let solver = ManuallyDrop::new(flags.solver());
    let job = Job::start(&flags, &solver, input.name());
    job.conclude(|| {
        let program = job.load(input)?;
        job.mention_readings();
        let reader = Reader { forest: program.forest(), budget: &job.budget };
        let values = reader.values(program.variables(), &values)?;
        let given = match (program.forest(), length.is_some() || word.is_some()) {
            (Some(_), true) => {
                return Err(Error::input(
                    "`--length` and `--word` are for words, but the formula is about trees",
                )
                .with_help("`--tree` gives the nodes of the tree in M2L-Tree"));
            }
            (Some(_), false) => {
                Assignment { values, tree: reader.tree(&tree)?, ..Assignment::default() }
            }
            (None, _) if !tree.is_empty() => {
                return Err(Error::input("`--tree` is for trees, but the formula is about words"));
            }
            (None, _) => {
                let given = Assignment { values, word, ..Assignment::default() };
                Assignment { length: word_length(&program, length, &given)?, ..given }
            }
        };
        let assignment = program.admit(given, &job.budget)?;
        let value =
            job.ask(program, |program, session| session.evaluate(program.main(), &assignment))?;
        Ok(Outcome::Evaluated { assignment, value })
    })
}

fn word_length(
    program: &Program,
    given: Option<usize>,
    assignment: &Assignment,
) -> Result<usize, Error> {
    match (given, program.alphabet(), &assignment.word) {
        (_, Some(_), None) => {
            Err(Error::input("the formula declares an alphabet, so it needs a word")
                .with_help("add `--word WORD`"))
        }
        (_, None, Some(_)) => {
            Err(Error::input("`--word` needs a formula that declares an alphabet"))
        }
        (Some(length), ..) => Ok(length),
        (None, None, _) => {
            program.implied_length(assignment).map_err(|it| it.with_help("add `--length N`"))
        }
        (None, ..) => program.implied_length(assignment),
    }
}
