//! Connected components, by union and find.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The items in groups that have no key in common.
pub(crate) fn connected<T, K: Copy + Eq + Hash>(
    items: Vec<T>,
    keys: impl Fn(&T) -> &[K],
) -> Vec<Vec<T>> {
    let (mut components, mut owners) = (Components::new(items.len()), FxHashMap::default());
    for (at, item) in items.iter().enumerate() {
        keys(item).iter().for_each(|&key| components.join(*owners.entry(key).or_insert(at), at));
    }
    components.group(items)
}

pub(crate) struct Components {
    leader: Vec<usize>,
}

impl Components {
    /// `count` items, each alone.
    pub(crate) fn new(count: usize) -> Self {
        Self { leader: (0..count).collect() }
    }

    /// The first item of the item's component.
    pub(crate) fn find(&mut self, mut item: usize) -> usize {
        while self.leader[item] != item {
            self.leader[item] = self.leader[self.leader[item]];
            item = self.leader[item];
        }
        item
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.leader[a.max(b)] = a.min(b);
    }

    /// Sorts one value for each item into components, in the order of their first items.
    pub(crate) fn group<T>(&mut self, values: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
        let mut groups: Vec<Vec<T>> = self.leader.iter().map(|_| Vec::new()).collect();
        values
            .into_iter()
            .enumerate()
            .for_each(|(item, value)| groups[self.find(item)].push(value));
        groups.retain(|group| !group.is_empty());
        groups
    }
}
