//! The last line of `mso prove`.

use std::fmt;

use super::Outcome;

/// What became of the claims. Those that are not counted otherwise met a limit.
#[derive(Default)]
pub(crate) struct Tally {
    pub claims: usize,
    /// The files that had an error, or met a limit, before their claims were known.
    pub unread: usize,
    proved: usize,
    /// Of the proved ones.
    vacuous: usize,
    refuted: usize,
    undefined: usize,
}

impl Tally {
    pub(crate) fn count(&mut self, outcome: &Outcome) {
        let Outcome::Proved(proof) = outcome else { return };
        *match (proof.holds, &proof.counterexample) {
            (true, _) => &mut self.proved,
            (false, Some(_)) => &mut self.refuted,
            (false, None) => &mut self.undefined,
        } += 1;
        self.vacuous += usize::from(!outcome.impossible_premises().is_empty());
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { claims, unread, proved, vacuous, refuted, undefined } = *self;
        write!(f, "{proved} proved")?;
        if vacuous > 0 {
            write!(f, " ({vacuous} vacuously)")?;
        }
        write!(f, ", {refuted} refuted")?;
        let others = [
            (undefined, "never defined"),
            (claims - proved - refuted - undefined, "unknown"),
            (unread, if unread == 1 { "file not read" } else { "files not read" }),
        ];
        let mut others = others.into_iter().filter(|&(count, _)| count > 0);
        others.try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}
