//! The automaton, read from its JSON as the manual describes, against the formula.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use mso::{Assignment, Format, Node, Value};
use serde_json::Value as Json;

use super::{automaton, parse, programs, written};

fn number(json: &Json) -> usize {
    json.as_u64().unwrap() as usize
}

fn list(json: &Json) -> &[Json] {
    json.as_array().unwrap()
}

fn children(space: &Json) -> [usize; 2] {
    [number(&space["left"]), number(&space["right"])]
}

fn step(space: &Json, [left, right]: [usize; 2], letter: u32) -> usize {
    let mut link = &space["table"][number(&space["rows"][left])][number(&space["columns"][right])];
    while let Some(node) = link.get("node") {
        let node = &space["nodes"][number(node)];
        link = &node[["low", "high"][letter as usize >> number(&node["bit"]) & 1]];
    }
    number(&link["state"])
}

/// The letter of each node that is there, by its path from the top.
type Tree = BTreeMap<String, u32>;

fn run(file: &Json, tree: &Tree, space: usize, path: String) -> usize {
    let space = &file["spaces"][space];
    let Some(&letter) = tree.get(&path) else { return number(&space["initial"]) };
    let below = [0, 1].map(|side| run(file, tree, children(space)[side], format!("{path}{side}")));
    step(space, below, letter)
}

fn status(file: &Json, tree: &Tree) -> Option<bool> {
    match file["status"][run(file, tree, 0, String::new())].as_str().unwrap() {
        "undefined" => None,
        other => Some(other == "accepting"),
    }
}

/// A small tree in which each position comes once, and the same as an assignment.
fn draw(file: &Json, is_finite: bool, random: &mut fastrand::Rng) -> (Tree, Assignment) {
    let (mut tree, mut nodes) = (Tree::new(), Vec::<(usize, String, Node)>::new());
    for (at, universe) in list(&file["universes"]).iter().enumerate() {
        let [name, path] = ["name", "path"].map(|field| universe[field].as_str().unwrap());
        tree.extend((0..path.len()).map(|end| (path[..end].to_owned(), 0)));
        let mut pending = vec![(path.to_owned(), name.to_owned())];
        while let Some((own, name)) = pending.pop() {
            let sides = [0, 1].into_iter().filter(|_| own.len() < path.len() + 3 && random.bool());
            pending.extend(sides.map(|side| (format!("{own}{side}"), format!("{name}.{side}"))));
            tree.insert(own.clone(), 0);
            nodes.push((at, own, name.parse().unwrap()));
        }
    }
    let mut assignment = Assignment::default();
    for (bit, variable) in list(&file["variables"]).iter().enumerate() {
        let home = Vec::from_iter(
            nodes.iter().filter(|it| list(&variable["universes"]).contains(&it.0.into())),
        );
        let mut mark = |path: &str| *tree.get_mut(path).unwrap() |= 1 << bit;
        let value = match variable["kind"].as_str().unwrap() {
            "boolean" => Value::Boolean(random.bool().then(|| mark("")).is_some()),
            "position" => {
                Value::Node(random.choice(home).inspect(|it| mark(&it.1)).unwrap().2.clone())
            }
            _ => {
                let chosen = home.into_iter().filter(|_| random.bool()).inspect(|it| mark(&it.1));
                Value::Nodes(chosen.map(|it| it.2.clone()).collect())
            }
        };
        assignment = assignment.with(variable["name"].as_str().unwrap(), value);
    }
    assignment.tree = is_finite.then(|| nodes.into_iter().map(|it| it.2).collect());
    (tree, assignment)
}

#[test]
fn the_automaton_has_the_value_of_its_formula() {
    let (mut random, mut values) = (fastrand::Rng::with_seed(1), HashSet::new());
    for (declarations, formula) in programs() {
        let text = format!("{declarations} {formula};");
        let (program, json) = (parse(&text).unwrap(), written(&automaton(&text), Format::Json));
        let file: Json = serde_json::from_str(&json).unwrap();
        let x = list(&file["variables"]).iter().position(|it| it["name"] == "x").unwrap();
        let root = file["universes"][0]["path"].as_str().unwrap();
        for _ in 0..8 {
            let (mut tree, assignment) = draw(&file, text.starts_with("m2l"), &mut random);
            let value = program.main().evaluate(&assignment).unwrap();
            assert_eq!(status(&file, &tree), value, "{text} on {assignment:?}");
            values.insert(value);
            // Now the position is missing, or there twice.
            *tree.get_mut(root).unwrap() ^= 1 << x;
            assert_eq!(status(&file, &tree), None, "{text} on {tree:?}");
        }
    }
    assert_eq!(values.len(), 3);
}

/// By space, the number of states that trees reach, and the number of those that contexts tell apart.
fn reached_and_distinct(file: &Json) -> [Vec<usize>; 2] {
    let (spaces, letters) = (list(&file["spaces"]), 1 << list(&file["variables"]).len());
    let sizes = Vec::from_iter(spaces.iter().map(|space| number(&space["states"])));
    let mut steps = Vec::new();
    for (at, space) in spaces.iter().enumerate() {
        let below @ [left, right] = children(space);
        for pair in (0..sizes[left] * sizes[right]).map(|it| [it / sizes[right], it % sizes[right]])
        {
            steps.push((
                at,
                below,
                pair,
                Vec::from_iter((0..letters).map(|it| step(space, pair, it))),
            ));
        }
    }
    let mut reached =
        Vec::from_iter(spaces.iter().map(|it| BTreeSet::from([number(&it["initial"])])));
    let mut blocks = Vec::from_iter(sizes.iter().map(|&size| vec![0; size]));
    blocks[0] = list(&file["status"])
        .iter()
        .map(|it| it.as_str().unwrap().bytes().next().unwrap().into())
        .collect();
    loop {
        let before = (reached.clone(), blocks.clone());
        let mut views =
            Vec::from_iter(blocks.iter().map(|own| Vec::from_iter(own.iter().map(|&it| vec![it]))));
        for (at, below, pair, targets) in &steps {
            if [0, 1].iter().all(|&side| reached[below[side]].contains(&pair[side])) {
                reached[*at].extend(targets);
            }
            for side in [0, 1] {
                let view = &mut views[below[side]][pair[side]];
                view.extend(targets.iter().enumerate().map(|(letter, &to)| {
                    ((((at * 2 + side) << 12 | pair[1 - side]) << 8 | letter) << 12)
                        | blocks[*at][to]
                }));
            }
        }
        for (own, views) in blocks.iter_mut().zip(&mut views) {
            views.iter_mut().for_each(|view| view[1..].sort_unstable());
            *own =
                views.iter().map(|view| views.iter().position(|it| it == view).unwrap()).collect();
        }
        if (&reached, &blocks) == (&before.0, &before.1) {
            let distinct = blocks.iter().map(|own| BTreeSet::from_iter(own).len());
            return [reached.iter().map(BTreeSet::len).collect(), distinct.collect()];
        }
    }
}

#[test]
fn the_automaton_is_minimal_and_does_not_depend_on_the_rewrites() {
    let mut options = mso::Options::default();
    options.rewrite = false;
    for (declarations, formula) in programs() {
        let text = format!("{declarations} {formula};");
        let automaton = automaton(&text);
        let sizes = Vec::from_iter(automaton.state_spaces().map(|space| space.states));
        let file = serde_json::from_str(&written(&automaton, Format::Json)).unwrap();
        assert_eq!(reached_and_distinct(&file), [sizes.clone(), sizes], "{text}");
        let plain = mso::Solver::new(options.clone()).parse(&text).unwrap();
        assert_eq!(plain.main().tree_automaton().unwrap(), automaton, "{text}");
    }
}
