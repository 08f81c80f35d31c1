//! Whether two machines compute the same function.
//!
//! A third machine accepts the inputs that tell them apart. It guesses why: that one accepts and
//! the other does not, that the outputs differ in length, or where they differ. For the last it
//! holds a single letter in a register until the other side catches up.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::decide::{Decider, Workshop};
use super::machine::{Control, Machine, Register, Rule, State, StateId};
use super::reach::shortest_word;
use super::run::{Overlap, overlap_on};
use super::term::{LETTER, Operator, Term, Terms};
use crate::error::Error;

/// How far one output may run ahead of the other in the first attempt, beyond the longest of a rule.
const FIRST_LEAD: usize = 2;

pub(crate) enum Comparison {
    Same,
    /// A shortest input that tells them apart, and the outputs of each: none, one, or two of several.
    Different(Vec<u64>, [Vec<Vec<u64>>; 2]),
    /// On this input, that side has registers and two rules that apply.
    Overlapping(Vec<u64>, usize, Overlap),
}

/// Their types must be the same.
pub(crate) fn compare(sides: [&Machine; 2], workshop: &Workshop<'_>) -> Result<Comparison, Error> {
    let longest =
        sides.iter().flat_map(|it| it.control.rules()).map(|rule| rule.output.len()).max();
    let (mut max_lead, budget) = (FIRST_LEAD + longest.unwrap_or(0), workshop.budget);
    loop {
        let judge = |workshop: &Workshop<'_>| Product::new(sides, max_lead, workshop)?.build();
        let Some(word) = shortest_word(judge, workshop)? else { return Ok(Comparison::Same) };
        let outputs = [sides[0].outputs(&word, budget)?, sides[1].outputs(&word, budget)?];
        if outputs[0] != outputs[1] || outputs[0].len() > 1 {
            return Ok(Comparison::Different(word, outputs));
        }
        for (side, machine) in sides.iter().enumerate() {
            if !machine.signature.registers.is_empty()
                && let Some(overlap) = overlap_on(machine, &word, budget)?
            {
                return Ok(Comparison::Overlapping(word, side, overlap));
            }
        }
        max_lead *= 2;
    }
}

/// States of one side, ascending.
type Subset = Rc<[StateId]>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// Before the guess of which kind the difference is.
    Start,
    /// Both go on, to accept with different outputs.
    Both([StateId; 2], Outputs),
    /// That side goes on, to accept. The other may be in any of these states, and will not.
    Alone(usize, StateId, Subset),
    /// The other side has taken two rules that set its registers differently. This accepts.
    Overlap,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Outputs {
    /// The first is so many letters longer than the second.
    Lead(isize),
    /// The register has a letter of that side. The other emits so many before its counterpart.
    Held(usize, usize),
    Differ,
}

/// Letters on which a set of states all go to another set, with the same updates or with `None`.
struct Region {
    guard: Term,
    targets: Vec<StateId>,
    updates: Option<Vec<(usize, Term)>>,
}

/// A rule whose target has no number yet.
type Move = (Term, Vec<(usize, Term)>, Option<Place>);

struct Product<'a> {
    decider: Decider<'a>,
    sides: [Control; 2],
    max_lead: usize,
    regions: FxHashMap<(usize, Subset), Rc<[Region]>>,
}

impl<'a> Product<'a> {
    fn new(
        [a, b]: [&Machine; 2],
        max_lead: usize,
        workshop: &'a Workshop<'a>,
    ) -> Result<Self, Error> {
        let mut signature = a.signature.joined(&b.signature);
        let (own, all) = (a.signature.registers.len(), signature.registers.len());
        signature.registers.push(Register {
            name: String::new(),
            kind: signature.output,
            initial: 0,
        });
        let mut decider = Decider::new(workshop, signature, Terms::default())?;
        let Decider { terms, variables, .. } = &mut decider;
        let second = [LETTER].into_iter().chain(own + 1..=all);
        let mut sides =
            [a.copy_into(terms, variables, 0..=own), b.copy_into(terms, variables, second)];
        for side in &mut sides {
            decider.clean(side, a.signature.output)?;
            side.delay_opening(&mut decider.terms);
        }
        decider.is_hasty = true;
        Ok(Self { decider, sides, max_lead, regions: FxHashMap::default() })
    }

    fn build(mut self) -> Result<Machine, Error> {
        let (mut places, mut states) = (vec![Place::Start], Vec::new());
        let mut numbers = FxHashMap::default();
        while let Some(place) = places.get(states.len()).cloned() {
            let mut moves = Vec::new();
            self.moves(&place, &mut moves)?;
            let mut rules =
                Vec::from_iter(moves.into_iter().map(|(guard, mut updates, target)| {
                    let target = target.map(|target| {
                        *numbers.entry(target).or_insert_with_key(|target: &Place| {
                            places.push(target.clone());
                            places.len() - 1
                        })
                    });
                    updates.sort_unstable();
                    Rule { updates, ..Rule::bare(guard, target) }
                }));
            self.decider.join_rules(&mut rules);
            states.push(State { name: String::new(), rules });
        }
        Ok(self.decider.close(Control { start: 0, opening: Vec::new(), states }))
    }

    fn moves(&mut self, place: &Place, moves: &mut Vec<Move>) -> Result<(), Error> {
        match place {
            Place::Start => {
                let starts = self.sides.each_ref().map(|side| side.start);
                self.together(starts, Outputs::Lead(0), moves)?;
                (0..2).try_for_each(|side| {
                    self.alone(side, starts[side], &[starts[1 - side]].into(), moves)
                })
            }
            Place::Both(states, outputs) => self.together(*states, *outputs, moves),
            Place::Alone(side, state, others) => self.alone(*side, *state, others, moves),
            Place::Overlap => {
                moves.push((Term::TRUE, Vec::new(), None));
                Ok(())
            }
        }
    }

    fn together(
        &mut self,
        [p, q]: [StateId; 2],
        outputs: Outputs,
        moves: &mut Vec<Move>,
    ) -> Result<(), Error> {
        let Self { decider, sides, max_lead, .. } = self;
        let cell = decider.variables.len() - 1;
        let (first, second) = (&sides[0].states[p].rules, &sides[1].states[q].rules);
        for (a, partners) in first.iter().zip(decider.partners(&guards(first), &guards(second))?) {
            decider.budget().check()?;
            let partners = partners.into_iter().map(|at| &second[at]);
            for b in partners.filter(|b| a.target.is_some() == b.target.is_some()) {
                let Some(guard) = decider.meet(a.guard, b.guard)? else { continue };
                let held = decider.variables[cell];
                for (condition, next, letter) in
                    outputs.after([&a.output, &b.output], held, &mut decider.terms)
                {
                    let Some(guard) = decider.meet(guard, condition)? else { continue };
                    let Some(targets) = a.target.zip(b.target) else {
                        moves.extend((next != Outputs::Lead(0)).then_some((
                            guard,
                            Vec::new(),
                            None,
                        )));
                        continue;
                    };
                    let updates = a.updates.iter().chain(&b.updates).copied();
                    let updates = updates.chain(letter.map(|letter| (cell, letter))).collect();
                    let is_far =
                        matches!(next, Outputs::Lead(lead) if lead.unsigned_abs() > *max_lead);
                    // Outputs that are too far apart to follow may differ, as the caller finds out.
                    let next = if is_far { Outputs::Differ } else { next };
                    moves.push((guard, updates, Some(Place::Both(targets.into(), next))));
                }
            }
        }
        Ok(())
    }

    fn alone(
        &mut self,
        side: usize,
        state: StateId,
        others: &Subset,
        moves: &mut Vec<Move>,
    ) -> Result<(), Error> {
        let regions = self.regions(1 - side, others)?;
        let Self { decider, sides, .. } = self;
        let rules = others.iter().flat_map(|&other| &sides[1 - side].states[other].rules);
        let other_ends =
            decider.terms.any(rules.filter(|it| it.target.is_none()).map(|it| it.guard));
        let own = decider.silenced(&sides[side].states[state].rules);
        let region_guards = Vec::from_iter(regions.iter().map(|it| it.guard));
        for (rule, partners) in own.iter().zip(decider.partners(&guards(&own), &region_guards)?) {
            decider.budget().check()?;
            let Some(target) = rule.target else {
                moves.push((decider.terms.unless(rule.guard, other_ends), Vec::new(), None));
                continue;
            };
            for region in partners.into_iter().map(|at| &regions[at]) {
                let Some(guard) = decider.meet(rule.guard, region.guard)? else { continue };
                moves.push(match &region.updates {
                    Some(updates) => {
                        let place = Place::Alone(side, target, region.targets[..].into());
                        (guard, [&rule.updates[..], updates].concat(), Some(place))
                    }
                    None => (guard, Vec::new(), Some(Place::Overlap)),
                });
            }
        }
        Ok(())
    }

    /// One step of the subset construction. Rules that only differ in their targets are followed together.
    fn regions(&mut self, side: usize, states: &Subset) -> Result<Rc<[Region]>, Error> {
        let Self { decider, sides, regions: known, .. } = self;
        if let Some(known) = known.get(&(side, states.clone())) {
            return Ok(known.clone());
        }
        // These guards are all of one side, and k that only seemed to overlap would make 2^k regions.
        decider.is_hasty = false;
        let rules = states.iter().flat_map(|&state| &sides[side].states[state].rules);
        let rules = decider.silenced(rules.filter(|rule| rule.target.is_some()));
        let partners = decider.partners(&guards(&rules), &guards(&rules))?;
        // A rule that meets no other is a region as it is.
        let (mut apart, mut overlapping) = (Vec::new(), Vec::new());
        for (at, rule) in rules.into_iter().enumerate() {
            if partners[at] == [at] {
                let targets = Vec::from_iter(rule.target);
                apart.push(Region { guard: rule.guard, targets, updates: Some(rule.updates) });
            } else {
                overlapping.push(rule);
            }
        }
        let taken = decider.terms.any(apart.iter().map(|it| it.guard));
        let guard = decider.terms.not(taken);
        let rest = Region { guard, targets: Vec::new(), updates: Some(Vec::new()) };
        let mut regions = Vec::from_iter(decider.may_hold(guard)?.then_some(rest));
        for rule in overlapping {
            for region in std::mem::take(&mut regions) {
                decider.budget().check()?;
                let Some(guard) = decider.meet(region.guard, rule.guard)? else {
                    regions.push(region);
                    continue;
                };
                let mut targets = Vec::from_iter(region.targets.iter().copied().chain(rule.target));
                targets.sort_unstable();
                targets.dedup();
                let agrees =
                    region.targets.is_empty() || region.updates.as_ref() == Some(&rule.updates);
                regions.push(Region {
                    guard,
                    targets,
                    updates: agrees.then(|| rule.updates.clone()),
                });
                let outside = decider.terms.unless(region.guard, rule.guard);
                regions.extend(
                    decider.may_hold(outside)?.then_some(Region { guard: outside, ..region }),
                );
            }
        }
        decider.is_hasty = true;
        apart.extend(regions);
        Ok(known.entry((side, states.clone())).or_insert(apart.into()).clone())
    }
}

fn guards(rules: &[Rule]) -> Vec<Term> {
    rules.iter().map(|rule| rule.guard).collect()
}

impl Decider<'_> {
    /// The rules without their outputs, joined where nothing else tells them apart.
    fn silenced<'r>(&mut self, rules: impl IntoIterator<Item = &'r Rule>) -> Vec<Rule> {
        let mut rules = Vec::from_iter(rules.into_iter().map(|it| it.with_output(Vec::new())));
        self.join_rules(&mut rules);
        rules
    }
}

impl Outputs {
    /// The ways to go on after the sides emit these letters: a condition, what is then known, and
    /// any letter to hold. At the end of the input, all but `Lead(0)` mean a difference.
    fn after(
        self,
        emitted: [&[Term]; 2],
        held: Term,
        terms: &mut Terms,
    ) -> Vec<(Term, Self, Option<Term>)> {
        let lead = match self {
            Self::Differ => return vec![(Term::TRUE, self, None)],
            Self::Held(side, distance) => {
                let other = emitted[1 - side];
                return vec![match other.get(distance) {
                    Some(&letter) => {
                        (terms.binary(Operator::Unequal, held, letter), Self::Differ, None)
                    }
                    None => (Term::TRUE, Self::Held(side, distance - other.len()), None),
                }];
            }
            Self::Lead(lead) => lead,
        };
        // Places count from the end of the shorter output.
        let starts = [lead.max(0), (-lead).max(0)].map(isize::unsigned_abs);
        let ends = [0, 1].map(|side| starts[side] + emitted[side].len());
        let at = |side: usize, place: usize| emitted[side][place - starts[side]];
        let shared = starts[0].max(starts[1])..ends[0].min(ends[1]);
        let unequal =
            Vec::from_iter(shared.map(|it| terms.binary(Operator::Unequal, at(0, it), at(1, it))));
        let mut ways = vec![
            (terms.any(unequal), Self::Differ, None),
            (Term::TRUE, Self::Lead(ends[0] as isize - ends[1] as isize), None),
        ];
        for (side, other) in [(0, 1), (1, 0)] {
            let ahead = starts[side].max(ends[other])..ends[side];
            ways.extend(
                ahead
                    .map(|it| (Term::TRUE, Self::Held(side, it - ends[other]), Some(at(side, it)))),
            );
        }
        ways
    }
}
