//! Conjunctions and blocks of quantifiers, planned as a database plans a join.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::factors::Factors;
use super::{Closing, Compiler, Kernel, MAX_WINDOW};
use crate::automaton::{Stop, Track};
use crate::logic::{Anchor, Formula, Technique};

/// How many tracks are tried when the projection of one starts to blow up.
const ALTERNATIVES: usize = 4;

impl<K: Kernel> Compiler<'_, K> {
    /// `ex bound: parts[0] & parts[1] & …`
    pub(super) fn conjunction(
        &mut self,
        bound: &[Track],
        parts: Vec<Formula>,
        closing: Option<Closing>,
    ) -> Result<K, Stop> {
        if !self.may(Technique::Plan) {
            let mut all = K::constant(true);
            for part in &parts {
                let factor = self.compile(part, closing)?;
                all = self.intersection(&all, &factor)?;
            }
            return bound.iter().rev().try_fold(all, |all, &track| self.projection(&all, &[track]));
        }
        let mut factors = Factors::new();
        for batch in self.batches(parts, bound) {
            let window = if batch.len() > 1 { K::window(self, &batch)? } else { None };
            let built = match window {
                Some(window) => vec![
                    closing.map_or(Ok(window.clone()), |closing| window.close(closing, self))?,
                ],
                None => batch
                    .iter()
                    .map(|part| self.compile(part, closing))
                    .collect::<Result<Vec<K>, Stop>>()?,
            };
            for factor in built {
                if factor.as_constant() == Some(false) {
                    return Ok(factor);
                }
                factors.add(factor, 0);
            }
        }
        self.eliminate(bound, &mut factors)?;
        self.multiply(factors.into_vec())
    }

    /// The parts, lightest first, with those that may make one letter predicate together.
    fn batches(&self, mut parts: Vec<Formula>, bound: &[Track]) -> Vec<Vec<Formula>> {
        parts.sort_by_key(|part| self.store.weight(part));
        let mut batches: Vec<Vec<Formula>> = Vec::new();
        let mut open: FxHashMap<Anchor, (usize, usize)> = FxHashMap::default();
        for part in parts {
            let anchor = self.store.anchor(&part);
            // Merging would keep several bound variables from going one at a time.
            if anchor == Anchor::Loose || bound.len() > 1 {
                batches.push(vec![part]);
                continue;
            }
            match open.get_mut(&anchor) {
                Some((at, vars)) if *vars + part.vars.len() <= MAX_WINDOW => {
                    *vars += part.vars.len();
                    batches[*at].push(part);
                }
                _ => {
                    open.insert(anchor, (batches.len(), part.vars.len()));
                    batches.push(vec![part]);
                }
            }
        }
        batches
    }

    /// Eliminates the bound tracks, the cheapest first: multiplies only the factors that read it.
    fn eliminate(&mut self, bound: &[Track], factors: &mut Factors<K>) -> Result<(), Stop> {
        let mut costs: FxHashMap<Track, u64> =
            bound.iter().map(|&track| (track, factors.cost(track))).collect();
        let mut queue: BinaryHeap<_> =
            costs.iter().map(|(&track, &cost)| Reverse((cost, track))).collect();
        while let Some(Reverse((cost, track))) = queue.pop() {
            if costs.get(&track) != Some(&cost) {
                continue;
            }
            let readers: Vec<usize> = factors.readers(track).collect();
            let group: Vec<K> = readers.into_iter().map(|at| factors.take(at)).collect();
            let met: BTreeSet<Track> = group
                .iter()
                .flat_map(K::tracks)
                .copied()
                .filter(|track| costs.contains_key(track))
                .collect();
            let (private, neighbours): (Vec<Track>, Vec<Track>) =
                met.into_iter().partition(|&track| factors.readers(track).next().is_none());
            for gone in private.iter().chain([&track]) {
                costs.remove(gone);
            }
            let before = self.meter.spent();
            let product = self.multiply(group)?;
            let result = self.project_all(product, &private)?;
            if result.as_constant() == Some(false) {
                *factors = Factors::new();
                queue.clear();
            }
            factors.add(result, self.meter.spent() - before);
            self.log.uses.note(Technique::Plan);
            for neighbour in neighbours {
                let cost = factors.cost(neighbour);
                costs.insert(neighbour, cost);
                queue.push(Reverse((cost, neighbour)));
            }
        }
        Ok(())
    }

    /// Projects as many tracks at once as go through without a blow-up. One at a time is safer,
    /// since each step is followed by a minimization, but goes over the automaton again and again.
    fn project_all(&mut self, mut automaton: K, tracks: &[Track]) -> Result<K, Stop> {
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
            let count = if left.len() == automaton.tracks().len() {
                left.len()
            } else {
                at_once.min(left.len())
            };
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

    /// Projects one of the tracks, and turns to the next when that starts to blow up.
    fn project_cheapest(&mut self, automaton: &K, tracks: &[Track]) -> Result<K, Stop> {
        if tracks.len() == 1 {
            return self.projection(automaton, tracks);
        }
        let mut allowance = automaton.size() as u64 * 16 + 20000;
        loop {
            for &track in tracks.iter().rev().take(ALTERNATIVES) {
                if let Some(projected) =
                    self.within(allowance, |this| this.projection(automaton, &[track]))?
                {
                    return Ok(projected);
                }
            }
            allowance *= 8;
        }
    }

    /// The intersection: again and again, the smallest factor with the one most like it.
    pub(crate) fn multiply(&mut self, automata: Vec<K>) -> Result<K, Stop> {
        if automata.len() <= 2 {
            return automata
                .iter()
                .try_fold(K::constant(true), |all, factor| self.intersection(&all, factor));
        }
        let mut factors = Factors::new();
        automata.into_iter().for_each(|factor| factors.add(factor, 0));
        while let Some(factor) = factors.take_smallest() {
            let Some(partner) = factors.partner(&factor) else { return Ok(factor) };
            let product = self.intersection(&factor, &factors.take(partner))?;
            if product.as_constant() == Some(false) {
                return Ok(product);
            }
            factors.add(product, 0);
        }
        Ok(K::constant(true))
    }
}
