//! The results of recent small steps. Attempts that are given up, and contexts that differ in a few
//! facts, ask for the same ones again and again.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{Connective, Kernel};
use crate::diagram::Track;
use crate::limits::Tuning;

/// A product, with the tracks of its operands numbered 0, 1, 2, … together.
#[derive(PartialEq, Eq)]
pub(super) struct Key<K> {
    digest: u64,
    operands: [K; 2],
    how: Connective,
}

impl<K> Hash for Key<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

/// A key, and the tracks that its numbers stand for.
pub(super) struct Question<K>(Key<K>, Vec<Track>);

impl<K: Kernel> Question<K> {
    pub(super) fn new(a: &K, b: &K, how: Connective, tuning: &Tuning) -> Option<Self> {
        if a.size() + b.size() > tuning.memo_operands {
            return None;
        }
        let mut tracks = [a.tracks(), b.tracks()].concat();
        tracks.sort_unstable();
        tracks.dedup();
        let operands = [a, b].map(|operand| operand.clone().rename(|track| rank(&tracks, track)));
        let digest = operands[0].digest().rotate_left(1) ^ operands[1].digest();
        Some(Self(Key { digest, operands, how }, tracks))
    }
}

fn rank(tracks: &[Track], track: Track) -> Track {
    Track(tracks.partition_point(|&other| other < track) as u32)
}

pub(super) struct Memo<K> {
    results: FxHashMap<Key<K>, K>,
    size: usize,
}

impl<K: Kernel> Memo<K> {
    pub(super) fn new() -> Self {
        Self { results: FxHashMap::default(), size: 0 }
    }

    pub(super) fn get(&self, Question(key, tracks): &Question<K>) -> Option<K> {
        Some(self.results.get(key)?.clone().rename(|rank| tracks[rank.0 as usize]))
    }

    pub(super) fn insert(
        &mut self,
        Question(key, tracks): Question<K>,
        result: &K,
        tuning: &Tuning,
    ) {
        self.size += 32 + result.size() + key.operands.iter().map(K::size).sum::<usize>() / 2;
        if self.size > tuning.memo_capacity {
            *self = Self::new();
        }
        if result.size() <= 4 * tuning.memo_operands {
            self.results.insert(key, result.clone().rename(|track| rank(&tracks, track)));
        }
    }
}
