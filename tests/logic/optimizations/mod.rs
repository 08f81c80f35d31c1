//! The optimized compiler against the plain one, on formulas too large for brute force.

mod engines;
mod families;
mod plans;
mod techniques;
mod writer;

use std::time::Duration;

use mso::{Error, Solver};

use self::families::{Family, generate};
use crate::campaign::{ShowOnPanic, options, seeds, setting};
use crate::outcome::{summary, witnesses};

const USUAL_SEEDS: u64 = 12;
const USUAL_SIZE: usize = 4;

fn optimizing_changes_nothing(family: Family) {
    let size = setting("MSO_SIZE").map_or(USUAL_SIZE, |size| size as usize);
    let mut plain = options(false, 1);
    // A campaign meets formulas that are too hard without the optimizations, and passes them over.
    plain.timeout = setting("MSO_SEEDS").map(|_| Duration::from_secs(10));
    let solvers = [plain, options(true, 1), options(true, 2)].map(Solver::new);
    for seed in seeds(USUAL_SEEDS) {
        let text = &generate(family, seed, size);
        let _context = ShowOnPanic { seed, text };
        match compare(&solvers, text) {
            Err(Error::Limit(..)) if setting("MSO_SEEDS").is_some() => {
                eprintln!("seed {seed} is too hard for the plain compiler");
            }
            result => result.unwrap(),
        }
    }
}

/// Only errors of the plain compiler are returned.
fn compare([plain, optimized, parallel]: &[Solver; 3], text: &str) -> Result<(), Error> {
    let plain = plain.parse(text)?;
    let (expected, automaton) = (plain.main().check()?, plain.main().automaton()?);

    let optimized = optimized.parse(text).unwrap();
    let answer = optimized.main().check().unwrap();
    assert_eq!(summary(&answer), summary(&expected));
    for (value, witness) in witnesses(&answer) {
        assert_eq!(plain.main().evaluate(witness)?, Some(value), "{witness:?}");
    }
    assert!(optimized.main().automaton().unwrap() == automaton, "the automata differ");
    assert_eq!(parallel.parse(text).unwrap().main().check().unwrap(), answer, "with two threads");
    Ok(())
}

macro_rules! test_families {
    ($($module:ident: $($family:ident),*;)*) => {
        const FAMILIES: &[Family] = &[$($($module::$family),*),*];

        $($(#[test]
        fn $family() {
            optimizing_changes_nothing($module::$family);
        })*)*
    };
}

test_families!(
    families: alternations,
    blocks,
    nested_blocks,
    conjunctions,
    equations,
    boolean_definitions,
    far_positions,
    long_gaps,
    windows,
    ltl,
    ltl_with_bounds,
    circuits,
    presburger,
    errands,
    delays,
    closed_sets,
    fixed_positions,
    branches,
    registers,
    pauses,
    restricted_delays;
    engines: signals, beyond_the_end, guesses, shift_registers, contexts, fixed_sets;
    plans: sums, labels, multiples, deadlines, unrollings;
);
