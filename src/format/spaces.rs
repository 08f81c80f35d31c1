//! From the state spaces, universes and variables that a file lists to a guide that fits them.

use crate::answer::Variable;
use crate::diagram::Node;
use crate::logic::Range;
use crate::syntax::ast::Kind;
use crate::trees::{Guide, Side, Space, SpaceId};

/// Automata recurse above the universes.
const MAX_PLACE: usize = 256;

/// A path as 0s and 1s.
pub(super) fn spell(path: &[Side]) -> String {
    path.iter().map(|&side| ['0', '1'][side as usize]).collect()
}

/// What is wrong with a guide, and the number of the space or the universe at which it shows.
pub(super) enum Fault {
    Space(usize, &'static str),
    Universe(usize, &'static str),
}

/// The guide of some spaces, so far without universes, whose children exist. There is at least one
/// path. A lone universe is the left child of the top node, beside a space that is its own child.
pub(super) fn guide(mut spaces: Vec<Space>, paths: &[Vec<Side>]) -> Result<Guide, Fault> {
    const SHARED: &str = "shares a state space with another universe, or with the nodes above";
    let (mut is_above, mut roots) = (vec![false; spaces.len()], Vec::new());
    // For each space above the universes, the sides that some path takes.
    let mut is_taken = vec![[false; 2]; spaces.len()];
    is_above[0] = true;
    for (universe, path) in paths.iter().enumerate() {
        let fault = |text| Fault::Universe(universe, text);
        if path.is_empty() || path.len() > MAX_PLACE {
            return Err(fault("needs a path of 1 to 256 steps"));
        }
        let mut space = 0;
        for (depth, &side) in (1..).zip(path) {
            let was_taken = std::mem::replace(&mut is_taken[space][side as usize], true);
            space = spaces[space].children[side as usize].index();
            match (was_taken, depth == path.len()) {
                (true, false) if is_above[space] => {}
                (true, _) => return Err(fault("overlaps another universe")),
                (false, false) if std::mem::replace(&mut is_above[space], true) => {
                    return Err(fault(SHARED));
                }
                (false, _) => {}
            }
        }
        roots.push(space);
    }
    for (universe, root) in roots.into_iter().enumerate() {
        let mut pending = vec![root];
        while let Some(space) = pending.pop() {
            match spaces[space].universe.replace(universe) {
                None if !is_above[space] => {
                    pending.extend(spaces[space].children.map(SpaceId::index))
                }
                Some(own) if own == universe => {}
                _ => return Err(Fault::Universe(universe, SHARED)),
            }
        }
    }
    let mut partner = None;
    if matches!(paths, [only] if only == &[Side::Left]) {
        let right = spaces[0].children[1];
        let own = &spaces[right.index()];
        if own.children == [right; 2] && own.universe.is_none() && right != SpaceId::TOP {
            (partner, is_taken[0]) = (Some(right.index()), [true; 2]);
        }
    }
    for (at, space) in spaces.iter().enumerate() {
        if is_above[at] && is_taken[at] != [true; 2] {
            return Err(Fault::Space(at, "has a child that leads to no universe"));
        } else if !is_above[at] && space.universe.is_none() && partner != Some(at) {
            return Err(Fault::Space(at, "has no nodes"));
        }
    }
    Ok(Guide::new(spaces))
}

/// Whether a node of the space may test a variable.
pub(super) fn is_read_in(guide: &Guide, space: SpaceId, kind: Kind, range: &Range) -> bool {
    match kind {
        Kind::Boolean => space == SpaceId::TOP,
        _ => {
            guide.space(space).universe.is_some_and(|it| range.universes.binary_search(&it).is_ok())
        }
    }
}

/// The first of a space's nodes that tests a variable which has no meaning there.
pub(super) fn first_stray(
    (guide, space): (&Guide, SpaceId),
    nodes: &[Node],
    (variables, ranges): (&[Variable], &[Range]),
) -> Option<usize> {
    let mut levels = nodes.iter().map(|node| node.level as usize);
    levels.position(|at| !is_read_in(guide, space, variables[at].kind, &ranges[at]))
}
