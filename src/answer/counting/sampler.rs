//! Uniform examples: a random rank, and the example that has it in lexicographic order.
//!
//! The result therefore rests on the formula's meaning alone, and not on its automaton.

use num_bigint::BigUint;

use super::census::{Census, Ways};
use super::draft::Draft;
use super::random::Random;
use crate::answer::{Assignment, Automaton};
use crate::error::Error;
use crate::limits::{Budget, Bulky, Limit};
use crate::logic::Letters;

/// About the most bits that the words of one batch have together. A byte of a name counts as one.
const BATCH_BITS: usize = 1 << 21;

/// However short a word is, its example takes a few blocks of memory.
const MAX_BATCH: usize = 1 << 12;

/// Counts are made from the end of the word and used from its start. To keep them all would take
/// too much memory for long words, so only every `stride`-th letter's are kept, and those between
/// are made again for each batch of words.
pub(crate) struct Sampler<'a> {
    census: Census<'a>,
    automaton: &'a Automaton,
    random: Random,
    total: BigUint,
    stride: usize,
    /// The endings of each state with 0, `stride`, 2 · `stride`, … letters.
    checkpoints: Bulky<'a, Vec<Vec<BigUint>>>,
    first_ways: Ways,
    max_batch: usize,
}

impl<'a> Sampler<'a> {
    /// `None` if there is no example of this length.
    pub(crate) fn new(
        automaton: &'a Automaton,
        length: usize,
        seed: Option<u64>,
        budget: &'a Budget,
    ) -> Result<Option<Self>, Error> {
        let census = Census::new(automaton, length, budget)?;
        let (stride, mut whole) = (length.isqrt().max(1), Vec::new());
        let mut checkpoints = Bulky::new(Vec::new(), budget);
        let total = census.total(|letters, endings| {
            if letters == length {
                whole = census.copy(endings)?;
            } else if letters % stride == 0 {
                checkpoints.push(census.copy(endings)?);
            }
            Ok(())
        })?;
        if total == BigUint::ZERO {
            return Ok(None);
        }
        let tracks = automaton.tracks();
        let names: usize = tracks.iter().map(|track| track.name.len()).sum();
        let bits = (length + 1).saturating_mul(tracks.len() + 8).saturating_add(names);
        Ok(Some(Self {
            first_ways: census.ways(whole, &census.first)?,
            census,
            automaton,
            random: Random::new(seed)?,
            total,
            stride,
            checkpoints,
            max_batch: (BATCH_BITS / bits).clamp(1, MAX_BATCH),
        }))
    }

    /// The next examples: `wanted` of them, or fewer if they are large.
    pub(crate) fn draw_up_to(&mut self, wanted: usize) -> Result<Vec<Assignment>, Limit> {
        let (census, automaton) = (&self.census, self.automaton);
        let letter_bits = automaton.alphabet.as_ref().map(Letters::bits);
        // Each with the state that it leads to, and the rank of its rest.
        let mut drafts = Vec::new();
        for _ in 0..wanted.min(self.max_batch) {
            let mut rank = self.random.below(&self.total);
            let (first, state) =
                census.unrank(&self.first_ways, &census.first, census.start(), &mut rank)?;
            drafts.push((Draft::new(automaton, &first), state, rank));
        }
        for checkpoint in (0..self.checkpoints.len()).rev() {
            for ways in self.ways_from(checkpoint)?.iter().rev() {
                for (draft, state, rank) in &mut drafts {
                    let letter;
                    (letter, *state) =
                        census.unrank(ways, &census.later, census.root(*state), rank)?;
                    draft.push(&letter, letter_bits);
                }
            }
        }
        drafts.into_iter().map(|(draft, ..)| draft.finish(automaton, census.budget)).collect()
    }

    /// The ways for the letters from one checkpoint to the next, the last letter first.
    fn ways_from(&self, checkpoint: usize) -> Result<Bulky<'a, Vec<Ways>>, Limit> {
        let census = &self.census;
        let first = census.ways(census.copy(&self.checkpoints[checkpoint])?, &census.later)?;
        let mut all = Bulky::new(vec![first], census.budget);
        while all.len() < self.stride.min(census.length - checkpoint * self.stride) {
            let next = census.ways(census.longer(&all[all.len() - 1])?, &census.later)?;
            all.push(next);
        }
        Ok(all)
    }
}
