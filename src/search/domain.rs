//! What the search needs from a kind of automaton, beyond what the compiler does.

use std::cmp::Ordering;

use crate::compile::{Kernel, Layout, Setting};
use crate::diagram::Track;
use crate::limits::{Budget, Limit, Meter, Stop};

pub(super) trait Domain: Kernel {
    /// What an automaton reads: a word or a tree.
    type Model: Clone + Send + Sync;

    /// The steps of a pass over the model.
    fn size_of(model: &Self::Model) -> usize;

    /// False if the model was too large to be written out, so that it can only be compared.
    fn is_whole(_: &Self::Model) -> bool {
        true
    }

    /// The order in which the first model is the witness.
    fn compare(a: &Self::Model, b: &Self::Model, setting: &Setting<'_, Self>) -> Ordering;

    /// The same assignment on the compiler's tracks, unless nothing is defined on it.
    fn inside(
        model: &Self::Model,
        layout: &Layout,
        budget: &Budget,
    ) -> Result<Option<Self::Model>, Limit>;

    fn outside(model: &Self::Model, layout: &Layout, budget: &Budget)
    -> Result<Self::Model, Limit>;

    fn accepts_model(&self, model: &Self::Model, meter: &mut Meter<'_>) -> Result<bool, Stop>;

    /// The automata that a witness must satisfy apart from the claim, given whether it needs a letter.
    fn context(_: bool, _: &mut Meter<'_>) -> Result<Vec<Self>, Stop> {
        Ok(Vec::new())
    }

    /// The automaton as it reads a witness, which has these tracks inverted.
    fn as_read(&self, _: &[Track], _: &mut Meter<'_>) -> Result<Self, Stop> {
        Ok(self.clone())
    }
}
