//! Gives a formula file to mso or MONA, and reads the answer.
//!
//! Output is read piece by piece: a child's peak memory starts from what this process holds.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::str::FromStr;
use std::time::Duration;
use std::{env, fmt};

use serde::{Deserialize, Serialize};

use super::process::{self, End, Limits};

/// How much of a process's output is searched for a message.
const MESSAGE_BYTES: u64 = 2000;

pub enum Tool {
    /// The program, and flags for it.
    Mso(PathBuf, Vec<String>),
    Mona(PathBuf),
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    /// The verdict and the witnesses.
    Check,
    /// The whole minimal automaton, in MONA's external format.
    Dfa,
}

/// The main formula's verdict, or why there is none.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    Valid,
    Satisfiable,
    Unsatisfiable,
    Timeout,
    Memory,
    Error,
}

impl Outcome {
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Valid | Self::Satisfiable | Self::Unsatisfiable)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

pub struct Measurement {
    pub answer: Answer,
    /// Of the whole process, by the wall clock.
    pub seconds: f64,
    pub peak_bytes: u64,
}

pub struct Answer {
    pub outcome: Outcome,
    /// Known if mso was given `--stats`.
    pub largest_states: Option<u64>,
    /// Known for [`Task::Dfa`].
    pub final_states: Option<u64>,
    /// The cause of an [`Outcome::Error`].
    pub message: Option<String>,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, largest_states: None, final_states: None, message: None }
    }
}

impl Tool {
    /// The first `mona` on the `PATH` that is not mso, which answers to that name too; and those
    /// before it that are.
    pub fn find_mona() -> (Option<Self>, Vec<PathBuf>) {
        let is_program = |path: &PathBuf| {
            path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0)
        };
        let folders = env::var_os("PATH");
        let paths = folders.iter().flat_map(env::split_paths).map(|folder| folder.join("mona"));
        let mut stand_ins = Vec::new();
        for path in paths.filter(is_program) {
            if !is_mso(&path).unwrap_or(false) {
                return (Some(Self::Mona(path)), stand_ins);
            }
            stand_ins.push(path);
        }
        (None, stand_ins)
    }

    /// Runs the tool once. Its output goes to files in the folder `scratch`.
    pub fn measure(
        &self,
        task: Task,
        formula: &Path,
        limits: Limits,
        scratch: &Path,
    ) -> io::Result<Measurement> {
        let (stdout, stderr) = (&scratch.join("stdout"), &scratch.join("stderr"));
        let run = process::run(self.command(task, formula, limits), limits, [stdout, stderr])?;
        let answer = match run.end {
            End::Timeout => Outcome::Timeout.into(),
            End::Memory => Outcome::Memory.into(),
            End::Exited(status) => {
                let (output, messages) = (BufReader::new(File::open(stdout)?), beginning(stderr)?);
                let answer = match (self, task) {
                    _ if !status.success() => None,
                    (Self::Mso(..), Task::Check) => read_json(output),
                    (Self::Mona(_), Task::Check) => read_analysis(output),
                    (_, Task::Dfa) => read_automaton(output, &messages),
                };
                match answer {
                    Some(answer) => answer,
                    None => self.failure(status, &(messages + &beginning(stdout)?)),
                }
            }
        };
        let seconds = run.time.as_micros() as f64 / 1e6;
        Ok(Measurement { answer, seconds, peak_bytes: run.peak_bytes })
    }

    fn command(&self, task: Task, formula: &Path, limits: Limits) -> Command {
        let (Self::Mso(program, _) | Self::Mona(program)) = self;
        let mut command = Command::new(program);
        command.args(match (self, task) {
            (Self::Mso(..), Task::Check) => &["check", "--json"][..],
            (Self::Mso(..), Task::Dfa) => &["dfa", "--format=mona"],
            (Self::Mona(_), Task::Check) => &["-q"],
            (Self::Mona(_), Task::Dfa) => &["-xw"],
        });
        if let Self::Mso(_, flags) = self {
            command.arg(format!("--max-memory={}", limits.memory)).args(flags);
        }
        command.arg(formula);
        command
    }

    fn failure(&self, status: ExitStatus, output: &str) -> Answer {
        let is_memory = match self {
            // The only limit that it is told of.
            Self::Mso(..) => status.code() == Some(3),
            Self::Mona(_) => output.contains("out of memory") || output.contains("BDD too large"),
        };
        if is_memory {
            return Outcome::Memory.into();
        }
        let message = match serde_json::Deserializer::from_str(output).into_iter().next() {
            Some(Ok(Report { error: Some(Fault { message, line }), .. })) => {
                line.map_or(message.clone(), |line| format!("line {line}: {message}"))
            }
            _ => format!("no answer ({status})\n{output}").trim_end().to_owned(),
        };
        Answer { message: Some(message), ..Outcome::Error.into() }
    }
}

/// Whether a program is mso, in any version: a link, a copy or a script that calls it. One whose
/// file has that name somewhere is asked for its usage, in which mso says what it is.
fn is_mso(program: &Path) -> io::Result<bool> {
    let mut words = BufReader::new(File::open(program)?).split(b'm').map_while(Result::ok);
    if !words.any(|rest| rest.starts_with(b"so")) {
        return Ok(false);
    }
    let scratch = tempfile::tempdir()?;
    let [stdout, stderr] = ["stdout", "stderr"].map(|name| scratch.path().join(name));
    let limits = Limits { time: Duration::from_secs(10), memory: 1 << 30 };
    process::run(Command::new(program), limits, [&stdout, &stderr])?;
    Ok(beginning(&stderr)?.contains("This is mso."))
}

/// The start of a file, as text.
pub fn beginning(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MESSAGE_BYTES).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[derive(Deserialize)]
struct Report {
    verdict: Outcome,
    stats: Option<Stats>,
    error: Option<Fault>,
}

#[derive(Deserialize)]
struct Stats {
    largest: Size,
}

#[derive(Deserialize)]
struct Size {
    states: u64,
}

#[derive(Deserialize)]
struct Fault {
    message: String,
    line: Option<u64>,
}

fn read_json(output: impl Read) -> Option<Answer> {
    let mut reports = serde_json::Deserializer::from_reader(output).into_iter::<Report>();
    let report = reports.next()?.ok()?;
    // The main formula, whose verdict a point has, is then mostly just `true`.
    if reports.next().is_some() {
        let message = "a point has one verdict, so make the `verify` the main formula".to_owned();
        return Some(Answer { message: Some(message), ..Outcome::Error.into() });
    }
    let largest_states = report.stats.map(|stats| stats.largest.states);
    Some(Answer { largest_states, ..report.verdict.into() })
}

/// MONA names a verdict before the witnesses, unless it is `satisfiable`.
fn read_analysis(output: impl BufRead) -> Option<Answer> {
    const OPENINGS: [(&str, Outcome); 4] = [
        ("Formula is valid", Outcome::Valid),
        ("Formula is unsatisfiable", Outcome::Unsatisfiable),
        ("A counter-example", Outcome::Satisfiable),
        ("A satisfying example", Outcome::Satisfiable),
    ];
    output.split(b'\n').map_while(Result::ok).find_map(|line| {
        let found = OPENINGS.iter().find(|(opening, _)| line.starts_with(opening.as_bytes()));
        found.map(|&(_, outcome)| outcome.into())
    })
}

fn read_automaton(output: impl BufRead, stats: &str) -> Option<Answer> {
    let (mut lines, mut sizes) = (output.lines().map_while(Result::ok), None);
    let statuses: Vec<i8> = lines.find_map(|line| {
        sizes = sizes.take().or_else(|| numbers::<u64>(line.strip_prefix("state space sizes:")?));
        numbers(line.strip_prefix("final:")?)
    })?;
    let (mut accepts, mut rejects) = (false, false);
    let note = |state: usize| {
        let status = *statuses.get(state)?;
        accepts |= status == 1;
        rejects |= status == -1;
        Some(())
    };
    if sizes.is_some() { note_top_states(lines, note) } else { note_leaves(lines, note) }?;
    let outcome = match (accepts, rejects) {
        (false, _) => Outcome::Unsatisfiable,
        (true, false) => Outcome::Valid,
        (true, true) => Outcome::Satisfiable,
    };
    let largest_states = stats
        .lines()
        .find_map(|line| line.strip_prefix("largest automaton: ")?.split(' ').next()?.parse().ok());
    let states = sizes.map_or(statuses.len() as u64, |sizes| sizes.iter().sum());
    Some(Answer { largest_states, final_states: Some(states), ..outcome.into() })
}

fn numbers<T: FromStr>(line: &str) -> Option<Vec<T>> {
    line.split_whitespace().map(|it| it.parse().ok()).collect()
}

/// In a minimal automaton on words, the states that stand for assignments are those in the leaves.
fn note_leaves(
    lines: impl Iterator<Item = String>,
    mut note: impl FnMut(usize) -> Option<()>,
) -> Option<()> {
    for line in lines.take_while(|line| line != "end") {
        if let Some(leaf) = line.trim_start().strip_prefix("-1 ") {
            note(leaf.split(' ').next()?.parse().ok()?)?;
        }
    }
    Some(())
}

/// On trees, they are those that the table of the first state space leads to.
fn note_top_states(
    mut lines: impl Iterator<Item = String>,
    mut note: impl FnMut(usize) -> Option<()>,
) -> Option<()> {
    lines.find(|line| line.trim() == "behaviour:")?;
    let mut pending = BTreeSet::new();
    for row in lines.by_ref().take_while(|line| line.trim() != "bdd:") {
        pending.extend(numbers::<usize>(&row)?);
    }
    let nodes = lines.map_while(|line| <[isize; 3]>::try_from(numbers(&line)?).ok());
    let mut nodes = Vec::from_iter(nodes.map(Some));
    while let Some(at) = pending.pop_first() {
        match nodes.get_mut(at)?.take() {
            Some([-1, state, _]) => note(state as usize)?,
            Some([_, low, high]) => pending.extend([low as usize, high as usize]),
            None => {}
        }
    }
    Some(())
}
