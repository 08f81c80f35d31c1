//! Random complete DFAs, whose letters are vectors of seven bits.

use fastrand::Rng;
use mso::sfa::{Algebra, BitGuard, BitVectors, Builder, Limits, Sfa, StateId};

use crate::Outcome;
use crate::measure::Race;
use crate::table::{Row, Table};

pub fn by_letters() -> Outcome<Table> {
    let (mut race, mut rows) = (Race::default(), Vec::new());
    for letters in [2, 5, 10, 20, 30, 40, 50] {
        let milliseconds = race.time(|| sample(10, 100, letters))?;
        rows.push(Row { x: letters.into(), description: vec![letters.to_string()], milliseconds });
    }
    let (title, series) = ("Random DFAs of 100 states", Race::names());
    Ok(Table { title, x_label: "letters", log_x: false, headings: &["letters"], series, rows })
}

pub fn by_states() -> Outcome<Table> {
    let (mut race, mut rows) = (Race::default(), Vec::new());
    for states in [10, 100, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000] {
        let milliseconds = race.time(|| sample((1000 / states).max(1), states, 2))?;
        rows.push(Row { x: states.into(), description: vec![states.to_string()], milliseconds });
    }
    let (title, series) = ("Random DFAs over two letters", Race::names());
    Ok(Table { title, x_label: "states", log_x: true, headings: &["states"], series, rows })
}

fn sample(count: u32, states: u32, letters: u32) -> Outcome<Vec<Sfa<BitVectors>>> {
    let (bits, mut rng) = (BitVectors::with_capacity(1 << 24, 1 << 16), Rng::with_seed(1));
    let guards = letter_guards(&bits, letters)?;
    (0..count).map(|_| random_dfa(&bits, &guards, states, &mut rng)).collect()
}

/// A guard for each letter. The last takes all remaining vectors, so that no sink is needed.
fn letter_guards(bits: &BitVectors, letters: u32) -> Outcome<Vec<BitGuard>> {
    let (mut guards, mut rest) = (Vec::new(), bits.top());
    for letter in 0..letters - 1 {
        let mut guard = bits.top();
        for index in 0..7 {
            let restrict =
                if letter >> (6 - index) & 1 == 1 { BitVectors::and } else { BitVectors::minus };
            guard = restrict(bits, &guard, &bits.bit(index)?)?;
        }
        rest = bits.minus(&rest, &guard)?;
        guards.push(guard);
    }
    guards.push(rest);
    Ok(guards)
}

/// The first letter runs through all states in a random cycle, so all are reachable. The other
/// targets, and acceptance, are uniform.
fn random_dfa(
    bits: &BitVectors,
    guards: &[BitGuard],
    states: u32,
    rng: &mut Rng,
) -> Outcome<Sfa<BitVectors>> {
    let mut cycle = Vec::from_iter(0..states);
    for last in 1..cycle.len() {
        cycle.swap(last, rng.usize(..last));
    }
    let mut builder = Builder::new(bits.clone());
    for next in cycle {
        let state = builder.add_state(rng.bool());
        builder.add_transition(state, guards[0].clone(), StateId::new(next));
        for guard in &guards[1..] {
            builder.add_transition(state, guard.clone(), StateId::new(rng.u32(..states)));
        }
    }
    Ok(builder.build(StateId::new(0))?.normalized(&Limits::new())?)
}
