//! Finding the pairs of diagrams that a product reaches.
//!
//! A recursion waits for memory at every pair. Here a group of pairs is opened at once, breadth
//! first, so that their waits overlap.

use std::hint::select_unpredictable;

use super::memo::Memo;
use super::sides::Sides;
use crate::diagram::table::Pair;
use crate::diagram::{LEAF_LEVEL, ones};
use crate::limits::{Meter, Stop};

/// How many pairs are opened at once.
const GROUP: usize = u64::BITS as usize;

/// The room for pairs that is kept between batches. One state may need far more.
pub(super) const KEPT_ROOM: usize = 1 << 16;

/// The number of [`Sides::decided`], which is the commonest child by far.
const DECIDED: u32 = 0;

/// What a pair tests, and the numbers of the pairs that follow.
#[derive(Clone, Copy, Default)]
pub(super) struct Test {
    /// [`LEAF_LEVEL`] for a pair of states, which stand in the place of the children.
    pub level: u32,
    pub children: [u32; 2],
}

/// The diagrams of some states.
#[derive(Default)]
pub(super) struct Batch {
    pub roots: Vec<u32>,
    /// For the pairs that no earlier batch has reached, in the order of their numbers.
    pub tests: Vec<Test>,
}

impl Batch {
    /// Fills the batch with the diagrams of `roots`. Each new pair is a step.
    pub(super) fn explore(
        &mut self,
        roots: &[Pair],
        sides: &Sides<'_>,
        memo: &mut impl Memo,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        memo.retire();
        let first = memo.count();
        self.roots.clear();
        self.tests.clear();
        self.tests.shrink_to(KEPT_ROOM);
        if first == 0
            && let Some(decided) = sides.decided()
        {
            memo.number(decided, memo.place(decided), meter)?;
        }
        for group in roots.chunks(GROUP) {
            group.iter().for_each(|&root| memo.prefetch(memo.place(root)));
            for &root in group {
                self.roots.push(memo.number(root, memo.place(root), meter)?);
            }
        }
        let mut children = [[sides.start(); 2]; GROUP];
        let mut lookups = [Lookup { pair: sides.start(), place: 0, edge: 0 }; 2 * GROUP];
        while first + self.tests.len() < memo.count() {
            let begin = self.tests.len();
            let waiting = memo.since(first + begin);
            let (group, later) = waiting.split_at(waiting.len().min(GROUP));
            meter.take_steps(group.len())?;
            meter.make_room(&mut self.tests, group.len())?;
            later.iter().take(GROUP).for_each(|&next| sides.prefetch(next));
            let wanted = self.open(group, sides, &mut children);
            let mut count = 0;
            for (half, wanted) in [wanted as u64, (wanted >> GROUP) as u64].into_iter().enumerate()
            {
                for edge in ones(wanted).map(|bit| GROUP * half + bit) {
                    let pair = children.as_flattened()[edge];
                    let place = memo.place(pair);
                    memo.prefetch(place);
                    lookups[count] = Lookup { pair, place, edge };
                    count += 1;
                }
            }
            if first > meter.tuning().cached_pairs {
                lookups[..count].iter().for_each(|lookup| memo.prefetch_further(lookup.place));
            }
            let tests = &mut self.tests[begin..];
            for &Lookup { pair, place, edge } in &lookups[..count] {
                tests[edge / 2].children[edge % 2] = memo.number(pair, place, meter)?;
            }
        }
        Ok(())
    }

    /// Adds the tests of some pairs and fills in their children. Tells by a bit for each child
    /// whether it needs a lookup. That cannot be predicted, so nothing branches on it.
    fn open(&mut self, group: &[Pair], sides: &Sides<'_>, children: &mut [[Pair; 2]]) -> u128 {
        let (begin, mut wanted) = (self.tests.len(), 0);
        self.tests.resize(begin + group.len(), Test::default());
        for ((&pair, test), children) in
            group.iter().zip(&mut self.tests[begin..]).zip(children).rev()
        {
            (test.level, *children) = sides.descend(pair);
            let is_state = test.level == LEAF_LEVEL;
            let states = [!pair.0.0 as u32, !pair.1.0 as u32];
            test.children = select_unpredictable(is_state, states, [DECIDED; 2]);
            let is_wanted = |child| u128::from(!is_state & !sides.is_decided(child));
            wanted = wanted << 2 | is_wanted(children[1]) << 1 | is_wanted(children[0]);
        }
        wanted
    }
}

#[derive(Clone, Copy)]
struct Lookup {
    pair: Pair,
    place: u64,
    /// Twice the position of the parent in its group, and 1 more for the high child.
    edge: usize,
}
