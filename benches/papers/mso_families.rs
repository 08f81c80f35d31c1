//! The four chain families under each of the five minimizers, through `mso scale`.

use std::collections::BTreeMap;
use std::process::Command;

use serde::Deserialize;

use crate::Outcome;
use crate::report::Report;
use crate::table::{Row, Table};

const FAMILIES: [&str; 4] = ["chain", "chain-marked", "chain-marked-other", "chain-guarded"];
const MINIMIZERS: [&str; 5] = ["symbolic", "hopcroft", "moore", "incremental", "diagram"];
/// Each series may spend two or three times this on its last points.
const TIMEOUT: &str = "--timeout=1";

#[derive(Deserialize)]
struct Point {
    series: String,
    k: u32,
    verdict: String,
    seconds: f64,
}

/// The paper's procedure: the plain induction on the formula.
pub fn plain(family: &'static str) -> Outcome<Table> {
    run(family, &["--no-rewrite", "--from=2", "--step=1"])
}

/// The largest k that each minimizer reaches within the time limit.
pub fn reach() -> Outcome<Report> {
    let largest = |table: Table| -> [u32; MINIMIZERS.len()] {
        std::array::from_fn(|column| {
            let done = table.rows.iter().rfind(|row| row.milliseconds[column].is_some());
            done.map_or(0, |row| row.x as u32)
        })
    };
    let row = |name: &str, figures: [String; MINIMIZERS.len()]| {
        Vec::from_iter([name.to_owned()].into_iter().chain(figures))
    };
    let mut cells = vec![row("family", MINIMIZERS.map(String::from))];
    let mut rewritten = [u32::MAX; MINIMIZERS.len()];
    for family in FAMILIES {
        cells.push(row(family, largest(plain(family)?).map(|k| k.to_string())));
        let own = largest(run(family, &["--from=4", "--step=4"])?);
        rewritten = std::array::from_fn(|column| rewritten[column].min(own[column]));
    }
    cells.push(row("all four, rewritten", rewritten.map(|k| k.to_string())));
    Ok(Report { title: "The chain families", unit: "the largest k", cells, plot: None })
}

fn run(family: &'static str, flags: &[&str]) -> Outcome<Table> {
    let csv = tempfile::NamedTempFile::new()?;
    let scale = Command::new(env!("CARGO_BIN_EXE_mso"))
        .args(["scale", family, "--to=40", "--dfa", "--threads=1", TIMEOUT])
        .args(["--minimizer", &MINIMIZERS.join(",")])
        .args(flags)
        .arg("--csv")
        .arg(csv.path())
        .output()?;
    if !scale.status.success() {
        return Err(String::from_utf8_lossy(&scale.stderr).into());
    }
    let mut times = BTreeMap::<u32, [Option<f64>; MINIMIZERS.len()]>::new();
    for point in csv::Reader::from_path(&csv)?.deserialize() {
        let Point { series, k, verdict, seconds } = point?;
        let column = MINIMIZERS.iter().position(|name| series.contains(name));
        if !matches!(&*verdict, "timeout" | "memory") {
            times.entry(k).or_default()[column.ok_or("unknown series")?] = Some(seconds * 1e3);
        }
    }
    let rows = Vec::from_iter(times.into_iter().map(|(k, times)| Row {
        x: k.into(),
        description: vec![k.to_string()],
        milliseconds: times.into(),
    }));
    let series = MINIMIZERS.into();
    Ok(Table { title: family, x_label: "k", log_x: false, headings: &["k"], series, rows })
}
