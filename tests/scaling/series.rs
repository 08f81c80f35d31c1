use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::Lab;

const SATISFIABLE: &str = "echo 'A counter-example of least length (1) is:'";

#[test]
fn each_minimizer_is_a_series_with_and_without_rewriting() {
    let lab = Lab::new();
    let words = "scale chain --from 2 --to 5 --step 2 --minimizer moore,symbolic,moore";
    let run = lab.run(&format!("{words} --against no-rewrite --csv out.csv")).succeeds();
    let series = ["moore", "symbolic", "moore --no-rewrite", "symbolic --no-rewrite"];
    let expected = [2, 4].map(|k| series.map(|name| format!("{k} mso {name} satisfiable")));
    assert_eq!(lab.rows(&["k", "series", "verdict"]), expected.concat());
    for column in ["seconds", "peak_bytes", "largest_states"] {
        assert!(lab.rows(&[column]).iter().all(|cell| cell.parse::<f64>().unwrap() > 0.0));
    }
    assert_eq!(run.stdout.lines().count(), 4, "{}", run.stdout);
}

#[test]
fn an_own_family_gets_k_and_dfa_gives_verdicts_and_sizes() {
    let lab = Lab::new();
    let command = "printf 'var1 x; x < %s | %s = 2;' {k} {k}";
    lab.run_with("scale --from 0 --to 2 --dfa --csv out.csv --command", &[command]).succeeds();
    assert_eq!(lab.rows(&["verdict"]), ["unsatisfiable", "satisfiable", "valid"]);
    let automaton = lab.run_with("dfa --format mona -e", &["var1 x; x < 1;"]).stdout;
    assert!(automaton.contains(&format!("states: {}\n", lab.rows(&["final_states"])[1])));
}

#[test]
fn a_tree_automaton_has_the_verdict_of_the_states_that_its_top_reaches() {
    for (row, verdict) in [("1 1", "valid"), ("0 0", "unsatisfiable"), ("1 2", "satisfiable")] {
        let lab = Lab::new();
        lab.mock_mona(&format!(
            "echo 'MONA GTA\nstate space sizes: 2 2 1\nfinal: -1 1\n\nstate space 0:\n behaviour:\n  {row}\n \
             bdd:\n  -1 0 0\n  -1 1 0\n  0 0 1\n\nstate space 1:\n behaviour:\n  0\n bdd:\n  -1 0 0\nend'"
        ));
        lab.run("scale tree-zigzag --to 1 --dfa --against mona --csv out.csv");
        let rows = lab.rows(&["series", "verdict", "final_states"]);
        assert_eq!(rows[1], format!("mona {verdict} 5"));
    }
}

#[test]
fn a_failure_ends_its_series_only() {
    for (failure, verdict) in [("echo '*** out of memory'", "memory"), ("echo oops", "error")] {
        let lab = Lab::new();
        lab.mock_mona(&format!(
            "if grep -q x2 \"$2\"; then {failure}; exit 255; fi; {SATISFIABLE}"
        ));
        lab.run("scale chain-marked --to 3 --against mona --csv out.csv").succeeds();
        let rows = lab.rows(&["series", "k", "verdict"]);
        assert_eq!(rows[3..], [format!("mona 2 {verdict}"), "mso diagram 3 satisfiable".into()]);
    }
}

#[test]
fn the_limits_end_a_series() {
    for (limit, verdict) in [("--timeout 0.05", "timeout"), ("--max-memory 1M", "memory")] {
        let lab = Lab::new();
        lab.run(&format!("scale tower --from 5 --to 9 {limit} --csv out.csv")).succeeds();
        assert_eq!(lab.rows(&["k", "verdict"]), [format!("5 {verdict}")]);
    }
}

#[test]
fn disagreement_is_an_error() {
    let lab = Lab::new();
    lab.mock_mona("echo 'Formula is unsatisfiable'");
    let run = lab.run("scale chain --from 2 --to 2 --against mona");
    assert!(run.fails(1, "`mona` says unsatisfiable").stdout.contains("DISAGREE"));
}

#[test]
fn mso_under_the_name_mona_is_not_mona() {
    // A shell makes the copy, for the reason that `Lab::mock_mona` gives.
    for install in
        [r#"ln -s "$0" bin/mona"#, r#"cp "$0" bin/mona"#, r#"cp "$0" x; ln -s ../x bin/mona"#]
    {
        let lab = Lab::new();
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", install, env!("CARGO_BIN_EXE_mso")]).current_dir(lab.path(""));
        assert!(shell.status().unwrap().success());
        lab.run("scale chain --to 1 --against mona").fails(2, "bin/mona` is mso itself");
    }
    let lab = Lab::new();
    lab.mock_mona(&format!("exec '{}' mona \"$@\"", env!("CARGO_BIN_EXE_mso")));
    lab.run("scale chain --to 1 --against mona").fails(2, "bin/mona` is mso itself");
}

#[test]
fn a_mona_behind_mso_on_the_path_is_timed() {
    let (front, lab) = (Lab::new(), Lab::new());
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_mso"), front.path("bin/mona")).unwrap();
    lab.mock_mona("echo 'Formula is unsatisfiable'");
    let path = std::env::join_paths([front.path("bin"), lab.path("bin")]).unwrap();
    let mut scale = lab.command("scale chain --from 2 --to 2 --against mona", &[]);
    let messages = String::from_utf8(scale.env("PATH", path).output().unwrap().stderr).unwrap();
    assert!(
        messages.contains("is mso itself, so") && messages.contains("`mona` says unsatisfiable")
    );
}

#[test]
fn the_plot_does_not_replace_the_source_of_a_family() {
    let lab = Lab::new();
    std::fs::write(lab.path("family.sh"), "echo 'true;'").unwrap();
    let run = lab.run_with("scale --to 1 --plot family.sh --command", &[". ./family.sh"]);
    run.fails(2, "also an input");
    assert_eq!(lab.read("family.sh"), "echo 'true;'");
}

#[test]
fn a_broken_own_family_is_reported() {
    for (command, message) in [
        ("echo sorry >&2; exit", "sorry"),
        ("true", "printed nothing"),
        ("echo 'var1 x; verify x < {k};'", "make the `verify` the main formula"),
        ("echo x in", "`mso diagram` failed for k = 1: line 1"),
    ] {
        Lab::new().run_with("scale --to 3 --command", &[command]).fails(2, message);
    }
}

#[test]
fn bad_requests_fail_before_any_point() {
    for (words, message) in [
        ("--from 3 --to 2", "no size from 3 to 2"),
        ("--to 2 --step 0", "--step"),
        ("--to 999999", "sizes from 1"),
        ("--to 2 --against mona", "MONA is not installed"),
        ("--to 2 --plot missing/plot.svg", "folder does not exist"),
        ("--to 2 --plot same --csv ./same", "also the file for `--csv`"),
        ("--to 2 --plot bin", "it is a folder"),
        ("--to 2 --csv missing/out.csv", "cannot use `missing/out.csv`"),
        ("--to 2 --csv bin", "cannot use `bin`"),
    ] {
        assert_eq!(Lab::new().run(&format!("scale chain {words}")).fails(2, message).stdout, "");
    }
}

#[test]
fn text_stays_text_in_the_csv_and_the_plot() {
    let lab = Lab::new();
    let command = "=1,\"<b>&\" 2>&-\necho 'true;' #";
    let words = "scale --to 2 --csv out.csv --plot plot.svg --command";
    for _ in 0..2 {
        lab.run_with(words, &[command]).succeeds();
    }
    assert_eq!(lab.rows(&["family"]), ["'=1,\"<b>&\" 2>&-\\necho 'true;' # {k}"; 2]);
    let svg = lab.read("plot.svg");
    assert!(svg.contains("&lt;b&gt;&amp;") && svg.contains("mso diagram"), "{svg}");
    assert_eq!(svg.matches("<circle").count(), 2);
    assert!(svg.trim_end().ends_with("</svg>"));
}

#[test]
fn an_interruption_kills_the_child_and_records_no_failure() {
    let lab = Lab::new();
    lab.mock_mona("echo $$ > pid.new; mv pid.new pid; exec sleep 600");
    let mut command = lab.command("scale chain --to 2 --against mona --timeout 600", &[]);
    command.args(["--csv", "out.csv"]).stdout(Stdio::null()).stderr(Stdio::null());
    let mut scale = command.spawn().unwrap();
    while !lab.path("pid").exists() {
        assert!(scale.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    lab.run("scale chain --to 1 --csv out.csv").fails(2, "another experiment is writing");
    let kill =
        |words: String| Command::new("/bin/sh").args(["-c", &words]).output().unwrap().status;
    assert!(kill(format!("kill -TERM {}", scale.id())).success());
    assert_eq!(scale.wait().unwrap().signal(), Some(15));
    assert!(!kill(format!("kill -0 {}", lab.read("pid"))).success());
    assert_eq!(lab.rows(&["series", "k"]), ["mso diagram 1"]);
}

#[test]
fn a_signal_that_was_ignored_interrupts_nothing() {
    let script =
        r#"trap '' HUP; exec "$0" scale --to 1 --command 'kill -HUP $PPID; echo "{k} > 0;"'"#;
    let mut shell = Command::new("/bin/sh");
    let run = shell.args(["-c", script, env!("CARGO_BIN_EXE_mso")]).output().unwrap();
    assert!(run.status.success(), "{run:?}");
    assert!(String::from_utf8_lossy(&run.stdout).contains("valid"), "{run:?}");
}
