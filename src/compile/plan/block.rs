//! A block of quantifiers over automata, and what a plan for it must do.

use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel, is_position};
use crate::diagram::Track;
use crate::limits::{Attempt, Progress};

/// `ex bound: factors[0] & factors[1] & …`
pub(super) struct Block<K> {
    /// Ascending.
    pub bound: Vec<Track>,
    pub factors: Vec<K>,
}

impl<K: Kernel> Block<K> {
    pub(super) fn new(mut bound: Vec<Track>, factors: Vec<K>) -> Self {
        bound.sort_unstable();
        Self { bound, factors }
    }

    pub(super) fn binds(&self, track: Track) -> bool {
        self.bound.binary_search(&track).is_ok()
    }

    /// How many of the bound tracks are not positions.
    pub(super) fn sets(&self) -> usize {
        self.bound.iter().filter(|&&track| !is_position(track)).count()
    }

    pub(super) fn size(&self) -> usize {
        self.factors.iter().map(K::size).sum()
    }

    /// Drops the bound tracks that no factor reads.
    pub(super) fn keep_what_is_read(&mut self) {
        let read = self.factors.iter().flat_map(K::tracks).filter(|&&track| self.binds(track));
        self.bound = read.copied().collect();
        self.bound.sort_unstable();
        self.bound.dedup();
    }
}

/// One way to the automaton of a block, under way.
pub(super) trait Plan<K>: Attempt {
    /// After a pause, another call goes on. It may ask for its latest steps again, since the
    /// compiler keeps those while plans take turns.
    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Progress<K>;
}
