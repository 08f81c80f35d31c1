//! Exact searches for where diagrams blow up: by the SMT solver, and value by value.

use rustc_hash::FxHashSet;

use super::Found;
use super::trace::plainer;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::transducer::decide::Decider;
use crate::transducer::evaluate::Evaluator;
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::{Control, Machine};
use crate::transducer::term::{Images, LETTER, Operator, Term};

/// The longest words that the solver is asked for.
const MAX_UNROLLED: usize = 32;
/// No larger alphabet is tried letter by letter.
const MAX_LETTER: u64 = 1 << 21;
/// The words that are simply run, before costly diagrams are built.
const EARLY_WORDS: u64 = 1 << 10;

/// A shortest accepted word, if one of the first few is accepted. Shorter words come first.
pub(super) fn early_word(machine: &Machine, budget: &Budget) -> Result<Option<Vec<u64>>, Limit> {
    // All of these are letters, also of `char`. If there are more, no word gets a second one.
    let letters = machine.signature.input.last().min(EARLY_WORDS) + 1;
    for number in 0..EARLY_WORDS {
        budget.check()?;
        let rests =
            std::iter::successors(number.checked_sub(1), |it| (it / letters).checked_sub(1));
        let word = Vec::from_iter(rests.map(|it| it % letters));
        if machine.accepts(&word, budget)? {
            return plainer(word, machine, budget).map(Some);
        }
    }
    Ok(None)
}

/// A shortest word of a clean machine, or that there is none.
pub(super) fn search(control: &Control, decider: &mut Decider<'_>) -> Result<Found, Error> {
    if decider.workshop.has_solver() {
        match unroll(control, decider)? {
            Found::Undecided => {}
            decided => return Ok(decided),
        }
    }
    if decider.signature.input.last() > MAX_LETTER {
        let error = Error::capacity(
            "the terms are too hard for diagrams, and the letters too many to try one by one",
        );
        let has_solver = decider.workshop.has_solver();
        return Err(if has_solver {
            error
        } else {
            error.with_help("`--solver z3` may decide them")
        });
    }
    Ok(enumerate(control, decider)?)
}

/// Asks the solver for a word of one length after the other. Each step has two new variables: its
/// letter, and the number of the rule that it takes.
fn unroll(control: &Control, decider: &mut Decider<'_>) -> Result<Found, Error> {
    let Decider { terms, signature, workshop, .. } = decider;
    let mut values = Vec::from_iter(signature.initial_point().iter().map(|&it| terms.constant(it)));
    let mut is_in = vec![Term::FALSE; control.states.len()];
    is_in[control.start] = Term::TRUE;
    let most_rules = control.states.iter().map(|state| state.rules.len()).max().unwrap_or(0);
    for length in 0..=MAX_UNROLLED {
        values[LETTER] = terms.variable(2 * length, signature.input.mask());
        let is_letter = terms.within(values[LETTER], &signature.input.ranges());
        let choice =
            terms.variable(2 * length + 1, (most_rules as u64).next_power_of_two() * 2 - 1);
        let (mut ends, mut images) = (Term::FALSE, Images::default());
        let (mut next_values, mut next_in) = (values.clone(), vec![Term::FALSE; is_in.len()]);
        for (state, &is_here) in control.states.iter().zip(&is_in).filter(|it| *it.1 != Term::FALSE)
        {
            workshop.budget.check()?;
            for (number, rule) in (0..).zip(&state.rules) {
                let guard = terms.substitute(None, rule.guard, &values, &mut images);
                let applies = terms.both(is_here, guard);
                let Some(target) = rule.target else {
                    ends = terms.either(ends, applies);
                    continue;
                };
                let is_chosen = terms.with_constant(Operator::Equal, choice, number);
                let is_taken = terms.all([applies, is_letter, is_chosen]);
                next_in[target] = terms.either(next_in[target], is_taken);
                for &(variable, term) in &rule.updates {
                    let value = terms.substitute(None, term, &values, &mut images);
                    next_values[variable] = terms.choice(is_taken, value, next_values[variable]);
                }
            }
        }
        if let Some(point) = workshop.ask(terms, ends, 2 * length)? {
            return Ok(Found::Word(point.into_iter().step_by(2).collect()));
        }
        let goes_on = terms.any(next_in.iter().copied());
        if workshop.ask(terms, goes_on, 2 * length + 2)?.is_none() {
            return Ok(Found::Nothing);
        }
        (values, is_in) = (next_values, next_in);
    }
    Ok(Found::Undecided)
}

/// Breadth first, with every letter from every state and value.
fn enumerate(control: &Control, decider: &Decider<'_>) -> Result<Found, Limit> {
    let (Decider { terms, signature, .. }, budget) = (decider, decider.budget());
    let (liveness, mut evaluator) = (Liveness::new(control, decider)?, Evaluator::default());
    let (mut seen, mut poll) = (FxHashSet::default(), budget.poll());
    // Each with the place that it came from, and the letter.
    let mut queue = vec![((control.start, signature.initial_point()), (0, 0))];
    let mut ends = |state: usize, point: &[u64]| {
        evaluator.move_to(point);
        let mut finalizers = control.states[state].rules.iter().filter(|it| it.target.is_none());
        finalizers.any(|rule| evaluator.holds(terms, rule.guard))
    };
    if ends(control.start, &queue[0].0.1) {
        return Ok(Found::Word(Vec::new()));
    }
    let (mut evaluator, mut place) = (Evaluator::default(), 0);
    while let Some(((state, mut point), _)) = queue.get(place).cloned() {
        for letter in signature.input.ranges().into_iter().flat_map(|(first, last)| first..=last) {
            point[LETTER] = letter;
            evaluator.move_to(&point);
            for rule in &control.states[state].rules {
                poll.after(4)?;
                let applies = |_: &usize| evaluator.holds(terms, rule.guard);
                let Some(target) = rule.target.filter(applies) else { continue };
                let after = evaluator.after(terms, rule);
                let live = Vec::from_iter(liveness.at(target).iter().map(|&it| after[it]));
                budget.before_insertion(seen.len(), seen.capacity(), 32)?;
                if !seen.insert((target, live)) {
                    continue;
                } else if ends(target, &after) {
                    let mut word = vec![letter];
                    while place != 0 {
                        word.push(queue[place].1.1);
                        place = queue[place].1.0;
                    }
                    word.reverse();
                    return Ok(Found::Word(word));
                }
                budget.before_insertion(queue.len(), queue.capacity(), 48)?;
                queue.push(((target, after), (place, letter)));
            }
        }
        place += 1;
    }
    Ok(Found::Nothing)
}
