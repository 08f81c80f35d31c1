//! Steps, edges, cubes and HOA say the same.

use std::collections::HashMap;

use mso::{Assignment, Automaton, Format, Letter, Options, Solver, Status, Value};

fn automaton(text: &str) -> Automaton {
    Solver::default().parse(text).unwrap().main().automaton().unwrap()
}

fn samples() -> [Automaton; 3] {
    [
        "m2l-str; var2 A, B; var1 x; x in A & all1 y: y > x => y in B;",
        "var2 A, B, C; all1 x: x in A & x notin B => x + 1 in C;",
        "var2 A, B, C, D, E, F, G; all1 x: x in A <=> x in B <=> x in C <=> x in D <=> x in E <=> x in F <=> x notin G;",
    ]
    .map(automaton)
}

/// Each with the values of the variables.
fn letters(automaton: &Automaton) -> impl Iterator<Item = (Letter, Vec<bool>)> {
    let names = automaton.variables();
    (0..1 << names.len()).map(move |code: u32| {
        let bits = Vec::from_iter((0..names.len()).map(|at| code >> at & 1 == 1));
        (Letter::new(names.iter().zip(&bits).filter(|it| *it.1).map(|it| &it.0.name)), bits)
    })
}

#[test]
fn each_letter_takes_one_edge_and_one_cube() {
    for automaton in samples() {
        let names = Vec::from_iter(automaton.variables().iter().map(|it| &*it.name));
        for edge in automaton.edges(&Options::default()).unwrap() {
            let Some(source) = edge.source else { continue };
            let guard = Solver::default()
                .parse(&format!("var0 {}; {};", names.join(", "), edge.guard))
                .unwrap();
            for (letter, bits) in letters(&automaton) {
                let is_taken = automaton.step(source, &letter).unwrap() == edge.target;
                let values = names
                    .iter()
                    .zip(bits)
                    .fold(Assignment::new(0), |all, it| all.with(*it.0, Value::Boolean(it.1)));
                assert_eq!(guard.main().evaluate(&values).unwrap(), Some(is_taken), "{edge:?}");
                let fits = |cube: &Vec<(String, bool)>| {
                    cube.iter().all(|it| letter.variables.contains(&it.0) == it.1)
                };
                assert_eq!(
                    automaton.cubes(edge.source, edge.target).filter(fits).count(),
                    usize::from(is_taken)
                );
            }
        }
    }
}

#[test]
fn a_long_guard_is_not_cut_short() {
    let names = Vec::from_iter((0..300).map(|at| format!("P{at}")));
    let automaton =
        automaton(&format!("var2 {}; 0 in {};", names.join(", "), names.join(" inter ")));
    let guards = Vec::from_iter(
        automaton.edges(&Options::default()).unwrap().into_iter().map(|it| it.guard),
    );
    assert!(guards.contains(&names.join(" & ")) && !guards.concat().contains('…'));
}

/// The value of a label of HOA, which it reads from the front.
fn holds(label: &mut &str, bits: &[bool], aliases: &HashMap<&str, &str>) -> bool {
    let (mut any, mut all) = (false, true);
    loop {
        let rest = label.trim_start_matches('!');
        let (is_negated, end) =
            (rest.len() < label.len(), rest.find([' ', ')']).unwrap_or(rest.len()));
        *label = &rest[if rest.starts_with('(') { 1 } else { end }..];
        all &= is_negated
            ^ match &rest[..end] {
                "t" => true,
                group if group.starts_with('(') => {
                    (holds(label, bits, aliases), *label = &label[1..]).0
                }
                alias if alias.starts_with('@') => holds(&mut { aliases[alias] }, bits, aliases),
                number => bits[number.parse::<usize>().unwrap()],
            };
        match label.split_at_checked(3) {
            Some((" & ", rest)) => *label = rest,
            Some((" | ", rest)) => (*label, any, all) = (rest, any | all, true),
            _ => return any | all,
        }
    }
}

#[test]
fn hoa_has_the_same_edges() {
    let mut alias_count = 0;
    for automaton in samples() {
        let text = automaton.to_text(Format::Hoa, &Options::default()).unwrap();
        let aliases = HashMap::from_iter(
            text.lines().filter_map(|it| it.strip_prefix("Alias: ")?.split_once(' ')),
        );
        alias_count += aliases.len();
        for (state, block) in text.split("\nState: ").skip(1).enumerate() {
            assert_eq!(block.contains("{0}"), automaton.status(state) == Some(Status::Accept));
            let edges = Vec::from_iter(
                block.lines().filter_map(|it| it.strip_prefix('[')?.split_once("] ")),
            );
            for (letter, bits) in letters(&automaton) {
                let taken =
                    edges.iter().filter(|it| holds(&mut { it.0 }, &bits, &aliases)).map(|it| it.1);
                assert_eq!(
                    Vec::from_iter(taken),
                    [automaton.step(state, &letter).unwrap().to_string()],
                    "{text}"
                );
            }
        }
    }
    assert!(alias_count > 0);
    assert!(automaton("var0 b; b;").to_text(Format::Hoa, &Options::default()).is_err());
}

#[test]
fn booleans_choose_the_start_and_an_alphabet_needs_symbols() {
    let choosing = automaton("var0 b; var1 x; b <=> x = 1;");
    let word = [Letter::default(), Letter::new(["x", "b"])];
    let ends = [&[][..], &["b"]]
        .map(|it| choosing.status(choosing.run(choosing.start_with(it), &word).unwrap()));
    assert_eq!(ends, [Some(Status::Reject), Some(Status::Accept)]);
    let given = Assignment::new(2).with("b", Value::Boolean(true)).with("x", Value::Position(1));
    assert_eq!(choosing.evaluate(&given).unwrap(), Some(true));
    assert!(choosing.step(99, &word[0]).is_err() && choosing.status(99).is_none());

    let spelled = automaton("m2l-str; alphabet {go, stop, wait}; stop(0);");
    let accepts = |symbol: &str| spelled.accepts(&[Letter::default().with_symbol(symbol)]).ok();
    assert_eq!(
        ["stop", "wait", "run", "go go"].map(accepts),
        [Some(true), Some(false), None, None]
    );
    assert!(spelled.accepts(&word).is_err());
}

#[test]
fn two_values_leave_fewer_states() {
    let three = automaton("var1 x; x = 1;");
    let two = three.two_valued(&Options::default()).unwrap();
    assert_eq!((three.states(), two.states()), (5, 4));
    assert!((0..4).all(|state| two.status(state) != Some(Status::Undefined)));
    assert!(two.accepts(&[Letter::default(), Letter::new(["x"])]).unwrap());
}
