//! An automaton as part of a circuit.
//!
//! Each state gets a backward latch, which says whether the rest of the run is accepted from it.
//! For the automata of *until*, *eventually* and their like, that is their one-step law. If the
//! automaton reads a position x, the states before x also get a forward latch each, which says
//! whether the run so far leads there; the two kinds together give its value for every x at once.

use rustc_hash::FxHashMap;

use super::gates::{Bit, Gates, LatchId};
use crate::diagram::{Ref, StateId, Status};
use crate::limits::{Meter, Stop, deeper};
use crate::words::Dfa;

/// A backward latch that depends on no later one, by what it hands on when it has been false and
/// when it has been true, and by its last value.
pub(super) type Loops = FxHashMap<(Bit, Bit, bool), LatchId>;

pub(super) struct Machine<'m, 'a> {
    dfa: &'m Dfa,
    /// What each level reads. The position's has a constant, for whether it is still to come.
    reads: Vec<Bit>,
    /// Whether the rest of the run is accepted from a state, before a step and after it.
    accepts: Vec<Option<(Bit, Bit)>>,
    gates: &'m mut Gates,
    loops: &'m mut Loops,
    meter: &'m mut Meter<'a>,
}

impl<'m, 'a> Machine<'m, 'a> {
    /// Padding must make no difference to the automaton, and its tracks are 0 after the run.
    pub(super) fn new(
        dfa: &'m Dfa,
        reads: Vec<Bit>,
        (gates, loops): (&'m mut Gates, &'m mut Loops),
        meter: &'m mut Meter<'a>,
    ) -> Self {
        Self { dfa, reads, accepts: vec![None; dfa.states()], gates, loops, meter }
    }

    /// Whether it accepts the run, as a function of the first border.
    pub(super) fn value(mut self) -> Result<Bit, Stop> {
        self.add_latches(&self.reachable(vec![self.dfa.graph().start]))?;
        let before =
            Vec::from_iter(self.accepts.iter().map(|bits| bits.map_or(Bit::FALSE, |it| it.0)));
        self.select(self.dfa.graph().start, &|state| before[state.index()], &mut Default::default())
    }

    /// Whether it accepts the run with the step at hand as the position that `level` reads. Also
    /// its value for the positions that lie some steps after the last 1 on any other track, with
    /// the number of those steps, if that value is always the same.
    pub(super) fn signal(
        mut self,
        level: Option<usize>,
    ) -> Result<(Bit, Option<(bool, i64)>), Stop> {
        let (dfa, graph) = (self.dfa, self.dfa.graph());
        level.into_iter().for_each(|level| self.reads[level] = Bit::TRUE);
        let waiting = self.reachable(vec![graph.start]);
        let is_at = self.add_forward_latches(&waiting)?;
        level.into_iter().for_each(|level| self.reads[level] = Bit::FALSE);
        let roots = Vec::from_iter(waiting.iter().map(|state| graph.roots[state.index()]));
        self.add_latches(&self.reachable(roots.clone()))?;
        let (after, mut done, mut value) = (self.after(), FxHashMap::default(), Bit::FALSE);
        for (root, is_at) in roots.into_iter().zip(is_at) {
            let accepts = self.select(root, &|state| after[state.index()], &mut done)?;
            let case = self.gates.and(is_at, accepts);
            value = self.gates.or(value, case);
        }
        let (mut states, track) = (waiting, level.map(|level| dfa.tracks()[level]));
        for steps in 0.. {
            self.meter.spend(states.len())?;
            let status = dfa.status()[states[0].index()];
            if states.iter().all(|state| dfa.status()[state.index()] == status) {
                return Ok((value, Some((status == Status::Accept, steps))));
            }
            // The set is closed under steps, so it shrinks or stays.
            let before = states.len();
            for state in &mut states {
                *state = dfa.follow(graph.roots[state.index()], |own| Some(own) == track);
            }
            states.sort_unstable();
            states.dedup();
            if states.len() == before {
                break;
            }
        }
        Ok((value, None))
    }

    /// The states that the diagrams lead to in any number of steps, the nearest first.
    fn reachable(&self, mut pending: Vec<Ref>) -> Vec<StateId> {
        let (graph, states) = (self.dfa.graph(), self.dfa.states());
        let (mut seen, mut found, mut next) = (vec![false; self.dfa.size()], Vec::new(), 0);
        loop {
            while let Some(diagram) = pending.pop() {
                if std::mem::replace(&mut seen[diagram.slot(states)], true) {
                } else if diagram.is_leaf() {
                    found.push(diagram.state());
                } else {
                    let node = graph.nodes[diagram.index()];
                    let read = self.reads[node.level as usize];
                    pending.extend((read != Bit::TRUE).then_some(node.low));
                    pending.extend((read != Bit::FALSE).then_some(node.high));
                }
            }
            let Some(state) = found.get(next) else { return found };
            pending.push(graph.roots[state.index()]);
            next += 1;
        }
    }

    fn after(&self) -> Vec<Bit> {
        self.accepts.iter().map(|bits| bits.map_or(Bit::FALSE, |it| it.1)).collect()
    }

    /// The bit that `leaf` gives for the state that the diagram leads to.
    fn select(
        &mut self,
        diagram: Ref,
        leaf: &dyn Fn(StateId) -> Bit,
        done: &mut FxHashMap<Ref, Bit>,
    ) -> Result<Bit, Stop> {
        if diagram.is_leaf() {
            return Ok(leaf(diagram.state()));
        }
        if let Some(&known) = done.get(&diagram) {
            return Ok(known);
        }
        self.meter.step()?;
        let node = self.dfa.graph().nodes[diagram.index()];
        let bit = deeper(|| match self.reads[node.level as usize] {
            Bit::TRUE => self.select(node.high, leaf, done),
            Bit::FALSE => self.select(node.low, leaf, done),
            read => {
                let (high, low) =
                    (self.select(node.high, leaf, done)?, self.select(node.low, leaf, done)?);
                Ok(self.gates.choose(read, high, low))
            }
        })?;
        done.insert(diagram, bit);
        Ok(bit)
    }

    /// Fills `accepts` for the states, which no step leaves.
    fn add_latches(&mut self, states: &[StateId]) -> Result<(), Stop> {
        let (dfa, mut cyclic) = (self.dfa, Vec::new());
        for &state in states.iter().rev() {
            let (root, last) =
                (dfa.graph().roots[state.index()], dfa.status()[state.index()] == Status::Accept);
            if root == Ref::leaf(state) {
                self.accepts[state.index()] = Some((Bit::constant(last), Bit::constant(last)));
            }
        }
        for &state in states.iter().rev() {
            let last = dfa.status()[state.index()] == Status::Accept;
            if self.accepts[state.index()].is_none() {
                let shared = if dfa.size() <= self.meter.tuning().share_latches_up_to {
                    self.shared_latch(state, last)?
                } else {
                    None
                };
                let latch = shared.unwrap_or_else(|| {
                    let latch = self.gates.declare(false, Some(Bit::constant(last)));
                    cyclic.push((state, latch));
                    latch
                });
                let latch = self.gates.latch(latch);
                self.accepts[state.index()] = Some((latch.before, latch.after));
            }
        }
        let (after, mut done) = (self.after(), FxHashMap::default());
        for (state, latch) in cyclic {
            let root = dfa.graph().roots[state.index()];
            let value = self.select(root, &|state| after[state.index()], &mut done)?;
            self.gates.define(latch, value);
        }
        Ok(())
    }

    /// The latch of a state whose successors, apart from itself, have theirs. Other automata with
    /// a state like it use the same latch, which spares the solver to find out that they agree.
    fn shared_latch(&mut self, state: StateId, last: bool) -> Result<Option<LatchId>, Stop> {
        let (root, accepts) = (self.dfa.graph().roots[state.index()], self.accepts.clone());
        let is_open = std::cell::Cell::new(false);
        let with = |this: &mut Self, own: Bit| {
            let leaf = |next: StateId| match accepts[next.index()] {
                Some((_, after)) => after,
                None => {
                    is_open.set(is_open.get() || next != state);
                    own
                }
            };
            this.select(root, &leaf, &mut FxHashMap::default())
        };
        let key = (with(self, Bit::FALSE)?, with(self, Bit::TRUE)?, last);
        if is_open.get() {
            return Ok(None);
        }
        if let Some(&known) = self.loops.get(&key) {
            return Ok(Some(known));
        }
        let latch = self.gates.declare(false, Some(Bit::constant(last)));
        let value = with(self, self.gates.latch(latch).after)?;
        self.gates.define(latch, value);
        self.loops.insert(key, latch);
        Ok(Some(latch))
    }

    /// For each of the states, which no step leaves, whether the automaton is in it before the step.
    fn add_forward_latches(&mut self, states: &[StateId]) -> Result<Vec<Bit>, Stop> {
        if states.len() == 1 {
            return Ok(vec![Bit::TRUE]);
        }
        let graph = self.dfa.graph();
        let origins = self.spread([(graph.start, Bit::TRUE)])?;
        let latches =
            states.iter().map(|state| self.gates.declare(true, Some(origins[state.index()])));
        let latches = Vec::from_iter(latches);
        let is_at = Vec::from_iter(latches.iter().map(|&latch| self.gates.latch(latch).before));
        let roots = states.iter().map(|state| graph.roots[state.index()]);
        let arrives = self.spread(roots.zip(is_at.iter().copied()))?;
        for (state, latch) in states.iter().zip(latches) {
            self.gates.define(latch, arrives[state.index()]);
        }
        Ok(is_at)
    }

    /// For each state, whether one of the diagrams whose bit is set leads there.
    fn spread(&mut self, sources: impl IntoIterator<Item = (Ref, Bit)>) -> Result<Vec<Bit>, Stop> {
        let (graph, states) = (self.dfa.graph(), self.dfa.states());
        let mut passes = vec![Bit::FALSE; self.dfa.size()];
        for (diagram, bit) in sources {
            passes[diagram.slot(states)] = self.gates.or(passes[diagram.slot(states)], bit);
        }
        for (index, node) in graph.nodes.iter().enumerate().rev() {
            self.meter.step()?;
            let read = self.reads[node.level as usize];
            for (child, takes) in [(node.low, !read), (node.high, read)] {
                let bit = self.gates.and(passes[states + index], takes);
                passes[child.slot(states)] = self.gates.or(passes[child.slot(states)], bit);
            }
        }
        Ok((0..states as u32).map(|state| passes[Ref::leaf(StateId(state)).slot(states)]).collect())
    }
}
