//! A proof that there is no witness, with the free variables quantified too.
//!
//! The exact search multiplies automata that read all free variables. In a block, the planner can
//! forget each variable as soon as its last reader is in the product. That pays where every conjunct
//! has only a few of them, as when the steps of a protocol are written out.

use rustc_hash::FxHashMap;

use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use crate::compile::{Closing, Compiler, Kernel};
use crate::limits::Stop;
use crate::logic::{Claim, End, Formula, Technique, Var};

pub(super) fn enter(goal: &Goal, compiler: &Compiler<'_>) -> Option<Entry<Witness>> {
    let (tuning, truth) = (compiler.tuning(), &goal.claim.truth);
    if !tuning.worth_closing.contains(&truth.vars.len()) {
        return None;
    }
    let parts = compiler.store.flatten(vec![truth.clone()], compiler.setting.budget).ok()?;
    let mut readers = FxHashMap::<Var, usize>::default();
    parts.iter().flat_map(|part| &part.vars).for_each(|&var| *readers.entry(var).or_default() += 1);
    let is_narrow = |part: &Formula| 2 * part.vars.len() <= truth.vars.len() + 2;
    let is_linked = readers.values().any(|&count| count > 1);
    (is_linked && parts.iter().all(is_narrow)).then(|| Entry {
        delay: tuning.closure_delay,
        ..Entry::new(Technique::Closure, Closure { goal: goal.clone(), closed: None })
    })
}

struct Closure {
    goal: Goal,
    /// A formula about the length alone.
    closed: Option<Formula>,
}

impl Engine<Witness> for Closure {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let Goal { claim, end, .. } = &self.goal;
        let closed = match &mut self.closed {
            Some(closed) => closed,
            none => {
                let growth = compiler.fair_growth();
                let closed = compiler.add_claim_within(growth, |store| {
                    let both = store.and([claim.defined.clone(), claim.truth.clone()]);
                    let free = both.vars.iter().filter(|&&var| Some(var) != end.map(End::var));
                    let closed = store.exists(&Vec::from_iter(free.copied()), both);
                    Ok(Claim::new(Formula::constant(true), closed))
                })?;
                let Some(Claim { truth, .. }) = closed else { return Ok(Outcome::Out) };
                none.insert(truth)
            }
        };
        let lengths = compiler.compile(closed, end.map(Closing::End))?;
        // If there is a witness, the bounded search and the probes find the first.
        Ok(if lengths.accepts_anything() == Some(false) {
            Outcome::Found(None)
        } else {
            Outcome::Out
        })
    }

    fn handicap(&self) -> u32 {
        2
    }
}
