//! Probes: the search for a witness among the words of one length after the other.
//!
//! A probe is often far cheaper than the automaton for all lengths, but only the exact search can
//! tell that there is no witness.

use std::borrow::Cow;

use super::fixed::of_length;
use super::race::Challenger;
use super::search::Goal;
use super::{Closing, Compiler, Setting};
use crate::automaton::{Stop, Word};
use crate::logic::{Claim, End, Rewriter, Technique};
use crate::syntax::ast::Kind;

impl<'a> Compiler<'a> {
    /// A challenger that finds the goal's first word, if it has any.
    pub(super) fn prober(&self, goal: &Goal) -> Option<Challenger<'a, Option<Word>>> {
        let mut vars = goal.claim.defined.vars.iter().chain(&goal.claim.truth.vars);
        // Booleans alone do not care about the length.
        if vars.all(|var| var.kind() == Kind::Boolean) {
            return None;
        }
        // No word that is shorter than `length` is a witness.
        let (goal, mut length) = (goal.clone(), 0);
        let probes = move |this: &mut Self| loop {
            let Claim { defined, truth, .. } = this.at_length(&goal.claim, goal.end, length)?;
            let context = [&goal.context[..], &[of_length(length, &mut this.meter)?]].concat();
            match this.search(vec![defined, truth], context, Some(Closing::Length(length)))? {
                None => length += 1,
                word => return Ok(word),
            }
        };
        self.challenger(Technique::Probe, Box::new(probes))
    }

    /// The claim for words of one length, rewritten.
    fn at_length(&mut self, claim: &Claim, end: Option<End>, length: usize) -> Result<Claim, Stop> {
        // The formulas for the previous length are of no more use.
        self.store = Cow::Borrowed(self.original);
        self.built.retain(|(formula, closing), _| {
            closing.is_none() && formula.node.index() < self.original.len()
        });
        self.meetings.truncate(self.original.len());
        let (store, Setting { budget, techniques, .. }) = (self.store.to_mut(), self.setting);
        let before = store.len();
        // The meter cannot stop the rewriting, so this has to.
        let claim = store.within_growth(8 * self.original.extent() + (1 << 12), |store| {
            let mut claim = claim.at_length(end, length, store, budget)?;
            Rewriter::run(store, vec![&mut claim], techniques, budget, &mut self.log.uses)?;
            Ok(claim)
        });
        // Making a node takes about as long as this many steps of the kernel.
        self.meter.spend(32 * (store.len() - before) + store.len() / 8)?;
        let claim = claim?.ok_or(Stop::Allowance)?;
        self.sharing = store.uses([&claim.defined, &claim.truth]);
        Ok(claim)
    }
}
