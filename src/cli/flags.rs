//! The flags that the commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::logic::Technique;
use crate::{Dialect, Logic, Minimizer, Next, Options, Solver};

pub(super) const LOGICS: [(Logic, &str); 2] = [(Logic::Mso, "mso"), (Logic::Ltlf, "ltlf")];
pub(super) const DIALECTS: [(Dialect, &str); 3] =
    [(Dialect::Plain, "plain"), (Dialect::Spot, "spot"), (Dialect::Lydia, "lydia")];
pub(super) const NEXTS: [(Next, &str); 2] = [(Next::Strong, "strong"), (Next::Weak, "weak")];

// No doc comments on flattened structs: clap would take them for the command's description.
#[derive(clap::Args, Default)]
pub(super) struct Flags {
    /// Answer in JSON, one object on a line
    #[arg(long)]
    pub json: bool,
    /// Report the costliest steps, with their places, sizes and times
    #[arg(long)]
    pub stats: bool,
    #[command(flatten)]
    limits: LimitFlags,
    /// The formula's language [default: ltlf for .ltlf files; else mso]
    #[arg(long, value_name = "NAME", value_parser = one_of(&LOGICS))]
    logic: Option<Logic>,
    /// Read LTLf as this tool does [default: plain, but words such as Fdone are errors]
    #[arg(long, value_name = "NAME", value_parser = one_of(&DIALECTS))]
    dialect: Option<Dialect>,
    /// The reading of a plain X in LTLf [default: weak beside an X[!], and for spot and lydia]
    #[arg(long, value_name = "READING", value_parser = one_of(&NEXTS))]
    next: Option<Next>,
    /// Read an LTLf formula at the first step, even if it only speaks of the past
    #[arg(long, conflicts_with = "at_end")]
    at_start: bool,
    /// Read an LTLf formula at the last step, whatever its operators
    #[arg(long)]
    at_end: bool,
    /// Use at most this many threads [default: one for each processor]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// The algorithm that minimizes after every step [default: diagram]
    #[arg(long, value_name = "NAME", value_parser = one_of(&Minimizer::ALL))]
    minimizer: Option<Minimizer>,
    /// Follow the plain induction on the formula, without any optimization
    #[arg(long)]
    no_rewrite: bool,
    /// Switch single optimizations off
    #[arg(long, hide = true, value_name = "NAME", value_delimiter = ',')]
    #[arg(value_parser = one_of(&Technique::ALL))]
    without: Vec<Technique>,
    /// Only the commands that prove have this flag.
    #[arg(skip)]
    pub allow_vacuous: bool,
}

#[derive(clap::Args, Default)]
pub(super) struct LimitFlags {
    /// Give up after this long
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Give up at this much memory, as 512M or 8G [default: most of what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Flags {
    /// For a command that takes none of the flags that tune the compiler.
    pub(super) fn plain(json: bool, limits: LimitFlags) -> Self {
        Self { json, limits, ..Self::default() }
    }

    /// The options that the flags ask for, with access to files.
    pub(super) fn options(&self) -> Options {
        let mut options = Options {
            timeout: self.limits.timeout,
            max_memory: self.limits.max_memory,
            logic: self.logic,
            dialect: self.dialect,
            next: self.next,
            at_start: self.at_start,
            at_end: self.at_end,
            threads: self.threads,
            minimizer: self.minimizer.unwrap_or_default(),
            rewrite: !self.no_rewrite,
            allow_files: true,
            allow_vacuous: self.allow_vacuous,
            ..Options::default()
        };
        for &technique in &self.without {
            options.techniques = options.techniques.without(technique);
        }
        options
    }

    pub(super) fn solver(&self) -> Solver {
        Solver::new(self.options())
    }
}

/// A parser for the names in a table.
pub(super) fn one_of<T: Copy + Send + Sync>(
    table: &'static [(T, &'static str)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|(_, name)| name)).try_map(|given| {
        let entry = table.iter().find(|(_, name)| *name == given);
        entry.map(|&(value, _)| value).ok_or("unknown name")
    })
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Reads `512M`, `1.5g`, `8GB` or `8GiB`. Every unit is a power of 1024.
///
/// It is public only for the Python package.
pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 512M or 8G";
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(EXPECTED),
    };
    let number: f64 = number.trim().parse().map_err(|_| EXPECTED)?;
    match (number * (1u64 << shift) as f64) as u64 {
        0..0x10_0000 => Err("expected at least 1M; a number without a unit counts bytes"),
        bytes => Ok(bytes),
    }
}
