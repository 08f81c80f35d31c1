//! The tracks of a query's free variables, inside the compiler and outside.
//!
//! Outside, tracks are in the order of declaration and a position is the first 1 on its track.

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::automaton::{Stop, Track, Word};
use crate::budget::{Budget, Bulky, Limit};
use crate::compile::{Compiler, is_position};
use crate::logic::{Claim, End, Formula, Signature, Var};

#[derive(Clone)]
pub(crate) struct Layout {
    /// The compiler's name for each of the program's variables.
    names: FxHashMap<Var, Var>,
    /// The inside track of each outside one.
    tracks: Vec<Track>,
    /// Tracks that a search reads inverted. It prefers 0s, and that makes its letters readable.
    pub(crate) inverted: Vec<Track>,
    pub(crate) end: Option<End>,
}

impl Compiler<'_> {
    /// A layout for claims whose outside tracks are the variables and then the bits of the letters.
    /// With `whole`, the automaton is going to be shown, so it keeps that order.
    pub(crate) fn layout(
        &mut self,
        claims: &[&Claim],
        Signature { variables, end, alphabet }: Signature<'_>,
        whole: bool,
    ) -> Result<Layout, Stop> {
        let bits = alphabet.map_or(&[][..], |alphabet| &alphabet.bits);
        self.meter.budget().reserve(64 * variables.len())?;
        let declared: Vec<Var> = variables.iter().map(|named| named.var).collect();
        let vars = || declared.iter().chain(bits);
        let mut order: Vec<Var> = end.map(End::var).into_iter().collect();
        if !whole {
            let formulas = claims.iter().flat_map(|claim| [&claim.truth, &claim.defined]);
            order.extend(self.order_free(&declared, &Vec::from_iter(formulas.cloned()))?);
        }
        let mut names = FxHashMap::with_capacity_and_hasher(declared.len(), FxBuildHasher);
        for (round, &var) in order.iter().chain(vars()).enumerate() {
            self.meter.poll_at(round)?;
            let next = var.numbered(names.len());
            names.entry(var).or_insert(next);
        }
        let favourite = alphabet.map_or(0, |alphabet| alphabet.letters.favourite());
        let ones = bits.iter().rev().enumerate().filter(|(bit, _)| favourite >> bit & 1 == 1);
        Ok(Layout {
            tracks: vars().map(|var| names[var].into()).collect(),
            inverted: ones.map(|(_, var)| names[var].into()).collect(),
            end: end.map(|end| end.rename(|var| names[&var])),
            names,
        })
    }
}

impl Layout {
    pub(crate) fn place(&self, formula: &Formula) -> Formula {
        formula.rename(|var| self.names[&var])
    }

    /// The outside track of each inside one.
    pub(crate) fn outside_tracks(&self) -> FxHashMap<Track, Track> {
        self.tracks.iter().copied().zip((0..).map(Track)).collect()
    }

    /// The inside tracks of the position variables, in order.
    pub(crate) fn positions(&self) -> Vec<Track> {
        let mut positions: Vec<Track> =
            self.tracks.iter().copied().filter(|&track| is_position(track)).collect();
        positions.sort();
        positions
    }

    fn invert(&self, mut letter: Vec<Track>) -> Vec<Track> {
        let zeros: Vec<Track> =
            self.inverted.iter().copied().filter(|track| !letter.contains(track)).collect();
        letter.retain(|track| !self.inverted.contains(track));
        letter.extend(zeros);
        letter
    }

    /// The same assignment as an outside word.
    pub(crate) fn outside(&self, word: &Word, budget: &Budget) -> Result<Word, Limit> {
        let (outside, mut waiting) = (self.outside_tracks(), self.positions());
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
