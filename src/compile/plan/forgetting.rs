//! Forgetting some tracks of one automaton: in which context, and how many at a time.

use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel, is_position};
use crate::diagram::Track;
use crate::limits::{Attempt, Entrant, Stop, Turns};

impl<K: Kernel> Compiler<'_, K> {
    /// Runs `project`, which quantifies the tracks, on the automaton in its context.
    pub(super) fn forget(
        &mut self,
        automaton: &K,
        tracks: &[Track],
        site: Site<'_>,
        project: impl Fn(&mut Self, K) -> Result<K, Stop>,
    ) -> Result<K, Stop> {
        let has_sets = !tracks.iter().all(|&track| is_position(track));
        let is_large = has_sets && automaton.size() >= self.tuning().large_projection;
        let allowance = if is_large {
            0
        } else {
            self.tuning().projection_without_context.at(automaton.size())
        };
        self.in_context(&[automaton], site, allowance, |this, context| {
            let automaton = this.intersection(automaton, context)?;
            project(this, automaton)
        })
    }

    /// Projects as many tracks at once as go through without a blow-up. One at a time is safer,
    /// since each step is followed by a minimization, but goes over the automaton again and again.
    pub(super) fn project_all(&mut self, mut automaton: K, tracks: &[Track]) -> Result<K, Stop> {
        let mut at_once = tracks.len();
        loop {
            let left: Vec<Track> = tracks
                .iter()
                .copied()
                .filter(|track| automaton.tracks().binary_search(track).is_ok())
                .collect();
            if left.is_empty() {
                return Ok(automaton);
            }
            if left.len() == automaton.tracks().len() && automaton.is_cheap_to_close() {
                return self.projection(&automaton, &left);
            }
            let count = at_once.min(left.len());
            if count == 1 {
                automaton = self.project_cheapest(&automaton, &left)?;
                at_once = 2;
                continue;
            }
            let forget = &left[left.len() - count..];
            // A single track takes about two steps for each node, so little is lost on failure.
            let allowance = (automaton.size() * (count.min(8) + 2) + 2000) as u64;
            match self.within(allowance, |this| this.projection(&automaton, forget))? {
                Some(projected) => (automaton, at_once) = (projected, 2 * count),
                None => at_once = count.div_ceil(4),
            }
        }
    }

    /// Projects one of the tracks, or all: whichever is done first.
    fn project_cheapest(&mut self, automaton: &K, tracks: &[Track]) -> Result<K, Stop> {
        if tracks.len() == 1 {
            return self.projection(automaton, tracks);
        }
        let patience = self.tuning().projection_of_one.at(automaton.size()) as u64;
        let alone = tracks.rchunks(1).take(self.tuning().alternative_tracks);
        let choices = (0..).zip(alone.chain(K::CAN_PAUSE.then_some(tracks)));
        let mut turns =
            Turns::new(choices.map(|(rank, it)| Entrant::new(it, rank.min(1) * patience)));
        let result = self.in_turns(0, |this| {
            turns.go_on(this, |tracks, this| this.projection(automaton, tracks).map(Some))
        })?;
        Ok(result.expect("a projection never gives up"))
    }
}

impl Attempt for &[Track] {}
