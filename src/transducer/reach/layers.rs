//! Breadth-first search on sets of values: layer n has what words of length n reach first.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::trace::{Tracer, plainer};
use super::{Flow, Found};
use crate::error::Error;
use crate::transducer::decide::{Decider, Diagram};
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::{Control, Machine, StateId};

/// The nodes for one step.
const ALLOWANCE: usize = 1 << 21;
/// The paths through the layers that are tried.
const ATTEMPTS: u64 = 32;

/// A shortest word of a clean machine. Opaque values can make paths appear that no word takes, so a
/// word only counts if the `original` of the machine accepts it.
pub(super) fn search(
    control: &Control,
    original: &Machine,
    longest: usize,
    flow: &mut Flow,
    decider: &mut Decider<'_>,
) -> Result<Found, Error> {
    let (liveness, none) = (Liveness::new(control, decider)?, decider.diagrams.no.clone());
    let mut seen = vec![none.clone(); control.states.len()];
    seen[control.start] = Flow::initial(liveness.at(control.start), decider)?;
    let (mut layers, mut layer) = (Vec::new(), vec![(control.start, seen[control.start].clone())]);
    while !layer.is_empty() {
        let mut tracer = Tracer { control, liveness: &liveness, decider, random: None };
        if tracer.end_in(&layer)?.is_some() {
            for attempt in 0..ATTEMPTS {
                if let Some(word) = tracer.word(&layers, &layer)?
                    && original.accepts(&word, tracer.decider.budget())?
                {
                    let budget = tracer.decider.budget();
                    let word = if attempt == 0 { word } else { plainer(word, original, budget)? };
                    return Ok(Found::Word(word));
                }
                tracer.random = Some(Rng::with_seed(attempt));
            }
            return Ok(Found::Undecided);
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
