//! `mso eval`: the main formula's value on one assignment.

use std::ffi::OsString;
use std::mem::ManuallyDrop;

use rustc_hash::FxHashMap;

use super::flags::Flags;
use super::input::Input;
use super::job::Job;
use super::output::Exit;
use crate::format::report::Outcome;
use crate::{Assignment, Error, Kind, Program, Value, Variable};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The formula's file, or - for standard input; left out after -e
    #[arg(required_unless_present = "text", value_hint = clap::ValueHint::FilePath)]
    file: Option<OsString>,
    /// A value for each free variable, as in x=3 P={1,2} b=true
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
    #[command(flatten)]
    flags: Flags,
}

pub(super) fn run(Args { file, mut values, text, length, word, flags }: Args) -> Exit {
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
        let values = read_values(program.variables(), &values)?;
        let length = word_length(&program, length, word.as_deref(), &values)?;
        let assignment = Assignment { length, values, word, ..Assignment::default() };
        let value =
            job.ask(program, |program, session| session.evaluate(program.main(), &assignment))?;
        Ok(Outcome::Evaluated { assignment, value })
    })
}

/// The value of every variable, in the order of declaration.
fn read_values(variables: &[Variable], given: &[String]) -> Result<Vec<(String, Value)>, Error> {
    let mut texts: FxHashMap<&str, Vec<&str>> =
        variables.iter().map(|variable| (variable.name.as_str(), Vec::new())).collect();
    for argument in given {
        let Some((name, text)) = argument.split_once('=') else {
            return Err(Error::input(format!("`{argument}` is not of the form NAME=VALUE"))
                .with_help("write `x=3`, `P={1,2}` or `b=true`, without spaces"));
        };
        let name = name.trim();
        texts.get_mut(name).ok_or_else(|| not_free(name, variables))?.push(text.trim());
    }
    let named = |variable: &Variable| {
        Ok((variable.name.clone(), read_value(variable, &texts[variable.name.as_str()])?))
    };
    variables.iter().map(named).collect()
}

fn not_free(name: &str, variables: &[Variable]) -> Error {
    let error = Error::input(format!("the formula has no free variable `{name}`"));
    match variables.iter().min_by_key(|variable| strsim::levenshtein(name, &variable.name)) {
        Some(nearest) => error.with_help(format!("the nearest is `{}`", nearest.name)),
        None => error,
    }
}

fn read_value(Variable { name, kind }: &Variable, texts: &[&str]) -> Result<Value, Error> {
    let (wanted, sample) = match kind {
        Kind::Boolean => ("`true` or `false`", "true"),
        Kind::Position => ("a position", "3"),
        Kind::Set => ("a set of positions", "{1,2}"),
    };
    let advise =
        |message| Error::input(message).with_help(format!("write, say, `{name}={sample}`"));
    let wrong = |text| advise(format!("`{name}` takes {wanted}, not `{text}`"));
    match (kind, texts) {
        (_, []) => Err(advise(format!("`{name}` has no value"))),
        (Kind::Boolean, [text]) => text.parse().map(Value::Boolean).map_err(|_| wrong(text)),
        (Kind::Position, [text]) => text.parse().map(Value::Position).map_err(|_| wrong(text)),
        // Shells turn an unquoted `P={1,2}` into `P=1 P=2`.
        (Kind::Set, _) => {
            let mut elements = Vec::new();
            for text in texts {
                elements.extend(read_elements(text).ok_or_else(|| wrong(text))?);
            }
            elements.sort_unstable();
            elements.dedup();
            Ok(Value::Set(elements))
        }
        _ => Err(Error::input(format!("`{name}` has more than one value"))),
    }
}

/// Reads `{1,2}`, `[1,2]` as answers in JSON have it, or `1,2`.
fn read_elements(text: &str) -> Option<Vec<usize>> {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    match inside('{', '}').or_else(|| inside('[', ']')).map(str::trim) {
        Some("") => Some(Vec::new()),
        list => list.unwrap_or(text).split(',').map(|at| at.trim().parse().ok()).collect(),
    }
}

fn word_length(
    program: &Program,
    given: Option<usize>,
    word: Option<&str>,
    values: &[(String, Value)],
) -> Result<usize, Error> {
    match (given, program.alphabet(), word) {
        (_, Some(_), None) => {
            Err(Error::input("the formula declares an alphabet, so it needs a word")
                .with_help("add `--word WORD`"))
        }
        (_, None, Some(_)) => {
            Err(Error::input("`--word` needs a formula that declares an alphabet"))
        }
        (Some(length), ..) => Ok(length),
        (None, Some(letters), Some(word)) => Ok(letters.read(word).map_err(Error::input)?.len()),
        (None, None, None) if program.has_end() => {
            Err(Error::input("the formula's value depends on the length of the word")
                .with_help("add `--length N`"))
        }
        (None, None, None) => {
            let last = values.iter().filter_map(|(_, value)| match value {
                Value::Boolean(_) | Value::Node(_) | Value::Nodes(_) => None,
                Value::Position(at) => Some(at),
                Value::Set(elements) => elements.last(),
            });
            Ok(last.max().map_or(0, |last| last.saturating_add(1)))
        }
    }
}
