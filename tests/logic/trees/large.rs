//! Large programs about trees. Each would take exponential time or memory if it were lowered naively.

use mso::{Solver, Verdict};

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
