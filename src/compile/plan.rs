//! Conjunctions and blocks of quantifiers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Closing, Compiler};
use crate::automaton::{Dfa, Stop, Track};
use crate::logic::{Formula, Technique};

impl Compiler<'_> {
    /// `ex bound: parts[0] & parts[1] & …`
    pub(super) fn conjunction(
        &mut self,
        bound: &[Track],
        mut parts: Vec<Formula>,
        closing: Option<Closing>,
    ) -> Result<Dfa, Stop> {
        let mut bound = bound.to_vec();
        bound.sort();
        if !self.may(Technique::Plan) {
            let mut all = Dfa::constant(true);
            for part in &parts {
                let factor = self.compile(part, closing)?;
                all = self.intersection(&all, &factor)?;
            }
            return bound.iter().rev().try_fold(all, |all, &track| self.projection(&all, &[track]));
        }
        parts.sort_by_key(|part| self.store.weight(part));
        let mut factors = Vec::new();
        for part in &parts {
            let factor = self.compile(part, closing)?;
            match factor.as_constant() {
                Some(false) => return Ok(factor),
                Some(true) => {}
                None => factors.push(factor),
            }
        }
        let factors = self.eliminate(&bound, factors)?;
        self.multiply(factors)
    }

    fn eliminate(&mut self, bound: &[Track], factors: Vec<Dfa>) -> Result<Vec<Dfa>, Stop> {
        let mut users: FxHashMap<Track, Vec<usize>> =
            bound.iter().map(|&track| (track, Vec::new())).collect();
        for (at, factor) in factors.iter().enumerate() {
            factor
                .tracks()
                .iter()
                .for_each(|track| users.get_mut(track).into_iter().for_each(|all| all.push(at)));
        }
        let mut factors: Vec<Option<Dfa>> = factors.into_iter().map(Some).collect();
        let cost = |own: &[usize], factors: &[Option<Dfa>]| {
            if own.len() > 64 {
                return (usize::MAX, own.len());
            }
            let own = || own.iter().filter_map(|&at| factors[at].as_ref());
            let mut tracks: Vec<Track> =
                own().flat_map(|factor| factor.tracks()).copied().collect();
            tracks.sort();
            tracks.dedup();
            (tracks.len(), own().map(Dfa::size).sum::<usize>())
        };
        let mut queue: BinaryHeap<_> =
            bound.iter().map(|track| Reverse((cost(&users[track], &factors), *track))).collect();
        while let Some(Reverse((queued, track))) = queue.pop() {
            if users.get(&track).is_none_or(|own| cost(own, &factors) != queued) {
                continue;
            }
            let own = users[&track].clone();
            let group: Vec<Dfa> = own.iter().filter_map(|&at| factors[at].take()).collect();
            let mut neighbours: Vec<Track> = group
                .iter()
                .flat_map(|factor| factor.tracks())
                .copied()
                .filter(|t| users.contains_key(t))
                .collect();
            neighbours.sort();
            neighbours.dedup();
            let mut private = Vec::new();
            for neighbour in &neighbours {
                let all = users.get_mut(neighbour).unwrap();
                all.retain(|&at| factors[at].is_some());
                if all.is_empty() {
                    private.push(*neighbour);
                }
            }
            private.iter().for_each(|track| {
                users.remove(track);
            });
            let mut result = self.multiply(group)?;
            if result.tracks().iter().all(|t| private.contains(t))
                || std::env::var_os("JOINT").is_some()
            {
                result = self.projection(&result, &private)?;
            } else {
                for &track in private.iter().rev() {
                    result = self.projection(&result, &[track])?;
                }
            }
            if result.as_constant() == Some(false) {
                return Ok(vec![result]);
            }
            result.tracks().iter().for_each(|track| {
                users.get_mut(track).into_iter().for_each(|all| all.push(factors.len()))
            });
            factors.push(Some(result));
            for neighbour in neighbours {
                if let Some(own) = users.get(&neighbour) {
                    queue.push(Reverse((cost(own, &factors), neighbour)));
                }
            }
        }
        Ok(factors.into_iter().flatten().collect())
    }

    pub(super) fn multiply(&mut self, mut factors: Vec<Dfa>) -> Result<Dfa, Stop> {
        loop {
            let Some(smallest) = (0..factors.len()).min_by_key(|&at| factors[at].size()) else {
                return Ok(Dfa::constant(true));
            };
            let a = factors.remove(smallest);
            let score = |b: &Dfa| {
                let shared =
                    a.tracks().iter().filter(|t| b.tracks().binary_search(t).is_ok()).count();
                let overlap =
                    shared as f64 / (a.tracks().len() + b.tracks().len() - shared).max(1) as f64;
                (b.size() as f64).ln() - 4.0 * overlap
            };
            let Some(partner) = (0..factors.len())
                .min_by(|&x, &y| score(&factors[x]).total_cmp(&score(&factors[y])))
            else {
                return Ok(a);
            };
            factors[partner] = self.intersection(&a, &factors[partner].clone())?;
            if factors[partner].as_constant() == Some(false) {
                return Ok(Dfa::constant(false));
            }
        }
    }
}
