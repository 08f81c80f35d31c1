//! Where the values of variables lie on trees: in their universes, and in the hidden set.

use super::{Forest, Formula, NodeTerm, Store, Var};
use crate::syntax::ast::Kind;
use crate::trees::{Side, SpaceId};

impl Forest {
    /// The number of the universe whose root has this name.
    pub(crate) fn universe_named(&self, name: &str) -> Option<usize> {
        self.roots.iter().position(|root| root == name)
    }

    pub(crate) fn root_space(&self, universe: usize) -> SpaceId {
        let (parent, side) = self.guide.place_of(universe);
        self.guide.child(parent, side)
    }

    /// Whether a free variable, or the hidden set, ranges over the universe.
    pub(crate) fn reaches(&self, var: Var, universe: usize) -> bool {
        self.homes.get(&var).is_none_or(|home| home.binary_search(&universe).is_ok())
    }

    pub(crate) fn has_extent_in(&self, universe: usize) -> bool {
        self.extent.is_some_and(|extent| self.reaches(extent, universe))
    }

    pub(super) fn in_universes(
        &self,
        node: &NodeTerm,
        home: &[usize],
        store: &mut Store,
    ) -> Formula {
        if home.len() == self.roots.len() {
            return Formula::constant(true);
        }
        let is_inside =
            |id: &_| self.guide.space(*id).universe.is_some_and(|it| home.contains(&it));
        store.in_spaces(&node.anchor.into(), self.guide.ids().filter(is_inside).collect())
    }

    /// The position, or each element of the set, is in `extent` if it is in a universe of that.
    pub(super) fn lies_in(&self, var: Var, extent: Var, store: &mut Store) -> Formula {
        store.of_each_node(var, |store, node| {
            let is_elsewhere =
                self.homes.get(&extent).map(|home| !self.in_universes(node, home, store));
            let is_inside = store.node_in(node, extent);
            store.or(is_elsewhere.into_iter().chain([is_inside]))
        })
    }

    /// The hidden set, if there is one, is closed under parents and holds the free variables.
    pub(crate) fn extent_requirements(
        &self,
        free: impl Iterator<Item = Var>,
        store: &mut Store,
    ) -> Vec<Formula> {
        let Some(extent) = self.extent else { return Vec::new() };
        let var = store.fresh(Kind::Position);
        let parent = NodeTerm::from(var);
        let children = Side::BOTH.map(|side| store.node_in(&parent.down(&[side]), extent));
        let gap = [!store.node_in(&parent, extent), store.or(children)];
        let gap = store.and(gap);
        let mut needs = vec![!store.exists(&[var], gap)];
        let free = free.filter(|var| var.kind() != Kind::Boolean);
        needs.extend(free.map(|var| self.lies_in(var, extent, store)));
        needs
    }
}

impl Store {
    /// That `holds` does of the position, or of each element of the set.
    pub(crate) fn of_each_node(
        &mut self,
        var: Var,
        holds: impl FnOnce(&mut Self, &NodeTerm) -> Formula,
    ) -> Formula {
        if var.kind() == Kind::Position {
            return holds(self, &var.into());
        }
        let element = self.fresh(Kind::Position);
        let stray = [self.member(element.into(), var), !holds(self, &element.into())];
        let stray = self.and(stray);
        !self.exists(&[element], stray)
    }
}
