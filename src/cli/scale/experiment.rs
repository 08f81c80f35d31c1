//! Measures the series point by point.

use std::io::{self, Write};
use std::path::PathBuf;

use tempfile::TempDir;

use super::process::{self, Limits};
use super::record::{Point, Record};
use super::series::Series;
use super::source::Source;
use super::summary;
use super::tool::{Outcome, Task, Tool};
use crate::Error;
use crate::cli::output::{self, Exit};
use crate::cli::progress;

pub(super) struct Experiment {
    pub mso: PathBuf,
    pub source: Source,
    pub task: Task,
    pub limits: Limits,
    pub record: Option<Record>,
    pub scratch: TempDir,
}

impl Experiment {
    /// Adds the points to the series. Reaching a limit is a result, and does not affect the exit.
    pub(super) fn run(
        mut self,
        sizes: impl Iterator<Item = u32>,
        all: &mut [Series],
    ) -> Result<Exit, Error> {
        let (family, mut exit) = (self.source.name(), Exit::Done);
        let width = all.iter().map(|series| series.name.len()).max().unwrap_or(0);
        for k in sizes {
            if process::is_interrupted() || !all.iter().any(Series::is_alive) {
                break;
            }
            let mut is_written = false;
            for series in all.iter_mut().filter(|series| series.is_alive()) {
                let label = format!("k = {k:<4} {:width$}  ", series.name);
                let key = (&*family, &*series.name, k, self.task);
                if let Some(point) = self.record.as_ref().and_then(|it| it.find(key, self.limits)) {
                    output::message(&format!("{label}{} (recorded)", summary::describe(point)));
                    series.points.push(point.clone());
                    continue;
                }
                if !std::mem::replace(&mut is_written, true) {
                    self.source.write(k, &self.mso, &self.formula())?;
                }
                let point = self.measure(series, k, &label)?;
                if let Some(record) = &mut self.record {
                    record.append(&point)?;
                }
                // MONA crashes where it gives up, and does not know all that mso accepts.
                if point.verdict == Outcome::Error && matches!(series.tool, Tool::Mso(..)) {
                    exit = Exit::BadInput;
                }
                series.points.push(point);
            }
            if let Some(disagreement) = summary::disagreement(all, k) {
                output::fail(&Error::input(disagreement));
                exit = exit.max(Exit::No);
            }
        }
        Ok(exit)
    }

    fn formula(&self) -> PathBuf {
        self.scratch.path().join("formula.mona")
    }

    fn measure(&self, series: &Series, k: u32, label: &str) -> Result<Point, Error> {
        let Self { task, limits, .. } = *self;
        // The open line shows what is running.
        let _ = progress::suspend(|| io::stderr().write_all(label.as_bytes()));
        let measured = series.tool.measure(task, &self.formula(), limits, self.scratch.path());
        let measured = measured.map_err(|cause| {
            output::message("stopped");
            Error::input(format!("cannot run the series `{}`: {cause}", series.name))
        })?;
        let point = Point {
            family: self.source.name(),
            series: series.name.clone(),
            k,
            verdict: measured.answer.outcome,
            seconds: measured.seconds,
            peak_bytes: measured.peak_bytes,
            largest_states: measured.answer.largest_states,
            final_states: measured.answer.final_states,
            timeout: limits.time.as_secs_f64(),
            max_memory: limits.memory,
            task,
        };
        output::message(&summary::describe(&point));
        if let Some(message) = measured.answer.message {
            output::warn(&format!("`{}` failed for k = {k}: {message}", series.name));
        }
        Ok(point)
    }
}
