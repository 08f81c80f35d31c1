//! The fallback: the formula as it was written, with its products in that order. Its author may
//! have known what the rewrites and the planner only guess.

use super::Compiler;
use super::race::Challenger;
use crate::automaton::Stop;
use crate::logic::{Claim, Technique, Techniques};

/// Most formulas are done within this many steps, and should not pay for a second attempt.
const DELAY: u64 = 1 << 17;

impl<'a> Compiler<'a> {
    /// A challenger that does `work` on the `written` claim.
    pub(super) fn fallback<T>(
        &mut self,
        written: Option<Claim>,
        work: impl Fn(&mut Self, &Claim) -> Result<T, Stop> + Send + 'a,
    ) -> Option<Challenger<'a, T>> {
        let (written, mut prepared) = (written?, None);
        let attempt = move |this: &mut Self| {
            let claim = match &prepared {
                Some(claim) => claim,
                None => prepared.insert(this.prepare(&written)?),
            };
            work(this, claim)
        };
        let mut challenger = self.challenger(Technique::Fallback, Box::new(attempt))?;
        let fresh = &mut challenger.compiler;
        fresh.setting.techniques = self.setting.techniques.and(Techniques::SAFE);
        challenger.handicap = 8;
        // The queries of one program tend to be hard for the same reason.
        match self.past_winner.take() {
            Some(past) => {
                (fresh.store, fresh.built, fresh.sharing) = (past.store, past.built, past.sharing)
            }
            None => challenger.delay = DELAY,
        }
        Some(challenger)
    }

    fn prepare(&mut self, written: &Claim) -> Result<Claim, Stop> {
        let (growth, budget) = (8 * self.original.extent() + (1 << 12), self.setting.budget);
        let repeated = if self.store.has_restrictions() {
            let repeat = |store: &mut _| written.with_repeated_restrictions(store, budget);
            self.store.to_mut().within_growth(growth, repeat)?
        } else {
            None
        };
        let claim = repeated.unwrap_or_else(|| written.clone());
        let mut uses = self.store.uses([&claim.defined, &claim.truth]);
        uses.iter_mut()
            .zip(&self.sharing)
            .for_each(|(now, &before)| *now = now.saturating_add(before));
        self.sharing = uses;
        Ok(claim)
    }
}
