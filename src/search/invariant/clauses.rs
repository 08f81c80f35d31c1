//! An invariant of clauses, checked by a new SAT solver.

use std::sync::Arc;

use super::{End, conclude, equations};
use crate::compile::Compiler;
use crate::limits::{Meter, Stop};
use crate::search::circuit::{Bit, Network, System};
use crate::search::engine::{Engine, Outcome};
use crate::search::goal::Witness;
use crate::search::solver::{Frame, Lit, Solver};

/// What it costs to make the clauses of a gate, in steps.
const GATE: usize = 8;

/// It takes the place in the race of the engine that has found the invariant.
pub(in crate::search) struct Check {
    system: Arc<System>,
    origin: End,
    invariant: Network,
    solver: Solver,
    step: Frame,
    /// The two ends and the invariant, on the step's border that is nearer to the origin.
    start: Frame,
    target: Frame,
    near: Frame,
    /// The invariant on its other border.
    far: Frame,
    stage: Stage,
}

#[derive(Clone, Copy)]
enum Stage {
    Encoding,
    /// These two have the literal that says whether the near border is in the invariant, after
    /// the one that says whether it is of the end in question.
    Initiation(Lit, Lit),
    Safety(Lit, Lit),
    /// So many of the clauses are known to survive a step.
    Consecution(usize),
}

impl Engine<Witness> for Check {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        self.is_proof(&mut compiler.meter).map(conclude)
    }

    fn handicap(&self) -> u32 {
        1
    }
}

impl Check {
    /// The invariant is the borders in none of the cubes, which give values to some latches.
    pub(in crate::search) fn new<'c>(
        system: Arc<System>,
        origin: End,
        cubes: impl Iterator<Item = &'c Vec<(usize, bool)>>,
    ) -> Self {
        let mut invariant = Network::on_border(system.latches.len());
        for cube in cubes {
            let bits = cube.iter().map(|&(latch, value)| Bit::of_gate(latch + 1).negate_if(!value));
            let is_in_cube = invariant.and(bits);
            invariant.facts.push(!is_in_cube);
        }
        let mut solver = Solver::new();
        let step = Frame::new(&mut solver, system.step.leaves);
        let lits = |leaves: Vec<usize>| Vec::from_iter(leaves.into_iter().map(|it| step.leaf(it)));
        let [near, far] = origin.leaves(&system).map(lits);
        let [start, target, near, far] = [&near, &near, &near, &far].map(|it| solver.on_border(it));
        let stage = Stage::Encoding;
        Self { system, origin, invariant, solver, step, start, target, near, far, stage }
    }

    /// After an interruption it goes on where it was.
    pub(super) fn is_proof(&mut self, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let Self { system, origin, invariant, solver, step, start, target, near, far, stage } =
            self;
        let [at_start, at_target] = origin.networks(system);
        loop {
            *stage = match *stage {
                Stage::Encoding => {
                    encode(solver, at_start, start, meter)?;
                    encode(solver, at_target, target, meter)?;
                    encode(solver, invariant, near, meter)?;
                    encode(solver, invariant, far, meter)?;
                    encode(solver, &system.step, step, meter)?;
                    Stage::Initiation(solver.facts(at_start, start), solver.facts(invariant, near))
                }
                Stage::Initiation(is_start, is_inside) => {
                    if solver.solve(&[is_start, !is_inside], meter)? {
                        return Ok(false);
                    }
                    Stage::Safety(solver.facts(at_target, target), is_inside)
                }
                Stage::Safety(is_target, is_inside) => {
                    if solver.solve(&[is_target, is_inside], meter)? {
                        return Ok(false);
                    }
                    solver.add([is_inside]);
                    for [a, b] in equations(system).map(|bits| bits.map(|bit| step.lit(bit))) {
                        solver.add([!a, b]);
                        solver.add([a, !b]);
                    }
                    Stage::Consecution(0)
                }
                Stage::Consecution(known) => {
                    let Some(&clause) = invariant.facts.get(known) else { return Ok(true) };
                    if solver.solve(&[!far.lit(clause)], meter)? {
                        return Ok(false);
                    }
                    solver.add([far.lit(clause)]);
                    Stage::Consecution(known + 1)
                }
            };
        }
    }
}

/// Adds the gates that the frame still lacks.
fn encode(
    solver: &mut Solver,
    network: &Network,
    frame: &mut Frame,
    meter: &mut Meter<'_>,
) -> Result<(), Stop> {
    for operands in &network.gates[frame.len() - network.leaves..] {
        solver.add_gate(operands, frame);
        meter.spend(GATE)?;
    }
    Ok(())
}
