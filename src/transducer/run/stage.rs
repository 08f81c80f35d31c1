//! One running machine.
//!
//! A table has an entry for each state and small letter. It is filled when it is first needed, by
//! putting the letter into the state's rules, which often leaves nothing to compute.

use super::code::{Code, Program};
use crate::transducer::machine::{Machine, Rule, StateId};
use crate::transducer::term::{Images, LETTER, Term};

/// The most letters that have entries of their own, and the most entries in all.
const SMALL_LETTERS: usize = 256;
const MAX_ENTRIES: usize = 1 << 20;
/// From this size of the code on, entries share the program for any letter.
const MAX_CODE: usize = 1 << 21;
/// A stage pauses when it has emitted so many letters.
pub(super) const BATCH: usize = 1 << 12;

/// Why a machine cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    NoRule,
    /// The rule emits this as a `char`.
    NoCharacter(u64),
    /// The places of two of the state's rules that apply.
    TwoRules([usize; 2]),
}

#[derive(Clone, Copy)]
enum Entry {
    Unknown,
    /// Goes to a state.
    Move(u32),
    /// Goes to a state, and emits a letter.
    Emit(u32, u32),
    /// Goes to a state, and sets a variable to a value.
    Set(u32, u16, u32),
    /// Takes the case with this number, the only one that can apply and one that does.
    Take(u32),
    /// Runs the program with this number.
    Run(u32),
}

pub(super) struct Stage<'a> {
    machine: &'a Machine,
    pub state: StateId,
    code: Code,
    programs: Vec<Program>,
    /// For each state, an entry for each of `small` letters and then one for all others.
    table: Vec<Entry>,
    small: usize,
    /// What it has emitted, and the next stage has yet to read.
    pub output: Vec<u64>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let (states, last) = (machine.control.states.len(), machine.signature.input.last());
        let small = (last.min(SMALL_LETTERS as u64 - 1) as usize + 1).min(MAX_ENTRIES / states);
        Self {
            machine,
            state: machine.control.start,
            code: Code::new(&machine.signature, machine.terms.clone()),
            programs: Vec::new(),
            table: vec![Entry::Unknown; states * (small + 1)],
            small,
            output: machine.control.opening.clone(),
        }
    }

    pub(super) fn save(&self) -> (StateId, Vec<u64>) {
        (self.state, self.code.slots[..self.code.variables.len()].to_vec())
    }

    pub(super) fn restore(&mut self, (state, values): &(StateId, Vec<u64>)) {
        self.state = *state;
        self.code.slots[..values.len()].copy_from_slice(values);
    }

    /// Reads letters until it has emitted a batch, and says how many it has read. At a fault, those
    /// are the ones before it.
    pub(super) fn feed(&mut self, letters: &[u64]) -> (usize, Option<Cause>) {
        let (mut state, mut output, small) =
            (self.state, std::mem::take(&mut self.output), self.small);
        let (mut read, mut fault) = (0, None);
        while let Some(&letter) = letters.get(read) {
            let place = state * (small + 1) + letter.min(small as u64) as usize;
            let next = match self.table[place] {
                Entry::Move(target) => Ok(target as StateId),
                Entry::Emit(target, letter) => {
                    output.push(letter.into());
                    Ok(target as StateId)
                }
                Entry::Set(target, variable, value) => {
                    self.code.slots[usize::from(variable)] = value.into();
                    Ok(target as StateId)
                }
                Entry::Take(case) => {
                    self.code.slots[LETTER] = letter;
                    self.take(case as usize, &mut output)
                }
                Entry::Run(program) => {
                    self.code.slots[LETTER] = letter;
                    self.run(program as usize, &mut output)
                }
                Entry::Unknown => {
                    self.table[place] =
                        self.entry(state, Some(letter).filter(|&it| it < small as u64));
                    continue;
                }
            };
            match next {
                Ok(target) => (state, read) = (target, read + 1),
                Err(cause) => fault = Some(cause),
            }
            if fault.is_some() || output.len() >= BATCH {
                break;
            }
        }
        (self.state, self.output) = (state, output);
        (read, fault)
    }

    /// Takes a finalizer.
    pub(super) fn finish(&mut self) -> Result<(), Cause> {
        let program = self.compile(&self.rules(self.state, false));
        let mut output = std::mem::take(&mut self.output);
        let done = self.run(program, &mut output);
        self.output = output;
        done.map(drop)
    }

    #[inline(always)]
    fn run(&mut self, program: usize, output: &mut Vec<u64>) -> Result<StateId, Cause> {
        let Program { tests, cases } = self.programs[program].clone();
        self.code.execute(tests);
        let Code { cases: all, slots, .. } = &self.code;
        let mut found = None;
        for number in cases.start as usize..cases.end as usize {
            if slots[all[number].guard as usize] != 0
                && let Some(first) = found.replace(number)
            {
                return Err(Cause::TwoRules([all[first].rule, all[number].rule]));
            }
        }
        self.take(found.ok_or(Cause::NoRule)?, output)
    }

    #[inline(always)]
    fn take(&mut self, number: usize, output: &mut Vec<u64>) -> Result<StateId, Cause> {
        self.code.execute(self.code.cases[number].body.clone());
        let (Code { letters, slots, .. }, case) = (&self.code, &self.code.cases[number]);
        let letters = letters[case.output.start as usize..case.output.end as usize].iter();
        let letters = letters.map(|&slot| slots[slot as usize]);
        if case.needs_check
            && let Some(wrong) =
                letters.clone().find(|&it| !self.machine.signature.output.contains(it))
        {
            return Err(Cause::NoCharacter(wrong));
        }
        letters.for_each(|letter| output.push(letter));
        let target = case.target;
        self.code.execute(case.stores.clone());
        Ok(target)
    }

    /// What to do on one letter, or on any.
    #[cold]
    fn entry(&mut self, state: StateId, letter: Option<u64>) -> Entry {
        let general = state * (self.small + 1) + self.small;
        if letter.is_some() && self.code.size() > MAX_CODE {
            if let Entry::Unknown = self.table[general] {
                self.table[general] = self.entry(state, None);
            }
            return self.table[general];
        }
        let rules = match letter {
            Some(letter) => self.rules_on(state, letter),
            None => self.rules(state, true),
        };
        let [(_, only @ Rule { guard: Term::TRUE, target: Some(target), .. })] = &rules[..] else {
            return Entry::Run(self.compile(&rules) as u32);
        };
        let small = |term: Term| u32::try_from(self.code.terms.as_constant(term)?).ok();
        let simple = match (&only.updates[..], &only.output[..]) {
            ([], []) => Some(Entry::Move(*target as u32)),
            ([], &[letter]) if self.code.is_letter(letter) => {
                small(letter).map(|it| Entry::Emit(*target as u32, it))
            }
            (&[(variable, value)], []) => {
                let both = u16::try_from(variable).ok().zip(small(value));
                both.map(|(variable, value)| Entry::Set(*target as u32, variable, value))
            }
            _ => None,
        };
        simple.unwrap_or_else(|| Entry::Take(self.code.compile(&rules).cases.start))
    }

    /// The transitions or the finalizers of a state, each with its place.
    fn rules(&self, state: StateId, are_transitions: bool) -> Vec<(usize, Rule)> {
        let rules = self.machine.control.states[state].rules.iter().enumerate();
        let wanted = rules.filter(|(_, rule)| rule.target.is_some() == are_transitions);
        wanted.map(|(place, rule)| (place, rule.clone())).collect()
    }

    /// The transitions that may apply to the letter, with that put in.
    fn rules_on(&mut self, state: StateId, letter: u64) -> Vec<(usize, Rule)> {
        let Code { terms, variables, .. } = &mut self.code;
        let (mut values, mut images, mut kept) = (variables.clone(), Images::default(), Vec::new());
        values[LETTER] = terms.constant(letter);
        for (place, rule) in self.machine.control.states[state].rules.iter().enumerate() {
            let mut image = |term| terms.substitute(None, term, &values, &mut images);
            if rule.target.is_some() && image(rule.guard) != Term::FALSE {
                let mut rule = rule.clone();
                rule.terms_mut().for_each(|term| *term = image(*term));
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
