//! The parts of a transducer, for programs that walk it.

use std::fmt;

use super::Transducer;
use crate::transducer::format::Printer;
use crate::transducer::machine::{self, Machine};
use crate::transducer::term::Term;
use crate::transducer::{Evaluator, Type};

/// A transition or a finalizer.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    machine: &'a Machine,
    source: &'a str,
    rule: &'a machine::Rule,
}

/// A term about the letter and the registers. `Display` gives it as in a `.st` file.
#[derive(Clone, Copy)]
pub struct Expression<'a> {
    machine: &'a Machine,
    term: Term,
    is_condition: bool,
}

impl Transducer {
    /// The name of the initial state.
    pub fn start(&self) -> &str {
        &self.machine.control.states[self.machine.control.start].name
    }

    /// What it emits before it reads anything.
    pub fn initial_output(&self) -> &[u64] {
        &self.machine.control.opening
    }

    /// The name, the type and the initial value of each register.
    pub fn registers(&self) -> impl ExactSizeIterator<Item = (&str, Type, u64)> {
        self.machine.signature.registers.iter().map(|it| (&*it.name, it.kind, it.initial))
    }

    /// The transitions and the finalizers, state by state.
    pub fn rules(&self) -> impl Iterator<Item = Rule<'_>> {
        let machine = &*self.machine;
        machine.control.states.iter().flat_map(move |state| {
            state.rules.iter().map(move |rule| Rule { machine, source: &state.name, rule })
        })
    }
}

impl<'a> Rule<'a> {
    /// The name of its state.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The name of the next state. A finalizer has none.
    pub fn target(&self) -> Option<&'a str> {
        self.rule.target.map(|target| &*self.machine.control.states[target].name)
    }

    /// It applies where this is 1.
    pub fn guard(&self) -> Expression<'a> {
        Expression { is_condition: true, ..self.expression(self.rule.guard) }
    }

    /// The letters that it emits.
    pub fn output(&self) -> Vec<Expression<'a>> {
        self.rule.output.iter().map(|&term| self.expression(term)).collect()
    }

    /// The registers that it sets, by name, with their new values.
    pub fn updates(&self) -> Vec<(&'a str, Expression<'a>)> {
        let name = |variable: usize| &*self.machine.signature.registers[variable - 1].name;
        self.rule
            .updates
            .iter()
            .map(|&(variable, it)| (name(variable), self.expression(it)))
            .collect()
    }

    fn expression(&self, term: Term) -> Expression<'a> {
        Expression { machine: self.machine, term, is_condition: false }
    }
}

impl Expression<'_> {
    /// The value on a letter, with the registers' values in the order of [`Transducer::registers`].
    /// `None` unless each of those is there, and fits its type.
    pub fn value(&self, letter: u64, registers: &[u64]) -> Option<u64> {
        let (signature, point) = (&self.machine.signature, [&[letter], registers].concat());
        let fits = registers.len() == signature.registers.len()
            && signature.input.contains(letter)
            && point.iter().zip(signature.greatest_values()).all(|(&value, most)| value <= most);
        let mut evaluator = Evaluator::default();
        evaluator.move_to(&point);
        fits.then(|| evaluator.value(&self.machine.terms, self.term))
    }
}

impl fmt::Display for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Printer::alone(self.machine, self.term, self.is_condition))
    }
}

impl fmt::Debug for Expression<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Rule");
        fields.field("source", &self.source).field("target", &self.target()).finish_non_exhaustive()
    }
}
