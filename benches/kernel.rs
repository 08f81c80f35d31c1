//! The kernel's operations, each on a formula whose plain compilation is dominated by one of them.
//!
//! Prints the costliest step of `mso sat --no-rewrite`, and the whole run beside `mona -o0`.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use serde_json::Value;

const RUNS: usize = 3;

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<String>>().join(separator)
}

fn workloads() -> Vec<(&'static str, String)> {
    let sets = |count: usize| format!("var2 {};", joined(count, ", ", |i| format!("P{i}")));
    let nonempty = |first: usize| joined(8, " & ", |i| format!("~empty(P{})", first + i));
    let shifted = |a: usize, b: usize| format!("(all1 x: x in P{a} <=> x + 8 in P{b})");
    let sparse = |period: usize, set: usize| {
        let gap = format!("all1 y: x < y & y < x + {period} => y notin P{set}");
        format!("(all1 x: x in P{set} => {gap})")
    };
    vec![
        ("wide diagrams", format!("{} ({}) <=> ({});", sets(16), nonempty(0), nonempty(8))),
        ("narrow diagrams", format!("{} {} & {};", sets(4), shifted(0, 1), shifted(2, 3))),
        ("counters", format!("{} {} & {};", sets(2), sparse(150, 0), sparse(151, 1))),
        ("subsets", format!("{} ex1 x: x in P0 & x + 17 in P0;", sets(1))),
        ("long chain", "var1 x, y; x = y + 2000;".to_owned()),
    ]
}

/// The fastest of a few runs, and its milliseconds.
fn fastest(command: &mut Command) -> Result<(Output, f64), Box<dyn Error>> {
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let output = command.output()?;
        if !output.status.success() {
            return Err(format!("{command:?} ended with {}", output.status).into());
        }
        runs.push((output, start.elapsed().as_secs_f64() * 1e3));
    }
    runs.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(|| "no run".into())
}

fn row(name: &str, file: &Path) -> Result<String, Box<dyn Error>> {
    let mut mso = Command::new(env!("CARGO_BIN_EXE_mso"));
    mso.args(["sat", "--no-rewrite", "--stats", "--json"]).arg(file);
    let (output, ours) = fastest(&mut mso)?;
    let answer: Value = serde_json::from_slice(&output.stdout)?;
    let step = &answer["stats"]["costliest"][0];
    let milliseconds = |field: &str| step[field].as_f64().unwrap_or(f64::NAN) * 1e3;
    let minimizing = milliseconds("minimizing_seconds");
    let building = milliseconds("seconds") - minimizing;
    let peer = match fastest(Command::new("mona").args(["-o0", "-q"]).arg(file)) {
        Ok((_, theirs)) => format!("{theirs:.0} | {:.1}×", theirs / ours),
        Err(_) => "– | –".to_owned(),
    };
    let (operation, built) = (step["operation"].as_str().unwrap_or("?"), &step["built"]);
    let (states, nodes) = (&built["states"], &built["nodes"]);
    Ok(format!(
        "| {name} | {operation} | {states} | {nodes} | {building:.1} | {minimizing:.1} | {ours:.0} | {peer} |"
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` runs this program too, unoptimized and without the flag.
    if !std::env::args_os().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("workload.mso");
    println!(
        "| workload | costliest step | states | nodes | build ms | minimize ms | whole run ms | MONA ms | faster |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|--:|");
    for (name, formula) in workloads() {
        std::fs::write(&file, formula)?;
        println!("{}", row(name, &file)?);
    }
    Ok(())
}
