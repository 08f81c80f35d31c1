//! `export` costs nobody a file.

use serde_json::json;

use crate::support::Sandbox;

fn exporting(file: &str) -> String {
    format!(r#"var1 x; execute export("first.dfa", x > 1); execute export("{file}", x > 2);"#)
}

#[test]
fn only_an_automaton_or_an_empty_file_is_replaced() {
    for notes in ["my notes", "MONA DFA is a format", r#"{"format":"mine"}"#, "3\n", "\n"] {
        let sandbox = Sandbox::new().with("notes.txt", notes).with("a.mso", exporting("notes.txt"));
        for command in ["check", "dfa"] {
            sandbox
                .run(&[command, "a.mso"])
                .exits(2)
                .complains("something other than an automaton");
        }
        sandbox.run(&["mona", "a.mso"]).exits(255);
        let request = json!({"formula": exporting("notes.txt")}).to_string();
        let answer = sandbox.feed(&["batch", "--allow-files"], request.as_bytes()).json();
        assert_eq!(answer["verdict"], "error");
        assert_eq!(sandbox.read("notes.txt"), notes);
        assert_eq!(sandbox.names(), ["a.mso", "notes.txt"]);
    }
    let sandbox = Sandbox::new().with("empty", "");
    sandbox.run(&["dfa", "-e", "true;", "-o", "words.json"]).exits(0);
    sandbox.run(&["dfa", "-e", "ws2s; true;", "-o", "trees.json"]).exits(0);
    sandbox.run(&["dfa", "-e", "ws2s; true;", "-o", "trees.gta"]).exits(0);
    for file in ["empty", "empty", "words.json", "trees.json", "trees.gta"] {
        sandbox.run(&["check", "-e", &exporting(file)]).exits(0);
        assert!(sandbox.read(file).starts_with("MONA DFA"));
    }
}

#[test]
fn a_source_is_never_replaced() {
    let including = format!(r#"include "empty.mso"; {}"#, exporting("empty.mso"));
    let sandbox = Sandbox::new()
        .with("a.mso", exporting("./a.mso"))
        .with("b.mso", including)
        .with("empty.mso", "");
    for file in ["a.mso", "b.mso"] {
        sandbox.run(&["check", file]).exits(2).complains("is a source of this program");
    }
    assert_eq!(
        (sandbox.read("a.mso"), sandbox.read("empty.mso")),
        (exporting("./a.mso"), String::new())
    );
}

#[test]
fn a_command_that_is_refused_writes_nothing() {
    let sandbox = Sandbox::new()
        .with("claim.mso", exporting("b.dfa") + r#"verify "it" x >= 0;"#)
        .with("main.mso", exporting("b.dfa") + "x >= 0;");
    for args in [
        &["prove", "claim.mso", "--only", "nosuch"][..],
        &["prove", "claim.mso", "--only", "it", "--only", "nosuch"],
        &["prove", "claim.mso", "main.mso", "--only", "nosuch"],
        &["valid", "claim.mso"],
        &["sat", "claim.mso"],
        &["eval", "main.mso", "y=1"],
        &["eval", "main.mso", "x=3", "--length=1"],
        &["equiv", "main.mso", "missing.mso"],
        &["equiv", "main.mso", "-e", "var2 x; true;"],
        &["dfa", "main.mso", "-o", "main.mso"],
        &["check", "main.mso", "--format", "svg"],
    ] {
        sandbox.run(args).exits(2);
        assert_eq!(sandbox.names(), ["claim.mso", "main.mso"], "{args:?}");
    }
    for args in [
        &["prove", "claim.mso"][..],
        &["sat", "main.mso"],
        &["equiv", "main.mso", "main.mso"],
        &["mona", "-n", "-q", "main.mso"],
    ] {
        sandbox.run(args).exits(0);
        std::fs::remove_file(sandbox.path("b.dfa")).unwrap();
    }
}

#[test]
fn one_side_of_a_comparison_does_not_import_what_the_other_is_about_to_replace() {
    let sandbox = Sandbox::new().with("a.mso", exporting("b.dfa") + "x > 2;");
    sandbox.run(&["check", "a.mso"]).exits(0);
    let importing = r#"var1 x; import("b.dfa", x -> x);"#;
    sandbox
        .run(&["equiv", "a.mso", "-e", importing])
        .exits(2)
        .complains("the other formula reads it");
}
