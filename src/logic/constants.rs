//! Putting in the values of many variables in one pass.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Formula, NodeId, Replacement, Store, Var};
use crate::limits::{Budget, Limit, deeper};

/// For each slot of a node, the variable of the whole formula that it is, if that has a value.
type Origins = SmallVec<[Option<Var>; 4]>;

struct Filling<'a> {
    constants: &'a FxHashMap<Var, Replacement>,
    budget: &'a Budget,
    /// In terms of the node's slots.
    done: FxHashMap<(NodeId, Origins), Formula>,
}

impl Store {
    /// `formula` with replacements that have no variables of their own.
    pub(crate) fn with_constants(
        &mut self,
        formula: &Formula,
        constants: &FxHashMap<Var, Replacement>,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let origins = formula.vars.iter().map(|var| constants.contains_key(var).then_some(*var));
        Filling { constants, budget, done: FxHashMap::default() }.fill(
            self,
            formula,
            origins.collect(),
        )
    }
}

impl Filling<'_> {
    fn fill(
        &mut self,
        store: &mut Store,
        formula: &Formula,
        origins: Origins,
    ) -> Result<Formula, Limit> {
        if origins.iter().all(Option::is_none) {
            return Ok(formula.clone());
        }
        let key = (formula.node, origins);
        let result = match self.done.get(&key) {
            Some(known) => known.clone(),
            None => {
                store.check(self.budget)?;
                let result = deeper(|| self.fill_node(store, &formula.in_slots(), &key.1))?;
                self.done.entry(key).or_insert(result).clone()
            }
        };
        Ok(result.rename(|slot| formula.vars[slot.index()]).negate_if(formula.negated))
    }

    fn fill_node(
        &mut self,
        store: &mut Store,
        node: &Formula,
        origins: &Origins,
    ) -> Result<Formula, Limit> {
        let (constants, budget) = (self.constants, self.budget);
        let in_child = |store: &mut Store, child: &Formula| {
            // Bound variables are numbered after the slots.
            let own = child.vars.iter().map(|var| origins.get(var.index()).copied().flatten());
            self.fill(store, child, own.collect())
        };
        store.map_parts(node, in_child, |store, _| {
            let mut known =
                node.vars.iter().zip(origins).filter_map(|(&slot, it)| Some((slot, (*it)?)));
            known.try_fold(node.clone(), |atom, (slot, var)| {
                store.substitute(&atom, slot, &constants[&var], budget)
            })
        })
    }
}
