//! What a machine with registers can reach, and a shortest word that it accepts.

mod equalities;
mod fallback;
mod flow;
mod invariants;
mod layers;
mod trace;

pub(super) use self::equalities::Relation;
pub(super) use self::flow::Flow;
use super::decide::{Decider, Workshop};
use super::machine::{Control, Machine};
use super::term::Term;
use crate::error::Error;
use crate::limits::Limit;

#[derive(Clone, Copy, PartialEq)]
enum Effort {
    /// Short words only, and nothing that may take long.
    Brief,
    /// Until there is an answer or a limit.
    Full,
}

pub(super) enum Found {
    Word(Vec<u64>),
    Nothing,
    Undecided,
}

/// The length of the words that a brief search tries.
const BRIEF_LENGTH: usize = 64;

/// A shortest input that the machine accepts which `make` builds. That may be called twice.
pub(super) fn shortest_word(
    make: impl FnMut(&Workshop<'_>) -> Result<Machine, Error>,
    workshop: &Workshop<'_>,
) -> Result<Option<Vec<u64>>, Error> {
    match search(make, Effort::Full, workshop)? {
        Found::Word(word) => Ok(Some(word)),
        Found::Nothing => Ok(None),
        Found::Undecided => unreachable!("a full search decides, or ends at a limit"),
    }
}

/// Most answers do not depend on the costly terms, so those are first left opaque. That only adds
/// paths: if there is none there is no word, and a real word on a shortest path is a shortest one.
fn search(
    mut make: impl FnMut(&Workshop<'_>) -> Result<Machine, Error>,
    effort: Effort,
    workshop: &Workshop<'_>,
) -> Result<Found, Error> {
    let mut machine = None;
    let coarse = |coarse| attempt(machine.insert(make(&coarse)?), Effort::Brief, &coarse);
    match workshop.coarse().and_then(coarse) {
        Ok(Found::Undecided) | Err(Error::Limit(Limit::Memory, _)) => {}
        decided => return decided,
    }
    if let Some(machine) = machine
        && let Some(word) = fallback::early_word(&machine, workshop.budget)?
    {
        return Ok(Found::Word(word));
    }
    attempt(&make(workshop)?, effort, workshop)
}

fn attempt(machine: &Machine, effort: Effort, workshop: &Workshop<'_>) -> Result<Found, Error> {
    let (mut control, mut decider) = workshop.open(machine.clone())?;
    decider.is_hasty = true;
    decider.clean(&mut control, machine.signature.output)?;
    control.rules_mut().for_each(|rule| rule.output.clear());
    decider.prune(&mut control)?;
    // Without the registers that only the output needed, diagrams have fewer columns.
    let (mut control, mut decider) = workshop.open(decider.close(control))?;
    let mut flow = Flow::default();
    decider.drop_unreached_rules(&mut control, &mut flow)?;
    if control.is_empty() {
        return Ok(Found::Nothing);
    }
    let longest = if effort == Effort::Brief { BRIEF_LENGTH } else { usize::MAX };
    match layers::search(&control, machine, longest, &mut flow, &mut decider)? {
        Found::Undecided if effort == Effort::Full => fallback::search(&control, &mut decider),
        found => Ok(found),
    }
}

impl Decider<'_> {
    /// Invariants rule out in a few steps what a search along a counter would take billions for.
    fn drop_unreached_rules(
        &mut self,
        control: &mut Control,
        flow: &mut Flow,
    ) -> Result<(), Error> {
        if self.signature.registers.is_empty() {
            return self.prune(control);
        }
        while !control.is_empty() {
            self.substitute_registers(control, Relation::Equal)?;
            self.substitute_registers(control, Relation::Apart)?;
            let (rules, invariants) = (control.rules().count(), flow.invariants(control, self)?);
            for (state, invariant) in control.states.iter_mut().zip(invariants) {
                for rule in &mut state.rules {
                    self.budget().check()?;
                    if self.meet(invariant, rule.guard)?.is_none() {
                        rule.guard = Term::FALSE;
                    }
                }
            }
            self.prune(control)?;
            if control.rules().count() == rules {
                break;
            }
        }
        Ok(())
    }
}
