//! One step of a circuit in a solver, which all questions of IC3 are about.

use crate::search::circuit::System;
use crate::search::solver::{Frame, Lit, Solver};

/// Values of some latches, in their order. A lemma is stored as the cube that it excludes.
pub(super) type Cube = Vec<(usize, bool)>;

/// The lemmas are on the border after the step.
pub(super) struct Step {
    pub solver: Solver,
    pub gates: Frame,
    pub after: Vec<Lit>,
    pub before: Vec<Lit>,
    pub is_taken: Lit,
    /// Whether the border after the step could be a first one.
    pub is_initial: Lit,
    /// Switches on the lemmas of a frame and of all later ones.
    switches: Vec<Lit>,
    /// Each question leaves a variable behind, so with this many a new solver is faster.
    pub worn_out: usize,
}

impl Step {
    pub(super) fn new(system: &System, invariants: &[Cube], frames: &[Vec<Cube>]) -> Self {
        let mut solver = Solver::new();
        let after = Vec::from_iter(system.latches.iter().map(|_| solver.fresh()));
        let (gates, before, facts) = solver.step_before(system, &after);
        let (is_taken, last) = (solver.fresh(), solver.fresh());
        facts.into_iter().for_each(|fact| solver.add([!is_taken, fact]));
        let is_last = solver.satisfies(&system.last, &after);
        solver.add([!last, is_last]);
        let (is_initial, switches) = (solver.satisfies(&system.initial, &after), vec![last]);
        let worn_out = 2 * solver.variables() + frames.len() + 1000;
        let mut step =
            Self { solver, gates, after, before, is_taken, is_initial, switches, worn_out };
        invariants.iter().for_each(|cube| step.exclude_if(step.solver.truth, cube));
        for (level, lemmas) in frames.iter().enumerate() {
            lemmas.iter().for_each(|cube| step.exclude(cube, level));
        }
        step
    }

    pub(super) fn switch(&mut self, level: usize) -> Lit {
        while self.switches.len() <= level {
            let next = self.solver.fresh();
            self.solver.add([!self.switches[self.switches.len() - 1], next]);
            self.switches.push(next);
        }
        self.switches[level]
    }

    pub(super) fn exclude_if(&mut self, switch: Lit, cube: &Cube) {
        let others = cube.iter().map(|&(latch, value)| self.after[latch] ^ value);
        self.solver.add(others.chain([!switch]));
    }

    pub(super) fn exclude(&mut self, cube: &Cube, level: usize) {
        let switch = self.switch(level);
        self.exclude_if(switch, cube);
    }

    pub(super) fn border(&self) -> Cube {
        self.after.iter().map(|&lit| self.solver.value(lit)).enumerate().collect()
    }
}
