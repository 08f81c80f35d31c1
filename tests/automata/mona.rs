//! `mso mona`. The layouts are those of MONA 1.4-18.

use crate::{mso, output};

const USAGE: &str = "\nUsage: mona [options] <filename>\n";

#[test]
fn the_listing() {
    let expected = "
DFA for formula with free variables: b x \n\
Initial state: 0
Accepting states: 4 \n\
Rejecting states: 3 \n\
Don't-care states: 0 1 2 \n
Automaton has 5 states and 7 BDD-nodes
Transitions:
State 0: 0X -> state 1
State 0: 1X -> state 2
State 1: X0 -> state 1
State 1: X1 -> state 3
State 2: X0 -> state 2
State 2: X1 -> state 4
State 3: XX -> state 3
State 4: XX -> state 4
";
    assert_eq!(output("mona -q -w -n -", "var0 b; var1 x; b & x = x;"), expected);
}

#[test]
fn unrestricting_changes_the_automaton_and_not_the_verdict() {
    let text = output("mona -q -u -w -", "var1 x; x = x;");
    assert!(text.contains("Accepting states: 2 \nRejecting states: 0 1 \n\n"), "{text}");
    assert!(text.contains("state 2\nFormula is valid\n"), "{text}");
    assert!(output("mona -xw -u -", "var1 x; x = x;").contains("\nfinal: -1 -1 1\n"));
}

#[test]
fn state_0_is_never_merged() {
    let text = output("mona -q -u -w -", "var2 P; false;");
    assert!(text.contains("State 0: X -> state 1\nState 1: X -> state 1\n"), "{text}");
}

#[test]
fn verdicts_and_examples_of_each_query() {
    let program = r#"var0 b; var1 x; b | x = 1; verify "all" x = x; verify restrict(false);"#;
    let expected = "\
Main formula:
A counter-example of least length (1) is:
b               0 X
x               X 1

b = false
x = 0

A satisfying example of least length (1) is:
b               1 X
x               X 1

b = true
x = 0

Formula all:
Formula is valid

A satisfying example of least length (1) is:
b               0 X
x               X 1

b = false
x = 0

Formula <untitled>:
Formula is unsatisfiable
";
    assert_eq!(output("mona -q -e -o2 -", program), expected);
    assert!(output("mona -q -w -", program).ends_with(expected));
}

#[test]
fn examples_without_variables() {
    let expected = "A counter-example of least length (1) is:\n\n\
        A satisfying example of least length (3) is:\n\n";
    assert_eq!(output("mona -q -", "m2l-str; ex1 x: x = 2;"), expected);
}

#[test]
fn graphviz_has_a_column_for_each_path() {
    let text = output("mona -gw -", "var2 P, Q; P = Q;");
    assert!(text.starts_with("\ndigraph MONA_DFA {\n") && text.ends_with("}\n"), "{text}");
    assert!(text.contains(r#" 1 -> 2 [label="0 1\n1,0"];"#), "{text}");
}

#[test]
fn the_external_format_is_that_of_dfa() {
    let program = "var1 x; var2 P; x in P;";
    assert_eq!(output("mona -xw -", program), output("dfa - --format mona", program));
}

#[test]
fn strings_that_end_in_a_last_position_are_not_empty() {
    assert!(output("mona -q -", "m2l-str; true;").contains("least length (0)"));
    assert!(output("mona -q -m -", "m2l-str; true;").contains("least length (1)"));
}

#[test]
fn times_and_statistics() {
    let text = output("mona -t -s -", "true;");
    for line in
        ["\nAutomaton has 2 states and 1 BDD-node\n", "\nANALYSIS\n", "\nTotal time:     00:"]
    {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn failures_have_monas_exit_code() {
    let run = mso("mona -q -", "var1 x;\nx < unknown;");
    assert_eq!(run.code, 255);
    assert!(
        run.out.starts_with("Error in file '<stdin>' line 2 column 5\n  x < unknown;\n      ^\n")
    );
    assert!(run.out.ends_with("\nExecution aborted\n"));
    for flag in ["-d", "-i", "-h", "-gd", "--json"] {
        let run = mso(&format!("mona {flag} -"), "true;");
        assert!(run.code == 255 && run.out.contains(USAGE), "{flag}");
        assert!(run.err.contains("Of MONA's flags it takes"), "{}", run.err);
    }
}

#[test]
fn a_listing_of_too_many_paths_meets_the_limit() {
    let names: Vec<String> = (0..60).map(|at| format!("b{at}")).collect();
    let parity = format!("var0 {}; {};", names.join(", "), names.join(" <=> "));
    let run = mso("mona -gw --timeout 0.3 -", &parity);
    assert_eq!(run.code, 255);
    assert!(run.out.ends_with("\nthe time limit was reached\nExecution aborted\n"), "{}", run.out);
}

#[test]
fn what_mona_ignores_is_ignored() {
    let program = "var1 x; x = 1;";
    for (flags, plain) in
        [("-xwu", "-xw"), ("-gwq", "-gw"), ("-q -c -r -p", "-q"), ("-q -o1u -o-1 -o300", "-q")]
    {
        let [given, plain] =
            [flags, plain].map(|flags| output(&format!("mona {flags} -"), program));
        assert_eq!(given, plain, "{flags}");
    }
}

#[test]
fn the_usage_is_on_standard_output() {
    for (call, code) in [
        ("mona", 255),
        ("mona --help", 0),
        ("mona --version", 255),
        ("mona -v", 255),
        ("mona -q", 255),
    ] {
        let run = mso(call, "");
        let banner = run.out.lines().next().unwrap();
        assert!(banner.starts_with("mso ") && banner.contains("MONA v1.4"), "{call}: {banner}");
        assert!(run.code == code && run.out.contains(USAGE), "{call}: {}", run.out);
    }
}

#[test]
fn a_lack_of_memory_is_the_first_line_and_no_error_in_the_file() {
    for flags in ["-xw", "-q -w", "-u"] {
        let call = format!("mona {flags} --max-memory 1M -");
        let run = mso(&call, "var2 P; all1 x: x in P => x + 40 notin P;");
        assert_eq!((run.code, &*run.out), (255, "*** out of memory, execution aborted ***\n"));
        assert!(!run.err.contains("Error in file"), "{}", run.err);
    }
}

#[test]
fn unrestricting_tells_the_size_as_mona_counts_it() {
    for (program, size) in [
        ("var1 x; var2 P; x in P;", "4 states and 5 BDD-nodes"),
        ("var2 P; false;", "1 state and 1 BDD-node"),
    ] {
        let text = output("mona -u -", program);
        assert!(text.contains(&format!("\nAutomaton has {size}\n\nANALYSIS\n")), "{text}");
        assert!(!output("mona -q -u -", program).contains("Automaton has"));
    }
}

#[cfg(unix)]
#[test]
fn under_the_name_mona() {
    use std::os::unix::process::CommandExt;

    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_mso"));
    let run = command.arg0("bin/mona").args(["-q", "formulas/password.mso"]).output().unwrap();
    assert!(String::from_utf8(run.stdout).unwrap().contains("example of least length (4) is:"));
}
