//! Random transducers with a meaning of their own, which shares no code with the crate.

use std::collections::BTreeSet;
use std::fmt;

use fastrand::Rng;

pub type Word = Vec<u64>;

/// Letters and registers are `u2`.
pub const LETTERS: u64 = 4;

const ARITHMETIC: [&str; 10] = ["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"];
const RELATIONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

#[derive(Clone, Debug)]
pub enum Term {
    Constant(u64),
    /// The letter, and then the registers.
    Variable(usize),
    Binary(&'static str, Box<[Term; 2]>),
    Not(Box<Term>),
    Choice(Box<[Term; 3]>),
}

/// What random terms are made of.
#[derive(Clone)]
pub struct Stock {
    pub variables: std::ops::Range<usize>,
    pub constants: &'static [u64],
}

impl Stock {
    pub fn number(&self, rng: &mut Rng, depth: u32) -> Term {
        match rng.u8(..if depth == 0 { 2 } else { 7 }) {
            0 if !self.variables.is_empty() => Term::Variable(rng.usize(self.variables.clone())),
            0 | 1 => Term::Constant(*rng.choice(self.constants).unwrap()),
            2 => {
                let [a, b] = [(); 2].map(|()| self.number(rng, depth - 1));
                Term::Choice(Box::new([self.condition(rng, depth - 1), a, b]))
            }
            _ => {
                let operands = [(); 2].map(|()| self.number(rng, depth - 1));
                Term::Binary(rng.choice(ARITHMETIC).unwrap(), Box::new(operands))
            }
        }
    }

    pub fn condition(&self, rng: &mut Rng, depth: u32) -> Term {
        match rng.u8(..if depth == 0 { 1 } else { 6 }) {
            4 => Term::Not(Box::new(self.condition(rng, depth - 1))),
            5 => {
                let operands = [(); 2].map(|()| self.condition(rng, depth - 1));
                Term::Binary(rng.choice(["&&", "||"]).unwrap(), Box::new(operands))
            }
            _ => {
                let first = match self.variables.is_empty() || depth > 0 && rng.bool() {
                    true => self.number(rng, depth),
                    false => Term::Variable(rng.usize(self.variables.clone())),
                };
                let operands = [first, self.number(rng, depth.saturating_sub(1))];
                Term::Binary(rng.choice(RELATIONS).unwrap(), Box::new(operands))
            }
        }
    }
}

impl Term {
    pub fn value(&self, point: &[u64]) -> u64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(number) => point[*number],
            Self::Not(operand) => 1 - operand.value(point),
            Self::Choice(parts) => parts[2 - parts[0].value(point) as usize].value(point),
            Self::Binary(sign, operands) => {
                let [a, b] = operands.each_ref().map(|it| u128::from(it.value(point)));
                (match *sign {
                    "/" | "%" if b == 0 => 0,
                    "<<" | ">>" if b >= 64 => 0,
                    "+" => a + b,
                    "-" => (1 << 64) + a - b,
                    "*" => a * b,
                    "/" => a / b,
                    "%" => a % b,
                    "&" | "&&" => a & b,
                    "|" | "||" => a | b,
                    "^" => a ^ b,
                    "<<" => a << b,
                    ">>" => a >> b,
                    "==" => (a == b).into(),
                    "!=" => (a != b).into(),
                    "<" => (a < b).into(),
                    "<=" => (a <= b).into(),
                    ">" => (a > b).into(),
                    _ => (a >= b).into(),
                }) as u64
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => write!(f, "{value}"),
            Self::Variable(0) => write!(f, "x"),
            Self::Variable(number) => write!(f, "r{number}"),
            Self::Not(operand) => write!(f, "!{operand}"),
            Self::Choice(it) => write!(f, "(if {} {{ {} }} else {{ {} }})", it[0], it[1], it[2]),
            Self::Binary(sign, operands) => write!(f, "({} {sign} {})", operands[0], operands[1]),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub guard: Term,
    pub output: Vec<Term>,
    pub updates: Vec<(usize, Term)>,
    pub target: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Model {
    pub registers: Vec<u64>,
    pub opening: Word,
    pub states: Vec<Vec<Rule>>,
}

/// A state, and the registers' values.
pub type Configuration = (usize, Vec<u64>);

impl Model {
    /// Some states are copies of others with other targets, so that there is something to merge.
    pub fn random(rng: &mut Rng, registers: usize, is_deterministic: bool) -> Self {
        let count = rng.usize(1..=4);
        let mut states: Vec<Vec<Rule>> = Vec::new();
        for state in 0..count {
            let copy = (state > 0 && rng.u8(..3) == 0).then(|| states[rng.usize(..state)].clone());
            let mut rules = copy.unwrap_or_else(|| rules(rng, registers, is_deterministic));
            rules
                .iter_mut()
                .flat_map(|rule| &mut rule.target)
                .for_each(|it| *it = rng.usize(..count));
            states.push(rules);
        }
        let opening = if rng.u8(..4) == 0 { rng.usize(1..=2) } else { 0 };
        let [registers, opening] =
            [registers, opening].map(|n| (0..n).map(|_| rng.u64(..LETTERS)).collect());
        Self { registers, opening, states }
    }

    /// The same with one term changed.
    pub fn mutant(&self, rng: &mut Rng) -> Self {
        let (mut mutant, stock) = (self.clone(), stock(0..0));
        let state = rng.usize(..self.states.len());
        let rule = rng.usize(..self.states[state].len());
        match &mut mutant.states[state][rule] {
            Rule { updates, .. } if !updates.is_empty() && rng.bool() => {
                updates[0].1 = stock.number(rng, 0)
            }
            Rule { output, .. } if !output.is_empty() && rng.bool() => {
                output[0] = stock.number(rng, 0)
            }
            Rule { target: Some(target), .. } if rng.bool() => {
                *target = rng.usize(..self.states.len())
            }
            Rule { output, .. } => output.reverse(),
        }
        mutant
    }

    pub fn start(&self) -> Configuration {
        (0, self.registers.clone())
    }

    /// The moves on a letter, or at the end.
    pub fn moves(
        &self,
        (state, registers): &Configuration,
        letter: Option<u64>,
    ) -> Vec<(Configuration, Word)> {
        let point = [&[letter.unwrap_or(0)], &registers[..]].concat();
        let rules = self.states[*state].iter().filter(|it| it.target.is_some() == letter.is_some());
        Vec::from_iter(rules.filter(|rule| rule.guard.value(&point) == 1).map(|rule| {
            let mut next = registers.clone();
            rule.updates.iter().for_each(|(at, term)| next[at - 1] = term.value(&point) % LETTERS);
            let output = rule.output.iter().map(|term| term.value(&point) % LETTERS).collect();
            ((rule.target.unwrap_or(0), next), output)
        }))
    }

    pub fn outputs_from(
        &self,
        start: Configuration,
        opening: &[u64],
        word: &[u64],
    ) -> BTreeSet<Word> {
        let mut runs = BTreeSet::from([(start, opening.to_vec())]);
        for letter in word.iter().copied().map(Some).chain([None]) {
            runs = BTreeSet::from_iter(runs.iter().flat_map(|(at, output)| {
                self.moves(at, letter)
                    .into_iter()
                    .map(|(next, more)| (next, [output.clone(), more].concat()))
            }));
        }
        runs.into_iter().map(|(_, output)| output).collect()
    }

    pub fn outputs(&self, word: &[u64]) -> BTreeSet<Word> {
        self.outputs_from(self.start(), &self.opening, word)
    }
}

fn stock(variables: std::ops::Range<usize>) -> Stock {
    Stock { variables, constants: &[0, 0, 1, 1, 2, 3] }
}

fn rules(rng: &mut Rng, registers: usize, is_deterministic: bool) -> Vec<Rule> {
    let mut rules = Vec::new();
    for target in [Some(0), None] {
        let stock = stock(usize::from(target.is_none())..registers + 1);
        let mut rest = Term::Binary("==", Box::new([Term::Constant(0), Term::Constant(0)]));
        let count = if target.is_some() { rng.usize(1..=3) } else { rng.usize(..5).div_ceil(3) };
        for number in 1..=count {
            let (own, takes_the_rest) =
                (stock.condition(rng, 1), number == count && rng.u8(..5) > 0);
            let both = |other| Term::Binary("&&", Box::new([rest.clone(), other]));
            let guard = if takes_the_rest { rest.clone() } else { both(own.clone()) };
            if is_deterministic || rng.bool() {
                rest = both(Term::Not(Box::new(own)));
            }
            let term = |rng: &mut Rng| {
                let depth = rng.u32(..2);
                stock.number(rng, depth)
            };
            let output = (0..rng.usize(..3)).map(|_| term(rng)).collect();
            let updated =
                Vec::from_iter((1..=registers).filter(|_| target.is_some() && rng.bool()));
            let updates = updated.into_iter().map(|at| (at, term(rng))).collect();
            rules.push(Rule { guard, output, updates, target });
        }
    }
    rules
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clause = |word: &str, parts: Vec<String>| match parts.is_empty() {
            true => String::new(),
            false => format!(" {word} {}", parts.join(", ")),
        };
        writeln!(f, "input u2; output u2;")?;
        (1..)
            .zip(&self.registers)
            .try_for_each(|(at, it)| writeln!(f, "register r{at}: u2 = {it};"))?;
        writeln!(
            f,
            "start q0{};",
            clause("emit", self.opening.iter().map(u64::to_string).collect())
        )?;
        for (state, rules) in self.states.iter().enumerate() {
            for Rule { guard, output, updates, target } in rules {
                let head =
                    target.map_or(format!("end q{state}"), |it| format!("q{state} -> q{it}"));
                let output = clause("emit", output.iter().map(Term::to_string).collect());
                let updates = updates.iter().map(|(at, term)| format!("r{at} = {term}")).collect();
                writeln!(f, "{head} if {guard}{output}{};", clause("set", updates))?;
            }
        }
        Ok(())
    }
}

/// All words up to a length, the shorter first.
pub fn words(longest: u32) -> Vec<Word> {
    let word =
        |length: u32, code: u64| (0..length).map(|at| code / LETTERS.pow(at) % LETTERS).collect();
    (0..=longest)
        .flat_map(|length| (0..LETTERS.pow(length)).map(move |it| word(length, it)))
        .collect()
}
