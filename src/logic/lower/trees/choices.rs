//! Terms that may have no value, or several: `tree_root`, `const_tree`, and what is made of them.
//!
//! An atom holds if it does for some choice of values. So unlike other terms, such a one cannot be
//! chosen once for a whole macro, nor again for each conjunct of a predicate.

use rustc_hash::FxHashMap;

use super::super::Lowering;
use super::super::term::{SetId, SetNode, Term, Value};
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::Var;

impl Lowering<'_> {
    /// Whether the variable stands for such a term.
    pub(in super::super) fn is_choice(&self, var: Var) -> bool {
        self.trees.as_ref().is_some_and(|trees| trees.choices.contains(&var))
    }

    pub(in super::super) fn note_choice(&mut self, var: Var) {
        self.trees.iter_mut().for_each(|trees| trees.choices.extend([var]));
    }

    /// One more occurrence of a macro's argument, with helpers of its own.
    pub(in super::super) fn choose_again(&mut self, term: &Term) -> Result<Value, Error> {
        let mut copies = FxHashMap::default();
        for &(helper, _) in &term.helpers {
            self.count(self.store.span)?;
            let copy = self.store.fresh(helper.kind());
            self.settle(copy, self.home_of(helper));
            if self.is_choice(helper) {
                self.note_choice(copy);
            }
            copies.insert(helper, copy);
        }
        let rename = |var: Var| copies.get(&var).copied().unwrap_or(var);
        let helpers = term.helpers.iter().map(|(var, it)| (rename(*var), it.rename(rename)));
        self.definitions.extend(helpers);
        Ok(match &term.value {
            Value::Node(node) => Value::Node(node.rename(rename)),
            &Value::Set(set) => Value::Set(self.renamed_set(set, &rename)?),
            other => other.clone(),
        })
    }

    fn renamed_set(&mut self, set: SetId, rename: &impl Fn(Var) -> Var) -> Result<SetId, Error> {
        self.count(self.store.span)?;
        let own = self.set_node(set).clone();
        let mut part = |set| deeper(|| self.renamed_set(set, rename));
        let renamed = match own {
            SetNode::Joined(operation, a, b) => SetNode::Joined(operation, part(a)?, part(b)?),
            SetNode::Down(set, path) => SetNode::Down(part(set)?, path),
            SetNode::Up(set) => SetNode::Up(part(set)?),
            SetNode::Nodes(nodes) => {
                SetNode::Nodes(nodes.iter().map(|it| it.rename(rename)).collect())
            }
            _ => return Ok(set),
        };
        Ok(self.add_set(renamed))
    }
}
