//! `cover`, and the warnings about proofs that are right and useless.

use serde_json::json;

use crate::support::{Sandbox, mso};

#[test]
fn a_cover_shows_an_example_under_the_asserts_or_fails() {
    let text = r#"var1 x; assert x > 2; cover "odd" ex1 y: y = x & y = 5; cover "small" x < 2; verify x > 0;"#;
    let expected = r#"cover "odd": covered
  example of length 6:
    x = 5
  it holds for y = 5
cover "small": not covered
verify 1: proved
1 proved, 0 refuted, 1 covered, 1 not covered
"#;
    assert_eq!(mso(&["prove", "-e", text]).exits(1).stdout, expected);
    let answers =
        mso(&["prove", "--json", "--only", "odd", "--only", "1", "-e", text]).exits(0).answers();
    let witness = json!({"length": 6, "values": {"x": 5}, "bound": {"y": 5}});
    assert_eq!(
        answers[0],
        json!({"file": "<text>", "name": "odd", "answer": true, "cover": true, "witness": witness})
    );
    let request = json!({"query": "prove", "formula": text}).to_string();
    assert_eq!(Sandbox::new().feed(&["batch"], request.as_bytes()).json()["answer"], false);
    // An example may not rest on a missing value.
    mso(&["prove", "-e", r#"var1 x; cover "far" x > 4 & x + 1 % 2 = 0;"#]).exits(1);
}

#[test]
fn cover_stays_free_as_a_name() {
    let text =
        r#"var0 cover; pred p(var1 x) = cover; cover "it" cover & p(0); verify cover | ~cover;"#;
    mso(&["prove", "-e", text]).exits(0);
    mso(&["sat", "-e", "pred cover(var1 x) = x > 1; cover(2);"]).exits(0);
    mso(&["prove", "-e", "var1 x; cover x > 1;"]).exits(2).complains("a `cover` needs a title");
    mso(&["prove", "-e", "var1 x; cover (x > 1);"]).exits(2).complains("cover \"title\"");
}

#[test]
fn each_likely_mistake_is_pointed_at() {
    let sandbox = Sandbox::with_faults();
    for (file, warning) in [
        ("dead-step.mso", "dead-step.mso:8:61: this alternative of a premise can never hold"),
        (
            "last-step.mso",
            "last-step.mso:2:6: the `assert`s leave `Req` no value but the empty set",
        ),
        ("unused-parameter.mso", "unused-parameter.mso:2:17: the parameter `S` is never used"),
    ] {
        let answer = sandbox.run(&["prove", "--json", file]).exits(0).json();
        assert!(answer["warning"].as_str().unwrap().starts_with(warning), "{answer}");
        assert_eq!(sandbox.run(&["check", file]).exits(0).stderr, "");
    }
}

#[test]
fn a_dead_alternative_is_found_in_its_context_and_only_the_outermost_is_named() {
    let dead = |text: &str| {
        let answer = mso(&["prove", "--json", "-e", text]).exits(0).json();
        let warnings = answer["warning"].as_str().unwrap_or_default().split("; ");
        let columns = warnings.filter_map(|it| it.split(':').nth(2)?.parse::<usize>().ok());
        Vec::from_iter(columns.map(|column| text[column - 1..][..5].to_owned()))
    };
    assert_eq!(dead("var1 x; x > 5 & (x < 3 | x > 7) => x > 6;"), ["x < 3"]);
    assert_eq!(dead("var1 x; assert x > 5; verify x < 3 | x > 7 => x > 6;"), ["x < 3"]);
    assert_eq!(dead("all1 x: x > 5 => x > 7 | x < 3 & (x = 1 | x = 2) => x > 6;"), ["x < 3"]);
    assert_eq!(
        dead("pred p(var1 y) = y = 1 | y = 4; (ex1 x where x > 2: p(x + 1)) => 1 < 2;"),
        ["y = 1"]
    );
    assert_eq!(dead("var1 x; x < 3 | x > 7 => x ~= 5;"), [""; 0]);
    assert_eq!(dead("var1 x; x < 0 | x < x => false;"), [""; 0]);
}

#[test]
fn what_is_meant_draws_no_warning() {
    for text in [
        "var2 P, Q, R; assert P = {} & empty(Q); verify P sub R;",
        "pred p(var1 _x, y) = y >= 0; verify p(0, 1);",
        "ws2s; universe u, v; pred p(universe w, var1 x) = x = root(w); verify p(u, root(u));",
    ] {
        assert_eq!(mso(&["prove", "-e", text]).exits(0).stderr, "", "{text}");
    }
}

#[test]
fn asserts_that_leave_only_the_empty_word_do_not_pass_in_silence() {
    let model = "m2l-str; alphabet {a, b}; assert all1 t: a(t + 1) | b(t + 1);";
    let run = mso(&["prove", "-e", &format!("{model} verify all1 t: a(t);")]).exits(1);
    assert!(run.stdout.starts_with("verify 1: vacuous\n"), "{run:?}");
    let run = mso(&["prove", "-e", &format!("{model} verify ~b(0);")]).exits(0);
    run.complains("no word but the empty one");
}

#[test]
fn what_matters_in_some_call_gets_no_warning() {
    for text in [
        "var1 x; pred step(var1 i) = i = 0 | i > 0; verify step(0) & step(x) => x >= 0;",
        "pred small(var1 y where y < 3) = true; verify small(1);",
    ] {
        assert_eq!(mso(&["prove", "-e", text]).exits(0).stderr, "");
    }
}
