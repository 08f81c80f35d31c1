//! Terms that only an SMT solver decides.

use fastrand::Rng;
use mso::Options;
use mso::sfa::SmtSolver;

use crate::claims::PRODUCT;
use crate::model::Stock;
use crate::{options, parse};

fn with(solver: SmtSolver) -> Options {
    let mut options = options();
    options.smt_solver = Some(solver);
    options
}

#[test]
#[ignore = "needs z3"]
fn states_with_equal_products_merge() {
    let (given, options) = (parse(PRODUCT), with(SmtSolver::Z3));
    let minimal = given.minimize(&options).unwrap();
    assert_eq!((minimal.states(), minimal.warnings().len()), (4, 0));
    assert_eq!(minimal.difference(&given, &options).unwrap(), None);
}

#[test]
#[ignore = "needs z3 and cvc5"]
fn the_solver_finds_factors() {
    let product = "input u24; output u1; register a: u24 = 0; start s; s -> t set a = x; end u;
        t -> u emit a * x == 10403 && a in 2..x;";
    let never = parse("input u24; output u1; start s; s -> t; t -> u emit 0; end u;");
    for solver in [SmtSolver::Z3, SmtSolver::Cvc5] {
        let found = parse(product).difference(&never, &with(solver)).unwrap().unwrap();
        assert_eq!((found.input, found.outputs), (vec![101, 103], [Some(vec![1]), Some(vec![0])]));
    }
}

/// The opaque product makes the solver decide the whole guard, at one point.
#[test]
#[ignore = "needs z3"]
fn the_solver_computes_what_terms_do() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let stock = Stock { variables: 0..1, constants: &[0, 1, 3, 40, 64, 1 << 40, u64::MAX] };
        let (x, terms) = (rng.u64(1 << 20..1 << 24), [(); 8].map(|()| stock.number(rng, 2)));
        let wrong =
            terms.each_ref().map(|term| format!("{term} != {}", term.value(&[x]))).join(" || ");
        let text = format!(
            "input u24; output u1; start s; end s; end t; s -> t if x * x == {} && ({wrong});",
            x * x
        );
        assert_eq!(parse(&text).minimize(&with(SmtSolver::Z3)).unwrap().states(), 1, "seed {seed}");
    }
}

#[test]
#[ignore = "needs z3"]
fn an_impossible_guard_beside_an_idle_register() {
    let never = parse("input u32; output u32; start s;");
    let squares = parse(
        "input u32; output u32; register r: u32 = 0; start s; end t emit r;
         s -> s set r = x; s -> t if (x * x) % 4 == 3;",
    );
    assert_eq!(squares.difference(&never, &with(SmtSolver::Z3)).unwrap(), None);
}
