//! Guides: which space each node of the infinite binary tree lies in.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// One of a guide's spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct SpaceId(pub u32);

impl SpaceId {
    /// That of the node above all universes, whose letter has the Booleans.
    pub(crate) const TOP: Self = Self(0);

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The steps that some digits spell, unless one is neither 0 nor 1.
    pub(crate) fn spelled(digits: &str) -> Option<Vec<Self>> {
        let step = |digit: u8| Self::BOTH.get(usize::from(digit.wrapping_sub(b'0'))).copied();
        digits.bytes().map(step).collect()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Space {
    pub name: String,
    pub children: [SpaceId; 2],
    /// The universe that its nodes lie in. Nodes outside all are not values of any variable.
    pub universe: Option<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Guide {
    spaces: Vec<Space>,
    /// For each universe, the place of its root: the space of the parent, and the side.
    roots: Vec<(SpaceId, Side)>,
    /// For each space, the places in which it is a child.
    parents: Vec<Vec<(SpaceId, Side)>>,
    /// For the last spaces, if they are copies, their originals.
    originals: Vec<SpaceId>,
}

impl Guide {
    /// About what an operation takes for each space before it has found any state.
    pub(crate) const BYTES_PER_SPACE: usize = 768;

    /// All spaces must be reachable. Those outside the universes form a tree, whose leaves are the
    /// universes' roots or spaces that are their own children.
    pub(crate) fn new(spaces: Vec<Space>) -> Self {
        let (mut parents, mut roots) = (vec![Vec::new(); spaces.len()], Vec::new());
        for (parent, space) in (0..).map(SpaceId).zip(&spaces) {
            for (child, side) in space.children.into_iter().zip(Side::BOTH) {
                parents[child.index()].push((parent, side));
                let universe = spaces[child.index()].universe.filter(|_| space.universe.is_none());
                roots.extend(universe.map(|universe| (universe, (parent, side))));
            }
        }
        roots.sort_unstable();
        Self {
            spaces,
            roots: roots.into_iter().map(|(_, place)| place).collect(),
            parents,
            originals: Vec::new(),
        }
    }

    /// The guide in which the first `depth` levels of the universes have spaces of their own, and
    /// those spaces. The others keep their numbers, even if no node is left in them.
    pub(crate) fn unrolled(&self, depth: usize) -> (Self, Arc<[SpaceId]>) {
        let (mut spaces, mut originals) = (self.spaces.clone(), Vec::new());
        let mut places = self.roots.clone();
        for _ in 0..depth {
            let mut copies = FxHashMap::default();
            for (parent, side) in std::mem::take(&mut places) {
                let original = spaces[parent.index()].children[side as usize];
                let copy = *copies.entry(original).or_insert_with(|| {
                    let copy = SpaceId(spaces.len() as u32);
                    spaces.push(self.space(original).clone());
                    originals.push(original);
                    places.extend(Side::BOTH.map(|side| (copy, side)));
                    copy
                });
                spaces[parent.index()].children[side as usize] = copy;
            }
        }
        let shallow = (self.len()..spaces.len()).map(|at| SpaceId(at as u32)).collect();
        (Self { originals, ..Self::new(spaces) }, shallow)
    }

    /// The guide in which each node on these paths, from the roots of their universes, has a space
    /// of its own. The other spaces keep their numbers.
    pub(crate) fn along(&self, paths: &[(usize, Arc<[Side]>)]) -> Self {
        let (mut spaces, mut originals) = (self.spaces.clone(), Vec::new());
        for (universe, path) in paths {
            let (mut parent, first) = self.place_of(*universe);
            for &side in [first].iter().chain(&**path) {
                let child = spaces[parent.index()].children[side as usize];
                if child.index() < self.len() {
                    spaces[parent.index()].children[side as usize] = SpaceId(spaces.len() as u32);
                    spaces.push(self.space(child).clone());
                    originals.push(child);
                }
                parent = spaces[parent.index()].children[side as usize];
            }
        }
        Self { originals, ..Self::new(spaces) }
    }

    /// The space that this one is a copy of, or else itself.
    pub(crate) fn original(&self, space: SpaceId) -> SpaceId {
        let first_copy = self.len() - self.originals.len();
        space.index().checked_sub(first_copy).map_or(space, |at| self.originals[at])
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.spaces.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = SpaceId> + use<> {
        (0..self.spaces.len() as u32).map(SpaceId)
    }

    #[inline]
    pub(crate) fn space(&self, id: SpaceId) -> &Space {
        &self.spaces[id.index()]
    }

    #[inline]
    pub(crate) fn child(&self, parent: SpaceId, side: Side) -> SpaceId {
        self.space(parent).children[side as usize]
    }

    #[inline]
    pub(super) fn parents(&self, child: SpaceId) -> &[(SpaceId, Side)] {
        &self.parents[child.index()]
    }

    pub(crate) fn universes(&self) -> usize {
        self.roots.len()
    }

    /// The space of the parent of the universe's root, and the side.
    pub(crate) fn place_of(&self, universe: usize) -> (SpaceId, Side) {
        self.roots[universe]
    }

    /// The path from the top to the universe's root.
    pub(crate) fn path_to(&self, universe: usize) -> Vec<Side> {
        let above = |&(space, _): &(SpaceId, Side)| self.parents(space).first().copied();
        let places = std::iter::successors(Some(self.place_of(universe)), above);
        let mut path = Vec::from_iter(places.map(|(_, side)| side));
        path.reverse();
        path
    }

    /// The space that the path leads to.
    pub(crate) fn follow(&self, from: SpaceId, path: &[Side]) -> SpaceId {
        path.iter().fold(from, |space, &side| self.child(space, side))
    }
}
