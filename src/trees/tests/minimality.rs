//! Whether an automaton is minimal, by going through all of its letters.

use std::collections::BTreeSet;

use crate::diagram::{Node, Ref, StateId};
use crate::trees::{Gta, Proper, Side, SpaceId};

/// The check takes too long for an automaton with more states times letters.
const MAX_WORK: usize = 1 << 11;

struct Explicit<'a> {
    automaton: &'a Proper,
    /// The states of each space.
    members: Vec<Vec<usize>>,
}

impl Explicit<'_> {
    /// Bit i of the letter is level i. `None` if the children have a position in common.
    fn next(&self, space: SpaceId, children: [usize; 2], letter: usize) -> Option<usize> {
        let graph = &self.automaton.graph;
        let [row, column] =
            Side::BOTH.map(|it| graph.class(space, it, StateId(children[it as usize] as u32)));
        let mut diagram =
            Some(graph.tables.cell(space, row, column)).filter(|&it| it != Ref::NONE)?;
        while !diagram.is_leaf() {
            let Node { level, low, high } = graph.nodes[diagram.index()];
            diagram = if letter >> level & 1 == 1 { high } else { low };
        }
        Some(diagram.state().index())
    }

    /// All that a state can meet one level up: the parent's space, its own side, a sibling and a letter.
    fn surroundings(&self, state: usize) -> impl Iterator<Item = (SpaceId, Side, usize, usize)> {
        let Proper { guide, graph, tracks, .. } = self.automaton;
        guide.parents(graph.states[state].space).iter().flat_map(move |&(parent, side)| {
            let siblings = &self.members[guide.space(parent).children[1 - side as usize].index()];
            let letters =
                move |&sibling| (0..1 << tracks.len()).map(move |it| (parent, side, sibling, it));
            siblings.iter().flat_map(letters)
        })
    }

    fn above(
        &self,
        state: usize,
        (parent, side, sibling, letter): (SpaceId, Side, usize, usize),
    ) -> Option<usize> {
        self.next(
            parent,
            if side == Side::Left { [state, sibling] } else { [sibling, state] },
            letter,
        )
    }

    fn unreached(&self) -> BTreeSet<usize> {
        let graph = &self.automaton.graph;
        let mut pending = Vec::from_iter(graph.initial.iter().map(|state| state.index()));
        let mut unreached = BTreeSet::from_iter(0..graph.states.len());
        while let Some(state) = pending.pop() {
            if unreached.remove(&state) {
                let possible = self.surroundings(state).filter(|it| !unreached.contains(&it.2));
                pending.extend(possible.filter_map(|it| self.above(state, it)));
            }
        }
        unreached
    }

    /// The pairs of states of one space that no input around them tells apart, be it by its
    /// outcome or by the positions that are seen on the way up.
    fn alike(&self) -> BTreeSet<(usize, usize)> {
        let Proper { graph, status, .. } = self.automaton;
        let pairs = self
            .members
            .iter()
            .flat_map(|own| own.iter().flat_map(move |&p| own.iter().map(move |&q| (p, q))));
        let agree = |&(p, q): &(usize, usize)| match graph.states[p].space {
            SpaceId::TOP => status[p] == status[q],
            _ => graph.states[p].seen == graph.states[q].seen,
        };
        let mut alike = BTreeSet::from_iter(pairs.filter(|(p, q)| p < q).filter(agree));
        loop {
            let before = alike.len();
            for (p, q) in alike.clone() {
                let mut parents =
                    self.surroundings(p).filter_map(|it| self.above(p, it).zip(self.above(q, it)));
                if parents.any(|(p, q)| p != q && !alike.contains(&(p.min(q), p.max(q)))) {
                    alike.remove(&(p, q));
                }
            }
            if alike.len() == before {
                return alike;
            }
        }
    }
}

/// Each state is reached, and no two behave alike. Says whether there was anything to check, in
/// reasonable time.
pub(super) fn assert_minimal(automaton: &Gta, context: &str) -> bool {
    let is_small = |it: &&Proper| it.status.len() << it.tracks.len() <= MAX_WORK;
    let Some(automaton) = automaton.proper().filter(is_small) else { return false };
    let states = &automaton.graph.states;
    let of_space = |space| (0..states.len()).filter(|&at| states[at].space == space).collect();
    let explicit = Explicit { automaton, members: automaton.guide.ids().map(of_space).collect() };
    assert_eq!(explicit.unreached(), BTreeSet::new(), "unreached states of {context}");
    assert_eq!(explicit.alike(), BTreeSet::new(), "states that behave alike in {context}");
    true
}
