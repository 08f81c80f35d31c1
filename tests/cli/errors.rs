//! Bad input and bad usage.

use crate::support::{Sandbox, mso};

#[test]
fn an_error_shows_its_place_and_its_line() {
    let sandbox = Sandbox::new().with("a.mso", "var2 Ready;\n0 in Redy;\n");
    let run = sandbox.run(&["check", "a.mso"]).exits(2);
    let expected = "\
error: `Redy` is not declared
 --> a.mso:2:6
  |
2 | 0 in Redy;
  |      ^^^^
  |
  = help: did you mean `Ready`?
";
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("", expected));
}

#[test]
fn common_mistakes_are_located_in_text_and_in_json() {
    for (text, message, line, column) in [
        ("var2 P;\nP + 1 = P & y in P;", "`y` is not declared", 2, 13),
        ("var2 P;\npred p(var1 x) = x = 0;\np(P);", "expected a position, but `P` is a set", 3, 3),
        ("pred p(var1 x) = x = 0;\np(1, 2);", "takes 1 argument", 2, 1),
        ("var1 x;\nx < 3\nx > 1;", "missing `;`", 2, 6),
    ] {
        mso(&["check", "-e", text])
            .exits(2)
            .complains(message)
            .complains(&format!(":{line}:{column}\n"));
        for command in ["check", "sat", "valid", "eval"] {
            let answer = mso(&[command, "--json", "-e", text]).exits(2).json();
            let error = &answer["error"];
            assert_eq!(answer["verdict"], "error");
            assert!(error["message"].as_str().unwrap().contains(message));
            assert!(error["line"] == line && error["column"] == column, "{error}");
        }
    }
}

#[test]
fn hints_name_the_likely_mend() {
    for (text, hint) in [
        ("var2 P; x in P;", "declare `x` with `var0`"),
        ("var2 X; x in X;", "declare `x` with `var0`"),
        ("var2 P; 0 in p;", "`P` is another name"),
        ("var1 x1, x2; x1 < x3;", "declare `x3`"),
        ("m2l-str; 0 in P;", "declare `P`"),
        ("m2l-str; ex1 x: a(x);", "declare an alphabet, as in `alphabet {a, ...};`"),
        ("ex1 x: a(x);", "begin with `m2l-str;` and declare an alphabet"),
        ("m2l-str; alphabet {a, b}; ex1 x: c(x);", "add `c` to the alphabet"),
        ("m2l-str; alphabet ascii; ex1 x: a(x);", r#"write `letter(x, "a")`"#),
        (r#"m2l-str; alphabet ascii; match("a");"#, "did you mean `matches`?"),
        ("var1 less; les(less, 1);", "declare `les` with `pred`"),
        ("pred even(var1 x) = true; evn(1);", "did you mean `even`?"),
        ("var2 P, Q; P - Q = P;", r"as in `P \ Q`"),
        ("var2 P, Q; P - Q;", r"as in `P \ Q`"),
        ("var2 P; var1 x; P - x = P;", r"as in `P \ {x}`"),
        ("var2 P, Q; P + Q = P;", "write `union`"),
        ("var2 P, Q; P * Q = P;", "write `inter`"),
        ("var2 P, Q; empty(P) & P | Q;", "`union`, `inter` and"),
        ("var1 x, y; x + y = 1;", "only constants are added"),
    ] {
        let answer = mso(&["check", "--json", "-e", text]).exits(2).json();
        assert!(answer["error"]["help"].as_str().unwrap().contains(hint), "{text}: {answer}");
    }
}

#[test]
fn completions_offer_no_hidden_flag() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = mso(&["completions", shell]).exits(0).stdout;
        let offers =
            |flag| script.contains(&format!("--{flag}")) || script.contains(&format!("-l {flag}"));
        assert!(["no-rewrite", "sinks", "help", "version"].into_iter().all(offers), "{shell}");
        assert!(!offers("without") && !script.contains("miniscope"), "{shell}");
    }
}

#[test]
fn a_long_line_is_cut_but_its_column_is_not() {
    let filler = "x = x & ".repeat(500);
    let run = mso(&["check", "-e", &format!("var1 x; {filler}y = x & {filler}true")]);
    assert!(run.exits(2).complains("<text>:1:4009\n").stderr.len() < 1000);
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let sandbox = Sandbox::new();
    for args in [
        &["-e", "verify \"a\x1b[2J\u{9b}\u{202e}\" true;"][..],
        &["-e", "/* \x1b[2J\u{9b}\u{202e} */ y"],
        &["-e", "include \"\x1b[2J\u{9b}\";"],
        &["-e", "m2l-str; alphabet unicode; matches(\"\\x1b\\x9b\");"],
        &["\x1b[2J\u{9b}.mso"],
    ] {
        for format in [&[][..], &["--json"]] {
            let run = sandbox.run(&[&["check"], args, format].concat());
            let shown = run.stdout + &run.stderr;
            assert!(
                !shown.is_empty() && !shown.contains(['\x1b', '\u{9b}', '\u{202e}']),
                "{shown:?}"
            );
        }
    }
}

#[test]
fn unreadable_files_are_named() {
    mso(&["sat", "missing.mso"]).exits(2).complains("`missing.mso`: no such file");
    mso(&["sat", "."]).exits(2).complains("cannot read `.`");
}

#[test]
fn bad_usage_exits_2() {
    for args in [&[][..], &["check"], &["sat"], &["sat", "a.mso", "-e", "true"], &["chekc"]] {
        mso(args).exits(2).complains("Usage");
    }
    for (flag, value) in [
        ("--timeout", "-1"),
        ("--timeout", "NaN"),
        ("--timeout", "soon"),
        ("--max-memory", "512"),
        ("--max-memory", "8X"),
        ("--threads", "0"),
        ("--minimizer", "fastest"),
    ] {
        mso(&["check", "-e", "true", flag, value]).exits(2).complains(flag);
    }
}
