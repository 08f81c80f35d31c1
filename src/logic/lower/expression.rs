//! Lowering expressions, and checking their types.

use super::Lowering;
use super::needs::Need;
use super::scope::{Bound, Symbol};
use super::term::{Position, SetId, SetNode, Value};
use crate::error::Error;
use crate::limits::deeper;
use crate::logic::{End, ForkKind, Formula, Point, Var};
use crate::syntax::ast::{Arithmetic, Expr, Form, Kind, Name, Relation, Span};

/// How deep expressions may nest.
const MAX_NESTING: usize = 250_000;
/// The largest constant position, and the largest offset: each step is a state of an automaton.
const MAX_POSITION: i64 = 10_000_000;

impl<'a> Lowering<'a> {
    pub(super) fn formula(&mut self, expr: &'a Expr<'a>) -> Result<Formula, Error> {
        match self.value(expr)? {
            Value::Formula(formula) => Ok(formula),
            other => Err(self.mismatch(expr, "a formula", &other)),
        }
    }

    pub(super) fn integer(&mut self, expr: &'a Expr<'a>) -> Result<i64, Error> {
        match self.value(expr)? {
            Value::Integer(value) => Ok(value),
            other => Err(self.mismatch(expr, "a constant number", &other)),
        }
    }

    pub(super) fn position(&mut self, expr: &'a Expr<'a>) -> Result<Position, Error> {
        let value = self.value(expr)?;
        self.as_position(expr, value)
    }

    fn as_position(&self, expr: &'a Expr<'a>, value: Value) -> Result<Position, Error> {
        match value {
            Value::Position(position) => Ok(position),
            Value::Integer(negative @ ..0) => Err(self.error(
                expr.span,
                format!("a position cannot be negative, and this is {negative}"),
            )),
            Value::Integer(value) => Ok(Point::constant(self.distance(expr.span, value)?).into()),
            other => Err(self.mismatch(expr, "a position", &other)),
        }
    }

    pub(super) fn set(&mut self, expr: &'a Expr<'a>) -> Result<SetId, Error> {
        match self.value(expr)? {
            Value::Set(set) => Ok(set),
            other => Err(self.mismatch(expr, "a set", &other)),
        }
    }

    pub(super) fn mismatch(&self, expr: &'a Expr<'a>, expected: &str, found: &Value) -> Error {
        let subject = match expr.form {
            Form::Name(name) => format!("`{name}`"),
            _ => "this".to_owned(),
        };
        let message = format!("expected {expected}, but {subject} is {}", found.describe());
        let error = self.error(expr.span, message);
        error.with_help(match (expected, found) {
            ("a set", Value::Position(_) | Value::Node(_) | Value::Integer(_)) => {
                "`{x}` is the set with one position x"
            }
            ("a position", Value::Set(_)) if self.is_on_trees() => "`sub` compares sets",
            ("a position", Value::Set(_)) => {
                "`min P` and `max P` are positions; `sub` compares sets"
            }
            ("a constant number", Value::Position(_)) => "only constants are added, as in `x + 1`",
            ("a position", Value::Formula(_)) => "formulas are compared with `<=>`",
            ("a formula", Value::Set(_)) => {
                "a relation makes a formula, as in `x in P`; `union`, `inter` and `\\` combine sets"
            }
            ("a formula", _) => "a relation makes a formula, as in `x in P` or `x < y`",
            _ => "`var0` declares Booleans, `var1` positions and `var2` sets",
        })
    }

    fn distance(&self, span: Span, value: i64) -> Result<i64, Error> {
        if value.abs() > MAX_POSITION {
            let message =
                format!("{value} is beyond the limit of {MAX_POSITION} for positions and offsets");
            return Err(self.error(span, message));
        }
        Ok(value)
    }

    pub(super) fn value(&mut self, expr: &'a Expr<'a>) -> Result<Value, Error> {
        let depth = self.depth;
        self.descend(expr.span)?;
        let outer = std::mem::replace(&mut self.store().span, expr.span);
        let conditions = self.value_conditions.len();
        let value = deeper(|| self.value_of_form(expr)).map(|value| match value {
            Value::Formula(formula) if self.value_conditions.len() > conditions => {
                let has_value = self.store.and(self.value_conditions.drain(conditions..));
                Value::Formula(self.partial(has_value, formula))
            }
            value => value,
        });
        self.store().span = outer;
        self.depth = depth;
        // Work on the way back up grows with the number of free variables.
        if matches!(&value, Ok(Value::Formula(formula)) if formula.vars.len() > 256) {
            self.check_limits(expr.span)?;
        }
        value
    }

    /// Accounts for one more level of nesting.
    pub(super) fn descend(&mut self, span: Span) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message =
                format!("expressions are nested more than {MAX_NESTING} deep, which is the limit");
            return Err(self.error(span, message));
        }
        self.count(span)
    }

    /// Accounts for one more piece of a formula.
    pub(super) fn count(&mut self, span: Span) -> Result<(), Error> {
        self.visited += 1;
        self.expanded += usize::from(self.expansions > 0);
        if self.expanded > self.max_expansion {
            let message = format!(
                "the program expands to more than {} expressions, which is the limit",
                self.max_expansion
            );
            return Err(self.error(span, message));
        }
        if self.visited.is_multiple_of(256) { self.check_limits(span) } else { Ok(()) }
    }

    pub(super) fn check_limits(&self, span: Span) -> Result<(), Error> {
        let checked = self.store.check(self.budget);
        checked.map_err(|limit| Error::from(limit).at(self.sources.place(span)))
    }

    fn value_of_form(&mut self, expr: &'a Expr<'a>) -> Result<Value, Error> {
        if self.is_on_trees() {
            match expr.form {
                Form::Modulo { .. } => self.require_words(expr.span, "`%`")?,
                Form::Min(_) | Form::Max(_) => self.require_words(expr.span, "`min` or `max`")?,
                Form::Bits(_) => self.require_words(expr.span, "`pconst`")?,
                Form::Prefix(_) => self.require_words(expr.span, "`prefix`")?,
                _ => {}
            }
        }
        let formula = match expr.form {
            Form::Step(term, digits) => return self.step(term, *digits),
            Form::Parent(term) => return self.parent(expr.span, term),
            Form::Tree(call) => return self.tree_call(expr.span, call),
            Form::Name(text) => return self.named(Name { text, span: expr.span }),
            Form::Number(value) => return Ok(Value::Integer(value)),
            Form::Negative(operand) => return Ok(Value::Integer(-self.integer(operand)?)),
            Form::Arithmetic(operator, a, b) => return self.arithmetic(expr.span, operator, a, b),
            Form::Modulo { subtract, term, offset, modulus } => {
                let mark = self.definitions.len();
                let (term, steps) = (self.position(term)?, self.integer(offset)?);
                let steps = self.distance(offset.span, if subtract { -steps } else { steps })?;
                let modulus = self.position(modulus)?;
                if self.fork(ForkKind::Partial, expr.span) {
                    let is_below = self.at_most(term.plus(1), modulus);
                    let is_below = self.with_helpers(self.definitions[mark..].to_vec(), is_below);
                    self.value_conditions.push(is_below);
                }
                return self.modulo(expr.span, term, steps, modulus).map(Value::Position);
            }
            Form::Min(set) | Form::Max(set) => {
                let set = self.set(set)?;
                return Ok(Value::Position(self.extreme(set, matches!(expr.form, Form::Max(_)))));
            }
            Form::SetLiteral(_) | Form::SetOperation(..) | Form::Bits(_) => {
                return self.set_term(expr).map(Value::Set);
            }
            Form::Text(_) => {
                return Err(self.error(expr.span, "only `letter` and `matches` take a string"));
            }
            Form::Truth(value) => Formula::constant(value),
            Form::Call(name, arguments) => self.call(expr.span, name, arguments)?,
            Form::Not(_) | Form::And(_) | Form::Or(_) | Form::Implies(..) | Form::Iff(..) => {
                self.connectives(expr)?
            }
            // A term of a tree may have no value, and then these two hold.
            Form::Relation(Relation::NotEqual, a, b) if self.is_on_trees() => {
                !self.atom(|this| this.relation(Relation::Equal, a, b))?
            }
            Form::Relation(Relation::NotIn, a, b) if self.is_on_trees() => {
                !self.atom(|this| this.relation(Relation::In, a, b))?
            }
            Form::Relation(relation, a, b) => self.atom(|this| this.relation(relation, a, b))?,
            Form::IsEmpty(set) => self.atom(|this| this.set(set).map(|set| this.is_empty(set)))?,
            Form::Quantified(..) => self.chain(expr)?,
            Form::Let(kind, bindings, body) => self.local_definitions(kind, bindings, body)?,
            Form::Restrict(condition) => {
                self.restrict(condition, expr.span)?;
                Formula::constant(true)
            }
            Form::Prefix(body) => self.prefix(body)?,
            Form::Export(path, body) => self.export(path, body)?,
            Form::Import(path, pairs) => self.import(path, pairs)?,
        };
        Ok(Value::Formula(formula))
    }

    pub(super) fn named(&mut self, name: Name<'a>) -> Result<Value, Error> {
        let var = match self.resolve(name)? {
            Symbol::Constant(value) => return Ok(Value::Integer(value)),
            Symbol::Predicate(..) | Symbol::Letter(_) => {
                return self.call(name.span, name, &[]).map(Value::Formula);
            }
            Symbol::Free(var) => var,
            Symbol::Universe(_) | Symbol::Bound(Bound { is_universe: true, .. }) => {
                let error = self
                    .error(name.span, format!("`{}` is a universe, which has no value", name.text));
                return Err(error.with_help(format!("its top node is `root({})`", name.text)));
            }
            Symbol::Bound(bound) => {
                self.needs.extend(bound.restriction.iter().flat_map(|needs| needs.iter().cloned()));
                if let Some(term) = bound.term {
                    if self.is_choice(bound.var) {
                        return self.choose_again(&term);
                    }
                    self.definitions.extend(term.helpers.iter().cloned());
                    if !matches!(term.value, Value::Formula(_)) {
                        self.require_value(&term);
                    }
                    return Ok(term.value.clone());
                }
                bound.var
            }
        };
        self.needs.push(Need::Occurs(var));
        Ok(self.variable(var))
    }

    pub(super) fn variable(&mut self, var: Var) -> Value {
        match (var.kind(), self.theory.end) {
            (Kind::Boolean, _) => Value::Formula(self.store().boolean(var)),
            (Kind::Position, _) if self.is_on_trees() => Value::Node(var.into()),
            (Kind::Position, _) => Value::Position(Point::from(var).into()),
            (Kind::Set, Some(End::Length(length))) if self.all_positions == Some(var) => {
                Value::Set(self.add_set(SetNode::Below(length)))
            }
            (Kind::Set, _) => Value::Set(self.add_set(SetNode::Variable(var))),
        }
    }

    fn arithmetic(
        &mut self,
        span: Span,
        operator: Arithmetic,
        a: &'a Expr<'a>,
        b: &'a Expr<'a>,
    ) -> Result<Value, Error> {
        let left = self.value(a)?;
        if let Value::Node(_) | Value::Set(_) = left {
            self.require_words(span, "arithmetic")?;
        }
        let right = match (&left, self.value(b)?) {
            (_, Value::Integer(right)) => right,
            (Value::Set(_), right @ (Value::Set(_) | Value::Position(_))) => {
                let sign = match operator {
                    Arithmetic::Add => "union",
                    Arithmetic::Multiply => "inter",
                    Arithmetic::Subtract | Arithmetic::Divide => "\\",
                };
                let other = if matches!(right, Value::Set(_)) { "Q" } else { "{x}" };
                let help = format!("to combine sets, write `{sign}`, as in `P {sign} {other}`");
                return Err(self.mismatch(b, "a constant number", &right).with_help(help));
            }
            (_, right) => return Err(self.mismatch(b, "a constant number", &right)),
        };
        let shift = match operator {
            Arithmetic::Add => Some(right),
            Arithmetic::Subtract => Some(-right),
            Arithmetic::Multiply | Arithmetic::Divide => None,
        };
        let integer = match (left, shift) {
            (Value::Position(position), Some(shift)) => {
                let moved = position.plus(self.distance(b.span, shift)?);
                self.distance(span, moved.point.offset)?;
                return Ok(Value::Position(moved));
            }
            (Value::Set(set), Some(shift)) => {
                let shift = self.distance(b.span, shift)?;
                return Ok(Value::Set(self.add_set(SetNode::Shifted(set, shift))));
            }
            (Value::Integer(left), Some(shift)) => left + shift,
            (Value::Integer(left), None) if operator == Arithmetic::Multiply => left * right,
            (Value::Integer(left), None) => {
                left.checked_div(right).ok_or_else(|| self.error(b.span, "division by zero"))?
            }
            (other, Some(_)) => return Err(self.mismatch(a, "a position or a set", &other)),
            (other, None) => return Err(self.mismatch(a, "a constant number", &other)),
        };
        if integer.abs() > i32::MAX.into() {
            let message = format!("{integer} is beyond the limit of {} for constants", i32::MAX);
            return Err(self.error(span, message));
        }
        Ok(Value::Integer(integer))
    }

    fn set_term(&mut self, expr: &'a Expr<'a>) -> Result<SetId, Error> {
        let node = match expr.form {
            Form::SetOperation(operation, a, b) => {
                SetNode::Joined(operation, self.set(a)?, self.set(b)?)
            }
            Form::SetLiteral(elements) if self.is_on_trees() => {
                self.node_literal(expr.span, elements)?
            }
            Form::SetLiteral(elements) => {
                let mut ranges = Vec::new();
                for &(first, last) in elements {
                    let first = self.position(first)?;
                    ranges.push((first, last.map_or(Ok(first), |last| self.position(last))?));
                }
                SetNode::Ranges(ranges.into())
            }
            Form::Bits(number) => {
                let value = self.integer(number)?;
                if value < 0 {
                    return Err(self.error(number.span, "`pconst` takes no negative number"));
                }
                let bits = (0..63).filter(|bit| value >> bit & 1 == 1);
                SetNode::Ranges(
                    bits.map(|bit| Point::constant(bit).into()).map(|p| (p, p)).collect(),
                )
            }
            _ => return self.set(expr),
        };
        Ok(self.add_set(node))
    }

    fn relation(
        &mut self,
        relation: Relation,
        a: &'a Expr<'a>,
        b: &'a Expr<'a>,
    ) -> Result<Formula, Error> {
        Ok(match relation {
            _ if self.is_on_trees() && relation != Relation::Sub => {
                self.node_relation(relation, a, b)?
            }
            Relation::Equal | Relation::NotEqual => {
                let equal = match self.value(a)? {
                    Value::Set(a) => self.set(b).map(|b| self.same_set(a, b))?,
                    other => {
                        let (a, b) = (self.as_position(a, other)?, self.position(b)?);
                        self.same_position(a, b)
                    }
                };
                equal.negate_if(relation == Relation::NotEqual)
            }
            Relation::In | Relation::NotIn => {
                let (position, set) = (self.position(a)?, self.set(b)?);
                let member = self.by_cases(position, |this, point| this.member(point, set));
                member.negate_if(relation == Relation::NotIn)
            }
            Relation::Sub => {
                let (a, b) = (self.set(a)?, self.set(b)?);
                self.subset(a, b)
            }
            Relation::Less | Relation::LessEqual | Relation::Greater | Relation::GreaterEqual => {
                let (a, b) = (self.position(a)?, self.position(b)?);
                match relation {
                    Relation::Less => self.at_most(a.plus(1), b),
                    Relation::LessEqual => self.at_most(a, b),
                    Relation::Greater => self.at_most(b.plus(1), a),
                    _ => self.at_most(b, a),
                }
            }
        })
    }

    /// True where the word can be continued to an example, and elsewhere as the body is.
    fn prefix(&mut self, body: &'a Expr<'a>) -> Result<Formula, Error> {
        self.theory.has_prefix = true;
        let mark = self.needs.len();
        let truth = self.formula(body)?;
        let needs = self.needs_since(mark)?;
        let mut needs = self.with_free_restrictions(needs)?;
        self.needs.extend(needs.iter().filter_map(Need::occurrence).map(Need::OccursInPrefix));
        needs.extend(self.positions_inside(&needs, |_| true));
        let defined = self.all_hold(needs)?;
        let example = self.store().and([defined.clone(), truth]);
        let continues = self.store().prefix(example);
        let decided = self.store().or([defined, continues.clone()]);
        self.needs.push(Need::Holds(decided));
        Ok(continues)
    }
}
