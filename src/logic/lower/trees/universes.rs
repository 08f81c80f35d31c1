//! The universes that variables and terms lie in.

use super::super::Lowering;
use super::super::scope::Symbol;
use super::super::term::{SetId, SetNode, Value};
use super::Home;
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{Anchor, Formula, NodeTerm, Var};
use crate::syntax::ast::{Binder, Expr, Form, Kind, Name, SetOperation};

pub(super) fn united(homes: impl IntoIterator<Item = Home>) -> Home {
    let mut all = Vec::new();
    homes.into_iter().for_each(|home| all.extend_from_slice(&home));
    all.sort_unstable();
    all.dedup();
    all.into()
}

impl<'a> Lowering<'a> {
    /// Whether there are several, so that it matters which a variable lies in.
    pub(in super::super) fn has_universes(&self) -> bool {
        self.trees.as_ref().is_some_and(|trees| trees.everywhere.len() > 1)
    }

    pub(in super::super) fn home_of(&self, var: Var) -> Home {
        self.forest().homes.get(&var).unwrap_or(&self.forest().everywhere).clone()
    }

    pub(in super::super) fn settle(&mut self, var: Var, home: Home) {
        let Some(trees) = &mut self.trees else { return };
        if home == trees.everywhere {
            trees.homes.remove(&var)
        } else {
            trees.homes.insert(var, home)
        };
    }

    /// Gives a new variable the universes of its declaration's list.
    pub(in super::super) fn confine(&mut self, var: Var, binder: &Binder<'a>) -> Result<(), Error> {
        let Some(first) = binder.universes.first() else { return Ok(()) };
        self.require_trees(first.span, "a list of universes")?;
        if binder.kind == Kind::Boolean {
            return Err(self.error(first.span, "a Boolean lies in no universe"));
        }
        self.listed(binder.universes).map(|home| self.settle(var, home))
    }

    /// The universes of some names, of which a variable's stands for its own.
    pub(super) fn listed(&self, names: &[Name<'a>]) -> Result<Home, Error> {
        let home = |&name: &Name<'a>| match self.resolve(name)? {
            Symbol::Universe(number) => Ok(Home::from([number])),
            Symbol::Bound(bound) if bound.is_universe || bound.var.kind() != Kind::Boolean => {
                self.named_as_universes.borrow_mut().insert(bound.var);
                Ok(self.home_of(bound.var))
            }
            Symbol::Free(var) if var.kind() != Kind::Boolean => Ok(self.home_of(var)),
            _ => Err(self.error(
                name.span,
                format!("`{}` is neither a universe nor lies in any", name.text),
            )),
        };
        names.iter().map(home).collect::<Result<Vec<Home>, Error>>().map(united)
    }

    /// A variable without a value, which lies in the universes that an argument names or lies in.
    pub(in super::super) fn universe_argument(&mut self, expr: &'a Expr<'a>) -> Result<Var, Error> {
        let var = self.store.fresh(Kind::Boolean);
        if let Form::Name(text) = expr.form {
            self.listed(&[Name { text, span: expr.span }]).map(|home| self.settle(var, home))?;
            return Ok(var);
        }
        let marks = (self.needs.len(), self.definitions.len());
        match self.value(expr)? {
            term @ (Value::Node(_) | Value::Set(_)) => self.settle_like(var, &term),
            other => return Err(self.mismatch(expr, "a universe", &other)),
        }
        // The term's value is not used.
        let named = self.needs.drain(marks.0..).filter_map(|need| need.occurrence());
        self.named_as_universes.get_mut().extend(named);
        self.definitions.truncate(marks.1);
        Ok(var)
    }

    /// Gives a variable that stands for a term the universes of that.
    pub(in super::super) fn settle_like(&mut self, var: Var, value: &Value) {
        match value {
            _ if !self.has_universes() => {}
            Value::Node(node) => self.settle(var, self.home_of_node(node)),
            Value::Set(set) => self.settle(var, self.home_of_set(*set)),
            _ => {}
        }
    }

    pub(super) fn home_of_node(&self, node: &NodeTerm) -> Home {
        match node.anchor {
            Anchor::Var(var) => self.home_of(var),
            Anchor::Root(universe) => [universe].into(),
        }
    }

    pub(super) fn home_of_set(&self, set: SetId) -> Home {
        deeper(|| match *self.set_node(set) {
            SetNode::Variable(var) | SetNode::Such(var, _) => self.home_of(var),
            SetNode::Joined(SetOperation::Difference, set, _)
            | SetNode::Down(set, _)
            | SetNode::Up(set) => self.home_of_set(set),
            SetNode::Joined(_, a, b) => united([self.home_of_set(a), self.home_of_set(b)]),
            SetNode::Nodes(ref nodes) => united(nodes.iter().map(|it| self.home_of_node(it))),
            SetNode::Below(_) | SetNode::Ranges(_) | SetNode::Shifted(..) => {
                self.forest().everywhere.clone()
            }
        })
    }

    /// Keeps the universes of a free or an exported variable for the questions that follow.
    pub(in super::super) fn note_home(&mut self, var: Var) {
        if let Some((trees, forest)) = self.trees.as_ref().zip(self.theory.forest.as_mut()) {
            forest.homes.extend(trees.homes.get(&var).map(|home| (var, home.to_vec())));
        }
    }

    /// That the variable lies in its universes, if it is confined.
    pub(in super::super) fn range_of(&mut self, var: Var) -> Option<Formula> {
        let home =
            self.trees.as_ref()?.homes.get(&var).filter(|_| var.kind() != Kind::Boolean)?.clone();
        let (forest, store) = self.forest_and_store();
        Some(store.of_each_node(var, |store, node| forest.in_universes(node, &home, store)))
    }
}
