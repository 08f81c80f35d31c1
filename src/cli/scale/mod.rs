//! `mso scale`: how time and memory grow along a family of formulas.

mod experiment;
pub mod process;
mod record;
mod series;
mod source;
mod summary;
pub mod tool;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::NonEmptyStringValueParser;
use clap::value_parser;

use self::experiment::Experiment;
use self::process::Limits;
use self::record::Record;
use self::series::Series;
use self::source::Source;
use self::tool::{Task, Tool};
use super::families::Family;
use super::flags::{one_of, parse_seconds, parse_size};
use super::generate::family_name;
use super::output::{self, Exit};
use crate::format::is_same_file;
use crate::{Error, Minimizer};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Rival {
    /// The `mona` on the PATH
    Mona,
    /// Each minimizer again, with --no-rewrite
    NoRewrite,
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// A family of `mso gen --list`
    #[arg(value_parser = family_name(), required_unless_present = "command")]
    family: Option<&'static Family>,
    /// Your own family: a shell command that prints a formula, given k as {k} or as its last word
    #[arg(long, conflicts_with_all = ["family", "alternations"])]
    #[arg(value_parser = NonEmptyStringValueParser::new())]
    command: Option<String>,
    /// Let the family's quantifiers change kind this many times
    #[arg(long, value_name = "N")]
    alternations: Option<u32>,
    /// The first size [default: the family's least]
    #[arg(long, value_name = "K")]
    from: Option<u32>,
    /// The last size
    #[arg(long, value_name = "K")]
    to: u32,
    /// The distance between sizes
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(1..))]
    step: u32,
    /// A series for each of these minimizers, separated by commas
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "diagram")]
    #[arg(value_parser = one_of(&Minimizer::ALL))]
    minimizer: Vec<Minimizer>,
    /// Follow the plain induction on the formula, without any optimization
    #[arg(long)]
    no_rewrite: bool,
    /// Further series to compare with, separated by commas
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    against: Vec<Rival>,
    /// Time the whole minimal automaton, in place of the verdict and the witnesses
    #[arg(long)]
    dfa: bool,
    /// End a series when a point takes this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    #[arg(allow_negative_numbers = true)]
    timeout: Duration,
    /// End a series when a point takes this much memory
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = parse_size)]
    max_memory: u64,
    /// Let mso use at most this many threads [default: one for each processor]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Append each point to this file, and skip the points that it already has
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Draw the times on a logarithmic scale, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(super) fn run(args: Args, program: std::io::Result<PathBuf>) -> Exit {
    let exit = super::own_file(program)
        .and_then(|mso| conduct(&args, mso))
        .unwrap_or_else(|error| output::fail(&error));
    process::die_if_interrupted();
    exit
}

fn conduct(args: &Args, mso: PathBuf) -> Result<Exit, Error> {
    let (source, sizes, mut series) = (args.source(), args.sizes()?, args.series(&mso)?);
    args.check_files()?;
    let record = args.csv.as_deref().map(Record::open).transpose()?;
    args.check_plot_is_not_csv()?;

    process::defer_interruptions();
    let scratch = tempfile::tempdir()
        .map_err(|cause| Error::input(format!("cannot make a temporary folder: {cause}")))?;
    let (family, task) = (source.name(), if args.dfa { Task::Dfa } else { Task::Check });
    let limits = Limits { time: args.timeout, memory: args.max_memory };
    let experiment = Experiment { mso, source, task, limits, record, scratch };
    let mut exit = experiment.run(sizes, &mut series).unwrap_or_else(|error| {
        if process::is_interrupted() { Exit::Done } else { output::fail(&error) }
    });

    // Whatever ended the experiment, the points so far are shown.
    if args.plot.is_some() && series.iter().any(|series| !series.points.is_empty()) {
        let drawn = output::print_to(args.plot.as_deref(), |out| {
            out.write_all(summary::to_svg(&family, task, &series)?.as_bytes())
        });
        exit = drawn.map_or_else(|error| output::fail(&error), |()| exit);
    }
    output::print_answer(exit, |out| summary::write_table(&series, out));
    Ok(exit)
}

impl Args {
    fn source(&self) -> Source {
        let Some(family) = self.family else {
            return Source::Command(self.command.clone().unwrap_or_default());
        };
        let unusual = self.alternations.filter(|&n| Some(n) != family.fewest_alternations());
        Source::Family(family, unusual)
    }

    fn sizes(&self) -> Result<impl Iterator<Item = u32>, Error> {
        let (mut from, to) = (self.from.unwrap_or(1), self.to);
        if let Some(family) = self.family {
            from = self.from.unwrap_or(*family.sizes(self.alternations)?.start());
            family.check(from, self.alternations)?;
            family.check(to, self.alternations)?;
        }
        if from > to {
            return Err(Error::input(format!("there is no size from {from} to {to}")));
        }
        Ok((from..=to).step_by(self.step as usize))
    }

    fn series(&self, mso: &Path) -> Result<Vec<Series>, Error> {
        let plain = self.against.contains(&Rival::NoRewrite).then_some(true);
        let mut all = Vec::<Series>::new();
        for no_rewrite in std::iter::once(self.no_rewrite).chain(plain) {
            let named = |wanted| Minimizer::ALL.iter().find(|(it, _)| it == wanted);
            for &(_, minimizer) in self.minimizer.iter().filter_map(named) {
                let mut words = vec![minimizer.to_owned()];
                words.extend(no_rewrite.then(|| "--no-rewrite".into()));
                words.extend(self.threads.map(|threads| format!("--threads={threads}")));
                let name = format!("mso {}", words.join(" "));
                if all.iter().all(|series| series.name != name) {
                    let flags = [vec!["--stats".into(), "--minimizer".into()], words].concat();
                    all.push(Series { name, tool: Tool::Mso(mso.into(), flags), points: vec![] });
                }
            }
        }
        if self.against.contains(&Rival::Mona) {
            all.push(Series { name: "mona".into(), tool: real_mona()?, points: vec![] });
        }
        Ok(all)
    }

    /// Finds before a long run what would keep its files from being written.
    fn check_files(&self) -> Result<(), Error> {
        let csv = self.csv.as_deref();
        if let Some(csv) = csv.filter(|csv| is_same_file(csv, Path::new("/dev/stdout"))) {
            return refuse(csv, "standard output has the table");
        }
        let Some(plot) = self.plot.as_deref() else { return Ok(()) };
        if plot == Path::new("-") {
            return refuse(plot, "standard output has the table");
        }
        let is_gap = |c: char| c.is_whitespace() || "\"'<>|;&()".contains(c);
        let named = self.command.iter().flat_map(|line| line.split(is_gap)).map(Path::new);
        output::check_destination(Some(plot), named)
    }

    /// It can only tell once the CSV file exists.
    fn check_plot_is_not_csv(&self) -> Result<(), Error> {
        match (&self.csv, &self.plot) {
            (Some(csv), Some(plot)) if is_same_file(csv, plot) => {
                refuse(plot, "it is also the file for `--csv`")
            }
            _ => Ok(()),
        }
    }
}

fn refuse(path: &Path, fault: &str) -> Result<(), Error> {
    Err(Error::input(format!("cannot write `{}`: {fault}", path.display())))
}

/// Says so if a `mona` on the `PATH` is mso, which must not be timed as MONA.
fn real_mona() -> Result<Tool, Error> {
    let (mona, stand_ins) = Tool::find_mona();
    let stand_in = stand_ins.first().map(|path| format!("`{}` is mso itself", path.display()));
    let Some(mona) = mona else {
        let fault = stand_in.unwrap_or("it is not on the PATH as `mona`".into());
        return Err(Error::input(format!("MONA is not installed: {fault}"))
            .with_help("install it, or leave out `--against mona`"));
    };
    if let (Some(stand_in), Tool::Mona(path)) = (stand_in, &mona) {
        output::warn(&format!("{stand_in}, so `{}` is timed as MONA", path.display()));
    }
    Ok(mona)
}
