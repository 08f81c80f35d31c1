//! The labelled edges of diagrams, for a bounded effort.
//!
//! Looking for a short formula can take a hundred times as long as building the automaton, and for
//! a large guard it often ends in a formula that is cut. So such work is paid from an allowance
//! for the whole automaton. A guard that it cannot pay for is labelled with one of its cases.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Edge;
use super::branches::{Branches, Fan};
use super::classes::Labeller;
use super::label::Label;
use crate::answer::Automaton;
use crate::diagram::{Node, Ref, StateId};
use crate::limits::{Budget, Limit, Meter, Stop, deeper};
use crate::sfa::{Algebra, BitGuard, BitVectors};

/// In steps, each of which turns a node that tests a variable into one of a guard.
const ALLOWANCE: usize = 1 << 19;
/// The steps that each edge has even when the allowance is used up.
const FREE_STEPS: usize = 64;
/// What factoring costs for each node of a guard, in steps.
const FACTORING: usize = 8;
/// Steps that end in no whole label count so many times.
const WASTE: usize = 8;
/// A guard with so many nodes is always factored, and one with more than the second never.
const SMALL_GUARD: usize = 32;
const LARGE_GUARD: usize = 1 << 14;
/// A whole label with a name for every so many nodes was worth its cost.
const NODES_FOR_A_NAME: usize = 8;

/// oxidd cannot be interrupted, so this is what bounds the time of its operations.
const STORE_NODES: usize = 1 << 18;
/// Remembered guards are dropped once they may fill this much of the store.
const KEPT_NODES: usize = STORE_NODES / 4;

/// A store for the guards of one automaton.
pub(super) fn guard_store(automaton: &Automaton) -> Result<BitVectors, Limit> {
    let cache = if automaton.dfa.nodes() < 256 { 1 << 10 } else { 1 << 17 };
    BitVectors::try_with_capacity(STORE_NODES, cache)
}

#[derive(Clone)]
struct Known {
    /// `None` if the guard is too large.
    text: Option<Rc<str>>,
    /// Whether the steps to the guard were well spent.
    is_useful: bool,
    /// Whether the allowance paid for factoring it, which it should not do twice.
    is_dear: bool,
}

pub(super) struct Edges<'a> {
    branches: Branches<'a>,
    labeller: Labeller<'a>,
    store: &'a BitVectors,
    budget: &'a Budget,
    /// The letters on which a node leads to a state.
    guards: FxHashMap<(Ref, StateId), BitGuard>,
    labels: FxHashMap<BitGuard, Known>,
    allowance: usize,
}

/// The search for the guard of one edge.
struct Attempt {
    target: StateId,
    above: FxHashSet<Ref>,
    steps_left: usize,
}

impl<'a> Edges<'a> {
    pub(super) fn new(
        automaton: &'a Automaton,
        store: &'a BitVectors,
        meter: &'a Meter<'a>,
    ) -> Result<Self, Stop> {
        Ok(Self {
            branches: Branches::new(automaton, meter)?,
            labeller: Labeller::new(automaton, store, meter.budget()),
            store,
            budget: meter.budget(),
            guards: FxHashMap::default(),
            labels: FxHashMap::default(),
            allowance: ALLOWANCE,
        })
    }

    /// The edges that real letters take, by their targets; `None` if there are more than `most`.
    pub(super) fn of(&mut self, diagram: Ref, most: usize) -> Result<Option<Vec<Edge>>, Stop> {
        let fan = self.branches.fan(diagram)?;
        if fan.targets.len() > most {
            return Ok(None);
        }
        let mut edges = Vec::with_capacity(fan.targets.len());
        for &target in &fan.targets {
            self.budget.check()?;
            edges.push(Edge { target, label: self.text_of(&fan, target)? });
        }
        Ok(Some(edges))
    }

    fn text_of(&mut self, fan: &Fan, target: StateId) -> Result<Rc<str>, Limit> {
        // Among many edges, most are a single path, which needs no guard.
        let case = fan.is_wide().then(|| self.labeller.case(&self.branches.path(fan, target)));
        if let Some(whole) = case.as_ref().filter(|case| case.is_whole()) {
            return self.text(whole);
        }
        if self.guards.len() > KEPT_NODES {
            self.forget();
        }
        match self.formula(fan, target) {
            Ok(Some(text)) => return Ok(text),
            Ok(None) => {}
            // A full store is no reason to give up, unless the process is out of memory too.
            Err(Limit::Memory) => {
                self.budget.reserve(1 << 20)?;
                self.allowance = 0;
                self.forget();
            }
            Err(limit) => return Err(limit),
        }
        self.text(&case.unwrap_or_else(|| self.labeller.case(&self.branches.path(fan, target))))
    }

    fn forget(&mut self) {
        self.guards.clear();
        self.labels.retain(|_, known| known.is_dear);
        self.store.collect_garbage();
    }

    /// The label of the whole guard, if that is affordable.
    fn formula(&mut self, fan: &Fan, target: StateId) -> Result<Option<Rc<str>>, Limit> {
        let steps = FREE_STEPS.max(self.allowance / 32);
        let Some(above) = self.branches.above(fan, target, steps) else {
            self.pay(WASTE * steps);
            return Ok(None);
        };
        let climbed = above.len().min(steps);
        let mut attempt = Attempt { target, above, steps_left: steps };
        let known = self.guard(fan.root, &mut attempt)?.map(|it| self.label(it)).transpose()?;
        if !known.as_ref().is_some_and(|known| known.is_useful) {
            self.pay(WASTE * climbed.max(steps - attempt.steps_left));
        }
        Ok(known.and_then(|known| known.text))
    }

    fn pay(&mut self, steps: usize) {
        self.allowance = self.allowance.saturating_sub(steps);
    }

    /// `None` once the attempt has no steps left.
    fn guard(&mut self, diagram: Ref, attempt: &mut Attempt) -> Result<Option<BitGuard>, Limit> {
        if !self.branches.reaches(diagram, attempt.target, &attempt.above) {
            return Ok(Some(self.store.bottom()));
        }
        if diagram.is_leaf() {
            return Ok(Some(self.store.top()));
        }
        if let Some(known) = self.guards.get(&(diagram, attempt.target)) {
            return Ok(Some(known.clone()));
        }
        // A class of characters is short and cheap, however many nodes it has.
        if self.branches.tests_variable(diagram) {
            let Some(left) = attempt.steps_left.checked_sub(1) else { return Ok(None) };
            attempt.steps_left = left;
        }
        let Node { level, low, high } = self.branches.node(diagram);
        let Some(low) = deeper(|| self.guard(low, attempt))? else { return Ok(None) };
        let Some(high) = deeper(|| self.guard(high, attempt))? else { return Ok(None) };
        let guard = self.store.branch(level, &low, &high)?;
        self.guards.insert((diagram, attempt.target), guard.clone());
        if self.guards.len().is_multiple_of(1024) {
            self.budget.check()?;
        }
        Ok(Some(guard))
    }

    fn label(&mut self, guard: BitGuard) -> Result<Known, Limit> {
        if let Some(known) = self.labels.get(&guard) {
            return Ok(known.clone());
        }
        let most = (self.allowance / FACTORING).clamp(SMALL_GUARD, LARGE_GUARD);
        let known = match self.labeller.variable_nodes(&guard, most) {
            None => {
                self.pay(most);
                Known { text: None, is_useful: false, is_dear: false }
            }
            Some(nodes) => {
                let label = self.labeller.label(&guard)?;
                let is_short = label.is_whole() && nodes <= NODES_FOR_A_NAME * label.atoms();
                let is_dear = !is_short && nodes > SMALL_GUARD;
                let is_useful = label.is_whole() || !is_dear;
                if is_dear {
                    self.pay(nodes * FACTORING * if is_useful { 1 } else { WASTE });
                }
                Known { text: Some(self.text(&label)?), is_useful, is_dear }
            }
        };
        self.labels.insert(guard, known.clone());
        Ok(known)
    }

    fn text(&self, label: &Label<'_>) -> Result<Rc<str>, Limit> {
        // Names can be of any length. The text is copied once.
        self.budget.reserve(2 * label.name_bytes())?;
        Ok(label.to_string().into())
    }
}
