//! Irredundant sums of products, by the method of Minato and Morreale.

use crate::limits::{Budget, Limit, deeper};
use crate::sfa::{Algebra, BitGuard, BitVectors};

/// A conjunction of bits, each with the value that it must have.
pub(super) type Cube = Vec<(u32, bool)>;

/// Cubes that each imply a guard.
pub(super) struct Cover {
    pub cubes: Vec<Cube>,
    /// Whether together they are the guard.
    pub is_whole: bool,
}

impl Cover {
    /// An irredundant cover of the guard, or as much of it as has at most `room` literals.
    pub(super) fn new(
        guard: &BitGuard,
        room: usize,
        guards: &BitVectors,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut search = Search { guards, budget, room, path: Vec::new(), cubes: Vec::new() };
        let is_whole = search.between(guard, guard)?.is_some();
        Ok(Self { cubes: search.cubes, is_whole })
    }

    pub(super) fn literals(&self) -> usize {
        self.cubes.iter().map(Vec::len).sum()
    }
}

struct Search<'a> {
    guards: &'a BitVectors,
    budget: &'a Budget,
    room: usize,
    /// The literals that every cube of the call at hand begins with.
    path: Cube,
    cubes: Vec<Cube>,
}

impl Search<'_> {
    /// Adds cubes that cover `lower` and stay within `upper`, and returns their union; `None`
    /// once there is no more room.
    fn between(&mut self, lower: &BitGuard, upper: &BitGuard) -> Result<Option<BitGuard>, Limit> {
        let guards = self.guards;
        if guards.is_bottom(lower) {
            return Ok(Some(guards.bottom()));
        }
        if self.path.len() > self.room {
            return Ok(None);
        }
        let (Some(below), Some(above)) = (guards.split(lower), guards.split(upper)) else {
            self.room -= self.path.len();
            self.cubes.push(self.path.clone());
            return Ok(Some(guards.top()));
        };
        self.budget.check()?;
        let bit = below.0.min(above.0);
        let cofactors = |whole: &BitGuard, (top, low, high): (u32, BitGuard, BitGuard)| {
            if top == bit { [low, high] } else { [whole.clone(), whole.clone()] }
        };
        let (lower, upper) = (cofactors(lower, below), cofactors(upper, above));
        let mut covered = [guards.bottom(), guards.bottom()];
        for side in [1, 0] {
            // What the other side forbids can only be covered with this literal.
            let own = guards.minus(&lower[side], &upper[1 - side])?;
            self.path.push((bit, side == 1));
            let Some(union) = deeper(|| self.between(&own, &upper[side]))? else { return Ok(None) };
            self.path.pop();
            covered[side] = union;
        }
        let left = guards
            .or(&guards.minus(&lower[0], &covered[0])?, &guards.minus(&lower[1], &covered[1])?)?;
        let shared = guards.and(&upper[0], &upper[1])?;
        let Some(both) = deeper(|| self.between(&left, &shared))? else { return Ok(None) };
        guards.or(&guards.branch(bit, &covered[0], &covered[1])?, &both).map(Some)
    }
}
