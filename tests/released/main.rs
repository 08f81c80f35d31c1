//! Today's build against the files, the answers and the interface of a release. See `README.md`.

mod api;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use mso::transducer::Transducer;
use serde::Deserialize;
use serde_json::Value;
use tempfile::TempDir;

const AUTOMATA: [&str; 6] = ["booleans", "positions", "strings", "named", "ascii", "unicode"];

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(name)
}

/// A copy of `files/` to run commands in.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for file in fs::read_dir(stored("files")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The exit code and standard output.
    fn run(&self, args: &[&str], stdin: &str) -> (Option<i32>, String) {
        let input = self.0.path().join("stdin");
        fs::write(&input, stdin).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_mso"));
        command.args(args).current_dir(&self.0).stdin(File::open(input).unwrap());
        let output = command.output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    }

    #[track_caller]
    fn output(&self, words: &str) -> String {
        let (code, stdout) = self.run(&Vec::from_iter(words.split(' ')), "");
        assert_eq!(code, Some(0), "{words}");
        stdout
    }
}

#[derive(Deserialize)]
struct Call {
    args: Vec<String>,
    #[serde(default)]
    stdin: String,
    code: i32,
    json: Option<Vec<Value>>,
    text: Option<String>,
}

/// Fields whose contents are measured, or worded for people.
const VARYING: [&str; 6] = ["seconds", "stats", "limit", "message", "help", "warning"];

/// Whether `now` has all that `then` had: the same values or, where they vary, the same types.
fn keeps(then: &Value, now: &Value, varies: bool) -> bool {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => then.iter().all(|(field, old)| {
            now.get(field).is_some_and(|new| match field.as_str() {
                // Its keys are the names of optimizations, which come and go.
                "techniques" => new.is_object(),
                // Its keys are variables, of which there may be no more.
                "values" => old == new,
                // A limit may be reached where there is no subformula to point at.
                "file" | "line" | "column" | "help" if varies && new.is_null() => true,
                field => keeps(old, new, varies || VARYING.contains(&field)),
            })
        }),
        (Value::Array(then), Value::Array(now)) => {
            (varies || then.len() == now.len())
                && then.iter().zip(now).all(|(old, new)| keeps(old, new, varies))
        }
        _ if varies => {
            then.is_null() || std::mem::discriminant(then) == std::mem::discriminant(now)
        }
        _ => then == now,
    }
}

#[test]
fn the_comparison_allows_only_additions_and_what_varies() {
    let then = serde_json::json!({"answer": true, "witness": {"length": 1}, "seconds": 0.1});
    for (now, is_kept) in [
        (r#"{"answer": true, "witness": {"length": 1, "more": 0}, "seconds": 7}"#, true),
        (r#"{"answer": true, "witness": {"length": 2}, "seconds": 0.1}"#, false),
        (r#"{"answer": true, "witness": {"length": 1}, "seconds": "0.1"}"#, false),
        (r#"{"witness": {"length": 1}, "seconds": 0.1}"#, false),
    ] {
        assert_eq!(keeps(&then, &now.parse().unwrap(), false), is_kept, "{now}");
    }
}

#[test]
fn commands_answer_as_they_did() {
    let mut broken = Vec::new();
    for line in fs::read_to_string(stored("commands.jsonl")).unwrap().lines() {
        let Call { args, stdin, code, json, text } = serde_json::from_str(line).unwrap();
        if args[0] == "scale" && !cfg!(unix) {
            continue;
        }
        let args = Vec::from_iter(args.iter().map(String::as_str));
        let (exit, stdout) = Folder::new().run(&args, &stdin);
        let answers = stdout.lines().map(|line| line.parse().unwrap_or(Value::Null)).collect();
        let is_kept = exit == Some(code)
            && text.is_none_or(|text| text == stdout)
            && json.is_none_or(|json| keeps(&Value::Array(json), &Value::Array(answers), false));
        broken.extend((!is_kept).then(|| format!("{line}\nnow exits {exit:?} with\n{stdout}")));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

/// `minimize` numbers states and nodes canonically, which `dfa` does not promise.
#[test]
fn stored_automata_are_those_of_their_formulas() {
    let folder = Folder::new();
    for name in AUTOMATA {
        for (format, extension) in [("json", "json"), ("mona", "dfa")] {
            folder.output(&format!("dfa {name}.mso --format {format} -o today"));
            let [then, now] = [&format!("{name}.{extension}"), "today"]
                .map(|file| folder.output(&format!("minimize {file} --format json")));
            assert_eq!(then, now, "{name}.{extension}");
        }
    }
}

#[test]
fn stored_automata_open_in_the_library() {
    let (folder, options) = (Folder::new(), mso::Options::default());
    for name in AUTOMATA {
        let automaton: mso::Automaton = folder.read(&format!("{name}.json")).parse().unwrap();
        let count = automaton.count(4, &options).unwrap();
        assert_eq!(format!("{count}\n"), folder.output(&format!("count {name}.mso --length 4")));
        let external: mso::Automaton = folder.read(&format!("{name}.dfa")).parse().unwrap();
        assert_eq!(external.states(), automaton.states(), "{name}");
    }
}

#[test]
fn stored_tree_automata_are_those_of_their_formula() {
    let folder = Folder::new();
    for name in ["trees.mso", "trees.json", "trees.gta"] {
        fs::copy(stored("second").join(name), folder.0.path().join(name)).unwrap();
    }
    for (format, file) in [("json", "trees.json"), ("mona", "trees.gta")] {
        folder.output(&format!("dfa trees.mso --format {format} -o today"));
        let [then, now] =
            [file, "today"].map(|file| folder.output(&format!("minimize {file} --format json")));
        assert_eq!(then, now, "{file}");
    }
}

#[test]
fn stored_transducers_give_what_they_did() {
    let options = &mso::Options::default();
    let output = |name: &str, input: &str| {
        let transducer = Transducer::load(stored("second").join(name), options).unwrap();
        let mut output = Vec::new();
        let rejection = Transducer::run(&[&transducer], input.as_bytes(), &mut output, options);
        assert_eq!(rejection.unwrap(), None, "{name}");
        String::from_utf8(output).unwrap()
    };
    assert_eq!(output("numbered.st", "é\n\nb"), "1: é\n2:\n3: b\n");
    assert_eq!(output("base64.st", "fooba"), "Zm9vYmE=\n");
}

#[cfg(unix)]
#[test]
fn a_stored_experiment_resumes() {
    let folder = Folder::new();
    let then = folder.read("scale.csv");
    for words in [
        "chain --from 2 --to 3 --minimizer diagram,moore --against no-rewrite",
        "horn-in --from 3 --to 3 --alternations 2 --dfa --threads 1",
        "tower --from 5 --to 6 --timeout 0.05",
    ] {
        folder.output(&format!("scale {words} --csv scale.csv"));
        assert_eq!(folder.read("scale.csv"), then, "{words} was measured again");
    }
    folder.output("scale chain --from 2 --to 4 --csv scale.csv");
    let added = folder.read("scale.csv").strip_prefix(&then).unwrap().to_owned();
    assert!(added.starts_with("chain,mso diagram,4,satisfiable,") && added.lines().count() == 1);
}
