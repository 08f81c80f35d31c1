//! `check`, the yes-or-no commands, and the flags that they share.

use serde_json::json;

use crate::support::{Sandbox, mso};

const NEVER_DEFINED: &str = "var1 x where x < 0; x = x;";

#[test]
fn check_gives_a_verdict_and_shortest_witnesses() {
    let sandbox = Sandbox::new().with("a.mso", "var1 x; x ~= 0;");
    assert_eq!(
        sandbox.run(&["check", "a.mso"]).exits(0).stdout,
        "satisfiable\n  example of length 2:\n    x = 1\n  counterexample of length 1:\n    x = 0\n"
    );
    assert_eq!(
        sandbox.run(&["check", "--json", "a.mso"]).exits(0).json(),
        json!({"file": "a.mso", "name": null, "verdict": "satisfiable",
            "example": {"length": 2, "values": {"x": 1}},
            "counterexample": {"length": 1, "values": {"x": 0}}})
    );
}

#[test]
fn values_keep_the_order_of_declaration() {
    let run = mso(&["sat", "--json", "-e", "var1 x; var2 P; var0 b; P = {0,2} & x = 1 & b"]);
    assert!(run.stdout.contains(r#""values":{"x":1,"P":[0,2],"b":true}"#), "{run:?}");
}

#[test]
fn check_answers_each_verify_after_the_main_formula() {
    let text = r#"var1 x; x < 2; verify "reflexive" x = x; verify x < x;"#;
    let answers = mso(&["check", "--json", "-e", text]).exits(0).answers();
    let named: Vec<_> = answers.iter().map(|it| json!([it["name"], it["verdict"]])).collect();
    assert_eq!(
        json!(named),
        json!([[null, "satisfiable"], ["reflexive", "valid"], [null, "unsatisfiable"]])
    );
    let text = mso(&["check", "-e", text]).stdout;
    let headlines: Vec<_> = text.lines().filter(|line| !line.starts_with(' ')).collect();
    assert_eq!(
        headlines,
        ["main formula: satisfiable", "verify \"reflexive\": valid", "verify 2: unsatisfiable"]
    );
}

#[test]
fn every_input_is_answered_in_order_and_the_highest_code_counts() {
    let sandbox = Sandbox::new().with("a.mso", "true;");
    let args = ["check", "--json", "a.mso", "missing.mso", "-e", "false", "-"];
    let answers = sandbox.feed(&args, b"var0 b; b;").exits(2).answers();
    let named: Vec<_> = answers.iter().map(|it| json!([it["file"], it["verdict"]])).collect();
    let expected = json!([
        ["a.mso", "valid"],
        ["missing.mso", "error"],
        ["<text>", "unsatisfiable"],
        ["<stdin>", "satisfiable"]
    ]);
    assert_eq!(json!(named), expected);
}

#[test]
fn restrictions_that_exclude_everything_get_a_warning() {
    let run = mso(&["check", "-e", NEVER_DEFINED]).exits(0).complains("restrictions exclude");
    assert_eq!(run.stdout, "unsatisfiable\n");
    let answer = mso(&["valid", "--json", "-e", NEVER_DEFINED]).exits(1).json();
    assert!(answer["witness"].is_null() && answer["warning"].is_string());
}

#[test]
fn sat_and_valid_answer_with_their_exit_code() {
    let witness = |length, x| json!({"length": length, "values": {"x": x}});
    for (command, formula, code, witness) in [
        ("sat", "var1 x; x = 3", 0, witness(4, 3)),
        ("sat", "var1 x; x < x", 1, json!(null)),
        ("valid", "var1 x; x >= 0", 0, json!(null)),
        ("valid", "var1 x; x < 2", 1, witness(3, 2)),
    ] {
        assert_eq!(
            mso(&[command, "--json", "-e", formula]).exits(code).json(),
            json!({"file": "<text>", "name": null, "answer": code == 0, "witness": witness})
        );
    }
    assert_eq!(mso(&["valid", "-e", "true"]).stdout, "valid\n");
    assert_eq!(mso(&["sat", "-e", "false"]).stdout, "unsatisfiable\n");
}

#[test]
fn implies_keeps_the_order_of_its_arguments() {
    let sandbox = Sandbox::new().with("a.mso", "var1 x; x < 3;");
    assert_eq!(
        sandbox.run(&["implies", "-e", "var1 x; x < 2", "a.mso"]).exits(0).stdout,
        "implied\n"
    );
    assert_eq!(
        sandbox.run(&["implies", "a.mso", "-e", "var1 x; x < 2"]).exits(1).stdout,
        "not implied\n  counterexample of length 3:\n    x = 2\n  \
         where a.mso is true and <text> is false\n"
    );
}

#[test]
fn equiv_matches_variables_by_name_and_shows_both_sides() {
    mso(&["equiv", "-e", "var1 x, y; x < y", "-e", "var1 y, x; var0 b; y > x"]).exits(0);
    let answer =
        mso(&["equiv", "--json", "-e", "var1 x where x < 2; true", "-e", "var0 b; var1 x; x < 3"])
            .exits(1)
            .json();
    assert_eq!(answer["witness"]["values"]["x"], 2);
    assert_eq!(answer["sides"], json!(["undefined", "true"]));
}

#[test]
fn comparisons_refuse_what_cannot_be_compared() {
    mso(&["equiv", "-e", "true"]).exits(2).complains("two formulas");
    mso(&["equiv", "-", "-"]).exits(2).complains("only once");
    mso(&["implies", "-e", "var1 x; true", "-e", "var2 x; true"]).exits(2).complains("`var2`");
}

#[test]
fn eval_exits_0_only_for_true() {
    let sandbox = Sandbox::new().with("a.mso", "var2 P; var1 x where x < 5; var0 b; x in P & b;");
    for (values, value, code) in [
        (&["x=2", "P={1, 2}", "b=true"][..], "true\n", 0),
        (&["x=2", "P=2", "P=1", "b=true"], "true\n", 0),
        (&["x=2", "P=[2]", "b=false"], "false\n", 1),
        (&["x=7", "P={}", "b=true"], "undefined\n", 1),
    ] {
        assert_eq!(sandbox.run(&[&["eval", "a.mso"], values].concat()).exits(code).stdout, value);
    }
}

#[test]
fn eval_needs_the_length_of_a_string() {
    let eval = |more: &[&str]| {
        mso(&[&["eval", "-e", "m2l-str; var1 x; x = max $;", "x=2"], more].concat())
    };
    eval(&[]).exits(2).complains("--length");
    eval(&["--length", "3"]).exits(0);
    eval(&["--length", "2"]).exits(2).complains("outside");
    assert_eq!(eval(&["--length", "4", "--json"]).exits(1).json()["value"], "false");
}

#[test]
fn words_over_an_alphabet_go_in_and_out() {
    let text = "m2l-str; alphabet {a, b}; ex1 x: a(x) & b(x + 1);";
    assert_eq!(mso(&["sat", "--json", "-e", text]).json()["witness"]["word"], "ab");
    mso(&["eval", "-e", text, "--word", "bab"]).exits(0);
    mso(&["eval", "-e", text, "--word", "ba"]).exits(1);
    mso(&["eval", "-e", text, "--word", "ac"]).exits(2).complains("`c` is not a letter");
    mso(&["eval", "-e", text]).exits(2).complains("--word");
}

#[test]
fn eval_names_the_value_that_is_wrong() {
    for (values, complaint) in [
        (&["x=1"][..], "`P` has no value"),
        (&["x=1", "P={}", "y=2"], "no free variable `y`"),
        (&["x=-1", "P={}"], "`x` takes a position"),
        (&["x=1", "P={1,"], "`P` takes a set"),
        (&["x=1", "x=2", "P={}"], "more than one value"),
        (&["x", "=", "1"], "NAME=VALUE"),
        (&["x=18446744073709551615", "P={}"], "error"),
    ] {
        let args = [&["eval", "-e", "var1 x; var2 P; x in P"], values].concat();
        mso(&args).exits(2).complains(complaint);
    }
}

const EVEN: &str = "var1 x;\nex2 P: 0 in P & x in P & all1 y: y < x => (y in P <=> y + 1 notin P);";

#[test]
fn no_setting_changes_the_answer() {
    let check = |flags: &[&str]| mso(&[&["check", "-e", EVEN], flags].concat()).exits(0).stdout;
    let expected = check(&[]);
    for minimizer in ["diagram", "moore", "hopcroft", "symbolic", "incremental"] {
        assert_eq!(check(&["--minimizer", minimizer]), expected);
    }
    for flags in [&["--no-rewrite"][..], &["--threads", "1"], &["--without", "share,plan"]] {
        assert_eq!(check(flags), expected);
    }
}

#[test]
fn stats_show_the_costliest_steps() {
    let args = ["check", "--stats", "--no-rewrite", "-e", EVEN];
    mso(&args).exits(0).complains("largest automaton").complains("<text>:2:");
    let run = mso(&[&args[..], &["--json"]].concat());
    let stats = &run.json()["stats"];
    assert_eq!(run.stderr, "");
    assert_eq!(stats["techniques"]["miniscope"], 0);
    for step in stats["costliest"].as_array().unwrap() {
        let states = |size: &serde_json::Value| size["states"].as_u64().unwrap();
        assert!(states(&step["minimal"]) <= states(&step["built"]));
        assert!(states(&step["built"]) <= states(&stats["largest"]));
    }
    assert!(stats["costliest"][0]["operation"].is_string());
    assert_eq!(stats["thrown_away"], 0.0);
}

#[test]
fn stats_name_the_way_that_won_and_the_work_of_the_losers() {
    let coins = mso(&["gen", "coins", "50"]).stdout;
    let args = ["check", "--stats", "--threads", "1", "--without", "fallback", "-e", &coins];
    mso(&args).exits(0).complains("double reversal").complains("work thrown away");
    let stats = &mso(&[&args[..], &["--json"]].concat()).json()["stats"];
    assert!((0.1..1.0).contains(&stats["thrown_away"].as_f64().unwrap()), "{stats}");
    assert!(stats["techniques"]["determinizers"].as_u64().unwrap() > 0);
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = mso(&["completions", shell]).exits(0).stdout;
        assert!(script.contains("implies") && script.contains("max-memory"), "{shell}");
    }
}
