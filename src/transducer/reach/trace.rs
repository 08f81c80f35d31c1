//! A word that leads through the layers of a search, found from its end.

use fastrand::Rng;

use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::transducer::decide::{Decider, Diagram};
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::{Control, Machine, Point, Rule, StateId};
use crate::transducer::term::{LETTER, Operator, Term};

/// The states that words of one length reach first, each with the values of its registers.
pub(super) type Layer = Vec<(StateId, Diagram)>;

/// Where a word is free to, it has these letters, and else the least.
const FAVOURITES: [(char, char); 2] = [('a', 'z'), (' ', '~')];

/// Only so many letters are made plainer, since each attempt runs the machine on the whole word.
const MAX_PLAIN_LENGTH: usize = 64;

/// An accepted word of random letters, with plain ones wherever the machine accepts those too.
pub(super) fn plainer(
    mut word: Vec<u64>,
    machine: &Machine,
    budget: &Budget,
) -> Result<Vec<u64>, Limit> {
    let kind = machine.signature.input;
    let text = b"a01".map(u64::from).into_iter().filter(|&it| kind.character(it).is_some());
    let plain = Vec::from_iter(text.chain([0, 1]));
    for at in 0..word.len().min(MAX_PLAIN_LENGTH) {
        for letter in plain.iter().copied().chain([word[at]]) {
            word[at] = letter;
            if machine.accepts(&word, budget)? {
                break;
            }
        }
    }
    Ok(word)
}

pub(super) struct Tracer<'a, 'b> {
    pub control: &'a Control,
    pub liveness: &'a Liveness,
    pub decider: &'a mut Decider<'b>,
    /// If there is one, it makes all choices.
    pub random: Option<Rng>,
}

impl Tracer<'_, '_> {
    /// A state and values in the layer at which a finalizer applies.
    pub(super) fn end_in(&mut self, layer: &Layer) -> Result<Option<(StateId, Point)>, Error> {
        self.point_in(layer, |rule, _| rule.target.is_none().then_some(rule.guard))
    }

    /// `None` if the terms rule out a step that their opaque bits allowed.
    pub(super) fn word(
        &mut self,
        earlier: &[Layer],
        last: &Layer,
    ) -> Result<Option<Vec<u64>>, Error> {
        let (mut reached, mut word, liveness) = (self.end_in(last)?, Vec::new(), self.liveness);
        for layer in earlier.iter().rev() {
            self.decider.budget().check()?;
            let Some((target, after)) = reached else { break };
            reached = self.point_in(layer, |rule, Decider { terms, variables, .. }| {
                let has_value = |all, &variable: &usize| {
                    let value = rule.update(variable).unwrap_or(variables[variable]);
                    let equation = terms.with_constant(Operator::Equal, value, after[variable]);
                    terms.both(all, equation)
                };
                (rule.target == Some(target))
                    .then(|| liveness.at(target).iter().fold(rule.guard, has_value))
            })?;
            word.extend(reached.as_ref().map(|(_, point)| point[LETTER]));
        }
        word.reverse();
        Ok(reached.and(Some(word)))
    }

    /// A state of the layer and a point in its set, at which the `condition` of some rule holds.
    fn point_in(
        &mut self,
        layer: &Layer,
        condition: impl Fn(&Rule, &mut Decider<'_>) -> Option<Term>,
    ) -> Result<Option<(StateId, Point)>, Error> {
        let (decider, mut choices) = (&mut *self.decider, Vec::new());
        for (state, set) in layer {
            for rule in &self.control.states[*state].rules {
                let Some(condition) = condition(rule, decider) else { continue };
                let condition = decider.diagram(condition)?;
                let points = decider.diagrams.surely(|diagrams| diagrams.and(set, &condition))?;
                choices.extend((points != decider.diagrams.no).then_some((*state, points)));
            }
        }
        if let Some(random) = &mut self.random {
            let chosen = random.choice(&choices);
            return Ok(
                chosen.map(|(state, it)| (*state, decider.diagrams.pick(it, || random.u64(..))))
            );
        }
        let is_text = decider.signature.input.character('a'.into()).is_some();
        for (first, last) in FAVOURITES.into_iter().filter(|_| is_text && !choices.is_empty()) {
            let range = [(first.into(), last.into())];
            let wanted = decider.terms.within(decider.variables[LETTER], &range);
            let wanted = decider.diagram(wanted)?;
            for (state, points) in &choices {
                let points = decider.diagrams.surely(|diagrams| diagrams.and(points, &wanted))?;
                if points != decider.diagrams.no {
                    return Ok(Some((*state, decider.diagrams.pick(&points, || 0))));
                }
            }
        }
        Ok(choices.first().map(|(state, points)| (*state, decider.diagrams.pick(points, || 0))))
    }
}
