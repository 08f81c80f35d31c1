//! Probes: the automata for the words of one length after the other.
//!
//! A probe is often far cheaper than the automaton for all lengths, but cannot tell that there is
//! no witness.

use std::time::Duration;

use super::domain::Domain;
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use super::products::Products;
use crate::compile::{Closing, Compiler, of_length};
use crate::limits::Stop;
use crate::logic::{Claim, Technique};
use crate::syntax::ast::Kind;
use crate::words::Dfa;

/// A probe begins by rewriting the formula, which counts no steps. A pass takes about this long.
const PER_NODE: Duration = Duration::from_micros(3);

pub(super) fn enter(goal: &Goal, compiler: &Compiler<'_>) -> Option<Entry<Witness>> {
    let mut vars = goal.claim.defined.vars.iter().chain(&goal.claim.truth.vars);
    // Where only positions are quantified, the bounded search nearly always does better.
    let is_needed = goal.has_set_quantifier(&compiler.store) || !compiler.may(Technique::Circuit);
    let probes = Probes {
        goal: goal.clone(),
        length: goal.needs_letter.into(),
        handicap: if is_needed { 2 } else { 16 },
    };
    // It takes a pass to put in the end of the word or, without one, to cut off each set.
    let sets = goal.claim.truth.vars.iter().filter(|var| var.kind() == Kind::Set).count();
    let passes = if goal.end.is_some() { 1 } else { sets.clamp(1, 16) as u32 };
    let delay = PER_NODE * compiler.store.len() as u32 * passes * probes.handicap;
    // Booleans alone do not care about the length.
    vars.any(|var| var.kind() != Kind::Boolean)
        .then(|| Entry { delay, ..Entry::new(Technique::Probe, probes) })
}

struct Probes {
    handicap: u32,
    goal: Goal,
    /// No shorter word is a witness.
    length: usize,
}

impl Engine<Witness> for Probes {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        loop {
            let Some(Claim { defined, truth, .. }) = self.at_length(compiler)? else {
                return Ok(Outcome::Out);
            };
            let mut context = Dfa::context(self.goal.needs_letter, &mut compiler.meter)?;
            context.push(of_length(self.length, &mut compiler.meter)?);
            let closing = Some(Closing::Length(self.length));
            let mut products = Products { compiler, goal: &self.goal, closing };
            match products.search(vec![defined, truth], context)? {
                None => self.length += 1,
                word => return Ok(Outcome::Found(word)),
            }
        }
    }

    /// The longer there is no witness, the more likely there is none.
    fn handicap(&self) -> u32 {
        self.handicap * (1 + self.length.min(7) as u32)
    }
}

impl Probes {
    /// The claim for words of the length at hand, rewritten, unless that grows out of proportion.
    fn at_length(&self, compiler: &mut Compiler<'_>) -> Result<Option<Claim>, Stop> {
        // The formulas for the previous length are of no more use.
        compiler.forget_additions();
        let (Self { goal, length, .. }, budget) = (self, compiler.setting.budget);
        compiler.add_claim_within(compiler.fair_growth(), |store| {
            goal.claim.at_length(goal.end, *length, store, budget)
        })
    }
}
