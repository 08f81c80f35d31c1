//! The library against a brute-force evaluator of the rules in `docs/language.md`.

mod evaluate;
mod explanations;
mod generate;
mod ordinary;
mod print;
mod tree;

use fastrand::Rng;
use mso::{Assignment, Query, Value, Verdict};

use self::evaluate::evaluate;
use self::generate::{Style, generate};
use self::tree::{Kind, LETTERS, Program};
use crate::campaign::{ShowOnPanic, both_solvers, seeds};

/// Assignments are enumerated length by length, for as long as a length has at most this many.
const MAX_ASSIGNMENTS: usize = 64;
const MAX_LENGTH: usize = 5;

fn values(kind: Kind, length: usize) -> Vec<Value> {
    match kind {
        Kind::Boolean => vec![Value::Boolean(false), Value::Boolean(true)],
        Kind::Position => (0..length).map(Value::Position).collect(),
        Kind::Set => (0..1 << length)
            .map(|bits| Value::Set((0..length).filter(|at| bits >> at & 1 == 1).collect()))
            .collect(),
    }
}

fn assignments(program: &Program, length: usize) -> Vec<Assignment> {
    let mut all = vec![Assignment::new(length)];
    if program.has_alphabet {
        all[0].word = Some(String::new());
        for _ in 0..length {
            let longer = |shorter: &Assignment, letter| {
                let mut longer = shorter.clone();
                longer.word.get_or_insert_default().push(letter);
                longer
            };
            all = all.iter().flat_map(|own| LETTERS.map(|letter| longer(own, letter))).collect();
        }
    }
    for variable in &program.variables {
        let values = values(variable.kind, length);
        let extended = all.iter().flat_map(|partial| {
            values.iter().map(|value| partial.clone().with(variable.name, value.clone()))
        });
        all = extended.collect();
    }
    all
}

/// The small assignments, shortest first, with their values.
fn truth_table(program: &Program, query: usize) -> Vec<(Assignment, Option<bool>)> {
    let lengths = (0..=MAX_LENGTH).map(|length| assignments(program, length));
    let small = lengths.take_while(|all| all.len() <= MAX_ASSIGNMENTS).flatten();
    small.map(|assignment| (assignment.clone(), evaluate(program, query, &assignment))).collect()
}

/// Many random programs have one value throughout, and so say little. Three seeds in four skip them.
fn telling_program(style: Style, seed: u64) -> Program {
    let mut rng = Rng::with_seed(seed << 3 | style as u64);
    loop {
        let program = generate(style, rng.fork());
        let table = truth_table(&program, 0);
        if seed.is_multiple_of(4) || table.windows(2).any(|pair| pair[0].1 != pair[1].1) {
            return program;
        }
    }
}

fn check_answer(
    solver: &str,
    query: Query<'_>,
    table: &[(Assignment, Option<bool>)],
    true_value: impl Fn(&Assignment) -> Option<bool>,
) {
    let answer = query.check().unwrap();
    for (value, witness) in [(true, &answer.example), (false, &answer.counterexample)] {
        if let Some(witness) = witness {
            assert_eq!(true_value(witness), Some(value), "{solver}: the witness {witness:?}");
        }
        if let Some((shortest, _)) = table.iter().find(|(_, own)| *own == Some(value)) {
            let length = witness.as_ref().map(|witness| witness.length);
            assert_eq!(length, Some(shortest.length), "{solver}: {shortest:?} is {value}");
        }
    }
    let verdict = match (&answer.example, &answer.counterexample) {
        (None, _) => Verdict::Unsatisfiable,
        (_, None) => Verdict::Valid,
        _ => Verdict::Satisfiable,
    };
    assert_eq!(answer.verdict, verdict, "{solver}");
}

fn agrees_with_brute_force(style: Style) {
    let solvers = both_solvers();
    for seed in seeds(16) {
        let tree = telling_program(style, seed);
        let text = &tree.to_string();
        let _context = ShowOnPanic { seed, text };
        let programs = solvers.each_ref().map(|(name, solver)| (name, solver.parse(text).unwrap()));
        for index in 0..tree.queries.len() {
            let table = truth_table(&tree, index);
            let automata = programs.each_ref().map(|(solver, program)| {
                let query = program.queries().nth(index).unwrap();
                for (assignment, value) in &table {
                    let found = query.evaluate(assignment).unwrap();
                    assert_eq!(found, *value, "{solver}: query {index} on {assignment:?}");
                }
                check_answer(solver, query, &table, |witness| evaluate(&tree, index, witness));
                query.automaton().unwrap()
            });
            assert!(automata[0] == automata[1], "the automata of query {index} differ");
        }
    }
}

#[test]
fn classical_ws1s() {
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
fn strings() {
    agrees_with_brute_force(Style::Strings);
}

#[test]
fn named_letters() {
    agrees_with_brute_force(Style::Letters);
}

#[test]
fn allpos() {
    agrees_with_brute_force(Style::AllPositions);
}

#[test]
fn lastpos() {
    agrees_with_brute_force(Style::LastPosition);
}
