//! `mso dfa` and `mso minimize` on trees, and the commands that make no sense there.

use mso::{Format, TreeAutomaton};

use super::{automaton, from_mona, written};
use crate::{mso, output};

const EMPTY: &str = "ws2s; var2 P; empty(P);";

#[test]
fn the_text_joins_states_that_act_alike() {
    let expected = "\
universe u, v
var0 b
var2 [v] P
5 states in 3 state spaces

space 0 <hat>, with children in spaces 1 and 2
  state 0, rejecting
  state 1, accepting
  (0, 0) -> 0  on ~b
  (0, 0) -> 1  on b
  (0, 1) -> 1  on true

space 1 u, with children in spaces 1 and 1
  absent -> 0
  (0, 0) -> 0  on true

space 2 v, with children in spaces 2 and 2
  absent -> 0
  (0|1, 0|1) -> 0  on ~P
  (0|1, 0|1) -> 1  on P
";
    assert_eq!(
        output("dfa -", "ws2s; universe u, v; var0 b; var2 [v] P; b | root(v) in P;"),
        expected
    );
}

#[test]
fn json_keeps_its_documented_form() {
    let expected = concat!(
        r#"{"format":"mso-tree-automaton","version":1,"universes":[{"name":"root","path":"0"}],"#,
        r#""types":[],"variables":[{"name":"P","kind":"set","universes":[0]}],"#,
        r#""status":["accepting","rejecting"],"spaces":["#,
        r#"{"name":"<hat>","left":1,"right":2,"states":2,"initial":0,"rows":[0,1],"columns":[0],"#,
        r#""table":[[{"state":0}],[{"state":1}]],"nodes":[]},"#,
        r#"{"name":"<univ>","left":1,"right":1,"states":2,"initial":0,"rows":[0,1],"columns":[0,1],"#,
        r#""table":[[{"node":0},{"state":1}],[{"state":1},{"state":1}]],"#,
        r#""nodes":[{"bit":0,"low":{"state":0},"high":{"state":1}}]},"#,
        r#"{"name":"<dummy>","left":2,"right":2,"states":1,"initial":0,"rows":[0],"columns":[0],"#,
        r#""table":[[{"state":0}]],"nodes":[]}]}"#,
        "\n"
    );
    assert_eq!(output("dfa - --json", EMPTY), expected);
    // As a program that sorts the fields and indents them saves it.
    let value: serde_json::Value = serde_json::from_str(expected).unwrap();
    assert_eq!(output("minimize - --json", &format!("{value:#}")), expected);
}

#[test]
fn names_stay_text_in_json() {
    let file = written(&automaton(EMPTY), Format::Mona)
        .replace(" P 2:", r#" "P\ 2:"#)
        .replace("<hat>", "\"");
    let read: TreeAutomaton = output("minimize - --json", &file).parse().unwrap();
    assert_eq!(
        (&*read.variables()[0].name, read.state_spaces().next().unwrap().name),
        (r#""P\"#, "\"")
    );
}

#[test]
fn minimizing_merges_states_and_drops_the_unreachable() {
    // States 0 and 1 of the universe both say that P is empty so far, and nothing leads to 3.
    let file = "MONA GTA number of variables: 1 state spaces: 3 universes: 2
        state space sizes: 3 4 1 final: 0 -1 1 guide: <hat> 1 2 <univ> 1 1 <dummy> 2 2 types: 0
        universes: <univ> 0 <dummy> 1 variable orders and state spaces: P 2: 1
        state space 0: initial state: 2 bdd nodes: 3 behaviour: 2 2 1 0 bdd: -1 0 0 -1 1 0 -1 2 0
        state space 1: initial state: 0 bdd nodes: 3
        behaviour: 0 0 2 2  0 0 2 2  2 2 2 2  2 2 2 2 bdd: 0 1 2 -1 1 0 -1 2 0
        state space 2: initial state: 0 bdd nodes: 1 behaviour: 0 bdd: -1 0 0 end";
    assert_eq!(file.parse::<TreeAutomaton>().unwrap().states(), 8);
    assert_eq!(output("minimize -", file), output("dfa -", EMPTY));
}

#[test]
fn what_makes_no_sense_on_trees_says_so() {
    let saved = from_mona("member", "gta");
    for (arguments, input, expected) in [
        ("dfa - --format dot", EMPTY, "a picture of an automaton makes no sense on trees"),
        ("dfa - --format svg", EMPTY, "a picture of an automaton makes no sense on trees"),
        (
            "count - --length 2",
            EMPTY,
            "counting the examples of one length makes no sense on trees",
        ),
        ("sample - --length 2", EMPTY, "drawing examples of one length makes no sense on trees"),
        ("check - --minimizer moore", EMPTY, "a classical minimizer makes no sense on trees"),
        (
            "minimize - --minimizer hopcroft",
            &saved,
            "a classical minimizer makes no sense on trees",
        ),
        ("minimize - --format dot", &saved, "a picture of an automaton makes no sense on trees"),
        ("minimize - --classes", &saved, "`--classes` is only for automata on words"),
    ] {
        let run = mso(arguments, input);
        assert!(run.code == 2 && run.err.contains(expected), "{arguments}: {}", run.err);
    }
}

#[test]
fn a_limit_stops_the_work_and_leaves_no_file() {
    let names = Vec::from_iter((0..40).map(|at| format!("x{at}"))).join(", ");
    let folder = tempfile::tempdir().unwrap();
    let program = format!("ws2s; var1 {names}; true;");
    let run = mso(&format!("dfa - --timeout 0.3 -o {}/a.gta", folder.path().display()), &program);
    assert_eq!(run.code, 3, "{}", run.err);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn deep_diagrams_do_not_overflow_the_stack() {
    const SETS: usize = 30_000;
    let variables: String = (0..SETS).map(|set| format!("P{set} 2: 1\n")).collect();
    let next = |set| if set + 1 == SETS { 1 } else { set + 3 };
    let nodes: String = (0..SETS).map(|set| format!("{set} 0 {}\n", next(set))).collect();
    let file = format!(
        "MONA GTA number of variables: {SETS} state spaces: 3 universes: 2 state space sizes: 2 2 1
        final: -1 1 guide: a 1 2 b 1 1 c 2 2 types: 0 universes: u 0 <dummy> 1
        variable orders and state spaces: {variables}
        state space 0: initial state: 0 bdd nodes: 2 behaviour: 0 1 bdd: -1 0 0 -1 1 0
        state space 1: initial state: 0 bdd nodes: {} behaviour: 2 1 1 1 bdd: -1 0 0 -1 1 0 {nodes}
        state space 2: initial state: 0 bdd nodes: 1 behaviour: 0 bdd: -1 0 0 end",
        SETS + 2
    );
    assert!(output("minimize -", &file).contains("P198 & …\n"));
}
