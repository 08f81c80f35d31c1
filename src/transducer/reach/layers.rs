//! Breadth-first search on sets of values: layer n has what words of length n reach first.

use std::collections::BTreeMap;

use super::{Flow, Found};
use crate::Error;
use crate::transducer::decide::{Decider, Diagram};
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::{Control, Rule, StateId};
use crate::transducer::term::{LETTER, Operator, Term};

/// The nodes for one step.
const ALLOWANCE: usize = 1 << 21;
/// Where a witness is free to, it has these letters, and else the least.
const FAVOURITES: [(char, char); 2] = [('a', 'z'), (' ', '~')];

type Layer = Vec<(StateId, Diagram)>;

/// A word that is no longer than any that the clean machine accepts. It is one of those, unless
/// some value is opaque.
pub(super) fn search(
    control: &Control,
    longest: usize,
    flow: &mut Flow,
    decider: &mut Decider<'_>,
) -> Result<Found, Error> {
    let (liveness, none) = (Liveness::new(control, decider)?, decider.diagrams.no.clone());
    let mut seen = vec![none.clone(); control.states.len()];
    seen[control.start] = Flow::initial(liveness.at(control.start), decider)?;
    let (mut layers, mut layer) = (Vec::new(), vec![(control.start, seen[control.start].clone())]);
    while !layer.is_empty() {
        if let Some(end) = point_in(&layer, control, decider, |rule, _| {
            rule.target.is_none().then_some(rule.guard)
        })? {
            return trace_back(&layers, end, control, &liveness, decider);
        } else if layers.len() == longest {
            return Ok(Found::Undecided);
        }
        let mut next = BTreeMap::<StateId, Diagram>::new();
        for (state, set) in &layer {
            for rule in &control.states[*state].rules {
                let Some(target) = rule.target else { continue };
                let image = flow.image(set, rule, liveness.at(target), ALLOWANCE, decider)?;
                let Some(image) = image else { return Ok(Found::Undecided) };
                let added = decider.diagrams.within(ALLOWANCE, |diagrams| {
                    let new = diagrams.minus(&image, &seen[target])?;
                    if new != none {
                        seen[target] = diagrams.or(&seen[target], &new)?;
                        next.insert(target, diagrams.or(next.get(&target).unwrap_or(&none), &new)?);
                    }
                    Ok(())
                })?;
                if added.is_none() {
                    return Ok(Found::Undecided);
                }
            }
        }
        flow.forget_images();
        layers.push(std::mem::replace(&mut layer, next.into_iter().collect()));
    }
    Ok(Found::Nothing)
}

/// The letters that lead through the layers to a state with the given values.
fn trace_back(
    layers: &[Layer],
    (mut target, mut after): (StateId, Vec<u64>),
    control: &Control,
    liveness: &Liveness,
    decider: &mut Decider<'_>,
) -> Result<Found, Error> {
    let mut word = Vec::new();
    for layer in layers.iter().rev() {
        decider.budget().check()?;
        let leads_there = |rule: &Rule, decider: &mut Decider<'_>| {
            (rule.target == Some(target)).then(|| {
                liveness.at(target).iter().fold(rule.guard, |all, &variable| {
                    let value = rule.update(variable).unwrap_or(decider.variables[variable]);
                    let equation =
                        decider.terms.with_constant(Operator::Equal, value, after[variable]);
                    decider.terms.both(all, equation)
                })
            })
        };
        // Terms know more of an opaque value than its bits do, and may rule the step out.
        let Some(step) = point_in(layer, control, decider, leads_there)? else {
            return Ok(Found::Undecided);
        };
        (target, after) = step;
        word.push(after[LETTER]);
    }
    word.reverse();
    Ok(Found::Word(word))
}

/// A state of the layer and a point in its set, at which the `condition` of some rule holds.
fn point_in(
    layer: &Layer,
    control: &Control,
    decider: &mut Decider<'_>,
    condition: impl Fn(&Rule, &mut Decider<'_>) -> Option<Term>,
) -> Result<Option<(StateId, Vec<u64>)>, Error> {
    let mut choices = Vec::new();
    for (state, set) in layer {
        for rule in &control.states[*state].rules {
            let Some(condition) = condition(rule, decider) else { continue };
            let condition = decider.diagram(condition)?;
            let points = decider.diagrams.surely(|diagrams| diagrams.and(set, &condition))?;
            choices.extend((points != decider.diagrams.no).then_some((*state, points)));
        }
    }
    let is_text = decider.signature.input.character('a'.into()).is_some();
    let favourites = FAVOURITES.iter().filter(|_| is_text && !choices.is_empty());
    for range in favourites.map(|&(first, last)| (first.into(), last.into())).chain([(0, u64::MAX)])
    {
        let wanted = decider.terms.within(decider.variables[LETTER], &[range]);
        let wanted = decider.diagram(wanted)?;
        for (state, points) in &choices {
            let points = decider.diagrams.surely(|diagrams| diagrams.and(points, &wanted))?;
            if points != decider.diagrams.no {
                return Ok(Some((*state, decider.diagrams.pick(&points, || 0))));
            }
        }
    }
    Ok(None)
}
