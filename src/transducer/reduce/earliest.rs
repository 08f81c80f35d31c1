//! Quasi-determinization: what all outputs from a state begin with is emitted on the way there.

use std::collections::VecDeque;

use crate::limits::Limit;
use crate::transducer::decide::Decider;
use crate::transducer::machine::{Control, Rule};
use crate::transducer::term::Terms;

/// The machine must be clean, and a letter that is constant under its guard must be a constant.
pub(super) fn advance_outputs(
    control: &mut Control,
    decider: &mut Decider<'_>,
) -> Result<(), Limit> {
    let prefixes = common_prefixes(control, decider)?;
    let (budget, terms) = (decider.budget(), &mut decider.terms);
    let mut poll = budget.poll();
    for (state, own) in control.states.iter_mut().zip(&prefixes) {
        for rule in &mut state.rules {
            let later = rule.target.map_or(&[][..], |target| &prefixes[target]);
            poll.after(1 + later.len())?;
            let skipped = own.len().min(rule.output.len());
            rule.output.drain(..skipped);
            rule.output.extend(later[own.len() - skipped..].iter().map(|&it| terms.constant(it)));
        }
    }
    control.opening.extend(&prefixes[control.start]);
    Ok(())
}

/// For each state, the constants that every path to a finalizer begins with. The prefixes only
/// shrink, from that of the first path found.
fn common_prefixes(control: &Control, decider: &Decider<'_>) -> Result<Vec<Vec<u64>>, Limit> {
    let (predecessors, mut poll) = (control.predecessors(), decider.budget().poll());
    let mut prefixes: Vec<Option<Vec<u64>>> = vec![None; control.states.len()];
    let mut pending = VecDeque::from_iter((0..prefixes.len()).rev());
    let mut is_pending = vec![true; prefixes.len()];
    while let Some(state) = pending.pop_front() {
        is_pending[state] = false;
        let mut common = prefixes[state].clone();
        for rule in &control.states[state].rules {
            let Some(letters) = beginning(rule, &prefixes, &decider.terms) else { continue };
            match &mut common {
                Some(common) => {
                    let same = common.iter().zip(letters).take_while(|(a, b)| *a == b).count();
                    common.truncate(same);
                }
                None => common = Some(letters.collect()),
            }
            poll.after(1 + common.as_ref().map_or(0, Vec::len))?;
        }
        if common != prefixes[state] {
            prefixes[state] = common;
            let sources = predecessors[state].iter();
            pending.extend(sources.filter(|&&it| !std::mem::replace(&mut is_pending[it], true)));
        }
    }
    Ok(prefixes.into_iter().map(Option::unwrap_or_default).collect())
}

/// The constants that outputs through the rule begin with, once its target has a prefix.
fn beginning(
    rule: &Rule,
    prefixes: &[Option<Vec<u64>>],
    terms: &Terms,
) -> Option<impl Iterator<Item = u64>> {
    let later = rule.target.map_or(Some(&[][..]), |target| prefixes[target].as_deref())?;
    let own = rule.output.iter().map(|&letter| terms.as_constant(letter));
    Some(own.chain(later.iter().copied().map(Some)).map_while(|letter| letter))
}
