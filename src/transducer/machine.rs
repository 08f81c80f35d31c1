//! A transducer as the algorithms see it.

use rustc_hash::FxHashMap;

use super::letters::Type;
use super::term::{Images, LETTER, Term, Terms};

/// Every diagram about a machine has room for each bit of each register.
pub(crate) const MAX_REGISTERS: usize = 1000;

/// A value for each variable: the letter, and then the registers.
pub(crate) type Point = Vec<u64>;

/// The states of a machine are numbered from 0.
pub(crate) type StateId = usize;

#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub signature: Signature,
    pub terms: Terms,
    pub control: Control,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub input: Type,
    pub output: Type,
    pub registers: Vec<Register>,
}

#[derive(Clone, Debug)]
pub(crate) struct Register {
    pub name: String,
    pub kind: Type,
    pub initial: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Control {
    pub start: StateId,
    /// The initial output.
    pub opening: Vec<u64>,
    pub states: Vec<State>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub name: String,
    pub rules: Vec<Rule>,
}

/// A transition or, without a target, a finalizer, which reads no letter and sets nothing.
///
/// Its terms are already cut to their widths. A term that is emitted as a `char` may still be
/// none, unless the machine is [clean](super::clean).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub guard: Term,
    pub output: Vec<Term>,
    /// New values, by the ascending numbers of their variables. Other registers keep theirs.
    pub updates: Vec<(usize, Term)>,
    pub target: Option<StateId>,
}

impl Signature {
    /// The greatest value of each variable.
    pub(crate) fn greatest_values(&self) -> impl Iterator<Item = u64> {
        [self.input.last()].into_iter().chain(self.registers.iter().map(|it| it.kind.mask()))
    }

    /// A term for each variable.
    pub(crate) fn variables(&self, terms: &mut Terms) -> Vec<Term> {
        self.greatest_values().enumerate().map(|(at, most)| terms.variable(at, most)).collect()
    }

    /// The registers' initial values, after a 0 for the letter.
    pub(crate) fn initial_point(&self) -> Point {
        [0].into_iter().chain(self.registers.iter().map(|it| it.initial)).collect()
    }

    /// This input and the other's output, with the registers of both.
    pub(super) fn joined(&self, other: &Self) -> Self {
        let mut registers = [&self.registers[..], &other.registers].concat();
        let mut names = Names::default();
        for register in &mut registers {
            register.name = names.fresh(&register.name);
        }
        Self { input: self.input, output: other.output, registers }
    }
}

impl Rule {
    /// A rule that emits and sets nothing.
    pub(crate) fn bare(guard: Term, target: Option<StateId>) -> Self {
        Self { guard, output: Vec::new(), updates: Vec::new(), target }
    }

    pub(super) fn with_output(&self, output: Vec<Term>) -> Self {
        Self { output, updates: self.updates.clone(), ..*self }
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = Term> {
        let updates = self.updates.iter().map(|update| update.1);
        [self.guard].into_iter().chain(self.output.iter().copied()).chain(updates)
    }

    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let updates = self.updates.iter_mut().map(|update| &mut update.1);
        [&mut self.guard].into_iter().chain(&mut self.output).chain(updates)
    }

    /// The term that a variable is set to, if it is set.
    pub(super) fn update(&self, variable: usize) -> Option<Term> {
        let at = self.updates.binary_search_by_key(&variable, |update| update.0);
        at.ok().map(|at| self.updates[at].1)
    }
}

impl Control {
    /// One state, which accepts nothing.
    pub(crate) fn rejecting(name: String) -> Self {
        Self { start: 0, opening: Vec::new(), states: vec![State { name, rules: Vec::new() }] }
    }

    pub(crate) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.states.iter().flat_map(|state| &state.rules)
    }

    pub(super) fn rules_mut(&mut self) -> impl Iterator<Item = &mut Rule> {
        self.states.iter_mut().flat_map(|state| &mut state.rules)
    }

    /// For each state, those with a transition into it, each once.
    pub(super) fn predecessors(&self) -> Vec<Vec<StateId>> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (source, state) in self.states.iter().enumerate() {
            for target in state.rules.iter().filter_map(|rule| rule.target) {
                if sources[target].last() != Some(&source) {
                    sources[target].push(source);
                }
            }
        }
        sources
    }

    /// Moves the initial output to the rules of a new start.
    pub(super) fn delay_opening(&mut self, terms: &mut Terms) {
        if self.opening.is_empty() {
            return;
        }
        let opening = Vec::from_iter(self.opening.drain(..).map(|letter| terms.constant(letter)));
        let mut first = self.states[self.start].clone();
        first.rules.iter_mut().for_each(|rule| drop(rule.output.splice(..0, opening.clone())));
        self.start = self.states.len();
        self.states.push(first);
    }
}

impl Machine {
    /// The control with its terms copied to `terms`, where `numbers` are those of its variables
    /// among `variables`.
    pub(super) fn copy_into(
        &self,
        terms: &mut Terms,
        variables: &[Term],
        numbers: impl IntoIterator<Item = usize>,
    ) -> Control {
        let numbers = Vec::from_iter(numbers);
        let values = Vec::from_iter(numbers.iter().map(|&number| variables[number]));
        let (mut control, mut images) = (self.control.clone(), Images::default());
        for rule in control.rules_mut() {
            for term in rule.terms_mut() {
                *term = terms.substitute(Some(&self.terms), *term, &values, &mut images);
            }
            rule.updates.iter_mut().for_each(|update| update.0 = numbers[update.0]);
        }
        control
    }

    /// The same without the terms and the registers that no rule has, and with no name twice.
    pub(super) fn compacted(&self) -> Self {
        let mut used = self.terms.variables(self.control.rules().flat_map(Rule::terms));
        used.extend(self.control.rules().flat_map(|rule| &rule.updates).map(|update| update.0));
        used.push(LETTER);
        used.sort_unstable();
        used.dedup();
        let all = &self.signature.registers;
        let registers = used[1..].iter().map(|number| all[number - 1].clone()).collect();
        let (signature, mut terms) = (Signature { registers, ..self.signature }, Terms::default());
        let variables = signature.variables(&mut terms);
        let numbers = (0..=all.len()).map(|number| used.binary_search(&number).unwrap_or(LETTER));
        let mut control = self.copy_into(&mut terms, &variables, numbers);
        let mut names = Names::default();
        control.states.iter_mut().for_each(|state| state.name = names.fresh(&state.name));
        Self { signature, terms, control }
    }
}

/// Hands out each name once.
#[derive(Default)]
pub(crate) struct Names {
    /// The names that are taken, each with the last number that was put after it.
    taken: FxHashMap<String, usize>,
}

impl Names {
    /// The wanted name, or that with a number after it.
    pub(crate) fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.taken.contains_key(&name) {
            let number = self.taken.entry(wanted.to_owned()).and_modify(|it| *it += 1).or_default();
            name = format!("{wanted}_{number}");
        }
        self.taken.insert(name.clone(), 1);
        name
    }
}
