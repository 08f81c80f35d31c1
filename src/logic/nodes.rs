//! The atoms about the nodes of trees.
//!
//! `x in P` and `x = y` are the atoms that they are on words, so the rewrites about those serve
//! both. No other atom about numbers occurs on trees, whose order is only partial.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atom, Declared, Formula, Passage, Point, Replacement, Store, Typing, Var};
use crate::diagram::Track;
use crate::syntax::ast::Kind;
use crate::trees::{Guide, Path, Side, SpaceId, Tree};

/// The trees that a program speaks of.
#[derive(Clone, Debug)]
pub(crate) struct Forest {
    pub guide: Arc<Guide>,
    /// What a witness calls the root of each universe.
    pub roots: Vec<String>,
    /// The hidden set of all nodes, of `m2l-tree` or `allpos`.
    pub extent: Option<Var>,
    /// The universes of the free or exported variables that are confined, in ascending order.
    pub homes: FxHashMap<Var, Vec<usize>>,
    pub typing: Option<Arc<Typing>>,
    pub declared: Arc<Declared>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Anchor {
    Var(Var),
    /// That of a universe.
    Root(usize),
}

/// The node that some steps down lead to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeTerm {
    pub anchor: Anchor,
    pub path: Path,
}

impl From<Anchor> for NodeTerm {
    fn from(anchor: Anchor) -> Self {
        Self { anchor, path: Path::default() }
    }
}

impl From<Var> for NodeTerm {
    fn from(var: Var) -> Self {
        Anchor::Var(var).into()
    }
}

impl NodeTerm {
    pub(crate) fn down(&self, steps: &[Side]) -> Self {
        Self { anchor: self.anchor, path: [&self.path[..], steps].concat().into() }
    }

    /// The node that only the first `steps` lead to.
    pub(crate) fn cut(&self, steps: usize) -> Self {
        Self { anchor: self.anchor, path: self.path[..steps].into() }
    }

    pub(super) fn rename(&self, rename: impl FnOnce(Var) -> Var) -> Self {
        match self.anchor {
            Anchor::Var(var) => Self { anchor: Anchor::Var(rename(var)), path: self.path.clone() },
            Anchor::Root(_) => self.clone(),
        }
    }

    fn as_var(&self) -> Option<Var> {
        match self.anchor {
            Anchor::Var(var) if self.path.is_empty() => Some(var),
            _ => None,
        }
    }
}

/// What an atom says of its node. A variable here is not the node's anchor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Link {
    In(Var),
    Is(Var),
    /// It is an ancestor of the position or, unless it is strict, the position itself.
    Above {
        position: Var,
        is_strict: bool,
    },
    /// Its space is one of these, which ascend.
    InSpaces(Arc<[SpaceId]>),
}

impl Link {
    pub(crate) fn var(&self) -> Option<Var> {
        match *self {
            Self::In(var) | Self::Is(var) | Self::Above { position: var, .. } => Some(var),
            Self::InSpaces(_) => None,
        }
    }

    pub(super) fn rename(&self, rename: impl FnOnce(Var) -> Var) -> Self {
        let mut link = self.clone();
        if let Self::In(var) | Self::Is(var) | Self::Above { position: var, .. } = &mut link {
            *var = rename(*var);
        }
        link
    }
}

impl Replacement {
    /// The value that a tree gives to the track of a variable of this kind.
    pub(crate) fn on_track(tree: &Tree, track: Track, kind: Kind) -> Self {
        let mut nodes = tree
            .ones(track)
            .map(|(universe, path)| NodeTerm::from(Anchor::Root(*universe)).down(path));
        match kind {
            Kind::Boolean => Self::Formula(Formula::constant(tree.booleans.contains(&track))),
            Kind::Position => Self::Node(nodes.next().expect("a tree has each position")),
            Kind::Set => Self::Nodes(nodes.collect()),
        }
    }
}

impl Atom {
    /// An atom about a node, as that and what is said of it.
    pub(crate) fn about_node(&self) -> Option<(NodeTerm, Link)> {
        match *self {
            Self::Node(ref node, ref link) => Some((node.clone(), link.clone())),
            Self::Member(Point { var: Some(x), offset: 0 }, set) => Some((x.into(), Link::In(set))),
            Self::Equal(x, 0, y) => Some((x.into(), Link::Is(y))),
            _ => None,
        }
    }
}

impl Store {
    pub(crate) fn node_in(&mut self, node: &NodeTerm, set: Var) -> Formula {
        match node.as_var() {
            Some(x) => self.member(x.into(), set),
            None => self.atom(Atom::Node(node.clone(), Link::In(set))),
        }
    }

    pub(crate) fn in_spaces(&mut self, node: &NodeTerm, spaces: Arc<[SpaceId]>) -> Formula {
        if spaces.is_empty() {
            return Formula::constant(false);
        }
        self.atom(Atom::Node(node.clone(), Link::InSpaces(spaces)))
    }

    pub(crate) fn is_value(&mut self, set: Var, passages: Arc<[Passage]>) -> Formula {
        self.atom(Atom::Value(set, passages))
    }

    /// Two paths lead to one node only if their last steps agree.
    pub(crate) fn same_node(&mut self, a: &NodeTerm, b: &NodeTerm) -> Formula {
        let common =
            a.path.iter().rev().zip(b.path.iter().rev()).take_while(|(a, b)| a == b).count();
        let [a, b] = [a, b].map(|node| node.cut(node.path.len() - common));
        match (a.as_var(), b.as_var()) {
            _ if a.anchor == b.anchor => Formula::constant(a == b),
            (Some(x), Some(y)) => self.equal(x.into(), y.into()),
            (_, Some(y)) => self.atom(Atom::Node(a, Link::Is(y))),
            (Some(x), _) => self.atom(Atom::Node(b, Link::Is(x))),
            // A root is nobody's child.
            (None, None) => Formula::constant(false),
        }
    }

    /// `a <= b`, or with `is_strict`, `a < b`. It is above b's anchor, or on the path from there.
    pub(crate) fn above(&mut self, a: &NodeTerm, b: &NodeTerm, is_strict: bool) -> Formula {
        let steps = 1..b.path.len() + usize::from(!is_strict);
        let mut cases = Vec::from_iter(steps.map(|steps| self.same_node(a, &b.cut(steps))));
        let is_strict = is_strict && b.path.is_empty();
        cases.push(match b.anchor {
            Anchor::Var(position) if a.anchor != b.anchor => {
                self.atom(Atom::Node(a.clone(), Link::Above { position, is_strict }))
            }
            _ if is_strict => Formula::constant(false),
            anchor => self.same_node(a, &anchor.into()),
        });
        self.or(cases)
    }

    pub(crate) fn among_nodes(&mut self, node: &NodeTerm, nodes: &[NodeTerm]) -> Formula {
        let cases = Vec::from_iter(nodes.iter().map(|other| self.same_node(node, other)));
        self.or(cases)
    }

    /// The atom about a node with `replacement` in the place of `var`.
    pub(super) fn substitute_about_node(
        &mut self,
        (node, link): (NodeTerm, Link),
        var: Var,
        replacement: &Replacement,
    ) -> Formula {
        let term = |own: NodeTerm| match replacement {
            _ if own.anchor != Anchor::Var(var) => own,
            Replacement::Node(new) => new.down(&own.path),
            &Replacement::Var(new) => own.rename(|_| new),
            _ => unreachable!("a node is replaced by a node"),
        };
        let node = term(node);
        match (link, replacement) {
            (Link::In(set), _) if set != var => self.node_in(&node, set),
            (Link::In(_), &Replacement::Var(set)) => self.node_in(&node, set),
            (Link::In(_), Replacement::Nodes(nodes)) => self.among_nodes(&node, nodes),
            (Link::In(set), Replacement::Within(spaces)) => {
                let parts = [self.node_in(&node, set), self.in_spaces(&node, spaces.clone())];
                self.and(parts)
            }
            // The only set of numbers that the rewrites bring to trees is the empty one.
            (Link::In(_), _) => Formula::constant(false),
            (Link::Is(other), _) => self.same_node(&node, &term(other.into())),
            (Link::Above { position, is_strict }, _) => {
                self.above(&node, &term(position.into()), is_strict)
            }
            (Link::InSpaces(spaces), _) => self.in_spaces(&node, spaces),
        }
    }
}
