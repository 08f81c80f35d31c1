//! Tests, and the signatures that they give to states.

use rustc_hash::FxHashMap;

use crate::diagram::subsets::{number, numbered};
use crate::diagram::{Ref, ones};
use crate::limits::{Meter, Stop};
use crate::words::determinize::moves::Moves;
use crate::words::determinize::samples::Samples;

/// For each state, a bit for each test: whether the state accepts the test's word. Test 0 is the
/// empty word.
pub(super) struct Signatures {
    /// How many words a signature has.
    pub width: usize,
    words: Vec<u64>,
    /// How many tests each state passes.
    weights: Vec<u32>,
}

impl Signatures {
    pub(super) fn new(moves: &Moves, meter: &mut Meter<'_>) -> Result<Self, Stop> {
        let width = meter.tuning().first_tests.div_ceil(64);
        let mut words = meter.filled(0, moves.states() * width.max(1))?;
        if width > 0 {
            let samples = Samples::new(&moves.graph, &moves.subsets, &moves.accepts, meter)?;
            for (state, own) in words.chunks_exact_mut(width).enumerate() {
                let all = samples.of(numbered(state));
                own.copy_from_slice(&all[all.len() - width..]);
            }
        }
        for (own, &accepts) in words.chunks_exact_mut(width.max(1)).zip(&moves.accepts) {
            own[0] = own[0] & !1 | u64::from(accepts);
        }
        Ok(Self::weighed(words, width.max(1)))
    }

    fn weighed(words: Vec<u64>, width: usize) -> Self {
        let weight = |own: &[u64]| own.iter().map(|word| word.count_ones()).sum();
        Self { weights: words.chunks_exact(width).map(weight).collect(), words, width }
    }

    #[inline]
    pub(super) fn of(&self, state: Ref) -> &[u64] {
        &self.words[number(state) * self.width..][..self.width]
    }

    /// Writes the signature of a set of states to `union`.
    pub(super) fn of_set(&self, states: &[Ref], union: &mut Vec<u64>) {
        union.clear();
        union.resize(self.width, 0);
        states.iter().for_each(|&state| unite(union, self.of(state)));
    }

    /// A few of the states that have the same signature as all of them, the heaviest first.
    pub(super) fn shrink(&self, states: &[Ref], meter: &mut Meter<'_>) -> Result<Vec<Ref>, Stop> {
        meter.spend(4 + states.len() * (8 + self.width) / 12)?;
        let mut few = states.to_vec();
        few.sort_unstable_by_key(|&state| (!self.weights[number(state)], state));
        // For each state that is kept, the signature of those before it.
        let mut before = vec![0; self.width];
        few.retain(|&state| {
            let last = before.len() - self.width;
            let adds = !is_within(self.of(state), &before[last..]);
            if adds {
                before.extend_from_within(last..);
                unite(&mut before[last + self.width..], self.of(state));
            }
            adds
        });
        // Lighter states may together have made a heavier one needless.
        let mut after = vec![0; self.width];
        for at in (0..few.len()).rev() {
            let others = &mut before[at * self.width..][..self.width];
            unite(others, &after);
            if is_within(self.of(few[at]), others) {
                few.remove(at);
            } else {
                unite(&mut after, self.of(few[at]));
            }
        }
        Ok(few)
    }

    /// These tests and the new ones.
    pub(super) fn with(
        &self,
        lessons: &Lessons,
        moves: &Moves,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let width = self.width + lessons.count.div_ceil(64);
        let mut words = meter.filled(0, moves.states() * width)?;
        for (new, old) in words.chunks_exact_mut(width).zip(self.words.chunks_exact(self.width)) {
            new[..self.width].copy_from_slice(old);
        }
        let tests = lessons.tests.iter().flat_map(|(letter, mask)| {
            let words = mask.iter().enumerate();
            words
                .flat_map(|(at, &word)| ones(word).map(move |bit| 64 * at + bit))
                .map(move |it| (letter, it))
        });
        let tests = Vec::from_iter(tests);
        let leaves = moves.subsets.len();
        // By `Ref::slot`, the new tests that each diagram passes.
        let mut passed = meter.filled(0_u64, leaves + moves.graph.nodes.len())?;
        for (word, tests) in (self.width..).zip(tests.chunks(64)) {
            meter.spend(passed.len() / 8 + moves.states() * tests.len() / 24)?;
            let mut letters = vec![0_u64; moves.levels as usize];
            for (bit, (letter, _)) in tests.iter().enumerate() {
                letters
                    .iter_mut()
                    .zip(*letter)
                    .for_each(|(all, &own)| *all |= u64::from(own) << bit);
            }
            for state in (0..moves.states()).map(numbered) {
                let own = self.of(state);
                let bits = tests.iter().map(|&(_, rest)| own[rest / 64] >> (rest % 64) & 1);
                passed[state.slot(leaves)] = bits.rev().fold(0, |all, bit| all << 1 | bit);
            }
            for subset in (moves.states()..leaves).map(numbered) {
                let members = moves.subsets.members(subset).iter();
                passed[subset.slot(leaves)] =
                    members.fold(0, |all, it| all | passed[it.slot(leaves)]);
            }
            for (at, node) in (leaves..).zip(&moves.graph.nodes) {
                let ones = letters[node.level as usize];
                passed[at] =
                    ones & passed[node.high.slot(leaves)] | !ones & passed[node.low.slot(leaves)];
            }
            for (own, root) in words.chunks_exact_mut(width).zip(&moves.graph.roots) {
                own[word] = passed[root.slot(leaves)];
            }
        }
        Ok(Self::weighed(words, width))
    }
}

#[inline]
fn unite(all: &mut [u64], more: &[u64]) {
    all.iter_mut().zip(more).for_each(|(all, more)| *all |= more);
}

#[inline]
pub(super) fn is_within(small: &[u64], large: &[u64]) -> bool {
    small.iter().zip(large).fold(0, |extra, (small, large)| extra | small & !large) == 0
}

/// The new tests that the mismatches of one round call for.
#[derive(Default)]
pub(super) struct Lessons {
    /// For a letter, a bit for each test that it is put in front of.
    tests: FxHashMap<Vec<bool>, Vec<u64>>,
    pub count: usize,
}

impl Lessons {
    /// After the letter, `passing` passes tests that `failing` does not. One of them is enough to
    /// tell apart where they came from.
    pub(super) fn learn(&mut self, letter: &[bool], passing: &[u64], failing: &[u64]) {
        let extra = || passing.iter().zip(failing).map(|(passing, failing)| passing & !failing);
        let known = self.tests.entry(letter.to_vec()).or_insert_with(|| vec![0; passing.len()]);
        if extra().zip(known.iter()).all(|(extra, known)| extra & known == 0)
            && let Some((extra, known)) = extra().zip(known).find(|(extra, _)| *extra != 0)
        {
            *known |= 1 << extra.trailing_zeros();
            self.count += 1;
        }
    }
}
