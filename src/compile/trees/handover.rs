//! What one compiler leaves to the next. A formula that is exported is mostly asked about too.

use crate::compile::{Built, Compiler, Key};
use crate::logic::Formula;
use crate::trees::Gta;

/// Automata of the program's own formulas, each with the facts that it relies on.
#[derive(Default)]
pub(crate) struct Handover(Vec<(Key, Vec<Formula>, Gta)>);

impl Compiler<'_, Gta> {
    pub(crate) fn hand_over(&mut self) -> Handover {
        let is_original = |formula: &Formula| formula.node.index() < self.original.len();
        let mut kept = Vec::new();
        for (key, variants) in self.built.drain().filter(|(key, _)| is_original(&key.0)) {
            let variants = variants.into_iter().filter(|it| it.assumptions.iter().all(is_original));
            kept.extend(variants.map(|it| (key.clone(), it.assumptions, it.automaton)));
        }
        Handover(kept)
    }

    /// The other compiler must have had the same original formulas and the same guide.
    pub(crate) fn take_over(&mut self, handover: &Handover) {
        for (key, assumptions, automaton) in handover.0.iter().cloned() {
            self.built.entry(key).or_default().push(Built { assumptions, automaton });
        }
    }
}
