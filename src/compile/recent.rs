//! Projections that were paused, and the costly steps of plans that take turns.
//!
//! Whoever asks for one of these again goes on where it stopped, or has the result at once. So an
//! attempt can simply be run again after a pause, and loses next to nothing.

use std::time::Duration;

use super::kernel::{Connective, Kernel, Projection};
use crate::diagram::Track;
use crate::words::Determinization;

#[derive(PartialEq)]
pub(super) enum Request<K> {
    Product(K, K, Connective),
    Projection(K, Vec<Track>, Projection),
}

pub(super) enum Answer<K> {
    /// With the steps and the time that it has taken.
    Paused(Box<Determinization>, u64, Duration),
    Done(K),
}

pub(super) struct Recent<K> {
    /// The oldest first, each with the number of those that came before it.
    entries: Vec<(u64, Request<K>, Answer<K>)>,
    pub count: u64,
    /// Whether plans are taking turns.
    pub keeps_results: bool,
}

impl<K: Kernel> Recent<K> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), count: 0, keeps_results: false }
    }

    pub(super) fn take(&mut self, request: impl Fn() -> Request<K>) -> Option<Answer<K>> {
        let request = (!self.entries.is_empty()).then(request)?;
        let at = self.entries.iter().position(|(_, known, _)| *known == request)?;
        Some(self.entries.remove(at).2)
    }

    /// Drops the oldest if there are more than `most`.
    pub(super) fn put(&mut self, request: Request<K>, answer: Answer<K>, most: usize) {
        self.entries.push((self.count, request, answer));
        self.count += 1;
        if self.entries.len() > most {
            self.entries.remove(0);
        }
    }

    /// Drops all that came since `count` had this value.
    pub(super) fn drop_since(&mut self, count: u64) {
        self.entries.retain(|&(before, ..)| before < count);
    }
}
