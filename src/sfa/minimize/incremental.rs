//! Watson and Daciuk's incremental algorithm, lifted to guards.
//!
//! It tests a pair of states by a depth-first search of the pairs that they lead to. A pair that
//! is met again is assumed equivalent, and whatever rests on that assumption waits until it is
//! settled. Only proven pairs are merged, so the search can stop at any time.
//!
//! The published version also cuts the search off at depth |Q| − 2. That is left out: a pair that
//! passes with little depth to spare would be taken as passed where more is needed. Since every
//! pair that a search meets is settled by its end, the work is quadratic without the bound.

use rustc_hash::FxHashMap;

use super::pair_set::PairSet;
use crate::limits::Limit;
use crate::sfa::limits::Meter;
use crate::sfa::{Algebra, Sfa, StateId};

/// Two states, the smaller first.
type Pair = (StateId, StateId);

/// One call of the paper's recursive `equiv`. The stack is on the heap.
struct Frame {
    /// The pair's place in [`Incremental::open`].
    place: usize,
    /// The earliest place that the pair's equivalence is known to depend on.
    depends_on: usize,
    /// The next two transitions to compare.
    next: (usize, usize),
}

pub(super) struct Incremental<'a, A: Algebra> {
    dfa: &'a Sfa<A>,
    labels: &'a [u8],
    meter: &'a Meter<'a>,
    /// A union-find forest of proven equivalences, in which parents are smaller than children.
    parents: Vec<StateId>,
    inequivalent: PairSet,
    stack: Vec<Frame>,
    /// The pairs on the stack and those that depend on them, in the order in which they were met:
    /// the paper's S and its dependency lists P.
    open: Vec<Pair>,
    place_of: FxHashMap<Pair, usize>,
}

impl<'a, A: Algebra> Incremental<'a, A> {
    pub(super) fn new(
        dfa: &'a Sfa<A>,
        labels: &'a [u8],
        meter: &'a Meter<'a>,
    ) -> Result<Self, Limit> {
        Ok(Self {
            dfa,
            labels,
            meter,
            inequivalent: PairSet::new(dfa.state_count(), meter)?,
            parents: dfa.states().collect(),
            stack: Vec::new(),
            open: Vec::new(),
            place_of: FxHashMap::default(),
        })
    }

    /// Tests each state against one member of each earlier class with its label.
    pub(super) fn run(&mut self) -> Result<(), Limit> {
        let mut representatives: FxHashMap<u8, Vec<StateId>> = FxHashMap::default();
        'states: for state in self.dfa.states() {
            if self.find(state) != state {
                continue;
            }
            let earlier = representatives.entry(self.labels[state.index()]).or_default();
            for &other in &*earlier {
                self.meter.step()?;
                if !self.inequivalent.contains(other, state) && self.settle((other, state))? {
                    continue 'states;
                }
            }
            earlier.push(state);
        }
        Ok(())
    }

    /// For each state, the least state that is proven equivalent to it so far.
    pub(super) fn into_blocks(mut self) -> Vec<u32> {
        self.dfa.states().map(|state| self.find(state).0).collect()
    }

    /// Decides whether `root` is a pair of equivalent states, and with it every pair on the way.
    fn settle(&mut self, root: Pair) -> Result<bool, Limit> {
        self.enter(root)?;
        while let Some(mut frame) = self.stack.pop() {
            let Some(pair @ (p, q)) = self.next_successors(&mut frame)? else {
                self.leave(&frame)?;
                continue;
            };
            if self.labels[p.index()] != self.labels[q.index()] || self.inequivalent.contains(p, q)
            {
                self.refute_open_pairs()?;
                return Ok(false);
            }
            let place = self.place_of.get(&pair).copied();
            frame.depends_on = frame.depends_on.min(place.unwrap_or(usize::MAX));
            self.stack.push(frame);
            if place.is_none() {
                self.enter(pair)?;
            }
        }
        Ok(true)
    }

    fn enter(&mut self, pair: Pair) -> Result<(), Limit> {
        let place = self.open.len();
        if place == self.place_of.capacity() {
            self.meter.reserve::<(Pair, usize)>(5 * place / 2)?;
        }
        self.open.push(pair);
        self.place_of.insert(pair, place);
        self.stack.push(Frame { place, depends_on: place, next: (0, 0) });
        Ok(())
    }

    /// The next pair of states, not yet merged, to which some letter takes the frame's pair.
    fn next_successors(&mut self, frame: &mut Frame) -> Result<Option<Pair>, Limit> {
        let (dfa, (p, q)) = (self.dfa, self.open[frame.place]);
        while let Some(a) = dfa.transitions(p).get(frame.next.0) {
            while let Some(b) = dfa.transitions(q).get(frame.next.1) {
                self.meter.step()?;
                frame.next.1 += 1;
                let (r, s) = (self.find(a.target), self.find(b.target));
                if r != s && dfa.algebra().intersects(&a.guard, &b.guard)? {
                    return Ok(Some((r.min(s), r.max(s))));
                }
            }
            frame.next = (frame.next.0 + 1, 0);
        }
        Ok(None)
    }

    /// Ends the search below a pair in which no difference was found.
    fn leave(&mut self, frame: &Frame) -> Result<(), Limit> {
        if let Some(caller) = self.stack.last_mut().filter(|_| frame.depends_on < frame.place) {
            caller.depends_on = caller.depends_on.min(frame.depends_on);
            return Ok(());
        }
        // The pair and those that wait for it assume nothing but each other.
        for pair in self.open.split_off(frame.place) {
            self.meter.step()?;
            self.place_of.remove(&pair);
            let (p, q) = (self.find(pair.0), self.find(pair.1));
            self.parents[p.max(q).index()] = p.min(q);
        }
        Ok(())
    }

    /// Some word takes each open pair to a pair on the stack, and on to the difference just found.
    fn refute_open_pairs(&mut self) -> Result<(), Limit> {
        self.stack.clear();
        while let Some(pair) = self.open.pop() {
            self.meter.step()?;
            // Clearing the map instead would cost its whole capacity after every small search.
            self.place_of.remove(&pair);
            self.inequivalent.insert(pair.0, pair.1, self.meter)?;
        }
        Ok(())
    }

    fn find(&mut self, mut state: StateId) -> StateId {
        while self.parents[state.index()] != state {
            let grandparent = self.parents[self.parents[state.index()].index()];
            self.parents[state.index()] = grandparent;
            state = grandparent;
        }
        state
    }
}
