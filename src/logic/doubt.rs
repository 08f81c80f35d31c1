//! Formulas with parts that have no value, as ordinary logic sees a broken call or `%`.
//!
//! Such a part is lowered to one special Boolean, the *marker*. The formula then *surely* holds if
//! it does with the marker at its worst in each place, and *possibly* holds if it does with the
//! marker at its best. This is Kleene's strong logic: `true | marker` surely holds.

use rustc_hash::FxHashMap;

use super::{Formula, NodeId, Shape, Store, Var};
use crate::limits::{Budget, Limit, deeper};

/// Two formulas without the marker. They are equal if the original had none.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub surely: Formula,
    pub possibly: Formula,
}

/// Takes the marker out of formulas. No `<=>` may have it, since there it has no one sign.
#[derive(Default)]
pub(super) struct Resolver {
    /// By the node, the marker's slot in it and its value; in terms of the node's slots.
    done: FxHashMap<(NodeId, usize, bool), Formula>,
}

impl Resolver {
    /// The formula with `value` for the marker under an even number of negations, and with the
    /// opposite under an odd one.
    pub(super) fn resolve(
        &mut self,
        formula: &Formula,
        marker: Var,
        value: bool,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let Some(slot) = formula.vars.iter().position(|&var| var == marker) else {
            return Ok(formula.clone());
        };
        assert!(!matches!(store.shape(formula), Shape::Iff(..)), "the marker is under `<=>`");
        let value = value != formula.negated;
        let key = (formula.node, slot, value);
        if !self.done.contains_key(&key) {
            store.check(budget)?;
            let in_child = |store: &mut Store, child: &Formula| {
                deeper(|| self.resolve(child, marker.numbered(slot), value, store, budget))
            };
            let in_atom = |_: &mut Store, _: &_| Ok(Formula::constant(value));
            let result = store.map_parts(&formula.in_slots(), in_child, in_atom)?;
            self.done.insert(key, result);
        }
        Ok(self.done[&key].rename(|slot| formula.vars[slot.index()]).negate_if(formula.negated))
    }
}
