//! The value of a formula at a position far beyond all of its other variables and constants.
//!
//! Sets are finite, so such a position exists; if φ holds there, `ex1 x: φ` is true. That holds on
//! trees too, for a deep node, but which nodes are above it and what its space is stay open.

use rustc_hash::FxHashMap;

use super::Rewriter;
use crate::limits::deeper;
use crate::logic::{Anchor, Atom, Formula, Link, NodeId, Shape, Var};

/// By node, slot, and whether the node lies under a quantifier.
pub(super) type Memo = FxHashMap<(NodeId, Var, bool), Option<bool>>;

impl Rewriter<'_> {
    /// The value for every large enough `x`, where the atoms about `x` alone settle it. Under a
    /// quantifier (`nested`), other variables may lie further out still.
    pub(super) fn far_value(&mut self, formula: &Formula, x: Var, nested: bool) -> Option<bool> {
        let x = x.numbered(formula.vars.iter().position(|&var| var == x)?);
        let key = (formula.node, x, nested);
        let value = match self.far.get(&key) {
            Some(&known) => known,
            None => {
                let value = deeper(|| self.far_value_of_shape(formula, x, nested));
                self.far.insert(key, value);
                value
            }
        };
        value.map(|value| value != formula.negated)
    }

    fn far_value_of_shape(&mut self, formula: &Formula, x: Var, nested: bool) -> Option<bool> {
        match self.store.shape(formula).clone() {
            Shape::Atom(Atom::Among(..)) => Some(false),
            Shape::Atom(Atom::Member(..) | Atom::Equal(..)) if !nested => Some(false),
            // A deep node is below some others, but above none, and in no set.
            Shape::Atom(Atom::Node(node, Link::Above { .. })) if !nested => {
                (node.anchor == Anchor::Var(x)).then_some(false)
            }
            Shape::Atom(Atom::Node(_, Link::In(_) | Link::Is(_))) if !nested => Some(false),
            Shape::Atom(Atom::Before(_, _, later)) if !nested => Some(later == x),
            Shape::And(parts) => {
                let mut all_true = true;
                for part in &parts {
                    match self.far_value(part, x, nested) {
                        Some(false) => return Some(false),
                        value => all_true &= value.is_some(),
                    }
                }
                all_true.then_some(true)
            }
            Shape::Iff(a, b) => {
                Some(self.far_value(&a, x, nested)? == self.far_value(&b, x, nested)?)
            }
            Shape::Exists(_, body) => self.far_value(&body, x, true),
            _ => None,
        }
    }
}
