//! Inputs of tree automata.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Guide, Side};
use crate::diagram::Track;
use crate::limits::{Budget, Limit};

/// Steps down from a node.
pub(crate) type Path = Arc<[Side]>;

/// An input. Each letter lists the tracks on which it has a 1, in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tree {
    pub booleans: Vec<Track>,
    /// The letters that are not 0, by universe and path.
    pub letters: BTreeMap<(usize, Vec<Side>), Vec<Track>>,
    /// The part that was too large to be listed, if there is one.
    pub omitted: Option<Omitted>,
}

/// An automaton with n states can have a least tree of 2^n nodes. This is enough to compare one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Omitted {
    pub depth: usize,
    pub ones: u64,
}

impl Tree {
    pub(crate) fn require_whole(&self) -> Result<(), Limit> {
        self.omitted.map_or(Ok(()), |_| Err(Limit::Witness))
    }

    /// The number of levels down to the last 1.
    pub(crate) fn depth(&self) -> usize {
        let listed = self.letters.keys().map(|(_, path)| path.len() + 1);
        listed.chain(self.omitted.map(|it| it.depth)).max().unwrap_or(0)
    }

    /// Adds the 1s of a tree with other tracks.
    pub(crate) fn add(&mut self, other: Self) {
        let join = |own: &mut Vec<Track>, more| {
            own.extend::<Vec<Track>>(more);
            own.sort_unstable();
        };
        join(&mut self.booleans, other.booleans);
        self.omitted = self.omitted.into_iter().chain(other.omitted).reduce(|a, b| Omitted {
            depth: a.depth.max(b.depth),
            ones: a.ones.saturating_add(b.ones),
        });
        other
            .letters
            .into_iter()
            .for_each(|(node, more)| join(self.letters.entry(node).or_default(), more));
    }

    /// The first tree that has these positions, which ascend.
    pub(crate) fn at_first_root(positions: Vec<Track>, guide: &Guide) -> Self {
        let first = (0..guide.universes()).min_by_key(|&universe| guide.path_to(universe));
        let letters =
            first.filter(|_| !positions.is_empty()).map(|it| ((it, Vec::new()), positions));
        Self { letters: letters.into_iter().collect(), ..Self::default() }
    }

    /// The nodes at which the track has a 1.
    pub(crate) fn ones(&self, track: Track) -> impl Iterator<Item = &(usize, Vec<Side>)> {
        self.letters
            .iter()
            .filter(move |(_, it)| it.binary_search(&track).is_ok())
            .map(|(node, _)| node)
    }

    pub(crate) fn rename(
        &self,
        rename: impl Fn(Track) -> Track,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let renamed = |letter: &[Track]| {
            let mut letter = Vec::from_iter(letter.iter().copied().map(&rename));
            letter.sort_unstable();
            letter
        };
        let (mut letters, mut poll) = (BTreeMap::new(), budget.poll());
        for (node, letter) in &self.letters {
            poll.after(4 + node.1.len() / 16 + letter.len())?;
            letters.insert(node.clone(), renamed(letter));
        }
        Ok(Self { booleans: renamed(&self.booleans), letters, omitted: self.omitted })
    }

    /// The same without the 1s of one track.
    pub(crate) fn without(mut self, track: Track) -> Self {
        self.letters.retain(|_, letter| {
            letter.retain(|&it| it != track);
            !letter.is_empty()
        });
        self
    }

    /// Shallow trees come first, and then those with few 1s. Next the sets decide: a 0 comes before
    /// a 1, where the right subtree counts most, then the left one, and then the letter. Last come
    /// the positions, one after the other: a higher node first, and then the one to the left. Where
    /// omitted letters would decide, their tree comes first, so no other is taken for the first.
    pub(crate) fn compare(
        &self,
        other: &Self,
        guide: &Guide,
        is_position: impl Fn(Track) -> bool,
    ) -> Ordering {
        let bits = |letter: &[Track]| {
            Vec::from_iter(letter.iter().copied().filter(|&it| !is_position(it)).map(Reverse))
        };
        let key = |tree: &Self| {
            let ones = tree.letters.values().chain([&tree.booleans]).map(Vec::len).sum::<usize>();
            let ones = tree.omitted.unwrap_or_default().ones.saturating_add(ones as u64);
            let (mut sets, mut positions) = (Vec::new(), Vec::new());
            for ((universe, path), letter) in &tree.letters {
                let steps = [&guide.path_to(*universe)[..], path].concat();
                let own = letter.iter().copied().filter(|&it| is_position(it));
                positions.extend(own.map(|position| (position, path.len(), steps.clone())));
                sets.extend(Some((steps, bits(letter))).filter(|(_, bits)| !bits.is_empty()));
            }
            sets.sort_by(|a, b| b.cmp(a));
            positions.sort();
            (tree.depth(), ones, tree.omitted.is_none(), sets, bits(&tree.booleans), positions)
        };
        key(self).cmp(&key(other))
    }
}
