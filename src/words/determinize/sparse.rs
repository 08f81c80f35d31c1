//! The plain subset construction, with subsets as lists.

use std::sync::Arc;

use super::moves::Moves;
use super::subsets::NOTHING;
use super::walk::{Reached, Visitor, Walk};
use super::way::Determinizer;
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{Node, NodeStore, Ref};
use crate::limits::{Meter, Stop};
use crate::words::Dfa;

pub(super) struct Sparse {
    moves: Arc<Moves>,
    walk: Walk,
    found: Found,
    roots: Vec<Ref>,
}

struct Found {
    /// A subset's number is that of its state.
    subsets: Subsets<Ref>,
    store: NodeStore,
    sorted: Vec<Ref>,
}

impl Visitor for Found {
    fn leaf(&mut self, _: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        meter.spend(2 + reached.members.len() / 2)?;
        self.sorted.clone_from(&reached.members);
        self.sorted.sort_unstable();
        self.subsets.intern(&self.sorted, meter)
    }

    fn node(&mut self, node: Node, meter: &Meter<'_>) -> Result<Ref, Stop> {
        self.store.make(node.level, node.low, node.high, meter)
    }
}

impl Sparse {
    pub(super) fn new(moves: Arc<Moves>, meter: &Meter<'_>) -> Result<Self, Stop> {
        let mut subsets = Subsets::new([].into_iter(), meter)?;
        subsets.intern(moves.initial(), meter)?;
        let found = Found { subsets, store: NodeStore::new(0, meter)?, sorted: Vec::new() };
        Ok(Self { walk: Walk::new(&moves, meter)?, moves, found, roots: Vec::new() })
    }
}

impl Determinizer for Sparse {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        let Self { moves, walk, found, roots } = self;
        while roots.len() < found.subsets.len() {
            let members = found.subsets.members(numbered(roots.len())).to_vec();
            let root = walk.run(moves, &members, NOTHING, found, meter)?;
            meter.make_room(roots, 1)?;
            roots.push(root);
        }
        let status = (0..roots.len()).map(|state| {
            let members = found.subsets.members(numbered(state));
            members.iter().any(|&member| moves.accepts[number(member)]).into()
        });
        let status = status.collect();
        Ok(moves.dfa(std::mem::take(&mut found.store.nodes), std::mem::take(roots), status))
    }
}
