//! Families of formulas with one member for each size k, in plain MONA syntax.

mod chains;
mod coins;
mod nested;
mod tower;
mod trees;

use std::ops::RangeInclusive;

use crate::Error;

/// Keeps a member's text within what a program may hold.
const LARGEST: u32 = 100_000;
const LARGEST_CUBIC: u32 = 100;

pub(crate) struct Family {
    pub name: &'static str,
    pub description: &'static str,
    largest: u32,
    text: Text,
}

enum Text {
    Fixed(fn(u32) -> String),
    /// Of the size and the number of alternations, which is at least `fewest`. Each one beyond
    /// those takes one of the k variables.
    Alternating {
        fewest: u32,
        write: fn(u32, u32) -> String,
    },
}

const fn fixed(name: &'static str, write: fn(u32) -> String, description: &'static str) -> Family {
    Family { name, description, largest: LARGEST, text: Text::Fixed(write) }
}

const fn alternating(
    name: &'static str,
    fewest: u32,
    write: fn(u32, u32) -> String,
    description: &'static str,
) -> Family {
    Family { name, description, largest: LARGEST, text: Text::Alternating { fewest, write } }
}

#[rustfmt::skip]
pub(crate) static FAMILIES: [Family; 18] = [
    fixed("chain", chains::plain, "there are positions x1 < ... < xk"),
    fixed("chain-marked", chains::marked, "a chain whose positions are all in A"),
    fixed("chain-marked-other", chains::marked_other, "a marked chain, and a position in C but not in A"),
    fixed("chain-guarded", chains::guarded, "each link is ordered and in A, or else in C"),
    fixed("errands", chains::errands, "k visits in order, each followed at once by an action"),
    alternating("chain-negated", 0, chains::negated, "a chain in WS1S, its innermost quantifiers negated"),
    alternating("horn-in", 1, nested::horn_in, "each of k positions passes membership in X to the next"),
    alternating("horn-sub", 1, nested::horn_sub, "each of k sets passes inclusion in X to the next"),
    alternating("horn-sub-distinct", 1, nested::horn_sub_distinct, "horn-sub, where neighbours differ"),
    alternating("horn-sub-strict", 1, nested::horn_sub_strict, "horn-sub, where the next set is a strict superset"),
    Family {
        largest: LARGEST_CUBIC,
        ..alternating("horn-trans", 1, nested::horn_trans, "inclusion is transitive on k subsets of X")
    },
    alternating("set-closed", 2, nested::set_closed, "each position is in one of k sets, before a gap in it"),
    alternating("set-obvious", 1, nested::set_obvious, "no strict subset of one of k sets includes it"),
    alternating("set-singletons", 1, nested::set_singletons, "each of k sets has at most one element"),
    fixed("coins", coins::coins, "the greatest amount that coins of 2k+1 and 2k+3 cannot pay"),
    fixed("tower", tower::tower, "nested counters, non-elementary: n = 2, 8, 2048, 2^2059, ..."),
    fixed("tree-zigzag", trees::zigzag, "in WS2S, A lies on a path and has k nodes with turns between them"),
    alternating("tree-horn", 1, trees::horn_children, "in WS2S, each of k sets passes inclusion in X to children of the next"),
];

impl Family {
    /// The least number of alternations, which is also the default, if it can be chosen.
    pub(crate) fn fewest_alternations(&self) -> Option<u32> {
        match self.text {
            Text::Fixed(_) => None,
            Text::Alternating { fewest, .. } => Some(fewest),
        }
    }

    /// The sizes that have a member with so many alternations.
    pub(crate) fn sizes(&self, alternations: Option<u32>) -> Result<RangeInclusive<u32>, Error> {
        let Self { name, largest, .. } = *self;
        let Some(wanted) = alternations else { return Ok(1..=largest) };
        let fewest = self.fewest_alternations().ok_or_else(|| {
            Error::input(format!("`{name}` does not take `--alternations`"))
                .with_help("`mso gen --list` shows the families that do")
        })?;
        let most = fewest + largest - 1;
        if !(fewest..=most).contains(&wanted) {
            return Err(Error::input(format!("`{name}` has from {fewest} to {most} alternations")));
        }
        Ok(wanted - fewest + 1..=largest)
    }

    /// Fails unless there is such a member.
    pub(crate) fn check(&self, k: u32, alternations: Option<u32>) -> Result<(), Error> {
        let sizes = self.sizes(alternations)?;
        if sizes.contains(&k) {
            return Ok(());
        }
        let (name, (least, largest)) = (self.name, sizes.into_inner());
        let with = alternations.map_or(String::new(), |n| format!(" with {n} alternations"));
        Err(Error::input(format!("`{name}`{with} has sizes from {least} to {largest}, not {k}")))
    }

    pub(crate) fn member(&self, k: u32, alternations: Option<u32>) -> Result<String, Error> {
        self.check(k, alternations)?;
        Ok(match self.text {
            Text::Fixed(write) => write(k),
            Text::Alternating { fewest, write } => write(k, alternations.unwrap_or(fewest)),
        })
    }
}

/// One conjunct on each line.
fn conjunction(conjuncts: impl Iterator<Item = String>) -> String {
    let conjuncts = Vec::from_iter(conjuncts);
    if conjuncts.is_empty() { "true".into() } else { conjuncts.join("\n  & ") }
}
