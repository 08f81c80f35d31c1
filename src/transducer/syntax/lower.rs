//! The tree of a transducer to its machine.

use rustc_hash::FxHashMap;

use super::ast::{self, Emitted, Form, Id, Tree};
use super::terms::{Translator, Value};
use super::{Parsed, literals};
use crate::error::{Diagnostic, Error};
use crate::limits::Budget;
use crate::syntax::ast::Span;
use crate::syntax::explain::quote;
use crate::syntax::sources::Source;
use crate::transducer::machine::{
    Control, MAX_REGISTERS, Machine, Register, Rule, Signature, State, StateId,
};
use crate::transducer::term::{LETTER, Node, Operator, Term};
use crate::transducer::{Evaluator, Type};

const MAX_WARNINGS: usize = 20;

struct Lowering<'a> {
    source: &'a Source,
    budget: &'a Budget,
    translator: Translator<'a>,
    signature: Signature,
    states: Vec<State>,
    /// The number of each state, and where it is first named.
    numbers: FxHashMap<&'a str, (StateId, Span)>,
    /// Where each rule of each state stands.
    spans: Vec<Vec<Span>>,
    warnings: Vec<Diagnostic>,
}

pub(super) fn lower(source: &Source, tree: &Tree, budget: &Budget) -> Result<Parsed, Error> {
    let translator = Translator::new(source, tree);
    let kind = |word, example, pick| {
        translator.literal(only(source, tree, word, example, pick)?, literals::kind)
    };
    let input =
        kind("input", "char", |form| if let Form::Input(it) = form { Some(*it) } else { None })?;
    let output =
        kind("output", "char", |form| if let Form::Output(it) = form { Some(*it) } else { None })?;
    let start = only(source, tree, "start", "first", |form| {
        if let Form::Start(it, _) = form { Some(*it) } else { None }
    })?;
    let signature = Signature { input, output, registers: Vec::new() };
    let (states, numbers, spans, warnings) = Default::default();
    let mut lowering =
        Lowering { source, budget, translator, signature, states, numbers, spans, warnings };
    lowering.declare_variables(tree)?;
    let start = lowering.state(start);

    let (mut opening, mut registers) = (Vec::new(), 0);
    for (index, declaration) in tree.declarations.iter().enumerate() {
        budget.check()?;
        lowering.translator.advance(declaration.nodes_end, budget)?;
        match &declaration.form {
            Form::Version if index > 0 => {
                return Err(
                    source.error(declaration.span, "the version must come first in the file")
                );
            }
            Form::Version | Form::Input(_) | Form::Output(_) => {}
            Form::Register(_, _, value) => {
                lowering.initialize(registers, *value)?;
                registers += 1;
            }
            Form::Let(name, value) => lowering.define(*name, lowering.translator.value(*value))?,
            Form::Start(_, output) => opening = lowering.output(output, Some("start"))?,
            Form::Rule(rule) => lowering.rule(rule, declaration.span)?,
        }
    }
    budget.reserve(opening.len() * size_of::<u64>())?;
    Ok(lowering.finish(start, &opening))
}

/// The operand of the one declaration that starts with `word`.
fn only(
    source: &Source,
    tree: &Tree,
    word: &str,
    example: &str,
    pick: fn(&Form) -> Option<Span>,
) -> Result<Span, Error> {
    let mut all = tree.declarations.iter().filter_map(|it| Some((it.span, pick(&it.form)?)));
    let Some((first, operand)) = all.next() else {
        let error = source.error(Span::default(), format!("the transducer has no `{word}`"));
        return Err(error.with_help(format!("declare it, as in `{word} {example};`")));
    };
    match all.next() {
        Some((second, _)) => Err(source
            .error(second, format!("`{word}` is declared twice"))
            .with_help(format!("the first is in line {}", source.place(first).line))),
        None => Ok(operand),
    }
}

impl<'a> Lowering<'a> {
    fn declare_variables(&mut self, tree: &Tree) -> Result<(), Error> {
        let term = self.translator.terms.variable(LETTER, self.signature.input.last());
        let letter = Value { term, is_condition: false, letter: Some(Span::default()) };
        self.translator.names.insert("x", letter);
        for declaration in &tree.declarations {
            let Form::Register(name, kind, _) = declaration.form else { continue };
            let (kind, registers) =
                (self.translator.literal(kind, literals::kind)?, &mut self.signature.registers);
            if registers.len() == MAX_REGISTERS {
                return Err(self
                    .source
                    .error(name, format!("a transducer has at most {MAX_REGISTERS} registers")));
            }
            registers.push(Register { name: self.source.slice(name).to_owned(), kind, initial: 0 });
            let term = self.translator.terms.variable(registers.len(), kind.mask());
            self.define(name, Value { term, is_condition: false, letter: None })?;
        }
        Ok(())
    }

    fn define(&mut self, span: Span, value: Value) -> Result<(), Error> {
        let name = self.source.slice(span);
        match self.translator.names.insert(name, value) {
            None => Ok(()),
            Some(_) if name == "x" => {
                Err(self.source.error(span, "`x` is the letter").with_help("choose another name"))
            }
            Some(_) => Err(self.source.error(span, format!("{} is declared twice", quote(name)))),
        }
    }

    fn initialize(&mut self, register: usize, id: Id) -> Result<(), Error> {
        let (span, kind) = (self.translator.span(id), self.signature.registers[register].kind);
        let value = self.translator.terms.as_constant(self.translator.value(id).term);
        let value = value.ok_or_else(|| {
            self.source.error(span, "a register's first value must be a constant")
        })?;
        if value > kind.mask() {
            self.warn(
                span,
                format!("{value} is no `{kind}`, and is cut to {}", value & kind.mask()),
                None,
            );
        }
        self.signature.registers[register].initial = value & kind.mask();
        Ok(())
    }

    fn state(&mut self, span: Span) -> StateId {
        let name = self.source.slice(span);
        let new = || {
            self.states.push(State { name: name.to_owned(), rules: Vec::new() });
            self.spans.push(Vec::new());
            (self.states.len() - 1, span)
        };
        self.numbers.entry(name).or_insert_with(new).0
    }

    fn rule(&mut self, rule: &ast::Rule, span: Span) -> Result<(), Error> {
        let (source, target) = (self.state(rule.source), rule.target.map(|it| self.state(it)));
        let without_letter = target.is_none().then_some("end");
        let guard = match rule.guard {
            Some(id) => self.term(id, without_letter).and(self.translator.condition(id))?,
            None => Term::TRUE,
        };
        let (output, mut updates) = (self.output(&rule.output, without_letter)?, Vec::new());
        for &(name, id) in &rule.updates {
            let variable = self.register(name)?;
            if updates.iter().any(|&(earlier, _)| earlier == variable) {
                let error = self
                    .source
                    .error(name, format!("{} is set twice", quote(self.source.slice(name))));
                return Err(error.with_help("all updates happen at once, and read the old values"));
            }
            let (term, mask) =
                (self.term(id, None)?, self.signature.registers[variable - 1].kind.mask());
            updates
                .push((variable, self.translator.terms.with_constant(Operator::And, term, mask)));
        }
        updates.sort_unstable();
        self.states[source].rules.push(Rule { guard, output, updates, target });
        self.spans[source].push(span);
        Ok(())
    }

    /// The variable of the register with this name.
    fn register(&self, span: Span) -> Result<usize, Error> {
        let name = self.source.slice(span);
        let value =
            self.translator.names.get(name).ok_or_else(|| self.translator.undeclared(span))?;
        match self.translator.terms.node(value.term) {
            Node::Variable(variable @ 1.., _)
                if self.signature.registers[variable - 1].name == name =>
            {
                Ok(variable)
            }
            _ => Err(self
                .source
                .error(span, format!("{} is no register, and cannot be set", quote(name)))),
        }
    }

    /// `without_letter` is the keyword of a declaration that has none to read.
    fn term(&self, id: Id, without_letter: Option<&str>) -> Result<Term, Error> {
        let value = self.translator.value(id);
        match without_letter.zip(value.letter) {
            Some((word, span)) => Err(self
                .source
                .error(span, format!("`{word}` has no letter to read"))
                .with_help("only a transition reads `x`; it can keep it in a register")),
            None => Ok(value.term),
        }
    }

    fn output(
        &mut self,
        parts: &[Emitted],
        without_letter: Option<&str>,
    ) -> Result<Vec<Term>, Error> {
        let (kind, mut output) = (self.signature.output, Vec::new());
        for part in parts {
            match *part {
                Emitted::Term(id) => output.push(self.term(id, without_letter)?),
                Emitted::Text(span) => {
                    self.budget.reserve(self.source.slice(span).len())?;
                    let letters = self.translator.literal(span, literals::characters)?;
                    if letters.chars().any(|letter| u64::from(letter) > kind.last()) {
                        let help = "a string stands for its characters, not for their UTF-8";
                        self.warn(span, format!("a character is cut to fit `{kind}`"), Some(help));
                    }
                    let count = letters.chars().count();
                    self.budget.reserve(count * size_of::<Term>())?;
                    output.reserve(count);
                    let terms = letters.chars().map(|it| self.translator.terms.constant(it.into()));
                    output = self.budget.fill(output, terms)?;
                }
            }
        }
        for letter in output.iter_mut().filter(|_| kind != Type::Char) {
            *letter = self.translator.terms.with_constant(Operator::And, *letter, kind.mask());
        }
        Ok(output)
    }

    fn finish(mut self, mut start: StateId, opening: &[Term]) -> Parsed {
        let mut stuck = Vec::from_iter(
            self.numbers.values().filter(|it| self.states[it.0].rules.is_empty()).copied(),
        );
        stuck.sort_unstable_by_key(|it| it.0);
        for (state, span) in stuck.into_iter().filter(|it| it.0 != start) {
            let message = format!(
                "the state {} has no transition and no `end`",
                quote(&self.states[state].name)
            );
            self.warn(
                span,
                message,
                Some("so it rejects every input that gets there; is it misspelled?"),
            );
        }
        let (mut evaluator, terms) = (Evaluator::default(), self.translator.terms);
        evaluator.move_to(&self.signature.initial_point());
        let mut opening = Vec::from_iter(opening.iter().map(|&term| evaluator.value(&terms, term)));
        if !opening.iter().all(|&letter| self.signature.output.contains(letter)) {
            // That rejects every input.
            (start, opening) = (self.states.len(), Vec::new());
            self.states.push(State { name: "no_character".to_owned(), rules: Vec::new() });
        }
        let control = Control { start, opening, states: self.states };
        let machine = Machine { signature: self.signature, terms, control };
        Parsed { machine, spans: self.spans, warnings: self.warnings }
    }

    fn warn(&mut self, span: Span, message: String, help: Option<&str>) {
        if self.warnings.len() < MAX_WARNINGS {
            let (place, help) = (Some(self.source.place(span)), help.map(str::to_owned));
            self.warnings.push(Diagnostic { message, place, help });
        }
    }
}
