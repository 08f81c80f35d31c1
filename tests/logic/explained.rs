//! Explanations, conflicts, comparisons and evaluation on chosen programs.

use mso::{Assignment, Consistency, Solver, Value};

use crate::campaign::both_solvers;

/// For the first claim, as in `x = 0, y = 1 @ x < y`.
fn refutation(text: &str) -> String {
    let [plain, optimized] = both_solvers().map(|(_, solver)| {
        let found = solver.parse(text).unwrap().prove().remove(0).unwrap().explanation.unwrap();
        let values = Vec::from_iter(found.bound.iter().map(|(name, it)| format!("{name} = {it}")));
        values.join(", ") + &found.conjunct.map_or(String::new(), |it| format!(" @ {}", it.text))
    });
    assert_eq!(plain, optimized);
    plain
}

/// The members, each with the columns of the calls around it.
fn conflict(text: &str) -> Vec<String> {
    let Consistency::Conflict(members) = Solver::default().parse(text).unwrap().conflict().unwrap()
    else {
        panic!("{text} is satisfiable");
    };
    let calls =
        |calls: &[mso::Place]| String::from_iter(calls.iter().map(|it| format!(" @{}", it.column)));
    members.iter().map(|member| member.text.clone() + &calls(&member.calls)).collect()
}

#[test]
fn values_are_found_through_calls_lets_negations_and_premises() {
    for (text, expected) in [
        ("all1 x, y: x < y => x + 2 <= y;", "x = 0, y = 1"),
        ("all0 b: all2 P: b => 2 notin P;", "b = true, P = {2}"),
        ("all1 x: x > 2 => all1 x: x < 5;", "x = 3, x' = 5"),
        ("pred p(var1 a) = all1 y: y < a; p(4);", "y = 4"),
        ("macro m(var2 S) = all1 y: y notin S; m({2} + 3);", "y = 5"),
        ("let1 a = 2 in all1 y: y ~= a + 1;", "y = 3"),
        ("~ex1 x: x > 6;", "x = 7"),
        ("all1 x where x > 3: false;", "x = 4"),
        ("(ex1 x: x > 6) => false;", ""),
        ("m2l-str; pred p(var2 S) = all1 x: x in S => x < 2; p($);", "x = 2"),
        (r#"m2l-str; alphabet ascii; matches("aab") => all1 x: letter(x, "a");"#, "x = 2"),
        ("var1 l; lastpos l; all1 x: x <= l => x < 1;", "x = 1"),
    ] {
        assert_eq!(refutation(text), expected, "{text}");
    }
}

#[test]
fn the_innermost_conjunct_that_fails_is_named() {
    for (text, expected) in [
        ("true; (1 < 2 | false) & ((2 < 1) | false);", " @ (2 < 1) | false"),
        ("(all1 x: x >= 0) & all1 y: y >= 0 & y < 2;", "y = 2 @ y < 2"),
        ("pred p(var1 a) = a > 0 & a < 3; p(1) & p(5);", " @ a < 3"),
        ("pred p(var1 a) = a < 3; p(1) & p(5);", " @ p(5)"),
        // The call fails for its restriction, whatever the body says.
        ("pred p(var1 a where a < 2) = a > 0 & a < 3; p(1) & p(5);", " @ p(5)"),
        ("false | true & false;", ""),
        // A quantifier that pads the word has no values to show.
        ("var2 P; 0 notin P & all1 x: prefix(x in P);", " @ all1 x: prefix(x in P)"),
    ] {
        assert_eq!(refutation(text), expected, "{text}");
    }
}

#[test]
fn only_premises_that_shield_the_whole_claim_make_it_vacuous() {
    for (text, expected) in [
        ("var1 x; assert x > 2; verify x < 2 => x = 7;", &["x < 2"][..]),
        ("var1 x; assert x > 2; verify x < 2 => false;", &[]),
        ("pred no = false; verify all1 x: x > 3 => x < 2 => no;", &[]),
        ("verify all1 x where x < 0: x = 7;", &["x < 0"]),
        ("verify all1 x: x > 3 => x < 2 => x = 7;", &["x > 3", "x < 2"]),
        ("pred p(var1 a) = a < 2 => a = 7; verify p(2);", &["a < 2"]),
        ("var0 b; verify (false => b) & (b & ~b => b);", &["false", "b & ~b"]),
        ("var0 b; verify (false => b) & (b => b);", &[]),
        ("var0 b; verify b | ~b;", &[]),
        ("var2 P; pred unused = prefix(0 in P); verify all1 x: x < 0 => x in P;", &["x < 0"]),
    ] {
        let proof = Solver::default().parse(text).unwrap().prove().remove(0).unwrap();
        let premises = proof.impossible_premises.unwrap();
        assert_eq!(Vec::from_iter(premises.iter().map(|it| &it.text)), expected, "{text}");
    }
}

#[test]
fn a_conflict_looks_inside_predicates_that_are_conjunctions() {
    let range = "var1 x; pred p(var1 a) = a > 1 & a < 7; ";
    assert_eq!(conflict(&format!("{range}p(x) & p(x + 6);")), ["a > 1 @41", "a < 7 @48"]);
    assert_eq!(
        conflict(&format!("{range}pred q = p(x) & true; q; x = 9;")),
        ["a < 7 @63 @50", "x = 9"]
    );
    assert_eq!(conflict("var1 x; macro m(var1 a) = a > 1; m(x); x = 0;"), ["m(x)", "x = 0"]);
    assert_eq!(conflict("var1 x; let1 y = x + 1 in y > 5 & y < 99; x = 0;"), ["y > 5", "x = 0"]);
    assert_eq!(
        conflict("var1 x; pred p(var1 a where a < 2) = true & a = a; p(x); x = 3;"),
        ["p(x)", "x = 3"]
    );
    assert_eq!(conflict("var1 x where x < 2; x > 0; x = 3;"), ["x = 3"]);
    assert_eq!(conflict("pred p(var0 c) = true & c; p(restrict(false));"), ["p(restrict(false))"]);
    assert_eq!(conflict("var1 x where false; x = 3;"), [""; 0]);
}

#[test]
fn three_of_two_hundred_requirements_conflict() {
    let sets = Vec::from_iter((0..200).map(|at| format!("S{at}"))).join(", ");
    let mut lines = Vec::from_iter((0..197).map(|at| format!("S{at} sub S{}", at + 1)));
    let culprits = ["3 in S198", "S198 sub S199 + 1", "2 notin S199"];
    for (at, culprit) in [20, 110, 170].into_iter().zip(culprits) {
        lines.insert(at, culprit.to_owned());
    }
    assert_eq!(conflict(&format!("var2 {sets};\n{};", lines.join(";\n"))), culprits);
}

#[test]
fn a_comparison_does_not_pad_the_word_for_its_last_position() {
    for (_, solver) in both_solvers() {
        let [last, never, plain] = [
            "var1 l; lastpos l; var2 P; l >= 0 & ~prefix(3 in P);",
            "false;",
            "var2 P; ~prefix(3 in P);",
        ]
        .map(|text| solver.parse(text).unwrap());
        assert_eq!(last.main().example_outside(never.main()).unwrap().unwrap().length, 4);
        assert_eq!(last.main().distinguish(plain.main()).unwrap(), None);
    }
}

#[test]
fn evaluation_needs_no_automaton_for_all_words() {
    let value = |text: &str, elements: Vec<usize>| {
        let assignment =
            Assignment::new(elements[elements.len() - 1] + 1).with("P", Value::Set(elements));
        Solver::default().parse(text).unwrap().main().evaluate(&assignment).unwrap().unwrap()
    };
    let apart = "var2 P; all1 x: x in P => x + 40 notin P;";
    assert!(value(apart, vec![1, 50]));
    assert!(!value(apart, vec![1, 10, 50]));
    assert!(value("var2 P; all1 x: x > 80 => (x - 70 in P => x - 80 notin P);", vec![1, 50]));
    // Too many tuples to try, and too many states for all words.
    let chain =
        "var2 P; ex1 a, b, c, d, e: a + 50 in P & a in P & a < b & b < c & c < d & d < e & e in P;";
    assert!(!value(chain, (0..1000).map(|at| 3 * at).collect()));
    assert!(value(chain, (0..1000).map(|at| 2 * at).collect()));
    assert!(!value(
        "var2 P; ex2 Q: Q sub P & 0 in Q & ex1 x: x in Q & x + 45 in Q;",
        vec![0, 44, 46]
    ));
}
