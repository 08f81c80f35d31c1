//! The compiler on trees. A position is the one 1 on its track.

mod atoms;
mod external;
mod finish;
mod handover;
mod values;

use std::hash::Hasher;
use std::sync::Arc;

use rustc_hash::FxHasher;

pub(crate) use self::external::Imported;
pub(crate) use self::finish::Outside;
pub(crate) use self::handover::Handover;

use super::kernel::{Paused, Projection};
use super::{Closing, Compiler, Connective, Kernel, Operation, Setting, Size, is_position};
use crate::diagram::Track;
use crate::limits::{Meter, Stop};
use crate::logic::Atom;
use crate::trees::{Gta, Guide};

impl Setting<'_, Gta> {
    pub(crate) fn tree_guide(&self) -> Arc<Guide> {
        self.guide.clone().expect("a compiler for trees has a guide")
    }
}

impl Compiler<'_, Gta> {
    /// Starts afresh, with the original formulas and a guide that refines theirs.
    pub(crate) fn change_guide(&mut self, guide: Guide) {
        self.forget_additions();
        self.built.clear();
        (self.memo, self.setting.guide) = (super::memo::Memo::new(), Some(guide.into()));
    }

    /// The automaton that also rejects a tree without one of its positions.
    pub(crate) fn with_all_positions(&mut self, automaton: &Gta) -> Result<Gta, Stop> {
        if !automaton.tracks().iter().any(|&track| is_position(track)) {
            return Ok(automaton.clone());
        }
        self.step(Operation::Product, &[automaton], |meter| {
            automaton.with_positions(|_| true, meter)
        })
    }
}

impl Kernel for Gta {
    const CAN_PAUSE: bool = false;

    fn constant(accept: bool) -> Self {
        Self::constant(accept)
    }

    fn as_constant(&self) -> Option<bool> {
        self.as_constant()
    }

    /// An accepting state may be one of inputs that lack a position.
    fn accepts_anything(&self) -> Option<bool> {
        self.as_constant().or((!self.tracks().iter().copied().any(is_position)).then_some(true))
    }

    /// To demand that each position occurs can double the states.
    fn is_cheap_to_close(&self) -> bool {
        self.tracks().iter().filter(|&&track| is_position(track)).count() <= 4
    }

    fn can_fail_early(&self) -> bool {
        self.can_fail_early()
    }

    fn tracks(&self) -> &[Track] {
        self.tracks()
    }

    fn extent(&self) -> Size {
        Size { states: self.states(), nodes: self.nodes() }
    }

    fn size(&self) -> usize {
        self.states() + self.nodes() + self.cells()
    }

    fn digest(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.digest(&mut hasher);
        hasher.finish()
    }

    fn complement(&self) -> Self {
        self.complement()
    }

    fn rename(self, rename: impl Fn(Track) -> Track) -> Self {
        self.rename(rename)
    }

    fn join(&self, other: &Self, how: Connective, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        match how {
            Connective::And => self.and(other, meter),
            Connective::Iff => self.iff(other, meter),
        }
    }

    fn quantify(
        &self,
        forget: &[Track],
        how: Projection,
        _: &mut Paused,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        self.project(forget, how.means.pruning, meter)
    }

    fn into_minimal(self, _: &Setting<'_, Self>, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        self.minimize(meter)
    }

    fn atom(compiler: &mut Compiler<'_, Self>, atom: &Atom) -> Result<Self, Stop> {
        compiler.tree_atom(atom)
    }

    fn prefix(&self, _: &mut Compiler<'_, Self>) -> Result<Self, Stop> {
        unreachable!("`prefix` is refused on trees")
    }

    /// The extent of a tree is an ordinary set.
    fn close(&self, _: Closing, _: &mut Compiler<'_, Self>) -> Result<Self, Stop> {
        Ok(self.clone())
    }
}
