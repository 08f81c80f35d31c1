//! Which of 512 words each state of a nondeterministic automaton accepts.
//!
//! A state that accepts one which another rejects is not covered by that other. This refutes nearly
//! all pairs that can be refuted, without a search.

use super::subsets::Subsets;
use crate::diagram::Ref;
use crate::diagram::subsets::{number, numbered};
use crate::diagram::table::{Pair, mix};
use crate::limits::{Meter, Stop};
use crate::words::Graph;

/// The words have up to this many letters, and 64 of them have each length.
const LENGTHS: usize = 8;

/// A bit for each word.
type Sample = [u64; LENGTHS];

pub(super) struct Samples {
    /// By simple subset.
    samples: Vec<Sample>,
}

impl Samples {
    /// `graph` has a root for each simple subset, and subsets as leaves.
    pub(super) fn new(
        graph: &Graph,
        subsets: &Subsets,
        accepts: &[bool],
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        Ok(Self { samples: run_words(graph, subsets, accepts, meter)? })
    }

    pub(super) fn of(&self, state: Ref) -> &[u64] {
        &self.samples[number(state)]
    }

    /// A hash of the words that any of the states accepts.
    pub(super) fn hash(&self, states: &[Ref]) -> u64 {
        let any = |length: usize| states.iter().fold(0, |any, &it| any | self.of(it)[length]);
        (0..LENGTHS).map(any).fold(0, mix)
    }

    /// Whether `large` accepts all of the words that `small` does.
    #[inline]
    pub(super) fn allow(&self, (small, large): Pair) -> bool {
        let (small, large) = (&self.samples[number(small)], &self.samples[number(large)]);
        small.iter().zip(large).fold(0, |extra, (small, large)| extra | small & !large) == 0
    }
}

/// The words grow at the front, 64 at a time, with one sweep over the nodes for each letter.
fn run_words(
    graph: &Graph,
    subsets: &Subsets,
    accepts: &[bool],
    meter: &mut Meter<'_>,
) -> Result<Vec<Sample>, Stop> {
    let levels = graph.nodes.iter().map(|node| node.level as usize + 1).max().unwrap_or(0);
    let mut words = Words {
        graph,
        leaves: subsets.len(),
        bits: meter.filled(0, subsets.len() + graph.nodes.len())?,
        letters: vec![0; levels],
        draws: 0,
    };
    let mut samples = meter.filled([0; LENGTHS], accepts.len())?;
    let mut accepted: Vec<u64> = accepts.iter().map(|&all| if all { !0 } else { 0 }).collect();
    for length in 0..LENGTHS {
        for subset in (0..subsets.len()).map(numbered) {
            meter.poll_at(number(subset))?;
            let members = subsets.members(subset).iter().map(|&member| accepted[number(member)]);
            words.bits[subset.slot(words.leaves)] = members.fold(0, |any, own| any | own) ^ SHUNNED;
        }
        words.choose_letters(meter)?;
        words.sweep(|ones, low, high| ones & high | !ones & low, meter)?;
        for ((accepted, sample), &root) in accepted.iter_mut().zip(&mut samples).zip(&graph.roots) {
            *accepted = words.of(root) ^ SHUNNED;
            sample[length] = *accepted;
        }
        meter.spend(words.bits.len() / 16)?;
    }
    Ok(samples)
}

/// Random letters would soon lead every state to a sink. So half of the words are chosen to be
/// accepted by some state, and these others to be rejected.
const SHUNNED: u64 = u64::MAX << 32;

struct Words<'a> {
    graph: &'a Graph,
    leaves: usize,
    /// For each diagram, by [`Ref::slot`], the words for which it has the outcome that is aimed at.
    bits: Vec<u64>,
    /// By level, the words whose new letter has a 1.
    letters: Vec<u64>,
    draws: u64,
}

impl Words<'_> {
    fn of(&self, diagram: Ref) -> u64 {
        self.bits[diagram.slot(self.leaves)]
    }

    fn random(&mut self) -> u64 {
        self.draws += 1;
        mix(mix(self.draws, 0), 0)
    }

    fn sweep(
        &mut self,
        join: impl Fn(u64, u64, u64) -> u64,
        meter: &Meter<'_>,
    ) -> Result<(), Stop> {
        for (at, node) in (self.leaves..).zip(&self.graph.nodes) {
            meter.poll_at(at)?;
            let ones = self.letters[node.level as usize];
            self.bits[at] = join(ones, self.of(node.low), self.of(node.high));
        }
        Ok(())
    }

    /// Gives each word a letter with which a random state has the outcome that is aimed at.
    fn choose_letters(&mut self, meter: &Meter<'_>) -> Result<(), Stop> {
        const TRIES: usize = 64;
        self.sweep(|_, low, high| low | high, meter)?;
        for level in 0..self.letters.len() {
            self.letters[level] = self.random();
        }
        let roots = &self.graph.roots;
        for word in (0..64).map(|word| 1 << word) {
            let first = self.random() as usize % roots.len();
            let candidates = roots[first..].iter().chain(roots).take(TRIES);
            let mut hopeful =
                candidates.filter(|&&root| !root.is_leaf() && self.of(root) & word != 0);
            let Some(mut diagram) = hopeful.next().copied() else { continue };
            while !diagram.is_leaf() {
                let node = self.graph.nodes[diagram.index()];
                let (low, high) = (self.of(node.low), self.of(node.high));
                let ones = &mut self.letters[node.level as usize];
                *ones = *ones & !word | (*ones | !low) & high & word;
                diagram = if *ones & word == 0 { node.low } else { node.high };
            }
        }
        Ok(())
    }
}
