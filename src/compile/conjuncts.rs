//! The order in which the parts of a conjunction are built: the cheap ones first, since they may
//! spare the others most of their work, or all.

use std::collections::VecDeque;

use super::{Closing, Compiler, Kernel};
use crate::limits::{Stop, Tuning};
use crate::logic::{Formula, Technique};

impl<K: Kernel> Compiler<'_, K> {
    /// Automata whose intersection is that of the parts, each of which is assumed once it is built.
    /// If a quantifier is going to take them, `stay_apart` leaves it the choice of their products.
    pub(crate) fn conjuncts(
        &mut self,
        mut parts: Vec<Formula>,
        stay_apart: bool,
        closing: Option<Closing>,
    ) -> Result<Vec<K>, Stop> {
        parts.sort_by_key(|part| self.store.weight(part));
        let may_wait = self.may(Technique::Context) && !matches!(closing, Some(Closing::Length(_)));
        let mut pending = VecDeque::from_iter(parts.into_iter().map(|part| (part, false)));
        // The factors are multiplied on trial whenever their number has doubled.
        let (mut factors, mut next_trial, mut waiting) = (Vec::new(), 2, 0);
        while let Some((part, has_waited)) = pending.pop_front() {
            if has_waited && factors.len() >= next_trial {
                let size: usize = factors.iter().map(K::size).sum();
                let allowance = 2 * size as u64 + 4000;
                match self.within(allowance, |this| this.multiply(factors.clone()))? {
                    Some(all) if all.as_constant() == Some(false) => return Ok(vec![all]),
                    Some(all) if !stay_apart && all.size() <= 2 * size => factors = vec![all],
                    _ => {}
                }
                next_trial = 2 * factors.len();
            }
            let is_last = pending.is_empty() && factors.len() < next_trial;
            let may_wait =
                may_wait && !has_waited && !is_last && waiting < self.tuning().max_waiting;
            let allowance = if may_wait { self.patience() } else { u64::MAX };
            let Some(factor) = self.within(allowance, |this| this.compile(&part, closing))? else {
                pending.push_back((part, true));
                waiting += 1;
                continue;
            };
            if factor.as_constant() == Some(false) {
                return Ok(vec![factor]);
            }
            if factor.size() <= self.tuning().max_fact {
                self.assume(&part);
            }
            factors.push(factor);
        }
        Ok(factors)
    }

    /// The steps after which a part waits for the others. On trees even an atom takes hundreds, and
    /// giving up throws much away, so there it grows with the work so far.
    fn patience(&self) -> u64 {
        let Tuning { cheap_conjunct, tree_conjunct_share, costly_tree_conjunct, .. } =
            *self.tuning();
        match self.setting.guide {
            None => cheap_conjunct,
            Some(_) => (self.meter.spent().saturating_mul(tree_conjunct_share))
                .clamp(cheap_conjunct, costly_tree_conjunct),
        }
    }
}
