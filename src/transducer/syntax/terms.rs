//! The terms of a transducer's tree, with their names looked up and their kinds checked.

use rustc_hash::FxHashMap;

use super::ast::{Declaration, Form, Id, Node, Tree};
use super::literals;
use crate::error::Error;
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::quote;
use crate::syntax::sources::Source;
use crate::transducer::term::{Operator, Term, Terms};

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub term: Term,
    /// A condition also counts as 0 or 1, but a number is no condition.
    pub is_condition: bool,
    /// Where it reads the letter, if it does.
    pub letter: Option<Span>,
}

pub(super) struct Translator<'a> {
    pub source: &'a Source,
    tree: &'a Tree,
    pub terms: Terms,
    /// The letter, the registers, and the `let`s so far.
    pub names: FxHashMap<&'a str, Value>,
    /// Those of the first nodes.
    values: Vec<Value>,
}

impl<'a> Translator<'a> {
    pub(super) fn new(source: &'a Source, tree: &'a Tree) -> Self {
        Self {
            source,
            tree,
            terms: Terms::default(),
            names: FxHashMap::default(),
            values: Vec::new(),
        }
    }

    /// Translates the nodes before `end`.
    pub(super) fn advance(&mut self, end: Id, budget: &Budget) -> Result<(), Error> {
        let mut poll = budget.poll();
        for &(node, span) in &self.tree.nodes[self.values.len()..end] {
            poll.after(4)?;
            let value = self.translate(node, span)?;
            self.values.push(value);
        }
        Ok(())
    }

    pub(super) fn value(&self, id: Id) -> Value {
        self.values[id]
    }

    pub(super) fn span(&self, id: Id) -> Span {
        self.tree.nodes[id].1
    }

    pub(super) fn condition(&self, id: Id) -> Result<Term, Error> {
        if !self.values[id].is_condition {
            let error =
                self.source.error(self.span(id), "this is a number, where a condition is needed");
            return Err(error.with_help("compare it, as with `!= 0`"));
        }
        Ok(self.values[id].term)
    }

    pub(super) fn literal<T>(
        &self,
        span: Span,
        read: fn(&str) -> Result<T, (String, &'static str)>,
    ) -> Result<T, Error> {
        read(self.source.slice(span))
            .map_err(|(message, help)| self.source.error(span, message).with_help(help))
    }

    /// The error for a name that stands for nothing.
    pub(super) fn undeclared(&self, span: Span) -> Error {
        let name = self.source.slice(span);
        let is_its_let = |it: &Declaration| matches!(it.form, Form::Let(own, _) if self.source.slice(own) == name);
        if self.tree.declarations.iter().any(is_its_let) {
            let error = self
                .source
                .error(span, format!("{} is used before the end of its `let`", quote(name)));
            return error.with_help("move the `let` up; it cannot use itself");
        }
        let others = self.names.keys().filter(|other| other.len().max(name.len()) <= 64);
        let similar = others.map(|other| (strsim::damerau_levenshtein(name, other), other)).min();
        let help = match similar.filter(|&(distance, _)| distance <= name.len() / 3) {
            Some((_, other)) => format!("did you mean `{other}`?"),
            None => {
                "the letter is `x`, and a register is declared as in `register r: u8 = 0;`".into()
            }
        };
        self.source.error(span, format!("{} is not declared", quote(name))).with_help(help)
    }

    fn translate(&mut self, node: Node, span: Span) -> Result<Value, Error> {
        let of = |id: Id| self.values[id];
        let (term, is_condition, operands) = match node {
            Node::Number | Node::Character => {
                let read =
                    if let Node::Number = node { literals::number } else { literals::character };
                let value = self.literal(span, read)?;
                (self.terms.constant(value), false, vec![])
            }
            Node::Truth(truth) => (self.terms.constant(truth.into()), true, vec![]),
            Node::Name => {
                let value =
                    self.names.get(self.source.slice(span)).ok_or_else(|| self.undeclared(span))?;
                return Ok(Value { letter: value.letter.and(Some(span)), ..*value });
            }
            Node::Group(a) => return Ok(of(a)),
            Node::Not(a) if of(a).is_condition => (self.terms.not(of(a).term), true, vec![a]),
            Node::Not(a) => {
                (self.terms.with_constant(Operator::Xor, of(a).term, u64::MAX), false, vec![a])
            }
            Node::Negative(a) => {
                (self.terms.binary(Operator::Subtract, Term::FALSE, of(a).term), false, vec![a])
            }
            Node::Binary(operator, a, b) => {
                let are_conditions = of(a).is_condition && of(b).is_condition;
                let operator = match operator {
                    Operator::Both | Operator::Either => {
                        self.condition(a).and(self.condition(b)).map(|_| operator)?
                    }
                    Operator::And if are_conditions => Operator::Both,
                    Operator::Or if are_conditions => Operator::Either,
                    Operator::Xor if are_conditions => Operator::Unequal,
                    other => other,
                };
                let is_condition = operator.is_comparison()
                    || matches!(operator, Operator::Both | Operator::Either);
                (self.terms.binary(operator, of(a).term, of(b).term), is_condition, vec![a, b])
            }
            Node::In(a, first, up_to, last) => {
                let from = self.terms.binary(Operator::AtMost, of(first).term, of(a).term);
                let up_to = match (up_to, self.terms.as_constant(of(last).term)) {
                    (Operator::Less, Some(end @ 1..)) => {
                        self.terms.with_constant(Operator::AtMost, of(a).term, end - 1)
                    }
                    _ => self.terms.binary(up_to, of(a).term, of(last).term),
                };
                (self.terms.both(from, up_to), true, vec![a, first, last])
            }
            Node::Choice(test, a, b) => {
                let (condition, terms) = (self.condition(test)?, &mut self.terms);
                if of(a).is_condition && of(b).is_condition {
                    let otherwise = terms.not(condition);
                    let cases =
                        [terms.both(condition, of(a).term), terms.both(otherwise, of(b).term)];
                    (terms.any(cases), true, vec![test, a, b])
                } else {
                    (terms.choice(condition, of(a).term, of(b).term), false, vec![test, a, b])
                }
            }
        };
        Ok(Value { term, is_condition, letter: operands.into_iter().find_map(|id| of(id).letter) })
    }
}
