//! The atom `tree(T)`, against its definition by quantifiers, for random types.

use std::sync::Arc;

use fastrand::Rng;

use super::{compiler, seeds, theory};
use crate::limits::Budget;
use crate::logic::{
    Anchor, Atom, Branching, Formula, NodeTerm, Passage, Replacement, Store, Techniques, Var,
};
use crate::syntax::ast::Kind;
use crate::trees::{Side, SpaceId};

/// Two types, each with a first variant that ends the recursion, in one universe or in two.
fn random_types(rng: &mut Rng) -> String {
    let mut text = "ws2s;".to_owned();
    for name in ["A", "B"] {
        text += &format!(" type {name} = end{name}");
        for variant in 0..rng.usize(..3) {
            let count = rng.usize(1..4);
            let component = |at| format!("c{at}: {}", rng.choice(["A", "B"]).unwrap());
            let components = Vec::from_iter((0..count).map(component));
            text += &format!(", v{name}{variant}({})", components.join(", "));
        }
        text += ";";
    }
    text + ["universe u: A;", "universe u: A, w: B;"][rng.usize(..2)] + " var2 T; tree(T);"
}

/// Each element has the children that its space asks for, and all but one typed element have
/// their parent in the set.
fn definition(store: &mut Store, set: Var, passages: &[Passage]) -> Formula {
    let [top, element, parent] = [(); 3].map(|()| store.fresh(Kind::Position));
    let in_spaces = |store: &mut Store, var: Var, is_wanted: &dyn Fn(&Passage) -> bool| {
        let wanted = (0..).map(SpaceId).zip(passages).filter(|(_, own)| is_wanted(own));
        store.in_spaces(&var.into(), wanted.map(|(space, _)| space).collect())
    };
    let child = |var: Var, side: Side| NodeTerm::from(var).down(&[side]);
    let [left, right] = Side::BOTH.map(|side| store.node_in(&child(element, side), set));
    let shapes = [
        (Branching::Neither, store.and([!left.clone(), !right.clone()])),
        (Branching::Left, store.and([left.clone(), !right.clone()])),
        (Branching::Either, !store.iff(left.clone(), right.clone())),
        (Branching::Both, store.and([left, right])),
    ];
    let shapes = shapes.map(|(branching, shape)| {
        let is_there = in_spaces(store, element, &|own| own.branching == branching);
        store.and([is_there, shape])
    });
    let [has_top, has_element, has_parent] =
        [top, element, parent].map(|var| store.node_in(&var.into(), set));
    let is_child = Side::BOTH.map(|side| store.same_node(&child(parent, side), &element.into()));
    let is_child = store.or(is_child);
    let is_attached = store.and([has_parent, is_child]);
    let is_tied =
        [store.same_node(&top.into(), &element.into()), store.exists(&[parent], is_attached)];
    let is_right = [store.or(shapes), store.or(is_tied)];
    let is_wrong = [has_element, !store.and(is_right)];
    let is_wrong = store.and(is_wrong);
    let parts =
        [has_top, in_spaces(store, top, &|own| own.is_typed), !store.exists(&[element], is_wrong)];
    let body = store.and(parts);
    store.exists(&[top], body)
}

#[test]
fn a_value_is_what_its_definition_says_even_after_a_substitution() {
    let budget = &Budget::eager();
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let text = random_types(&mut rng);
        let mut theory = theory(&text, budget);
        let atom = theory.claims[0].truth.clone();
        let store = Arc::get_mut(&mut theory.store).unwrap();
        let Some(Atom::Value(set, passages)) = store.as_atom(&atom) else { panic!("{text}") };
        let defined = definition(store, set, &passages);
        let spaces = (0..passages.len() as u32).map(SpaceId).filter(|_| rng.u8(..8) > 0).collect();
        let node = NodeTerm::from(Anchor::Root(0));
        let leftmost = (0..rng.usize(1..4)).map(|depth| node.down(&vec![Side::Left; depth]));
        let replacements = [
            Replacement::Var(set),
            Replacement::Within(spaces),
            Replacement::Nodes(leftmost.collect()),
            Replacement::Below(0),
        ];
        let agreements = replacements.map(|replacement| {
            let [atom, defined] = [&atom, &defined]
                .map(|it| store.substitute(it, set, &replacement, budget).unwrap());
            store.iff(atom, defined)
        });
        let mut compiler = compiler(&theory, Techniques::SAFE, budget);
        assert_eq!(compiler.compile(&atom, None).unwrap().as_constant(), None, "{text}");
        for (at, agreement) in agreements.iter().enumerate() {
            let automaton = compiler.compile(agreement, None).unwrap();
            assert_eq!(automaton.as_constant(), Some(true), "replacement {at} in {text}");
        }
    }
}
