//! A proof that a circuit has no run, from the set of its reachable borders as a BDD of oxidd.
//!
//! Unlike the SAT solver, it does not mind a run of very many steps.

mod images;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use oxidd::bdd::BDDManagerRef;
use oxidd::util::{AllocResult, OutOfMemory};
use oxidd::{Manager, ManagerRef};

use self::images::{Finding, Images};
use super::circuit::System;
use super::engine::{Engine, Entry, Outcome};
use super::goal::{Goal, Witness};
use super::invariant::conclude;
use super::invariant::diagram::{Check, Diagram};
use crate::compile::Compiler;
use crate::limits::{Stop, Tuning, with_stack_for};
use crate::logic::Technique;
use crate::sfa::algebra::new_manager;

/// A node, with its share of the tables and the cache. One operation can fill a whole store.
const BYTES_PER_NODE: usize = 36;
/// About as long as a step of the kernel takes.
const STEP: Duration = Duration::from_nanos(100);

/// The work between two reports.
const SLICE: Duration = Duration::from_millis(1);

pub(super) fn enter(
    _: &Goal,
    system: &Arc<System>,
    tuning: &'static Tuning,
) -> Option<Entry<Witness>> {
    let reach =
        Reach { system: system.clone(), worker: None, is_busy: false, failures: 0, stores: 0 };
    (system.step.leaves <= tuning.reach_leaves).then(|| Entry {
        delay: tuning.reach_delay,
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
    /// Whether the invariant has passed its check.
    Checked(bool),
    /// There is a run, or no store is large enough.
    Out,
}

impl Engine<Witness> for Reach {
    fn run(&mut self, compiler: &mut Compiler<'_>) -> Result<Outcome<Witness>, Stop> {
        let tuning = compiler.tuning();
        let (orders, reports) = self.worker.get_or_insert_with(|| {
            let ((orders, ordered), (report, reports)) = (channel(), channel());
            let system = self.system.clone();
            // Without a thread, the channels are closed, and the engine gives up.
            let _ =
                std::thread::Builder::new().spawn(move || work(&system, tuning, &ordered, &report));
            (orders, reports)
        });
        loop {
            if let Some(capacity) =
                tuning.reach_stores.get(self.failures).filter(|_| self.stores == self.failures)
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
                Ok(Report::Checked(is_proof)) => return Ok(conclude(is_proof)),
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
fn work(system: &System, tuning: &Tuning, orders: &Receiver<()>, reports: &Sender<Report>) {
    let mut worker = Worker { system, tuning, failures: 0, invariant: None, attempt: None };
    with_stack_for(16 * system.step.leaves, || {
        let mut reported = 0;
        for () in orders {
            let (began, mut report) = (Instant::now(), worker.advance());
            // A failure ends the slice, since the next store must be allowed first.
            while matches!(report, Report::Working(now) if now == reported)
                && began.elapsed() < SLICE
            {
                report = worker.advance();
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

struct Worker<'a> {
    system: &'a System,
    tuning: &'a Tuning,
    /// How many stores have been too small.
    failures: usize,
    /// Once there is one, the work is to check it.
    invariant: Option<Diagram>,
    attempt: Option<(Task, BDDManagerRef)>,
}

/// The work in one store.
enum Task {
    Search(Images),
    Check(Check),
}

impl Worker<'_> {
    /// Does a little of the work.
    fn advance(&mut self) -> Report {
        let Some(&capacity) = self.tuning.reach_stores.get(self.failures) else {
            return Report::Out;
        };
        let last = self.advance_within(capacity).unwrap_or_else(|OutOfMemory| {
            self.failures += 1;
            self.attempt = None;
            None
        });
        last.unwrap_or(Report::Working(self.failures))
    }

    /// In the end, gives the last report.
    fn advance_within(&mut self, capacity: usize) -> AllocResult<Option<Report>> {
        let Some((task, manager)) = &mut self.attempt else {
            let manager = new_manager(capacity, capacity / 2).map_err(|_| OutOfMemory)?;
            let task = match &self.invariant {
                None => Task::Search(Images::new(&manager, self.system)?),
                Some(invariant) => Task::Check(Check::new(&manager, self.system, invariant)?),
            };
            self.attempt = Some((task, manager));
            return Ok(None);
        };
        manager.with_manager_shared(|manager| {
            if manager.approx_num_inner_nodes() > capacity / 2 {
                manager.gc();
            }
        });
        Ok(match task {
            Task::Check(check) => check.advance(self.system)?.map(Report::Checked),
            Task::Search(images) => match images.advance(self.system, self.tuning)? {
                None => None,
                Some(Finding::Run) => Some(Report::Out),
                Some(Finding::Invariant(invariant)) => {
                    (self.invariant, self.attempt) = (Some(invariant), None);
                    None
                }
            },
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::invariant::tests::system_with;

    /// Whether the invariant passes its check after `corrupt` has had it.
    fn passes(system: &System, corrupt: fn(&mut Diagram)) -> bool {
        let tuning = &Tuning::DEFAULT;
        let mut worker = Worker { system, tuning, failures: 0, invariant: None, attempt: None };
        while worker.invariant.is_none() {
            assert!(matches!(worker.advance(), Report::Working(0)));
        }
        worker.invariant.iter_mut().for_each(corrupt);
        loop {
            match worker.advance() {
                Report::Working(_) => {}
                last => return matches!(last, Report::Checked(true)),
            }
        }
    }

    #[test]
    fn a_corrupted_invariant_is_caught() {
        let complement = |invariant: &mut Diagram| {
            let links = invariant.decisions.iter_mut().flat_map(|it| [&mut it.low, &mut it.high]);
            links.chain([&mut invariant.root]).filter(|it| **it < 2).for_each(|it| *it ^= 1);
        };
        let system = system_with(false);
        assert!(passes(&system, |_| {}));
        assert!(!passes(&system, complement));
    }
}
