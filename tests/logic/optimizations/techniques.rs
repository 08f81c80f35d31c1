//! The optimizations one by one, through the binary's hidden flag `--without`.

use std::collections::BTreeMap;
use std::process::Command;

use super::families::{Family, generate};
use super::{FAMILIES, USUAL_SEEDS, USUAL_SIZE};
use crate::campaign::seeds;

/// The names and counts in the `"techniques":{…}` of one line of JSON.
fn technique_counts(line: &str) -> impl Iterator<Item = (&str, u64)> {
    let (_, rest) = line.split_once("\"techniques\":{").expect("the line has statistics");
    let (fields, _) = rest.split_once('}').unwrap();
    fields.split(',').map(|field| {
        let (name, count) = field.split_once(':').unwrap();
        (name.trim_matches('"'), count.parse().unwrap())
    })
}

/// A line of JSON for each of the usual formulas of the families.
fn check_all(families: &[Family], flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
    command.current_dir(&folder).args(["check", "--json", "--threads", "1"]).args(flags);
    for (index, &family) in families.iter().enumerate() {
        for seed in seeds(USUAL_SEEDS) {
            let name = format!("{index}-{seed}.mso");
            std::fs::write(folder.path().join(&name), generate(family, seed, USUAL_SIZE)).unwrap();
            command.arg(name);
        }
    }
    let output = command.output().unwrap();
    let json = String::from_utf8(output.stdout).unwrap();
    let error = json.lines().find(|line| line.contains("\"error\""));
    assert!(output.status.success(), "{error:?} {}", String::from_utf8_lossy(&output.stderr));
    json
}

/// Whether these get to count depends on who wins a race. `src/search/tests.rs` runs each alone.
const ENGINES: [&str; 9] = [
    "probe",
    "closure",
    "fallback",
    "circuit",
    "bounded",
    "induction",
    "reach",
    "pin",
    "landmarks",
];
/// These only count on formulas that are too hard for the plain induction. `tests/logic/patterns.rs`
/// and `src/words/determinize/tests.rs` test them.
const FOR_HARD_ONES: [&str; 2] = ["antichains", "determinizers"];

/// One that the random formulas miss would go untested.
#[test]
fn every_technique_is_used() {
    let json = check_all(FAMILIES, &["--stats"]);
    let mut totals: BTreeMap<&str, u64> = BTreeMap::new();
    for (name, count) in json.lines().flat_map(technique_counts) {
        *totals.entry(name).or_default() += count;
    }
    totals.retain(|name, _| !ENGINES.contains(name) && !FOR_HARD_ONES.contains(name));
    assert!(totals.values().min().is_some_and(|&least| least > 0), "{totals:?}");
}

/// Otherwise the answer would depend on the winner of a race.
#[test]
fn the_fallback_finds_the_very_same_witnesses() {
    // The runs must agree on the order of the free variables, as the two sides of a race do.
    let answers = |without: &str| {
        let flags = without.split(' ').flat_map(|name| ["--without", name]);
        let json = check_all(FAMILIES, &Vec::from_iter(flags));
        Vec::from_iter(
            json.lines().map(|line| line.split("\"seconds\"").next().unwrap().to_owned()),
        )
    };
    let plain = answers(
        "order simplify substitute miniscope gather far-position shift earliest guess plan context probe search fallback circuit",
    );
    let optimized = answers("order");
    assert_eq!(plain.len(), optimized.len());
    plain.iter().zip(&optimized).for_each(|(plain, optimized)| assert_eq!(plain, optimized));
}
