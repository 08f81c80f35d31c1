//! A proof that a circuit has no run, by IC3 (Bradley, 2011) on the SAT solver.
//!
//! It goes from the last border towards the first, since in that direction most latches have known
//! values and follow from the letters. Frame i is a set of *lemmas*, which hold on every border that
//! is at most i steps before the last. Once two frames are equal, they hold on all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::circuit::{Bit, System};
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use super::solver::{Frame, Lit, Solver};
use crate::automaton::{Meter, Stop};
use crate::compile::Compiler;
use crate::logic::Technique;

/// A lemma is as general as it gets once so many literals in a row could not be dropped.
const MAX_FAILURES: usize = 4;

pub(super) fn enter(_: &Goal, system: &Arc<System>) -> Option<Entry<Witness>> {
    let (activity, obligations) = (vec![0.0; system.latches.len()], BinaryHeap::new());
    let (system, frames) = (system.clone(), vec![Vec::new()]);
    let induction = Induction { system, frames, obligations, activity, step: None, pushed: 1 };
    Some(Entry::new(Technique::Induction, induction))
}

/// Values of some latches, in their order. A lemma is stored as the cube that it excludes.
type Cube = Vec<(usize, bool)>;

fn is_part_of(part: &Cube, whole: &Cube) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len() && part.iter().all(|own| rest.find(|it| it.0 >= own.0) == Some(own))
}

struct Induction {
    system: Arc<System>,
    /// Each lemma is in the last frame that has it. Frame 0 is the last border, and has none.
    frames: Vec<Vec<Cube>>,
    /// Cubes that lead to a first border, each with the frame to exclude it from.
    obligations: BinaryHeap<Reverse<(usize, usize, Cube)>>,
    /// How much each latch has been in lemmas of late.
    activity: Vec<f64>,
    step: Option<Step>,
    /// The frames before this one have passed on the lemmas that they can.
    pushed: usize,
}

/// One step of the circuit in a solver, with the lemmas on the border after it.
struct Step {
    solver: Solver,
    gates: Frame,
    after: Vec<Lit>,
    before: Vec<Lit>,
    is_taken: Lit,
    /// Whether the border after the step could be a first one.
    is_initial: Lit,
    /// Switches on the lemmas of a frame and of all later ones.
    switches: Vec<Lit>,
    /// Each question leaves a variable behind, so with this many a new solver is faster.
    worn_out: usize,
}

impl Step {
    fn new(system: &System, frames: &[Vec<Cube>]) -> Self {
        let mut solver = Solver::new();
        let after = Vec::from_iter(system.latches.iter().map(|_| solver.fresh()));
        let (gates, before, facts) = solver.step_before(system, &after);
        let (is_taken, last) = (solver.fresh(), solver.fresh());
        facts.into_iter().for_each(|fact| solver.add([!is_taken, fact]));
        for (latch, &lit) in system.latches.iter().zip(&after) {
            latch.last.into_iter().for_each(|value| solver.add([!last, lit ^ !value]));
        }
        let (is_initial, switches) = (solver.is_initial(system, &after), vec![last]);
        let worn_out = 2 * solver.variables() + frames.len() + 1000;
        let mut step =
            Self { solver, gates, after, before, is_taken, is_initial, switches, worn_out };
        for (level, lemmas) in frames.iter().enumerate() {
            lemmas.iter().for_each(|cube| step.exclude(cube, level));
        }
        step
    }

    fn switch(&mut self, level: usize) -> Lit {
        while self.switches.len() <= level {
            let next = self.solver.fresh();
            self.solver.add([!self.switches[self.switches.len() - 1], next]);
            self.switches.push(next);
        }
        self.switches[level]
    }

    fn exclude_if(&mut self, switch: Lit, cube: &Cube) {
        let others = cube.iter().map(|&(latch, value)| self.after[latch] ^ value);
        self.solver.add(others.chain([!switch]));
    }

    fn exclude(&mut self, cube: &Cube, level: usize) {
        let switch = self.switch(level);
        self.exclude_if(switch, cube);
    }

    fn border(&self) -> Cube {
        self.after.iter().map(|&lit| self.solver.value(lit)).enumerate().collect()
    }
}

impl Engine<Witness> for Induction {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let meter = &mut compiler.meter;
        loop {
            let top = self.frames.len() - 1;
            if self.pushed < top {
                if self.push(meter)? {
                    return Ok(Outcome::Found(None));
                }
            } else if let Some(Reverse((level, _, cube))) = self.obligations.peek().cloned() {
                // There is a witness, but others find the first.
                if level == 0 || self.may_be_last(&cube) {
                    return Ok(Outcome::Out);
                }
                self.block(cube, level, meter)?;
            } else {
                let step = self.step(meter)?;
                let assumptions = [step.switch(top), step.is_initial, !step.is_taken];
                if step.solver.solve(&assumptions, meter)? {
                    let border = step.border();
                    let cube = self.lift_initial(border, meter)?;
                    self.obligations.push(Reverse((top, cube.len(), cube)));
                } else {
                    self.frames.push(Vec::new());
                    self.pushed = 1;
                }
            }
        }
    }

    fn handicap(&self) -> u64 {
        1 + (self.frames.len() as u64 / 32).min(15)
    }
}

impl Induction {
    fn step(&mut self, meter: &mut Meter<'_>) -> Result<&mut Step, Stop> {
        if self.step.as_ref().is_none_or(|step| step.solver.variables() > step.worn_out) {
            let step = self.step.insert(Step::new(&self.system, &self.frames));
            meter.spend(8 * step.solver.variables())?;
        }
        Ok(self.step.as_mut().expect("it was just made"))
    }

    /// Whether the cube has a last border.
    fn may_be_last(&self, cube: &Cube) -> bool {
        cube.iter().all(|&(latch, value)| self.system.latches[latch].last != Some(!value))
    }

    /// If no step leads from the cube to another border of the frame before `level`, a part of the
    /// cube of which that is true too. Otherwise the solver has such a step.
    fn unreachable_part(
        &mut self,
        cube: &Cube,
        level: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Cube>, Stop> {
        let step = self.step(meter)?;
        let outside = step.solver.fresh();
        step.exclude_if(outside, cube);
        let mut assumptions = vec![step.switch(level - 1), step.is_taken, outside];
        let lit = |step: &Step, (latch, value): (usize, bool)| step.before[latch] ^ !value;
        let mut by_activity = cube.clone();
        by_activity.sort_by(|a, b| self.activity[b.0].total_cmp(&self.activity[a.0]));
        let step = self.step.as_mut().expect("it was just used");
        assumptions.extend(by_activity.into_iter().map(|it| lit(step, it)));
        let is_reached = step.solver.solve(&assumptions, meter);
        step.solver.add([!outside]);
        if is_reached? {
            return Ok(None);
        }
        let mut part = Cube::from_iter(
            cube.iter().copied().filter(|&it| step.solver.is_to_blame(lit(step, it))),
        );
        if self.may_be_last(&part) {
            part.extend(cube.iter().find(|&&it| !self.may_be_last(&vec![it])));
            part.sort_unstable();
        }
        Ok(Some(part))
    }

    /// Meets the first obligation, or adds one that has to be met before.
    fn block(&mut self, cube: Cube, level: usize, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let top = self.frames.len() - 1;
        meter.spend(self.frames[level..].iter().map(Vec::len).sum::<usize>() / 4)?;
        let is_excluded =
            |at: &usize| self.frames[*at].iter().any(|lemma| is_part_of(lemma, &cube));
        let excluded = match (level..=top).rev().find(is_excluded) {
            Some(known) => known,
            None => {
                let Some(part) = self.unreachable_part(&cube, level, meter)? else {
                    let later = self.lift_step(&cube);
                    self.obligations.push(Reverse((level - 1, later.len(), later)));
                    return meter.spend(self.system.step.gates.len() / 4);
                };
                let (mut lemma, mut level) = (self.generalize(part, level, meter)?, level);
                while level < top
                    && let Some(part) = self.unreachable_part(&lemma, level + 1, meter)?
                {
                    (lemma, level) = (part, level + 1);
                }
                self.activity.iter_mut().for_each(|activity| *activity *= 0.99);
                lemma.iter().for_each(|&(latch, _)| self.activity[latch] += 1.0);
                self.learn(lemma, level);
                level
            }
        };
        self.obligations.pop();
        if excluded < top {
            self.obligations.push(Reverse((excluded + 1, cube.len(), cube)));
        }
        Ok(())
    }

    fn generalize(
        &mut self,
        mut cube: Cube,
        level: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Cube, Stop> {
        let (mut candidates, mut failures) = (cube.clone(), 0);
        candidates.sort_by(|a, b| self.activity[a.0].total_cmp(&self.activity[b.0]));
        for dropped in candidates {
            let smaller = Cube::from_iter(cube.iter().copied().filter(|&it| it != dropped));
            if smaller.len() == cube.len() || self.may_be_last(&smaller) {
                continue;
            }
            match self.unreachable_part(&smaller, level, meter)? {
                Some(part) => (cube, failures) = (part, 0),
                None if failures + 1 == MAX_FAILURES => break,
                None => failures += 1,
            }
        }
        Ok(cube)
    }

    fn learn(&mut self, lemma: Cube, level: usize) {
        self.step.iter_mut().for_each(|step| step.exclude(&lemma, level));
        self.frames[..=level]
            .iter_mut()
            .for_each(|frame| frame.retain(|old| !is_part_of(&lemma, old)));
        self.frames[level].push(lemma);
    }

    /// Passes on the lemmas of one frame that hold in the next. Says whether all did.
    fn push(&mut self, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let level = self.pushed;
        for lemma in self.frames[level].clone() {
            if self.frames[level].contains(&lemma)
                && let Some(part) = self.unreachable_part(&lemma, level + 1, meter)?
            {
                self.learn(part, level + 1);
            }
        }
        self.pushed += 1;
        Ok(self.frames[level].is_empty())
    }

    /// The part of a first border that makes it one.
    fn lift_initial(&self, mut border: Cube, meter: &mut Meter<'_>) -> Result<Cube, Stop> {
        let System { latches, leaves, initial, .. } = &*self.system;
        let mut values = vec![(false, 0); *leaves];
        latches
            .iter()
            .zip(&border)
            .for_each(|(latch, &(_, value))| values[latch.before] = (value, 1));
        let needed = initial.reasons(values, initial.facts.iter().copied());
        border.retain(|&(latch, _)| needed[latches[latch].before]);
        meter.spend(initial.gates.len() / 4)?;
        Ok(border)
    }

    /// The part of the border after the solver's step that, with the same letter, lets a step from
    /// the cube lead there.
    fn lift_step(&self, cube: &Cube) -> Cube {
        let (system, step) = (&*self.system, self.step.as_ref().expect("it has found a step"));
        let value = |leaf: usize| (step.solver.value(step.gates.leaf(leaf)), 0);
        let mut values = Vec::from_iter((0..system.leaves).map(value));
        system.latches.iter().for_each(|latch| values[latch.after].1 = 1);
        let forward = system.latches.iter().filter(|latch| latch.last.is_none());
        let outputs = forward
            .flat_map(|latch| [latch.value, Bit::of_gate(latch.after)])
            .chain(cube.iter().map(|&(latch, _)| system.latches[latch].value))
            .chain(system.step.facts.iter().copied());
        let needed = system.step.reasons(values, outputs);
        step.border()
            .into_iter()
            .filter(|&(latch, _)| needed[system.latches[latch].after])
            .collect()
    }
}
