//! The rules of a state as straight-line code on an array of slots.

use std::hint::select_unpredictable;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::transducer::letters::Type;
use crate::transducer::machine::{Rule, Signature, StateId};
use crate::transducer::term::{Node, Operator, Term, Terms};

pub(super) type Slot = u32;

const NO_SLOT: Slot = Slot::MAX;

/// What is computed from the slots a, b and c. Going from one instruction to the next takes longer
/// than any of these, so some common terms are a single one.
#[derive(Clone, Copy)]
enum Operation {
    Binary(Operator),
    /// `if a { b } else { c }`
    Choice,
    /// `a in b..=c`
    Within,
    /// `a << b | c`
    ShiftIn,
}

#[derive(Clone, Copy)]
struct Instruction {
    operation: Operation,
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
            slots[it.to as usize] = match it.operation {
                Operation::Binary(operator) => operator.apply(a, b),
                Operation::Choice => select_unpredictable(a != 0, b, slots[it.c as usize]),
                Operation::Within => u64::from((b <= a) & (a <= slots[it.c as usize])),
                Operation::ShiftIn => Operator::ShiftLeft.apply(a, b) | slots[it.c as usize],
            };
        }
    }

    /// Compiles rules, each with its place among those of its state.
    pub(super) fn compile(&mut self, rules: &[(usize, Rule)]) -> Program {
        let (guards, first) = (rules.iter().map(|(_, rule)| rule.guard), self.cases.len() as u32);
        let (tests, known) = self.compute(guards, &FxHashSet::default());
        for (place, rule) in rules {
            let mut body = self.compute(rule.terms(), &known).0;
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

    /// Code for the terms, but for the parts that are `known`, and the parts that it computes.
    fn compute(
        &mut self,
        terms: impl Iterator<Item = Term>,
        known: &FxHashSet<Term>,
    ) -> (Range<u32>, FxHashSet<Term>) {
        let (mut pending, mut needed, mut seen) =
            (Vec::from_iter(terms), Vec::new(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            if let Some((operation, operands)) = self.operation(term)
                && !known.contains(&term)
                && seen.insert(term)
            {
                pending.extend(operands);
                needed.push((term, operation, operands));
            }
        }
        needed.sort_unstable_by_key(|it| it.0);
        let start = self.instructions.len() as u32;
        for (term, operation, operands) in needed {
            let ([a, b, c], to) = (operands.map(|operand| self.slot(operand)), self.slot(term));
            self.instructions.push(Instruction { operation, to, a, b, c });
        }
        (start..self.instructions.len() as u32, seen)
    }

    /// `None` for constants and variables, whose slots hold their values.
    fn operation(&self, term: Term) -> Option<(Operation, [Term; 3])> {
        if let Some(operands) = self.terms.as_range(term) {
            return Some((Operation::Within, operands));
        }
        Some(match self.terms.node(term) {
            Node::Constant(_) | Node::Variable(..) => return None,
            Node::Binary(operator, a, b) => match (operator, self.terms.node(a)) {
                (Operator::Or, Node::Binary(Operator::ShiftLeft, value, places)) => {
                    (Operation::ShiftIn, [value, places, b])
                }
                _ => (Operation::Binary(operator), [a, b, b]),
            },
            Node::Not(a) => (Operation::Binary(Operator::Equal), [a, Term::FALSE, a]),
            Node::Choice(a, b, c) => (Operation::Choice, [a, b, c]),
        })
    }

    /// Appends an instruction, and says where the code then ends.
    fn copy(&mut self, from: Slot, to: Slot) -> u32 {
        self.instructions.push(Instruction {
            operation: Operation::Binary(Operator::Or),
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
