//! The four chain families under each of the five minimizers, through `mso scale`.

use std::collections::BTreeMap;
use std::process::Command;

use serde::Deserialize;

use crate::Outcome;
use crate::table::{Row, Table};

const MINIMIZERS: [&str; 5] = ["symbolic", "hopcroft", "moore", "incremental", "diagram"];
/// Each of the forty series may spend two or three times this on its last points.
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

pub fn rewritten(family: &'static str) -> Outcome<Table> {
    Ok(Table {
        title: format!("{family}, rewritten").leak(),
        ..run(family, &["--from=4", "--step=4"])?
    })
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
