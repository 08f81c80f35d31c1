//! Terms as text that reads back as the same terms.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::limits::deeper;
use crate::transducer::Type;
use crate::transducer::machine::{Machine, Names, Rule};
use crate::transducer::term::{LETTER, Node, Operator, Term, Terms};

/// While no term has more nodes than this when it is written out, none gets a name.
const PLAIN_SIZE: usize = 24;
/// Otherwise those do that are used twice and have so many, as a number or as a condition.
const SHARED_SIZES: (usize, usize) = (5, 12);
/// So do those with more than this, which bounds the depth.
const MAX_SIZE: usize = 200;

/// How tightly terms bind.
const ANYWHERE: u8 = 0;
const COMPARISON: u8 = 3;
const UNARY: u8 = 10;

/// How a constant is best written.
#[derive(Clone, Copy)]
pub(super) enum Notation {
    Number,
    Bits,
    Letter(Type),
}

pub(crate) struct Printer<'a> {
    machine: &'a Machine,
    terms: &'a Terms,
    /// The terms that get a `let`, operands first.
    pub(super) named: Vec<Term>,
    names: FxHashMap<Term, String>,
}

impl<'a> Printer<'a> {
    /// Shared parts can make a term exponentially longer than it is large, so they may get names.
    pub(crate) fn new(machine: &'a Machine, roots: impl Iterator<Item = Term>) -> Self {
        let (terms, mut uses) = (&machine.terms, FxHashMap::<Term, usize>::default());
        let parts =
            terms.parts(roots.inspect(|&root| *uses.entry(root).or_default() += 1), |_| false);
        for operand in parts.iter().flat_map(|&part| terms.node(part).operands()) {
            *uses.entry(operand).or_default() += 1;
        }
        let (mut sizes, mut whole_sizes) =
            (FxHashMap::<Term, usize>::default(), FxHashMap::default());
        let (mut named, mut is_plain) = (Vec::new(), true);
        for &part in &parts {
            let size = |sizes: &FxHashMap<Term, usize>| {
                1 + terms.node(part).operands().map(|it| sizes[&it]).sum::<usize>()
            };
            let (whole, size) = (size(&whole_sizes).min(MAX_SIZE), size(&sizes));
            let shared_size =
                if terms.bounds(part).1 > 1 { SHARED_SIZES.0 } else { SHARED_SIZES.1 };
            let is_named = size > MAX_SIZE || uses[&part] > 1 && size >= shared_size;
            named.extend(is_named.then_some(part));
            sizes.insert(part, if is_named { 1 } else { size });
            whole_sizes.insert(part, whole);
            is_plain &= whole <= PLAIN_SIZE;
        }
        named.retain(|_| !is_plain);
        let mut taken = Names::default();
        machine.signature.registers.iter().for_each(|register| _ = taken.fresh(&register.name));
        let names =
            (1..).zip(&named).map(|(at, &term)| (term, taken.fresh(&format!("t{at}")))).collect();
        Self { machine, terms, named, names }
    }

    /// A term that stands by itself, after the `let`s that it needs.
    pub(crate) fn alone(machine: &'a Machine, term: Term, is_condition: bool) -> String {
        let printer = Self::new(machine, [term].into_iter());
        let lets = String::from_iter(printer.named.iter().map(|&it| printer.definition(it) + "; "));
        lets + &if is_condition {
            printer.condition(term)
        } else {
            printer.text(term, Notation::Number)
        }
    }

    pub(super) fn definition(&self, term: Term) -> String {
        let mut text = format!("let {} = ", self.names[&term]);
        self.open(term, ANYWHERE, Notation::Number, &mut text);
        text
    }

    /// What follows the states of a rule, in pieces between which a line may end.
    pub(crate) fn clauses(&self, rule: &Rule) -> Vec<Vec<String>> {
        let mut cases = vec![rule.guard];
        while let Node::Binary(Operator::Either, a, b) = self.terms.node(cases[0])
            && !self.names.contains_key(&cases[0])
        {
            cases.splice(..1, [a, b]);
        }
        cases.retain(|&case| case != Term::TRUE);
        let guard =
            clause("if", " ||", cases.into_iter().map(|case| self.condition(case)).collect());
        let updates = Vec::from_iter(rule.updates.iter().map(|&(variable, term)| {
            let register = &self.machine.signature.registers[variable - 1];
            let notation = self.notation(Node::Variable(variable, 0));
            format!("{} = {}", register.name, self.text(self.uncut(term, register.kind), notation))
        }));
        let output = rule.output.iter().map(|&term| self.terms.as_constant(term).ok_or(term));
        let all = [guard, self.output(output), clause("set", ",", updates)];
        all.into_iter().filter(|clause| !clause.is_empty()).collect()
    }

    /// The pieces of `emit` and its letters, which are constants or terms.
    pub(crate) fn output(&self, letters: impl Iterator<Item = Result<u64, Term>>) -> Vec<String> {
        let (kind, letters) = (self.machine.signature.output, Vec::from_iter(letters));
        let is_text =
            |letter: &Result<u64, Term>| letter.is_ok_and(|it| kind.character(it).is_some());
        let parts = letters.chunk_by(|a, b| is_text(a) && is_text(b)).map(|run| match run {
            [Ok(letter)] => kind.literal(*letter),
            [Err(term)] if kind == Type::Char => self.text(*term, Notation::Letter(kind)),
            [Err(term)] => self.text(self.uncut(*term, kind), Notation::Letter(kind)),
            text => kind.spell(&Vec::from_iter(text.iter().flatten().copied())),
        });
        clause("emit", ",", parts.collect())
    }

    fn condition(&self, term: Term) -> String {
        let constant = self.terms.as_constant(term);
        constant.map_or_else(|| self.text(term, Notation::Number), |truth| (truth != 0).to_string())
    }

    /// The term without a last cut to the type's width, which goes without saying.
    fn uncut(&self, term: Term, kind: Type) -> Term {
        match self.terms.node(term) {
            Node::Binary(Operator::And, inner, mask)
                if self.terms.as_constant(mask) == Some(kind.mask()) =>
            {
                inner
            }
            _ => term,
        }
    }

    fn text(&self, term: Term, notation: Notation) -> String {
        let mut text = String::new();
        self.write(term, ANYWHERE, notation, &mut text);
        text
    }

    /// In brackets, unless it binds at least so tightly.
    fn write(&self, term: Term, binding: u8, notation: Notation, out: &mut String) {
        match self.names.get(&term) {
            Some(name) => out.push_str(name),
            None => deeper(|| self.open(term, binding, notation, out)),
        }
    }

    fn open(&self, term: Term, binding: u8, notation: Notation, out: &mut String) {
        let (node, range) = (self.terms.node(term), self.terms.as_range(term));
        let own = match node {
            _ if range.is_some() => COMPARISON,
            Node::Binary(operator, ..) => sign(operator).1,
            Node::Choice(..) => ANYWHERE,
            _ => UNARY,
        };
        out.extend((own < binding).then_some('('));
        match (node, range) {
            (_, Some([value, first, last])) => {
                let notation = self.notation(self.terms.node(value));
                for (part, after) in [(value, " in "), (first, "..="), (last, "")] {
                    self.write(part, UNARY, notation, out);
                    out.push_str(after);
                }
            }
            (Node::Constant(value), _) => write_constant(value, notation, out),
            (Node::Variable(LETTER, _), _) => out.push('x'),
            (Node::Variable(number, _), _) => {
                out.push_str(&self.machine.signature.registers[number - 1].name)
            }
            (Node::Not(operand), _) => {
                out.push('!');
                self.write(operand, UNARY, notation, out);
            }
            (Node::Choice(condition, a, b), _) => {
                out.push_str("if ");
                self.write(condition, 1, Notation::Number, out);
                out.push_str(" { ");
                self.write(a, ANYWHERE, notation, out);
                let is_chain =
                    matches!(self.terms.node(b), Node::Choice(..)) && !self.names.contains_key(&b);
                out.push_str(if is_chain { " } else " } else { " } else { " });
                self.write(b, ANYWHERE, notation, out);
                out.push_str(if is_chain { "" } else { " }" });
            }
            (Node::Binary(operator, a, b), _) => self.binary(operator, [a, b], notation, out),
        }
        out.extend((own < binding).then_some(')'));
    }

    fn binary(&self, operator: Operator, [a, b]: [Term; 2], outer: Notation, out: &mut String) {
        use Operator::*;
        let (text, own) = sign(operator);
        let (a, text, b) = match operator {
            Less if self.terms.as_constant(a).is_some() => (b, ">", a),
            AtMost if self.terms.as_constant(a).is_some() => (b, ">=", a),
            _ => (a, text, b),
        };
        let is_large = self.terms.as_constant(b).is_some_and(|it| it >= '0'.into());
        let notation = match operator {
            And | Or | Xor => Notation::Bits,
            Add if is_large => outer,
            Subtract if is_large => self.notation(self.terms.node(a)),
            _ if operator.is_comparison() => self.notation(self.terms.node(a)),
            _ => Notation::Number,
        };
        // Few readers know how the operators on bits bind, so mixed ones get brackets.
        let is_same = matches!(self.terms.node(a), Node::Binary(inner, ..) if inner == operator);
        let (left, right) = match operator {
            Both | Either => (own, own),
            Add | Subtract | Multiply | Divide | Remainder => (own, own + 1),
            _ if operator.is_comparison() => (sign(Add).1, sign(Add).1),
            _ => (if is_same { own } else { UNARY }, UNARY),
        };
        self.write(a, left, Notation::Number, out);
        _ = write!(out, " {text} ");
        self.write(
            b,
            right,
            if self.terms.as_constant(b).is_some() { notation } else { Notation::Number },
            out,
        );
    }

    /// That of the constants beside a term.
    fn notation(&self, node: Node) -> Notation {
        let signature = &self.machine.signature;
        match node {
            Node::Variable(LETTER, _) => Notation::Letter(signature.input),
            Node::Variable(number, _) if signature.registers[number - 1].kind == Type::Char => {
                Notation::Letter(Type::Char)
            }
            Node::Binary(Operator::And | Operator::Or | Operator::Xor, ..) => Notation::Bits,
            _ => Notation::Number,
        }
    }
}

/// The parts with the word before the first, and the separator after all but the last.
fn clause(word: &str, separator: &str, mut parts: Vec<String>) -> Vec<String> {
    parts.iter_mut().rev().skip(1).for_each(|part| *part += separator);
    parts.iter_mut().take(1).for_each(|first| *first = format!("{word} {first}"));
    parts
}

fn write_constant(value: u64, notation: Notation, out: &mut String) {
    _ = match notation {
        Notation::Letter(kind) if kind.character(value).is_some() => {
            out.write_str(&kind.literal(value))
        }
        Notation::Letter(_) if value >= 0x7f => write!(out, "{value:#x}"),
        Notation::Bits if value > 9 => write!(out, "{value:#x}"),
        _ => write!(out, "{value}"),
    };
}

/// The operator's text, and how tightly it binds.
fn sign(operator: Operator) -> (&'static str, u8) {
    match operator {
        Operator::Either => ("||", 1),
        Operator::Both => ("&&", 2),
        Operator::Equal => ("==", COMPARISON),
        Operator::Unequal => ("!=", COMPARISON),
        Operator::Less => ("<", COMPARISON),
        Operator::AtMost => ("<=", COMPARISON),
        Operator::Or => ("|", 4),
        Operator::Xor => ("^", 5),
        Operator::And => ("&", 6),
        Operator::ShiftLeft => ("<<", 7),
        Operator::ShiftRight => (">>", 7),
        Operator::Add => ("+", 8),
        Operator::Subtract => ("-", 8),
        Operator::Multiply => ("*", 9),
        Operator::Divide => ("/", 9),
        Operator::Remainder => ("%", 9),
    }
}
