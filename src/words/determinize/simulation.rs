//! Whether one state of a nondeterministic automaton simulates another, worked out on demand.
//!
//! A state *covers* another if it accepts when that does and, on every letter, has a successor
//! that covers each successor of the other. Then it accepts every word that the other does. The
//! relation is a greatest fixed point: a claim counts as true until it is refuted, a refutation
//! goes on to the claims that relied on it, and what stands when all are examined is proven.

use std::collections::VecDeque;

use super::samples::Samples;
use super::subsets::{EVERYTHING, NOTHING, Subsets};
use crate::diagram::subsets::number;
use crate::diagram::table::{Pair, PairNumbers};
use crate::diagram::{Ref, descend, open};
use crate::limits::{Meter, Stop};
use crate::words::Graph;

const END: u32 = u32::MAX;

pub(super) struct Simulation {
    /// A root for each simple subset. The leaves are subsets.
    graph: Graph,
    accepts: Vec<bool>,
    pub samples: Samples,
    /// A matrix of what [`Simulation::covers`] has answered for good; empty if it would be large.
    verdicts: Vec<Option<bool>>,
    /// Pairs of diagrams, each the claim that the second covers the first.
    claims: PairNumbers,
    refuted: Vec<bool>,
    /// The claims below this number are proven or refuted; the others are open.
    settled: usize,
    /// Claims about two states, whose successors have not been looked at.
    unexamined: VecDeque<u32>,
    /// For each open claim, the start of the list in `reliances` of the claims that rely on it.
    reliant: Vec<u32>,
    /// A claim, and the next entry of its list.
    reliances: Vec<(u32, u32)>,
    /// The steps that searches have taken.
    pub spent: u64,
    /// How many claims they have proven.
    pub proven: u64,
    /// The count of steps at which searches pause.
    pub allowance: u64,
}

impl Simulation {
    /// `graph` and `accepts` describe the simple subsets.
    pub(super) fn new(
        graph: Graph,
        accepts: Vec<bool>,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let cells = accepts.len().saturating_pow(2);
        let has_room = cells <= (meter.tuning().verdicts_per_node * graph.nodes.len()).min(1 << 20);
        Ok(Self {
            verdicts: meter.filled(None, if has_room { cells } else { 0 })?,
            samples: Samples::new(&graph, subsets, &accepts, meter)?,
            graph,
            accepts,
            claims: PairNumbers::new(256, meter)?,
            refuted: Vec::new(),
            settled: 0,
            unexamined: VecDeque::new(),
            reliant: Vec::new(),
            reliances: Vec::new(),
            spent: 0,
            proven: 0,
            allowance: 0,
        })
    }

    /// Whether the member `large` is proven to cover the member `small`.
    #[inline]
    pub(super) fn covers(
        &mut self,
        large: Ref,
        small: Ref,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let cell = number(small) * self.accepts.len() + number(large);
        if let Some(&Some(verdict)) = self.verdicts.get(cell) {
            return Ok(verdict);
        }
        let verdict = match self.is_plausible((small, large)) {
            true => self.decide((small, large), subsets, meter)?,
            false => Some(false),
        };
        self.verdicts.get_mut(cell).into_iter().for_each(|known| *known = verdict);
        Ok(verdict == Some(true))
    }

    #[inline]
    fn is_plausible(&self, (small, large): Pair) -> bool {
        self.samples.allow((small, large))
            && self.accepts[number(small)] <= self.accepts[number(large)]
    }

    /// Has no verdict once the allowance is used up. Then, or after a refutation, claims may be left
    /// unexamined, and the next search must deal with them before it can prove anything.
    fn decide(
        &mut self,
        pair: Pair,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<Option<bool>, Stop> {
        if let Some(claim) = self.claims.get(pair)
            && (claim < self.settled || self.refuted[claim])
        {
            return Ok(Some(!self.refuted[claim]));
        }
        if self.spent >= self.allowance {
            return Ok(None);
        }
        // A pause inside a claim would leave it looking examined.
        let claim = meter.without_pause(|meter| self.claim(pair, subsets, meter))?;
        while !self.unexamined.is_empty() {
            meter.spend(0)?;
            meter.without_pause(|meter| self.examine_next(subsets, meter))?;
            if !self.unexamined.is_empty() && (self.refuted[claim] || self.spent >= self.allowance)
            {
                return Ok(self.refuted[claim].then_some(false));
            }
        }
        self.proven += self.refuted[self.settled..].iter().filter(|&&fell| !fell).count() as u64;
        self.settled = self.refuted.len();
        self.reliant.clear();
        self.reliances.clear();
        Ok(Some(!self.refuted[claim]))
    }

    fn examine_next(&mut self, subsets: &Subsets, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let Some(next) = self.unexamined.pop_front() else { return Ok(()) };
        let (small, large) = self.claims.pairs[next as usize];
        let roots = (self.graph.roots[number(small)], self.graph.roots[number(large)]);
        if !self.rely_on(roots, next as usize, subsets, meter)? {
            self.refute(next as usize, subsets, meter)?;
        }
        Ok(())
    }

    /// The number of a claim. A new one is examined down to the claims about two states, which
    /// must be plausible.
    fn claim(
        &mut self,
        pair: Pair,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<usize, Stop> {
        let claim = self.claims.number(pair, meter)?;
        if claim < self.refuted.len() {
            return Ok(claim);
        }
        meter.step()?;
        self.spent += 1;
        self.refuted.push(false);
        self.reliant.push(END);
        let (a, b) = pair;
        if !a.is_leaf() || !b.is_leaf() {
            let nodes = &self.graph.nodes;
            let (_, [low, high]) = descend((a, open(nodes, a)), (b, open(nodes, b)));
            self.refuted[claim] = !(self.rely_on(low, claim, subsets, meter)?
                && self.rely_on(high, claim, subsets, meter)?);
        } else if subsets.is_simple(a) && subsets.is_simple(b) {
            self.unexamined.push_back(claim as u32);
        } else {
            self.refuted[claim] = !self.match_members(claim, subsets, meter)?;
        }
        Ok(claim)
    }

    /// Whether the claim about `pair` stands. If it falls later, `reliant` will hear of it.
    #[inline]
    fn rely_on(
        &mut self,
        pair: Pair,
        reliant: usize,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (a, b) = pair;
        if a == b || a == NOTHING || b == EVERYTHING {
            return Ok(true);
        }
        let is_member = |diagram: Ref| diagram.is_leaf() && subsets.is_simple(diagram);
        if b == NOTHING || is_member(a) && is_member(b) && !self.is_plausible(pair) {
            return Ok(false);
        }
        let claim = self.claim(pair, subsets, meter)?;
        if claim >= self.settled && !self.refuted[claim] {
            meter.make_room(&mut self.reliances, 1)?;
            let first = &mut self.reliant[claim - self.settled];
            self.reliances.push((reliant as u32, *first));
            *first = self.reliances.len() as u32 - 1;
        }
        Ok(!self.refuted[claim])
    }

    /// For a claim about two subsets, finds each member of the first a cover in the second.
    fn match_members(
        &mut self,
        claim: usize,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Stop> {
        let (small, large) = self.claims.pairs[claim];
        let (small, large) = (subsets.members(small), subsets.members(large));
        'members: for &member in small.iter().filter(|own| large.binary_search(own).is_err()) {
            meter.spend(large.len() / 8)?;
            self.spent += large.len() as u64 / 8;
            // A claim that is there already brings no new work.
            for is_reused in [true, false].into_iter().skip(usize::from(large.len() == 1)) {
                for &cover in large {
                    let pair = (member, cover);
                    if is_reused && !(self.is_plausible(pair) && self.claims.get(pair).is_some()) {
                        continue;
                    }
                    if self.rely_on(pair, claim, subsets, meter)? {
                        continue 'members;
                    }
                }
            }
            return Ok(false);
        }
        Ok(true)
    }

    /// Refutes a claim, and all that cannot stand without it.
    fn refute(
        &mut self,
        claim: usize,
        subsets: &Subsets,
        meter: &mut Meter<'_>,
    ) -> Result<(), Stop> {
        self.refuted[claim] = true;
        let mut fallen = vec![claim];
        while let Some(claim) = fallen.pop() {
            meter.step()?;
            let mut entry = self.reliant[claim - self.settled];
            while entry != END {
                let (reliant, next) = self.reliances[entry as usize];
                let (reliant, (a, b)) = (reliant as usize, self.claims.pairs[reliant as usize]);
                let has_choice = a.is_leaf() && b.is_leaf() && !subsets.is_simple(b);
                let is_unaffected = self.refuted[reliant]
                    || has_choice && self.match_members(reliant, subsets, meter)?;
                if !is_unaffected {
                    self.refuted[reliant] = true;
                    fallen.push(reliant);
                }
                entry = next;
            }
        }
        Ok(())
    }
}
