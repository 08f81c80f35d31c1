//! Boolean combinations of small random automata over pairs of a string and an integer.

use std::collections::BTreeMap;

use fastrand::Rng;
use mso::sfa::{Algebra, Builder, Intervals, Limits, Pairs, Sfa, StateId, Strings};

use crate::Outcome;
use crate::measure::Race;
use crate::table::{Row, Table};

type StringInt = Pairs<Strings, Intervals<i64>>;

/// Keeps the products to under a thousand states.
const MAX_SEED_STATES: usize = 30;
/// How many automata of each size are timed.
const SAMPLE: usize = 5;

pub fn run() -> Outcome<Table> {
    let (mut rng, limits) = (Rng::with_seed(1), &Limits::new());
    let mut seeds = Vec::new();
    while seeds.len() < 10 {
        let seed = random_sfa(&mut rng)?.determinize(limits)?;
        seeds.extend((seed.state_count() <= MAX_SEED_STATES).then_some(seed));
    }
    let mut automata = Vec::new();
    for (index, a) in seeds.iter().enumerate() {
        automata.push(a.complement(limits)?);
        for b in &seeds[..index] {
            for operation in [Sfa::union, Sfa::intersection, Sfa::difference] {
                automata.push(operation(a, b, limits)?);
            }
        }
    }
    rng.shuffle(&mut automata);
    let mut by_size: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    for sfa in automata {
        by_size.entry(sfa.state_count().ilog2()).or_default().push(sfa);
    }

    let (mut race, mut rows) = (Race::default(), Vec::new());
    for mut sample in by_size.into_values() {
        sample.truncate(SAMPLE);
        let states = sample.iter().map(Sfa::state_count).sum::<usize>() / sample.len();
        let description = vec![states.to_string(), sample.len().to_string()];
        let milliseconds = race.time(|| Ok(sample.clone()))?;
        rows.push(Row { x: states as f64, description, milliseconds });
    }
    let (title, headings) = ("Automata over string × integer", &["mean states", "automata"]);
    Ok(Table { title, x_label: "states", log_x: true, headings, series: Race::names(), rows })
}

/// Up to ten states, each with two transitions, the first of which leads to the next state.
fn random_sfa(rng: &mut Rng) -> Outcome<Sfa<StringInt>> {
    let (algebra, states) = (StringInt::default(), rng.u32(2..=10));
    let mut builder = Builder::new(algebra.clone());
    for next in 1..=states {
        let state = builder.add_state(next == states || rng.u8(..4) == 0);
        for target in [next % states, rng.u32(..states)] {
            builder.add_transition(state, random_guard(&algebra, rng)?, StateId::new(target));
        }
    }
    Ok(builder.build(StateId::new(0))?)
}

/// The string is, or is not, a constant; and the integer is at most, or at least, a constant.
fn random_guard(algebra: &StringInt, rng: &mut Rng) -> Outcome<<StringInt as Algebra>::Guard> {
    let strings = Strings::new();
    let equal = strings.equal_to(&format!("s{}", rng.u8(..20)));
    let string = if rng.bool() { equal } else { strings.not(&equal)? };
    let bound = rng.i64(-1000..=1000);
    let integer = if rng.bool() { i64::MIN..=bound } else { bound..=i64::MAX };
    Ok(algebra.rectangle(&string, &integer.into())?)
}
