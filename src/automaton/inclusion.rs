//! Whether one state accepts every word that another does, worked out on demand.

use super::table::PairMap;
use super::{Dfa, Meter, Ref, StateId, Status, Stop, descend, open};

/// What is known of a pair of diagrams. The table stores diagrams, so these stand in for flags.
const INCLUDED: Ref = Ref(-1);
const REFUTED: Ref = Ref(-2);

pub(super) struct Inclusion<'a> {
    dfa: &'a Dfa,
    /// Leaves of the rejecting and the accepting sink, or `Ref::NONE`.
    dead: Ref,
    full: Ref,
    /// `INCLUDED`, `REFUTED`, or the number of the last search that met the pair.
    known: PairMap,
    searches: usize,
    /// The pairs that the current search has met, each with the index of the one it came from.
    met: Vec<(Ref, Ref, u32)>,
    /// Steps spent in searches.
    spent: u64,
    /// Those of them spent in searches that found no inclusion.
    wasted: u64,
}

impl<'a> Inclusion<'a> {
    pub(super) fn new(dfa: &'a Dfa, meter: &Meter<'_>) -> Result<Self, Stop> {
        let sink = |status| dfa.sink(status).map_or(Ref::NONE, Ref::leaf);
        let (dead, full) = (sink(Status::Reject), sink(Status::Accept));
        let known = PairMap::new(64, meter)?;
        Ok(Self { dfa, dead, full, known, searches: 0, met: Vec::new(), spent: 0, wasted: 0 })
    }

    /// Whether to search on, in a subset construction that has taken `total` steps and has
    /// `growth` times as many states as its source. Searches get a share of the work that rises
    /// with the blow-up, and lose it if most of them find nothing.
    pub(super) fn is_affordable(&self, total: u64, growth: usize) -> bool {
        let (own, useful) = (total - self.spent + 1024, self.spent - self.wasted);
        self.spent < own * growth.min(4) as u64 && self.wasted < own + useful
    }

    /// Whether `large` is known to accept every word that `small` does. A pair that was not
    /// asked about before is only searched if `may_search`.
    #[inline]
    pub(super) fn holds(
        &mut self,
        small: StateId,
        large: StateId,
        may_search: bool,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (small, large) = (Ref::leaf(small), Ref::leaf(large));
        match self.known.get(small, large) {
            Some(INCLUDED) => Ok(true),
            Some(REFUTED) => Ok(false),
            _ if may_search => self.search(small, large, meter),
            _ => Ok(false),
        }
    }

    /// Searches the pairs breadth first for one that accepts on the left only.
    fn search(&mut self, small: Ref, large: Ref, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        let graph = self.dfa.graph();
        let this_search = Ref::node(self.searches);
        self.searches += 1;
        self.met.clear();
        self.met.push((small, large, 0));
        let mut at = 0;
        while let Some(&(a, b, _)) = self.met.get(at) {
            meter.step()?;
            self.spent += 1;
            let successors = if a.is_leaf() && b.is_leaf() {
                let (p, q) = (a.state().index(), b.state().index());
                if self.dfa.status[p] == Status::Accept && self.dfa.status[q] != Status::Accept {
                    return self.refute(at, meter);
                }
                [(graph.roots[p], graph.roots[q]); 2]
            } else {
                descend((a, open(&graph.nodes, a)), (b, open(&graph.nodes, b))).1
            };
            for (a, b) in successors {
                if a == b || a == self.dead || b == self.full {
                    continue;
                }
                // In a minimal automaton, only the sinks accept nothing or everything.
                if b == self.dead || a == self.full {
                    return self.refute(at, meter);
                }
                match self.known.get(a, b) {
                    Some(REFUTED) => return self.refute(at, meter),
                    Some(mark) if mark == INCLUDED || mark == this_search => {}
                    _ => {
                        self.known.set(a, b, this_search, meter)?;
                        self.met.push((a, b, at as u32));
                    }
                }
            }
            at += 1;
        }
        for &(a, b, _) in &self.met {
            self.known.set(a, b, INCLUDED, meter)?;
        }
        Ok(true)
    }

    /// Marks the pair at `at` and the pairs that led to it.
    fn refute(&mut self, mut at: usize, meter: &Meter<'_>) -> Result<bool, Stop> {
        self.wasted += at as u64 + 1;
        loop {
            let (a, b, from) = self.met[at];
            self.known.set(a, b, REFUTED, meter)?;
            if at == 0 {
                return Ok(false);
            }
            at = from as usize;
        }
    }
}
