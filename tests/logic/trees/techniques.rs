//! The optimizations on trees, one by one, through the binary's hidden flag `--without`.

use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use serde_json::Value as Json;

use super::generate::{Style, generate};
use super::program::Program;
use super::sample::{Sample, Value, size};
use super::{Case, node_of, sample_of, world_of};
use crate::campaign::{ShowOnPanic, both_solvers, seeds, setting};
use crate::outcome::witnesses;

/// The random formulas must need these. The others are for words, or wait for a blow-up or win a
/// race first, and so have tests of their own.
const NEEDED: [&str; 9] = [
    "far-position",
    "gather",
    "guess",
    "miniscope",
    "plan",
    "search",
    "share",
    "simplify",
    "substitute",
];
/// Each technique is switched off for so many programs, first the smallest that use it.
const PER_TECHNIQUE: usize = 3;

fn unbounded(seed: u64) -> Program {
    let style = if seed.is_multiple_of(3) { Style::Sentence } else { Style::Unbounded };
    generate(style, world_of(seed), &[4], Rng::with_seed(seed))
}

fn check_all(folder: &Path, numbers: &[usize], flags: &[&str]) -> Vec<Json> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
    command.current_dir(folder).args(["check", "--json", "--threads", "1"]).args(flags);
    let output = command.args(numbers.iter().map(|at| format!("{at}.mso"))).output().unwrap();
    let lines = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{lines} {}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(lines.lines().count(), numbers.len());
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
    let cases = Vec::from_iter(
        seeds(5).map(|it| Case::new(Style::BOUNDED[(it + it / 5) as usize % 5], it)),
    );
    let larger = Vec::from_iter(seeds(12).map(unbounded));
    let programs = Vec::from_iter(cases.iter().map(|case| &case.program).chain(&larger));
    let folder = tempfile::tempdir().unwrap();
    for (at, program) in programs.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{at}.mso")), program.to_string()).unwrap();
    }
    let mut numbers = Vec::from_iter(0..programs.len());
    let usual = check_all(folder.path(), &numbers, &["--stats"]);
    for name in usual[0]["stats"]["techniques"].as_object().unwrap().keys() {
        let is_idle = |at: usize| usual[at]["stats"]["techniques"][name] == 0;
        numbers.sort_by_key(|&at| (is_idle(at), usual[at]["stats"]["steps"].as_u64().unwrap()));
        assert!(!is_idle(numbers[0]) || !NEEDED.contains(&&name[..]), "no formula needs `{name}`");
        let chosen = &numbers[..setting("MSO_SEEDS").map_or(PER_TECHNIQUE, |_| numbers.len())];
        for (&at, answer) in
            chosen.iter().zip(check_all(folder.path(), chosen, &["--without", name]))
        {
            let (program, context) =
                (programs[at], format!("without {name}, in\n{}", programs[at]));
            assert_eq!(answer["verdict"], usual[at]["verdict"], "{context}");
            for value in [true, false] {
                let [own, usual] = [&answer, &usual[at]].map(|it| witness(program, it, value));
                assert_eq!(own.as_ref().map(size), usual.as_ref().map(size), "{context}");
                cases
                    .get(at)
                    .into_iter()
                    .for_each(|it| it.check_witness(&context, value, own.as_ref()));
            }
        }
    }
}

#[test]
fn optimizing_changes_nothing_under_unbounded_quantifiers() {
    for seed in seeds(15) {
        let tree = unbounded(seed);
        let text = &tree.to_string();
        let _context = ShowOnPanic { seed, text };
        let [plain, optimized] = both_solvers().map(|(_, solver)| solver.parse(text).unwrap());
        let answers = [&plain, &optimized].map(|program| program.main().check().unwrap());
        let [expected, found] = answers.each_ref().map(|answer| {
            Vec::from_iter(
                witnesses(answer).map(|(value, it)| (value, size(&sample_of(&tree, it)))),
            )
        });
        assert_eq!(found, expected);
        for (value, witness) in witnesses(&answers[1]) {
            assert_eq!(plain.main().evaluate(witness).unwrap(), Some(value), "{witness:?}");
        }
    }
}

/// Facts about the free sets, beside a projection that is large enough to be taken inside them.
fn facts_and_a_projection(rng: &mut Rng) -> String {
    // Each `?` is a path and a membership, and each `!` one of the free sets.
    let pattern = "ws2s; var2 P, Q; var1 x; x? !;
        all1 z: z in ! => z? ! | z <= x; all1 z: z in ! => z? ! | x < z;
        (ex2 R: x? R & all1 z: (z? R | z? R | z? !) & (z in P => z? R | z? Q)) <=> x? !;";
    let fill = |sign: char| match sign {
        '?' => {
            let path = rng.choice(["", ".0", ".1", ".01", ".10"]).unwrap();
            format!("{path} {}", if rng.bool() { "in" } else { "notin" })
        }
        '!' => rng.choice(["P", "Q"]).unwrap().to_owned(),
        other => other.to_string(),
    };
    pattern.chars().map(fill).collect()
}

#[test]
fn facts_beside_a_projection_change_no_answer() {
    let (folder, numbers) =
        (tempfile::tempdir().unwrap(), Vec::from_iter(seeds(10).map(|it| it as usize)));
    for &at in &numbers {
        let text = facts_and_a_projection(&mut Rng::with_seed(at as u64));
        std::fs::write(folder.path().join(format!("{at}.mso")), text).unwrap();
    }
    // With one order of tracks and no other engine, the witnesses are the very same.
    let answers = |last: &str| {
        let flags = ["order", "probe", "pin", "landmarks", "fallback", last]
            .map(|name| ["--without", name]);
        check_all(folder.path(), &numbers, &[flags.as_flattened(), &["--stats"]].concat())
    };
    let (with_facts, without) = (answers("order"), answers("context"));
    for (found, expected) in with_facts.iter().zip(&without) {
        for key in ["verdict", "example", "counterexample"] {
            assert_eq!(found[key], expected[key], "{}", found["file"]);
        }
    }
    let relying = with_facts.iter().filter(|it| it["stats"]["techniques"]["context"] != 0).count();
    assert!(relying >= numbers.len() / 5, "{relying}");
}
