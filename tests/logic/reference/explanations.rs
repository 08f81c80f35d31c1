//! Bound values, failing conjuncts, vacuity and conflicts, against the brute-force evaluator.

use fastrand::Rng;
use mso::{Assignment, Consistency, Explanation, Solver, Value};

use super::evaluate::evaluate;
use super::generate::{Style, generate_parts};
use super::tree::{Binder, End, Expr, Program};
use crate::campaign::{ShowOnPanic, both_solvers, seeds};

const STYLES: [Style; 7] = [
    Style::Classical,
    Style::Restricted,
    Style::Defaults,
    Style::Strings,
    Style::Letters,
    Style::AllPositions,
    Style::LastPosition,
];

/// A program in which some variables are free, and what it takes to bind them instead.
struct Case {
    /// Each query is one conjunct.
    open: Program,
    extra: Vec<Binder>,
    /// The declarations without the extra variables.
    head: String,
}

impl Case {
    fn new(seed: u64, conjuncts: usize, extra: usize) -> Self {
        let style = STYLES[seed as usize % STYLES.len()];
        let (mut open, extra, parts) =
            generate_parts(style, Rng::with_seed(seed), conjuncts, extra);
        let head = open.to_string();
        open.variables.extend(extra.iter().cloned());
        open.queries = parts.into_iter().map(|part| vec![part]).collect();
        Self { open, extra, head }
    }

    fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.open.queries.iter().map(|query| &query[0])
    }

    fn quantifiers(&self, word: &str) -> String {
        self.extra.iter().map(|it| format!("{word}{} {}: ", it.kind, it.name)).collect()
    }

    /// The witness with the bound values as free ones, unless they lie outside a word that ends.
    fn opened(&self, witness: &Assignment, explanation: &Explanation) -> Option<Assignment> {
        let mut opened = witness.clone();
        for (binder, (name, value)) in self.extra.iter().zip(&explanation.bound) {
            assert_eq!(binder.name, name);
            let last = match value {
                Value::Position(at) => Some(at),
                Value::Set(elements) => elements.last(),
                _ => None,
            };
            opened.length = opened.length.max(last.map_or(0, |last| last + 1));
            opened = opened.with(name, value.clone());
        }
        assert_eq!(opened.values.len(), self.open.variables.len(), "{explanation:?}");
        (self.open.end == End::None || opened.length == witness.length).then_some(opened)
    }

    /// The value of each conjunct. A free variable is restricted even where it does not occur, and
    /// a bound one is not, so `None` if any such restriction is broken.
    fn values(&self, solver: &Solver, opened: &Assignment) -> Option<Vec<bool>> {
        let declared = self.extra.iter().map(|it| format!("var{} {};", it.kind, it.name));
        let claims = self.parts().map(|part| format!("verify {part};"));
        let text = self.head.clone() + "true;" + &String::from_iter(declared.chain(claims));
        let program = solver.parse(&text).unwrap();
        program.main().evaluate(opened).unwrap()?;
        let values = program.claims().enumerate().map(|(index, claim)| {
            let value = claim.evaluate(opened).unwrap();
            assert_eq!(value, evaluate(&self.open, index, opened));
            value.expect("the body is defined")
        });
        Some(values.collect())
    }
}

#[test]
fn bound_values_refute_the_body_at_the_conjunct_that_is_named() {
    let mut checked = 0;
    for seed in seeds(70) {
        let case = Case::new(seed, 3, 1 + seed as usize % 2);
        let conjuncts = Vec::from_iter(case.parts().map(Expr::to_string)).join("\n& ");
        let claim = format!("{}\n{conjuncts}", case.quantifiers("all"));
        let text = &match seed % 3 {
            0 => format!("{}verify {claim};", case.head),
            1 => format!("{}verify true => {claim};", case.head),
            _ => format!("{}pred claim = {claim}; verify claim;", case.head),
        };
        let _context = ShowOnPanic { seed, text };
        for (_, solver) in both_solvers() {
            let proof = solver.parse(text).unwrap().claims().next().unwrap().valid().unwrap();
            let Some(witness) = proof.counterexample else { continue };
            let explanation = proof.explanation.unwrap();
            let opened = case.opened(&witness, &explanation);
            let Some(values) = opened.and_then(|it| case.values(&solver, &it)) else { continue };
            let failing = values.iter().position(|holds| !holds).expect("the body is false");
            // The conjunct may lie in a predicate, which is declared before the claim.
            let (conjunct, first) = (explanation.conjunct.unwrap(), case.head.lines().count() + 2);
            let mut lines = conjunct.calls.iter().chain([&conjunct.place]).map(|it| it.line);
            let own = lines.by_ref().skip(usize::from(seed % 3 == 2)).find(|&line| line >= first);
            assert_eq!(own, Some(first + failing));
            checked += 1;
        }
    }
    assert!(checked >= seeds(70).count() / 2, "{checked}");
}

#[test]
fn bound_values_satisfy_the_body() {
    let mut checked = 0;
    for seed in seeds(70) {
        let case = Case::new(seed, 1, 1 + seed as usize % 2);
        let text = &format!("{}{}{};", case.head, case.quantifiers("ex"), case.open.queries[0][0]);
        let _context = ShowOnPanic { seed, text };
        for (_, solver) in both_solvers() {
            let program = solver.parse(text).unwrap();
            let Some(witness) = program.main().example().unwrap() else { continue };
            let opened = case.opened(&witness, &program.main().explain(&witness).unwrap().unwrap());
            let Some(values) = opened.and_then(|it| case.values(&solver, &it)) else { continue };
            assert_eq!(values, [true]);
            checked += 1;
        }
    }
    assert!(checked >= seeds(70).count() / 2, "{checked}");
}

#[test]
fn a_claim_is_vacuous_just_if_its_premise_has_no_example() {
    let mut counts = [0, 0];
    for seed in seeds(70) {
        let case = Case::new(seed, 2, 1);
        let premise = Vec::from_iter(case.parts().map(Expr::to_string)).join(" & ");
        let all = case.quantifiers("all");
        let text =
            &format!("{}verify {all}{premise} => true; verify {all}{premise} => false;", case.head);
        let _context = ShowOnPanic { seed, text };
        for (_, solver) in both_solvers() {
            let mut proofs = solver.parse(text).unwrap().prove();
            let Some(premises) = proofs.remove(0).unwrap().impossible_premises else { continue };
            let is_vacuous = proofs.remove(0).unwrap().counterexample.is_none();
            // A variable stands for its default restriction, which is a premise too.
            let texts =
                Vec::from_iter(premises.iter().map(|it| &it.text).filter(|it| it.len() > 1));
            assert_eq!(texts, Vec::from_iter(is_vacuous.then_some(&premise)));
            counts[usize::from(is_vacuous)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count >= seeds(70).count() / 8), "{counts:?}");
}

#[test]
fn claims_that_are_proved_together_get_their_own_answers() {
    // It takes enough steps to be worth sharing, and can always hold.
    const HARD: &str = "var2 Hard; assert all1 h: h in Hard => h + 9 notin Hard;";
    for seed in seeds(21) {
        let case = Case::new(seed, 8, 0);
        let claims = case.parts().enumerate().map(|(at, part)| match at % 2 {
            0 => format!("verify {part} | ~{part} | 20 in Hard & 29 notin Hard;\n"),
            _ => format!("verify {part};\n"),
        });
        let first = "verify all1 h: h in Hard & h + 9 in Hard => 0 in Hard;";
        let text = &format!("{}{HARD}{first}\n{}", case.head, String::from_iter(claims));
        let _context = ShowOnPanic { seed, text };
        let program = Solver::default().parse(text).unwrap();
        for (claim, proof) in program.claims().zip(program.prove()) {
            let (proof, alone) = (proof.unwrap(), claim.prove().unwrap());
            assert_eq!(proof.holds, alone.holds);
            assert_eq!(proof.counterexample, alone.counterexample);
        }
    }
}

#[test]
fn a_conflict_is_unsatisfiable_but_not_without_any_member() {
    let mut sizes = Vec::new();
    for seed in seeds(70) {
        let case = Case::new(seed, 6, 0);
        let head: String =
            case.head.split_inclusive('\n').filter(|line| !line.starts_with("assert")).collect();
        // A disjunction is not taken apart, so each member can stand alone.
        let [a, b, c, d, e, f] =
            [0, 1, 2, 3, 4, 5].map(|at| format!("({} | false)", case.open.queries[at][0]));
        let text = &format!("{head}pred both = {a} & {b};\nassert {c} & {d};\n{e} & both;\n{f};");
        let _context = ShowOnPanic { seed, text };
        for (_, solver) in both_solvers() {
            let is_satisfiable = |members: &[&str]| {
                let text = format!(
                    "{head}true;{}",
                    String::from_iter(members.iter().map(|it| format!("{it};")))
                );
                solver.parse(&text).unwrap().main().example().unwrap().is_some()
            };
            let Consistency::Conflict(passages) = solver.parse(text).unwrap().conflict().unwrap()
            else {
                assert!(is_satisfiable(&[&a, &b, &c, &d, &e, &f]));
                continue;
            };
            assert!(passages.is_sorted_by_key(|it| (it.place.line, it.place.column)));
            let members = Vec::from_iter(passages.iter().map(|it| it.text.as_str()));
            assert!(!is_satisfiable(&members), "{members:?}");
            for at in 0..members.len() {
                assert!(
                    is_satisfiable(&[&members[..at], &members[at + 1..]].concat()),
                    "{members:?}"
                );
            }
            sizes.push(members.len());
        }
    }
    assert!(sizes.iter().filter(|&&size| size > 1).count() >= seeds(70).count() / 8, "{sizes:?}");
}
