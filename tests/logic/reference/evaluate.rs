//! The meaning of a program, by trying values. `None` is "undefined" throughout.

use mso::Assignment;

use super::tree::{Binder, End, Expr, Kind, Name, Offset, Predicate, Program, Range};

/// A set has one bit for each element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Boolean(bool),
    Position(u32),
    Set(u128),
}

use Value::{Boolean, Position, Set};

impl From<&mso::Value> for Value {
    fn from(value: &mso::Value) -> Self {
        match value {
            mso::Value::Boolean(value) => Boolean(*value),
            mso::Value::Position(at) => Position(*at as u32),
            mso::Value::Set(elements) => Set(elements.iter().map(|at| 1 << at).sum()),
            other => panic!("unknown kind of value: {other}"),
        }
    }
}

/// How far `Range::Far` looks beyond the values in scope.
pub const FAR: u32 = 12;

/// What a name stands for, which decides what happens when it is passed to a predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Variable,
    /// The variable that is made for an argument of a predicate that is not a plain variable.
    Helper,
    /// Such an argument of a macro.
    Term,
}

#[derive(Clone, Copy)]
struct Binding {
    name: Name,
    /// `None` if an occurrence is undefined.
    value: Option<Value>,
    origin: Origin,
}

type Scope = Vec<Binding>;

struct Evaluator<'a> {
    program: &'a Program,
    word: Vec<char>,
    /// The free variables, which are all that predicates and default restrictions see.
    globals: Scope,
}

/// The value of the main formula (query 0) or of a `verify`.
pub fn evaluate(program: &Program, query: usize, assignment: &Assignment) -> Option<bool> {
    let length = assignment.length as u32;
    let end = match program.end {
        End::None => None,
        End::String | End::AllPositions => Some(Set((1 << length) - 1)),
        End::LastPosition => Some(Position(length.checked_sub(1)?)),
    };
    let word = assignment.word.iter().flat_map(|word| word.chars()).collect();
    let mut scope: Scope =
        end.iter().map(|_| Binding { name: "$", value: end, origin: Origin::Variable }).collect();
    let mut evaluator = Evaluator { program, word, globals: scope.clone() };
    for variable in &program.variables {
        let value = assignment.get(variable.name).expect("every variable has a value").into();
        // A free variable's restriction applies even if it does not occur.
        evaluator.bind(variable, value, Origin::Variable, &mut scope)?;
    }
    evaluator.globals = scope.clone();
    for assertion in &program.assertions {
        evaluator.truth(assertion, &mut scope).filter(|&holds| holds)?;
    }
    let mut conjuncts = program.queries[query].iter();
    conjuncts.try_fold(true, |all, formula| Some(all & evaluator.truth(formula, &mut scope)?))
}

impl Evaluator<'_> {
    /// Adds a variable to the scope, and returns what its occurrences are.
    fn bind(
        &self,
        binder: &Binder,
        value: Value,
        origin: Origin,
        scope: &mut Scope,
    ) -> Option<Value> {
        let binding = Binding { name: binder.name, value: Some(value), origin };
        scope.push(binding);
        let default = self.program.defaults.iter().find(|default| default.kind == binder.kind);
        let allowed = match (&binder.restriction, default) {
            (Some(own), _) => self.truth(own, scope),
            (None, Some(Binder { name, restriction: Some(default), .. }))
                if origin == Origin::Variable =>
            {
                self.truth(
                    default,
                    &mut [&self.globals[..], &[Binding { name, ..binding }]].concat(),
                )
            }
            _ => Some(true),
        };
        let value = (allowed == Some(true)).then_some(value);
        scope.last_mut()?.value = value;
        value
    }

    fn truth(&self, expr: &Expr, scope: &mut Scope) -> Option<bool> {
        self.value(expr, scope).map(|value| value == Boolean(true))
    }

    fn position(&self, expr: &Expr, scope: &mut Scope) -> Option<u32> {
        match self.value(expr, scope)? {
            Position(at) => Some(at),
            other => panic!("{expr} is {other:?}"),
        }
    }

    /// Every `?` here is the rule that one undefined operand makes the result undefined.
    fn value(&self, expr: &Expr, scope: &mut Scope) -> Option<Value> {
        Some(match expr {
            Expr::Variable(name) => look_up(name, scope).value?,
            Expr::Truth(value) => Boolean(*value),
            Expr::Number(number) => Position(*number),
            Expr::Bits(number) => Set(u128::from(*number)),
            Expr::SetLiteral(elements) => {
                let mut set = 0;
                for (first, last) in elements {
                    let last = self.position(last.as_ref().unwrap_or(first), scope)?;
                    (self.position(first, scope)?..=last).for_each(|at| set |= 1 << at);
                }
                Set(set)
            }
            Expr::Unary(operator, operand) => apply_unary(operator, self.value(operand, scope)?)?,
            Expr::Binary(left, operator, right) => {
                apply_binary(self.value(left, scope)?, operator, self.value(right, scope)?)
            }
            Expr::Shift(term, offset) => {
                let moved = |at: u32| at.saturating_add_signed(signed(*offset));
                match self.value(term, scope)? {
                    Position(at) => Position(moved(at)),
                    set => Set(elements(set).fold(0, |set, at| set | 1 << moved(at))),
                }
            }
            Expr::Modulo(term, offset, modulus) => {
                let (at, modulus) = (self.position(term, scope)?, self.position(modulus, scope)?);
                Position(modulo(at, signed(*offset), modulus))
            }
            Expr::Letter(letter, position) => {
                Boolean(self.word.get(self.position(position, scope)? as usize) == Some(letter))
            }
            Expr::Quantified { universal, binders, body } => {
                Boolean(self.exists(binders, body, *universal, scope)? != *universal)
            }
            Expr::Let(kind, values, body) => Boolean(self.local(*kind, values, body, scope)?),
            Expr::Call(name, arguments) => {
                let mut predicates = self.program.predicates.iter();
                let predicate = predicates.find(|own| own.name == *name).expect("it is declared");
                Boolean(self.call(predicate, arguments, scope)?)
            }
        })
    }

    /// `ex binders: body`, or `ex binders: ~body`.
    fn exists(
        &self,
        binders: &[(Binder, Range)],
        body: &Expr,
        negated: bool,
        scope: &mut Scope,
    ) -> Option<bool> {
        let [(binder, range), rest @ ..] = binders else {
            return Some(self.truth(body, scope)? != negated);
        };
        let last = match range {
            // Where the bound is undefined, no value meets the restriction, so any one will do.
            Range::UpTo(bound) => self.position(bound, scope).unwrap_or(0),
            Range::Far => {
                let known = scope.iter().filter_map(|binding| binding.value).flat_map(elements);
                known.max().unwrap_or(0).max(self.word.len() as u32) + FAR
            }
        };
        let mut result = None;
        for value in values_up_to(binder.kind, last) {
            self.bind(binder, value, Origin::Variable, scope);
            // Undefined < false < true.
            result = result.max(self.exists(rest, body, negated, scope));
            scope.pop();
            if result == Some(true) {
                break;
            }
        }
        result
    }

    fn local(
        &self,
        kind: Kind,
        values: &[(Name, Expr)],
        body: &Expr,
        scope: &mut Scope,
    ) -> Option<bool> {
        let mut wanted = Vec::new();
        for (name, term) in values {
            let (binder, value) =
                (Binder { name, kind, restriction: None }, self.value(term, scope)?);
            wanted.push(Argument { binder, value, origin: Origin::Variable, is_quantified: true });
        }
        self.with_arguments(&wanted, body, scope)
    }

    fn call(&self, predicate: &Predicate, arguments: &[Expr], scope: &mut Scope) -> Option<bool> {
        let (mut inner, mut passed) = (self.globals.clone(), Vec::new());
        for (parameter, argument) in predicate.parameters.iter().zip(arguments) {
            let value = self.value(argument, scope);
            let mut plain = argument;
            while let Expr::Shift(term, Offset { amount: 0, .. }) = plain {
                plain = term;
            }
            let origin = match plain {
                Expr::Variable(name) => look_up(name, scope).origin,
                _ => Origin::Term,
            };
            if predicate.is_macro {
                inner.push(Binding { name: parameter.name, value, origin });
            } else {
                let is_quantified = origin == Origin::Term;
                let origin = if is_quantified { Origin::Helper } else { origin };
                let binder = parameter.clone();
                passed.push(Argument { binder, value: value?, origin, is_quantified });
            }
        }
        self.with_arguments(&passed, &predicate.body, &mut inner)
    }

    /// `ex v: body & v = value`, over those arguments that are quantified. Other values of v
    /// cannot make that true, but they make it false if they make the body defined.
    fn with_arguments(
        &self,
        arguments: &[Argument],
        body: &Expr,
        scope: &mut Scope,
    ) -> Option<bool> {
        let [argument, rest @ ..] = arguments else { return self.truth(body, scope) };
        let mut with_value = |value| {
            self.bind(&argument.binder, value, argument.origin, scope);
            let result = self.with_arguments(rest, body, scope);
            scope.pop();
            result
        };
        let kind = argument.binder.kind;
        with_value(argument.value).or_else(|| {
            let last = if kind == Kind::Set { 3 } else { 7 };
            let mut others = values_up_to(kind, last);
            (argument.is_quantified && others.any(|other| with_value(other).is_some()))
                .then_some(false)
        })
    }
}

/// The value for a parameter of a predicate, or for a variable of a `let`.
struct Argument {
    binder: Binder,
    value: Value,
    origin: Origin,
    is_quantified: bool,
}

fn look_up(name: Name, scope: &Scope) -> Binding {
    *scope.iter().rfind(|binding| binding.name == name).expect("the name is in scope")
}

pub fn values_up_to(kind: Kind, last: u32) -> impl Iterator<Item = Value> {
    let count = match kind {
        Kind::Boolean => 2,
        Kind::Position => last + 1,
        Kind::Set => 2 << last,
    };
    (0..count).map(move |index| match kind {
        Kind::Boolean => Boolean(index == 1),
        Kind::Position => Position(index),
        Kind::Set => Set(index.into()),
    })
}

/// The positions that a value mentions.
pub fn elements(value: Value) -> impl Iterator<Item = u32> {
    let set: u128 = match value {
        Boolean(_) => 0,
        Position(at) => 1 << at,
        Set(set) => set,
    };
    (0..u128::BITS - set.leading_zeros()).filter(move |at| set >> at & 1 == 1)
}

pub fn signed(offset: Offset) -> i32 {
    if offset.subtract { -offset.amount } else { offset.amount }
}

/// A step from the modulus itself is one from 0; a step from beyond it, or modulo 0, leads to 0.
pub fn modulo(start: u32, steps: i32, modulus: u32) -> u32 {
    (0..steps.abs()).fold(start, |at, _| {
        if modulus == 0 || at > modulus {
            0
        } else {
            (at as i32 + steps.signum()).rem_euclid(modulus as i32) as u32
        }
    })
}

pub fn apply_unary(operator: &str, operand: Value) -> Option<Value> {
    Some(match (operator, operand) {
        ("~", Boolean(value)) => Boolean(!value),
        ("restrict", Boolean(value)) => value.then_some(operand)?,
        ("empty", Set(set)) => Boolean(set == 0),
        ("min", Set(_)) => Position(elements(operand).min().unwrap_or(0)),
        ("max", Set(_)) => Position(elements(operand).max().unwrap_or(0)),
        _ => panic!("{operator} {operand:?}"),
    })
}

pub fn apply_binary(left: Value, operator: &str, right: Value) -> Value {
    match (left, operator, right) {
        (_, "=" | "<=>", _) => Boolean(left == right),
        (_, "~=", _) => Boolean(left != right),
        (Boolean(a), "&", Boolean(b)) => Boolean(a && b),
        (Boolean(a), "|", Boolean(b)) => Boolean(a || b),
        (Boolean(a), "=>", Boolean(b)) => Boolean(!a || b),
        (Position(x), "<", Position(y)) => Boolean(x < y),
        (Position(x), "<=", Position(y)) => Boolean(x <= y),
        (Position(x), ">", Position(y)) => Boolean(x > y),
        (Position(x), ">=", Position(y)) => Boolean(x >= y),
        (Position(x), "in", Set(set)) => Boolean(set >> x & 1 == 1),
        (Position(x), "notin", Set(set)) => Boolean(set >> x & 1 == 0),
        (Set(a), "sub", Set(b)) => Boolean(a & !b == 0),
        (Set(a), "union", Set(b)) => Set(a | b),
        (Set(a), "inter", Set(b)) => Set(a & b),
        (Set(a), "\\", Set(b)) => Set(a & !b),
        _ => panic!("{left:?} {operator} {right:?}"),
    }
}
