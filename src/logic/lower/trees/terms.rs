//! Terms for nodes and for sets of them, and the relations between nodes.

use super::super::Lowering;
use super::super::term::{SetId, SetNode, Value};
use super::universes::united;
use crate::error::Error;
use crate::logic::{Anchor, Formula, NodeTerm};
use crate::syntax::ast::{Expr, Kind, Name, Relation, SetOperation, Span};
use crate::trees::Side;

/// Each step is a state of an automaton, and its table has a row and a column for each.
const MAX_STEPS: usize = 10_000;
/// A comparison has an atom for each beginning of a path, so a longer one looks at the limits.
const FEW_STEPS: usize = 64;

impl<'a> Lowering<'a> {
    pub(in super::super) fn node(&mut self, expr: &'a Expr<'a>) -> Result<NodeTerm, Error> {
        let value = self.value(expr)?;
        self.as_node(expr, value)
    }

    fn as_node(&self, expr: &'a Expr<'a>, value: Value) -> Result<NodeTerm, Error> {
        match value {
            Value::Node(node) => Ok(node),
            Value::Integer(_) => {
                self.require_words(expr.span, "a number").map(|()| Anchor::Root(0).into())
            }
            other => Err(self.mismatch(expr, "a position", &other)),
        }
    }

    /// `term.digits`
    pub(in super::super) fn step(
        &mut self,
        term: &'a Expr<'a>,
        digits: Name<'a>,
    ) -> Result<Value, Error> {
        self.require_trees(digits.span, "a step to a child")?;
        let path = Side::spelled(digits.text)
            .ok_or_else(|| self.error(digits.span, "a step is 0 or 1"))?;
        self.warn_of_layout(digits.span);
        Ok(match self.value(term)? {
            Value::Set(set) => {
                self.require_short(digits.span, path.len())?;
                Value::Set(self.add_set(SetNode::Down(set, path.into())))
            }
            other => Value::Node(self.down(digits.span, &self.as_node(term, other)?, &path)?),
        })
    }

    pub(super) fn down(
        &self,
        span: Span,
        node: &NodeTerm,
        path: &[Side],
    ) -> Result<NodeTerm, Error> {
        self.require_short(span, node.path.len() + path.len()).map(|()| node.down(path))
    }

    fn warn_of_layout(&mut self, step: Span) {
        if self.forest().types.is_some() {
            self.warn(step, "this step depends on how values are laid out; `succ` does not");
        }
    }

    fn require_short(&self, span: Span, steps: usize) -> Result<(), Error> {
        if steps > MAX_STEPS {
            return Err(self.error(span, format!("a term has at most {MAX_STEPS} steps")));
        }
        if steps > FEW_STEPS { self.check_limits(span) } else { Ok(()) }
    }

    /// `term^`
    pub(in super::super) fn parent(
        &mut self,
        span: Span,
        term: &'a Expr<'a>,
    ) -> Result<Value, Error> {
        self.require_trees(span, "`^`")?;
        self.warn_of_layout(span);
        let node = match self.value(term)? {
            Value::Set(set) => return Ok(Value::Set(self.add_set(SetNode::Up(set)))),
            other => self.as_node(term, other)?,
        };
        if !node.path.is_empty() || matches!(node.anchor, Anchor::Root(_)) {
            return Ok(Value::Node(node.cut(node.path.len().saturating_sub(1))));
        }
        let helper = self.store.fresh(Kind::Position);
        self.settle(helper, self.home_of_node(&node));
        let definition =
            self.has_child(&helper.into(), |this, child| this.store.same_node(child, &node));
        self.definitions.push((helper, definition));
        Ok(Value::Node(helper.into()))
    }

    /// That `holds` does of some node whose parent is this one, as a root's is itself.
    pub(super) fn has_child(
        &mut self,
        node: &NodeTerm,
        mut holds: impl FnMut(&mut Self, &NodeTerm) -> Formula,
    ) -> Formula {
        let [left, right] = Side::BOTH.map(|side| holds(self, &node.down(&[side])));
        let own = [self.is_root(node, &self.forest().everywhere.clone()), holds(self, node)];
        let own = self.store.and(own);
        self.store.or([left, right, own])
    }

    pub(super) fn is_root(&mut self, node: &NodeTerm, universes: &[usize]) -> Formula {
        let roots = Vec::from_iter(universes.iter().map(|&it| NodeTerm::from(Anchor::Root(it))));
        self.store.among_nodes(node, &roots)
    }

    /// `{a, b, ..., c}`
    pub(in super::super) fn node_literal(
        &mut self,
        span: Span,
        elements: &[(&'a Expr<'a>, Option<&'a Expr<'a>>)],
    ) -> Result<SetNode, Error> {
        if elements.is_empty() {
            return Err(self
                .error(span, "the empty set is no term on trees")
                .with_help("write `empty(P)`"));
        }
        let (mut nodes, mut ranges) = (Vec::new(), Vec::new());
        for &(first, last) in elements {
            match last {
                None => nodes.push(self.node(first)?),
                Some(last) => ranges.push(self.node_range(first, last)?),
            }
        }
        Ok(ranges.into_iter().fold(SetNode::Nodes(nodes.into()), |all, range| {
            SetNode::Joined(SetOperation::Union, self.add_set(all), self.add_set(range))
        }))
    }

    /// The nodes z with `first <= z & z <= last`. Those are atoms, which choose values for their terms.
    fn node_range(&mut self, first: &'a Expr<'a>, last: &'a Expr<'a>) -> Result<SetNode, Error> {
        let var = self.store.fresh(Kind::Position);
        let from = self.atom(|this| {
            let first = this.node(first)?;
            this.settle(var, this.home_of_node(&first));
            Ok(this.store.above(&first, &var.into(), false))
        })?;
        let to = self.atom(|this| {
            let last = this.node(last)?;
            let both = united([this.home_of(var), this.home_of_node(&last)]);
            this.settle(var, both);
            Ok(this.store.above(&var.into(), &last, false))
        })?;
        Ok(SetNode::Such(var, self.store.and([from, to])))
    }

    /// `node in set.path`
    pub(in super::super) fn in_set_below(
        &mut self,
        node: &NodeTerm,
        set: SetId,
        path: &[Side],
    ) -> Formula {
        if node.path.ends_with(path) {
            return self.member(node.cut(node.path.len() - path.len()), set);
        }
        self.some_element(set, |this, source| {
            this.store.same_node(&NodeTerm::from(source).down(path), node)
        })
    }

    /// `node in set^`
    pub(in super::super) fn in_set_above(&mut self, node: &NodeTerm, set: SetId) -> Formula {
        if let SetNode::Variable(_) = self.set_node(set) {
            return self.has_child(node, |this, child| this.member(child.clone(), set));
        }
        // Asking the set three times would triple the formula with each `^`.
        self.some_element(set, |this, source| {
            this.has_child(node, |this, child| this.store.same_node(child, &source.into()))
        })
    }

    /// A relation between terms, other than the negations and `sub`.
    pub(in super::super) fn node_relation(
        &mut self,
        relation: Relation,
        a: &'a Expr<'a>,
        b: &'a Expr<'a>,
    ) -> Result<Formula, Error> {
        let first = match (self.value(a)?, relation) {
            (Value::Set(a), Relation::Equal) => return self.set(b).map(|b| self.same_set(a, b)),
            (other, _) => self.as_node(a, other)?,
        };
        if relation == Relation::In {
            return self.set(b).map(|set| self.member(first, set));
        }
        let (second, store) = (self.node(b)?, &mut self.store);
        Ok(match relation {
            Relation::Less | Relation::LessEqual => {
                store.above(&first, &second, relation == Relation::Less)
            }
            Relation::Greater | Relation::GreaterEqual => {
                store.above(&second, &first, relation == Relation::Greater)
            }
            _ => store.same_node(&first, &second),
        })
    }
}
