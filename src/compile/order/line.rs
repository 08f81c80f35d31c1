//! Putting items on a line so that few of the groups among them span any point.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use smallvec::SmallVec;

/// An item with no more neighbours than this is no hub.
const FEW_NEIGHBOURS: usize = 12;

pub(crate) type Group = SmallVec<[usize; 4]>;

/// Groups among the items 0, 1, 2, ….
pub(crate) struct Groups {
    groups: Vec<Group>,
    /// The groups that each item is in.
    of_item: Vec<Vec<usize>>,
}

impl Groups {
    pub(crate) fn new(items: usize, groups: Vec<Group>) -> Self {
        let mut of_item = vec![Vec::new(); items];
        for (at, group) in groups.iter().enumerate() {
            group.iter().for_each(|&item| of_item[item].push(at));
        }
        Self { groups, of_item }
    }

    /// The most bits that a decision diagram in this order must remember at one level: one for
    /// each group that spans it or, if that is less, one for each earlier item in such a group.
    pub(crate) fn width(&self, order: &[usize]) -> usize {
        let mut missing: Vec<usize> = self.groups.iter().map(Group::len).collect();
        let mut unfinished: Vec<usize> = self.of_item.iter().map(Vec::len).collect();
        let (mut open_groups, mut open_items, mut width) = (0, 0, 0);
        for &item in order {
            open_items += usize::from(unfinished[item] > 0);
            for &at in &self.of_item[item] {
                open_groups += usize::from(missing[at] == self.groups[at].len());
                missing[at] -= 1;
                if missing[at] == 0 {
                    open_groups -= 1;
                    for &member in &self.groups[at] {
                        unfinished[member] -= 1;
                        open_items -= usize::from(unfinished[member] == 0);
                    }
                }
            }
            width = width.max(open_groups.min(open_items));
        }
        width
    }

    /// An order that is likely to be narrow, in which the `pinned` first items keep theirs. Hubs,
    /// such as the address of a multiplexer, go first. Ties are broken as in `given`.
    pub(crate) fn narrow_order(&self, given: &[usize], pinned: usize) -> Vec<usize> {
        let is_hub = self.hubs();
        let without_hubs = self.groups.iter().filter_map(|group| {
            let rest: Group = group.iter().copied().filter(|&item| !is_hub[item]).collect();
            (rest.len() > 1).then_some(rest)
        });
        let rest = Self::new(is_hub.len(), without_hubs.collect());
        let anchors = rest.nearest(pinned);
        let mut order = rest.greedy_order(given);
        order.sort_by_key(|&item| match anchors[item] {
            None if is_hub[item] => (0, true),
            anchor => (anchor.map_or(usize::MAX, |anchor| anchor + 1), item >= pinned),
        });
        order
    }

    fn neighbours(&self, item: usize) -> impl Iterator<Item = usize> {
        self.of_item[item].iter().flat_map(|&at| &self.groups[at]).copied()
    }

    /// Whether each item has far more neighbours than most.
    fn hubs(&self) -> Vec<bool> {
        let items = self.of_item.len();
        let mut counted_for = vec![usize::MAX; items];
        let counts = Vec::from_iter((0..items).map(|item| {
            let is_new = |&other: &usize| std::mem::replace(&mut counted_for[other], item) != item;
            self.neighbours(item).filter(is_new).count()
        }));
        let mut sorted: Vec<usize> = counts.iter().copied().filter(|&count| count > 0).collect();
        sorted.sort_unstable();
        let most = sorted.get(sorted.len() / 2).map_or(0, |median| 3 * median).max(FEW_NEIGHBOURS);
        counts.into_iter().map(|count| count > most).collect()
    }

    /// For each item, the nearest of the `pinned` first ones, if it is connected to any.
    fn nearest(&self, pinned: usize) -> Vec<Option<usize>> {
        let mut nearest =
            Vec::from_iter((0..self.of_item.len()).map(|at| (at < pinned).then_some(at)));
        let mut queue: VecDeque<usize> = (0..pinned).rev().collect();
        while let Some(item) = queue.pop_front() {
            for other in self.neighbours(item) {
                if nearest[other].is_none() {
                    nearest[other] = nearest[item];
                    queue.push_back(other);
                }
            }
        }
        nearest
    }

    /// Of the items in open groups, the next is the one that closes most and opens fewest.
    fn greedy_order(&self, given: &[usize]) -> Vec<usize> {
        let mut rank = vec![0; given.len()];
        given.iter().enumerate().for_each(|(at, &item)| rank[item] = at);
        let mut gain = Vec::from_iter(self.of_item.iter().map(|groups| -(groups.len() as isize)));
        let mut missing: Vec<usize> = self.groups.iter().map(Group::len).collect();
        let (mut order, mut is_placed) = (Vec::new(), vec![false; given.len()]);
        // Gains only rise, so an item's outdated entries come after its current one.
        let mut candidates = BinaryHeap::<(isize, usize, Reverse<usize>, usize)>::new();
        let mut starts = given.iter().copied();
        while let Some(item) = candidates.pop().map(|(.., item)| item).or_else(|| starts.next()) {
            if std::mem::replace(&mut is_placed[item], true) {
                continue;
            }
            order.push(item);
            for &at in &self.of_item[item] {
                let group = &self.groups[at];
                missing[at] -= 1;
                let rise =
                    isize::from(missing[at] + 1 == group.len()) + isize::from(missing[at] == 1);
                for &other in group.iter().filter(|&&other| !is_placed[other]) {
                    gain[other] += rise;
                    candidates.push((gain[other], order.len(), Reverse(rank[other]), other));
                }
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn groups<const N: usize>(items: usize, all: impl Iterator<Item = [usize; N]>) -> Groups {
        Groups::new(items, all.map(Group::from_iter).collect())
    }

    fn narrowed(groups: &Groups, pinned: usize) -> Vec<usize> {
        groups.narrow_order(&Vec::from_iter(0..groups.of_item.len()), pinned)
    }

    #[test]
    fn pairs_are_interleaved() {
        let pairs = groups(6, (0..3).map(|i| [i, i + 3]));
        assert_eq!(pairs.width(&[0, 1, 2, 3, 4, 5]), 3);
        for pinned in 0..=3 {
            assert_eq!(narrowed(&pairs, pinned), [0, 3, 1, 4, 2, 5]);
        }
        assert_eq!(pairs.width(&narrowed(&pairs, 0)), 1);
    }

    #[test]
    fn a_hub_goes_first() {
        let switched = groups(41, (0..20).map(|i| [i, i + 20, 40]));
        assert_eq!(narrowed(&switched, 20)[..5], [40, 0, 20, 1, 21]);
    }

    #[test]
    fn a_shuffled_ripple_adder_is_narrow() {
        let mut name = Vec::from_iter(0..401);
        fastrand::Rng::with_seed(1).shuffle(&mut name);
        let adder = groups(401, (0..100).map(|i| [0, 1, 2, 3, 4].map(|at| name[4 * i + at])));
        assert!(adder.width(&Vec::from_iter(0..401)) > 50);
        assert!(adder.width(&narrowed(&adder, 0)) <= 3);
    }

    #[test]
    fn pinned_items_keep_their_order() {
        let mut rng = fastrand::Rng::with_seed(2);
        for pinned in 0..30 {
            let pairs = (0..40).map(|_| [rng.usize(..15), rng.usize(15..30)]);
            let mut order = narrowed(&groups(30, pairs), pinned);
            assert!(order.iter().copied().filter(|&item| item < pinned).eq(0..pinned));
            order.sort_unstable();
            assert!(order.into_iter().eq(0..30));
        }
    }
}
