//! Temporal formulas in the commands, and the link for the tools that translate them.

use serde_json::json;

use crate::support::{Run, Sandbox, mso};

#[test]
fn a_witness_is_a_trace_and_the_reading_is_named() {
    let sandbox = Sandbox::new().with("a.ltlf", "a & X !a").with("b.LTLF", "a & X !a & X[!] true");
    let expected = "satisfiable\n  example of length 2:\n       0 1\n    a  1 .\n  X is read as strong: it is false at the last step\n";
    assert_eq!(sandbox.run(&["sat", "a.ltlf"]).exits(0).stdout, expected);
    assert!(
        sandbox
            .run(&["dfa", "a.ltlf", "--next", "weak"])
            .stdout
            .ends_with("\nX is read as weak: it is true at the last step\n")
    );
    let run =
        sandbox.run(&["count", "a.ltlf", "--length", "3"]).complains("note: X is read as strong");
    assert_eq!(run.stdout, "2\n");
    let run = sandbox.run(&["eval", "a.ltlf", "a=0", "--length", "2"]).complains("X is read as");
    assert_eq!(run.stdout, "true\n");
    sandbox.run(&["mona", "-q", "a.ltlf"]).exits(0).complains("X is read as");
    let run = sandbox.run(&["equiv", "a.ltlf", "b.LTLF"]).exits(0);
    assert!(run.stdout.contains("X in a.ltlf is read as strong") && run.stdout.contains("as weak"));
}

#[test]
fn a_program_keeps_its_meaning_under_any_extension() {
    let sandbox = Sandbox::new().with("old.ltl", "var2 P;\n0 in P;");
    assert_eq!(
        sandbox.run(&["sat", "old.ltl", "--json"]).json()["witness"]["values"],
        json!({"P": [0]})
    );
    sandbox.run(&["implies", "old.ltl", "--logic", "ltlf", "-e", "P"]).exits(0);
}

#[test]
fn a_request_chooses_its_logic() {
    let requests = r#"{"formula":"X a","logic":"ltlf","query":"sat"}
        {"formula":"Y a & X false","logic":"ltlf","next":"weak","at_end":true,"query":"sat"}
        {"formula":"X a"}
        {"formula":"a","logic":"ctl"}"#;
    let answers = Sandbox::new().feed(&["batch"], requests.as_bytes()).answers();
    assert_eq!(answers[0]["witness"], json!({"length": 2, "values": {"a": [1]}}));
    assert_eq!(answers[1]["witness"], json!({"length": 2, "values": {"a": [0]}}));
    assert_eq!(
        (&answers[2]["verdict"], &answers[3]["error"]["message"]),
        (&json!("error"), &json!(r#"`logic` must be "mso" or "ltlf""#))
    );
}

#[test]
fn the_temporal_fields_are_only_read_in_a_temporal_request() {
    let requests = r#"{"formula":"true;","next":17,"at_end":"noon"}
        {"formula":"X a","logic":"ltlf","next":17}
        {"formula":"X a","logic":"ltlf","at_end":"noon"}"#;
    let answers = Sandbox::new().feed(&["batch"], requests.as_bytes()).answers();
    assert_eq!(answers[0]["verdict"], "valid");
    assert_eq!(answers[1]["error"]["message"], r#"`next` must be "strong" or "weak""#);
    assert_eq!(answers[2]["error"]["message"], "`at_end` must be true or false");
}

#[test]
fn a_limit_points_into_the_text() {
    let text = format!("c & F(a & {}b)", "X ".repeat(40));
    let answer = mso(&[
        "dfa",
        "--logic",
        "ltlf",
        "-e",
        &text,
        "--json",
        "--max-memory",
        "48M",
        "--threads",
        "1",
    ])
    .exits(3)
    .json();
    assert!(matches!(answer["limit"]["column"].as_u64(), Some(1 | 5)), "{answer}");
}

#[test]
fn an_automaton_can_have_two_values_and_any_names() {
    let sandbox = Sandbox::new().with("a.ltlf", "G \"door \\ open\"");
    let written =
        sandbox.run(&["dfa", "a.ltlf", "--two-valued", "--format", "hoa"]).exits(0).stdout;
    assert!(written.starts_with("HOA: v1\n") && written.contains("AP: 1 \"door \\\\ open\"\n"));
    sandbox.run(&["dfa", "a.ltlf", "-o", "a.json"]).exits(0);
    assert!(sandbox.run(&["minimize", "a.json"]).exits(0).stdout.contains("on ~\"door \\ open\""));
    sandbox.run(&["dfa", "a.ltlf", "--format", "mona"]).exits(2).complains("cannot hold the name");
    assert!(
        sandbox.run(&["mona", "-xw", "a.ltlf"]).exits(255).stdout.contains("cannot hold the name")
    );
    let written =
        mso(&["dfa", "--logic", "ltlf", "-e", "F a", "--two-valued", "--format", "mona"]).stdout;
    assert!(written.contains("\nfinal: -1 -1 1\n"), "{written}");
    mso(&["dfa", "-e", "ws2s; true;", "--two-valued"])
        .exits(2)
        .complains("only for automata on words");
}

fn temporal(command: &str, text: &str, more: &[&str]) -> Run {
    mso(&[&[command, "--logic", "ltlf", "-e", text], more].concat())
}

#[test]
fn only_ltlf_means_finite_traces() {
    for name in ["a.ltl", "a.pltl", "a.LTL"] {
        let sandbox = Sandbox::new().with(name, "G F a -> F G a");
        sandbox.run(&["prove", name]).exits(2).complains("infinite traces");
        sandbox.run(&["prove", name, "--dialect", "spot"]).exits(2).complains("--logic ltlf");
        sandbox.run(&["prove", name, "--logic", "ltlf"]).exits(0);
    }
}

#[test]
fn a_formula_about_the_past_is_read_at_the_last_step() {
    let run = temporal("sat", "shipped & Y(O(paid))", &[]).exits(0);
    assert!(run.stdout.ends_with("so it is read at the last step\n"), "{run:?}");
    temporal("sat", "shipped & Y(O(paid))", &["--at-start"]).exits(1);
    let late_grant = ["grant=1", "request={}", "--length", "2"];
    temporal("eval", "H(grant -> O request)", &late_grant).exits(1).complains("at the last step");
    temporal("eval", "H(grant -> O request)", &[&late_grant[..], &["--at-start"]].concat())
        .exits(0);
    temporal("sat", "a", &["--at-start", "--at-end"]).exits(2);

    let requests = r#"{"formula":"Y a","query":"sat"}
        {"formula":"Y a","query":"sat","at_start":true}
        {"formula":"Y a","at_start":true,"at_end":true}"#;
    for flags in [&[][..], &["--at-end"]] {
        let command = [&["batch", "--logic", "ltlf"], flags].concat();
        let answers = Sandbox::new().feed(&command, requests.as_bytes()).answers();
        assert_eq!([&answers[0]["answer"], &answers[1]["answer"]], [true, false]);
        assert_eq!(answers[2]["error"]["message"], "`at_start` and `at_end` exclude each other");
    }
}

#[test]
fn json_says_how_a_formula_was_read() {
    let reading = |answer: &serde_json::Value| json!([answer["next"], answer["read_at"]]);
    for (command, text, more, expected) in [
        ("sat", "X a", &[][..], json!(["strong", "first"])),
        ("prove", "X a & X[!] a", &["--at-end"], json!(["weak", "last"])),
        ("check", "O a", &[], json!([null, "last"])),
        ("conflict", "O a & F a", &[], json!([null, "first"])),
        ("eval", "X a", &["a=0", "--length", "1"], json!(["strong", "first"])),
        ("count", "X a", &["--length", "2", "--dialect", "spot"], json!(["weak", "first"])),
        ("sample", "X a", &["--length", "2"], json!(["strong", "first"])),
        ("dfa", "Y a", &[], json!([null, "last"])),
        ("equiv", "X a", &["-e", "O a"], json!([["strong", null], ["first", "last"]])),
    ] {
        let run = temporal(command, text, &[more, &["--json"]].concat());
        let answer = serde_json::from_str(&run.stdout).unwrap();
        assert_eq!(reading(&answer), expected, "{command} {text}");
    }
    let automaton = temporal("dfa", "X a", &["--json"]).stdout;
    Sandbox::new().with("a.json", &automaton).run(&["minimize", "a.json"]).exits(0);
    let request = br#"{"formula":"X a","logic":"ltlf","dialect":"lydia"}"#;
    let answers = Sandbox::new().feed(&["batch"], request).answers();
    assert_eq!(reading(&answers[0]), json!(["weak", "first"]));
    assert!(mso(&["sat", "-e", "true;", "--json"]).json().get("read_at").is_none());
}

#[test]
fn a_dialect_settles_what_a_word_means() {
    let text = "Fdone & G !done";
    temporal("sat", text, &[]).exits(2).complains("`Fdone` may be an atom, or mean `F done`");
    temporal("sat", text, &["--dialect", "spot"]).exits(1);
    temporal("sat", text, &["--dialect", "plain"]).exits(0);
    mso(&["sat", "-e", text]).exits(2).complains("--logic ltlf");

    let requests = r#"{"formula":"alarm & G(alarm -> ff)"}
        {"formula":"alarm & G(alarm -> ff)","dialect":"lydia"}
        {"formula":"alarm & G(alarm -> ff)","dialect":"plain"}
        {"formula":"a","dialect":"nusmv"}"#;
    let answers = Sandbox::new().feed(&["batch", "--logic", "ltlf"], requests.as_bytes()).answers();
    let verdicts = Vec::from_iter(answers.iter().map(|it| it["verdict"].as_str().unwrap()));
    assert_eq!(verdicts, ["error", "unsatisfiable", "satisfiable", "error"]);
    assert_eq!(answers[3]["error"]["message"], r#"`dialect` must be "plain", "spot" or "lydia""#);
}

#[test]
fn a_conflict_names_its_requirements() {
    let text = "r1 := G(heat -> X fan);\nr2 := F heat;\nr3 := F idle;\nr4 := G !fan;\n";
    let sandbox = Sandbox::new().with("named.ltlf", text);
    let shown = sandbox.run(&["conflict", "named.ltlf"]).stdout;
    let names = shown.lines().filter_map(|line| line.split_once("in the requirement "));
    assert_eq!(Vec::from_iter(names.map(|it| it.1)), ["`r1`", "`r2`", "`r4`"]);

    let request = json!({"formula": text, "logic": "ltlf", "query": "conflict"}).to_string();
    let from_batch = sandbox.feed(&["batch"], request.as_bytes()).answers().remove(0);
    for answer in [sandbox.run(&["conflict", "named.ltlf", "--json"]).json(), from_batch] {
        let members = answer["conflict"].as_array().unwrap();
        assert_eq!(Vec::from_iter(members.iter().map(|it| &it["name"])), ["r1", "r2", "r4"]);
    }
}

#[test]
fn an_atom_that_looks_like_a_formula_stays_a_name() {
    let listing = temporal("dfa", r#""a<=>b" | "[a-z]""#, &[]).exits(0).stdout;
    assert!(listing.starts_with("var2 \"a<=>b\", \"[a-z]\"\n"), "{listing}");
    assert!(listing.contains(r#"on ~"a<=>b" & ~"[a-z]""#), "{listing}");
    for value in ["x = 1={0}", "\"x = 1\"={0}"] {
        temporal("eval", "\"x = 1\"", &[value, "--length", "1"]).exits(0);
    }
}

#[test]
fn a_keyword_of_programs_is_an_atom_like_any_other() {
    temporal("sat", "execute -> F(done", &[]).exits(2).complains("this `(` is never closed");
}

#[test]
fn only_the_left_side_of_an_arrow_is_a_premise() {
    for (text, expected) in [
        ("G(last -> WX a)", None),
        ("WY a", None),
        ("G(a & !a -> b)", Some("a & !a")),
        ("a & !a -> G b", Some("a & !a")),
        ("WY(a -> b)", Some("a")),
    ] {
        let run = temporal("prove", text, &["--json", "--at-start"]);
        let answer = run.exits(expected.is_some().into()).json();
        let premises = answer["impossible_premises"].as_array().into_iter().flatten();
        let texts = Vec::from_iter(premises.map(|it| it["text"].as_str().unwrap()));
        assert_eq!(texts, Vec::from_iter(expected), "{text}");
    }
}

#[cfg(unix)]
#[test]
fn the_link_is_made_on_request_and_replaces_nothing() {
    let sandbox =
        Sandbox::new().with("a.mso", "true;").with("real/mona", "MONA").with("bin/other", "");
    sandbox.run(&["link-mona", "real"]).exits(2).complains("is another program");
    sandbox.run(&["link-mona", "real", "--remove"]).exits(2);
    assert_eq!(sandbox.read("real/mona"), "MONA");
    let run = sandbox.shell("PATH=$PWD/bin; \"$0\" link-mona bin && mona -q a.mso").exits(0);
    assert!(run.stdout.contains("Formula is valid") && run.stderr.is_empty(), "{run:?}");
    sandbox.shell("PATH=$PWD/real:$PWD/bin \"$0\" link-mona bin").exits(0).complains("still means");
    sandbox.run(&["link-mona", "bin", "--remove"]).exits(0);
    assert!(sandbox.path("bin/mona").symlink_metadata().is_err());
}
