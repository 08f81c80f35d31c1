//! The four minimizers against each other, against brute force, and on known examples.

use fastrand::Rng;
use mso::sfa::{Algebra, Builder, Intervals, Limits, Minimizer, Sfa, StateId};

use crate::alphabet::Alphabet;
use crate::{MINIMIZERS, Outcome, over_each_algebra};

/// The classes of equivalent states, by comparing successors on concrete letters until all words
/// shorter than the number of states are covered.
fn brute_force_classes<A: Algebra>(alphabet: &Alphabet<A>, dfa: &Sfa<A>) -> Vec<Vec<StateId>> {
    let table = alphabet.table(dfa);
    let mut class = Vec::from_iter(dfa.states().map(|state| usize::from(dfa.is_accepting(state))));
    for _ in dfa.states() {
        let row = |p: usize| (class[p], Vec::from_iter(table[p].iter().map(|&q| class[q])));
        let rows = Vec::from_iter((0..table.len()).map(row));
        class = rows.iter().flat_map(|row| rows.iter().position(|other| other == row)).collect();
    }
    let members = |c| Vec::from_iter(dfa.states().filter(|state| class[state.index()] == c));
    (0..table.len()).map(members).filter(|members| !members.is_empty()).collect()
}

over_each_algebra!(all_agree_with_brute_force);
fn all_agree_with_brute_force<A: Algebra>(alphabet: &Alphabet<A>, rng: &mut Rng) -> Outcome {
    let limits = &Limits::new();
    let mut merged = 0;
    for _ in 0..40 {
        let dfa = alphabet.dfa(rng)?;
        let classes = brute_force_classes(alphabet, &dfa);
        merged += dfa.state_count() - classes.len();
        let minimal = dfa.minimize(Minimizer::Symbolic, limits)?;
        assert_eq!(brute_force_classes(alphabet, &minimal).len(), minimal.state_count());
        assert_eq!(minimal.equivalence_counterexample(&dfa, limits)?, None);
        for minimizer in MINIMIZERS {
            assert_eq!(dfa.equivalent_states(minimizer, limits)?, classes, "{minimizer:?}");
            assert_eq!(dfa.minimize(minimizer, limits)?, minimal, "{minimizer:?}");
        }
        assert_eq!(dfa.minimize_partly(limits), (minimal, None));
    }
    assert!(merged > 40, "the automata give the minimizers something to do");
    Ok(())
}

over_each_algebra!(any_automaton_can_be_minimized);
fn any_automaton_can_be_minimized<A: Algebra>(alphabet: &Alphabet<A>, rng: &mut Rng) -> Outcome {
    let limits = &Limits::new();
    for _ in 0..15 {
        let nfa = alphabet.nfa(rng)?;
        let minimal = nfa.determinize(limits)?.minimize(Minimizer::Symbolic, limits)?;
        for minimizer in MINIMIZERS {
            assert_eq!(nfa.minimize(minimizer, limits)?, minimal);
            let classes = nfa.equivalent_states(minimizer, limits);
            assert_eq!(classes.is_ok(), nfa.is_deterministic(limits)?);
        }
    }
    Ok(())
}

/// A DFA over `a` and `b`, from each state's two successors.
fn over_ab(successors: &[[u32; 2]], accepting: &[u32]) -> Outcome<Sfa<Intervals<char>>> {
    let mut builder = Builder::new(Intervals::new());
    for (state, row) in (0..).zip(successors) {
        let state = builder.add_state(accepting.contains(&state));
        for (letter, &target) in ('a'..).zip(row) {
            builder.add_transition(state, (letter..=letter).into(), StateId::new(target));
        }
    }
    Ok(builder.build(StateId::new(0))?)
}

#[test]
fn the_examples_of_the_incremental_paper() -> Outcome {
    let two_rings = [[1, 5], [2, 1], [3, 4], [1, 3], [4, 4], [6, 5], [7, 8], [5, 7], [8, 8]];
    let examples = [
        (over_ab(&[[1, 2], [1, 3], [1, 2], [1, 4], [1, 2]], &[4])?, vec![vec![0, 2]]),
        (over_ab(&[[1, 4], [3, 2], [3, 4], [4, 1], [4, 4]], &[3])?, vec![]),
        (over_ab(&two_rings, &[8])?, vec![vec![1, 2, 3, 4]]),
        (over_ab(&two_rings, &[4, 6, 8])?, vec![vec![4, 8]]),
    ];
    for (dfa, expected) in examples {
        for minimizer in MINIMIZERS {
            let classes = dfa.equivalent_states(minimizer, &Limits::new())?;
            let merged = (classes.iter().filter(|class| class.len() > 1))
                .map(|class| Vec::from_iter(class.iter().map(|state| state.index())));
            assert_eq!(Vec::from_iter(merged), expected, "{minimizer:?}");
        }
    }
    Ok(())
}

#[test]
fn a_long_chain_does_not_overflow_the_stack() -> Outcome {
    // Each state is equivalent to the next if that one is to its next, and so on to the end.
    let length = 20_000;
    let chain = Vec::from_iter((1..=length).map(|next| [next.min(length - 1); 2]));
    let chain = over_ab(&chain, &[])?;
    for minimizer in [Minimizer::Incremental, Minimizer::Symbolic, Minimizer::Hopcroft] {
        let minimize = || chain.minimize(minimizer, &Limits::new());
        let minimal = std::thread::scope(|scope| {
            let small_stack = std::thread::Builder::new().stack_size(128 << 10);
            small_stack.spawn_scoped(scope, minimize).map(|thread| thread.join().unwrap())
        })??;
        assert_eq!(minimal.state_count(), 1);
    }
    Ok(())
}
