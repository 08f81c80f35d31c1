//! The results of an experiment, as Markdown and as a plot.

use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::plot::{Plot, Series};

pub struct Table {
    pub title: &'static str,
    pub x_label: &'static str,
    pub log_x: bool,
    /// The headings of the columns that describe the input.
    pub headings: &'static [&'static str],
    /// The names of the things that are timed.
    pub series: Vec<&'static str>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub x: f64,
    /// One for each heading.
    pub description: Vec<String>,
    /// One for each series; `None` where it reached a limit.
    pub milliseconds: Vec<Option<f64>>,
}

impl Table {
    pub fn to_markdown(&self) -> String {
        let header = self.headings.iter().chain(&self.series).map(|name| name.to_string());
        let mut lines = vec![Vec::from_iter(header)];
        for row in &self.rows {
            let times = row.milliseconds.iter().map(|time| time.map_or("–".into(), three_digits));
            lines.push(row.description.iter().cloned().chain(times).collect());
        }
        let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max();
        let widths = Vec::from_iter((0..lines[0].len()).flat_map(width).map(|width| width.max(2)));
        lines.insert(1, widths.iter().map(|width| "-".repeat(width - 1) + ":").collect());
        let line = |cells: &Vec<String>| {
            let cells = cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
            format!("| {} |\n", Vec::from_iter(cells).join(" | "))
        };
        lines.iter().map(line).collect()
    }

    /// Draws the plot, and replaces what stands between the experiment's markers in the report.
    pub fn write_to_docs(&self, name: &str) -> Outcome {
        let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
        let series = self.series.iter().enumerate().map(|(column, name)| Series {
            name: name.to_string(),
            points: self.rows.iter().flat_map(|r| Some((r.x, r.milliseconds[column]?))).collect(),
        });
        let Self { title, x_label, log_x, .. } = *self;
        let series = &Vec::from_iter(series);
        let plot = Plot { title, x_label, y_label: "milliseconds", log_x, series };
        fs::write(docs.join(format!("plots/{name}.svg")), plot.to_svg()?)?;

        let report = docs.join("experiments.md");
        let (text, open, close) =
            (fs::read_to_string(&report)?, format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
        let missing = || format!("{} lacks {open} or {close}", report.display());
        let (before, rest) = text.split_once(&open).ok_or_else(missing)?;
        let (_, after) = rest.split_once(&close).ok_or_else(missing)?;
        let body = format!("{}\n![{title}](plots/{name}.svg)", self.to_markdown());
        Ok(fs::write(&report, format!("{before}{open}\n\n{body}\n\n{close}{after}"))?)
    }
}

fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}
