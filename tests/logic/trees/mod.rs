//! The library on trees, against a brute-force evaluator of the language's rules.

mod evaluate;
mod generate;
mod large;
mod program;
mod questions;
mod sample;
mod techniques;
mod world;

use fastrand::Rng;
use mso::{Answer, Assignment, Verdict};

use self::evaluate::evaluate;
use self::generate::{Style, generate};
use self::program::Program;
use self::sample::{Sample, Value, samples, shrunk, size};
use self::world::{Node, World};
use crate::campaign::{ShowOnPanic, both_solvers, seeds};

/// A program, and its value on some assignments.
struct Case {
    program: Program,
    table: Vec<(Sample, Option<bool>)>,
}

impl Case {
    /// Many random programs have one value throughout, and so say little. Most seeds skip them.
    fn new(style: Style, seed: u64) -> Self {
        let (mut rng, world) = (Rng::with_seed(seed << 3 | style as u64), world_of(seed));
        loop {
            let program = generate(style, world, &[3, 1][..rng.usize(1..=2)], rng.fork());
            let row = |sample| (evaluate(&program, &sample), sample);
            let rows = samples(&program, &mut rng).into_iter().map(row);
            let mut table = Vec::from_iter(rows.map(|(value, sample)| (sample, value)));
            rng.shuffle(&mut table);
            let has = |value| table.iter().any(|row| row.1 == Some(value));
            if seed % 8 == 7 || has(true) && has(false) {
                return Self { program, table };
            }
        }
    }

    /// The witness has the value, and is the least that has. There is none only if none has.
    fn check_witness(&self, solver: &str, value: bool, witness: Option<&Sample>) {
        let mut rivals = Vec::from_iter(
            self.table.iter().filter(|it| it.1 == Some(value)).map(|it| it.0.clone()),
        );
        if let Some(witness) = witness {
            let has_value = |sample: &Sample| evaluate(&self.program, sample) == Some(value);
            assert!(has_value(witness), "{solver}: {witness:?} is not {value}");
            rivals.extend(shrunk(witness).into_iter().filter(has_value));
            rivals.retain(|rival| size(rival) < size(witness));
        }
        assert_eq!(rivals.first(), None, "{solver}: the least that is {value} is not {witness:?}");
    }

    fn check_answer(&self, solver: &str, answer: &Answer) {
        for (value, witness) in [(true, &answer.example), (false, &answer.counterexample)] {
            let sample = witness.as_ref().map(|witness| sample_of(&self.program, witness));
            let depth = witness.as_ref().and_then(|witness| witness.depth);
            assert_eq!(depth, sample.as_ref().map(|it| size(it).0), "{solver}");
            self.check_witness(solver, value, sample.as_ref());
        }
        let verdict = match (&answer.example, &answer.counterexample) {
            (Some(_), Some(_)) => Verdict::Satisfiable,
            (Some(_), None) => Verdict::Valid,
            (None, _) => Verdict::Unsatisfiable,
        };
        assert_eq!(answer.verdict, verdict, "{solver}");
    }
}

fn world_of(seed: u64) -> World {
    World::ALL[seed as usize % World::ALL.len()]
}

fn node_of(world: World, node: &mso::Node) -> Node {
    let universe = world.universes().iter().position(|&name| name == node.universe()).unwrap();
    Node::root(universe).down(&String::from_iter(node.steps().map(|step| char::from(b'0' + step))))
}

fn value_of(world: World, value: &mso::Value) -> Value {
    match value {
        mso::Value::Boolean(value) => Value::Boolean(*value),
        mso::Value::Node(node) => Value::Node(node_of(world, node)),
        mso::Value::Nodes(nodes) => Value::Set(nodes.iter().map(|it| node_of(world, it)).collect()),
        other => panic!("{other} is no value on trees"),
    }
}

fn sample_of(program: &Program, assignment: &Assignment) -> Sample {
    let extent = assignment.tree.clone().map(mso::Value::Nodes);
    let values = program.variables.iter().map(|binder| assignment.get(binder.name).unwrap());
    extent.iter().chain(values).map(|value| value_of(program.world, value)).collect()
}

fn assignment_of(program: &Program, sample: &Sample) -> Assignment {
    let node = |node: Node| {
        let steps = String::from_iter(node.path().chars().flat_map(|digit| ['.', digit]));
        format!("{}{steps}", program.world.universes()[node.universe]).parse().unwrap()
    };
    program.free().zip(sample).fold(Assignment::default(), |all, (binder, value)| match value {
        _ if binder.name == "$" => all.with_tree(value.nodes().map(node)),
        Value::Boolean(value) => all.with(binder.name, mso::Value::Boolean(*value)),
        Value::Node(own) => all.with(binder.name, mso::Value::Node(node(*own))),
        Value::Set(_) => {
            all.with(binder.name, mso::Value::Nodes(value.nodes().map(node).collect()))
        }
    })
}

fn agrees_with_brute_force(style: Style) {
    for seed in seeds(5) {
        let case = Case::new(style, seed);
        let text = &case.program.to_string();
        let _context = ShowOnPanic { seed, text };
        for (name, solver) in both_solvers() {
            let program = solver.parse(text).unwrap();
            case.check_answer(name, &program.main().check().unwrap());
            // Each evaluation compiles anew. `src/trees/tests/compiled.rs` runs the whole table.
            let rows =
                [None, Some(false), Some(true)].map(|it| case.table.iter().find(|row| row.1 == it));
            for (sample, value) in rows.into_iter().flatten() {
                let found = program.main().evaluate(&assignment_of(&case.program, sample));
                assert_eq!(found.unwrap(), *value, "{name}: on {sample:?}");
            }
        }
    }
}

#[test]
fn classical_ws2s() {
    agrees_with_brute_force(Style::Classical);
}

#[test]
fn restrictions() {
    agrees_with_brute_force(Style::Restricted);
}

#[test]
fn default_restrictions() {
    agrees_with_brute_force(Style::Defaults);
}

#[test]
fn allpos() {
    agrees_with_brute_force(Style::AllPositions);
}

#[test]
fn finite_trees() {
    agrees_with_brute_force(Style::Finite);
}
