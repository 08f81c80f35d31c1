//! Position and set terms, and the core formulas for relations between them.
//!
//! Terms leave no variable behind, except for `min`, `max` and `%`: a set term is only ever asked
//! whether it has a given element.

use std::rc::Rc;

use super::Lowering;
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{End, Formula, NodeTerm, Point, Replacement, Var};
use crate::syntax::ast::{Kind, SetOperation, Span};
use crate::trees::Path;

/// The greater of a point and a floor, which is how subtraction stops at 0.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    pub point: Point,
    floor: i64,
}

impl From<Point> for Position {
    fn from(point: Point) -> Self {
        Self { point, floor: 0 }.plus(0)
    }
}

impl Position {
    pub(super) fn plus(self, more: i64) -> Self {
        let (mut point, floor) = (self.point.plus(more), (self.floor + more).max(0));
        if point.var.is_none() {
            point.offset = point.offset.max(floor);
        }
        Self { point, floor: floor.max(point.offset) }
    }

    /// The floor, if the point can lie below it.
    fn floor(self) -> Option<Point> {
        (self.floor > self.point.offset).then_some(Point::constant(self.floor))
    }

    /// The points of which it is the greatest.
    fn candidates(self) -> impl Iterator<Item = Point> {
        std::iter::once(self.point).chain(self.floor())
    }
}

#[derive(Clone, Copy)]
pub(super) struct SetId(usize);

#[derive(Clone)]
pub(super) enum SetNode {
    Variable(Var),
    /// All positions before this one.
    Below(Var),
    /// Ranges with their first and their last position.
    Ranges(Rc<[(Position, Position)]>),
    Joined(SetOperation, SetId, SetId),
    Shifted(SetId, i64),
    Nodes(Rc<[NodeTerm]>),
    /// The nodes that the formula holds of, in the place of the variable.
    Such(Var, Formula),
    Down(SetId, Path),
    Up(SetId),
}

/// What a set is asked about. A variable is a point on trees too.
#[derive(Clone)]
pub(super) enum Element {
    Point(Point),
    Node(NodeTerm),
}

impl From<Point> for Element {
    fn from(point: Point) -> Self {
        Self::Point(point)
    }
}

impl From<Var> for Element {
    fn from(var: Var) -> Self {
        Self::Point(var.into())
    }
}

impl From<NodeTerm> for Element {
    fn from(node: NodeTerm) -> Self {
        Self::Node(node)
    }
}

impl Element {
    fn point(&self) -> Point {
        let Self::Point(point) = self else { unreachable!("no set of numbers occurs on trees") };
        *point
    }

    fn node(&self) -> NodeTerm {
        match self {
            Self::Point(point) => point.var.expect("no number occurs on trees").into(),
            Self::Node(node) => node.clone(),
        }
    }
}

/// What an expression stands for.
#[derive(Clone)]
pub(super) enum Value {
    Formula(Formula),
    Integer(i64),
    Position(Position),
    Node(NodeTerm),
    Set(SetId),
}

/// An argument that is no variable.
pub(super) struct Term {
    pub value: Value,
    /// Those of its `min`, `max` and `%`, each with what fixes its value.
    pub helpers: Vec<(Var, Formula)>,
    /// That the variable which stands for it has its value.
    pub definition: Formula,
    /// That it has a value, which only in ordinary logic it may lack.
    pub has_value: Formula,
}

impl Value {
    pub(super) fn describe(&self) -> &'static str {
        match self {
            Self::Formula(_) => "a formula",
            Self::Integer(_) => "a number",
            Self::Position(_) | Self::Node(_) => "a position",
            Self::Set(_) => "a set",
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn add_set(&mut self, node: SetNode) -> SetId {
        self.sets.push(node);
        SetId(self.sets.len() - 1)
    }

    pub(super) fn set_node(&self, set: SetId) -> &SetNode {
        &self.sets[set.0]
    }

    /// Lowers a relation between terms, and quantifies the helper variables of those.
    pub(super) fn atom(
        &mut self,
        lower: impl FnOnce(&mut Self) -> Result<Formula, Error>,
    ) -> Result<Formula, Error> {
        let mark = self.definitions.len();
        let atom = lower(self)?;
        let helpers = self.definitions.split_off(mark);
        Ok(self.with_helpers(helpers, atom))
    }

    /// `body` for a value that each helper's definition allows. Only a choice may have other than one.
    pub(super) fn with_helpers(&mut self, helpers: Vec<(Var, Formula)>, body: Formula) -> Formula {
        let have_values = !helpers.iter().any(|&(helper, _)| self.is_choice(helper));
        if helpers.is_empty() || body.as_constant().is_some() && have_values {
            return body;
        }
        let (vars, definitions): (Vec<Var>, Vec<Formula>) = helpers.into_iter().unzip();
        let body = self.store().and(definitions.into_iter().chain([body]));
        self.store().exists(&vars, body)
    }

    /// The formula that says that `var` has the value, which is of its kind.
    pub(super) fn has_value(&mut self, var: Var, value: Value) -> Formula {
        match value {
            Value::Formula(formula) => {
                let variable = self.store().boolean(var);
                self.store().iff(variable, formula)
            }
            Value::Integer(at) => self.store().equal(Point::constant(at), var.into()),
            Value::Position(position) => self.same_position(position, Point::from(var).into()),
            Value::Node(node) => self.store.same_node(&node, &var.into()),
            Value::Set(set) => {
                let variable = self.add_set(SetNode::Variable(var));
                self.same_set(variable, set)
            }
        }
    }

    /// What a core formula has for the variable. It has none for the `allpos` set.
    pub(super) fn stand_in(&self, var: Var) -> Replacement {
        match self.theory.end {
            Some(End::Length(end)) if self.all_positions == Some(var) => Replacement::Before(end),
            _ => Replacement::Var(var),
        }
    }

    /// What `holds` says of the position: of its point, or of its floor where that is greater.
    pub(super) fn by_cases(
        &mut self,
        position: Position,
        mut holds: impl FnMut(&mut Self, Point) -> Formula,
    ) -> Formula {
        let regular = holds(self, position.point);
        let Some(floor) = position.floor() else { return regular };
        let stopped = holds(self, floor);
        let is_regular = self.store().at_most(floor, position.point);
        self.store().if_else(is_regular, regular, stopped)
    }

    pub(super) fn same_position(&mut self, a: Position, b: Position) -> Formula {
        self.by_cases(a, |this, a| this.by_cases(b, |this, b| this.store().equal(a, b)))
    }

    pub(super) fn at_most(&mut self, a: Position, b: Position) -> Formula {
        let store = self.store();
        let mut below = |a: Point| {
            let cases: Vec<Formula> = b.candidates().map(|b| store.at_most(a, b)).collect();
            store.or(cases)
        };
        let all: Vec<Formula> = a.candidates().map(&mut below).collect();
        store.and(all)
    }

    /// The set has the element, which is taken not to be negative.
    pub(super) fn member(&mut self, element: impl Into<Element>, set: SetId) -> Formula {
        self.has_element(&element.into(), set)
    }

    fn has_element(&mut self, element: &Element, set: SetId) -> Formula {
        deeper(|| match self.sets[set.0].clone() {
            SetNode::Variable(var) => match element {
                Element::Point(point) => self.store.member(*point, var),
                Element::Node(node) => self.store.node_in(node, var),
            },
            SetNode::Below(end) => self.store().less(element.point(), end.into()),
            SetNode::Ranges(ranges) => self.in_ranges(element.point(), &ranges),
            SetNode::Nodes(nodes) => self.store.among_nodes(&element.node(), &nodes),
            SetNode::Such(var, holds) => {
                let parts = [self.store.same_node(&element.node(), &var.into()), holds];
                let body = self.store.and(parts);
                self.store.exists(&[var], body)
            }
            SetNode::Down(set, path) => self.in_set_below(&element.node(), set, &path),
            SetNode::Up(set) => self.in_set_above(&element.node(), set),
            SetNode::Joined(operation, ..) => {
                // A chain of one operation is one connective; see the `connective` module.
                let (mut first, mut others) = (set, Vec::new());
                while let SetNode::Joined(own, left, right) = self.sets[first.0]
                    && own == operation
                {
                    others.push(right);
                    first = left;
                }
                let mut parts = vec![self.has_element(element, first)];
                for other in others.into_iter().rev() {
                    parts.push(
                        self.has_element(element, other)
                            .negate_if(operation == SetOperation::Difference),
                    );
                }
                if operation == SetOperation::Union {
                    self.store().or(parts)
                } else {
                    self.store().and(parts)
                }
            }
            SetNode::Shifted(set, by @ 0..) => {
                let source = element.point().plus(-by);
                let exists = self.store().at_most(Point::constant(0), source);
                let member = self.member(source, set);
                self.store().and([exists, member])
            }
            SetNode::Shifted(set, by) => self.some_element(set, |this, source| {
                let moved = Position::from(Point::from(source)).plus(by);
                this.by_cases(moved, |this, moved| this.store().equal(moved, element.point()))
            }),
        })
    }

    fn in_ranges(&mut self, point: Point, ranges: &[(Position, Position)]) -> Formula {
        let (mut constant, mut cases) = (Vec::new(), Vec::new());
        // The point is not negative, so it needs no floor.
        let position = Position { point, floor: point.offset };
        for &(first, last) in ranges {
            if first.point.var.is_none() && last.point.var.is_none() {
                constant.push((first.point.offset, last.point.offset));
            } else if first == last {
                cases.push(self.same_position(first, position));
            } else {
                let bounds = [self.at_most(first, position), self.at_most(position, last)];
                cases.push(self.store().and(bounds));
            }
        }
        cases.push(self.store().among(point, constant));
        self.store().or(cases)
    }

    pub(super) fn some_element(
        &mut self,
        set: SetId,
        holds: impl FnOnce(&mut Self, Var) -> Formula,
    ) -> Formula {
        let element = self.store().fresh(Kind::Position);
        let conditions = [self.member(element, set), holds(self, element)];
        let body = self.store().and(conditions);
        self.store().exists(&[element], body)
    }

    pub(super) fn is_empty(&mut self, set: SetId) -> Formula {
        !self.some_element(set, |_, _| Formula::constant(true))
    }

    pub(super) fn subset(&mut self, a: SetId, b: SetId) -> Formula {
        !self.some_element(a, |this, element| !this.member(element, b))
    }

    pub(super) fn same_set(&mut self, a: SetId, b: SetId) -> Formula {
        if let (&SetNode::Variable(a), &SetNode::Variable(b)) = (&self.sets[a.0], &self.sets[b.0]) {
            return self.store().same_set(a, b);
        }
        let element = self.store().fresh(Kind::Position);
        let (a, b) = (self.member(element, a), self.member(element, b));
        let agree = self.store().iff(a, b);
        !self.store().exists(&[element], !agree)
    }

    /// The greatest or the least element of the set, and 0 if there is none.
    pub(super) fn extreme(&mut self, set: SetId, greatest: bool) -> Position {
        if let SetNode::Below(end) = self.sets[set.0] {
            return if greatest { Point::from(end).plus(-1) } else { Point::constant(0) }.into();
        }
        let helper = self.store().fresh(Kind::Position);
        let beaten = self.some_element(set, |this, other| {
            let (a, b) = if greatest { (helper, other) } else { (other, helper) };
            this.store().less(a.into(), b.into())
        });
        let (member, empty) = (self.member(helper, set), self.is_empty(set));
        let store = self.store();
        let zero = store.equal(helper.into(), Point::constant(0));
        let default = store.and([zero, empty]);
        let candidate = store.or([member, default]);
        let definition = store.and([candidate, !beaten]);
        self.definitions.push((helper, definition));
        Point::from(helper).into()
    }

    /// `term + steps % modulus`, one step at a time. Outside `0..modulus` a step is MONA's: from
    /// the modulus itself it goes as if that were 0, and from beyond, or modulo 0, it goes to 0.
    pub(super) fn modulo(
        &mut self,
        span: Span,
        mut term: Position,
        steps: i64,
        modulus: Position,
    ) -> Result<Position, Error> {
        let [zero, one] = [0, 1].map(|at| Position::from(Point::constant(at)));
        self.expansions += 1;
        for _ in 0..steps.abs() {
            let cases = if steps > 0 {
                let wraps = [self.same_position(term, modulus), self.at_most(one.plus(1), modulus)];
                [
                    (self.at_most(term.plus(2), modulus), term.plus(1)),
                    (self.store().and(wraps), one),
                ]
            } else {
                [
                    (self.same_position(term, zero), modulus.plus(-1)),
                    (self.at_most(term, modulus), term.plus(-1)),
                ]
            };
            let helper = self.store().fresh(Kind::Position);
            let mut definition = self.has_value(helper, Value::Position(zero));
            for (condition, value) in cases.into_iter().rev() {
                let has_value = self.has_value(helper, Value::Position(value));
                definition = self.store().if_else(condition, has_value, definition);
            }
            (0..20).try_for_each(|_| self.count(span))?;
            self.definitions.push((helper, definition));
            term = Point::from(helper).into();
        }
        self.expansions -= 1;
        Ok(term)
    }
}
