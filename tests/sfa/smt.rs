//! The algebra of SMT terms. The tests that are ignored need Z3 and cvc5:
//! `cargo test --test sfa -- --ignored`.

use std::time::Duration;

use fastrand::Rng;
use mso::sfa::{
    Algebra, Builder, Intervals, Limits, Minimizer, Sfa, Smt, SmtSolver, Sort, StateId,
};
use mso::{Error, Limit};

const SOLVERS: [SmtSolver; 2] = [SmtSolver::Z3, SmtSolver::Cvc5];

fn start(solver: &SmtSolver, variables: &[(&str, Sort)]) -> Smt {
    Smt::start(solver, variables, &Limits::new()).unwrap()
}

#[test]
fn a_missing_solver_is_an_error() {
    let missing = SmtSolver::Command("no-such-solver".into(), Vec::new());
    let error = Smt::start(&missing, &[("n", Sort::Int)], &Limits::new()).unwrap_err();
    assert_eq!(error.to_string(), "the solver `no-such-solver` was not found");
}

/// A solver that gives the letter 0, says that each atom holds of it, and does `then` when it is
/// asked whether two guards differ.
#[cfg(unix)]
#[test]
fn a_solver_that_fails_decides_nothing() {
    for (then, limit) in
        [("exit", Limit::Solver), ("echo unknown", Limit::Solver), ("sleep 600", Limit::Timeout)]
    {
        let script = format!(
            "while read -r line; do case $line in
            *xor*) hard=1;;
            *check-sat*) if [ \"$hard\" ]; then {then}; else echo sat; fi;;
            '(get-value (n))') echo '((n 0))';;
            *get-value*) echo '((a true))';;
            *echo*) line=${{line#*\\\"}}; echo \"${{line%\\\"*}}\";;
            esac; done"
        );
        let solver = SmtSolver::Command("sh".into(), vec!["-c".into(), script.into()]);
        let limits = Limits::new().timeout(Duration::from_secs(2));
        let algebra = Smt::start(&solver, &[("n", Sort::Int)], &limits).unwrap();
        assert!(
            matches!(algebra.guard("(< n 1)"), Err(Error::Limit(found, _)) if found == limit),
            "{then}"
        );
        assert_eq!(algebra.not(&algebra.top()), Err(limit), "{then}");
        assert!(matches!(algebra.failure(), Some(Error::Limit(found, _)) if found == limit));
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn guards_of_every_sort_are_decided() {
    let variables = [
        ("n", Sort::Int),
        ("r", Sort::Real),
        ("s", Sort::String),
        ("v", Sort::BitVector(8)),
        ("b", Sort::Bool),
    ];
    for solver in &SOLVERS {
        let algebra = start(solver, &variables);
        let guard = |term: &str| algebra.guard(term).unwrap();
        assert_eq!(guard("(and (< 0 n) (< n 1))"), algebra.bottom());
        assert_eq!(guard("(or b (not b)) ; a comment"), algebra.top());
        assert_eq!(guard("(> n 3)"), algebra.not(&guard("(< n 4)")).unwrap());
        let parts = [
            "(= n (- 2))",
            "(= (* 2.0 r) 1.0)",
            "(= (str.++ s \"b\") \"a)\"\"b\")",
            "(= (bvadd v #x01) #x00)",
        ];
        let all =
            parts.iter().fold(guard("b"), |all, part| algebra.and(&all, &guard(part)).unwrap());
        let letter = algebra.letter(&["(- 2)", "0.5", "\"a)\"\"\"", "#xff", "true"]).unwrap();
        assert_eq!(algebra.witness(&all), Some(letter.clone()));
        assert_eq!((&*letter.values()[0], &*letter.values()[2]), ("(- 2)", "\"a)\"\"\""));
        assert!(
            algebra.contains(&guard("(< r 1.0)"), &letter)
                && !algebra.contains(&guard("(> n 0)"), &letter)
        );
        assert_eq!(guard(&algebra.term(&all)), all);
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn strings_reach_the_solver_and_come_back_unchanged() {
    for solver in &SOLVERS {
        let algebra = start(solver, &[("s", Sort::String)]);
        let guard = |term: &str| algebra.guard(term).unwrap();
        for (given, length, plain) in [
            ("é", 1, r"\u{e9}"),
            ("😀\n\0\u{7f}", 4, r"\u{1f600}\u{a}\u{0}\u{7f}"),
            (r"\u{5c}u{41}", 6, r"\u{5c}u{41}"),
            (r"\u{5c}u0041\\x41\", 12, r"\u{5c}u0041\u{5c}\u{5c}x41\u{5c}"),
            (r#"\u0041%b%p"""#, 6, r#"A%b%p"""#),
            (r"\u{30000}", 9, r"\u{5c}u{30000}"),
            ("", 0, ""),
        ] {
            let (given, plain) = (format!("\"{given}\""), format!("\"{plain}\""));
            let only = guard(&format!("(= s {given})"));
            let letter = algebra.witness(&only).unwrap();
            assert_eq!(letter.values(), [&*plain], "{solver:?}");
            // A guard that comes after a letter is evaluated on its values.
            assert!(algebra.contains(&guard(&format!("(= (str.len s) {length})")), &letter));
            assert_eq!(algebra.letter(&[&given]).unwrap(), letter);
            assert_eq!(guard(&algebra.term(&only)), only);
        }
        let beyond = algebra.guard("(= s \"\u{30000}\")").unwrap_err();
        assert!(matches!(beyond, Error::Input(_)) && beyond.to_string().contains("U+30000"));
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_guard_whose_value_depends_on_a_division_by_zero_is_refused() {
    for solver in &SOLVERS {
        let algebra = start(solver, &[("n", Sort::Int), ("r", Sort::Real)]);
        for open in [
            "(> (div 6 n) 1)",
            "(let ((m (- n 1))) (= (mod 7 m) 1))",
            "(= (div n 2 0) 1)",
            "(< (/ r 0.0) 1.0)",
        ] {
            let error = algebra.guard(open).unwrap_err().to_string();
            assert!(error.contains("divides by zero"), "{solver:?}: {error}");
        }
        let guard = |term: &str| algebra.guard(term).unwrap();
        assert_eq!(guard("(and (distinct n 0) (> (div 6 n) 1))"), guard("(<= 1 n 3)"));
        assert_eq!(guard("(= (div n 2) 1)"), guard("(<= 2 n 3)"));
    }
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn a_wrong_term_is_refused_and_does_no_harm() {
    for solver in &SOLVERS {
        let algebra = start(solver, &[("n", Sort::Int)]);
        let positive = algebra.guard("(> n 0)").unwrap();
        for wrong in ["(> m 0)", "(+ n 1)", "(> n 0", "true) (assert false", ""] {
            assert!(matches!(algebra.guard(wrong), Err(Error::Input(_))), "{wrong}");
        }
        assert!(algebra.letter(&["1", "2"]).is_err() && algebra.letter(&["\"a\""]).is_err());
        assert_eq!(algebra.guard("(>= n 1)").unwrap(), positive);
    }
}

fn random_automaton<A: Algebra>(
    algebra: &A,
    seed: u64,
    range: impl Fn(i64, i64) -> A::Guard,
) -> Sfa<A> {
    let (mut rng, mut builder) = (Rng::with_seed(seed), Builder::new(algebra.clone()));
    for _ in 0..4 {
        let state = builder.add_state(rng.bool());
        for _ in 0..3 {
            let first = rng.i64(0..6);
            builder.add_transition(
                state,
                range(first, first + rng.i64(0..4)),
                StateId::new(rng.u32(..4)),
            );
        }
    }
    builder.build(StateId::new(0)).unwrap()
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn all_minimizers_agree_with_those_on_intervals() {
    let limits = &Limits::new();
    for solver in &SOLVERS {
        let algebra = start(solver, &[("n", Sort::Int)]);
        let letters = Vec::from_iter((0..10).map(|n| algebra.letter(&[&n.to_string()]).unwrap()));
        for seed in 0..8 {
            let given = random_automaton(&algebra, seed, |a, b| {
                algebra.guard(&format!("(<= {a} n {b})")).unwrap()
            });
            let plain = random_automaton(&Intervals::<i64>::new(), seed, |a, b| (a..=b).into());
            let minimal = given.minimize(Minimizer::Symbolic, limits).unwrap();
            assert_eq!(
                minimal.state_count(),
                plain.minimize(Minimizer::Symbolic, limits).unwrap().state_count()
            );
            for minimizer in [Minimizer::Moore, Minimizer::Hopcroft, Minimizer::Incremental] {
                assert_eq!(given.minimize(minimizer, limits).unwrap(), minimal);
            }
            let neat = minimal.neat(limits).unwrap();
            for word in (0..1000).map(|code| [code % 10, code / 10 % 10, code / 100]) {
                let found = [&minimal, &neat]
                    .map(|it| it.accepts(word.map(|n| letters[n as usize].clone())));
                assert_eq!(found, [plain.accepts(word); 2], "seed {seed}, {word:?}");
            }
        }
    }
}
