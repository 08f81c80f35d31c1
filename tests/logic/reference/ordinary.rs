//! `prove` against the meaning of a program in ordinary logic, found by trying values.
//!
//! `None` is "no value" throughout, and the connectives are Kleene's strong ones.

use std::cell::Cell;

use fastrand::Rng;
use mso::{Assignment, Options, Solver};

use super::evaluate::Value::{self, Boolean, Position, Set};
use super::evaluate::{FAR, apply_binary, apply_unary, elements, modulo, signed, values_up_to};
use super::generate::{Style, generate};
use super::tree::{Binder, End, Expr, Kind, Name, Offset, Predicate, Program, Range};
use super::{evaluate, truth_table};
use crate::campaign::{ShowOnPanic, seeds};

#[derive(Clone, Copy)]
struct Binding {
    name: Name,
    value: Option<Value>,
    /// Whether it stands for a term, to which no parameter's default restriction applies.
    is_term: bool,
}

type Scope = Vec<Binding>;

struct Evaluator<'a> {
    program: &'a Program,
    word: Vec<char>,
    globals: Scope,
    /// Set where trying values proves nothing: at a bound without a value.
    is_unsure: &'a Cell<bool>,
}

/// Whether the assumptions hold, and whether the main formula does.
fn meaning(
    program: &Program,
    assignment: &Assignment,
    is_unsure: &Cell<bool>,
) -> [Option<bool>; 2] {
    let length = assignment.length as u32;
    let has_end = program.end != End::None;
    if has_end && length == 0 && !program.has_alphabet && evaluate(program, 0, assignment).is_none()
    {
        return [Some(false), None];
    }
    let end = match program.end {
        End::LastPosition => Position(length - 1),
        _ => Set((1 << length) - 1),
    };
    let mut globals = vec![Binding { name: "$", value: Some(end), is_term: false }];
    globals.extend(program.variables.iter().map(|Binder { name, .. }| {
        let value = Some(Value::from(assignment.get(name).unwrap()));
        Binding { name, value, is_term: false }
    }));
    let word = assignment.word.iter().flat_map(|word| word.chars()).collect();
    let scope = &mut globals.clone();
    let evaluator = Evaluator { program, word, globals, is_unsure };
    let declared = Vec::from_iter(program.variables.iter().map(|it| evaluator.admits(it, scope)));
    let asserted = Vec::from_iter(program.assertions.iter().map(|it| evaluator.truth(it, scope)));
    let parts = program.queries[0].iter().map(|it| evaluator.truth(it, scope));
    [all(declared.into_iter().chain(asserted)), all(parts)]
}

fn all(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let values = Vec::from_iter(values);
    if values.contains(&Some(false)) {
        Some(false)
    } else {
        values.into_iter().try_fold(true, |_, it| it)
    }
}

fn not(value: Option<bool>) -> Option<bool> {
    value.map(|it| !it)
}

fn look_up(name: Name, scope: &Scope) -> Binding {
    *scope.iter().rfind(|binding| binding.name == name).unwrap()
}

impl Evaluator<'_> {
    /// Whether the variable, which is in scope, meets its `where` or else the default.
    fn admits(&self, binder: &Binder, scope: &mut Scope) -> Option<bool> {
        let default = self.program.defaults.iter().find(|default| default.kind == binder.kind);
        match (&binder.restriction, default) {
            (Some(own), _) => self.truth(own, scope),
            (None, Some(Binder { name, restriction: Some(default), .. })) => {
                let it = Binding { name, ..look_up(binder.name, scope) };
                self.truth(default, &mut [&self.globals[..], &[it]].concat())
            }
            _ => Some(true),
        }
    }

    fn truth(&self, expr: &Expr, scope: &mut Scope) -> Option<bool> {
        self.value(expr, scope).map(|value| value == Boolean(true))
    }

    fn position(&self, expr: &Expr, scope: &mut Scope) -> Option<u32> {
        self.value(expr, scope).and_then(|position| elements(position).next())
    }

    fn value(&self, expr: &Expr, scope: &mut Scope) -> Option<Value> {
        Some(match expr {
            Expr::Variable(name) => look_up(name, scope).value?,
            Expr::Truth(value) => Boolean(*value),
            Expr::Number(number) => Position(*number),
            Expr::Bits(number) => Set(u128::from(*number)),
            Expr::SetLiteral(ranges) => {
                let mut set = 0;
                for (first, last) in ranges {
                    let last = self.position(last.as_ref().unwrap_or(first), scope)?;
                    (self.position(first, scope)?..=last).for_each(|at| set |= 1 << at);
                }
                Set(set)
            }
            Expr::Unary(operator, operand) => apply_unary(operator, self.value(operand, scope)?)?,
            Expr::Binary(left, operator @ ("&" | "|" | "=>"), right) => {
                let [a, b] = [left, right].map(|operand| self.truth(operand, scope));
                Boolean(match *operator {
                    "&" => all([a, b])?,
                    "|" => !all([not(a), not(b)])?,
                    _ => !all([a, not(b)])?,
                })
            }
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
                let at = self.position(term, scope)?;
                let modulus = self.position(modulus, scope).filter(|&modulus| at < modulus)?;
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
                Boolean(self.call(predicate(self.program, name), arguments, scope)?)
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
            Range::UpTo(bound) => self.position(bound, scope).unwrap_or_else(|| {
                self.is_unsure.set(true);
                0
            }),
            Range::Far => {
                let known = scope.iter().filter_map(|binding| binding.value).flat_map(elements);
                known.max().unwrap_or(0).max(self.word.len() as u32) + FAR
            }
        };
        not(all(values_up_to(binder.kind, last).map(|value| {
            scope.push(Binding { name: binder.name, value: Some(value), is_term: false });
            let holds = match self.admits(binder, scope) {
                Some(false) => Some(false),
                admitted => all([admitted, self.exists(rest, body, negated, scope)]),
            };
            scope.pop();
            not(holds)
        })))
    }

    fn local(
        &self,
        kind: Kind,
        values: &[(Name, Expr)],
        body: &Expr,
        scope: &Scope,
    ) -> Option<bool> {
        let mut inner = scope.clone();
        for (name, term) in values {
            let value = Some(self.value(term, &mut scope.clone())?);
            inner.push(Binding { name, value, is_term: false });
        }
        let used = values.iter().filter(|(name, _)| occurs(name, body, self.program));
        let binders = used.map(|(name, _)| Binder { name, kind, restriction: None });
        let admitted = all(binders.map(|binder| self.admits(&binder, &mut inner)));
        all([admitted, self.truth(body, &mut inner)])
    }

    fn call(&self, predicate: &Predicate, arguments: &[Expr], scope: &mut Scope) -> Option<bool> {
        let mut inner = self.globals.clone();
        for (parameter, argument) in predicate.parameters.iter().zip(arguments) {
            let mut plain = argument;
            while let Expr::Shift(term, Offset { amount: 0, .. }) = plain {
                plain = term;
            }
            let is_term = !matches!(plain, Expr::Variable(name) if !look_up(name, scope).is_term);
            let value = self.value(argument, scope);
            inner.push(Binding { name: parameter.name, value, is_term });
            if !predicate.is_macro {
                value?;
                let is_checked = parameter.restriction.is_some()
                    || !is_term && occurs(parameter.name, &predicate.body, self.program);
                if is_checked && !self.admits(parameter, &mut inner)? {
                    return None;
                }
            }
        }
        self.truth(&predicate.body, &mut inner)
    }
}

fn predicate(program: &Program, name: Name) -> &Predicate {
    program.predicates.iter().find(|own| own.name == name).unwrap()
}

/// Whether the name occurs free, once macros are expanded.
fn occurs(name: Name, expr: &Expr, program: &Program) -> bool {
    let within = |part: &Expr| occurs(name, part, program);
    match expr {
        Expr::Variable(own) => *own == name,
        Expr::Truth(_) | Expr::Number(_) | Expr::Bits(_) => false,
        Expr::SetLiteral(ranges) => ranges.iter().any(|(a, b)| within(a) || b.iter().any(within)),
        Expr::Unary(_, a) | Expr::Shift(a, _) | Expr::Letter(_, a) => within(a),
        Expr::Binary(a, _, b) | Expr::Modulo(a, _, b) => within(a) || within(b),
        Expr::Quantified { binders, body, .. } => {
            let mut outer = binders.iter().take_while(|(binder, _)| binder.name != name);
            outer.any(|(binder, _)| binder.restriction.iter().any(within))
                || binders.iter().all(|(binder, _)| binder.name != name) && within(body)
        }
        Expr::Let(_, values, body) => {
            values.iter().any(|(_, term)| within(term))
                || values.iter().all(|(own, _)| *own != name) && within(body)
        }
        Expr::Call(callee, arguments) => {
            let Predicate { is_macro, parameters, body, .. } = predicate(program, callee);
            let mut pairs = parameters.iter().zip(arguments);
            pairs.any(|(own, it)| within(it) && (!is_macro || occurs(own.name, body, program)))
        }
    }
}

/// What the programs of a campaign have shown.
#[derive(Default)]
struct Seen {
    proofs: usize,
    hidden: usize,
    without_value: usize,
}

fn compare(tree: &Program, solver: &Solver, seen: &mut Seen) {
    let is_unsure = &Cell::new(false);
    let meaning = |assignment: &Assignment| meaning(tree, assignment, is_unsure);
    let fails = |[assumed, truth]: [Option<bool>; 2]| assumed != Some(false) && truth != Some(true);
    let is_example = |meaning| meaning == [Some(true); 2];
    let table =
        Vec::from_iter(truth_table(tree, 0).into_iter().map(|(it, _)| (it.length, meaning(&it))));

    let text = tree.to_string();
    let (declarations, claim) = text.trim_end().rsplit_once('\n').unwrap();
    let text = format!("{declarations}\nverify {claim}\ncover \"it\" {claim}");
    let proofs = solver.parse(&text).unwrap().prove();
    let [proof, cover] = [0, 1].map(|at| proofs[at].as_ref().unwrap());
    let [refuting, covering] =
        [&proof.counterexample, &cover.example].map(|it| it.as_ref().map(meaning));
    if is_unsure.get() {
        return;
    }

    assert!(refuting.is_none_or(fails), "{proof:?}");
    if let Some((length, _)) = table.iter().find(|it| fails(it.1)) {
        assert_eq!(proof.counterexample.as_ref().map(|it| it.length), Some(*length));
    }
    if table.iter().any(|(_, [assumed, _])| *assumed != Some(false)) {
        assert_eq!(proof.holds, proof.counterexample.is_none());
    }
    assert!(covering.is_none_or(is_example), "{cover:?}");
    if let Some((length, _)) = table.iter().find(|it| is_example(it.1)) {
        assert_eq!(cover.example.as_ref().map(|it| it.length), Some(*length));
    }
    assert_eq!(cover.holds, cover.example.is_some());

    if let Some((counterexample, meaning)) = proof.counterexample.as_ref().zip(refuting) {
        let is_false = meaning == [Some(true), Some(false)];
        assert_eq!(proof.without_value.is_none(), is_false, "{proof:?}");
        let is_hidden = is_false && evaluate(tree, 0, counterexample) != Some(false);
        assert!(is_hidden || proof.hidden_by.is_none(), "{proof:?}");
    }
    seen.proofs += usize::from(proof.holds);
    seen.hidden += usize::from(proof.hidden_by.is_some());
    seen.without_value += usize::from(proof.without_value.is_some());
}

#[test]
fn proofs_and_covers_are_those_of_ordinary_logic() {
    use Style::*;
    let mut seen = Seen::default();
    for seed in seeds(24) {
        for style in [Classical, Restricted, Defaults, Strings, Letters, AllPositions, LastPosition]
        {
            let mut tree = generate(style, Rng::with_seed(seed << 3 | style as u64));
            tree.queries.truncate(1);
            tree.queries[0].truncate(1);
            let text = &tree.to_string();
            // Whether it restricts a quantifier depends on what is left of it once it is simplified.
            if text.contains("restrict(") {
                continue;
            }
            let _context = ShowOnPanic { seed, text };
            let mut options = Options::default();
            options.allow_vacuous = true;
            options.rewrite = !seed.is_multiple_of(4);
            compare(&tree, &Solver::new(options), &mut seen);
        }
    }
    assert!(seen.proofs > 0 && seen.hidden > 0 && seen.without_value > 0);
}
