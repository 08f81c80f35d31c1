//! A proof that a circuit has no run, from the set of its reachable borders as a BDD of oxidd.
//!
//! It searches from both ends of the word, since either side may be exponentially cheaper. Unlike
//! the SAT solver, it does not mind a run of very many steps.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use oxidd::bdd::{BDDFunction as Bdd, BDDManagerRef};
use oxidd::util::{AllocResult, OutOfMemory};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, Manager,
    ManagerRef, Subst,
};

use super::circuit::{Bit, Condition, Network, System, arrange};
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use crate::automaton::{Stop, with_stack_for};
use crate::compile::Compiler;
use crate::guard::new_manager;
use crate::logic::Technique;

/// A small store keeps most operations short, since they fail when it is full. The search then
/// starts again in a larger one.
const CAPACITIES: [usize; 3] = [1 << 16, 1 << 18, 1 << 20];
/// A node, with its share of the tables and the cache. One operation can fill a whole store.
const BYTES_PER_NODE: usize = 36;
/// Parts of the step are conjoined ahead of time up to this many nodes.
const MAX_CLUSTER: usize = 1 << 10;
/// With more leaves, the diagrams of a single step are too large.
const MAX_LEAVES: usize = 1 << 11;
/// Making a store takes longer than the solver needs for most circuits.
const DELAY: Duration = Duration::from_millis(32);
/// About as long as a step of the kernel takes.
const STEP: Duration = Duration::from_nanos(100);

/// The work between two reports.
const SLICE: Duration = Duration::from_millis(1);

pub(super) fn enter(_: &Goal, system: &Arc<System>) -> Option<Entry<Witness>> {
    let reach =
        Reach { system: system.clone(), worker: None, is_busy: false, failures: 0, stores: 0 };
    (system.step.leaves <= MAX_LEAVES).then(|| Entry {
        delay: DELAY,
        resumes: true,
        ..Entry::new(Technique::Reach, reach)
    })
}

/// oxidd cannot be interrupted, and one operation can take seconds. So it works on a thread that
/// nobody joins, a slice at a time and only when asked. A limit or the end of the race leaves that
/// thread to finish its operation, and then it ends.
struct Reach {
    system: Arc<System>,
    worker: Option<(Sender<()>, Receiver<Report>)>,
    /// Whether a slice was asked for and is not yet reported.
    is_busy: bool,
    failures: usize,
    /// How many stores the budget has allowed.
    stores: usize,
}

enum Report {
    /// So many stores have been too small.
    Working(usize),
    NoRun,
    /// There is a run, or no store is large enough.
    Out,
}

impl Engine<Witness> for Reach {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let (orders, reports) = self.worker.get_or_insert_with(|| {
            let ((orders, ordered), (report, reports)) = (channel(), channel());
            let system = self.system.clone();
            // Without a thread, the channels are closed, and the engine gives up.
            let _ = std::thread::Builder::new().spawn(move || work(&system, &ordered, &report));
            (orders, reports)
        });
        loop {
            if let Some(capacity) =
                CAPACITIES.get(self.failures).filter(|_| self.stores == self.failures)
            {
                compiler.meter.budget().reserve(capacity * BYTES_PER_NODE)?;
                self.stores += 1;
            }
            let began = Instant::now();
            if !std::mem::replace(&mut self.is_busy, true) && orders.send(()).is_err() {
                return Ok(Outcome::Out);
            }
            match reports.recv_timeout(4 * SLICE) {
                Ok(Report::Working(failures)) => (self.is_busy, self.failures) = (false, failures),
                Ok(Report::NoRun) => return Ok(Outcome::Found(None)),
                Ok(Report::Out) | Err(RecvTimeoutError::Disconnected) => return Ok(Outcome::Out),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // oxidd counts no steps.
            compiler.meter.spend(1 + began.elapsed().div_duration_f64(STEP) as usize)?;
        }
    }

    fn handicap(&self) -> u32 {
        2 << self.failures
    }
}

/// Does a slice of the search for each order.
fn work(system: &System, orders: &Receiver<()>, reports: &Sender<Report>) {
    let (mut attempt, mut failures) = (None::<Attempt>, 0);
    let mut advance = || {
        let Some(&capacity) = CAPACITIES.get(failures) else { return Report::Out };
        let progress = match &mut attempt {
            Some(attempt) => attempt.advance(system),
            none => Attempt::new(system, capacity).map(|new| none.replace(new).and(None)),
        };
        match progress {
            Ok(Some(has_run)) => return if has_run { Report::Out } else { Report::NoRun },
            Ok(None) => {}
            Err(_) => (failures, attempt) = (failures + 1, None),
        }
        Report::Working(failures)
    };
    with_stack_for(16 * system.step.leaves, || {
        let mut reported = 0;
        for () in orders {
            let (began, mut report) = (Instant::now(), advance());
            // A failure ends the slice, since the next store must be allowed first.
            while matches!(report, Report::Working(now) if now == reported)
                && began.elapsed() < SLICE
            {
                report = advance();
            }
            if let Report::Working(now) = report {
                reported = now;
            }
            if reports.send(report).is_err() {
                return;
            }
        }
    });
}

/// The search in one store.
struct Attempt {
    manager: BDDManagerRef,
    capacity: usize,
    /// The variable of each leaf of the step.
    variables: Vec<u32>,
    /// The leaves, and the gates of the step that are built so far.
    gates: Vec<Bdd>,
    /// What is still to go into `clusters`, the next last.
    conditions: Vec<Condition>,
    /// Their conjunction is the step, each with the leaves that it may read.
    clusters: Vec<(Bdd, Vec<usize>)>,
    sides: Vec<Side>,
}

/// The search from one end.
struct Side {
    /// All borders so far, and the newest, in the leaves of the side that they are left from.
    reached: Bdd,
    frontier: Bdd,
    /// The borders at the other end.
    target: Bdd,
    /// For each cluster, the leaves that no later one reads, and that are not of the other side.
    done_with: Vec<Bdd>,
    /// From the other side's leaves to this one's.
    back: Subst<Bdd>,
    /// The image under way, and the number of clusters in it.
    partial: Option<(Bdd, usize)>,
    /// The nodes of all images so far.
    cost: usize,
}

fn diagram(gates: &[Bdd], bit: Bit) -> AllocResult<Bdd> {
    if bit.is_negated() { gates[bit.gate()].not() } else { Ok(gates[bit.gate()].clone()) }
}

fn all(gates: &[Bdd], bits: &[Bit]) -> AllocResult<Bdd> {
    bits.iter().rev().try_fold(gates[0].not()?, |all, &bit| match bit.is_negated() {
        true => gates[bit.gate()].imp_strict(&all),
        false => gates[bit.gate()].and(&all),
    })
}

impl Attempt {
    fn new(system: &System, capacity: usize) -> AllocResult<Self> {
        let (variables, conditions) = arrange(system);
        let manager = new_manager(capacity, capacity / 2).map_err(|_| OutOfMemory)?;
        let gates = manager.with_manager_exclusive(|manager| {
            manager.add_vars(variables.len() as u32);
            let leaves = variables[1..].iter().map(|&variable| Bdd::var(manager, variable));
            std::iter::once(Ok(Bdd::f(manager))).chain(leaves).collect::<AllocResult<Vec<Bdd>>>()
        })?;
        let (clusters, sides) = Default::default();
        Ok(Self { manager, capacity, variables, gates, conditions, clusters, sides })
    }

    /// Does a little of the work. In the end, says whether there is a run.
    fn advance(&mut self, system: &System) -> AllocResult<Option<bool>> {
        self.manager.with_manager_shared(|manager| {
            if manager.approx_num_inner_nodes() > self.capacity / 2 {
                manager.gc();
            }
        });
        if let Some(operands) = system.step.gates.get(self.gates.len() - system.step.leaves) {
            self.gates.push(all(&self.gates, operands)?);
        } else if let Some(Condition { value, leaf, reads }) = self.conditions.pop() {
            let value = diagram(&self.gates, value)?;
            let condition =
                leaf.map_or(Ok(value.clone()), |leaf| value.equiv(&self.gates[leaf]))?;
            match self.clusters.last_mut().map(|last| (last.0.and(&condition), last)) {
                Some((Ok(both), last)) if both.node_count() <= MAX_CLUSTER => {
                    last.0 = both;
                    last.1.extend(reads);
                }
                _ => self.clusters.push((condition, reads)),
            }
        } else if self.sides.len() < 2 {
            self.sides.push(self.side(system, self.sides.is_empty())?);
        } else {
            let side = self.sides.iter_mut().min_by_key(|side| side.cost);
            return side.expect("there are two").advance(&self.clusters);
        }
        Ok(None)
    }

    fn side(&self, system: &System, is_last: bool) -> AllocResult<Side> {
        let System { latches, initial, last, step: Network { leaves, .. }, .. } = system;
        let pairs = latches
            .iter()
            .map(|it| if is_last { (it.after, it.before) } else { (it.before, it.after) });
        let (own, other): (Vec<usize>, Vec<usize>) = pairs.unzip();
        let borders = |network: &Network| {
            let mut gates =
                Vec::from_iter([&0].into_iter().chain(&own).map(|&leaf| self.gates[leaf].clone()));
            for operands in &network.gates {
                gates.push(all(&gates, operands)?);
            }
            all(&gates, &network.facts)
        };
        let (from, to) = if is_last { (last, initial) } else { (initial, last) };
        let (frontier, target) = (borders(from)?, borders(to)?);

        let mut last_reader = vec![Some(0); *leaves];
        for (at, (_, reads)) in self.clusters.iter().enumerate() {
            reads.iter().for_each(|&leaf| last_reader[leaf] = Some(at));
        }
        other.iter().chain([&0]).for_each(|&leaf| last_reader[leaf] = None);
        let done_with = (0..self.clusters.len()).map(|at| {
            let done = (0..*leaves).filter(|&leaf| last_reader[leaf] == Some(at));
            all(&self.gates, &Vec::from_iter(done.map(Bit::of_gate)))
        });
        Ok(Side {
            reached: frontier.clone(),
            frontier,
            target,
            done_with: done_with.collect::<AllocResult<_>>()?,
            back: Subst::new(
                other.iter().map(|&leaf| self.variables[leaf]).collect(),
                own.iter().map(|&leaf| self.gates[leaf].clone()).collect(),
            ),
            partial: None,
            cost: 0,
        })
    }
}

impl Side {
    fn advance(&mut self, clusters: &[(Bdd, Vec<usize>)]) -> AllocResult<Option<bool>> {
        match self.partial.take() {
            None if !self.frontier.satisfiable() => return Ok(Some(false)),
            None if self.frontier.and(&self.target)?.satisfiable() => return Ok(Some(true)),
            None => self.partial = Some((self.frontier.clone(), 0)),
            Some((image, at)) if at < clusters.len() => {
                let image = image.apply_exists(
                    BooleanOperator::And,
                    &clusters[at].0,
                    &self.done_with[at],
                )?;
                self.cost += 16 + image.node_count();
                self.partial = Some((image, at + 1));
            }
            Some((image, _)) => {
                self.frontier = self.reached.imp_strict(&image.substitute(&self.back)?)?;
                self.reached = self.reached.or(&self.frontier)?;
            }
        }
        Ok(None)
    }
}
