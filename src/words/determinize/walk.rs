//! The successors of a set of states on all letters, without a diagram for them.
//!
//! The members' diagrams are followed side by side, and split wherever one of them tests a bit. So
//! letters that none tells apart are one path. Paths that meet again are noticed at *gates*, which
//! lie a few levels apart: a small alphabet pays for no table, and a large one is not listed.

use super::moves::Moves;
use super::subsets::NOTHING;
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{LEAF_LEVEL, Node, Ref, open};
use crate::limits::{Meter, Stop, with_stack_for};

/// What is done with the successors.
pub(super) trait Visitor {
    /// Whether what is done for a set is what is done for each member.
    const IS_BY_MEMBER: bool = false;

    /// Whether it must see the paths in the order of their letters, each with its least one.
    const IS_ASCENDING: bool = false;

    /// The nodes of the *guide*, a diagram that is followed beside those of the members.
    fn guide_nodes(&self) -> &[Node] {
        &[]
    }

    /// The diagram for the letters of one path, which leads the guide to the leaf `guide`.
    fn leaf(&mut self, guide: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop>;

    /// The diagram for a split, if the visitor makes any.
    fn node(&mut self, node: Node, _: &Meter<'_>) -> Result<Ref, Stop> {
        Ok(node.low)
    }
}

/// The end of a path.
pub(super) struct Reached {
    /// The successors, in no order.
    pub members: Vec<Ref>,
    /// One of the path's letters, by level.
    pub letter: Vec<bool>,
    /// By state; the members have `mark`.
    marks: Vec<u64>,
    mark: u64,
}

impl Reached {
    #[inline]
    pub(super) fn has(&self, state: Ref) -> bool {
        self.marks[number(state)] == self.mark
    }
}

/// A diagram, with the level of its first test.
type Part = (Ref, u32);

/// The walks of one visitor.
pub(super) struct Walk {
    /// What is left of the members' diagrams, at each split of the path.
    parts: Vec<Part>,
    reached: Reached,
    /// What has come to a gate: a guide and sorted diagrams, or for a visitor by members, a guide, one
    /// diagram and the gate.
    gates: Subsets<Ref>,
    /// The result for each of those, or `Ref::NONE` while it is not known.
    results: Vec<Ref>,
    key: Vec<Ref>,
}

impl Walk {
    pub(super) fn new(moves: &Moves, meter: &Meter<'_>) -> Result<Self, Stop> {
        let reached = Reached {
            members: Vec::new(),
            letter: vec![false; moves.levels as usize],
            marks: meter.filled(0, moves.states())?,
            mark: 0,
        };
        let gates = Subsets::new([].into_iter(), meter)?;
        Ok(Self { parts: Vec::new(), reached, gates, results: Vec::new(), key: Vec::new() })
    }

    /// Shows the visitor the successors of `states`. A walk that is stopped can be taken again.
    pub(super) fn run<V: Visitor>(
        &mut self,
        moves: &Moves,
        states: &[Ref],
        guide: Ref,
        visitor: &mut V,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let roots = states.iter().map(|&state| moves.graph.roots[number(state)]);
        self.parts.clear();
        self.parts.extend(roots.map(|root| (root, open(&moves.graph.nodes, root).level)));
        let top = self.parts.iter().map(|part| part.1).min().unwrap_or(LEAF_LEVEL);
        let result = with_stack_for(2 * moves.levels as usize, || {
            self.split(moves, 0, top, guide, visitor, meter)
        });
        if V::IS_BY_MEMBER && result.is_err() {
            // Some of the diagrams that have passed a gate were not followed to their ends.
            self.forget_gates(meter)?;
        }
        result
    }

    /// From now on, the visitor also sees the paths that it has seen before.
    pub(super) fn forget_gates(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        self.gates = Subsets::new([].into_iter(), meter)?;
        self.results.clear();
        Ok(())
    }

    /// Follows the parts from `begin` on. None of them tests a level above `top`.
    fn split<V: Visitor>(
        &mut self,
        moves: &Moves,
        begin: usize,
        top: u32,
        guide: Ref,
        visitor: &mut V,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        let end = self.parts.len();
        meter.spend(1 + (end - begin) / 4)?;
        let guiding = open(visitor.guide_nodes(), guide);
        let level = top.min(guiding.level);
        if level == LEAF_LEVEL {
            self.gather(moves, begin);
            return visitor.leaf(guide, &self.reached, meter);
        }
        let mut children = [NOTHING; 2];
        for bit in [!V::IS_ASCENDING, V::IS_ASCENDING] {
            let pick = |node: Node| if bit { node.high } else { node.low };
            let mut next_top = LEAF_LEVEL;
            self.parts.extend_from_within(begin..end);
            let mut kept = end;
            for at in end..self.parts.len() {
                let mut part = self.parts[at];
                if part.1 == level {
                    let child = pick(moves.graph.nodes[part.0.index()]);
                    part = (child, open(&moves.graph.nodes, child).level);
                }
                next_top = next_top.min(part.1);
                self.parts[kept] = part;
                kept += usize::from(part.0 != NOTHING);
            }
            self.parts.truncate(kept);
            self.reached.letter[level as usize] = bit;
            let guide = if guiding.level == level { pick(guiding) } else { guide };
            let next = next_top.min(open(visitor.guide_nodes(), guide).level);
            children[usize::from(bit)] = if V::IS_BY_MEMBER && kept == end {
                NOTHING
            } else if next != LEAF_LEVEL
                && gates_below(level, moves, meter) != gates_below(next, moves, meter)
            {
                self.pass_gate(moves, end, next_top, guide, visitor, meter)?
            } else {
                self.split(moves, end, next_top, guide, visitor, meter)?
            };
            self.parts.truncate(end);
        }
        self.reached.letter[level as usize] = false;
        visitor.node(Node { level, low: children[0], high: children[1] }, meter)
    }

    /// Like [`Walk::split`], unless it is known what comes of that.
    fn pass_gate<V: Visitor>(
        &mut self,
        moves: &Moves,
        begin: usize,
        top: u32,
        guide: Ref,
        visitor: &mut V,
        meter: &mut Meter<'_>,
    ) -> Result<Ref, Stop> {
        meter.spend(self.parts.len() - begin)?;
        if V::IS_BY_MEMBER {
            // A diagram that passed an earlier gate of this very path is still on its way.
            let next = top.min(open(visitor.guide_nodes(), guide).level);
            let gate = numbered(gates_below(next, moves, meter) as usize);
            for part in self.parts.split_off(begin) {
                let known = self.gates.len();
                if number(self.gates.intern(&[guide, part.0, gate], meter)?) == known {
                    self.parts.push(part);
                }
            }
            let is_done = self.parts.len() == begin;
            return if is_done {
                Ok(NOTHING)
            } else {
                self.split(moves, begin, top, guide, visitor, meter)
            };
        }
        self.key.clear();
        self.key.extend(self.parts[begin..].iter().map(|part| part.0));
        self.key.sort_unstable();
        self.key.dedup();
        self.key.push(guide);
        let gate = number(self.gates.intern(&self.key, meter)?);
        self.results.resize(self.gates.len(), Ref::NONE);
        if self.results[gate] == Ref::NONE {
            self.results[gate] = self.split(moves, begin, top, guide, visitor, meter)?;
        }
        Ok(self.results[gate])
    }

    /// Unites the parts from `begin` on, which are all sets.
    fn gather(&mut self, moves: &Moves, begin: usize) {
        let Reached { members, marks, mark, .. } = &mut self.reached;
        members.clear();
        *mark += 1;
        for &(subset, _) in &self.parts[begin..] {
            for &member in moves.subsets.members(subset) {
                if std::mem::replace(&mut marks[number(member)], *mark) != *mark {
                    members.push(member);
                }
            }
        }
    }
}

/// Gates are counted from the last level up, where paths are many.
fn gates_below(level: u32, moves: &Moves, meter: &Meter<'_>) -> u32 {
    (moves.levels - 1 - level) >> meter.tuning().gate_shift
}
