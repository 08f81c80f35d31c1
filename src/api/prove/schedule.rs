//! The order in which claims are tried. Under a time limit, a hard one is put off for those after it.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use crate::answer::Proof;
use crate::error::Error;
use crate::limits::Budget;

#[derive(Default)]
pub(super) struct Schedule {
    /// The open claims, each with how often it was put off.
    waiting: VecDeque<(usize, u32)>,
    /// How many claims were put off.
    hard: u32,
    /// For each claim, its best answer so far, and whether that is final.
    answers: Vec<(Option<Result<Proof, Error>>, bool)>,
}

impl Schedule {
    pub(super) fn new(open: Range<usize>) -> Self {
        let answers = (0..open.end).map(|_| (None, false)).collect();
        Self { waiting: open.map(|at| (at, 0)).collect(), hard: 0, answers }
    }

    /// The answer for one claim, for which `prove` may first be asked about later ones.
    pub(super) fn answer(
        &mut self,
        wanted: usize,
        budget: &Budget,
        mut prove: impl FnMut(usize) -> Result<Proof, Error>,
    ) -> Result<Proof, Error> {
        while !self.answers[wanted].1 {
            let (at, tries) = self.waiting.pop_front().expect("an open claim waits");
            let is_last = wanted + 1 == self.answers.len();
            let share =
                budget.time_left().filter(|_| !is_last).map(|left| self.share(left, tries, budget));
            let (answer, was_cut) = budget.within_time(share, || prove(at));
            let (best, is_final) = &mut self.answers[at];
            if best.as_ref().is_none_or(|earlier| replaces(&answer, earlier)) {
                *best = Some(answer);
            }
            *is_final = !was_cut || self.waiting.is_empty() || tries > 1;
            if !*is_final {
                self.hard += u32::from(tries == 0);
                self.waiting.push_back((at, tries + 1));
            }
        }
        self.answers[wanted].0.take().expect("each claim is answered once")
    }

    /// First tries that are in vain take a bounded part of the time, however many they are.
    fn share(&self, left: Duration, tries: u32, budget: &Budget) -> Duration {
        let tuning = budget.tuning;
        // The answers that wait for a hard claim must still be written.
        let spare =
            left.saturating_sub(left.saturating_add(budget.elapsed()) / tuning.part_for_answers);
        match tries {
            _ if self.waiting.is_empty() || tries > 1 => spare,
            0 => left / tuning.part_for_first_try / (self.hard + 1).saturating_pow(2),
            _ => spare / 2,
        }
    }
}

/// Whether a later try's answer is at least as good. One that was cut short lacks only its
/// explanation or its warnings, or has not found out that the claim is vacuous.
fn replaces(later: &Result<Proof, Error>, earlier: &Result<Proof, Error>) -> bool {
    later.as_ref().is_ok_and(|later| !later.holds || earlier.as_ref().map_or(true, |it| it.holds))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Limit;

    #[test]
    fn a_claim_that_has_failed_is_never_proved_by_a_later_try() {
        let [failed, proved] = [false, true].map(|holds| Ok(Proof { holds, ..Proof::failed() }));
        let unknown = Err(Limit::Timeout.into());
        assert!(!replaces(&proved, &failed) && !replaces(&unknown, &proved));
        assert!(replaces(&failed, &proved) && replaces(&proved, &unknown));
    }
}
