//! Guides for trees of a bounded depth, for the engines that look for shallow witnesses.
//!
//! From the bottom up, an automaton must be ready for anything above it. With a space for each of
//! the first levels it knows where it is, and below them it reads no free set at all.

use std::sync::Arc;

use crate::compile::Compiler;
use crate::limits::Stop;
use crate::trees::{Gta, Guide, SpaceId};

pub(super) struct Unrolling {
    pub original: Arc<Guide>,
    /// The levels that have spaces of their own in the compiler's guide, and those spaces.
    pub current: Option<(usize, Arc<[SpaceId]>)>,
}

impl Unrolling {
    /// `None` beside an imported automaton, which has the tables of the original guide.
    pub(super) fn new(compiler: &Compiler<'_, Gta>) -> Option<Self> {
        let setting = &compiler.setting;
        setting.externals.is_empty().then(|| Self { original: setting.tree_guide(), current: None })
    }

    /// Gives the compiler a guide with spaces for the first `depth` levels, and returns those.
    pub(super) fn unroll(
        &mut self,
        depth: usize,
        compiler: &mut Compiler<'_, Gta>,
    ) -> Result<Arc<[SpaceId]>, Stop> {
        if let Some((_, spaces)) = self.current.as_ref().filter(|(done, _)| *done == depth) {
            return Ok(spaces.clone());
        }
        let (guide, spaces) = self.original.unrolled(depth);
        compiler.meter.spend(guide.len())?;
        compiler.change_guide(guide);
        self.current = Some((depth, spaces.clone()));
        Ok(spaces)
    }
}
