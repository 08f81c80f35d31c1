//! Words inside the compiler and outside, where a position is the first 1 on its track.

use crate::compile::{Layout, is_position};
use crate::diagram::Track;
use crate::limits::{Budget, Bulky, Limit};
use crate::words::Word;

impl Layout {
    fn invert(&self, mut letter: Vec<Track>) -> Vec<Track> {
        let zeros: Vec<Track> =
            self.inverted.iter().copied().filter(|track| !letter.contains(track)).collect();
        letter.retain(|track| !self.inverted.contains(track));
        letter.extend(zeros);
        letter
    }

    /// The same assignment as an outside word.
    pub(crate) fn outside(&self, word: &Word, budget: &Budget) -> Result<Word, Limit> {
        let (outside, mut waiting) = (self.outside_tracks(budget)?, self.positions());
        let sorted = |tracks: &mut dyn Iterator<Item = &Track>| {
            let mut letter: Vec<Track> = tracks.map(|track| outside[track]).collect();
            letter.sort();
            letter
        };
        let letters = map_letters(word, budget, |letter| {
            let placed: Vec<Track> =
                waiting.extract_if(.., |track| letter.binary_search(track).is_err()).collect();
            let sets =
                self.invert(letter.iter().copied().filter(|&track| !is_position(track)).collect());
            sorted(&mut sets.iter().chain(&placed))
        })?;
        Ok(Word { first: sorted(&mut word.first.iter()), letters })
    }

    /// The same assignment as an inside word.
    pub(crate) fn inside(&self, word: &Word, budget: &Budget) -> Result<Word, Limit> {
        let mut waiting = self.positions();
        let sorted = |letter: &[Track]| {
            let mut letter: Vec<Track> =
                letter.iter().map(|track| self.tracks[track.0 as usize]).collect();
            letter.sort();
            letter
        };
        let letters = map_letters(word, budget, |letter| {
            let mut letter = sorted(letter);
            waiting.retain(|track| letter.binary_search(track).is_err());
            letter.retain(|&track| !is_position(track));
            letter = self.invert(letter);
            letter.extend(&waiting);
            letter.sort();
            letter
        })?;
        Ok(Word { first: sorted(&word.first), letters })
    }
}

fn map_letters(
    word: &Word,
    budget: &Budget,
    mut map: impl FnMut(&[Track]) -> Vec<Track>,
) -> Result<Vec<Vec<Track>>, Limit> {
    budget.reserve(size_of_val(&word.letters[..]))?;
    let (mut letters, mut poll) =
        (Bulky::new(Vec::with_capacity(word.letters.len()), budget), budget.poll());
    for letter in &word.letters {
        let mapped = map(letter);
        poll.after(1 + letter.len() + mapped.len())?;
        letters.push(mapped);
    }
    Ok(letters.into_inner())
}
