//! `prove`, `conflict`, `--table`, and the warnings that keep an answer from misleading.

use serde_json::json;

use crate::support::{EXPLOSIVE, Sandbox, mso};

const CLAIMS: &str = r#"var1 x;
assert x > 2;
verify "holds" x > 0;
verify "fails" all1 y: y >= 0 & y <= x;
verify x < 2 => x = 7;
"#;

fn claims() -> Sandbox {
    Sandbox::new().with("a.mso", CLAIMS)
}

#[test]
fn prove_gives_a_line_for_each_claim_and_only_counterexamples() {
    let run = claims().run(&["prove", "a.mso"]).exits(1);
    let expected = r#"verify "holds": proved
verify "fails": refuted
  counterexample of length 4:
    x = 3
  it fails for y = 4
  this conjunct is false:
   --> a.mso:4:33
    |
  4 | verify "fails" all1 y: y >= 0 & y <= x;
    |                                 ^^^^^^
verify 3: vacuous
1 proved, 1 refuted, 1 vacuous
"#;
    assert_eq!(run.stdout, expected);
    run.complains("this premise can never hold\n --> a.mso:5:8");
}

#[test]
fn prove_in_json() {
    let answers = claims().run(&["prove", "--json", "a.mso"]).exits(1).answers();
    assert_eq!(
        answers[0],
        json!({"file": "a.mso", "name": "holds", "answer": true, "witness": null})
    );
    assert_eq!(answers[1]["witness"], json!({"length": 4, "values": {"x": 3}, "bound": {"y": 4}}));
    assert_eq!(
        answers[1]["conjunct"],
        json!({"file": "a.mso", "line": 4, "column": 33, "text": "y <= x"})
    );
    assert_eq!(answers[2]["impossible_premises"][0]["text"], "x < 2");
    assert!(answers[2]["warning"].as_str().unwrap().contains("vacuous"));
    assert_eq!(answers.len(), 3);
    let bare = mso(&["prove", "--json", "-e", "false;"]).exits(1).json();
    assert_eq!(bare["witness"], json!({"length": 0, "values": {}, "bound": {}}));
}

#[test]
fn only_selects_claims_and_refuses_a_title_that_no_file_has() {
    let sandbox = claims().with("b.mso", r#"verify "other" true;"#);
    let run = sandbox
        .run(&["prove", "a.mso", "b.mso", "--only", "holds", "--only=3", "--allow-vacuous"])
        .exits(0);
    assert_eq!(
        run.stdout,
        "a.mso: verify \"holds\": proved\na.mso: verify 3: proved\n2 proved (1 vacuously), 0 refuted\n"
    );
    let run = sandbox.run(&["prove", "a.mso", "--only", "hold"]).exits(2);
    assert_eq!(run.complains("the nearest is \"holds\"").stdout, "");
}

#[test]
fn nothing_passes_for_a_proof_that_is_none() {
    let run = mso(&["prove", "-e", "var1 x; assert x < 0; verify x = 1;"]).exits(1);
    assert!(run.complains("can never hold").stdout.starts_with("verify 1: never defined\n"));
    mso(&["prove", "-e", "var2 P; all1 x: false => prefix(x in P);"]).complains("not found out");
    let run = claims().run(&["prove", "missing.mso", "a.mso"]).exits(2);
    assert!(run.stdout.ends_with("1 vacuous, 1 file not read\n"), "{run:?}");
    let both = "true; verify false;";
    assert_eq!(mso(&["valid", "-e", both]).exits(0).complains("`mso prove`").stdout, "valid\n");
    let answer = mso(&["valid", "--json", "-e", both]).exits(0).json();
    assert!(answer["warning"].as_str().unwrap().contains("`prove`"));
}

#[test]
fn claims_beside_a_limit_keep_their_answers() {
    let hard = EXPLOSIVE.replace("all1", "verify true;\nverify all1");
    let sandbox = Sandbox::new().with("a.mso", hard + "verify true;");
    let run = sandbox.run(&["prove", "a.mso", "--timeout", "2", "--no-rewrite"]).exits(3);
    let expected =
        "verify 1: proved\nverify 2: unknown\nverify 3: proved\n2 proved, 0 refuted, 1 unknown\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn claims_in_included_files_are_explained_there() {
    let sandbox = Sandbox::new()
        .with("main.mso", "include \"a.mso\"; include \"c.mso\"; verify p(3);")
        .with("a.mso", "var1 x; include \"b.mso\";")
        .with("b.mso", "assert x = 1;")
        .with("c.mso", "pred p(var1 a) = x < a & a < x;");
    let answer = sandbox.run(&["prove", "--json", "main.mso"]).exits(1).json();
    let call = json!({"file": "main.mso", "line": 1, "column": 42});
    let conjunct =
        json!({"file": "c.mso", "line": 1, "column": 26, "text": "a < x", "calls": [call]});
    assert_eq!(answer["conjunct"], conjunct);
}

#[test]
fn sat_and_valid_name_the_values_of_outermost_quantifiers() {
    let run = mso(&["valid", "-e", "all1 x, y: x < y => x + 2 <= y;"]).exits(1);
    assert_eq!(
        run.stdout,
        "not valid\n  counterexample of length 0\n  it fails for x = 0, y = 1\n"
    );
    let answer = mso(&["sat", "--json", "-e", "var2 P; 1 in P & ex1 x: x > 1 & x notin P;"]).json();
    assert_eq!(answer["witness"], json!({"length": 2, "values": {"P": [1]}, "bound": {"x": 2}}));
    let answer = mso(&["sat", "--json", "-e", "false | ex2 Q: 1 in Q;"]).json();
    assert_eq!(answer["witness"]["bound"], json!({"Q": [1]}));
    assert_eq!(
        mso(&["sat", "--json", "-e", "ex1 x: x >= 0;"]).json()["witness"]["bound"],
        json!({"x": 0})
    );
}

#[test]
fn conflict_shows_its_members_in_the_source() {
    let sandbox = Sandbox::new().with("a.mso", "var1 x;\nx > 4 & x ~= 9;\nassert x < 3;\n");
    let expected = "unsatisfiable, since these 2 cannot hold together:
   --> a.mso:2:1
    |
  2 | x > 4 & x ~= 9;
    | ^^^^^
   --> a.mso:3:8
    |
  3 | assert x < 3;
    |        ^^^^^
";
    assert_eq!(sandbox.run(&["conflict", "a.mso"]).exits(0).stdout, expected);
    let answer = sandbox.run(&["conflict", "--json", "a.mso"]).exits(0).json();
    assert_eq!(answer["answer"], true);
    assert_eq!(
        answer["conflict"][1],
        json!({"file": "a.mso", "line": 3, "column": 8, "text": "x < 3"})
    );
    let answer = mso(&["conflict", "--json", "-e", "var1 x; x > 4;"]).exits(1).json();
    assert_eq!((&answer["conflict"], &answer["witness"]["values"]), (&json!([]), &json!({"x": 5})));
}

#[test]
fn a_table_has_a_row_for_each_variable_and_a_column_for_each_position() {
    let text = "var2 Long; var0 b; var1 x; Long = {0, 2} & b & x = 1 & ex1 y: y = 3;";
    let expected = "satisfiable
  example of length 3:
          0 1 2 3
    Long  1 . 1 .
    x     . 1 . .
    y     . . . 1
    b = true
  it holds for y = 3
";
    assert_eq!(mso(&["sat", "--table", "-e", text]).stdout, expected);
    let text = r#"m2l-str; alphabet ascii; matches("a \x1b");"#;
    let run = mso(&["sat", "--table", "-e", text]);
    assert!(run.stdout.ends_with("    word       a    ' ' \\u{1b}\n"), "{run:?}");
    let run = mso(&["check", "--table", "-e", "var1 x; x = 70;"]);
    assert!(run.stdout.lines().all(|line| line.len() <= 100) && run.stdout.contains("69 70\n"));
}

#[test]
fn slips_get_a_warning_or_a_hint() {
    let ascii = |formula: &str| format!("m2l-str; alphabet ascii; {formula};");
    for slip in [r#"matches("é|a")"#, r#"matches("a\u{e9}")"#, r#"letter(0, "\p{Greek}")"#] {
        mso(&["dfa", "-e", &ascii(slip)]).exits(0).complains("`alphabet ascii` lacks");
        assert!(mso(&["check", "--json", "-e", &ascii(slip)]).json()["warning"].is_string());
    }
    assert_eq!(mso(&["check", "-e", &ascii(r#"matches("\w.[^a]")"#)]).stderr, "");
    let [all, star] = [r#"all1 x: letter(x, "a")"#, r#"matches("a*")"#].map(ascii);
    mso(&["equiv", "-e", &all, "-e", &star]).exits(1).complains("the empty word has no position");
    let [all, star] = [all, star].map(|text| text + "assert ex1 x: x = x;");
    mso(&["equiv", "-e", &all, "-e", &star]).exits(0);
    claims().run(&["a.mso"]).exits(2).complains("`mso check a.mso`");
    mso(&["-e", "true;"]).exits(2).complains("`mso check -e TEXT`");
}

#[test]
fn batch_proves_and_finds_conflicts() {
    let requests = [
        json!({"query": "prove", "formula": CLAIMS}),
        json!({"query": "prove", "formula": "verify true; verify false => true;"}),
        json!({"query": "prove", "formula": "all1 x: x < 2;"}),
        json!({"query": "valid", "formula": "true; verify false;"}),
        json!({"query": "conflict", "formula": "true; false;"}),
    ];
    let input = String::from_iter(requests.map(|request| format!("{request}\n")));
    let answers =
        Sandbox::new().feed(&["batch", "--allow-vacuous"], input.as_bytes()).exits(0).answers();
    let verdicts = Vec::from_iter(answers.iter().map(|answer| answer["answer"] == true));
    assert_eq!(verdicts, [false, true, false, true, true]);
    assert_eq!(answers[0]["witness"], answers[0]["verify"][1]["witness"]);
    assert_eq!(answers[0]["verify"][0]["name"], "holds");
    assert!(answers[1]["warning"].as_str().unwrap().contains("vacuous"));
    assert_eq!(answers[2]["witness"]["bound"], json!({"x": 2}));
    assert!(answers[3]["warning"].as_str().unwrap().contains("`prove`"));
    assert_eq!(answers[4]["conflict"][0]["text"], "false");
}

#[test]
fn many_variables_and_claims_look_at_the_limits() {
    let sets = Vec::from_iter((0..20_000).map(|at| format!("P{at}"))).join(",");
    let sandbox =
        Sandbox::new().with("a.mso", format!("var2 {sets};{}", "verify true;".repeat(20_000)));
    let run = sandbox.run(&["check", "a.mso", "--timeout", "0.5"]).exits(3);
    assert!(run.stdout.ends_with("unknown\n") && run.stderr.matches("time limit").count() == 1);
    let wide = format!("var2 {sets}; 20000 in P0;");
    let run = sandbox.with("b.mso", wide).run(&["sat", "b.mso", "--table", "--timeout", "1"]);
    run.exits(3).complains("the time limit was reached");
}

#[test]
fn the_premises_after_an_impossible_one_are_not_blamed() {
    for (claim, expected) in [
        ("x < 0 => all1 y: y > 2 => y > 5", &["x < 0"][..]),
        ("x > 3 => all1 y: y < 2 & x < y => y > 2 => y > 5", &["x > 3", "y < 2 & x < y"]),
    ] {
        let answer = mso(&["prove", "--json", "-e", &format!("var1 x; {claim};")]).exits(1).json();
        let premises = answer["impossible_premises"].as_array().unwrap();
        assert_eq!(Vec::from_iter(premises.iter().map(|it| &it["text"])), expected);
    }
}
