//! Which of a block's sets are only names for values that follow from other variables.

use super::block::Block;
use crate::compile::{Compiler, Kernel, is_position};
use crate::diagram::Track;
use crate::limits::Stop;

impl<K: Kernel> Compiler<'_, K> {
    /// The bound sets that a factor defines, unless that is all of the block's variables. With
    /// small definitions only, no order is very bad, and there are none.
    pub(super) fn defined_tracks(&mut self, block: &Block<K>) -> Result<Vec<Track>, Stop> {
        let mut defined = Vec::new();
        if block.sets() < 2 || block.factors.len() < 2 {
            return Ok(defined);
        }
        let is_candidate = |track: Track| block.binds(track) && !is_position(track);
        let worth = self.tuning().worth_defining;
        for is_large in [true, false] {
            for factor in
                block.factors.iter().filter(|it| (it.extent().states >= worth) == is_large)
            {
                defined.extend(factor.defined_track(is_candidate, &mut self.meter)?);
            }
            if defined.is_empty() {
                break;
            }
        }
        defined.sort_unstable();
        defined.dedup();
        if defined.len() == block.bound.len() {
            defined.clear();
        }
        Ok(defined)
    }
}
