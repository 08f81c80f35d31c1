//! A claim, specialized to the words of one length. With a constant for the end of the word, or
//! for the reach of the sets, automata stop growing after that many letters, and many quantifiers
//! go away.

use super::{Claim, End, Formula, Point, Replacement, Store, Var};
use crate::limits::{Budget, Limit};
use crate::syntax::ast::Kind;

/// Each variable that is cut off or placed takes a pass over the formula.
const MAX_PASSES: usize = 32;
/// The free positions are placed if there are at most this many ways to do so.
const MAX_PLACEMENTS: i64 = 8;

impl Claim {
    /// A claim that agrees with this one on the words of the length that have all its positions.
    pub(crate) fn at_length(
        &self,
        end: Option<End>,
        length: usize,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (mut claim, length) = (self.clone(), length as i64);
        let constant = |at: i64| Replacement::Point(Point::constant(at));
        for formula in [&mut claim.defined, &mut claim.truth] {
            let known = match end {
                Some(End::Length(end)) => vec![(end, constant(length))],
                Some(End::Last(last)) => vec![(last, constant((length - 1).max(0)))],
                None => few(formula, Kind::Set)
                    .into_iter()
                    .map(|set| (set, Replacement::Below(length)))
                    .collect(),
            };
            for (var, replacement) in known {
                *formula = store.substitute(formula, var, &replacement, budget)?;
            }
        }
        let positions = few(&claim.truth, Kind::Position);
        if length.checked_pow(positions.len() as u32).is_some_and(|ways| ways <= MAX_PLACEMENTS) {
            // `φ(x)` is `x = 0 & φ(0) | x = 1 & φ(1) | …`, up to the length.
            for position in positions {
                let mut cases = Vec::new();
                for at in 0..length {
                    let there = store.substitute(&claim.truth, position, &constant(at), budget)?;
                    let parts = [store.equal(position.into(), Point::constant(at)), there];
                    cases.push(store.and(parts));
                }
                claim.truth = store.or(cases);
            }
        }
        Ok(claim)
    }
}

/// The formula's variables of one kind, or none if they are too many.
fn few(formula: &Formula, kind: Kind) -> Vec<Var> {
    let vars: Vec<Var> = formula.vars.iter().copied().filter(|var| var.kind() == kind).collect();
    if vars.len() <= MAX_PASSES { vars } else { Vec::new() }
}
