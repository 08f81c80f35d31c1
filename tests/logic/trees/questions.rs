//! Explanations and conflicts on trees.

use fastrand::Rng;
use mso::{Consistency, Solver};

use super::evaluate::evaluate;
use super::generate::{Style, generate};
use super::program::{Expr, Function, Range, apply};
use super::sample::Value;
use super::world::{Node, World};
use super::{sample_of, value_of, world_of};
use crate::campaign::{ShowOnPanic, both_solvers, seeds};
use crate::outcome::witnesses;

fn style_of(seed: u64) -> Style {
    Style::BOUNDED[(seed + seed / World::ALL.len() as u64) as usize % Style::BOUNDED.len()]
}

/// An equation between the variable and the value, and a range that has the value.
fn pinned(name: &'static str, value: &Value, world: World) -> (Expr, Range) {
    let term = |node: Node| {
        let path = node.path().leak();
        Expr::Apply(Function::Down(path), vec![Expr::Root(world.universes()[node.universe])])
    };
    let (variable, set) =
        (Expr::Variable(name), apply(",", Vec::from_iter(value.nodes().map(term))));
    match value {
        Value::Boolean(true) => (variable, Range::All),
        Value::Boolean(false) => (apply("~", [variable]), Range::All),
        Value::Node(_) => (apply("in", [variable, set.clone()]), Range::Within(set)),
        Value::Set(_) => (apply("=", [variable, set.clone()]), Range::Within(set)),
    }
}

#[test]
fn the_value_of_an_outermost_quantifier_decides_it() {
    let mut checked = 0;
    for seed in seeds(15) {
        let mut rng = Rng::with_seed(seed);
        let programs =
            std::iter::repeat_with(|| generate(style_of(seed), world_of(seed), &[3], rng.fork()));
        let mut tree =
            { programs }.find(|it| matches!(it.formulas[0], Expr::Quantified { .. })).unwrap();
        let text = &tree.to_string();
        let _context = ShowOnPanic { seed, text };
        let Expr::Quantified { universal, binder, body, .. } = tree.formulas[0].clone() else {
            unreachable!()
        };
        let program = Solver::default().parse(text).unwrap();
        for (value, witness) in witnesses(&program.main().check().unwrap()) {
            let bound = program.main().explain(witness).unwrap().unwrap().bound;
            if value == universal {
                continue;
            }
            assert_eq!(bound[0].0, binder.name);
            let (equation, range) =
                pinned(binder.name, &value_of(tree.world, &bound[0].1), tree.world);
            let body = apply(if universal { "=>" } else { "&" }, [equation, (*body).clone()]);
            let (binder, range, body) = (binder.clone(), range.into(), body.into());
            tree.formulas = vec![Expr::Quantified { universal, binder, range, body }];
            // The equation makes the variable occur, and its restriction may allow no value.
            let found = evaluate(&tree, &sample_of(&tree, witness));
            assert_ne!(found, Some(!value), "{bound:?} on {witness:?}");
            checked += usize::from(found.is_some());
        }
    }
    assert!(checked >= seeds(15).count() / 3, "{checked}");
}

#[test]
fn a_conflict_is_unsatisfiable_but_not_without_any_member() {
    let (solver, mut checked) = (Solver::default(), 0);
    for seed in seeds(15) {
        let mut tree =
            generate(style_of(seed), world_of(seed), &[1, 0, 1, 0], Rng::with_seed(seed));
        tree.assertions.clear();
        // A disjunction is not taken apart, so each member can stand alone.
        let parts = tree.formulas.drain(..).map(|it| format!("{it} | false;\n"));
        let (parts, head) = (String::from_iter(parts), tree.to_string());
        let text = &format!("{head}{parts}");
        let _context = ShowOnPanic { seed, text };
        let Consistency::Conflict(members) = solver.parse(text).unwrap().conflict().unwrap() else {
            continue;
        };
        for left_out in 0..=members.len() {
            let others = (0..).zip(&members).filter(|it| it.0 != left_out);
            let others = String::from_iter(others.map(|(_, it)| format!("{};", it.text)));
            let example = solver.parse(&format!("{head}true;{others}")).unwrap().main().example();
            assert_eq!(example.unwrap().is_some(), left_out < members.len(), "{others}");
        }
        checked += usize::from(!members.is_empty());
    }
    assert!(checked >= seeds(15).count() / 4, "{checked}");
}

/// Each conjunct alone holds for some value of the term, but no value suits both.
#[test]
fn conjuncts_that_share_a_choice_are_blamed_together() {
    let head = "ws2s; type T = a, b; universe u: T; var2 P; var0 c;
        pred both(var1 x) = x = root(u).0 & x = root(u).1; pred idle(var1 x) = c & c;";
    for (formula, expected) in [
        ("c & both(tree_root(P))", &["both(tree_root(P))"][..]),
        ("c & let1 y = tree_root(P) in both(y)", &["let1 y = tree_root(P) in both(y)"]),
        ("empty(P) & idle(tree_root(P))", &["empty(P)", "idle(tree_root(P))"]),
    ] {
        for (name, solver) in both_solvers() {
            let found = solver.parse(&format!("{head} {formula};")).unwrap().conflict().unwrap();
            let Consistency::Conflict(members) = found else { panic!("{name}: {found:?}") };
            assert_eq!(Vec::from_iter(members.iter().map(|it| &it.text)), expected, "{name}");
        }
    }
}
