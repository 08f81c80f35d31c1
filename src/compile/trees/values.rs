//! The automaton of `tree(T)`: all of T hangs from one typed node, and branches as the types say.

use crate::logic::{Branching, Passage};
use crate::trees::{Guide, Machine, SpaceId};

/// Reads the set's track.
pub(super) struct Values<'a> {
    pub guide: &'a Guide,
    /// By space of the program's own guide.
    pub passages: &'a [Passage],
}

/// The part of the set that lies in a subtree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Empty,
    /// It hangs from the top of the subtree, which may have a type.
    Attached {
        is_typed: bool,
    },
    /// It is a value that ends below the top.
    Whole,
    Broken,
}

impl Machine for Values<'_> {
    type State = Part;

    fn blank(&self, _: SpaceId) -> Part {
        Part::Empty
    }

    fn step(&self, space: SpaceId, [&left, &right]: [&Part; 2], letter: u32) -> Part {
        use Part::{Attached, Broken, Empty, Whole};
        if letter == 0 {
            return match (left, right) {
                (Empty, Empty) => Empty,
                (Empty, Whole | Attached { is_typed: true })
                | (Whole | Attached { is_typed: true }, Empty) => Whole,
                _ => Broken,
            };
        }
        let Passage { branching, is_typed } = self.passages[self.guide.original(space).index()];
        match (branching, left, right) {
            (Branching::Neither, Empty, Empty)
            | (Branching::Left | Branching::Either, Attached { .. }, Empty)
            | (Branching::Either, Empty, Attached { .. })
            | (Branching::Both, Attached { .. }, Attached { .. }) => Attached { is_typed },
            _ => Broken,
        }
    }

    fn accepts(&self, part: &Part) -> bool {
        *part == Part::Whole
    }
}
