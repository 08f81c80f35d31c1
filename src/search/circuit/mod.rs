//! A goal as a sequential circuit, for the engines that never multiply automata.

mod arrange;
mod draft;
mod gates;
mod machine;
mod signal;
mod skeleton;
mod system;
mod translate;

use std::sync::Arc;
use std::time::Duration;

pub(super) use self::arrange::{Condition, arrange};
pub(super) use self::gates::Bit;
#[cfg(test)]
pub(super) use self::system::Register;
pub(super) use self::system::{Network, System};

use self::translate::Translation;
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use crate::compile::Compiler;
use crate::limits::{Stop, Tuning};
use crate::logic::{End, Technique, Techniques};

/// More than the translation takes for a node of a formula whose skeletons are small.
const STEPS_PER_NODE: u64 = 256;

/// Enters an engine, if it is of any use for the goal and its circuit.
pub(super) type Enter = fn(&Goal, &Arc<System>, &'static Tuning) -> Option<Entry<Witness>>;

/// An entry that translates the goal, and then gives way to the engines.
pub(super) fn enter(
    goal: &Goal,
    compiler: &Compiler<'_>,
    engines: &'static [Enter],
) -> Entry<Witness> {
    let is_opaque = compiler.store.is_opaque(&goal.claim.truth);
    let (fair, delay) = match is_opaque || goal.has_set_quantifier(&compiler.store) {
        true => (0, compiler.tuning().circuit_delay_with_sets),
        false => (STEPS_PER_NODE * compiler.store.extent() as u64, Duration::ZERO),
    };
    let translate = Translate { goal: goal.clone(), translation: None, engines, spent: 0, fair };
    let techniques = Techniques::ALL.without(Technique::Shift);
    Entry { delay, techniques, ..Entry::new(Technique::Circuit, translate) }
}

struct Translate {
    goal: Goal,
    translation: Option<Translation>,
    engines: &'static [Enter],
    spent: u64,
    /// Beyond these steps it is most likely building an automaton that the exact search builds too.
    fair: u64,
}

impl Engine<Witness> for Translate {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        compiler.own_store()?;
        let Self { goal, translation, .. } = self;
        // A look back is a chain of latches, which a shift only hides.
        if translation.is_none()
            && compiler.store.has_shifts
            && let Some(written) = &goal.claim.written
        {
            let unshifted =
                compiler.add_claim_within(compiler.fair_growth(), |_| Ok((**written).clone()))?;
            unshifted.into_iter().for_each(|claim| goal.claim = claim);
        }
        let translation = translation.get_or_insert_with(|| {
            compiler.expect([&goal.claim.defined, &goal.claim.truth]);
            // Without padding, lying in the word would be a constant bit, and be taken for one
            // after the run too.
            Translation::new(goal, matches!(goal.end, Some(End::Length(_))).into(), compiler)
        });
        let system = translation.run(goal, compiler);
        self.spent = compiler.meter.spent();
        let system = Arc::new(system?);
        let entries =
            self.engines.iter().filter_map(|enter| enter(goal, &system, compiler.tuning()));
        Ok(Outcome::Relay(entries.collect()))
    }

    fn handicap(&self) -> u32 {
        if self.spent <= self.fair { 1 } else { 16 }
    }
}
