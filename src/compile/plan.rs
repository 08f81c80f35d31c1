//! Conjunctions and blocks of quantifiers, planned as a database plans a join.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;

use super::context::Site;
use super::factors::Factors;
use super::{Compiler, Kernel, is_position};
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Formula, Technique};

impl<K: Kernel> Compiler<'_, K> {
    /// `ex bound: parts[0] & parts[1] & …`
    pub(super) fn conjunction(
        &mut self,
        bound: &[Track],
        parts: Vec<Formula>,
        site: Site<'_>,
    ) -> Result<K, Stop> {
        if !self.may(Technique::Plan) {
            let mut all = K::constant(true);
            for part in &parts {
                let factor = self.compile(part, site.closing)?;
                all = self.intersection(&all, &factor)?;
            }
            return bound.iter().rev().try_fold(all, |all, &track| self.projection(&all, &[track]));
        }
        let automata = self.conjuncts(parts, !bound.is_empty(), site.closing)?;
        if bound.is_empty() {
            return self.multiply_at(automata, Some(site));
        }
        if let Some(result) = self.all_at_once(bound, &automata, site)? {
            self.log.uses.note(Technique::Plan);
            return Ok(result);
        }
        let mut factors = Factors::new(self.tuning());
        automata.into_iter().for_each(|factor| factors.add(factor, 0));
        self.eliminate(bound, &mut factors, site)?;
        self.multiply_at(factors.into_vec(), Some(site))
    }

    /// The block from one product and one projection, unless either blows up. Sets that constrain
    /// each other are best forgotten together: each alone leaves subsets for all that the others
    /// could be, which only their own projection would merge again.
    fn all_at_once(
        &mut self,
        bound: &[Track],
        factors: &[K],
        site: Site<'_>,
    ) -> Result<Option<K>, Stop> {
        let sets = bound.iter().filter(|&&track| !is_position(track)).count();
        if !(2..=self.tuning().max_sets_at_once).contains(&sets) {
            return Ok(None);
        }
        let allowance = self.tuning().product_at_once.at(factors.iter().map(K::size).sum()) as u64;
        let multiply = |this: &mut Self| this.multiply_at(factors.to_vec(), Some(site));
        let Some(product) = self.within(allowance, multiply)? else { return Ok(None) };
        let mut bound = bound.to_vec();
        bound.sort_unstable();
        self.within(self.tuning().projection_at_once.at(product.size()) as u64, |this| {
            this.forget(&product, &bound, site, |this, product| this.projection(&product, &bound))
        })
    }

    /// Runs `project`, which quantifies the tracks, on the automaton in its context.
    fn forget(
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

    /// Eliminates the bound tracks, the cheapest first: multiplies only the factors that read it.
    fn eliminate(
        &mut self,
        bound: &[Track],
        factors: &mut Factors<K>,
        site: Site<'_>,
    ) -> Result<(), Stop> {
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
            let product = self.multiply_at(group, Some(site))?;
            let result = self.forget(&product, &private, site, |this, product| {
                this.project_all(product, &private)
            })?;
            if result.as_constant() == Some(false) {
                *factors = Factors::new(self.tuning());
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

    /// Projects one of the tracks, and turns to the next when that starts to blow up.
    fn project_cheapest(&mut self, automaton: &K, tracks: &[Track]) -> Result<K, Stop> {
        if tracks.len() == 1 {
            return self.projection(automaton, tracks);
        }
        let mut allowance = self.tuning().projection_of_one.at(automaton.size()) as u64;
        loop {
            for &track in tracks.iter().rev().take(self.tuning().alternative_tracks) {
                if let Some(projected) =
                    self.within(allowance, |this| this.projection(automaton, &[track]))?
                {
                    return Ok(projected);
                }
            }
            allowance *= 8;
        }
    }

    /// The intersection, whatever facts are assumed.
    pub(crate) fn multiply(&mut self, automata: Vec<K>) -> Result<K, Stop> {
        self.multiply_at(automata, None)
    }

    /// The intersection: again and again, the smallest factor with the one most like it.
    fn multiply_at(&mut self, automata: Vec<K>, site: Option<Site<'_>>) -> Result<K, Stop> {
        match &automata[..] {
            [only] => return Ok(only.clone()),
            [a, b] => return self.pair(a, b, site),
            _ => {}
        }
        let mut factors = Factors::new(self.tuning());
        automata.into_iter().for_each(|factor| factors.add(factor, 0));
        while let Some(factor) = factors.take_smallest() {
            let Some(partner) = factors.partner(&factor) else { return Ok(factor) };
            let product = self.pair(&factor, &factors.take(partner), site)?;
            if product.as_constant() == Some(false) {
                return Ok(product);
            }
            factors.add(product, 0);
        }
        Ok(K::constant(true))
    }

    /// The context prunes the product just as well from the smaller side, where it costs less.
    fn pair(&mut self, a: &K, b: &K, site: Option<Site<'_>>) -> Result<K, Stop> {
        let (small, large) = if a.size() <= b.size() { (a, b) } else { (b, a) };
        let (Some(site), None) = (site, small.as_constant()) else {
            return self.intersection(a, b);
        };
        let allowance = if large.size() >= self.tuning().large_product {
            0
        } else {
            self.tuning().product_without_context.at(a.size() + b.size())
        };
        self.in_context(&[a, b], site, allowance, |this, context| {
            let small = this.intersection(small, context)?;
            this.intersection(&small, large)
        })
    }
}
