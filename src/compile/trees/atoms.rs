//! The tree automata of atoms.

use smallvec::SmallVec;

use super::values::Values;
use crate::compile::{Compiler, Operation};
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Anchor, Atom, Link, NodeTerm, Var};
use crate::syntax::ast::Kind;
use crate::trees::{Gta, Guide, Machine, Role, Side, SpaceId};

impl Compiler<'_, Gta> {
    pub(super) fn tree_atom(&mut self, atom: &Atom) -> Result<Gta, Stop> {
        let guide = &self.setting.tree_guide();
        match *atom {
            Atom::Boolean(var) => self.machine(&Any(|letter| letter == 1), &[var]),
            Atom::SameSet(a, b) => {
                Ok(self.machine(&Any(|letter| letter == 1 || letter == 2), &[a, b])?.complement())
            }
            Atom::Value(set, ref passages) => self.machine(&Values { guide, passages }, &[set]),
            Atom::External(number, ref vars, _) => {
                let external = &self.setting.externals[number];
                self.step(Operation::Relabelling, &[external], |meter| {
                    external.permute(|track| vars[track.0 as usize].into(), meter)
                })
            }
            _ => {
                let (node, link) = atom.about_node().expect("no other atom occurs on trees");
                let anchor = if let Anchor::Var(var) = node.anchor { Some(var) } else { None };
                let vars = Vec::from_iter(link.var().into_iter().chain(anchor));
                let anchor_bit = if anchor.is_some() { 1 << (vars.len() - 1) } else { 0 };
                let trail = trail(guide, &node);
                self.machine(&Lookout { guide, node, link, anchor_bit, trail }, &vars)
            }
        }
    }

    fn machine(&mut self, machine: &impl Machine, vars: &[Var]) -> Result<Gta, Stop> {
        let guide = &self.setting.tree_guide();
        let role = |var: Var| match var.kind() {
            Kind::Boolean => Role::Boolean,
            Kind::Position => Role::Position,
            Kind::Set => Role::Set,
        };
        let tracks = Vec::from_iter(vars.iter().map(|&var| (Track::from(var), role(var))));
        self.step(Operation::Atom, &[], |meter| Gta::build(machine, (guide, &tracks), false, meter))
    }
}

/// Accepts if some letter passes the test, which the letter 0 does not.
struct Any(fn(u32) -> bool);

impl Machine for Any {
    type State = bool;

    fn blank(&self, _: SpaceId) -> bool {
        false
    }

    fn step(&self, _: SpaceId, [left, right]: [&bool; 2], letter: u32) -> bool {
        *left || *right || self.0(letter)
    }

    fn accepts(&self, state: &bool) -> bool {
        *state
    }
}

/// Decides an atom about a node when it comes to the node's anchor. The link's variable is bit 0.
struct Lookout<'a> {
    guide: &'a Guide,
    node: NodeTerm,
    link: Link,
    anchor_bit: u32,
    trail: Option<Vec<SpaceId>>,
}

/// The spaces on the way to a node, if that starts at a root.
fn trail(guide: &Guide, node: &NodeTerm) -> Option<Vec<SpaceId>> {
    let Anchor::Root(universe) = node.anchor else { return None };
    let (top, side) = guide.place_of(universe);
    let steps = [side].into_iter().chain(node.path.iter().copied());
    let spaces = steps.scan(top, |space, side| {
        *space = guide.child(*space, side);
        Some(*space)
    });
    Some(spaces.collect())
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Sight {
    outcome: Option<bool>,
    /// Each i such that the link holds of the node that the path without its first i steps leads to.
    rests: SmallVec<[u32; 4]>,
    /// Whether the position that the node must be above lies here or below.
    has_position: bool,
}

impl Sight {
    fn decided(outcome: bool) -> Self {
        Self { outcome: Some(outcome), ..Self::default() }
    }
}

impl Lookout<'_> {
    fn is_anchor(&self, parent: SpaceId, side: Side) -> bool {
        matches!(self.node.anchor, Anchor::Root(it) if self.guide.place_of(it) == (parent, side))
    }

    /// Whether the first so many steps of the path can lead into the space.
    fn may_reach(&self, steps: u32, space: SpaceId) -> bool {
        self.trail.as_ref().is_none_or(|trail| trail[steps as usize] == space)
    }

    /// Whether the link holds of a node in the space for no other reason than that.
    fn holds_in(&self, space: SpaceId) -> bool {
        let Link::InSpaces(spaces) = &self.link else { return false };
        [space, self.guide.original(space)].iter().any(|it| spaces.binary_search(it).is_ok())
    }
}

impl Machine for Lookout<'_> {
    type State = Sight;

    fn blank(&self, space: SpaceId) -> Sight {
        let (own, path) = (self.guide.space(space), &self.node.path);
        if own.universe.is_some() {
            let holds = |&at: &u32| {
                self.may_reach(at, space)
                    && self.holds_in(self.guide.follow(space, &path[at as usize..]))
            };
            let rests =
                0..if let Link::InSpaces(_) = self.link { path.len() as u32 + 1 } else { 0 };
            return Sight { rests: rests.filter(holds).collect(), ..Sight::default() };
        } else if own.children.contains(&space) {
            return Sight::default();
        }
        let [left, right] = Side::BOTH
            .map(|side| self.as_child(&self.blank(own.children[side as usize]), space, side));
        self.step(space, [&left, &right], 0)
    }

    fn as_child(&self, sight: &Sight, parent: SpaceId, side: Side) -> Sight {
        if self.is_anchor(parent, side) {
            return Sight::decided(sight.rests.first() == Some(&0));
        }
        let longer = sight.rests.iter().filter_map(|rest| rest.checked_sub(1));
        Sight {
            rests: longer
                .filter(|&at| self.node.path[at as usize] == side && self.may_reach(at, parent))
                .collect(),
            ..*sight
        }
    }

    fn step(&self, space: SpaceId, [left, right]: [&Sight; 2], letter: u32) -> Sight {
        if let Some(outcome) = left.outcome.or(right.outcome) {
            return Sight::decided(outcome);
        } else if self.guide.space(space).universe.is_none() {
            return Sight::default();
        }
        let (is_here, is_below) = (letter & 1 == 1, left.has_position || right.has_position);
        let (holds, has_position) = match self.link {
            Link::In(_) | Link::Is(_) => (is_here, false),
            Link::Above { is_strict, .. } => {
                (is_below || is_here && !is_strict, is_below || is_here)
            }
            Link::InSpaces(_) => (self.holds_in(space), false),
        };
        let mut rests = SmallVec::from_iter(left.rests.iter().chain(&right.rests).copied());
        rests.extend(
            Some(self.node.path.len() as u32).filter(|&all| holds && self.may_reach(all, space)),
        );
        rests.sort_unstable();
        match letter & self.anchor_bit {
            0 => Sight { outcome: None, rests, has_position },
            _ => Sight::decided(rests.first() == Some(&0)),
        }
    }

    fn accepts(&self, sight: &Sight) -> bool {
        sight.outcome == Some(true)
    }
}
