//! A nondeterministic automaton without choices: its diagrams end in sets of states.

use std::sync::Arc;

use super::extract::extract;
use super::pruning::{Pruning, unions_of};
use super::subsets::{EVERYTHING, NOTHING, Subsets, singleton};
use crate::diagram::subsets::{number, numbered};
use crate::diagram::union::{Source, Unions};
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::{Dfa, Graph, Nfa, Wire};

/// A state is a simple subset, so [`NOTHING`] and [`EVERYTHING`] are states too. The first letter is
/// one like all others, and `graph.start` is the set of initial states.
pub(super) struct Moves {
    pub graph: Graph,
    pub subsets: Subsets,
    pub accepts: Vec<bool>,
    /// How many levels there are. All of them read a bit.
    pub levels: u32,
}

/// The making of [`Moves`], which can pause and go on.
pub(super) struct Unchoosing {
    unions: Unions<Nfa, Pruning>,
    roots: Vec<Ref>,
}

impl Unchoosing {
    pub(super) fn new(nfa: &Nfa, meter: &Meter<'_>) -> Result<Self, Stop> {
        // A first letter that is read gets a state of its own.
        let states = nfa.states() + usize::from(!nfa.graph.start.is_leaf());
        let mut roots = vec![NOTHING, EVERYTHING];
        meter.make_room(&mut roots, states)?;
        Ok(Self { unions: unions_of(nfa, states, meter)?, roots })
    }

    pub(super) fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Moves, Stop> {
        let nfa = self.unions.source.nodes.clone();
        let mut start = with_stack_for(3 * nfa.tracks.len(), || {
            while let Some(&root) = nfa.graph.roots.get(self.roots.len() - 2) {
                self.roots.push(self.unions.project(root, meter)?);
            }
            self.unions.project(nfa.graph.start, meter)
        })?;
        let mut accepts = [&[false, true], &nfa.accepts[..]].concat();
        if !nfa.graph.start.is_leaf() {
            self.roots.push(std::mem::replace(&mut start, singleton(StateId(nfa.states() as u32))));
            accepts.push(false);
        }
        let roots = std::mem::take(&mut self.roots);
        let mut graph = with_stack_for(nfa.tracks.len(), || {
            extract(&self.unions.store.nodes, start, roots, |subset| subset, meter)
        })?;
        let mut levels = 0;
        let new_levels = Vec::from_iter(nfa.is_choice.iter().map(|&is_choice| {
            levels += u32::from(!is_choice);
            levels.saturating_sub(1)
        }));
        graph.nodes.iter_mut().for_each(|node| node.level = new_levels[node.level as usize]);
        let subsets = std::mem::replace(&mut self.unions.leaves, Pruning::new(0, meter)?).subsets;
        Ok(Moves { graph, subsets, accepts, levels })
    }
}

impl Moves {
    pub(super) fn of_dfa(dfa: &Dfa, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        Unchoosing::new(&dfa.forget(|_| false, false, meter)?, meter)?.go_on(meter)
    }

    /// A deterministic automaton for the moves of the `nfa`, as one for the `nfa` itself.
    pub(super) fn restore(mut dfa: Dfa, nfa: &Nfa, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        if !nfa.graph.start.is_leaf() {
            let graph = Arc::get_mut(&mut dfa.graph).expect("a new automaton has one owner");
            graph.start = graph.roots[graph.start.state().index()];
        }
        let read = nfa.tracks.iter().zip(&nfa.is_choice).filter(|(_, is_choice)| !**is_choice);
        let tracks = Vec::from_iter(read.map(|(&track, _)| track));
        // This numbers the states as every other way does.
        Ok(dfa.rewire(|_| Wire::Keep, meter)?.rename(|level| tracks[level.0 as usize]))
    }

    /// A deterministic automaton on these levels, which starts in its state 0.
    pub(super) fn dfa(&self, nodes: Vec<Node>, roots: Vec<Ref>, status: Vec<Status>) -> Dfa {
        let graph = Graph { nodes, roots, start: numbered(0) };
        Dfa::new(graph, status, (0..self.levels).map(Track).collect())
    }

    pub(super) fn states(&self) -> usize {
        self.accepts.len()
    }

    /// States and nodes together.
    pub(super) fn size(&self) -> usize {
        self.states() + self.graph.nodes.len()
    }

    pub(super) fn initial(&self) -> &[Ref] {
        self.subsets.members(self.graph.start)
    }

    /// The automaton of the words read backwards. It also reads each letter's bits backwards, since
    /// then a node's diagram is a union of one test above the diagram of each of its parents.
    pub(super) fn reversed(&self, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let none = Source { states: 0, nodes: [], forgotten: Vec::new() };
        let mut reversal = Reversal {
            unions: Unions::new(none, Pruning::new(self.states(), meter)?, 0, meter)?,
            latest: meter.filled(Reversal::END, self.subsets.len() + self.graph.nodes.len())?,
            parts: Vec::new(),
        };
        reversal.unions.expect(self.size(), meter)?;
        let slot = |diagram: Ref| diagram.slot(self.subsets.len());
        let own = |state: usize| singleton(StateId(state as u32));
        with_stack_for(2 * self.levels as usize, || {
            for (state, &root) in self.graph.roots.iter().enumerate() {
                reversal.add(slot(root), own(state), meter)?;
            }
            for (at, node) in self.graph.nodes.iter().enumerate().rev() {
                let above = reversal.union(slot(Ref::node(at)), meter)?;
                let level = self.levels - 1 - node.level;
                for (child, low, high) in [(node.low, above, NOTHING), (node.high, NOTHING, above)]
                {
                    if child != NOTHING {
                        let part = reversal.unions.store.make(level, low, high, meter)?;
                        reversal.add(slot(child), part, meter)?;
                    }
                }
            }
            for subset in (self.states()..self.subsets.len()).map(numbered) {
                let above = reversal.union(slot(subset), meter)?;
                for &member in self.subsets.members(subset) {
                    reversal.add(slot(member), above, meter)?;
                }
            }
            let mut roots = vec![NOTHING, EVERYTHING, NOTHING];
            for state in (1..self.states()).map(numbered) {
                roots.push(reversal.union(slot(state), meter)?);
            }
            let Unions { store, leaves: Pruning { mut subsets, .. }, .. } = reversal.unions;
            let accepting = (0..self.states()).rev().filter(|&state| self.accepts[state]);
            let start = subsets.intern(&Vec::from_iter(accepting.map(own)), meter)?;
            let mut accepts = meter.filled(false, roots.len())?;
            accepts[number(EVERYTHING)] = true;
            for &state in self.initial() {
                accepts[number(own(number(state)))] = true;
            }
            let graph = extract(&store.nodes, start, roots, |subset| subset, meter)?;
            Ok(Self { graph, subsets, accepts, levels: self.levels })
        })
    }
}

/// For each diagram, a list of parts whose union leads each letter to the states that reach the
/// diagram on it.
struct Reversal {
    unions: Unions<[Node; 0], Pruning>,
    /// By [`Ref::slot`], where its list begins in `parts`.
    latest: Vec<u32>,
    /// A part, and the next entry of its list.
    parts: Vec<(Ref, u32)>,
}

impl Reversal {
    const END: u32 = u32::MAX;

    fn add(&mut self, slot: usize, part: Ref, meter: &mut Meter<'_>) -> Result<(), Stop> {
        meter.make_room(&mut self.parts, 1)?;
        self.parts.push((part, self.latest[slot]));
        self.latest[slot] = self.parts.len() as u32 - 1;
        meter.step()
    }

    /// Unites parts of like size, since adding one after the other would make quadratically many
    /// members.
    fn union(&mut self, slot: usize, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let mut sums = smallvec::SmallVec::<[Ref; 32]>::new();
        let mut count = 0_u32;
        while let Some(&(mut sum, next)) = self.parts.get(self.latest[slot] as usize) {
            for _ in 0..count.trailing_ones() {
                sum = self.unions.unite(
                    sums.pop().expect("a sum for each 1 of the count"),
                    sum,
                    meter,
                )?;
            }
            sums.push(sum);
            self.latest[slot] = next;
            count += 1;
        }
        sums.into_iter().rev().try_fold(NOTHING, |all, sum| self.unions.unite(all, sum, meter))
    }
}
