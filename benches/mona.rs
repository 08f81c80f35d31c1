//! Races mso against MONA on folders of formulas: `cargo bench --bench mona -- --help`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use walkdir::WalkDir;

use mso::cli::scale::process::{self, Limits};
use mso::cli::scale::tool::{Measurement, Task, Tool};

/// Runs MONA and mso on every .mso and .mona file, and prints MONA's time and memory over mso's
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench mona --")]
struct Args {
    /// Folders to search, or single files
    #[arg(default_value = "formulas")]
    folders: Vec<PathBuf>,
    /// Build the whole automaton, in place of the verdict and the witnesses
    #[arg(long)]
    dfa: bool,
    /// The limit of one run
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = parse_seconds)]
    timeout: Duration,
    /// The limit of one run, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 4096)]
    max_memory: u32,
    /// Skip the files that take MONA less than this
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = parse_seconds)]
    min_time: Duration,
    /// Take the median of this many runs
    #[arg(long, value_name = "N", default_value = "1")]
    runs: NonZeroUsize,
    /// Also run mso with these flags, separated by spaces; may be repeated
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    variant: Vec<String>,
    /// Cargo passes this, except under `cargo test --all-targets`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, Box<dyn std::error::Error + Send + Sync>> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

/// MONA's figures over those of one variant.
#[derive(Clone, Copy)]
struct Ratios {
    time: f64,
    memory: f64,
    /// Then it counts at the time limit, and with the memory that it had reached.
    has_failed: bool,
}

/// For each subfolder, the ratios of each variant on each file that MONA decided.
type Groups = BTreeMap<PathBuf, Vec<Vec<Ratios>>>;

fn main() -> ExitCode {
    if !std::env::args_os().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let outcome = race(&Args::parse(), &mut io::stdout());
    process::die_if_interrupted();
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::from(2)
        }
    }
}

/// Tells whether mso never contradicted MONA, nor refused a file that MONA decided.
fn race(args: &Args, out: &mut impl Write) -> io::Result<bool> {
    let mso = Path::new(env!("CARGO_BIN_EXE_mso"));
    let (Some(mona), _) = Tool::find_mona() else {
        eprintln!("MONA is not installed, so there is nothing to compare with.");
        return Ok(true);
    };
    let files = formula_files(&args.folders)?;
    let flags = || std::iter::once("").chain(args.variant.iter().map(String::as_str));
    let names = Vec::from_iter(flags().map(|it| format!("`{}`", format!("mso {it}").trim())));
    let variant = |it: &str| Tool::Mso(mso.into(), it.split_whitespace().map(From::from).collect());
    let variants = Vec::from_iter(flags().map(variant));

    process::defer_interruptions();
    let scratch = tempfile::tempdir()?;
    let columns = names.iter().map(|name| format!("{name} s | time | memory"));
    write_header(&format!("file | MONA s | MONA MiB | {}", join(columns)), out)?;
    let (mut groups, mut faults, mut undecided) = (Groups::new(), Vec::new(), 0);
    for (group, file) in files {
        let theirs = args.median(&mona, &file, scratch.path(), args.min_time)?;
        let expected = theirs.answer.outcome;
        if theirs.seconds < args.min_time.as_secs_f64() {
            continue;
        }
        let mebibytes = theirs.peak_bytes as f64 / f64::from(1 << 20);
        let (mut cells, mut row) = (vec![seconds(&theirs), format!("{mebibytes:.1}")], Vec::new());
        for (name, variant) in names.iter().zip(&variants) {
            let ours = args.median(variant, &file, scratch.path(), Duration::ZERO)?;
            cells.push(seconds(&ours));
            if !expected.is_verdict() {
                cells.push("– | –".into());
                continue;
            }
            let (found, place) = (ours.answer.outcome, file.display());
            if let Some(message) = &ours.answer.message {
                faults.push(format!("{place}: {name} failed: {message}"));
            } else if found.is_verdict() && found != expected {
                faults.push(format!("{place}: {name} says {found}, but MONA says {expected}"));
            }
            let has_failed = !found.is_verdict();
            let counted = if has_failed { args.timeout.as_secs_f64() } else { ours.seconds };
            let memory = theirs.peak_bytes as f64 / ours.peak_bytes as f64;
            let ratios = Ratios { time: theirs.seconds / counted, memory, has_failed };
            cells.push(means([ratios].into_iter()));
            row.push(ratios);
        }
        writeln!(out, "| {} | {} |", cell(&file), cells.join(" | "))?;
        if expected.is_verdict() {
            groups.entry(group).or_default().push(row);
        } else {
            undecided += 1;
        }
    }
    write_means(&groups, &names, out)?;
    writeln!(
        out,
        "\nTime and memory are MONA's over mso's, so higher is better. Each † is a file without \
         an answer from mso, counted at the time limit. Files that MONA did not decide, and that \
         are in no mean: {undecided}."
    )?;
    faults.iter().for_each(|fault| eprintln!("FAULT: {fault}"));
    Ok(faults.is_empty())
}

impl Args {
    /// A run that fails, or takes less than `least`, is not repeated.
    fn median(
        &self,
        tool: &Tool,
        file: &Path,
        scratch: &Path,
        least: Duration,
    ) -> io::Result<Measurement> {
        let task = if self.dfa { Task::Dfa } else { Task::Check };
        let limits = Limits { time: self.timeout, memory: u64::from(self.max_memory) << 20 };
        let mut runs = Vec::new();
        for _ in 0..self.runs.get() {
            let run = tool.measure(task, file, limits, scratch)?;
            if !run.answer.outcome.is_verdict() || run.seconds < least.as_secs_f64() {
                return Ok(run);
            }
            runs.push(run);
        }
        runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(runs.swap_remove((runs.len() - 1) / 2))
    }
}

/// Each file with its group: the subfolder that it lies under, or else the folder itself.
fn formula_files(folders: &[PathBuf]) -> io::Result<Vec<(PathBuf, PathBuf)>> {
    let mut files = Vec::new();
    for folder in folders {
        for entry in WalkDir::new(folder).sort_by_file_name() {
            let entry = entry?;
            let path = entry.path();
            if path.is_file() && path.extension().is_some_and(|it| it == "mso" || it == "mona") {
                let group = path.ancestors().nth(entry.depth().saturating_sub(1).max(1));
                files.push((group.unwrap_or(folder).to_owned(), path.to_owned()));
            }
        }
    }
    if files.is_empty() { Err(io::Error::other("found no .mso or .mona file")) } else { Ok(files) }
}

fn write_means(groups: &Groups, names: &[String], out: &mut impl Write) -> io::Result<()> {
    writeln!(out)?;
    write_header("geometric means | mso | files | time | memory", out)?;
    let all = Vec::from_iter(groups.values().flatten().cloned());
    let parts = groups.iter().map(|(folder, rows)| (cell(folder), rows));
    for (label, rows) in parts.chain((groups.len() > 1).then(|| ("all".into(), &all))) {
        for (index, name) in names.iter().enumerate() {
            let means = means(rows.iter().map(|row| row[index]));
            writeln!(out, "| {label} | {name} | {} | {means} |", rows.len())?;
        }
    }
    Ok(())
}

/// The two cells for the geometric means of time and memory.
fn means(all: impl ExactSizeIterator<Item = Ratios> + Clone) -> String {
    let mean = |of: fn(Ratios) -> f64| {
        (all.clone().map(|ratios| of(ratios).ln()).sum::<f64>() / all.len() as f64).exp()
    };
    let mark = match all.clone().filter(|ratios| ratios.has_failed).count() {
        0 => String::new(),
        1 => " †".into(),
        failures => format!(" ({failures} †)"),
    };
    format!("{:.2}×{mark} | {:.2}×", mean(|it| it.time), mean(|it| it.memory))
}

fn seconds(run: &Measurement) -> String {
    let outcome = run.answer.outcome;
    if outcome.is_verdict() { format!("{:.4}", run.seconds) } else { outcome.to_string() }
}

fn write_header(cells: &str, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "| {cells} |\n|---|{}", "--:|".repeat(cells.matches('|').count()))
}

fn join(cells: impl Iterator<Item = String>) -> String {
    Vec::from_iter(cells).join(" | ")
}

fn cell(path: &Path) -> String {
    path.display().to_string().replace('|', "\\|").replace(char::is_control, " ")
}
