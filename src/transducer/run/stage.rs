//! One running machine.

use std::hint::select_unpredictable;

use super::code::{Code, Program};
use super::table::{Action, BATCH, Table};
use crate::transducer::machine::{Machine, StateId};
use crate::transducer::term::{LETTER, Term};

/// Why a machine cannot go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cause {
    NoRule,
    /// The rule emits this as a `char`.
    NoCharacter(u64),
    /// The places of two of the state's rules that apply.
    TwoRules([usize; 2]),
}

pub(super) struct Stage<'a> {
    table: Table<'a>,
    pub state: StateId,
    /// Has room for a batch and for the output of one more rule.
    pub buffer: Box<[u64]>,
    /// How many letters it has emitted there, which the next stage has yet to read.
    pub emitted: usize,
    /// A long output that the last rule has emitted, and where in the buffer it begins abridged.
    pub long: Option<(&'a [Term], usize)>,
}

impl<'a> Stage<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        let table = Table::new(machine);
        let buffer = vec![0; BATCH + table.longest_output()].into();
        Self { table, state: machine.control.start, buffer, emitted: 0, long: None }
    }

    pub(super) fn opening(&self) -> &'a [u64] {
        &self.table.machine.control.opening
    }

    pub(super) fn save(&self) -> (StateId, Vec<u64>) {
        (self.state, self.table.code.slots[..self.table.code.variables.len()].to_vec())
    }

    pub(super) fn restore(&mut self, (state, values): &(StateId, Vec<u64>)) {
        self.state = *state;
        self.table.code.slots[..values.len()].copy_from_slice(values);
    }

    /// Reads letters until it has emitted a batch or a long output, and says how many it has read.
    /// At a fault, those are the ones before it.
    pub(super) fn feed(&mut self, letters: &[u64]) -> (usize, Option<Cause>) {
        // Looking out for long outputs costs a tenth of the speed.
        match self.table.has_long_outputs() {
            true => self.read::<true>(letters),
            false => self.read::<false>(letters),
        }
    }

    fn read<const HAS_LONG: bool>(&mut self, letters: &[u64]) -> (usize, Option<Cause>) {
        let (table, buffer) = (&mut self.table, &mut self.buffer[..]);
        let (shape, width) = (table.shape, table.shape.width());
        let (mut row, mut read, mut emitted) = (self.state * width, 0, self.emitted);
        let fault = loop {
            let Some(&letter) = letters.get(read).filter(|_| emitted < BATCH) else { break None };
            let entry = table.entries[row + shape.column(letter)];
            let (mut next, value) = (entry.next as usize, entry.value);
            if entry.action <= Action::Copy {
                buffer[emitted] =
                    select_unpredictable(entry.action == Action::Copy, letter, value.into());
                emitted += usize::from(entry.action != Action::Move);
            } else if entry.action <= Action::Run {
                table.code.slots[LETTER] = letter;
                let case = if entry.action == Action::Take {
                    Ok(value as usize)
                } else {
                    choose(table, value as usize)
                };
                let taken = case.and_then(|it| Ok((it, take(table, it, &mut buffer[emitted..])?)));
                let (case, (target, count)) = match taken {
                    Ok(taken) => taken,
                    Err(cause) => break Some(cause),
                };
                (next, emitted) = (target * width, emitted + count);
                if HAS_LONG && let Some(output) = table.long_output(row / width, case) {
                    (self.long, row, read) = (Some((output, emitted - count)), next, read + 1);
                    break None;
                }
            } else if entry.action == Action::Set {
                table.code.slots[usize::from(entry.variable)] = value.into();
            } else {
                table.fill(row / width, letter);
                continue;
            }
            (row, read) = (next, read + 1);
        };
        (self.state, self.emitted) = (row / width, emitted);
        (read, fault)
    }

    /// Takes a finalizer.
    pub(super) fn finish(&mut self) -> Result<(), Cause> {
        let program = self.table.ending(self.state);
        let case = choose(&mut self.table, program)?;
        let count = take(&mut self.table, case, &mut self.buffer[self.emitted..])?.1;
        self.long = self.table.long_output(self.state, case).map(|output| (output, self.emitted));
        self.emitted += count;
        Ok(())
    }
}

/// The only case of the program that applies.
#[inline(always)]
fn choose(table: &mut Table<'_>, program: usize) -> Result<usize, Cause> {
    let Program { tests, cases } = table.programs[program].clone();
    table.code.execute(tests);
    let (Code { cases: all, slots, .. }, mut found) = (&table.code, None);
    for number in cases.start as usize..cases.end as usize {
        if slots[all[number].guard as usize] != 0
            && let Some(first) = found.replace(number)
        {
            return Err(Cause::TwoRules([all[first].rule, all[number].rule]));
        }
    }
    found.ok_or(Cause::NoRule)
}

/// The next state, and the number of letters that the case has emitted.
#[inline(always)]
fn take(table: &mut Table<'_>, case: usize, buffer: &mut [u64]) -> Result<(StateId, usize), Cause> {
    let code = &mut table.code;
    code.execute(code.cases[case].body.clone());
    let case = &code.cases[case];
    let letters = &code.letters[case.output.start as usize..case.output.end as usize];
    for (place, &slot) in buffer.iter_mut().zip(letters) {
        *place = code.slots[slot as usize];
        if case.needs_check && !table.machine.signature.output.contains(*place) {
            return Err(Cause::NoCharacter(*place));
        }
    }
    let done = (case.target, letters.len());
    code.execute(case.stores.clone());
    Ok(done)
}
