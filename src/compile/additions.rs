//! Formulas that are made while the compiler works.

use std::sync::Arc;

use super::{Compiler, Kernel, Setting};
use crate::limits::{Limit, Stop};
use crate::logic::{Claim, Rewriter, Store};

/// Making a node takes about as long as this many steps of the kernel.
const STEPS_PER_NODE: usize = 32;

impl<K: Kernel> Compiler<'_, K> {
    /// The store, which is first copied if it is still the original.
    pub(crate) fn own_store(&mut self) -> Result<&mut Store, Limit> {
        Store::to_mut(&mut self.store, self.setting.budget)
    }

    /// The same without a look at the limits, for after [`Compiler::own_store`].
    pub(crate) fn store_mut(&mut self) -> &mut Store {
        Arc::make_mut(&mut self.store)
    }

    /// The nodes and variables that a new version of the original formulas is worth.
    pub(crate) fn fair_growth(&self) -> usize {
        self.tuning().fair_growth.at(self.original.extent())
    }

    /// The claim that `make` gives, rewritten and ready to be built.
    pub(crate) fn add_claim(
        &mut self,
        make: impl FnOnce(&mut Store) -> Result<Claim, Limit>,
    ) -> Result<Claim, Stop> {
        let steps = self.meter.allowance().saturating_sub(self.meter.spent());
        let growth = usize::try_from(steps).unwrap_or(usize::MAX) / STEPS_PER_NODE;
        let claim = self.add_claim_within(growth, make)?;
        if claim.is_none() {
            // It may have gone to variables, which are not charged. The next turn must be longer.
            let left = self.meter.allowance().saturating_sub(self.meter.spent());
            self.meter.spend(usize::try_from(left).unwrap_or(usize::MAX))?;
        }
        claim.ok_or(Stop::Allowance)
    }

    /// The same, unless it takes more than `growth` nodes and variables. The meter cannot stop it.
    pub(crate) fn add_claim_within(
        &mut self,
        growth: usize,
        make: impl FnOnce(&mut Store) -> Result<Claim, Limit>,
    ) -> Result<Option<Claim>, Stop> {
        let Setting { budget, techniques, .. } = self.setting;
        let store = Store::to_mut(&mut self.store, budget)?;
        let before = store.len();
        let claim = store.within_growth(growth, |store| {
            let mut claim = make(store)?;
            if !techniques.are_safe() {
                Rewriter::run(store, vec![&mut claim], techniques, budget, &mut self.log.uses)?;
            }
            Ok(claim)
        });
        self.charge_for_nodes(self.store.len() - before)?;
        Ok(claim?.inspect(|claim| self.expect([&claim.defined, &claim.truth])))
    }

    /// Rewrites claims that are going to be asked about in place of the program's own.
    pub(crate) fn turn_to(&mut self, claims: &mut [Claim]) -> Result<(), Limit> {
        let Setting { budget, techniques, .. } = self.setting;
        if !techniques.are_safe() {
            let store = Store::to_mut(&mut self.store, budget)?;
            Rewriter::run(
                store,
                claims.iter_mut().collect(),
                techniques,
                budget,
                &mut self.log.uses,
            )?;
        }
        self.sharing.clear();
        self.expect(claims.iter().flat_map(|claim| [&claim.truth, &claim.defined]));
        Ok(())
    }

    /// Counts the making of so many nodes, and a pass over all, as steps.
    pub(crate) fn charge_for_nodes(&mut self, nodes: usize) -> Result<(), Stop> {
        self.meter.spend(STEPS_PER_NODE * nodes + self.store.len() / 8)
    }

    /// Forgets the formulas that were added to the original store, and all closed automata.
    pub(crate) fn forget_additions(&mut self) {
        let original = self.original.len();
        self.store = self.original.clone();
        self.built.retain(|(formula, closing), variants| {
            variants.retain(|built| built.assumptions.is_empty());
            closing.is_none() && formula.node.index() < original
        });
        self.summaries.clear();
        self.meetings.truncate(original);
        self.sharing.clear();
    }
}
