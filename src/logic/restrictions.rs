//! Repeating restrictions inside the formulas that they stand beside.
//!
//! `r & φ` stays the same if any subformula ψ of φ becomes `r & ψ`. A restriction such as
//! `P sub {0,...,3}` then keeps the automaton of every subformula about P small.

use rustc_hash::FxHashMap;

use super::{Claim, Formula, NodeId, Shape, Store, Var};
use crate::limits::{Budget, Limit, deeper};

/// Lowering puts restrictions below at most this many conjunctions.
const MAX_DEPTH: usize = 3;
/// Further restrictions are not repeated, so that the work stays linear.
const MAX_REPEATED: usize = 64;

struct Repeater<'a> {
    store: &'a mut Store,
    budget: &'a Budget,
    /// By node and restrictions, all in terms of the node's slots.
    done: FxHashMap<(NodeId, Vec<Formula>), Formula>,
}

impl Claim {
    /// The same claim, with its restrictions repeated in every conjunction and under every
    /// quantifier that has all of their variables. Padding must make no difference to it.
    pub(crate) fn with_repeated_restrictions(
        &self,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut repeater = Repeater { store, budget, done: FxHashMap::default() };
        let mut outer = Vec::new();
        repeater.collect(&self.defined, MAX_DEPTH, &mut outer);
        Ok(Self::new(repeater.repeat(&self.defined, &[])?, repeater.repeat(&self.truth, &outer)?))
    }
}

impl Repeater<'_> {
    /// Adds the restrictions among the formula's conjuncts.
    fn collect(&self, formula: &Formula, depth: usize, found: &mut Vec<Formula>) {
        if found.len() == MAX_REPEATED {
            return;
        }
        if self.store.is_restriction(formula) {
            found.extend((!found.contains(formula)).then(|| formula.clone()));
        } else if depth > 0 && !formula.negated {
            for part in self.store.parts(formula).unwrap_or_default() {
                self.collect(&part, depth - 1, found);
            }
        }
    }

    /// A formula that agrees with this one wherever the `known` ones hold.
    fn repeat(&mut self, formula: &Formula, known: &[Formula]) -> Result<Formula, Limit> {
        if let Shape::True | Shape::Atom(_) | Shape::Prefix(_) = self.store.shape(formula) {
            return Ok(formula.clone());
        }
        self.store.check(self.budget)?;
        let slot = |var: Var| formula.vars.iter().position(|&own| own == var);
        let own = known.iter().filter(|it| it.vars.iter().all(|&var| slot(var).is_some()));
        let own = own.map(|it| it.rename(|var| var.numbered(slot(var).unwrap_or_default())));
        let key = (formula.node, own.collect());
        let result = match self.done.get(&key) {
            Some(result) => result.clone(),
            None => {
                let result = deeper(|| self.repeat_in_node(&formula.in_slots(), &key.1))?;
                self.done.entry(key).or_insert(result).clone()
            }
        };
        Ok(result.rename(|slot| formula.vars[slot.index()]).negate_if(formula.negated))
    }

    fn repeat_in_node(&mut self, node: &Formula, known: &[Formula]) -> Result<Formula, Limit> {
        let mut conjuncts = known.to_vec();
        let (shape, span) = (self.store.open(node), self.store.span_of(node));
        let mut bound = Vec::new();
        match shape {
            Shape::And(parts) => {
                // Only later parts may rely on a part, or two could justify each other's failure.
                let mut known = known.to_vec();
                for part in parts {
                    conjuncts.push(self.repeat(&part, &known)?);
                    self.collect(&part, MAX_DEPTH - 1, &mut known);
                }
            }
            Shape::Iff(a, b) => {
                let (a, b) = (self.repeat(&a, known)?, self.repeat(&b, known)?);
                conjuncts = vec![self.store.iff(a, b)];
            }
            Shape::Exists(vars, body) => {
                conjuncts.push(self.repeat(&body, known)?);
                bound = vars;
            }
            Shape::True | Shape::Atom(_) | Shape::Prefix(_) => return Ok(node.clone()),
        }
        self.store.span = span;
        let body = self.store.and(conjuncts);
        Ok(self.store.exists(&bound, body))
    }
}
