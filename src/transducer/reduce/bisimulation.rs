//! The coarsest forward bisimulation of a nondeterministic encoding.

use rustc_hash::FxHashMap;

use super::moves::{Moves, add_move};
use crate::error::Error;
use crate::transducer::decide::Decider;

/// Parts states until all of a class have the same guards into each class.
pub(super) fn classes(moves: &[Moves], decider: &mut Decider<'_>) -> Result<Vec<u32>, Error> {
    let (mut classes, mut count) = (vec![0; moves.len()], 1);
    loop {
        let (mut numbers, mut refined) = (FxHashMap::default(), Vec::new());
        for (own, &class) in moves.iter().zip(&classes) {
            decider.budget().check()?;
            let mut into_classes = Moves::new();
            for (&(target, tag), &guard) in own {
                let class = classes.get(target).map_or(moves.len(), |&class| class as usize);
                add_move(&mut into_classes, (class, tag), guard, decider)?;
            }
            let next = numbers.len() as u32;
            refined.push(*numbers.entry((class, into_classes)).or_insert(next));
        }
        if numbers.len() == count {
            return Ok(refined);
        }
        (classes, count) = (refined, numbers.len());
    }
}
