//! Boolean combinations of small random automata over pairs of a string and an integer.

use std::collections::BTreeMap;

use fastrand::Rng;
use mso::sfa::{
    Algebra, Builder, Intervals, Limits, Minimizer, Pairs, Sfa, Smt, SmtGuard, SmtSolver, Sort,
    StateId, Strings,
};

use crate::Outcome;
use crate::measure::Race;
use crate::table::{Row, Table};

type StringInt = Pairs<Strings, Intervals<i64>>;

/// Keeps the products to under a thousand states.
const MAX_SEED_STATES: usize = 30;
/// How many automata of each size are timed.
const SAMPLE: usize = 5;

/// The string is, or is not, a constant; and the integer is at most, or at least, a constant.
struct Condition {
    string: String,
    is_equal: bool,
    bound: i64,
    is_upper: bool,
}

/// For each state, whether it accepts, and its transitions.
type Seed = Vec<(bool, [(Condition, u32); 2])>;

/// The complement of a seed, or one of three operations on two.
type Recipe = (usize, Option<(usize, usize)>);

pub fn over_pairs() -> Outcome<Table> {
    run("Automata over string × integer", |seeds, recipe| {
        build(&StringInt::default(), pair_guard, seeds, recipe)
    })
}

/// Each automaton gets a new solver, and must match that over pairs, before and after minimizing.
pub fn over_z3() -> Outcome<Table> {
    let limits = &Limits::new();
    let over_smt = |seeds: &[Seed], recipe| {
        let algebra = Smt::start(&SmtSolver::Z3, &[("s", Sort::String), ("n", Sort::Int)], limits)?;
        build(&algebra, smt_guard, seeds, recipe)
    };
    let (seeds, samples) = samples()?;
    for &recipe in samples.iter().flat_map(|(_, recipes)| recipes) {
        let (plain, solved) =
            (build(&StringInt::default(), pair_guard, &seeds, recipe)?, over_smt(&seeds, recipe)?);
        assert_same(&plain, &solved)?;
        assert_same(
            &plain.minimize(Minimizer::Symbolic, limits)?,
            &solved.minimize(Minimizer::Symbolic, limits)?,
        )?;
    }
    run("Automata over string × integer, decided by Z3", over_smt)
}

fn run<A: Algebra>(
    title: &'static str,
    make: impl Fn(&[Seed], Recipe) -> Outcome<Sfa<A>>,
) -> Outcome<Table> {
    let ((seeds, samples), mut race, mut rows) = (samples()?, Race::default(), Vec::new());
    for (states, recipes) in samples {
        let description = vec![states.to_string(), recipes.len().to_string()];
        let milliseconds =
            race.time(|| recipes.iter().map(|&recipe| make(&seeds, recipe)).collect())?;
        rows.push(Row { x: states as f64, description, milliseconds });
    }
    let headings = &["mean states", "automata"];
    Ok(Table { title, x_label: "states", log_x: true, headings, series: Race::names(), rows })
}

/// Recipes for automata of about one size, and their mean number of states.
type Sample = (usize, Vec<Recipe>);

fn samples() -> Outcome<(Vec<Seed>, Vec<Sample>)> {
    let (mut rng, algebra, mut seeds) = (Rng::with_seed(1), StringInt::default(), Vec::new());
    while seeds.len() < 10 {
        let seed = random_seed(&mut rng);
        let states = deterministic(&algebra, pair_guard, &seed)?.state_count();
        seeds.extend((states <= MAX_SEED_STATES).then_some(seed));
    }
    let others = |first| {
        (0..first).flat_map(|second| (0..3).map(move |operation| Some((second, operation))))
    };
    let recipes = (0..seeds.len())
        .flat_map(|first| [None].into_iter().chain(others(first)).map(move |it| (first, it)));
    let (mut recipes, mut by_size) = (Vec::from_iter(recipes), BTreeMap::<u32, Sample>::new());
    rng.shuffle(&mut recipes);
    for recipe in recipes {
        let states = build(&algebra, pair_guard, &seeds, recipe)?.state_count();
        let (total, sample) = by_size.entry(states.ilog2()).or_default();
        if sample.len() < SAMPLE {
            *total += states;
            sample.push(recipe);
        }
    }
    Ok((seeds, by_size.into_values().map(|(total, all)| (total / all.len(), all)).collect()))
}

/// Up to ten states, each with two transitions, the first of which leads to the next state.
fn random_seed(rng: &mut Rng) -> Seed {
    let states = rng.u32(2..=10);
    let state = |next| {
        let is_accepting = next == states || rng.u8(..4) == 0;
        let transitions = [next % states, rng.u32(..states)].map(|target| {
            let (string, is_equal) = (format!("s{}", rng.u8(..20)), rng.bool());
            (
                Condition { string, is_equal, bound: rng.i64(-1000..=1000), is_upper: rng.bool() },
                target,
            )
        });
        (is_accepting, transitions)
    };
    (1..=states).map(state).collect()
}

type MakeGuard<A> = fn(&A, &Condition) -> Outcome<<A as Algebra>::Guard>;

fn build<A: Algebra>(
    algebra: &A,
    guard: MakeGuard<A>,
    seeds: &[Seed],
    (first, other): Recipe,
) -> Outcome<Sfa<A>> {
    let (first, limits) = (deterministic(algebra, guard, &seeds[first])?, &Limits::new());
    let Some((second, operation)) = other else { return Ok(first.complement(limits)?) };
    let operation = [Sfa::union, Sfa::intersection, Sfa::difference][operation];
    Ok(operation(&first, &deterministic(algebra, guard, &seeds[second])?, limits)?)
}

fn deterministic<A: Algebra>(algebra: &A, guard: MakeGuard<A>, seed: &Seed) -> Outcome<Sfa<A>> {
    let mut builder = Builder::new(algebra.clone());
    for (is_accepting, transitions) in seed {
        let state = builder.add_state(*is_accepting);
        for (condition, target) in transitions {
            builder.add_transition(state, guard(algebra, condition)?, StateId::new(*target));
        }
    }
    Ok(builder.build(StateId::new(0))?.determinize(&Limits::new())?)
}

fn pair_guard(
    algebra: &StringInt,
    condition: &Condition,
) -> Outcome<<StringInt as Algebra>::Guard> {
    let equal = Strings::new().equal_to(&condition.string);
    let string = if condition.is_equal { equal } else { Strings::new().not(&equal)? };
    let integer =
        if condition.is_upper { i64::MIN..=condition.bound } else { condition.bound..=i64::MAX };
    Ok(algebra.rectangle(&string, &integer.into())?)
}

fn smt_guard(
    algebra: &Smt,
    Condition { string, is_equal, bound, is_upper }: &Condition,
) -> Outcome<SmtGuard> {
    let (equal, compare) =
        (if *is_equal { "=" } else { "distinct" }, if *is_upper { "<=" } else { ">=" });
    Ok(algebra
        .guard(&format!("(and ({equal} s \"{string}\") ({compare} n {}))", integer(*bound)))?)
}

fn integer(value: i64) -> String {
    if value < 0 { format!("(- {})", value.unsigned_abs()) } else { value.to_string() }
}

/// The states correspond one to one, along a letter of each transition.
fn assert_same(plain: &Sfa<StringInt>, solved: &Sfa<Smt>) -> Outcome {
    assert_eq!(plain.state_count(), solved.state_count());
    let (mut twins, mut letters) =
        (BTreeMap::from([(plain.initial(), solved.initial())]), BTreeMap::new());
    let mut pending = vec![plain.initial()];
    while let Some(state) = pending.pop() {
        let (own, others) = (plain.transitions(state), solved.transitions(twins[&state]));
        assert_eq!(
            (plain.is_accepting(state), own.len()),
            (solved.is_accepting(twins[&state]), others.len())
        );
        for transition in own {
            let witness = plain.algebra().witness(&transition.guard).ok_or("an empty guard")?;
            if !letters.contains_key(&witness) {
                let letter = solved
                    .algebra()
                    .letter(&[&format!("\"{}\"", witness.0), &integer(witness.1)])?;
                letters.insert(witness.clone(), letter);
            }
            let mut taken =
                others.iter().filter(|it| solved.algebra().contains(&it.guard, &letters[&witness]));
            let target = taken.next().ok_or("a transition is missing")?.target;
            match twins.insert(transition.target, target) {
                Some(known) => assert_eq!(known, target),
                None => pending.push(transition.target),
            }
        }
    }
    Ok(())
}
