//! Operations, forms and decisions, checked on all short words.

use fastrand::Rng;
use mso::sfa::{Algebra, Builder, Intervals, Limits, Minimizer, Sfa, StateId};

use crate::alphabet::Alphabet;
use crate::{Outcome, over_each_algebra};

fn language<A: Algebra>(sfa: &Sfa<A>, words: &[Vec<A::Letter>]) -> Vec<bool> {
    words.iter().map(|word| sfa.accepts(word.iter().cloned())).collect()
}

over_each_algebra!(boolean_operations_follow_membership);
fn boolean_operations_follow_membership<A: Algebra>(
    alphabet: &Alphabet<A>,
    rng: &mut Rng,
) -> Outcome {
    let (limits, words) = (&Limits::new(), &alphabet.words(2));
    for _ in 0..15 {
        let (a, b) = (alphabet.nfa(rng)?, alphabet.nfa(rng)?);
        let both = Vec::from_iter(language(&a, words).into_iter().zip(language(&b, words)));
        let expect = |op: fn(bool, bool) -> bool| Vec::from_iter(both.iter().map(|b| op(b.0, b.1)));
        assert_eq!(language(&a.intersection(&b, limits)?, words), expect(|a, b| a && b));
        assert_eq!(language(&a.union(&b, limits)?, words), expect(|a, b| a || b));
        assert_eq!(language(&a.difference(&b, limits)?, words), expect(|a, b| a && !b));
        assert_eq!(language(&a.complement(limits)?, words), expect(|a, _| !a));

        // De Morgan's law holds for words of any length, and minimal automata are canonical.
        let neither = a.complement(limits)?.intersection(&b.complement(limits)?, limits)?;
        assert_eq!(
            neither.complement(limits)?.minimize(Minimizer::Symbolic, limits)?,
            a.union(&b, limits)?.minimize(Minimizer::Symbolic, limits)?
        );
    }
    Ok(())
}

over_each_algebra!(forms_keep_the_language);
fn forms_keep_the_language<A: Algebra>(alphabet: &Alphabet<A>, rng: &mut Rng) -> Outcome {
    let (algebra, limits, words) = (&alphabet.algebra, &Limits::new(), &alphabet.words(2));
    for _ in 0..15 {
        let sfa = alphabet.nfa(rng)?;
        let forms = [Sfa::feasible, Sfa::normalized, Sfa::neat, Sfa::complete, Sfa::determinize];
        let forms = forms.iter().map(|form| form(&sfa, limits)).collect::<Result<Vec<_>, _>>()?;
        for form in &forms {
            assert_eq!(language(form, words), language(&sfa, words));
            assert_eq!(form.equivalence_counterexample(&sfa, limits)?, None);
        }
        let [feasible, normalized, neat, complete, deterministic] = &forms[..] else { panic!() };
        let (mut fewest_targets, mut most_targets) = (usize::MAX, 0);
        for state in sfa.states() {
            assert!(feasible.transitions(state).iter().all(|t| algebra.is_satisfiable(&t.guard)));
            assert!(normalized.transitions(state).is_sorted_by(|a, b| a.target < b.target));
            for transition in neat.transitions(state) {
                algebra.for_each_conjunction(&transition.guard, &mut |part| {
                    assert_eq!(part, transition.guard);
                    Ok(())
                })?;
            }
            for letter in &alphabet.letters {
                let moves = normalized.transitions(state).iter();
                let targets = moves.filter(|t| algebra.contains(&t.guard, letter)).count();
                fewest_targets = fewest_targets.min(targets);
                most_targets = most_targets.max(targets);
            }
        }
        assert_eq!(sfa.is_complete(limits)?, fewest_targets >= 1);
        assert_eq!(sfa.is_deterministic(limits)?, most_targets <= 1);
        assert!(complete.is_complete(limits)?);
        assert_eq!(complete.state_count(), sfa.state_count() + usize::from(fewest_targets == 0));
        assert_eq!(alphabet.table(deterministic).len(), deterministic.state_count());
    }
    Ok(())
}

over_each_algebra!(witnesses_are_shortest);
fn witnesses_are_shortest<A: Algebra>(alphabet: &Alphabet<A>, rng: &mut Rng) -> Outcome {
    let (limits, words) = (&Limits::new(), alphabet.words(2));
    for _ in 0..30 {
        let (a, b) = (alphabet.nfa(rng)?, alphabet.nfa(rng)?);
        let check = |found: Option<Vec<A::Letter>>, wanted: fn(bool, bool) -> bool| {
            let holds = |word: &Vec<_>| wanted(a.accepts(word.clone()), b.accepts(word.clone()));
            assert!(found.as_ref().is_none_or(holds));
            let shortest = words.iter().find(|word| holds(word)).map(Vec::len);
            assert_eq!(found.map(|word| word.len()).filter(|&length| length <= 2), shortest);
        };
        check(a.shortest_word(limits)?, |a, _| a);
        check(a.inclusion_counterexample(&b, limits)?, |a, b| a && !b);
        check(a.equivalence_counterexample(&b, limits)?, |a, b| a != b);
        assert_eq!(a.inclusion_counterexample(&a.union(&b, limits)?, limits)?, None);
    }
    Ok(())
}

#[test]
fn neat_and_normalized_forms_trade_degree_for_guard_size() -> Outcome {
    let limits = &Limits::new();
    let size = |sfa: &Sfa<_>| (sfa.size().states, sfa.size().out_degree, sfa.size().guard_size);
    let minimal = Sfa::from_regex("[ace]", limits)?.minimize(Minimizer::Symbolic, limits)?;
    assert_eq!(size(&minimal), (3, 2, 4));
    assert_eq!(size(&minimal.neat(limits)?), (3, 7, 1));
    assert_eq!(size(&minimal.neat(limits)?.normalized(limits)?), (3, 2, 4));
    Ok(())
}

#[test]
fn missing_states_are_errors() -> Outcome {
    let integers = Intervals::<i64>::new();
    let mut builder = Builder::new(integers);
    assert!(builder.clone().build(StateId::new(0)).is_err());
    let (state, missing) = (builder.add_state(true), StateId::new(7));
    let sfa = builder.clone().build(state)?;
    assert!(sfa.transitions(missing).is_empty() && !sfa.is_accepting(missing));
    builder.add_transition(state, integers.top(), missing);
    assert!(builder.build(state).is_err_and(|error| error.to_string().contains("no state 7")));
    Ok(())
}
