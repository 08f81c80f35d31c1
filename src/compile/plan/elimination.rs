//! The plan that eliminates one track after the other, the cheapest first. It multiplies only the
//! factors that read the track.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::block::{Block, Plan};
use super::factors::Factors;
use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel};
use crate::diagram::Track;
use crate::limits::{Attempt, Progress, Stop, Tuning};

pub(super) struct Elimination<K> {
    /// The block, until the first turn. Most blocks are done before that.
    unindexed: Option<Block<K>>,
    factors: Factors<K>,
    /// Of the tracks that are still to go.
    costs: FxHashMap<Track, u64>,
    /// It also has costs that are out of date.
    queue: BinaryHeap<Reverse<(u64, Track)>>,
    group: Option<Group<K>>,
    handicap: u64,
}

/// The factors that read the track at hand.
struct Group<K> {
    /// Only their product, once that is made.
    factors: Vec<K>,
    /// The tracks to go that no other factor reads.
    private: Vec<Track>,
    /// Those that others read too.
    shared: Vec<Track>,
    /// The steps that it has taken.
    effort: u64,
}

impl<K: Kernel> Elimination<K> {
    pub(super) fn of(
        tracks: Vec<Track>,
        block: &Block<K>,
        handicap: u64,
        tuning: &'static Tuning,
    ) -> Self {
        let unindexed = Some(Block::new(tracks, block.factors.clone()));
        let (costs, queue) = Default::default();
        Self { unindexed, factors: Factors::new(tuning), costs, queue, group: None, handicap }
    }

    fn index(&mut self, block: Block<K>) {
        block.factors.into_iter().for_each(|factor| self.factors.add(factor, 0));
        self.costs.extend(block.bound.into_iter().map(|track| (track, self.factors.cost(track))));
        self.queue.extend(self.costs.iter().map(|(&track, &cost)| Reverse((cost, track))));
    }

    /// The factors that are left once the tracks are gone.
    pub(super) fn eliminate(
        &mut self,
        compiler: &mut Compiler<'_, K>,
        site: Site<'_>,
    ) -> Result<Vec<K>, Stop> {
        self.unindexed.take().into_iter().for_each(|block| self.index(block));
        while let Some(mut group) = self.group.take().or_else(|| self.cheapest_group()) {
            let before = compiler.meter.spent();
            let result = group.eliminate(compiler, site);
            group.effort += compiler.meter.spent() - before;
            let Ok(result) = result else {
                self.group = Some(group);
                return result.map(|_| Vec::new());
            };
            if result.as_constant() == Some(false) {
                self.factors = Factors::new(compiler.tuning());
                self.costs.clear();
                group.shared.clear();
            }
            self.factors.add(result, group.effort);
            for track in group.shared {
                let cost = self.factors.cost(track);
                self.costs.insert(track, cost);
                self.queue.push(Reverse((cost, track)));
            }
        }
        Ok(self.factors.to_vec())
    }

    fn cheapest_group(&mut self) -> Option<Group<K>> {
        let Self { factors, costs, queue, .. } = self;
        let mut cheapest = std::iter::from_fn(|| queue.pop()).map(|Reverse(entry)| entry);
        let (_, track) = cheapest.find(|(cost, track)| costs.get(track) == Some(cost))?;
        let readers: Vec<usize> = factors.readers(track).collect();
        let group: Vec<K> = readers.into_iter().map(|at| factors.take(at)).collect();
        let met = group.iter().flat_map(K::tracks).filter(|track| costs.contains_key(track));
        let (private, shared): (Vec<Track>, Vec<Track>) = BTreeSet::from_iter(met.copied())
            .into_iter()
            .partition(|&track| factors.readers(track).next().is_none());
        for gone in private.iter().chain([&track]) {
            costs.remove(gone);
        }
        Some(Group { factors: group, private, shared, effort: 0 })
    }
}

impl<K: Kernel> Group<K> {
    fn eliminate(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Result<K, Stop> {
        self.factors = vec![compiler.multiply_at(self.factors.clone(), Some(site))?];
        compiler.forget(&self.factors[0], &self.private, site, |compiler, product| {
            compiler.project_all(product, &self.private)
        })
    }
}

impl<K> Attempt for Elimination<K> {
    fn handicap(&self) -> u64 {
        self.handicap
    }

    fn survives_starving(&self) -> bool {
        true
    }
}

impl<K: Kernel> Plan<K> for Elimination<K> {
    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Progress<K> {
        let left = self.eliminate(compiler, site)?;
        compiler.multiply_at(left, Some(site)).map(Some)
    }
}
