//! The examples in `formulas/` have the answers that their comments promise.

use mso::{Answer, Solver, Value};

use crate::outcome::{checked_answer, formula_files, spelled, summary};

/// By file, the answer of the main formula and then of each `verify` and `cover`.
const ANSWERS: &[(&str, &[&str])] = &[
    ("adder", &["valid, example 1"]),
    (
        "arbiter",
        &[
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "satisfiable, example 1, counterexample 1",
        ],
    ),
    ("even-length", &["satisfiable, example 2, counterexample 1"]),
    (
        "file-protocol",
        &["valid, example 0", "satisfiable, example 6, counterexample 1", "valid, example 1"],
    ),
    ("first-steps", &["satisfiable, example 5, counterexample 1"]),
    (
        "induction",
        &[
            "valid, example 0",
            "valid, example 0",
            "valid, example 0",
            "unsatisfiable, counterexample 0",
        ],
    ),
    (
        "ltl",
        &[
            "valid, example 0",
            "satisfiable, example 3, counterexample 1",
            "valid, example 1",
            "satisfiable, example 1, counterexample 1",
        ],
    ),
    ("mutex", &["valid, example 1"]),
    ("mutex-buggy", &["satisfiable, example 1, counterexample 5"]),
    ("password", &["satisfiable, example 4, counterexample 1"]),
    (
        "presburger",
        &[
            "valid, example 0",
            "satisfiable, example 3, counterexample 0",
            "valid, example 0",
            "valid, example 0",
        ],
    ),
    (
        "red-black",
        &[
            "valid, example 3",
            "valid, example 3",
            "valid, example 3",
            "satisfiable, example 3, counterexample 3",
        ],
    ),
    (
        "regex",
        &["valid, example 0", "valid, example 1", "satisfiable, example 1, counterexample 1"],
    ),
    (
        "restrictions",
        &["valid, example 9", "valid, example 9", "satisfiable, example 9, counterexample 17"],
    ),
    ("river-crossing", &["satisfiable, example 8, counterexample 1"]),
    (
        "token-ring",
        &[
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "satisfiable, example 1, counterexample 2",
        ],
    ),
    (
        "tree-lock",
        &[
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "valid, example 1",
            "satisfiable, example 1, counterexample 2",
        ],
    ),
];

fn answers(name: &str) -> Vec<Answer> {
    let path = format!("{}/formulas/{name}.mso", env!("CARGO_MANIFEST_DIR"));
    Solver::default().load(path).unwrap().queries().map(checked_answer).collect()
}

#[test]
fn every_file_has_its_answer() {
    for path in formula_files("formulas") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.parent().unwrap().ends_with("transducers") {
            continue; // The tests of transducers use those.
        }
        let listed = ANSWERS.iter().find(|(own, _)| *own == name);
        let (_, expected) = listed.unwrap_or_else(|| panic!("no answer is listed for {name}"));
        assert_eq!(answers(name).iter().map(summary).collect::<Vec<_>>(), *expected, "{name}");
    }
}

#[test]
fn witnesses_are_those_that_the_comments_name() {
    let example = |name| spelled(answers(name)[1].example.as_ref().unwrap());
    let refutation = |name| spelled(answers(name)[2].counterexample.as_ref().unwrap());
    assert_eq!(example("presburger"), "Amount = {0,1,2}");
    assert_eq!(example("file-protocol"), "\"open write close open read close\"");
    assert_eq!(refutation("regex"), "\"0\"");
    assert_eq!(refutation("restrictions"), "hour = 16, alarm = 0");
}

#[test]
fn proofs_fail_only_where_the_comments_say_and_have_no_warning() {
    let mut failed = Vec::new();
    for name in ANSWERS.iter().map(|(name, _)| name) {
        let path = format!("{}/formulas/{name}.mso", env!("CARGO_MANIFEST_DIR"));
        let program = Solver::default().load(path).unwrap();
        for (claim, proof) in program.claims().zip(program.prove()) {
            let proof = proof.unwrap();
            assert_eq!(proof.warnings, [], "{name}");
            failed.extend(claim.title().filter(|_| !proof.holds).map(str::to_owned));
        }
    }
    let expected = [
        "prompt",
        "a set with 0 and with the successor of each element",
        "every grant was requested",
        "any uncle will do",
        "a first attempt",
        "the alarm rings on the same day",
        "safety alone is inductive",
        "pass right",
    ];
    assert_eq!(failed, expected);
}

#[test]
fn the_buggy_lock_clears_both_processes_and_then_lets_both_in() {
    let run = answers("mutex-buggy").remove(0).counterexample.unwrap();
    for (name, moment) in [("ClearedA", 2), ("ClearedB", 2), ("CriticalA", 4), ("CriticalB", 4)] {
        assert!(matches!(run.get(name), Some(Value::Set(set)) if set.contains(&moment)), "{run:?}");
    }
}

#[test]
fn the_tree_lock_is_mended_as_its_comment_says() {
    let text = include_str!("../../formulas/tree-lock.mso");
    let mended = text.replace("= passes(p, p.1)", "= p notin Critical & passes(p, p.1)");
    for proof in Solver::default().parse(&mended).unwrap().prove() {
        let proof = proof.unwrap();
        assert!(proof.holds && proof.impossible_premises == Some(Vec::new()), "{proof:?}");
    }
}
