//! Which guards of two lists may hold together, without trying every pair.
//!
//! The guards of one list are the leaves of a tree of unions, and each of the other list goes down
//! only where it meets the union. Between two tables of n disjoint rules, that takes n log n steps.

use super::{Decider, Diagram, SMALL_ALLOWANCE};
use crate::error::Error;
use crate::transducer::term::Term;

impl Decider<'_> {
    /// For each of the guards, the ascending places of all `others` that it meets, and maybe more.
    pub(in crate::transducer) fn partners(
        &mut self,
        guards: &[Term],
        others: &[Term],
    ) -> Result<Vec<Vec<usize>>, Error> {
        if guards.len().min(others.len()) < self.budget().tuning.many_guards {
            return Ok(vec![Vec::from_iter(0..others.len()); guards.len()]);
        }
        // The children of node i are 2i and 2i + 1.
        let leaves = others.len().next_power_of_two();
        let mut unions = vec![self.diagrams.no.clone(); 2 * leaves];
        for (leaf, &other) in unions[leaves..].iter_mut().zip(others) {
            *leaf = self.superset(other)?;
        }
        for at in (1..leaves).rev() {
            let (left, right) = (&unions[2 * at], &unions[2 * at + 1]);
            let union = self.diagrams.within(SMALL_ALLOWANCE, |it| it.or(left, right))?;
            unions[at] = union.unwrap_or_else(|| self.diagrams.yes.clone());
        }
        let mut all = Vec::new();
        for &guard in guards {
            let (set, mut found, mut pending) = (self.superset(guard)?, Vec::new(), vec![1]);
            while let Some(at) = pending.pop() {
                let both = self.diagrams.within(SMALL_ALLOWANCE, |it| it.and(&set, &unions[at]))?;
                match at.checked_sub(leaves) {
                    _ if both.as_ref() == Some(&self.diagrams.no) => {}
                    Some(place) => found.extend((place < others.len()).then_some(place)),
                    None => pending.extend([2 * at + 1, 2 * at]),
                }
            }
            all.push(found);
        }
        Ok(all)
    }

    /// The points at which the guard holds, and more if it has costly conjuncts.
    fn superset(&mut self, guard: Term) -> Result<Diagram, Error> {
        let cheap = self.without_costly_conjuncts(guard);
        self.diagram(cheap.unwrap_or(guard))
    }
}
