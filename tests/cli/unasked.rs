//! A question that the text does not ask gets an error, and never a yes.

use serde_json::json;

use crate::support::{Sandbox, mso};

#[test]
fn prove_needs_claims_and_no_main_formula_beside_them() {
    mso(&["prove", "-e", "var1 x; assert x > 3;"]).exits(2).complains("nothing is claimed");
    let sandbox = Sandbox::with_faults();
    let run = sandbox.run(&["prove", "forgotten-verify.mso"]).exits(2);
    let run = run.complains("forgotten-verify.mso:4:1").complains("`cover");
    assert_eq!(run.stdout, "");
    sandbox.run(&["prove", "forgotten-verify.mso", "--only", "a lemma"]).exits(0);
    mso(&["prove", "-e", r#"var1 x; cover "it" x > 1; x > 5;"#]).exits(2);
    mso(&["prove", "-e", "verify 1 < 2; true;"]).exits(0);
    for main in ["ex1 y where y < x: true;", "restrict(x > 3);", "x = x;"] {
        mso(&["prove", "-e", &format!("var1 x; {main} verify x >= 0;")]).exits(2);
    }
}

#[test]
fn claims_do_not_pass_for_a_main_formula() {
    let claims = "m2l-str; alphabet ascii; assert true; verify false;";
    let sandbox = Sandbox::new()
        .with("claims.mso", claims)
        .with("true.mso", "m2l-str; alphabet ascii; true;")
        .with("a.st", "input char; output char; start s; end s;");
    for args in [
        &["valid", "claims.mso"][..],
        &["implies", "true.mso", "claims.mso"],
        &["implies", "claims.mso", "true.mso"],
        &["equiv", "claims.mso", "claims.mso"],
        &["transducer", "check", "a.st", "--output", "claims.mso"],
        &["transducer", "check", "a.st", "--input", "claims.mso", "--output", "true.mso"],
    ] {
        sandbox.run(args).exits(2).complains("no main formula").complains("`prove`");
    }
    let sandbox = sandbox.with("both.mso", format!("{claims} true;"));
    let run = sandbox.run(&["transducer", "check", "a.st", "--output", "both.mso"]);
    run.exits(2).complains("this claim would be left out");
    mso(&["valid", "-e", "var1 x; assert x > 3;"]).exits(2).complains("no main formula");
}

#[test]
fn examples_need_a_main_formula_or_an_assert() {
    let commands: [&[&str]; 5] = [
        &["sat"],
        &["eval", "b=true"],
        &["count", "--length=1"],
        &["sample", "--length=1"],
        &["conflict"],
    ];
    for command in commands {
        let run = |text| mso(&[&[command[0], "-e", text], &command[1..]].concat());
        run("var0 b; verify false;").exits(2).complains("neither a main formula nor an `assert`");
        run("var0 b; assert b;").exits((command[0] == "conflict").into());
    }
    mso(&["check", "-e", "var0 b;"]).exits(0);
    mso(&["dfa", "-e", "var0 b;"]).exits(0);
}

#[test]
fn a_side_that_is_never_defined_is_not_compared() {
    let never = "var1 x; assert x < 0; x = 1;";
    for args in [["implies", "-e", never, "-e", "false;"], ["equiv", "-e", "false;", "-e", never]] {
        assert_eq!(
            mso(&args).exits(1).complains("exclude every assignment").stdout,
            "never defined\n"
        );
    }
    mso(&["implies", "-e", "var1 x; x < 0;", "-e", "false;"]).exits(0);
}

#[test]
fn batch_refuses_the_same() {
    let requests = [
        ("prove", "var1 x;"),
        ("prove", "false; verify true;"),
        ("valid", "verify false;"),
        ("sat", "var1 x;"),
    ];
    let lines = requests
        .map(|(query, formula)| format!("{}\n", json!({"query": query, "formula": formula})));
    let answers = Sandbox::new().feed(&["batch"], lines.concat().as_bytes()).answers();
    assert_eq!(Vec::from_iter(answers.iter().map(|it| &it["verdict"])), ["error"; 4]);
}
