//! The optimizations on trees, one by one, through the binary's hidden flag `--without`.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value as Json;

use super::generate::{Style, generate};
use super::program::Program;
use super::sample::{Sample, Value, size};
use super::{Case, node_of, sample_of, world_of};
use crate::campaign::{ShowOnPanic, both_solvers, seeds};
use crate::outcome::witnesses;

/// These engines read words only.
const FOR_WORDS: [&str; 3] = ["bounded", "induction", "reach"];
/// A small formula need not reach these. `src/tree/tests.rs` has each projection pruned.
const RARE: [&str; 6] = ["circuit", "context", "fallback", "order", "probe", "prune"];

fn unbounded(seed: u64) -> Program {
    generate(Style::Unbounded, world_of(seed), &[4, 2], Rng::with_seed(seed))
}

fn check_all(folder: &Path, count: usize, flags: &[&str]) -> Vec<Json> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
    command.current_dir(folder).args(["check", "--json", "--threads", "1"]).args(flags);
    let output = command.args((0..count).map(|at| format!("{at}.mso"))).output().unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{lines} {}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(lines.lines().count(), count);
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The example, or the counterexample, of one line.
fn witness(program: &Program, answer: &Json, value: bool) -> Option<Sample> {
    let witness = answer.get(if value { "example" } else { "counterexample" })?.as_object()?;
    let node = |text: &Json| node_of(program.world, &text.as_str().unwrap().parse().unwrap());
    let values = program.variables.iter().map(|binder| &witness["values"][binder.name]);
    let values = witness.get("tree").into_iter().chain(values).map(|json| match json {
        Json::Bool(value) => Value::Boolean(*value),
        Json::Array(nodes) => Value::Set(nodes.iter().map(node).collect()),
        text => Value::Node(node(text)),
    });
    Some(values.collect())
}

#[test]
fn no_answer_depends_on_any_one_technique() {
    let cases = Vec::from_iter(seeds(10).map(|it| Case::new(Style::BOUNDED[it as usize / 2 % 5], it + 1)));
    let larger = Vec::from_iter(seeds(8).map(unbounded));
    let programs = Vec::from_iter(cases.iter().map(|case| &case.program).chain(&larger));
    let folder = tempfile::tempdir().unwrap();
    for (at, program) in programs.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{at}.mso")), program.to_string()).unwrap();
    }
    let usual = check_all(folder.path(), programs.len(), &["--stats"]);
    let mut uses: BTreeMap<&str, u64> = BTreeMap::new();
    for (name, count) in usual.iter().flat_map(|it| it["stats"]["techniques"].as_object().unwrap()) {
        *uses.entry(name).or_default() += count.as_u64().unwrap();
    }
    for (name, count) in uses.into_iter().filter(|(name, _)| !FOR_WORDS.contains(name)) {
        assert!(count > 0 || RARE.contains(&name), "no formula needs `{name}`");
        let answers = check_all(folder.path(), programs.len(), &["--without", name]);
        for (at, program) in programs.iter().enumerate() {
            let context = format!("without {name}, in\n{program}");
            assert_eq!(answers[at]["verdict"], usual[at]["verdict"], "{context}");
            for value in [true, false] {
                let [own, usual] = [&answers[at], &usual[at]].map(|it| witness(program, it, value));
                assert_eq!(own.as_ref().map(size), usual.as_ref().map(size), "{context}");
                cases.get(at).into_iter().for_each(|it| it.check_witness(&context, value, own.as_ref()));
            }
        }
    }
}

#[test]
fn optimizing_changes_nothing_under_unbounded_quantifiers() {
    for seed in seeds(20) {
        let tree = unbounded(seed);
        let text = &tree.to_string();
        let _context = ShowOnPanic { seed, text };
        let [plain, optimized] = both_solvers().map(|(_, solver)| solver.parse(text).unwrap());
        let answers = [&plain, &optimized].map(|program| program.main().check().unwrap());
        let [expected, found] = answers.each_ref().map(|answer| {
            Vec::from_iter(witnesses(answer).map(|(value, it)| (value, size(&sample_of(&tree, it)))))
        });
        assert_eq!(found, expected);
        for (value, witness) in witnesses(&answers[1]) {
            assert_eq!(plain.main().evaluate(witness).unwrap(), Some(value), "{witness:?}");
        }
    }
}
