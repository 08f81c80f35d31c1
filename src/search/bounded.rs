//! Bounded search: the circuit, unrolled for one length after the other in one SAT solver.
//!
//! It is unrolled from the end of the word, where most latches have their known values.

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
    let mut solver = Solver::new();
    let border = Vec::from_iter(system.latches.iter().map(|_| solver.fresh()));
    let is_last = solver.satisfies(&system.last, &border);
    solver.add([is_last]);
    let (goal, system, letters) = (goal.clone(), system.clone(), Vec::new());
    let bounded = Bounded { goal, system, solver, border, letters, stage: Stage::Unrolled };
    bounded
        .system
        .is_exact
        .then(|| Entry { resumes: true, ..Entry::new(Technique::Bounded, bounded) })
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
}

enum Stage {
    Unrolled,
    /// Whether the border can be the first, which the literal says.
    Asking(Lit),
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
                Stage::Unrolled => Stage::Asking(solver.satisfies(&system.initial, &self.border)),
                &mut Stage::Asking(is_first)
                    if solver.solve(&[is_first], &mut compiler.meter)? =>
                {
                    let bits =
                        self.bits().into_iter().map(|lit| (lit, self.solver.value(lit))).collect();
                    self.solver.add([is_first]);
                    Stage::Lowering(bits, 0)
                }
                &mut Stage::Asking(is_first) => {
                    solver.add([!is_first]);
                    let (frame, border, facts) = solver.step_before(system, &self.border);
                    facts.into_iter().for_each(|fact| solver.add([fact]));
                    self.letters
                        .push(system.letter.iter().map(|&(_, bit)| frame.lit(bit)).collect());
                    (self.border, self.stage) = (border, Stage::Unrolled);
                    let gates = system.step.gates.len() + system.initial.gates.len();
                    compiler.meter.spend(8 * (1 + system.step.leaves + gates))?;
                    continue;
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
            Stage::Unrolled | Stage::Asking(_) => {
                1 + self.letters.len().saturating_sub(self.system.padding) as u32 / 16
            }
            Stage::Lowering(..) | Stage::Checking(_) => 1,
        }
        .min(16)
    }
}

impl Bounded {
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
