//! What `mso prove` calls each claim, and its last line.

use std::collections::BTreeMap;
use std::fmt;

use super::Outcome;
use crate::answer::Proof;

/// In the order of the last line.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    Proved,
    Refuted,
    NoValue,
    Vacuous,
    NeverDefined,
    Covered,
    NotCovered,
}

impl Standing {
    pub(super) fn of(proof: &Proof) -> Self {
        match proof {
            Proof { is_cover: true, holds: true, .. } => Self::Covered,
            Proof { is_cover: true, .. } => Self::NotCovered,
            Proof { holds: true, .. } => Self::Proved,
            Proof { without_value: Some(_), .. } => Self::NoValue,
            Proof { counterexample: Some(_), .. } => Self::Refuted,
            Proof { impossible_premises: Some(_), .. } => Self::Vacuous,
            _ => Self::NeverDefined,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Refuted => "refuted",
            Self::NoValue => "without a value",
            Self::Vacuous => "vacuous",
            Self::NeverDefined => "never defined",
            Self::Covered => "covered",
            Self::NotCovered => "not covered",
        }
    }
}

/// What became of the claims. Those that are not counted otherwise met a limit.
#[derive(Default)]
pub(crate) struct Tally {
    pub claims: usize,
    /// The files that had an error, or met a limit, before their claims were known.
    pub unread: usize,
    counts: BTreeMap<Standing, usize>,
    /// Of the proved ones.
    vacuous: usize,
}

impl Tally {
    pub(crate) fn count(&mut self, outcome: &Outcome) {
        let Outcome::Proved(proof) = outcome else { return };
        *self.counts.entry(Standing::of(proof)).or_default() += 1;
        self.vacuous += usize::from(proof.holds && !outcome.impossible_premises().is_empty());
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |standing| self.counts.get(&standing).unwrap_or(&0);
        write!(f, "{} proved", count(Standing::Proved))?;
        if self.vacuous > 0 {
            write!(f, " ({} vacuously)", self.vacuous)?;
        }
        write!(f, ", {} refuted", count(Standing::Refuted))?;
        let others = self.counts.range(Standing::NoValue..).map(|(it, &count)| (count, it.name()));
        let others = others.chain([
            (self.claims - self.counts.values().sum::<usize>(), "unknown"),
            (self.unread, if self.unread == 1 { "file not read" } else { "files not read" }),
        ]);
        others
            .filter(|&(count, _)| count > 0)
            .try_for_each(|(count, what)| write!(f, ", {count} {what}"))
    }
}
