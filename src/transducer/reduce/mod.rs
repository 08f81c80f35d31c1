//! Fewer states for the same function, after Saarikivi and Veanes, "Minimization of Symbolic
//! Transducers": quasi-determinize, encode as a symbolic automaton, and merge the states that its
//! minimizer cannot tell apart. Invariants of the registers then let more states merge.

mod bisimulation;
mod earliest;
mod encode;
mod labels;
mod moves;
mod tidy;

use super::decide::{Decider, Workshop};
use super::liveness::Liveness;
use super::machine::{Control, Machine};
use super::reach::{Flow, Relation};
use super::term::Term;
use crate::error::Error;

/// A use of the invariants. Each can merge states that the others cannot, and can part states that
/// were alike, so each is tried on its own.
#[derive(Clone, Copy)]
enum Use {
    /// Drops the rules that never apply, and the conditions that always hold.
    Guards,
    /// Also puts constants and other registers for what always equals them.
    Values,
    /// Strengthens each guard with its state's invariant, as the paper does. States with different
    /// invariants then stay apart.
    Labels,
}

/// The result is minimal if the machine is deterministic and has no registers.
pub(crate) fn reduce(machine: Machine, workshop: &Workshop<'_>) -> Result<Machine, Error> {
    let (mut control, mut decider) = workshop.open(machine)?;
    decider.clean(&mut control, decider.signature.output)?;
    // Output that is moved for nothing would only be harder to read.
    let merged = decider.merged(control.clone())?;
    if merged.states.len() < control.states.len() {
        control = merged;
    }
    decider.use_invariants(&mut control)?;
    decider.tidy(&mut control)?;
    Ok(decider.close(control))
}

impl Decider<'_> {
    /// The quotient of a clean machine's quasi-determinization.
    fn merged(&mut self, mut control: Control) -> Result<Control, Error> {
        for rule in control.rules_mut() {
            self.budget().check()?;
            for letter in &mut rule.output {
                *letter = self.settled(rule.guard, *letter)?;
            }
        }
        earliest::advance_outputs(&mut control, self)?;
        let classes = encode::classes(&control, &vec![Term::TRUE; control.states.len()], self)?;
        self.quotient(control, &classes)
    }

    /// Each class, which is a number below that of the states, gets the rules of its first member.
    fn quotient(&mut self, mut control: Control, classes: &[u32]) -> Result<Control, Error> {
        let mut first = vec![0; classes.iter().max().map_or(0, |&last| last as usize + 1)];
        classes.iter().enumerate().rev().for_each(|(state, &class)| first[class as usize] = state);
        let targets =
            control.states.iter_mut().flat_map(|it| &mut it.rules).flat_map(|it| &mut it.target);
        for state in targets.chain([&mut control.start]) {
            *state = first[classes[*state] as usize];
        }
        self.prune(&mut control)?;
        control.states.iter_mut().for_each(|state| self.join_rules(&mut state.rules));
        Ok(control)
    }

    fn use_invariants(&mut self, control: &mut Control) -> Result<(), Error> {
        let (mut flow, mut known) = (Flow::default(), None);
        loop {
            let states = control.states.len();
            for way in [Use::Guards, Use::Values, Use::Labels] {
                let size = self.size(control)?;
                if size.registers == 0 {
                    return Ok(());
                }
                let invariants = match &known {
                    Some(invariants) => invariants,
                    None => known.insert(flow.invariants(control, self)?),
                };
                let trial = self.attempt(way, control.clone(), invariants)?;
                if self.size(&trial)? < size {
                    (*control, known) = (trial, None);
                }
            }
            if control.states.len() == states {
                return Ok(());
            }
        }
    }

    fn attempt(
        &mut self,
        way: Use,
        mut control: Control,
        invariants: &[Term],
    ) -> Result<Control, Error> {
        if let Use::Labels = way {
            let classes = encode::classes(&control, invariants, self)?;
            return self.quotient(control, &classes);
        }
        for (state, &invariant) in control.states.iter_mut().zip(invariants) {
            for rule in &mut state.rules {
                self.budget().check()?;
                let Some(reached) = self.meet(invariant, rule.guard)? else {
                    rule.guard = Term::FALSE;
                    continue;
                };
                if invariant != Term::TRUE {
                    rule.guard = self.without_idle_parts(invariant, rule.guard)?;
                }
                for term in rule.terms_mut().skip(1).filter(|_| matches!(way, Use::Values)) {
                    *term = self.settled(reached, *term)?;
                }
            }
        }
        self.prune(&mut control)?;
        if let Use::Values = way {
            self.substitute_registers(&mut control, Relation::Equal)?;
        }
        self.merged(control)
    }

    fn size(&self, control: &Control) -> Result<Size, Error> {
        let registers = Liveness::new(control, self)?.registers();
        let guards = self.terms.parts(control.rules().map(|rule| rule.guard), |_| false).len();
        Ok(Size { states: control.states.len(), registers, rules: control.rules().count(), guards })
    }
}

/// What is to be made small, in this order.
#[derive(PartialEq, PartialOrd)]
struct Size {
    states: usize,
    registers: usize,
    rules: usize,
    guards: usize,
}
