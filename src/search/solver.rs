//! The SAT solver, batsat, under a meter, and circuits as its clauses.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub(super) use batsat::Lit;
use batsat::{Callbacks, SolverInterface, SolverOpts, Theory, TheoryArg, lbool};

use super::circuit::{Bit, Network, System};
use crate::limits::{Meter, Stop};

/// What a conflict costs beside its propagations, in steps.
const CONFLICT: usize = 40;

pub(super) struct Solver {
    solver: batsat::Solver<Brake>,
    pub truth: Lit,
    clause: Vec<Lit>,
}

struct Brake(Arc<AtomicBool>);

impl Callbacks for Brake {
    fn stop(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// A theory is the only thing that the solver borrows for one call, so it is how the meter gets in.
struct Metered<'m, 'a> {
    meter: &'m mut Meter<'a>,
    brake: Arc<AtomicBool>,
    stop: Option<Stop>,
    /// The length of the trail at each level, and when it was last seen.
    levels: Vec<usize>,
    trail: usize,
    owed: usize,
}

impl Theory for Metered<'_, '_> {
    fn partial_check(&mut self, solver: &mut TheoryArg<'_>) {
        let trail = solver.model().len();
        let assigned = trail.saturating_sub(std::mem::replace(&mut self.trail, trail));
        if let Err(stop) = self.meter.spend(1 + assigned + std::mem::take(&mut self.owed)) {
            self.stop = Some(stop);
            self.brake.store(true, Relaxed);
        }
    }

    fn create_level(&mut self) {
        self.levels.push(self.trail);
    }

    fn pop_levels(&mut self, count: usize) {
        self.trail = self.levels.drain(self.levels.len() - count..).next().unwrap_or(self.trail);
        self.owed += CONFLICT;
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn final_check(&mut self, _: &mut TheoryArg<'_>) {}

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        &[]
    }
}

/// The literal of each gate at one step.
pub(super) struct Frame(Vec<Lit>);

impl Frame {
    /// So many leaves, all but the first of which are new variables, and no gates yet.
    pub(super) fn new(solver: &mut Solver, leaves: usize) -> Self {
        Self([!solver.truth].into_iter().chain((1..leaves).map(|_| solver.fresh())).collect())
    }

    /// Its leaves and gates so far.
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn lit(&self, bit: Bit) -> Lit {
        self.0[bit.gate()] ^ bit.is_negated()
    }

    pub(super) fn leaf(&self, leaf: usize) -> Lit {
        self.0[leaf]
    }
}

impl Solver {
    pub(super) fn new() -> Self {
        let options = SolverOpts { min_learnts_lim: 4000, ..SolverOpts::default() };
        let mut solver = batsat::Solver::new(options, Brake(Arc::default()));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, clause: Vec::new() }
    }

    pub(super) fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    /// A new variable, which the solver first tries as false.
    pub(super) fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.clause.clear();
        self.clause.extend(clause);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    /// A literal for the conjunction.
    pub(super) fn and(&mut self, operands: impl Iterator<Item = Lit>) -> Lit {
        let mut open = smallvec::SmallVec::<[Lit; 8]>::new();
        for operand in operands {
            match self.solver.value_lvl_0(operand) {
                value if value == lbool::FALSE => return !self.truth,
                value if value == lbool::TRUE => {}
                _ => open.push(operand),
            }
        }
        if open.len() < 2 {
            return open.pop().unwrap_or(self.truth);
        }
        let all = self.fresh();
        open.iter().for_each(|&operand| self.add([!all, operand]));
        self.add(open.iter().map(|&operand| !operand).chain([all]));
        all
    }

    /// A literal that says whether the two differ.
    pub(super) fn differ(&mut self, a: Lit, b: Lit) -> Lit {
        let differ = self.fresh();
        [[!differ, a, b], [!differ, !a, !b], [differ, !a, b], [differ, a, !b]]
            .into_iter()
            .for_each(|it| self.add(it));
        differ
    }

    pub(super) fn add_gate(&mut self, operands: &[Bit], frame: &mut Frame) {
        let gate = self.and(operands.iter().map(|&bit| frame.lit(bit)));
        frame.0.push(gate);
    }

    /// Adds the network's gates, but not its facts, on top of the leaves.
    fn add_gates(&mut self, network: &Network, mut leaves: Frame) -> Frame {
        network.gates.iter().for_each(|operands| self.add_gate(operands, &mut leaves));
        leaves
    }

    /// The leaves of a border's network, where the latches have these values.
    pub(super) fn on_border(&self, border: &[Lit]) -> Frame {
        Frame([&[!self.truth], border].concat())
    }

    /// A literal that says whether all facts of the network hold.
    pub(super) fn facts(&mut self, network: &Network, frame: &Frame) -> Lit {
        self.and(network.facts.iter().map(|&fact| frame.lit(fact)))
    }

    /// A literal that says whether the latches' values satisfy a border's network.
    pub(super) fn satisfies(&mut self, network: &Network, border: &[Lit]) -> Lit {
        let frame = self.add_gates(network, self.on_border(border));
        self.facts(network, &frame)
    }

    /// Adds the gates of the step that leads to `border`. Returns them, the border before, and the
    /// literals that must hold if the step is taken.
    pub(super) fn step_before(
        &mut self,
        system: &System,
        border: &[Lit],
    ) -> (Frame, Vec<Lit>, Vec<Lit>) {
        let mut leaves = vec![None; system.step.leaves];
        leaves[0] = Some(!self.truth);
        for (latch, &lit) in system.latches.iter().zip(border) {
            leaves[latch.after] = Some(lit);
            // No gate of a step reads a backward latch on the border before it.
            if !latch.is_forward || latch.value == Bit::of_gate(latch.before) {
                leaves[latch.before] = Some(lit);
            }
        }
        let leaves = leaves.into_iter().map(|leaf| leaf.unwrap_or_else(|| self.fresh())).collect();
        let mut frame = self.add_gates(&system.step, Frame(leaves));
        let mut facts = Vec::from_iter(system.step.facts.iter().map(|&fact| frame.lit(fact)));
        for latch in &system.latches {
            let (value, after) = (frame.lit(latch.value), frame.leaf(latch.after));
            if !latch.is_forward {
                frame.0[latch.before] = value;
            } else if value != after {
                facts.push(!self.differ(value, after));
            }
        }
        let before = system.latches.iter().map(|latch| frame.leaf(latch.before)).collect();
        (frame, before, facts)
    }

    /// Whether the clauses and the assumptions can all hold.
    pub(super) fn solve(
        &mut self,
        assumptions: &[Lit],
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (brake, trail) = (self.solver.cb().0.clone(), self.solver.proved_at_lvl_0().len());
        brake.store(false, Relaxed);
        let mut metered = Metered { meter, brake, stop: None, levels: Vec::new(), trail, owed: 0 };
        match (self.solver.solve_limited_th(&mut metered, assumptions), metered.stop) {
            (_, Some(stop)) => Err(stop),
            (outcome, None) if outcome == lbool::UNDEF => Err(Stop::Allowance),
            (outcome, None) => Ok(outcome == lbool::TRUE),
        }
    }

    /// Whether the literal is known to hold without any assumption.
    pub(super) fn is_proven(&self, lit: Lit) -> bool {
        self.solver.value_lvl_0(lit) == lbool::TRUE
    }

    /// After a solution, the literal's value in it.
    pub(super) fn value(&self, lit: Lit) -> bool {
        self.solver.value_lit(lit) == lbool::TRUE
    }

    /// After a failure, whether it rests on the assumption.
    pub(super) fn is_to_blame(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_lit(!assumption)
    }
}
