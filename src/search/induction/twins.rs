//! Latches that are equal, opposite or constant on every border (van Eijk, 1998).
//!
//! Two ways to compute one signal give such twins, and IC3 would take a frame for each step of
//! delay to find them. All latches start in one class, which each counterexample splits.

use rustc_hash::FxHashMap;

use super::step::{Cube, Step};
use crate::limits::{Meter, Stop};
use crate::search::circuit::System;
use crate::search::solver::Lit;

/// A latch, or without one a constant, with the value that the members of its class go with.
type Member = (Option<usize>, bool);

pub(super) struct Twins {
    step: Step,
    /// None until a last border is known. No class has fewer than two members.
    classes: Option<Vec<Vec<Member>>>,
    /// Whether the classes are known to hold on every last border.
    hold_at_last: bool,
    /// Whether two literals differ.
    differences: FxHashMap<(Lit, Lit), Lit>,
}

impl Twins {
    pub(super) fn new(system: &System) -> Self {
        let step = Step::new(system, &[], &[]);
        Self { step, classes: None, hold_at_last: false, differences: FxHashMap::default() }
    }

    /// Cubes that no border has. After an interruption it goes on where it was.
    pub(super) fn run(&mut self, meter: &mut Meter<'_>) -> Result<Vec<Cube>, Stop> {
        let at_last = [self.step.switch(0), !self.step.is_taken];
        if self.classes.is_none() {
            if !self.step.solver.solve(&at_last, meter)? {
                return Ok(Vec::new());
            }
            let latches = self.step.border().into_iter().map(|(latch, value)| (Some(latch), value));
            self.classes = Some(vec![[(None, true)].into_iter().chain(latches).collect()]);
        }
        loop {
            let (is_step, asked) = (self.hold_at_last, self.step.solver.fresh());
            let mut assumptions = if is_step { vec![self.step.is_taken] } else { at_last.to_vec() };
            if is_step {
                assumptions.extend(self.differences(false).into_iter().map(|differ| !differ));
            }
            assumptions.push(asked);
            let differences = self.differences(is_step);
            self.step.solver.add(differences.into_iter().chain([!asked]));
            let is_refuted = self.step.solver.solve(&assumptions, meter);
            self.step.solver.add([!asked]);
            if is_refuted? {
                self.split(is_step);
            } else if std::mem::replace(&mut self.hold_at_last, true) {
                return Ok(self.exceptions());
            }
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (Member, Member)> {
        self.classes.iter().flatten().flat_map(|class| class[1..].iter().map(|&it| (class[0], it)))
    }

    fn lit(&self, (latch, value): Member, is_before: bool) -> Lit {
        let border = if is_before { &self.step.before } else { &self.step.after };
        latch.map_or(self.step.solver.truth, |latch| border[latch]) ^ !value
    }

    /// For each member, whether it differs from the first of its class on one side of the step.
    fn differences(&mut self, is_before: bool) -> Vec<Lit> {
        let pairs = Vec::from_iter(
            self.pairs().map(|(a, b)| (self.lit(a, is_before), self.lit(b, is_before))),
        );
        let solver = &mut self.step.solver;
        let differ = |(a, b): (Lit, Lit)| {
            *self.differences.entry((a, b)).or_insert_with(|| solver.differ(a, b))
        };
        pairs.into_iter().map(differ).collect()
    }

    /// Parts the members that differ in the solver's solution.
    fn split(&mut self, is_before: bool) {
        let mut parts = Vec::new();
        for class in self.classes.take().unwrap_or_default() {
            let value = |member: &Member| self.step.solver.value(self.lit(*member, is_before));
            let (set, clear): (Vec<Member>, Vec<Member>) = class.into_iter().partition(value);
            parts.extend([set, clear].into_iter().filter(|part| part.len() > 1));
        }
        self.classes = Some(parts);
    }

    fn exceptions(&self) -> Vec<Cube> {
        let cubes = self.pairs().flat_map(|((first, a), (other, b))| match (first, other) {
            (Some(first), Some(other)) => {
                vec![vec![(first, a), (other, !b)], vec![(first, !a), (other, b)]]
            }
            // The constant is the first of its class.
            (_, other) => Vec::from_iter(other.map(|other| vec![(other, !b)])),
        });
        cubes.collect()
    }
}
