//! Whole automata: their formats, and the commands that work on them.

mod damage;
mod drawings;
mod graphviz;
mod minimize;
mod mona;
mod round_trips;
mod trees;
mod walking;
mod words;

use std::io::Write;
use std::process::{Command, Stdio};

use mso::{Automaton, Format, Solver};

/// Formulas with each kind of variable and of alphabet, and without variables.
const FORMULAS: [&str; 12] = [
    "true;",
    "false;",
    "var0 a, b, c; a | b;",
    "var1 x, y; var2 Unused; x < y;",
    "var2 P; var0 b; var1 x; b => x + 1 in P;",
    "var1 x where x > 0; var2 P, Q; x in P & P sub Q;",
    "m2l-str; var2 P; all1 x: x in P => x + 1 notin P;",
    "m2l-str; var1 x; var0 b; x = max $ <=> b;",
    "m2l-str; alphabet {only}; var1 x; only(x);",
    "m2l-str; alphabet {a, b, c}; var2 P; all1 x: a(x) => x in P;",
    "m2l-str; alphabet {v, w, x, y, z}; var0 f; ex1 p: v(p) | f & z(p);",
    r#"m2l-str; alphabet unicode; matches("[α-ω]+x?");"#,
];

fn automaton(formula: &str) -> Automaton {
    Solver::default().parse(formula).unwrap().main().automaton().unwrap()
}

fn written(automaton: &Automaton, format: Format) -> String {
    let mut bytes = Vec::new();
    automaton.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

struct Run {
    code: i32,
    out: String,
    err: String,
}

/// Runs the binary with words that spaces set apart, and `input` on standard input.
fn mso(arguments: &str, input: &str) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_mso"))
        .args(arguments.split(' '))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A command that refuses its arguments reads nothing.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

/// The output of a run that must succeed.
fn output(arguments: &str, input: &str) -> String {
    let run = mso(arguments, input);
    assert_eq!(run.code, 0, "{arguments}: {}", run.err);
    run.out
}

/// A file in MONA's format whose only test is a chain through `sets` variables, which accepts
/// once all of them hold a position.
fn chain(sets: usize) -> String {
    let names: String = (0..sets).map(|set| format!(" P{set}")).collect();
    let nodes: String = (0..sets)
        .map(|set| format!(" {set} {sets} {}\n", set + 1 + usize::from(set + 1 == sets)))
        .collect();
    format!(
        "MONA DFA\nnumber of variables: {sets}\nvariables:{names}\norders:{}\nstates: 3\ninitial: 0\n\
         bdd nodes: {}\nfinal: 0 -1 1\nbehaviour: {sets} 0 {}\nbdd:\n{nodes} -1 1 0\n -1 2 0\nend\n",
        " 2".repeat(sets),
        sets + 2,
        sets + 1,
    )
}
