//! The store of diagrams, the solver and the limits of one computation on transducers.

use std::cell::Cell;
use std::sync::{Arc, Mutex, PoisonError};

use oxidd::bdd::BDDManagerRef;

use super::diagrams::MAX_COARSE_NODES;
use super::{Decider, Diagrams, solver};
use crate::error::Error;
use crate::limits::{Budget, with_stack_for};
use crate::sfa::SmtSolver;
use crate::sfa::algebra::{Session, new_manager};
use crate::transducer::machine::{Control, Machine, Point, Signature};
use crate::transducer::term::{Node, Operator, Term, Terms};

/// One operation of oxidd cannot be interrupted, but fails when the store is full.
const STORE_NODES: usize = 1 << 23;
const CACHE_ENTRIES: usize = 1 << 17;
const COARSE_CACHE_ENTRIES: usize = 1 << 15;
/// A coarse workshop gives up after so many undecided conditions, since each can double the paths to follow.
const MAX_COARSE_DOUBTS: usize = 64;

/// What the steps of one computation on transducers share.
pub(crate) struct Workshop<'a> {
    manager: BDDManagerRef,
    solver: Option<Arc<Mutex<Session>>>,
    pub budget: &'a Budget,
    /// Whether some machine shifts a value by a byte or more.
    packs_bytes: bool,
    is_coarse: bool,
    /// How many conditions stayed undecided.
    doubts: Cell<usize>,
}

impl Workshop<'_> {
    /// Does `work` on the machines. It runs on a thread that a limit
    /// leaves to finish its operation on diagrams; the solver is ended at once.
    pub(crate) fn run<T: Send + 'static>(
        solver: Option<&SmtSolver>,
        machines: &[&Machine],
        budget: &Budget,
        work: impl FnOnce(&Workshop<'_>) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let session = solver.map(|solver| Session::start(solver, budget)).transpose()?;
        let session = session.map(|session| Arc::new(Mutex::new(session)));
        let registers: usize = machines.iter().map(|it| it.signature.registers.len()).sum();
        let (solver, packs_bytes) =
            (session.clone(), machines.iter().any(|it| shifts_far(&it.terms)));
        let done = budget.detached(move |budget| {
            // The stack comes first, since only the store can make do with what `ulimit` leaves.
            with_stack_for(4 * Diagrams::greatest_depth(registers + 2), || {
                let manager = new_manager(STORE_NODES, CACHE_ENTRIES)?;
                let workshop = Workshop {
                    manager,
                    solver,
                    budget,
                    packs_bytes,
                    is_coarse: false,
                    doubts: 0.into(),
                };
                work(&workshop)
            })
        });
        if let Some(session) = session {
            session.lock().unwrap_or_else(PoisonError::into_inner).close();
        }
        done?
    }

    pub(crate) fn has_doubts(&self) -> bool {
        self.doubts.get() > 0
    }

    /// The same with far fewer nodes for each value and each step, and without the solver. Work in
    /// it fails soon with [`Limit::Memory`](crate::Limit::Memory) if that is not enough.
    pub(in crate::transducer) fn coarse(&self) -> Result<Self, Error> {
        let manager = new_manager(2 * MAX_COARSE_NODES, COARSE_CACHE_ENTRIES)?;
        Ok(Self { manager, solver: None, is_coarse: true, doubts: 0.into(), ..*self })
    }

    /// Notes a condition that stays undecided.
    pub(super) fn doubt(&self) -> Result<(), Error> {
        self.doubts.set(self.doubts.get() + 1);
        if self.is_coarse && self.doubts.get() > MAX_COARSE_DOUBTS {
            return Err(Error::capacity("too many conditions are undecided"));
        }
        Ok(())
    }

    pub(super) fn diagrams(&self, signature: &Signature) -> Diagrams<'_> {
        let bytes_on_top = self.packs_bytes && signature.input.last() <= u8::MAX.into();
        let greatest_values = signature.greatest_values();
        Diagrams::new(&self.manager, greatest_values, bytes_on_top, self.is_coarse, self.budget)
    }

    pub(in crate::transducer) fn has_solver(&self) -> bool {
        self.solver.is_some()
    }

    /// The solver's point, with so many variables, at which the condition holds.
    pub(in crate::transducer) fn ask(
        &self,
        terms: &Terms,
        condition: Term,
        variables: usize,
    ) -> Result<Option<Point>, Error> {
        let session = self.solver.as_ref().expect("the caller has made sure that there is one");
        let mut session = session.lock().unwrap_or_else(PoisonError::into_inner);
        solver::model(&mut session, terms, condition, variables, self.budget)
    }

    /// Takes a machine apart for the work on it.
    pub(in crate::transducer) fn open(
        &self,
        machine: Machine,
    ) -> Result<(Control, Decider<'_>), Error> {
        Ok((machine.control, Decider::new(self, machine.signature, machine.terms)?))
    }
}

fn shifts_far(terms: &Terms) -> bool {
    terms.nodes().any(|node| match node {
        Node::Binary(Operator::ShiftLeft, _, places) => terms.bounds(places).1 >= 8,
        Node::Binary(Operator::Multiply, _, factor) => terms.as_constant(factor) > Some(255),
        _ => false,
    })
}
