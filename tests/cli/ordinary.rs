//! A proof holds in ordinary logic, whatever MONA's third value makes of the claim.

use serde_json::{Value, json};

use crate::support::{Sandbox, mso};

fn prove(text: &str, code: i32) -> Value {
    mso(&["prove", "--json", "-e", text]).exits(code).json()
}

#[test]
fn an_empty_range_hides_no_counterexample() {
    let sandbox = Sandbox::with_faults();
    for (file, culprit) in [
        ("where-step.mso", "j where j < i"),
        ("where-conjunct.mso", "w where w in Wait"),
        ("empty-word.mso", "x"),
    ] {
        let answer = sandbox.run(&["prove", "--json", file]).exits(1).json();
        assert_eq!(answer["hidden_by"]["text"], culprit, "{answer}");
        let checked = sandbox.run(&["check", "--json", file]).exits(0).answers();
        assert_eq!(checked[1]["verdict"], "valid");
    }
    let shown = sandbox.run(&["prove", "where-step.mso"]).exits(1).stdout;
    assert!(shown.contains("C' = {0,1}") && shown.contains("where-step.mso:4:47"), "{shown}");
    assert_eq!(sandbox.run(&["prove", "--json", "empty-word.mso"]).json()["witness"]["word"], "");
}

#[test]
fn a_where_is_a_guard() {
    for text in [
        "var2 P; verify ex1 x where x in P: x >= 0;",
        "var2 P; assert all1 x where x in P: x > 2; verify ~empty(P);",
        "var2 P; verify ex1 x where x in P: true;",
        "var2 P; defaultwhere1(x) = x in P; verify ex1 x: x = x;",
        "var2 P; verify ex1 x: restrict(x in P);",
        "var2 P; verify ex1 x: restrict(x >= 0 & ~empty(P));",
        "var2 P; pred p(var1 y) = restrict(y >= 0 & ~empty(P)); verify ex1 x: p(x);",
        "var2 P; macro m(var1 y) = restrict(y >= 0 & ~empty(P)); verify ex1 x: m(x + 1);",
        "var2 P; verify ex1 i: i >= 0 & ex1 j where j < i & j in P: j >= 0;",
        "ws2s; var2 P; verify ex1 x where x in P: x = x;",
    ] {
        assert_eq!(prove(text, 1)["witness"]["values"], json!({"P": []}), "{text}");
    }
    prove("var2 P; verify all1 x where x in P: x >= 0;", 0);
    prove("var2 P; verify ex1 i: all1 j where j < i: j notin P;", 0);
    prove("var1 x where x > 2; var2 P; verify restrict(x in P) & ~empty(P) & x > 1;", 0);
    prove("verify ~ex1 x: restrict(x < 0);", 0);
    prove("var1 x; macro m(var1 y) = restrict(y > 3); verify ex1 z: m(x + 1) & x > 2 & z = z;", 0);
}

#[test]
fn a_restrict_that_hides_a_counterexample_is_shown() {
    let answer = prove("var2 P; verify ex1 x: restrict(x in P);", 1);
    assert_eq!(answer["hidden_by"]["text"], "restrict(x in P)");
}

#[test]
fn each_of_many_claims_is_shown_its_own_where() {
    let claim = |k| format!("verify ex1 x where x in P & x > {k}: x >= 0;\n");
    let text = format!("var2 P;\n{}", String::from_iter((0..60).map(claim)).repeat(10));
    let answers = mso(&["prove", "--json", "-e", &text]).exits(1).answers();
    assert_eq!(answers.len(), 600);
    for (at, answer) in answers.iter().enumerate() {
        assert_eq!(answer["hidden_by"]["line"], at + 2, "{answer}");
    }
}

#[test]
fn without_an_alphabet_the_empty_word_counts_only_where_it_does_in_mona() {
    for header in ["m2l-str", "m2l-tree"] {
        prove(&format!("{header}; verify ex1 x where x in $: x = x;"), 0);
        prove(&format!("{header}; verify ex1 x: x = x;"), 0);
        prove(&format!("{header}; verify ex2 P where P sub $: ~empty(P);"), 1);
        prove(&format!("{header}; verify ex1 x: true;"), 1);
    }
    prove("m2l-str; alphabet {a}; verify ex1 x: a(x);", 1);
    prove("m2l-tree; universe u, v; verify ex1 [v] x: x = x;", 1);
}

#[test]
fn a_claim_that_depends_on_a_missing_value_is_not_proved() {
    let small = "var1 x; pred small(var1 y where y < 3) = y < 3;";
    for claim in
        ["verify small(x);", "verify small(x) | ~small(x);", "assert small(x); verify x < 3;"]
    {
        let answer = prove(&format!("{small}{claim}"), 1);
        assert_eq!(answer["witness"]["values"], json!({"x": 3}));
        assert_eq!(answer["without_value"]["text"], "y where y < 3");
    }
    prove(&format!("{small} verify x > 1 => ~small(x + 1);"), 1);
    prove(&format!("{small} verify x < 3 => small(x);"), 0);
    prove(&format!("{small} macro if(var0 a, b) = a => b; verify if(x < 3, small(x));"), 0);

    let answer = prove("verify all1 x: x > 3 => ~(x + 0 % 2 = 1);", 1);
    assert_eq!(answer["without_value"]["text"], "x + 0 % 2");
    prove("var1 x, y; verify x + 1 % 0 = 1 <=> y + 1 % 0 = 2;", 1);
    prove("var1 n; verify all1 x: x < n => x + 1 % n < n;", 0);
    let shown = mso(&["prove", "-e", "var1 x; verify x + 1 % 2 < 2;"]).exits(1).stdout;
    assert!(shown.starts_with("verify 1: without a value\n") && shown.contains("x = 2"), "{shown}");
}

#[test]
fn an_import_has_no_value_where_its_automaton_is_undefined() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", "-e", r#"var1 x where x < 3; export("a.dfa", x < 5);"#]).exits(0);
    let prove = |claim: &str| {
        let text = format!(r#"var1 y; verify {claim} import("a.dfa", x -> y);"#);
        sandbox.run(&["prove", "--json", "-e", &text]).json()
    };
    assert_eq!(prove("")["witness"]["values"], json!({"y": 3}));
    assert_eq!(prove("y < 3 =>")["answer"], true);
}

#[test]
fn a_vacuous_claim_is_proved_only_on_request() {
    let text = "var1 x; verify x < 0 => x = 5;";
    assert_eq!(prove(text, 1)["impossible_premises"][0]["text"], "x < 0");
    mso(&["prove", "--allow-vacuous", "-e", text]).exits(0).complains("vacuous");
    assert_eq!(prove("var1 x; verify x < 0 => false;", 0).get("warning"), None);
    let request = json!({"query": "prove", "formula": text}).to_string();
    assert_eq!(Sandbox::new().feed(&["batch"], request.as_bytes()).json()["answer"], false);
}

#[test]
fn a_transducer_is_checked_on_all_of_its_outputs() {
    let sandbox = Sandbox::with_faults()
        .with("stuck.st", "input char; output char; start s; s -> s emit x;")
        .with("lines.st", r"input char; output char; start s; s -> s emit x; end s emit '\n';")
        .with("dot.mso", r#"m2l-str; alphabet unicode; ~matches(".*<.*");"#);
    let check = |args: &[&str]| sandbox.run(&[&["transducer", "check"], args].concat());
    let run = check(&["late-leak.st", "--output", "no-angle.mso"]).exits(1);
    assert!(run.stdout.starts_with("refuted\n") && run.stdout.contains("é<"), "{run:?}");
    assert_eq!(check(&["stuck.st", "--output", "no-angle.mso"]).exits(1).stdout, "vacuous\n");
    check(&["stuck.st", "--output", "no-angle.mso", "--allow-vacuous"]).exits(0);
    check(&["lines.st", "--output", "dot.mso"])
        .exits(2)
        .complains("dot.mso:1:38")
        .complains("(?s)");
}
