//! Each way alone, and all of them in turns, against the plain subset construction.

use std::num::NonZeroUsize;

use super::*;
use crate::diagram::Track;
use crate::limits::{Budget, Cancel, Limit, Tuning};
use crate::words::Builder;
use crate::words::tests::{Random, TRACKS, and, echo, for_seeds, in_short_turns};

const PLAIN: Means = Means { pruning: false, other_ways: false };
const ALL: Means = Means { pruning: true, other_ways: true };

/// Subsets are lists, and the first guess has its usual tests.
const SPARSE: Tuning =
    Tuning { table_of_letters: crate::limits::Allowance::NONE, first_tests: 64, ..Tuning::EAGER };

fn alone(at: usize, nfa: &Nfa, meter: &mut Meter<'_>) -> Result<Determinization, Stop> {
    Determinization::by(&WAYS[at..=at], Task::new(nfa.clone(), true), meter)
}

/// Its first letter is read, as that of a formula with Booleans is, about half of the time.
fn random_case(random: &mut Random, meter: &mut Meter<'_>) -> (Nfa, Dfa) {
    let (a, b) = (random.automaton(6, meter), echo(1 + random.below(3), meter));
    let dfa = match random.below(4) {
        0 => random.automaton(14, meter),
        1 => a.complement().product(&b.complement(), and, meter).unwrap().complement(),
        _ => a.complement().product(&b, and, meter).unwrap(),
    };
    let dfa = dfa.minimize(meter).unwrap();
    let hidden = if random.below(3) == 0 { random.below(1 << TRACKS) } else { 2 };
    let padded = random.below(3) == 0;
    let nfa = dfa.forget(|track| hidden >> track.0 & 1 == 1, padded, meter).unwrap();
    let plain = Determinization::new(nfa.clone(), PLAIN, meter).unwrap().go_on(meter).unwrap();
    (nfa, plain.minimize(meter).unwrap())
}

#[test]
fn each_way_gives_the_same_automaton_however_often_it_pauses() {
    let budgets = [&Tuning::EAGER, &SPARSE, &Tuning::DEFAULT].map(Budget::tuned);
    let (mut large, mut with_booleans) = (0, 0);
    for_seeds(|random, meter| {
        let (nfa, expected) = random_case(random, meter);
        large += usize::from(expected.states() > 10);
        with_booleans += usize::from(!expected.graph.start.is_leaf());
        for (at, way) in WAYS.iter().enumerate() {
            for meter in &mut budgets.each_ref().map(Meter::new) {
                let mut work = alone(at, &nfa, meter).unwrap();
                let found = in_short_turns(meter, |meter| work.go_on(meter));
                assert_eq!(found.minimize(meter).as_ref(), Ok(&expected), "{}", way.name);
            }
        }
    });
    assert!(large > 20 && with_booleans > 20, "{large} {with_booleans}");
}

#[test]
fn the_winner_changes_nothing_on_any_number_of_threads() {
    let mut winners = FxHashMap::<_, usize>::default();
    for_seeds(|random, meter| {
        let (nfa, expected) = random_case(random, meter);
        for threads in [1, 2] {
            meter.threads = NonZeroUsize::new(threads);
            let mut work = Determinization::new(nfa.clone(), ALL, meter).unwrap();
            let found = in_short_turns(meter, |meter| work.go_on(meter));
            assert_eq!(found.minimize(meter).as_ref(), Ok(&expected));
            *winners.entry(meter.winner.unwrap()).or_default() += 1;
        }
    });
    assert_eq!(winners.len(), WAYS.len(), "{winners:?}");
}

/// Accepts if the tracks from 1 on have an odd number of 1s in some letter that track 0 marks.
fn some_letter_is_odd(tracks: u32, meter: &mut Meter<'_>) -> Dfa {
    let step = |builder: &mut Builder<'_, '_, bool>, has_been: Option<&bool>| match has_been {
        Some(false) => {
            let not_yet = builder.leaf(false)?;
            let (mut even, mut odd) = (not_yet, builder.leaf(true)?);
            for level in (1..tracks).rev() {
                (even, odd) = (builder.node(level, even, odd)?, builder.node(level, odd, even)?);
            }
            builder.node(0, not_yet, even)
        }
        _ => builder.leaf(has_been.is_some()),
    };
    let (dfa, states) = Dfa::build((0..tracks).map(Track).collect(), step, meter).unwrap();
    dfa.with_status(states.into_iter().map(Into::into))
}

#[test]
fn no_way_lists_the_letters_of_forty_tracks() {
    let budget = Budget::unlimited();
    let dfa = some_letter_is_odd(41, &mut Meter::new(&budget));
    for (at, way) in WAYS.iter().enumerate() {
        let meter = &mut Meter::new(&budget);
        meter.set_allowance(100_000);
        let nfa = dfa.forget(|track| track == Track(0), false, meter).unwrap();
        let found = alone(at, &nfa, meter).unwrap().go_on(meter).expect(way.name);
        let minimal = found.minimize(meter).unwrap();
        assert_eq!((minimal.states(), minimal.tracks().len()), (2, 40), "{}", way.name);
    }
}

/// No test of the first guess is long enough to see the echo.
#[test]
fn a_guess_that_passes_all_first_tests_is_not_trusted() {
    let budget = Budget::unlimited();
    let meter = &mut Meter::new(&budget);
    let nfa = echo(11, meter).forget(|track| track == Track(1), false, meter).unwrap();
    for at in 0..WAYS.len() {
        let found = alone(at, &nfa, meter).unwrap().go_on(meter).unwrap();
        assert_eq!(found.minimize(meter).unwrap().states(), (1 << 11) + 1);
    }
}

#[test]
fn every_way_keeps_the_limits() {
    for at in 0..=WAYS.len() {
        let cancel = Cancel::new();
        let budget = Budget::new(None, None, Some(cancel.clone()));
        let meter = &mut Meter::new(&budget);
        meter.threads = NonZeroUsize::new(2);
        let nfa = echo(60, meter).forget(|track| track == Track(1), false, meter).unwrap();
        let mut work = match at < WAYS.len() {
            true => alone(at, &nfa, meter).unwrap(),
            false => Determinization::new(nfa, ALL, meter).unwrap(),
        };
        assert_eq!(meter.within(1 << 19, |meter| work.go_on(meter)), Ok(None));
        assert!(meter.spent() < 1 << 20, "{} steps", meter.spent());
        cancel.cancel();
        assert_eq!(work.go_on(meter), Err(Limit::Cancelled.into()));
    }
}
