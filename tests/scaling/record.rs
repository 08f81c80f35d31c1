use std::fs;

use crate::Lab;

fn chain(lab: &Lab, more: &str) {
    lab.run(&format!("scale chain --csv out.csv {more}")).succeeds();
}

#[test]
fn a_run_resumes_where_the_last_one_ended() {
    let lab = Lab::new();
    chain(&lab, "--to 2");
    let before = lab.read("out.csv");
    let run = lab.run("scale chain --csv out.csv --to 3").succeeds();
    assert_eq!(run.stderr.matches("(recorded)").count(), 2);
    assert_eq!(run.stdout.lines().count(), 5);
    assert!(lab.read("out.csv").starts_with(&before));
    assert_eq!(lab.rows(&["k"]), ["1", "2", "3"]);
}

#[test]
fn a_torn_file_is_repaired() {
    let lab = Lab::new();
    chain(&lab, "--to 2");
    let whole = lab.read("out.csv");
    let header = whole.find('\n').unwrap();
    for length in [0, 9, header, header + 4, whole.len() - 20, whole.len() - 2, whole.len() - 1] {
        fs::write(lab.path("out.csv"), &whole[..length]).unwrap();
        chain(&lab, "--to 3");
        assert_eq!(lab.rows(&["k", "task"]), ["1 check", "2 check", "3 check"], "{length}");
    }
}

#[test]
fn other_experiments_share_the_file() {
    let lab = Lab::new();
    chain(&lab, "--to 1");
    chain(&lab, "--to 1 --dfa");
    lab.run("scale horn-in --alternations 2 --to 2 --csv out.csv").succeeds();
    let expected = ["chain 1 check", "chain 1 dfa", "horn-in --alternations 2 2 check"];
    assert_eq!(lab.rows(&["family", "k", "task"]), expected);
}

#[test]
fn a_recorded_limit_stands_until_the_limit_is_raised() {
    let lab = Lab::new();
    chain(&lab, "--to 2 --timeout 0.000002");
    chain(&lab, "--to 2 --timeout 0.000001");
    assert_eq!(lab.rows(&["k", "verdict"]), ["1 timeout"]);
    chain(&lab, "--to 2");
    assert_eq!(lab.rows(&["k", "verdict"]), ["1 timeout", "1 valid", "2 satisfiable"]);
}

#[test]
fn a_foreign_or_damaged_file_is_left_alone() {
    let lab = Lab::new();
    chain(&lab, "--to 2");
    let damaged = lab.read("out.csv").replacen("satisfiable", "maybe", 1);
    for (text, message) in [("name,age\nAda,36", "columns"), (&*damaged, "maybe")] {
        fs::write(lab.path("out.csv"), text).unwrap();
        lab.run("scale chain --to 2 --csv out.csv").fails(2, message);
        assert_eq!(lab.read("out.csv"), text);
    }
}
