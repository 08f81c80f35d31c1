//! What a machine does in each state on each small letter, and on each block of larger ones.
//!
//! An entry is filled when it is first needed, by putting its letters into the state's rules. That
//! often leaves nothing to compute.
//!
//! An output of more than a batch is *long*. It is compiled *abridged*, as each of its terms once
//! in the order in which they first occur, and only spelled out as it is passed on.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Program};
use crate::transducer::machine::{Machine, Rule, StateId};
use crate::transducer::term::{Images, LETTER, Operator, Term};

/// A stage pauses when it has emitted so many letters.
pub(super) const BATCH: usize = 1 << 12;
/// So many letters have an entry each, and so many blocks of as many letters follow.
const BLOCK: u64 = 256;
const MAX_ENTRIES: usize = 1 << 20;
/// From this size of the code on, entries share the program for any letter.
const MAX_CODE: usize = 1 << 21;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Action {
    Move,
    /// Emits the entry's value.
    Emit,
    /// Emits the letter.
    Copy,
    /// Takes the case with that number, the only one that can apply and one that does.
    Take,
    /// Runs the program with that number.
    Run,
    /// Sets the entry's variable to its value.
    Set,
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub action: Action,
    pub variable: u16,
    pub value: u32,
    /// Where the row of the next state starts, unless that takes a program to find.
    pub next: u32,
}

/// A row has `small` entries for single letters, then those for blocks, and then one for all others.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    small: u64,
    blocks: u64,
}

impl Shape {
    #[inline(always)]
    pub(super) fn column(self, letter: u64) -> usize {
        (letter.min(self.small) + (letter / BLOCK).min(self.blocks)) as usize
    }

    pub(super) fn width(self) -> usize {
        self.column(u64::MAX) + 1
    }
}

pub(super) struct Table<'a> {
    pub machine: &'a Machine,
    pub shape: Shape,
    pub entries: Vec<Entry>,
    pub code: Code,
    pub programs: Vec<Program>,
    /// The long outputs, by the states and the places of their rules.
    abridged: FxHashMap<(StateId, usize), Vec<Term>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let (states, last) = (machine.control.states.len(), machine.signature.input.last());
        let room = (MAX_ENTRIES / states) as u64;
        let blocks = if last >= BLOCK && room > 2 * BLOCK { BLOCK } else { 0 };
        let shape = Shape { small: (last.min(BLOCK - 1) + 1).min(room), blocks };
        let unknown = Entry { action: Action::Unknown, variable: 0, value: 0, next: 0 };
        let code = Code::new(&machine.signature, machine.terms.clone());
        Self {
            machine,
            shape,
            entries: vec![unknown; states * shape.width()],
            code,
            programs: Vec::new(),
            abridged: abridged_outputs(machine),
        }
    }

    /// The most letters that a case emits.
    pub(super) fn longest_output(&self) -> usize {
        let lengths = self.machine.control.rules().map(|rule| rule.output.len().min(BATCH));
        lengths.chain(self.abridged.values().map(Vec::len)).max().unwrap_or(0)
    }

    pub(super) fn has_long_outputs(&self) -> bool {
        !self.abridged.is_empty()
    }

    /// The whole output of a case of the state, if that is long.
    pub(super) fn long_output(&self, state: StateId, case: usize) -> Option<&'a [Term]> {
        let output = &self.machine.control.states[state].rules[self.code.cases[case].rule].output;
        (output.len() > BATCH).then_some(output)
    }

    /// Fills the entry for the letter.
    #[cold]
    pub(super) fn fill(&mut self, state: StateId, letter: u64) {
        let (row, column) = (state * self.shape.width(), self.shape.column(letter));
        let last = self.shape.width() - 1;
        if column < last && self.code.size() <= MAX_CODE {
            let rules = self.rules_on(state, letter);
            self.entries[row + column] = self.entry(state, &rules);
            return;
        }
        if self.entries[row + last].action == Action::Unknown {
            self.entries[row + last] = self.entry(state, &self.rules(state, true));
        }
        self.entries[row + column] = self.entries[row + last];
    }

    /// The number of a program that takes a finalizer.
    pub(super) fn ending(&mut self, state: StateId) -> usize {
        self.compile(&self.rules(state, false))
    }

    fn entry(&mut self, state: StateId, rules: &[(usize, Rule)]) -> Entry {
        let [(place, only @ Rule { guard: Term::TRUE, target: Some(target), .. })] = rules else {
            return Entry {
                action: Action::Run,
                variable: 0,
                value: self.compile(rules) as u32,
                next: 0,
            };
        };
        let (Code { terms, variables, .. }, signature) = (&self.code, &self.machine.signature);
        let small = |term: Term| u32::try_from(terms.as_constant(term)?).ok();
        let simple = match (&only.updates[..], &only.output[..]) {
            _ if self.abridged.contains_key(&(state, *place)) => None,
            ([], []) => Some((Action::Move, 0, 0)),
            ([], &[letter]) if letter == variables[LETTER] => (signature.input == signature.output
                || self.code.is_letter(letter))
            .then_some((Action::Copy, 0, 0)),
            ([], &[letter]) if self.code.is_letter(letter) => {
                small(letter).map(|it| (Action::Emit, 0, it))
            }
            (&[(variable, value)], []) => {
                let both = u16::try_from(variable).ok().zip(small(value));
                both.map(|(variable, value)| (Action::Set, variable, value))
            }
            _ => None,
        };
        let (action, variable, value) =
            simple.unwrap_or_else(|| (Action::Take, 0, self.code.compile(rules).cases.start));
        Entry { action, variable, value, next: (target * self.shape.width()) as u32 }
    }

    /// The transitions or the finalizers of a state, each with its place.
    fn rules(&self, state: StateId, are_transitions: bool) -> Vec<(usize, Rule)> {
        let rules = self.machine.control.states[state].rules.iter().enumerate();
        let wanted = rules.filter(|(_, rule)| rule.target.is_some() == are_transitions);
        let output =
            |place, rule: &Rule| self.abridged.get(&(state, place)).unwrap_or(&rule.output).clone();
        wanted.map(|(place, rule)| (place, rule.with_output(output(place, rule)))).collect()
    }

    /// The transitions that may apply to the letters of an entry, simplified for those.
    fn rules_on(&mut self, state: StateId, letter: u64) -> Vec<(usize, Rule)> {
        let Code { terms, variables, .. } = &mut self.code;
        let (mut values, mut images, mut kept) = (variables.clone(), Images::default(), Vec::new());
        let is_alone = letter < self.shape.small;
        // The bounds of this term settle most comparisons with the letters of a block.
        let within_block = terms.with_constant(Operator::And, variables[LETTER], BLOCK - 1);
        values[LETTER] = match is_alone {
            true => terms.constant(letter),
            false => terms.with_constant(Operator::Add, within_block, letter / BLOCK * BLOCK),
        };
        for (place, rule) in self.machine.control.states[state].rules.iter().enumerate() {
            let mut image = |term| terms.substitute(None, term, &values, &mut images);
            let guard = image(rule.guard);
            if rule.target.is_some() && guard != Term::FALSE {
                let output = self.abridged.get(&(state, place)).unwrap_or(&rule.output);
                let mut rule = Rule { guard, ..rule.with_output(output.clone()) };
                rule.terms_mut().skip(1).filter(|_| is_alone).for_each(|term| *term = image(*term));
                rule.updates.retain(|&(variable, term)| term != variables[variable]);
                kept.push((place, rule));
            }
        }
        kept
    }

    fn compile(&mut self, rules: &[(usize, Rule)]) -> usize {
        self.programs.push(self.code.compile(rules));
        self.programs.len() - 1
    }
}

fn abridged_outputs(machine: &Machine) -> FxHashMap<(StateId, usize), Vec<Term>> {
    let mut all = FxHashMap::default();
    for (state, own) in machine.control.states.iter().enumerate() {
        for (place, rule) in own.rules.iter().enumerate().filter(|it| it.1.output.len() > BATCH) {
            let mut seen = FxHashSet::default();
            let distinct = rule.output.iter().copied().filter(|&term| seen.insert(term));
            all.insert((state, place), distinct.collect());
        }
    }
    all
}
