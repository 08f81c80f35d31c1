//! The intersection of many automata at once, with some tracks hidden. A state is a tuple of theirs.
//!
//! A state's diagram comes from a search like that of a SAT solver. It branches on the visible bits
//! in their order, and after each sets the hidden bits for which some factor leaves no choice. So
//! unlike a chain of products, it meets no combination that another factor rules out.

use super::residues::{DEAD, Levels, Residues, Summary};
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{NodeStore, Ref, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::{Dfa, Graph, Nfa};

/// The most tracks that a factor may read.
pub(super) const MAX_TRACKS: usize = Levels::BITS as usize;

struct Factor {
    dfa: Dfa,
    /// By state, among the residues.
    roots: Vec<Ref>,
    /// The result's level for each of its own.
    levels: Vec<usize>,
    hidden: Levels,
}

pub(super) struct Tuples {
    factors: Vec<Factor>,
    residues: Residues,
    /// For each level, the factors that read it, each with its own level.
    readers: Vec<Vec<(usize, u32)>>,
    /// The levels from this one on are hidden.
    visible: usize,
    /// The tuple of each state. [`DEAD`] stands for all in which a factor has given up.
    states: Subsets<Ref>,
    start: Ref,
    store: NodeStore,
    roots: Vec<Ref>,
    /// What the path at hand has left of each factor's diagram.
    tuple: Vec<Ref>,
    /// The factors that the path has moved on, each with its diagram from before.
    trail: Vec<(usize, Ref)>,
    /// The tuples at which paths have forked, and the diagram for each, or `Ref::NONE`.
    forks: Subsets<Ref>,
    diagrams: Vec<Ref>,
    /// How many forks were on a hidden bit.
    pub guesses: usize,
}

impl Tuples {
    /// The factors are minimal, and do not read the first letter. `order` has all of their tracks,
    /// of which the first `visible` ones are not hidden. The result calls each by its place there.
    pub(super) fn new(
        automata: &[Dfa],
        order: &[Track],
        visible: usize,
        meter: &Meter<'_>,
    ) -> Result<Self, Stop> {
        let level_of = meter.budget().map_of(order.iter().enumerate().map(|(at, &it)| (it, at)))?;
        let mut residues = Residues::new(meter)?;
        let mut readers = vec![Vec::new(); order.len()];
        let (mut factors, mut starts) = (Vec::new(), Vec::new());
        for dfa in automata {
            let levels = Vec::from_iter(dfa.tracks.iter().map(|track| level_of[track]));
            let mut hidden = 0;
            for (own, &level) in (0..).zip(&levels) {
                readers[level].push((factors.len(), own));
                hidden |= Levels::from(level >= visible) << own;
            }
            let (start, roots) = residues.add(dfa, meter)?;
            starts.push(start);
            factors.push(Factor { dfa: dfa.clone(), roots, levels, hidden });
        }
        let mut states = Subsets::new([None].into_iter(), meter)?;
        let start = if starts.contains(&DEAD) { DEAD } else { states.intern(&starts, meter)? };
        Ok(Self {
            factors,
            residues,
            readers,
            visible,
            states,
            start,
            store: NodeStore::new(0, meter)?,
            roots: vec![DEAD],
            tuple: Vec::new(),
            trail: Vec::new(),
            forks: Subsets::new([].into_iter(), meter)?,
            diagrams: Vec::new(),
            guesses: 0,
        })
    }

    /// The automaton, in which a hidden bit that is left open is a choice.
    pub(super) fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Nfa, Stop> {
        while self.roots.len() < self.states.len() {
            let states = self.states.members(numbered(self.roots.len())).iter().zip(&self.factors);
            self.tuple = states.map(|(&state, factor)| factor.roots[number(state) - 1]).collect();
            self.trail = self.tuple.iter().copied().enumerate().collect();
            let depth = 2 * self.readers.len() + MAX_TRACKS;
            let root = with_stack_for(depth, || self.follow(0, 0, meter))?;
            self.roots.push(root);
        }
        let accepts = (0..self.states.len()).map(numbered).map(|state| {
            let mut own = self.states.members(state).iter().zip(&self.factors);
            state != DEAD && own.all(|(&own, it)| it.dfa.status[number(own) - 1] == Status::Accept)
        });
        let accepts = accepts.collect();
        let (nodes, roots) =
            (std::mem::take(&mut self.store.nodes), std::mem::take(&mut self.roots));
        let levels = 0..self.readers.len();
        Ok(Nfa {
            graph: Graph { nodes, roots, start: self.start }.into(),
            accepts,
            tracks: levels.clone().map(|level| Track(level as u32)).collect(),
            is_choice: levels.map(|level| level >= self.visible).collect(),
        })
    }

    /// The diagram for the tuple, which tests no level above `from`. The trail from `moved` on has
    /// the factors that may leave a hidden bit no choice.
    fn follow(&mut self, from: usize, moved: usize, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        if !self.set_forced_bits(moved, meter)? {
            return Ok(DEAD);
        }
        meter.spend(1 + self.tuple.len() / 16)?;
        let is_tested = |&level: &usize| {
            let tested = |at: usize| self.residues.summary(self.tuple[at]).tested;
            self.readers[level].iter().any(|&(at, own)| tested(at) >> own & 1 == 1)
        };
        let is_whole = self.tuple.iter().all(|diagram| diagram.is_leaf());
        let Some(level) = (from..self.readers.len()).take_while(|_| !is_whole).find(is_tested)
        else {
            return self.states.intern(&self.tuple, meter);
        };
        let fork = number(self.forks.intern(&self.tuple, meter)?);
        self.diagrams.resize(self.forks.len(), Ref::NONE);
        if self.diagrams[fork] == Ref::NONE {
            self.guesses += usize::from(level >= self.visible);
            let mut children = [DEAD; 2];
            for bit in [false, true] {
                let before = self.trail.len();
                self.set(level, bit, meter)?;
                children[usize::from(bit)] = self.follow(level + 1, before, meter)?;
                self.trail.drain(before..).rev().for_each(|(at, diagram)| self.tuple[at] = diagram);
            }
            self.diagrams[fork] = self.store.make(level as u32, children[0], children[1], meter)?;
        }
        Ok(self.diagrams[fork])
    }

    /// Whether all factors survive that.
    fn set_forced_bits(&mut self, mut moved: usize, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        while let Some(&(at, _)) = self.trail.get(moved) {
            moved += 1;
            if self.tuple[at] == DEAD {
                return Ok(false);
            }
            let Summary { may_be: [zero, one], .. } = self.residues.summary(self.tuple[at]);
            let forced = (zero ^ one) & self.factors[at].hidden;
            if forced != 0 {
                let own = forced.trailing_zeros();
                self.set(self.factors[at].levels[own as usize], one >> own & 1 == 1, meter)?;
            }
        }
        Ok(true)
    }

    fn set(&mut self, level: usize, bit: bool, meter: &mut Meter<'_>) -> Result<(), Stop> {
        meter.spend(1 + self.readers[level].len() / 4)?;
        for &(at, own) in &self.readers[level] {
            let left = self.residues.fix(self.tuple[at], own, bit, meter)?;
            if left != self.tuple[at] {
                self.trail.push((at, std::mem::replace(&mut self.tuple[at], left)));
            }
        }
        Ok(())
    }
}
