//! The keywords of tree mode that are written like calls.

use std::sync::Arc;

use super::super::Lowering;
use super::super::term::{SetId, SetNode, Value};
use super::types::component_path;
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{Anchor, Formula, NodeTerm};
use crate::syntax::ast::{Expr, Form, Kind, Name, Span, TreeCall};
use crate::trees::SpaceId;

impl<'a> Lowering<'a> {
    pub(in super::super) fn tree_call(
        &mut self,
        span: Span,
        call: &'a TreeCall<'a>,
    ) -> Result<Value, Error> {
        let TreeCall { keyword, arguments, universes } = *call;
        self.require_trees(keyword.span, &format!("`{}`", keyword.text))?;
        match (keyword.text, arguments) {
            ("root", []) if self.forest().universes.is_empty() => {
                Ok(Value::Node(Anchor::Root(0).into()))
            }
            ("root", []) => {
                let help = format!("write `root({})`", self.forest().universes[0].text);
                Err(self
                    .error(span, "once universes are declared, `root` must name one")
                    .with_help(help))
            }
            ("root", [name]) if universes.is_empty() => {
                match self.listed(&[self.name_in(name)?])?[..] {
                    [only] => Ok(Value::Node(Anchor::Root(only).into())),
                    _ => Err(self
                        .error(name.span, "this lies in several universes, so it has no one root")),
                }
            }
            ("tree_root", [set]) => {
                let set = self.set(set)?;
                Ok(Value::Node(self.top_of(set)))
            }
            ("succ", [node, of, variant, component]) => {
                self.successor(keyword, node, [of, variant, component])
            }
            ("const_tree", [node, of, value]) => self.constant_tree(keyword, node, of, value),
            _ => self.atom(|this| this.tree_test(span, call)).map(Value::Formula),
        }
    }

    fn name_in(&self, expr: &Expr<'a>) -> Result<Name<'a>, Error> {
        match expr.form {
            Form::Name(text) => Ok(Name { text, span: expr.span }),
            _ => Err(self.error(expr.span, "expected a name")),
        }
    }

    fn tree_test(
        &mut self,
        span: Span,
        &TreeCall { keyword, arguments, universes }: &TreeCall<'a>,
    ) -> Result<Formula, Error> {
        match (keyword.text, arguments) {
            ("root", [node]) => {
                let (node, home) = (self.node(node)?, self.listed(universes)?);
                Ok(self.is_root(&node, &home))
            }
            ("in_state_space", [term, names @ ..]) if !names.is_empty() => {
                let mut spaces: Vec<SpaceId> =
                    names.iter().map(|it| self.space_named(it)).collect::<Result<_, _>>()?;
                spaces.sort_unstable();
                self.all_in_spaces(term, spaces.into())
            }
            ("sometype", [term]) => self.all_in_spaces(term, self.types(keyword)?.typed_spaces()),
            ("type", [node, of]) => {
                let ((_, spaces), node) = (self.reached_type(keyword, of)?, self.node(node)?);
                Ok(self.store.in_spaces(&node, spaces))
            }
            ("variant", [node, set, of, variant]) => {
                let (number, spaces) = self.reached_type(keyword, of)?;
                let (_, path) =
                    self.variant_named(self.types(keyword)?, number, self.name_in(variant)?)?;
                let (node, set) = (self.node(node)?, self.set(set)?);
                let parts =
                    [self.store.in_spaces(&node, spaces), self.member(node.down(&path), set)];
                Ok(self.store.and(parts))
            }
            ("tree", [set]) => self.set(set).and_then(|set| self.is_value(keyword, set)),
            (name, _) => {
                let usage = match name {
                    "root" => "root(u)` or `root(t, [u, v])",
                    "in_state_space" => "in_state_space(t, a, b)",
                    "type" => "type(t, Type)",
                    "variant" => "variant(t, T, Type, variant)",
                    "succ" => "succ(t, Type, variant, component)",
                    _ => &format!("{name}(T)"),
                };
                Err(self
                    .error(span, format!("`{name}` has the wrong number of arguments"))
                    .with_help(format!("write `{usage}`")))
            }
        }
    }

    fn space_named(&self, expr: &Expr<'a>) -> Result<SpaceId, Error> {
        let (name, trees) = (self.name_in(expr)?, self.forest());
        let found = trees
            .guide
            .ids()
            .find(|&id| trees.has_own_guide && trees.guide.space(id).name == name.text);
        found.ok_or_else(|| {
            self.error(name.span, format!("no `guide` has a state space `{}`", name.text))
        })
    }

    /// A type's number and the spaces of its nodes, of which there must be some.
    fn reached_type(
        &self,
        keyword: Name<'a>,
        expr: &Expr<'a>,
    ) -> Result<(usize, Arc<[SpaceId]>), Error> {
        let (types, name) = (self.types(keyword)?, self.name_in(expr)?);
        let number = self.type_named(types, name)?;
        match types.spaces_of(number) {
            none if none.is_empty() => {
                Err(self
                    .error(name.span, format!("no universe has a node of type `{}`", name.text)))
            }
            spaces => Ok((number, spaces)),
        }
    }

    /// The node, or each element of the set, lies in one of the spaces.
    fn all_in_spaces(
        &mut self,
        term: &'a Expr<'a>,
        spaces: Arc<[SpaceId]>,
    ) -> Result<Formula, Error> {
        Ok(match self.value(term)? {
            Value::Set(set) => {
                !self.some_element(set, |this, it| !this.store.in_spaces(&it.into(), spaces))
            }
            Value::Node(node) => self.store.in_spaces(&node, spaces),
            other => return Err(self.mismatch(term, "a position or a set", &other)),
        })
    }

    fn successor(
        &mut self,
        keyword: Name<'a>,
        node: &'a Expr<'a>,
        names: [&Expr<'a>; 3],
    ) -> Result<Value, Error> {
        let ([of, variant, component], types) =
            (names.map(|it| self.name_in(it)), self.types(keyword)?);
        let (variant, path) = self.variant_named(types, self.type_named(types, of?)?, variant?)?;
        let component = component?;
        let unknown = || {
            self.error(
                component.span,
                format!("`{}` has no component `{}`", variant.name.text, component.text),
            )
        };
        let at = variant
            .components
            .iter()
            .position(|it| it.0.text == component.text)
            .ok_or_else(unknown)?;
        let (node, path) = (self.node(node)?, [path, component_path(variant, at)].concat());
        self.down(keyword.span, &node, &path).map(Value::Node)
    }

    /// A helper for any element that has no ancestor in the set. There may be several, or none.
    fn top_of(&mut self, set: SetId) -> NodeTerm {
        let helper = self.store.fresh(Kind::Position);
        self.settle(helper, self.home_of_set(set));
        self.note_choice(helper);
        let top = NodeTerm::from(helper);
        let parts = [
            self.member(top.clone(), set),
            !self.some_element(set, |this, it| this.store.above(&it.into(), &top, true)),
        ];
        let definition = self.store.and(parts);
        self.definitions.push((helper, definition));
        top
    }

    /// The set is one value: all of it hangs from one typed node, and branches as the types say.
    pub(in super::super) fn is_value(
        &mut self,
        keyword: Name<'a>,
        set: SetId,
    ) -> Result<Formula, Error> {
        let passages = self.types(keyword)?.passages(&self.forest().guide);
        if let SetNode::Variable(var) = *self.set_node(set) {
            return Ok(self.store.is_value(var, passages));
        }
        let helper = self.store.fresh(Kind::Set);
        let own = self.add_set(SetNode::Variable(helper));
        let parts = [self.same_set(own, set), self.store.is_value(helper, passages)];
        let body = self.store.and(parts);
        Ok(self.store.exists(&[helper], body))
    }

    fn constant_tree(
        &mut self,
        keyword: Name<'a>,
        node: &'a Expr<'a>,
        of: &Expr<'a>,
        value: &Expr<'a>,
    ) -> Result<Value, Error> {
        let ((number, spaces), node) = (self.reached_type(keyword, of)?, self.node(node)?);
        // A helper that nothing fits leaves the term without a value.
        let top = self.store.fresh(Kind::Position);
        self.settle(top, self.home_of_node(&node));
        self.note_choice(top);
        let parts =
            [self.store.same_node(&node, &top.into()), self.store.in_spaces(&top.into(), spaces)];
        let definition = self.store.and(parts);
        self.definitions.push((top, definition));
        let mut nodes = vec![top.into()];
        self.add_value(keyword, (number, value), top.into(), &mut nodes)?;
        nodes.sort_by(|a: &NodeTerm, b| a.path.cmp(&b.path));
        nodes.dedup();
        Ok(Value::Set(self.add_set(SetNode::Nodes(nodes.into()))))
    }

    /// Adds the nodes below `top` of a value of the type with this number.
    fn add_value(
        &mut self,
        keyword: Name<'a>,
        (number, value): (usize, &Expr<'a>),
        top: NodeTerm,
        nodes: &mut Vec<NodeTerm>,
    ) -> Result<(), Error> {
        self.check_limits(value.span)?;
        let (name, components) = match value.form {
            Form::Call(name, components) => (name, components),
            _ => (self.name_in(value)?, &[][..]),
        };
        let (variant, path) = self.variant_named(self.types(keyword)?, number, name)?;
        self.require_arity(value.span, name, variant.components.len(), components)?;
        nodes.extend((1..=path.len()).map(|steps| top.down(&path[..steps])));
        let end = self.down(value.span, &top, &path)?;
        for (at, (&(_, of), &component)) in variant.components.iter().zip(components).enumerate() {
            let (path, number) =
                (component_path(variant, at), self.type_named(self.types(keyword)?, of)?);
            nodes.extend((1..=path.len()).map(|steps| end.down(&path[..steps])));
            deeper(|| self.add_value(keyword, (number, component), end.down(&path), nodes))?;
        }
        Ok(())
    }
}
