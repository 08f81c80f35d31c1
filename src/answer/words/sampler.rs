//! Uniform examples: a random rank, and the example that has it in lexicographic order.
//!
//! The result therefore rests on the formula's meaning alone, and not on its automaton.

use num_bigint::BigUint;

use super::census::{Census, Ways};
use super::random::Random;
use crate::answer::{Assignment, Automaton, Encoding};
use crate::automaton::{StateId, Word};
use crate::budget::{Budget, Limit};
use crate::error::Error;

/// About the most bits that the words of one batch have together.
const BATCH_BITS: usize = 1 << 21;

/// Counts are made from the end of the word and used from its start. To keep them all would take
/// too much memory for long words, so only every `stride`-th letter's are kept, and those between
/// are made again for each batch of words.
pub(crate) struct Sampler<'a> {
    census: Census<'a>,
    encoding: Encoding<'a>,
    random: Random,
    total: BigUint,
    stride: usize,
    /// The endings of each state with 0, `stride`, 2 · `stride`, … letters.
    checkpoints: Vec<Vec<BigUint>>,
    first_ways: Ways,
    max_batch: usize,
}

/// A word so far, the state that it leads to, and the rank of its rest.
struct Draft {
    word: Word,
    state: StateId,
    rank: BigUint,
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
        let (stride, mut checkpoints, mut whole) = (length.isqrt().max(1), Vec::new(), Vec::new());
        let total = census.total(|letters, endings| {
            if letters == length {
                whole = endings.to_vec();
            } else if letters % stride == 0 {
                checkpoints.push(endings.to_vec());
            }
        })?;
        if total == BigUint::ZERO {
            return Ok(None);
        }
        let (variables, alphabet) = (&automaton.variables, automaton.alphabet.as_ref());
        let bits = (length + 1).saturating_mul(automaton.tracks().len() + 8);
        Ok(Some(Self {
            first_ways: census.ways(whole, &census.first)?,
            census,
            encoding: Encoding { variables, alphabet },
            random: Random::new(seed)?,
            total,
            stride,
            checkpoints,
            max_batch: (BATCH_BITS / bits).max(1),
        }))
    }

    /// The next examples: `wanted` of them, or fewer if they are large.
    pub(crate) fn draw_up_to(&mut self, wanted: usize) -> Result<Vec<Assignment>, Limit> {
        let census = &self.census;
        let mut drafts = Vec::new();
        for _ in 0..wanted.min(self.max_batch) {
            let mut rank = self.random.below(&self.total);
            let (first, state) =
                census.unrank(&self.first_ways, &census.first, census.start(), &mut rank)?;
            drafts.push(Draft { word: Word { first, letters: Vec::new() }, state, rank });
        }
        for checkpoint in (0..self.checkpoints.len()).rev() {
            for ways in self.ways_from(checkpoint)?.iter().rev() {
                for Draft { word, state, rank } in &mut drafts {
                    let letter;
                    (letter, *state) =
                        census.unrank(ways, &census.later, census.root(*state), rank)?;
                    word.letters.push(letter);
                }
            }
        }
        census.budget.reserve(census.length * size_of::<usize>())?;
        drafts
            .into_iter()
            .map(|draft| Ok(self.encoding.decode(&draft.word, census.budget)?))
            .collect()
    }

    /// The ways for the letters from one checkpoint to the next, the last letter first.
    fn ways_from(&self, checkpoint: usize) -> Result<Vec<Ways>, Limit> {
        let census = &self.census;
        let mut all = vec![census.ways(self.checkpoints[checkpoint].clone(), &census.later)?];
        while all.len() < self.stride.min(census.length - checkpoint * self.stride) {
            all.push(census.ways(census.longer(&all[all.len() - 1])?, &census.later)?);
        }
        Ok(all)
    }
}
