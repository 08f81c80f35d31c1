//! The automata of a conjunction that are still to be multiplied, and which to take next.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::compile::{Kernel, is_position};
use crate::diagram::Track;
use crate::limits::Tuning;

/// Automata to be intersected, indexed by size and by track.
pub(super) struct Factors<K> {
    /// Each with the steps that it took to make it by eliminating tracks.
    all: Vec<Option<(K, u64)>>,
    by_size: BTreeSet<(usize, usize)>,
    by_track: FxHashMap<Track, BTreeSet<(usize, usize)>>,
    tuning: &'static Tuning,
}

impl<K: Kernel> Factors<K> {
    pub(super) fn new(tuning: &'static Tuning) -> Self {
        Self { all: Vec::new(), by_size: BTreeSet::new(), by_track: FxHashMap::default(), tuning }
    }

    pub(super) fn add(&mut self, factor: K, effort: u64) {
        if factor.as_constant() == Some(true) {
            return;
        }
        let key = (factor.size(), self.all.len());
        self.by_size.insert(key);
        for &track in factor.tracks() {
            self.by_track.entry(track).or_default().insert(key);
        }
        self.all.push(Some((factor, effort)));
    }

    pub(super) fn take(&mut self, at: usize) -> K {
        let (factor, _) = self.all[at].take().expect("a factor is taken once");
        let key = (factor.size(), at);
        self.by_size.remove(&key);
        for &track in factor.tracks() {
            self.by_track.entry(track).or_default().remove(&key);
        }
        factor
    }

    pub(super) fn to_vec(&self) -> Vec<K> {
        self.all.iter().flatten().map(|(factor, _)| factor.clone()).collect()
    }

    pub(super) fn take_smallest(&mut self) -> Option<K> {
        self.by_size.first().copied().map(|(_, at)| self.take(at))
    }

    /// The factors that read the track, smallest first.
    pub(super) fn readers(&self, track: Track) -> impl Iterator<Item = usize> {
        self.by_track.get(&track).into_iter().flatten().map(|&(_, at)| at)
    }

    /// A guess at the logarithm of what it takes to eliminate the track. What a factor took to
    /// make counts, so that a chain is eaten from the end at which that has been cheap.
    pub(super) fn cost(&self, track: Track) -> u64 {
        let count = self.by_track.get(&track).map_or(0, BTreeSet::len);
        if count > self.tuning.crowded_track {
            return u64::from(u32::MAX) + count as u64;
        }
        let readers = || self.readers(track).filter_map(|at| self.all[at].as_ref());
        let size: u64 = readers().map(|(factor, effort)| factor.size() as u64 + effort / 4).sum();
        let mut tracks: Vec<Track> =
            readers().flat_map(|(factor, _)| factor.tracks()).copied().collect();
        tracks.sort();
        tracks.dedup();
        let width: u64 =
            tracks.into_iter().map(|track| if is_position(track) { 100 } else { 25 }).sum();
        (100.0 * (size as f64).ln()) as u64 + width
    }

    /// The best factor to multiply with: a small one that reads much the same tracks, since
    /// automata that watch the same bits cannot be in every pair of their states.
    pub(super) fn partner(&self, factor: &K) -> Option<usize> {
        let crowd = self.tuning.crowded_track;
        let each = (crowd / factor.tracks().len().max(1)).max(2);
        let related =
            factor.tracks().iter().take(crowd).flat_map(|&track| self.readers(track).take(each));
        let score = |at: usize| {
            let Some((other, _)) = &self.all[at] else { return f64::MAX };
            let shared = factor
                .tracks()
                .iter()
                .filter(|track| other.tracks().binary_search(track).is_ok())
                .count();
            let together = factor.tracks().len() + other.tracks().len() - shared;
            (other.size() as f64).ln()
                - self.tuning.kinship * shared as f64 / together.max(1) as f64
        };
        let candidates = self.by_size.first().map(|&(_, at)| at).into_iter().chain(related);
        candidates
            .map(|at| (score(at), at))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))
            .map(|(_, at)| at)
    }
}
