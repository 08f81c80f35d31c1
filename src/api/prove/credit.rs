//! When to ask many questions as one.
//!
//! One question about all claims can cost no more than one about a single claim, or far more than
//! all of those together. So single questions earn the steps that joint ones may take.

use crate::api::Session;
use crate::limits::Stop;

/// Questions that have earned fewer steps are not worth asking together.
const FIRST_STAKE: u64 = 1 << 14;

pub(super) struct Credit {
    steps: u64,
    /// The steps that a further try needs.
    stake: u64,
}

impl Credit {
    pub(super) fn new() -> Self {
        Self { steps: 0, stake: FIRST_STAKE }
    }

    /// Asks a single question, after which so many are `left`. One that meets a limit earns nothing,
    /// since a joint one would meet it too.
    pub(super) fn earn<T>(
        &mut self,
        session: &mut Session<'_>,
        left: usize,
        ask: impl FnOnce(&mut Session<'_>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let (before, answer) = (session.spent(), ask(session));
        if matches!(answer, Err(Stop::Limit(_))) {
            return answer;
        }
        // After a try in vain, joint questions can at most double the work.
        let rate = if self.stake == FIRST_STAKE { (left as u64 / 4).clamp(2, 8) } else { 1 };
        self.steps += (session.spent() - before) * rate;
        answer
    }

    /// Asks a joint question if there is enough credit, and says whether it was of any use.
    pub(super) fn spend(
        &mut self,
        session: &mut Session<'_>,
        ask: impl FnOnce(&mut Session<'_>) -> Result<bool, Stop>,
    ) -> bool {
        if self.steps < self.stake {
            return false;
        }
        // A limit may be due to a later claim, and must not cost the one at hand its answer.
        let (before, has_paid) =
            (session.spent(), session.within(self.steps, ask) == Ok(Some(true)));
        if !has_paid {
            self.stake = 2 * self.steps;
        }
        self.steps = self.steps.saturating_sub(session.spent() - before);
        has_paid
    }
}
