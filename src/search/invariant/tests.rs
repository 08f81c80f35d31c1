//! Both checks against the definition of an invariant, on all sets of borders of a small circuit.

use std::sync::Arc;

use super::diagram::{Decision, Diagram};
use super::{End, clauses, diagram};
use crate::limits::{Budget, Meter, Stop};
use crate::search::circuit::{Bit, Network, Register, System};
use crate::sfa::algebra::new_manager;

const LATCHES: usize = 3;
/// A border is a number, with a bit for each latch.
const BORDERS: usize = 1 << LATCHES;

fn random_network(rng: &mut fastrand::Rng, leaves: &[usize], size: usize) -> (Network, Vec<Bit>) {
    let mut network = Network { leaves: size, gates: Vec::new(), facts: Vec::new() };
    let mut bits = Vec::from_iter(leaves.iter().map(|&leaf| Bit::of_gate(leaf)));
    for _ in 0..4 {
        let operands = [(); 2].map(|()| rng.choice(&bits).unwrap().negate_if(rng.bool()));
        bits.push(network.and(operands));
    }
    (network, bits)
}

/// Leaves 1 to 3 are the latches before the step, 4 to 6 those after it, and 7 is an input.
fn random_system(seed: u64) -> Arc<System> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let [initial, last] = [(); 2].map(|()| {
        let (network, bits) = random_network(rng, &[1, 2, 3], 1 + LATCHES);
        let facts = (0..2).map(|_| rng.choice(&bits).unwrap().negate_if(rng.bool())).collect();
        Network { facts, ..network }
    });
    let mut latches = Vec::from_iter((1..=LATCHES).map(|before| Register {
        before,
        after: before + LATCHES,
        is_forward: rng.bool(),
        value: Bit::FALSE,
    }));
    let read = latches.iter().map(|it| if it.is_forward { it.before } else { it.after });
    let (mut step, bits) = random_network(rng, &Vec::from_iter(read.chain([7])), 8);
    step.facts.push(!bits[bits.len() - 1]);
    latches.iter_mut().for_each(|it| it.value = rng.choice(&bits).unwrap().negate_if(rng.bool()));
    let (first, letter) = Default::default();
    Arc::new(System { latches, initial, last, step, first, letter, padding: 0, is_exact: true })
}

/// The value of each bit, if the facts hold where leaf i + 1 is bit i of `leaves`.
fn evaluate(network: &Network, leaves: usize) -> Option<impl Fn(Bit) -> bool> {
    let mut values = Vec::from_iter((0..network.leaves).map(|leaf| leaves << 1 >> leaf & 1 == 1));
    for operands in &network.gates {
        values.push(operands.iter().all(|bit| values[bit.gate()] != bit.is_negated()));
    }
    let value = move |bit: Bit| values[bit.gate()] != bit.is_negated();
    network.facts.iter().all(|&fact| value(fact)).then_some(value)
}

/// Whether initiation, safety and consecution hold of a set, which has a bit for each border.
fn laws(system: &System, origin: End, set: usize) -> [bool; 3] {
    let has = |border: usize| set >> border & 1 == 1;
    let is_step = |before: usize, after: usize| {
        (0..2).filter_map(|it| evaluate(&system.step, before | after << 3 | it << 6)).any(|value| {
            system.latches.iter().enumerate().all(|(at, latch)| {
                value(latch.value)
                    == ((if latch.is_forward { after } else { before }) >> at & 1 == 1)
            })
        })
    };
    let is_first = origin == End::First;
    let (from, to) =
        if is_first { (&system.initial, &system.last) } else { (&system.last, &system.initial) };
    let leads = |near, far| if is_first { is_step(near, far) } else { is_step(far, near) };
    let (inside, outside): (Vec<usize>, Vec<usize>) = (0..BORDERS).partition(|&it| has(it));
    [
        outside.iter().all(|&border| evaluate(from, border).is_none()),
        inside.iter().all(|&border| evaluate(to, border).is_none()),
        inside.iter().all(|&near| outside.iter().all(|&far| !leads(near, far))),
    ]
}

/// A circuit that has a run or not, and in either case has borders at both ends.
pub(in crate::search) fn system_with(has_run: bool) -> Arc<System> {
    let fits = |system: &Arc<System>| {
        let is_proof = |set| laws(system, End::First, set) == [true; 3];
        let all = (1 << BORDERS) - 1;
        !is_proof(0) && !is_proof(all) && (0..all).any(is_proof) != has_run
    };
    (0..).map(random_system).find(fits).unwrap()
}

fn check_clauses(system: &Arc<System>, origin: End, set: usize) -> bool {
    let cube = |border: usize| Vec::from_iter((0..LATCHES).map(|it| (it, border >> it & 1 == 1)));
    let cubes = Vec::from_iter((0..BORDERS).filter(|border| set >> border & 1 == 0).map(cube));
    let mut check = clauses::Check::new(system.clone(), origin, cubes.iter());
    let budget = Budget::unlimited();
    let mut meter = Meter::new(&budget);
    // In short turns, as in a race.
    loop {
        meter.set_allowance(20 + meter.spent() * 5 / 4);
        match check.is_proof(&mut meter) {
            Err(Stop::Allowance) => {}
            verdict => return verdict.unwrap(),
        }
    }
}

fn check_diagram(system: &Arc<System>, origin: End, set: usize) -> bool {
    let mut decisions = Vec::new();
    let mut links = Vec::from_iter((0..BORDERS).map(|border| set >> border & 1));
    for latch in 0..LATCHES {
        let first = decisions.len() + 2;
        decisions.extend(links.chunks(2).map(|it| Decision { latch, low: it[0], high: it[1] }));
        links = Vec::from_iter(first..decisions.len() + 2);
    }
    let invariant = Diagram { origin, decisions, root: links[0] };
    let manager = new_manager(1 << 12, 16).unwrap();
    let mut check = diagram::Check::new(&manager, system, &invariant).unwrap();
    std::iter::repeat_with(|| check.advance(system).unwrap()).flatten().next().unwrap()
}

#[test]
fn a_set_is_a_proof_just_if_it_keeps_all_three_laws() {
    let mut cases = std::collections::BTreeMap::<[bool; 3], usize>::new();
    for system in (0..12).map(random_system) {
        for (origin, set) in (0..1 << BORDERS).flat_map(|it| [(End::First, it), (End::Last, it)]) {
            let laws = laws(&system, origin, set);
            // A set that breaks two laws would pass for no single fault of a check.
            if laws.iter().filter(|&&holds| holds).count() >= 2 {
                let verdicts = [check_clauses, check_diagram].map(|it| it(&system, origin, set));
                assert_eq!(verdicts, [laws == [true; 3]; 2], "{origin:?} {set:08b} {laws:?}");
                *cases.entry(laws).or_default() += 1;
            }
        }
    }
    assert!(cases.len() == 4 && cases.values().all(|&count| count >= 20), "{cases:?}");
}
