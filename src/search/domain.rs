//! What the search needs from a kind of automaton, beyond what the compiler does.

use std::cmp::Ordering;

use super::engine::Entry;
use super::evaluate::Way;
use super::goal::{Goal, Witness};
use super::products::Products;
use crate::automaton::{Meter, Stop};
use crate::budget::{Budget, Limit};
use crate::compile::{Compiler, Kernel, Layout, Setting};

/// Enters an engine, if it is of any use for the goal.
pub(super) type Enter<K> = fn(&Goal<K>, &Compiler<'_, K>) -> Option<Entry<Witness<K>, K>>;

pub(super) trait Domain: Kernel {
    /// What an automaton reads: a word or a tree.
    type Model: Clone + Send + Sync;

    /// The engines that challenge the exact search, in the order of their first turns.
    const CHALLENGERS: &[Enter<Self>];

    const WAYS: &[Way<Self>];

    /// The steps of a pass over the model.
    fn size_of(model: &Self::Model) -> usize;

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

    /// The automata that a witness must satisfy apart from the claim.
    fn context(_: &Goal<Self>, _: &mut Meter<'_>) -> Result<Vec<Self>, Stop> {
        Ok(Vec::new())
    }

    /// The automaton as it reads a witness.
    fn as_read(&self, _: &Goal<Self>, _: &mut Meter<'_>) -> Result<Self, Stop> {
        Ok(self.clone())
    }

    /// The first model that all factors accept, from their whole product.
    fn first_of_all(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop>;

    /// The same with as few products as may be.
    fn first_of_parts(
        factors: Vec<Self>,
        products: &mut Products<'_, '_, Self>,
    ) -> Result<Witness<Self>, Stop>;
}
