//! The random formulas reach every optimization. One that they miss would go untested.

use std::collections::BTreeMap;
use std::process::Command;

use super::families::generate;
use super::{FAMILIES, USUAL_SEEDS, USUAL_SIZE};

/// The names and counts in the `"techniques":{…}` of one line of JSON.
fn technique_counts(line: &str) -> impl Iterator<Item = (&str, u64)> {
    let (_, rest) = line.split_once("\"techniques\":{").expect("the line has statistics");
    let (fields, _) = rest.split_once('}').unwrap();
    fields.split(',').map(|field| {
        let (name, count) = field.split_once(':').unwrap();
        (name.trim_matches('"'), count.parse().unwrap())
    })
}

#[test]
fn every_technique_is_used() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
    // With one thread, which search wins a race does not depend on timing.
    command.current_dir(&folder).args(["check", "--json", "--stats", "--threads", "1"]);
    for (index, &family) in FAMILIES.iter().enumerate() {
        for seed in 0..USUAL_SEEDS {
            let name = format!("{index}-{seed}.mso");
            std::fs::write(folder.path().join(&name), generate(family, seed, USUAL_SIZE)).unwrap();
            command.arg(name);
        }
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");

    let json = String::from_utf8(output.stdout).unwrap();
    let mut totals: BTreeMap<&str, u64> = BTreeMap::new();
    for (name, count) in json.lines().flat_map(technique_counts) {
        *totals.entry(name).or_default() += count;
    }
    assert!(totals.values().min().is_some_and(|&least| least > 0), "{totals:?}");
}
