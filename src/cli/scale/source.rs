//! Where an experiment's formulas come from.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::process::{self, End, Limits};
use super::tool::beginning;
use crate::Error;
use crate::cli::families::Family;
use crate::format::printable;

/// Printing a formula is not what is measured, so it has limits of its own.
const LIMITS: Limits = Limits { time: Duration::from_secs(60), memory: 1 << 30 };

const PLACEHOLDER: &str = "{k}";

pub(super) enum Source {
    /// With a number of alternations, unless that is the default.
    Family(&'static Family, Option<u32>),
    /// A line for the shell.
    Command(String),
}

impl Source {
    /// One line that tells this source from every other.
    pub(super) fn name(&self) -> String {
        match self {
            Self::Family(family, None) => family.name.to_owned(),
            Self::Family(family, Some(n)) => format!("{} --alternations {n}", family.name),
            Self::Command(line) => printable(&with_placeholder(line)).into_owned(),
        }
    }

    /// Writes the k-th formula to a file. Even for a built-in family another process does that,
    /// because a child's peak memory starts from what this one holds.
    pub(super) fn write(&self, k: u32, mso: &Path, formula: &Path) -> Result<(), Error> {
        let mut command;
        match self {
            Self::Family(family, alternations) => {
                command = Command::new(mso);
                command.args(["gen", family.name, &k.to_string()]);
                command.args(alternations.map(|n| format!("--alternations={n}")));
            }
            Self::Command(line) => {
                command = Command::new("/bin/sh");
                let line = with_placeholder(line).replace(PLACEHOLDER, &k.to_string());
                command.args(["-c", "--", &line]);
            }
        }
        let stderr = formula.with_extension("stderr");
        let fault = match process::run(command, LIMITS, [formula, &stderr]).map(|run| run.end) {
            Ok(End::Exited(status)) if !status.success() => status.to_string(),
            Ok(End::Exited(_)) if formula.metadata().is_ok_and(|file| file.len() > 0) => {
                return Ok(());
            }
            Ok(End::Exited(_)) => "it printed nothing".to_owned(),
            Ok(End::Timeout) => format!("it took more than {} s", LIMITS.time.as_secs()),
            Ok(End::Memory) => format!("it took or printed more than {} GiB", LIMITS.memory >> 30),
            Err(cause) => cause.to_string(),
        };
        let error = Error::input(format!("`{}` failed for k = {k}: {fault}", self.name()));
        Err(match beginning(&stderr).unwrap_or_default().trim() {
            "" => error,
            said => error.with_help(format!("it said: {said}")),
        })
    }
}

fn with_placeholder(line: &str) -> String {
    let line = line.trim();
    if line.contains(PLACEHOLDER) { line.to_owned() } else { format!("{line} {PLACEHOLDER}") }
}
