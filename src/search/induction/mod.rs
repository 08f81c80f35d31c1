//! A proof that a circuit has no run, by IC3 (Bradley, 2011) on the SAT solver.
//!
//! It goes from the last border towards the first. Frame i is a set of *lemmas*, which hold on every
//! border that is at most i steps before the last. Once two frames are equal, they hold on all.
//!
//! Lemmas are short where latches follow from the letters, so that is the way for a formula about
//! the future. For one about the past, it works on the reversed circuit.

mod step;
mod twins;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use self::step::{Cube, Step};
use self::twins::Twins;
use super::circuit::{Bit, System};
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use super::invariant::{End, clauses};
use crate::compile::Compiler;
use crate::limits::{Meter, Stop, Tuning};
use crate::logic::Technique;

pub(super) fn from_the_end(
    _: &Goal,
    system: &Arc<System>,
    tuning: &'static Tuning,
) -> Option<Entry<Witness>> {
    is_promising(system, false, tuning).then(|| enter(system, End::Last))
}

pub(super) fn from_the_start(
    _: &Goal,
    system: &Arc<System>,
    tuning: &'static Tuning,
) -> Option<Entry<Witness>> {
    is_promising(system, true, tuning).then(|| enter(system, End::First))
}

fn is_promising(system: &System, is_forward: bool, tuning: &Tuning) -> bool {
    let changing =
        || system.latches.iter().filter(|latch| latch.value != Bit::of_gate(latch.before));
    let own = changing().filter(|latch| latch.is_forward == is_forward).count();
    tuning.direction_share * own >= changing().count() + usize::from(is_forward)
}

pub(super) fn enter(circuit: &Arc<System>, origin: End) -> Entry<Witness> {
    entry(Induction::new(circuit, origin))
}

fn entry(engine: impl Engine<Witness> + 'static) -> Entry<Witness> {
    Entry { resumes: true, ..Entry::new(Technique::Induction, engine) }
}

fn is_part_of(part: &Cube, whole: &Cube) -> bool {
    let mut rest = whole.iter();
    part.len() <= whole.len() && part.iter().all(|own| rest.find(|it| it.0 >= own.0) == Some(own))
}

struct Induction {
    circuit: Arc<System>,
    origin: End,
    /// The circuit, turned so that the origin is its last border.
    system: Arc<System>,
    /// The latches that have one value on every last border, and whether that is all that holds there.
    last: Vec<Option<bool>>,
    is_cube: bool,
    /// Cubes that no border has, once the search for twins has ended.
    invariants: Option<Vec<Cube>>,
    twins: Option<Twins>,
    /// The usual length of the latest lemmas.
    length: f64,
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

impl Engine<Witness> for Induction {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let meter = &mut compiler.meter;
        loop {
            let top = self.frames.len() - 1;
            if top >= meter.tuning().twins_from_frame && self.invariants.is_none() {
                let twins = self.twins.get_or_insert_with(|| Twins::new(&self.system));
                self.invariants = Some(twins.run(meter)?);
                (self.twins, self.step) = (None, None);
            }
            if self.pushed < top {
                if self.push(meter)? {
                    return Ok(Outcome::Relay(vec![entry(self.check())]));
                }
            } else if let Some(Reverse((level, _, cube))) = self.obligations.peek().cloned() {
                // There is a witness, but others find the first. So ends any obligation for frame 0.
                if self.never_last(&cube, meter)?.is_none() {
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

    /// Long lemmas say little, so that it would take very many.
    fn handicap(&self) -> u32 {
        1 + (self.frames.len() as u32 / 64 + self.length as u32 / 4).min(15)
    }
}

impl Induction {
    fn new(circuit: &Arc<System>, origin: End) -> Self {
        let system = match origin {
            End::First => Arc::new(circuit.reversed()),
            End::Last => circuit.clone(),
        };
        let (mut last, mut is_cube) = (vec![None; system.latches.len()], true);
        for fact in &system.last.facts {
            match last.get_mut(fact.gate().wrapping_sub(1)) {
                Some(value @ None) => *value = Some(!fact.is_negated()),
                _ => is_cube = false,
            }
        }
        Self {
            circuit: circuit.clone(),
            origin,
            invariants: None,
            twins: None,
            length: 0.0,
            last,
            is_cube,
            frames: vec![Vec::new()],
            obligations: BinaryHeap::new(),
            activity: vec![0.0; system.latches.len()],
            step: None,
            pushed: 1,
            system,
        }
    }

    /// The invariant is the twins, and the lemmas after the frame that has passed on all its own.
    fn check(&self) -> clauses::Check {
        let cubes = self.invariants.iter().chain(&self.frames[self.pushed..]).flatten();
        clauses::Check::new(self.circuit.clone(), self.origin, cubes)
    }

    fn step(&mut self, meter: &mut Meter<'_>) -> Result<&mut Step, Stop> {
        if self.step.as_ref().is_none_or(|step| step.solver.variables() > step.worn_out) {
            let step = self.step.insert(Step::new(
                &self.system,
                self.invariants.as_deref().unwrap_or_default(),
                &self.frames,
            ));
            meter.spend(8 * step.solver.variables())?;
        }
        Ok(self.step.as_mut().expect("it was just made"))
    }

    /// If the cube has no last border, a part of it that has none either.
    fn never_last(&mut self, cube: &Cube, meter: &mut Meter<'_>) -> Result<Option<Cube>, Stop> {
        let clash = cube.iter().find(|&&(latch, value)| self.last[latch] == Some(!value));
        if clash.is_some() || self.is_cube {
            return Ok(clash.map(|&it| vec![it]));
        }
        let step = self.step(meter)?;
        let lit = |step: &Step, (latch, value): (usize, bool)| step.after[latch] ^ !value;
        let mut assumptions = vec![step.switch(0), !step.is_taken];
        assumptions.extend(cube.iter().map(|&it| lit(step, it)));
        let is_last = step.solver.solve(&assumptions, meter)?;
        let reasons = cube.iter().copied().filter(|&it| step.solver.is_to_blame(lit(step, it)));
        Ok((!is_last).then(|| reasons.collect()))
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
        if part.len() < cube.len() && self.never_last(&part, meter)?.is_none() {
            part.extend(self.never_last(cube, meter)?.unwrap_or_else(|| cube.clone()));
            part.sort_unstable();
            part.dedup();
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
                self.length += (lemma.len() as f64 - self.length) / 8.0;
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
            if smaller.len() == cube.len() || self.never_last(&smaller, meter)?.is_none() {
                continue;
            }
            match self.unreachable_part(&smaller, level, meter)? {
                Some(part) => (cube, failures) = (part, 0),
                None if failures + 1 == meter.tuning().failed_drops => break,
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
        let initial = &self.system.initial;
        let values = [(false, 0)].into_iter().chain(border.iter().map(|&(_, value)| (value, 1)));
        let needed = initial.reasons(values.collect(), initial.facts.iter().copied());
        border.retain(|&(latch, _)| needed[latch + 1]);
        meter.spend(initial.gates.len() / 4)?;
        Ok(border)
    }

    /// The part of the border after the solver's step that, with the same letter, lets a step from
    /// the cube lead there.
    fn lift_step(&self, cube: &Cube) -> Cube {
        let (system, step) = (&*self.system, self.step.as_ref().expect("it has found a step"));
        let value = |leaf: usize| (step.solver.value(step.gates.leaf(leaf)), 0);
        let mut values = Vec::from_iter((0..system.step.leaves).map(value));
        system.latches.iter().for_each(|latch| values[latch.after].1 = 1);
        let forward = system.latches.iter().filter(|latch| latch.is_forward);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::invariant::tests::system_with;
    use crate::search::tests::with_compiler;

    /// In a build with debug assertions, a failed check panics.
    #[test]
    #[cfg_attr(debug_assertions, should_panic = "a false invariant")]
    fn a_false_twin_gives_no_verdict() {
        let system = system_with(true);
        with_compiler(|compiler| {
            let mut induction = Induction::new(&system, End::Last);
            induction.invariants = Some(vec![vec![(0, false)], vec![(0, true)]]);
            let Ok(Outcome::Relay(mut check)) = induction.run(compiler) else { panic!("no proof") };
            assert!(matches!(check[0].engine.run(compiler), Ok(Outcome::Out)));
        });
    }
}
