//! Runs the files in `tests/cases`, with and without optimizations. Their comments say:
//!
//! | comment | meaning |
//! |---|---|
//! | `# expect: "title" valid, example 2` | the verdict and least lengths or depths; one for each query |
//! | `# expect: error 3:5 some words` | the line, the column and a part of the message |
//! | `# example: x = 1, P = {}` | the main formula's example, where only one is shortest |
//! | `# after: other.mso` | a case to run first, for the files that it exports |
//!
//! `SCRATCH` in a path stands for a temporary folder.

use std::path::Path;

use mso::{Error, Program, Solver};

use crate::campaign::both_solvers;
use crate::outcome::{checked_answer, formula_files, spelled, summary};

fn comments<'a>(text: &'a str, label: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| line.strip_prefix("# ")?.strip_prefix(label))
}

fn load(solver: &Solver, path: &Path, scratch: &Path) -> Result<Program, Error> {
    let text = std::fs::read_to_string(path).unwrap();
    for earlier in comments(&text, "after: ") {
        load(solver, &path.with_file_name(earlier), scratch)?;
    }
    if text.contains("SCRATCH") {
        solver.parse(&text.replace("SCRATCH", scratch.to_str().unwrap()))
    } else {
        solver.load(path)
    }
}

/// How the outcome differs from what the comments say, if it does.
fn mismatch(text: &str, outcome: Result<Program, Error>) -> Option<String> {
    let mut expected: Vec<&str> = comments(text, "expect: ").collect();
    let mut found = Vec::new();
    match outcome {
        Ok(program) => {
            for query in program.queries() {
                let title = query.title().map_or(String::new(), |title| format!("\"{title}\" "));
                found.push(title + &summary(&checked_answer(query)));
            }
            if let Some(example) = comments(text, "example: ").next() {
                expected.push(example);
                found.extend(program.main().example().unwrap().as_ref().map(spelled));
            }
        }
        Err(error) => {
            let diagnostic = error.diagnostic();
            let place = diagnostic.place.as_ref().map_or((0, 0), |own| (own.line, own.column));
            let start = format!("error {}:{} ", place.0, place.1);
            let words = expected.first().and_then(|line| line.strip_prefix(&start));
            let shown = words.filter(|&words| diagnostic.message.contains(words));
            found.push(start + shown.unwrap_or(&diagnostic.message));
        }
    }
    (found != expected).then(|| format!("expected {expected:?}, found {found:?}"))
}

#[test]
fn every_case_has_its_expected_outcome() {
    let files = formula_files("tests/cases");
    assert!(!files.is_empty());
    let mut failures = Vec::new();
    for (name, solver) in both_solvers() {
        for path in &files {
            let (text, scratch) =
                (std::fs::read_to_string(path).unwrap(), tempfile::tempdir().unwrap());
            let mismatch = mismatch(&text, load(&solver, path, scratch.path()));
            failures.extend(mismatch.map(|how| format!("{} ({name}): {how}", path.display())));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_large_class_beside_a_pattern() {
    let text = r#"m2l-str; alphabet unicode; matches("λ+→") & letter(1, "\p{Greek}");"#;
    let example = Solver::default().parse(text).unwrap().main().example().unwrap();
    assert_eq!(example.unwrap().word.unwrap(), "λλ→");
}

#[test]
fn steps_draw_a_warning_among_types() {
    let count = |head: &str, formula: &str| {
        let text = format!("ws2s; {head} var1 x; var2 P; {formula};");
        Solver::default().parse(&text).unwrap().warnings().len()
    };
    let types = "type List = nil, cons(tail: List); universe u: List;";
    assert_eq!(count(types, "x.0 in P^"), 2);
    assert_eq!(count(types, "succ(x, List, cons, tail) in P"), 0);
    assert_eq!(count("", "x.0 in P^"), 0);
}
