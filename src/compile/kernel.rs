//! What the induction needs from a kind of automaton.

use super::{Closing, Compiler, Setting, Size};
use crate::diagram::Track;
use crate::limits::{Meter, Stop};
use crate::logic::Atom;
use crate::words::{Backwards, Determinization, Dfa, Means};

/// The work of a projection that was stopped, if it can go on.
pub(crate) type Paused = Option<Box<Determinization>>;

/// How to project.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Projection {
    /// Whether the forgotten tracks may go on after the word, while the others are padding.
    pub padded: bool,
    pub means: Means,
}

/// A connective that a product of automata carries out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Iff,
}

/// A complete deterministic automaton whose letters have one bit for each of its tracks. Clones
/// are cheap.
pub(crate) trait Kernel: Clone + Eq + Send + Sync + 'static {
    /// Whether a projection that was stopped can go on.
    const CAN_PAUSE: bool;

    /// The automaton that accepts everything, or nothing.
    fn constant(accept: bool) -> Self;

    /// Whether a minimal automaton is one of the two constants.
    fn as_constant(&self) -> Option<bool>;

    /// `None` if the states alone do not tell.
    fn accepts_anything(&self) -> Option<bool>;

    /// Whether quantifying all of its tracks at once cannot blow up.
    fn is_cheap_to_close(&self) -> bool {
        true
    }

    /// Whether it can rule an input out before its end. One that cannot prunes no product.
    fn can_fail_early(&self) -> bool;

    /// The tracks that it reads, in ascending order.
    fn tracks(&self) -> &[Track];

    fn extent(&self) -> Size;

    /// States and nodes together: the measure of what an operation on it costs.
    fn size(&self) -> usize {
        self.extent().states + self.extent().nodes
    }

    /// A hash, which equal automata share.
    fn digest(&self) -> u64;

    fn complement(&self) -> Self;

    /// `rename` must keep the order of the tracks.
    fn rename(self, rename: impl Fn(Track) -> Track) -> Self;

    /// Need not be minimal.
    fn join(&self, other: &Self, how: Connective, meter: &mut Meter<'_>) -> Result<Self, Stop>;

    /// One of the candidates whose value the automaton computes from its other tracks.
    fn defined_track(
        &self,
        _is_candidate: impl Fn(Track) -> bool,
        _: &mut Meter<'_>,
    ) -> Result<Option<Track>, Stop> {
        Ok(None)
    }

    /// On words, the work that quantifies the sorted tracks of an intersection from the end.
    fn backwards(_factors: &[Self], _forget: &[Track], _: Means) -> Option<Backwards> {
        None
    }

    /// The result of that work.
    fn of_words(_: Dfa) -> Self {
        unreachable!("only words are read backwards")
    }

    /// Quantifies the sorted tracks in `forget` existentially. Need not be minimal. It goes on from
    /// `paused`, and may leave its work there when it is stopped.
    fn quantify(
        &self,
        forget: &[Track],
        how: Projection,
        paused: &mut Paused,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop>;

    fn into_minimal(self, setting: &Setting<'_, Self>, meter: &mut Meter<'_>)
    -> Result<Self, Stop>;

    /// The minimal automaton of an atom. This and the rest are steps of the compiler.
    fn atom(compiler: &mut Compiler<'_, Self>, atom: &Atom) -> Result<Self, Stop>;

    /// Accepts what can be continued to something that this accepts.
    fn prefix(&self, compiler: &mut Compiler<'_, Self>) -> Result<Self, Stop>;

    /// Ties the automaton to the extent of the input. Connectives may follow, but no quantifier.
    fn close(&self, closing: Closing, compiler: &mut Compiler<'_, Self>) -> Result<Self, Stop>;
}
