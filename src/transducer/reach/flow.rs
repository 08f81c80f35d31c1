//! The values that the registers have after a transition, from those that they had before.
//!
//! A set of values says nothing of the registers that are not live. Opaque bits are free, so a set
//! may be too large, but is never too small.

use std::rc::Rc;

use oxidd::Function;
use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::transducer::decide::{Decider, Diagram, Diagrams, Made};
use crate::transducer::machine::Rule;

/// Equations for next values are conjoined ahead of time up to this many nodes.
const MAX_CLUSTER: usize = 1 << 8;

/// Remembers steps and their results, which many transitions share.
#[derive(Default)]
pub(in crate::transducer) struct Flow {
    /// By the rule without its output and target, and the registers that are live after it.
    steps: FxHashMap<(Rule, Vec<usize>), Rc<Step>>,
    images: FxHashMap<(usize, Diagram), Diagram>,
}

struct Step {
    number: usize,
    /// The guard and then the equations, each with the bits that can be forgotten after it.
    parts: Vec<(Diagram, Diagram)>,
    /// The bits of the next values, and that each is the register's.
    renaming: (Diagram, Diagram),
}

impl Flow {
    /// The initial values of the `live` registers.
    pub(super) fn initial(live: &[usize], decider: &mut Decider<'_>) -> Result<Diagram, Error> {
        let point = decider.signature.initial_point();
        decider.diagrams.surely(|diagrams| {
            live.iter().try_fold(diagrams.yes.clone(), |set, &variable| {
                let bits = diagrams.bits(variable, false)?;
                let has_value = diagrams.equal(&bits, &diagrams.number(point[variable]))?;
                diagrams.and(&set, &has_value)
            })
        })
    }

    /// The values of the registers that are `live` after the rule, unless they take too many nodes.
    pub(super) fn image(
        &mut self,
        before: &Diagram,
        rule: &Rule,
        live: &[usize],
        allowance: usize,
        decider: &mut Decider<'_>,
    ) -> Result<Option<Diagram>, Error> {
        decider.budget().check()?;
        let step = self.step(rule, live, decider)?;
        let key = (step.number, before.clone());
        if let Some(known) = self.images.get(&key) {
            return Ok(Some(known.clone()));
        }
        let image = decider.diagrams.within(allowance, |diagrams| {
            let mut parts = step.parts.iter();
            let next = parts
                .try_fold(before.clone(), |set, (part, gone)| diagrams.forget(gone, &set, part))?;
            diagrams.forget(&step.renaming.0, &next, &step.renaming.1)
        })?;
        self.images.extend(image.clone().map(|image| (key, image)));
        Ok(image)
    }

    /// Lets go of the results, which a search never asks for twice.
    pub(super) fn forget_images(&mut self) {
        self.images.clear();
    }

    fn step(
        &mut self,
        rule: &Rule,
        live: &[usize],
        decider: &mut Decider<'_>,
    ) -> Result<Rc<Step>, Error> {
        let key =
            (Rule { updates: rule.updates.clone(), ..Rule::bare(rule.guard, None) }, live.to_vec());
        if let Some(known) = self.steps.get(&key) {
            return Ok(known.clone());
        }
        let guard = decider.diagram(rule.guard)?;
        let values =
            rule.updates.iter().map(|&(variable, term)| Ok((variable, decider.bits(term)?)));
        let values = values.collect::<Result<Vec<_>, Error>>()?;
        let is_kept =
            |variable: &usize| live.contains(variable) && rule.update(*variable).is_none();
        let gone = (0..decider.variables.len()).filter(|variable| !is_kept(variable));
        let step = decider.diagrams.surely(|diagrams| {
            let (mut parts, mut same) = (vec![guard], diagrams.yes.clone());
            for (variable, value) in &values {
                let (now, next) =
                    (diagrams.bits(*variable, false)?, diagrams.bits(*variable, true)?);
                add_equation(&mut parts, &next, value, diagrams)?;
                same = diagrams.equal(&now, &next).and_then(|equal| diagrams.and(&same, &equal))?;
            }
            let gone = [diagrams.cube(gone, false)?, diagrams.opaque.clone()];
            let renaming = (diagrams.cube(values.iter().map(|value| value.0), true)?, same);
            let (mut gone, mut scheduled) = (diagrams.all(gone)?, Vec::new());
            for part in parts.into_iter().rev() {
                let read = diagrams.support(&part)?;
                let earlier = diagrams.forget(&read, &gone, &diagrams.yes.clone())?;
                scheduled.push((part, std::mem::replace(&mut gone, earlier)));
            }
            scheduled.reverse();
            Ok(Step { number: self.steps.len(), parts: scheduled, renaming })
        })?;
        Ok(self.steps.entry(key).or_insert(Rc::new(step)).clone())
    }
}

/// A whole equation, as for a long shift, can be far larger than its share of a small set.
fn add_equation(
    parts: &mut Vec<Diagram>,
    next: &[Diagram],
    value: &[Diagram],
    diagrams: &mut Diagrams<'_>,
) -> Made<()> {
    for (place, bit) in next.iter().enumerate() {
        let same = diagrams.same(bit, &diagrams.bit(value, place))?;
        match parts.last_mut().filter(|last| last.node_count().max(same.node_count()) < MAX_CLUSTER)
        {
            Some(last) => *last = diagrams.and(last, &same)?,
            None => parts.push(same),
        }
    }
    Ok(())
}
