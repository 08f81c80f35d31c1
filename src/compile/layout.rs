//! The tracks of a query's free variables, inside the compiler and outside.
//!
//! Outside, tracks are in the order of declaration and a position is the first 1 on its track.

use rustc_hash::FxHashMap;

use super::Compiler;
use crate::automaton::{Track, Word};
use crate::logic::{Claim, End, Formula, Technique, Var};
use crate::syntax::ast::Kind;

pub(crate) struct Layout {
    /// The compiler's name for each of the program's variables.
    names: FxHashMap<Var, Var>,
    /// The inside track of each outside one.
    tracks: Vec<Track>,
    pub(super) end: Option<End>,
}

pub(super) fn is_position(track: Track) -> bool {
    Var::from(track).kind() == Kind::Position
}

impl Compiler<'_> {
    /// A layout for a claim whose outside tracks are `vars`. With `whole`, the automaton is
    /// going to be shown, so its diagrams have to end up in that order.
    pub(crate) fn layout(
        &self,
        claim: &Claim,
        vars: &[Var],
        end: Option<End>,
        whole: bool,
    ) -> Layout {
        let mut order: Vec<Var> = end.map(End::var).into_iter().collect();
        if self.may(Technique::Order) && !whole {
            let met = || claim.truth.vars.iter().chain(&claim.defined.vars);
            order.extend(met().filter(|var| var.kind() == Kind::Position).chain(met()));
        }
        let mut names = FxHashMap::default();
        for &var in order.iter().chain(vars) {
            let next = var.numbered(names.len());
            names.entry(var).or_insert(next);
        }
        let tracks = vars.iter().map(|var| names[var].into()).collect();
        Layout { end: end.map(|end| end.rename(|var| names[&var])), names, tracks }
    }
}

impl Layout {
    pub(super) fn place(&self, formula: &Formula) -> Formula {
        formula.rename(|var| self.names[&var])
    }

    /// The outside track of each inside one.
    pub(super) fn outside_tracks(&self) -> FxHashMap<Track, Track> {
        self.tracks.iter().copied().zip((0..).map(Track)).collect()
    }

    /// The inside tracks of the position variables, in order.
    pub(super) fn positions(&self) -> Vec<Track> {
        let mut positions: Vec<Track> =
            self.tracks.iter().copied().filter(|&track| is_position(track)).collect();
        positions.sort();
        positions
    }

    /// The same assignment as an outside word.
    pub(super) fn outside(&self, word: &Word) -> Word {
        let (outside, mut waiting) = (self.outside_tracks(), self.positions());
        let sorted = |tracks: &mut dyn Iterator<Item = &Track>| {
            let mut letter: Vec<Track> = tracks.map(|track| outside[track]).collect();
            letter.sort();
            letter
        };
        let letters = word.letters.iter().map(|letter| {
            let placed: Vec<Track> =
                waiting.extract_if(.., |track| letter.binary_search(track).is_err()).collect();
            sorted(&mut letter.iter().filter(|&&track| !is_position(track)).chain(&placed))
        });
        Word { first: sorted(&mut word.first.iter()), letters: letters.collect() }
    }

    /// The same assignment as an inside word.
    pub(super) fn inside(&self, word: &Word) -> Word {
        let mut waiting = self.positions();
        let sorted = |letter: &[Track]| {
            let mut letter: Vec<Track> =
                letter.iter().map(|track| self.tracks[track.0 as usize]).collect();
            letter.sort();
            letter
        };
        let letters = word.letters.iter().map(|letter| {
            let mut letter = sorted(letter);
            waiting.retain(|track| letter.binary_search(track).is_err());
            letter.retain(|&track| !is_position(track));
            letter.extend(&waiting);
            letter.sort();
            letter
        });
        Word { first: sorted(&word.first), letters: letters.collect() }
    }
}
