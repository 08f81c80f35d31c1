//! The rules of a state as straight-line code on an array of slots.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::transducer::letters::Type;
use crate::transducer::machine::{Rule, Signature, StateId};
use crate::transducer::term::{Node, Operator, Term, Terms};

pub(super) type Slot = u32;

const NO_SLOT: Slot = Slot::MAX;

#[derive(Clone, Copy)]
struct Instruction {
    /// `None` is a choice, between `b` and `c`.
    operator: Option<Operator>,
    to: Slot,
    a: Slot,
    b: Slot,
    c: Slot,
}

/// The rules that may apply, as ranges of [`Code`]'s lists.
#[derive(Clone)]
pub(super) struct Program {
    /// Computes all their guards.
    pub tests: Range<u32>,
    pub cases: Range<u32>,
}

pub(super) struct Case {
    /// Its place among the state's rules.
    pub rule: usize,
    pub guard: Slot,
    /// Computes the output and the new values.
    pub body: Range<u32>,
    pub output: Range<u32>,
    /// Whether the output may be no `char`.
    pub needs_check: bool,
    /// Moves the new values to the registers.
    pub stores: Range<u32>,
    pub target: StateId,
}

pub(super) struct Code {
    pub terms: Terms,
    /// A term for each variable.
    pub variables: Vec<Term>,
    /// The variables, and then constants and intermediate results.
    pub slots: Vec<u64>,
    pub cases: Vec<Case>,
    pub letters: Vec<Slot>,
    instructions: Vec<Instruction>,
    slot_of: Vec<Slot>,
    output: Type,
}

impl Code {
    pub(super) fn new(signature: &Signature, mut terms: Terms) -> Self {
        Self {
            variables: signature.variables(&mut terms),
            terms,
            slots: signature.initial_point(),
            cases: Vec::new(),
            letters: Vec::new(),
            instructions: Vec::new(),
            slot_of: Vec::new(),
            output: signature.output,
        }
    }

    /// About the words of memory that it has grown by.
    pub(super) fn size(&self) -> usize {
        3 * self.instructions.len()
            + 8 * self.cases.len()
            + self.letters.len()
            + 8 * self.slots.len()
    }

    #[inline(always)]
    pub(super) fn execute(&mut self, range: Range<u32>) {
        let slots = &mut self.slots[..];
        for it in &self.instructions[range.start as usize..range.end as usize] {
            let (a, b) = (slots[it.a as usize], slots[it.b as usize]);
            slots[it.to as usize] = match it.operator {
                Some(operator) => operator.apply(a, b),
                None if a != 0 => b,
                None => slots[it.c as usize],
            };
        }
    }

    /// Compiles rules, each with its place among those of its state.
    pub(super) fn compile(&mut self, rules: &[(usize, Rule)]) -> Program {
        let guards = self.terms.parts(rules.iter().map(|(_, rule)| rule.guard), |_| false);
        let (tests, first) = (self.compute(&guards), self.cases.len() as u32);
        let known = FxHashSet::from_iter(guards);
        for (place, rule) in rules {
            let mut body = self.compute(&self.terms.parts(rule.terms(), |it| known.contains(&it)));
            let mut values = Vec::from_iter(rule.updates.iter().map(|it| self.slot(it.1)));
            // A store must not read what another has written.
            for value in &mut values {
                if rule.update(*value as usize).is_some() {
                    self.slots.push(0);
                    let copy = self.slots.len() as Slot - 1;
                    body.end = self.copy(std::mem::replace(value, copy), copy);
                }
            }
            let mut stores = body.end..body.end;
            for (&(variable, _), value) in rule.updates.iter().zip(values) {
                stores.end = self.copy(value, variable as Slot);
            }
            let (start, guard) = (self.letters.len() as u32, self.slot(rule.guard));
            let letters = Vec::from_iter(rule.output.iter().map(|&letter| self.slot(letter)));
            self.letters.extend(letters);
            let needs_check = rule.output.iter().any(|&letter| !self.is_letter(letter));
            let (output, target) = (start..self.letters.len() as u32, rule.target.unwrap_or(0));
            self.cases.push(Case {
                rule: *place,
                guard,
                body,
                output,
                needs_check,
                stores,
                target,
            });
        }
        Program { tests, cases: first..self.cases.len() as u32 }
    }

    /// Whether the term's bounds make it a letter of the output.
    pub(super) fn is_letter(&self, term: Term) -> bool {
        let (least, most) = self.terms.bounds(term);
        self.output != Type::Char
            || self.output.ranges().iter().any(|it| it.0 <= least && most <= it.1)
    }

    fn compute(&mut self, parts: &[Term]) -> Range<u32> {
        let start = self.instructions.len() as u32;
        for &part in parts {
            let (operator, operands) = match self.terms.node(part) {
                Node::Constant(_) | Node::Variable(..) => continue,
                Node::Binary(operator, a, b) => (Some(operator), [a, b, b]),
                Node::Not(a) => (Some(Operator::Equal), [a, Term::FALSE, a]),
                Node::Choice(a, b, c) => (None, [a, b, c]),
            };
            let ([a, b, c], to) = (operands.map(|operand| self.slot(operand)), self.slot(part));
            self.instructions.push(Instruction { operator, to, a, b, c });
        }
        start..self.instructions.len() as u32
    }

    /// Appends an instruction, and says where the code then ends.
    fn copy(&mut self, from: Slot, to: Slot) -> u32 {
        self.instructions.push(Instruction {
            operator: Some(Operator::Or),
            to,
            a: from,
            b: from,
            c: from,
        });
        self.instructions.len() as u32
    }

    fn slot(&mut self, term: Term) -> Slot {
        if let Node::Variable(number, _) = self.terms.node(term) {
            return number as Slot;
        }
        self.slot_of.resize(self.terms.count(), NO_SLOT);
        if self.slot_of[term.index()] == NO_SLOT {
            self.slot_of[term.index()] = self.slots.len() as Slot;
            self.slots.push(self.terms.as_constant(term).unwrap_or(0));
        }
        self.slot_of[term.index()]
    }
}
