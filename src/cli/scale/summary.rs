//! An experiment's results for people: lines of progress, the table and the plot.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::record::Point;
use super::series::Series;
use super::tool::Task;
use crate::cli::plot::{self, Plot};

/// A longer title would not fit above the chart.
const TITLE_CHARS: usize = 56;

pub(super) fn describe(point: &Point) -> String {
    let mebibytes = point.peak_bytes as f64 / f64::from(1 << 20);
    let mut text = format!("{:.4} s, {mebibytes:.1} MiB, {}", point.seconds, point.verdict);
    for (which, states) in [("largest", point.largest_states), ("final", point.final_states)] {
        text.extend(states.map(|states| format!(", {which} automaton {states}")));
    }
    text
}

fn decided(all: &[Series], k: u32) -> impl Iterator<Item = &Point> {
    all.iter().filter_map(move |series| series.at(k)).filter(|point| point.verdict.is_verdict())
}

pub(super) fn disagreement(all: &[Series], k: u32) -> Option<String> {
    let first = decided(all, k).next()?.verdict;
    decided(all, k).any(|point| point.verdict != first).then(|| {
        let claims = decided(all, k).map(|it| format!("`{}` says {}", it.series, it.verdict));
        format!("the verdicts disagree for k = {k}: {}", Vec::from_iter(claims).join(", "))
    })
}

/// A row for each k, with the seconds of each series, in Markdown.
pub(super) fn write_table(all: &[Series], out: &mut dyn Write) -> io::Result<()> {
    let sizes = BTreeSet::from_iter(all.iter().flat_map(|it| &it.points).map(|point| point.k));
    if sizes.is_empty() {
        return Ok(());
    }
    let names = all.iter().map(|series| format!("{} (s)", series.name));
    let mut rows = vec![Vec::from_iter(["k".into(), "verdict".into()].into_iter().chain(names))];
    for k in sizes {
        let verdict = match decided(all, k).next() {
            _ if disagreement(all, k).is_some() => "DISAGREE".into(),
            Some(point) => point.verdict.to_string(),
            None => "unknown".into(),
        };
        let cells = all.iter().map(|series| match series.at(k) {
            Some(point) if point.verdict.is_verdict() => format!("{:.4}", point.seconds),
            Some(point) => point.verdict.to_string(),
            None => String::new(),
        });
        rows.push([k.to_string(), verdict].into_iter().chain(cells).collect());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].len()).fold(2, usize::max);
    let widths = Vec::from_iter((0..rows[0].len()).map(width));
    rows.insert(1, widths.iter().map(|width| "-".repeat(width - 1) + ":").collect());
    rows.iter().try_for_each(|row| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}"));
        writeln!(out, "| {} |", Vec::from_iter(cells).join(" | "))
    })
}

pub(super) fn to_svg(family: &str, task: Task, all: &[Series]) -> io::Result<String> {
    let line = |series: &Series| {
        let (done, failed): (Vec<_>, Vec<&Point>) =
            series.points.iter().partition(|point| point.verdict.is_verdict());
        let mut name = series.name.clone();
        name.extend(failed.iter().map(|point| format!(" ({} at {})", point.verdict, point.k)));
        plot::Series { name, points: done.iter().map(|it| (it.k.into(), it.seconds)).collect() }
    };
    let title = &match family.char_indices().nth(TITLE_CHARS) {
        Some((cut, _)) => format!("{}…", &family[..cut]),
        None => family.to_owned(),
    };
    let y_label = match task {
        Task::Check => "seconds to decide",
        Task::Dfa => "seconds to build the automaton",
    };
    let series = &Vec::from_iter(all.iter().map(line));
    let plot = Plot { title, x_label: "k", y_label, log_x: false, is_joined: true, series };
    plot.to_svg().map_err(|cause| io::Error::other(cause.to_string()))
}
