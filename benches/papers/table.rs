//! The times that an experiment measured.

use crate::Outcome;
use crate::report::Report;
use mso::cli::plot::{Plot, Series};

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
    /// For inputs that are members of one family.
    pub fn lines(&self) -> Outcome<Report> {
        self.report(true)
    }

    /// For unrelated inputs.
    pub fn points(&self) -> Outcome<Report> {
        self.report(false)
    }

    fn report(&self, is_joined: bool) -> Outcome<Report> {
        let header = self.headings.iter().chain(&self.series).map(|name| name.to_string());
        let mut cells = vec![Vec::from_iter(header)];
        for row in &self.rows {
            let times = row.milliseconds.iter().map(|time| time.map_or("–".into(), three_digits));
            cells.push(row.description.iter().cloned().chain(times).collect());
        }
        let series = self.series.iter().enumerate().map(|(column, name)| Series {
            name: name.to_string(),
            points: self.rows.iter().flat_map(|r| Some((r.x, r.milliseconds[column]?))).collect(),
        });
        let Self { title, x_label, log_x, .. } = *self;
        let series = &Vec::from_iter(series);
        let plot = Plot { title, x_label, y_label: "milliseconds", log_x, is_joined, series };
        Ok(Report { title, unit: "in milliseconds", cells, plot: Some(plot.to_svg()?) })
    }
}

fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}
