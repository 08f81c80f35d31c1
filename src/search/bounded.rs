//! Bounded search: the circuit, unrolled for one length after the other in one SAT solver.
//!
//! It is unrolled from the end of the word, where most latches have their known values. Where
//! any witness will do, it skips the lengths that are hard to rule out.

use std::sync::Arc;

use super::circuit::System;
use super::direct;
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use super::solver::{Lit, Solver};
use crate::compile::Compiler;
use crate::diagram::Track;
use crate::limits::{Meter, Stop, Tuning};
use crate::logic::Technique;
use crate::words::Word;

pub(super) fn enter(
    goal: &Goal,
    system: &Arc<System>,
    _: &'static Tuning,
) -> Option<Entry<Witness>> {
    let bounded = || Bounded::new(goal.clone(), system.clone(), 0);
    system.is_exact.then(|| Entry { resumes: true, ..Entry::new(Technique::Bounded, bounded()) })
}

struct Bounded {
    goal: Goal,
    system: Arc<System>,
    solver: Solver,
    /// The latches before the steps so far.
    border: Vec<Lit>,
    /// The bits of those steps, the last step first.
    letters: Vec<Vec<Lit>>,
    stage: Stage,
    /// How often it has begun again, to give the skipped lengths more steps.
    pass: u32,
    first_skipped: Option<usize>,
}

enum Stage {
    Unrolled,
    /// Whether the border can be the first, which the literal says, and the meter's count when
    /// that was first asked.
    Asking(Lit, u64),
    /// It can. These are a witness's bits in reading order with their values in one, of which so
    /// many are known to be those of the first witness.
    Lowering(Vec<(Lit, bool)>, usize),
    Checking(Word),
}

impl Engine<Witness> for Bounded {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        loop {
            let Self { solver, system, .. } = self;
            self.stage = match &mut self.stage {
                Stage::Unrolled => {
                    let is_first = solver.satisfies(&system.initial, &self.border);
                    Stage::Asking(is_first, compiler.meter.spent())
                }
                &mut Stage::Asking(is_first, since) => {
                    match self.ask(is_first, since, compiler)? {
                        Some(true) => self.found(is_first),
                        answer => {
                            self.go_on(answer.map(|_| !is_first), compiler)?;
                            continue;
                        }
                    }
                }
                Stage::Lowering(bits, settled) => {
                    lower(solver, bits, settled, &mut compiler.meter)?;
                    Stage::Checking(spell(system, self.letters.len(), bits.iter().map(|it| it.1)))
                }
                Stage::Checking(word) => return direct::confirm(compiler, &self.goal, word),
            };
        }
    }

    /// The longer there is no witness, the more likely there is none.
    fn handicap(&self) -> u32 {
        match self.stage {
            Stage::Unrolled | Stage::Asking(..) => {
                1 + self.letters.len().saturating_sub(self.system.padding) as u32 / 16
            }
            Stage::Lowering(..) | Stage::Checking(_) => 1,
        }
        .min(16)
    }
}

impl Bounded {
    fn new(goal: Goal, system: Arc<System>, pass: u32) -> Self {
        let mut solver = Solver::new();
        let border = Vec::from_iter(system.latches.iter().map(|_| solver.fresh()));
        let is_last = solver.satisfies(&system.last, &border);
        solver.add([is_last]);
        let (letters, stage) = (Vec::new(), Stage::Unrolled);
        Self { goal, system, solver, border, letters, stage, pass, first_skipped: None }
    }

    /// Whether there is a witness of this length; `None` if the length is to be skipped.
    fn ask(
        &mut self,
        is_first: Lit,
        since: u64,
        compiler: &mut Compiler<'_>,
    ) -> Result<Option<bool>, Stop> {
        if !self.goal.takes_any {
            return self.solver.solve(&[is_first], &mut compiler.meter).map(Some);
        }
        let steps = compiler.tuning().steps_per_length.at(self.solver.variables()) as u64;
        let steps = steps.saturating_mul(4u64.saturating_pow(self.pass));
        let left = steps.saturating_sub(compiler.meter.spent() - since);
        compiler.within(left, |compiler| self.solver.solve(&[is_first], &mut compiler.meter))
    }

    fn found(&mut self, is_first: Lit) -> Stage {
        let bits = Vec::from_iter(self.bits().into_iter().map(|lit| (lit, self.solver.value(lit))));
        self.solver.add([is_first]);
        let settled = if self.goal.takes_any { bits.len() } else { 0 };
        Stage::Lowering(bits, settled)
    }

    /// Goes on to the next length, with the `lesson` of this one unless it was skipped.
    fn go_on(&mut self, lesson: Option<Lit>, compiler: &mut Compiler<'_>) -> Result<(), Stop> {
        let Self { solver, system, letters, first_skipped, .. } = self;
        match lesson {
            Some(lesson) => solver.add([lesson]),
            None => _ = first_skipped.get_or_insert(letters.len()),
        }
        let reach = compiler.tuning().lengths_after_skip << self.pass;
        if first_skipped.is_some_and(|first| letters.len() > first + reach) {
            *self = Self::new(self.goal.clone(), self.system.clone(), self.pass + 1);
            return Ok(());
        }
        let (frame, border, facts) = solver.step_before(system, &self.border);
        facts.into_iter().for_each(|fact| solver.add([fact]));
        letters.push(system.letter.iter().map(|&(_, bit)| frame.lit(bit)).collect());
        (self.border, self.stage) = (border, Stage::Unrolled);
        let gates = system.step.gates.len() + system.initial.gates.len();
        compiler.meter.spend(8 * (1 + system.step.leaves + gates))
    }

    /// The bits of the word, in reading order.
    fn bits(&self) -> Vec<Lit> {
        let System { first, padding, .. } = &*self.system;
        let first = first.iter().map(|(_, bit)| self.border[bit.gate() - 1] ^ bit.is_negated());
        first.chain(self.letters[*padding..].iter().rev().flatten().copied()).collect()
    }
}

/// Clears each bit that can be cleared, from the first on. A solution costs a pass over all variables,
/// and a refusal far less. So it asks for many 0s at once, and learns from refusals which must be 1s.
fn lower(
    solver: &mut Solver,
    bits: &mut [(Lit, bool)],
    settled: &mut usize,
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    while *settled < bits.len() {
        let rest = &mut bits[*settled..];
        // For each of the next bits, whether the 0s before it make it a 1.
        let mut is_forced = vec![false; rest.len().min(solver.variables().isqrt())];
        let unproven =
            Vec::from_iter((0..is_forced.len()).filter(|&at| !solver.is_proven(rest[at].0)));
        loop {
            let open = Vec::from_iter(unproven.iter().copied().filter(|&at| !is_forced[at]));
            if open.iter().all(|&at| !rest[at].1) {
                break;
            }
            if solver.solve(&Vec::from_iter(open.iter().map(|&at| !rest[at].0)), meter)? {
                rest.iter_mut().for_each(|(lit, is_set)| *is_set = solver.value(*lit));
                break;
            }
            let blamed = open.into_iter().rfind(|&at| solver.is_to_blame(!rest[at].0));
            let last = blamed.expect("without assumptions there is a solution");
            is_forced[last..].fill(false);
            is_forced[last] = true;
        }
        rest[..is_forced.len()].iter().for_each(|&(lit, is_set)| solver.add([lit ^ !is_set]));
        *settled += is_forced.len();
    }
    Ok(())
}

fn spell(system: &System, steps: usize, mut bits: impl Iterator<Item = bool>) -> Word {
    let mut letter = |tracks: &[(Track, _)]| {
        tracks.iter().filter(|_| bits.next() == Some(true)).map(|&(track, _)| track).collect()
    };
    let first = letter(&system.first);
    Word { first, letters: (system.padding..steps).map(|_| letter(&system.letter)).collect() }
}
