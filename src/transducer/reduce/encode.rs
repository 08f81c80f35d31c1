//! A machine as a symbolic automaton, whose equivalent states can be merged in the machine.
//!
//! In the paper, a letter of that automaton has the input, the registers, the output and the
//! registers' next values. Diagrams that relate all of those blow up. Here the last two are replaced
//! by a *tag*: the number of the first *effect*, of those in the machine, that applies at the point
//! and gives these values there. Two rules then have the same tag just where they do the same.
//!
//! Effects are only compared within a *group* of states that no sample point tells apart.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::bisimulation;
use super::labels::{Label, Labels, Tag};
use super::moves::{Moves, add_move};
use crate::diagram::mix;
use crate::error::Error;
use crate::sfa::{self, Algebra, Minimizer, Sfa};
use crate::transducer::decide::Decider;
use crate::transducer::evaluate::Evaluator;
use crate::transducer::machine::{Control, Rule, StateId};
use crate::transducer::term::{Operator, Term};

/// The most points at which all states are compared.
const POINTS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Effect<'a> {
    is_final: bool,
    output: &'a [Term],
    updates: &'a [(usize, Term)],
}

impl<'a> From<&'a Rule> for Effect<'a> {
    fn from(rule: &'a Rule) -> Self {
        Self { is_final: rule.target.is_none(), output: &rule.output, updates: &rule.updates }
    }
}

/// The class of each state of a clean machine. Members of a class have the same invariant, and do
/// the same wherever that holds.
pub(super) fn classes(
    control: &Control,
    invariants: &[Term],
    decider: &mut Decider<'_>,
) -> Result<Vec<u32>, Error> {
    let (end, mut tags) = (control.states.len(), 0);
    let mut moves = vec![Moves::new(); end];
    for group in groups(control, invariants, decider)? {
        // A move of its own keeps the group apart from the others.
        group.iter().for_each(|&state| _ = moves[state].insert((end, tags), Term::TRUE));
        tags += 1;
        if group.len() > 1 {
            tags += encode_group(control, &group, invariants[group[0]], tags, &mut moves, decider)?;
        }
    }
    if is_deterministic(&moves, decider)? {
        minimize(&moves, decider)
    } else {
        bisimulation::classes(&moves, decider)
    }
}

/// The states by their invariants and by what they do at some points.
fn groups(
    control: &Control,
    invariants: &[Term],
    decider: &mut Decider<'_>,
) -> Result<Vec<Vec<StateId>>, Error> {
    let (mut points, mut guards) = (Vec::new(), FxHashSet::default());
    for rule in control.rules() {
        if points.len() < POINTS && guards.insert(rule.guard) {
            let sample = decider.samples(rule.guard)?.last().cloned();
            points.extend(sample.filter(|point| !points.contains(point)));
        }
    }
    let (terms, mut poll) = (&decider.terms, decider.budget().poll());
    let (mut prints, mut evaluator) = (vec![0; control.states.len()], Evaluator::default());
    for point in &points {
        evaluator.move_to(point);
        for ((state, print), &invariant) in control.states.iter().zip(&mut prints).zip(invariants) {
            poll.after(1 + state.rules.len())?;
            let mut deeds = Vec::new();
            for rule in &state.rules {
                if evaluator.holds(terms, rule.guard) && evaluator.holds(terms, invariant) {
                    let output =
                        Vec::from_iter(rule.output.iter().map(|&it| evaluator.value(terms, it)));
                    deeds.push((output, rule.target.map(|_| evaluator.after(terms, rule))));
                }
            }
            deeds.sort_unstable();
            deeds.dedup();
            *print = mix(*print, FxBuildHasher.hash_one(deeds));
        }
    }
    let mut groups = BTreeMap::<_, Vec<StateId>>::new();
    for (state, key) in invariants.iter().zip(prints).enumerate() {
        groups.entry(key).or_default().push(state);
    }
    Ok(groups.into_values().collect())
}

/// Adds the moves of a group's states, with tags from `first_tag` on, and says how many it took.
fn encode_group(
    control: &Control,
    group: &[StateId],
    invariant: Term,
    first_tag: Tag,
    moves: &mut [Moves],
    decider: &mut Decider<'_>,
) -> Result<usize, Error> {
    let (mut effects, mut places) = (Vec::<(Effect<'_>, Term)>::new(), FxHashMap::default());
    for rule in group.iter().flat_map(|&state| &control.states[state].rules) {
        decider.budget().check()?;
        let place = *places.entry(Effect::from(rule)).or_insert_with(|| {
            effects.push((rule.into(), Term::FALSE));
            effects.len() - 1
        });
        let anywhere = decider.terms.either(effects[place].1, rule.guard);
        effects[place].1 = decider.canonical(anywhere)?;
    }
    let tags = tag_effects(effects, invariant, decider)?;
    for &state in group {
        for rule in &control.states[state].rules {
            decider.budget().check()?;
            let target = rule.target.unwrap_or(control.states.len());
            for &(tag, region) in &tags[&Effect::from(rule)] {
                let guard = decider.terms.both(rule.guard, region);
                add_move(&mut moves[state], (target, first_tag + tag), guard, decider)?;
            }
        }
    }
    Ok(tags.len())
}

/// For each effect, which comes with where it applies, its tags and their regions.
fn tag_effects<'a>(
    mut effects: Vec<(Effect<'a>, Term)>,
    invariant: Term,
    decider: &mut Decider<'_>,
) -> Result<FxHashMap<Effect<'a>, Vec<(Tag, Term)>>, Error> {
    let is_fixed = |effect: &Effect<'_>| {
        effect.output.iter().all(|&letter| decider.terms.as_constant(letter).is_some())
    };
    // Different constant outputs never agree, so those come last and are not compared.
    effects.sort_by_key(|(effect, _)| is_fixed(effect));
    let varying = effects.partition_point(|(effect, _)| !is_fixed(effect));
    let (mut tags, mut alike) = (FxHashMap::default(), FxHashMap::<_, Vec<Tag>>::default());
    let mut poll = decider.budget().poll();
    for (own, &(effect, applies)) in effects.iter().enumerate() {
        let (mut rest, mut regions) = (decider.terms.both(invariant, applies), Vec::new());
        let same_output = alike.entry(effect.output).or_default();
        for earlier in (0..varying.min(own)).chain(same_output.iter().copied()) {
            poll.after(16)?;
            let (other, also_applies) = effects[earlier];
            let agree = agreement(effect, other, decider);
            if agree != Term::FALSE
                && let Some(both) = decider.meet(rest, also_applies)?
                && let Some(region) = decider.meet(both, agree)?
            {
                regions.push((earlier, region));
                rest = decider.terms.unless(rest, region);
            }
        }
        same_output.extend((own >= varying).then_some(own));
        regions.push((own, rest));
        tags.insert(effect, regions);
    }
    Ok(tags)
}

/// Where two effects give the same output and the same registers.
fn agreement(a: Effect<'_>, b: Effect<'_>, decider: &mut Decider<'_>) -> Term {
    if (a.is_final, a.output.len()) != (b.is_final, b.output.len()) {
        return Term::FALSE;
    }
    let mut values = BTreeMap::new();
    for (side, effect) in [a, b].iter().enumerate() {
        for &(variable, term) in effect.updates {
            values.entry(variable).or_insert([decider.variables[variable]; 2])[side] = term;
        }
    }
    let letters = a.output.iter().zip(b.output).map(|(&a, &b)| [a, b]);
    let pairs = letters.chain(values.into_values());
    let equations = Vec::from_iter(pairs.map(|[a, b]| decider.terms.binary(Operator::Equal, a, b)));
    decider.terms.all(equations)
}

fn is_deterministic(moves: &[Moves], decider: &mut Decider<'_>) -> Result<bool, Error> {
    for own in moves {
        decider.budget().check()?;
        let mut taken = FxHashMap::default();
        for (&(_, tag), &guard) in own {
            let before = taken.entry(tag).or_insert(Term::FALSE);
            if decider.meet(*before, guard)?.is_some() {
                return Ok(false);
            }
            *before = decider.terms.either(*before, guard);
        }
    }
    Ok(true)
}

/// The classes of the automaton, once it has its accepting state and a sink.
fn minimize(moves: &[Moves], decider: &mut Decider<'_>) -> Result<Vec<u32>, Error> {
    let budget = decider.budget();
    let (decider, failure) = (RefCell::new(decider), RefCell::new(None));
    let labels = Labels { decider: &decider, failure: &failure };
    let id = |state: StateId| sfa::StateId::new(state as u32);
    let work = || {
        let mut automaton = Sfa::without_states(labels.clone(), id(0));
        let no_moves = Moves::new();
        for (state, own) in moves.iter().chain([&no_moves; 2]).enumerate() {
            budget.check()?;
            let (own, mut missing) = (Vec::from_iter(own), labels.top());
            let mut transitions = Vec::new();
            for parallel in own.chunk_by(|a, b| a.0.0 == b.0.0) {
                let label = Label::new(parallel.iter().map(|&(&(_, tag), &guard)| (tag, guard)));
                missing = labels.minus(&missing, &label)?;
                transitions.push((label, id(parallel[0].0.0)));
            }
            transitions.push((missing, id(moves.len() + 1)));
            automaton.push_state(state == moves.len(), transitions);
        }
        let accepts =
            Vec::from_iter(automaton.states().map(|it| automaton.is_accepting(it).into()));
        sfa::classes(&automaton, &accepts, Minimizer::Symbolic, budget)
    };
    let mut classes = work().map_err(|limit| failure.take().unwrap_or(limit.into()))?;
    classes.truncate(moves.len());
    Ok(classes)
}
