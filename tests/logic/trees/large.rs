//! Large programs about trees. Each would take exponential time or memory if it were lowered naively.

use mso::{Error, Limit, Solver, Verdict};

const LISTS: &str = "ws2s; type List = nil, cons(tail: List); universe u: List; var1 x; var2 P;";

/// The verdict and the depth of a least example.
fn decide(text: &str) -> (Verdict, Option<usize>) {
    let answer = Solver::default().parse(text).unwrap().main().check().unwrap();
    (answer.verdict, answer.example.and_then(|example| example.depth))
}

fn error(text: &str) -> String {
    Solver::default().parse(text).unwrap_err().diagnostic().message.clone()
}

fn universes(count: usize) -> String {
    format!("ws2s; universe {};", Vec::from_iter((0..count).map(|at| format!("u{at}"))).join(", "))
}

#[test]
fn the_twentieth_parents_of_a_set() {
    let text = format!("ws2s; var2 P; root in P{};", "^".repeat(20));
    assert_eq!(decide(&text), (Verdict::Satisfiable, Some(1)));
}

/// `var1 x0, x1, …;` and a conjunct about each but the last.
fn positions(count: usize, conjunct: impl Fn(usize) -> String) -> String {
    let names = Vec::from_iter((0..count).map(|at| format!("x{at}"))).join(", ");
    format!("var1 {names}; {};", Vec::from_iter((0..count - 1).map(conjunct)).join(" & "))
}

#[test]
fn many_free_positions() {
    let members = positions(20, |at| format!("x{at} in P & x{at} ~= x{}", at + 1));
    for header in ["ws2s", "m2l-tree"] {
        let text = format!("{header}; var2 P; {members}");
        assert_eq!(decide(&text), (Verdict::Satisfiable, Some(2)));
        assert_eq!(decide(&format!("{text} P = {{x0}};")), (Verdict::Unsatisfiable, None));
    }
}

#[test]
fn more_positions_than_one_automaton_can_have() {
    let chain = positions(130, |at| format!("x{} <= x{at}", at + 1));
    assert_eq!(decide(&format!("ws2s; {chain} x129 ~= root;")), (Verdict::Satisfiable, Some(2)));
}

#[test]
fn a_closed_block_whose_projection_is_costly() {
    let text = format!("ws2s; ex1 x, y: y = x.{};", "0".repeat(20));
    let program = Solver::default().parse(&text).unwrap();
    assert_eq!(program.main().evaluate(&Default::default()).unwrap(), Some(true));
}

#[test]
fn a_long_path_from_a_root_through_many_spaces() {
    let variants = Vec::from_iter((0..400).map(|at| format!("v{at}"))).join(", ");
    let text =
        format!("ws2s; type E = {variants}; universe u: E; var2 T; variant(root(u), T, E, v0);");
    assert_eq!(decide(&text), (Verdict::Satisfiable, Some(10)));
}

#[test]
fn a_thousand_universes_but_no_more() {
    let formula = "var1 [u5, u999] x; root(u999) < x;";
    assert_eq!(decide(&(universes(1000) + formula)), (Verdict::Satisfiable, Some(2)));
    assert!(error(&(universes(1001) + formula)).contains("at most 1000 universes"));
}

#[test]
fn every_kind_of_term_has_at_most_ten_thousand_steps() {
    // A list takes two steps for each item.
    let nested =
        |before: &str, core: &str, after: &str| before.repeat(5001) + core + &after.repeat(5001);
    for formula in [
        format!("x = x.{}", "0".repeat(10_001)),
        format!("P = P.{}", "0".repeat(10_001)),
        format!("x = {}", nested("", "x", ".01")),
        format!("x = {}", nested("succ(", "x", ", List, cons, tail)")),
        format!("P = const_tree(x, List: {})", nested("cons(", "nil", ")")),
    ] {
        assert!(error(&format!("{LISTS} {formula};")).contains("at most 10000 steps"));
    }
}

#[test]
fn a_deep_landmark() {
    let node = format!("root.{}", "011".repeat(300));
    for (header, formula) in [
        ("ws2s; var2 P;", format!("{node} in P")),
        ("m2l-tree; var2 P;", format!("{node} in P & {node}^ notin P")),
        ("ws2s; var2 P; var1 x where x = root;", format!("x{} in P", &node[4..])),
    ] {
        assert_eq!(decide(&format!("{header} {formula};")), (Verdict::Satisfiable, Some(901)));
    }
    let text = format!("ws2s; var2 P, Q; P sub Q & {node} in P => {node} in Q;");
    assert_eq!(decide(&text).0, Verdict::Valid);
}

#[test]
fn a_position_at_the_end_of_the_longest_path() {
    let text = format!("ws2s; var1 x; x = root.{};", "0".repeat(10_000));
    assert_eq!(decide(&text), (Verdict::Satisfiable, Some(10_001)));
}

#[test]
fn calls_that_each_go_one_step_down() {
    for body in ["", "x.1 in P & x.1 notin P |", "x in P &"] {
        let calls = (0..200).map(|at| format!("pred p{}(var1 x) = {body} p{at}(x.0);", at + 1));
        let calls = String::from_iter(calls);
        let text = format!("ws2s; var2 P; pred p0(var1 x) = x in P; {calls} p200(root);");
        assert_eq!(decide(&text), (Verdict::Satisfiable, Some(201)));
    }
}

/// Every value of the type at its root has 2^31 - 1 nodes.
const DOUBLING_TYPES: &str = include_str!("../../faults/types.mso");

#[test]
fn a_witness_too_large_to_list_only_matters_if_it_is_the_answer() {
    let program = Solver::default().parse(DOUBLING_TYPES).unwrap();
    assert!(matches!(program.main().check(), Err(Error::Limit(Limit::Witness, _))));
    let types = DOUBLING_TYPES.trim_end().strip_suffix("root(u) in T;").unwrap();
    for (formula, expected) in [
        ("var2 P; root(u) in T & (all1 x: x in P);", (Verdict::Unsatisfiable, None)),
        ("var2 P; root(u) in T | root(u) in P;", (Verdict::Satisfiable, Some(31))),
    ] {
        assert_eq!(decide(&format!("{types} {formula}")), expected);
    }
}
