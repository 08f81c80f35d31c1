//! A goal as a sequential circuit, for the engines that never multiply automata.

mod gates;
mod machine;
mod signal;
mod skeleton;
mod system;
mod translate;

use std::sync::Arc;

pub(super) use self::gates::Bit;
pub(super) use self::system::{Network, System};

use self::translate::Translation;
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use crate::automaton::Stop;
use crate::compile::Compiler;
use crate::logic::Technique;

/// Enters an engine, if it is of any use for the goal and its circuit.
pub(super) type Enter = fn(&Goal, &Arc<System>) -> Option<Entry<Witness>>;

/// An entry that translates the goal, and then gives way to the engines.
pub(super) fn enter(goal: &Goal, engines: &'static [Enter]) -> Entry<Witness> {
    let translate = Translate { goal: goal.clone(), translation: None, engines, spent: 0, fair: 0 };
    Entry::new(Technique::Circuit, translate)
}

struct Translate {
    goal: Goal,
    translation: Option<Translation>,
    engines: &'static [Enter],
    spent: u64,
    /// The steps that it takes if no large automaton has to be built.
    fair: u64,
}

impl Engine<Witness> for Translate {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let Self { goal, translation, .. } = self;
        let translation = translation.get_or_insert_with(|| {
            compiler.expect([&goal.claim.defined, &goal.claim.truth]);
            Translation::new(goal, 0, compiler)
        });
        let system = translation.run(goal, compiler);
        (self.spent, self.fair) = (compiler.meter.spent(), 256 * compiler.original.extent() as u64);
        let system = Arc::new(system?);
        Ok(Outcome::Relay(self.engines.iter().filter_map(|enter| enter(goal, &system)).collect()))
    }

    /// A large automaton is most likely one that the exact search is building too.
    fn handicap(&self) -> u64 {
        if self.spent <= self.fair { 1 } else { 16 }
    }
}
