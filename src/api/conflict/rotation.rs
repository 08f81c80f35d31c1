//! Model rotation: more members of a conflict from a word that breaks only one.
//!
//! Such a word shows that its conjunct is needed. A small change that mends the conjunct often
//! breaks just one other, which is then needed too, without any search.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Finder;
use crate::api::Session;
use crate::compile::Layout;
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Claim, Formula, Var};
use crate::search::Model;
use crate::syntax::ast::Kind;
use crate::words::Word;

#[derive(Clone, Copy)]
enum Change {
    /// Of a Boolean or, at a letter, of a set.
    Flip(Var, Option<usize>),
    /// Of a position, to a letter.
    Move(Var, usize),
    /// Of a letter without any position.
    Delete(usize),
}

struct Rotation<'r> {
    formulas: &'r [Formula],
    declared: &'r Formula,
    layout: &'r Layout,
    /// The conjuncts that conflict, and those of them that mention each variable.
    members: Vec<usize>,
    users: FxHashMap<Var, Vec<usize>>,
    tracks: FxHashMap<Var, Track>,
    positions: FxHashSet<Track>,
    needed: &'r mut [bool],
    /// Words with the one conjunct that each breaks, whose changes are yet to be tried.
    pending: Vec<(Word, usize)>,
}

impl Finder<'_, '_> {
    /// The taken conjuncts hold on the word, and conflict with `broken`. Each conjunct that is found
    /// to be needed earns so many `steps` for the next.
    pub(super) fn rotate(&mut self, word: Word, broken: usize, steps: u64) -> Result<(), Stop> {
        let members = Vec::from_iter(self.taken.iter().copied().chain([broken]));
        let mut users: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        for &at in &members {
            self.formulas[at].vars.iter().for_each(|&var| users.entry(var).or_default().push(at));
        }
        let variables = self.session.program.theory.variables.iter().map(|named| named.var);
        let tracks = FxHashMap::from_iter(variables.zip((0..).map(Track)));
        let positions = tracks.iter().filter(|(var, _)| var.kind() == Kind::Position);
        let mut rotation = Rotation {
            formulas: self.formulas,
            declared: &self.declared,
            layout: self.layout,
            positions: positions.map(|(_, &track)| track).collect(),
            members,
            users,
            tracks,
            needed: &mut self.is_needed,
            pending: vec![(word, broken)],
        };
        while let Some((word, broken)) = rotation.pending.pop() {
            self.session.within(steps, |session| rotation.vary(&word, broken, session))?;
        }
        Ok(())
    }
}

impl Rotation<'_> {
    fn vary(&mut self, word: &Word, broken: usize, session: &mut Session<'_>) -> Result<(), Stop> {
        let (length, formulas) = (word.letters.len(), self.formulas);
        for &var in &formulas[broken].vars {
            let changes = match var.kind() {
                _ if !self.tracks.contains_key(&var) => continue,
                Kind::Boolean => vec![Change::Flip(var, None)],
                Kind::Position => (0..length).map(|at| Change::Move(var, at)).collect(),
                Kind::Set => (0..length).map(|at| Change::Flip(var, Some(at))).collect(),
            };
            changes.into_iter().try_for_each(|it| self.try_change(word, it, broken, session))?;
        }
        for at in (0..length).filter(|_| length > 1) {
            if !word.letters[at].iter().any(|track| self.positions.contains(track)) {
                self.try_change(word, Change::Delete(at), broken, session)?;
            }
        }
        Ok(())
    }

    fn try_change(
        &mut self,
        word: &Word,
        change: Change,
        broken: usize,
        session: &mut Session<'_>,
    ) -> Result<(), Stop> {
        let model = Model::Word(self.changed(word, change));
        let mut holds = |formula: &Formula| {
            let claim = Claim::new(Formula::constant(true), formula.clone());
            session.search.evaluate(&claim, &model, self.layout).map(|it| it == Some(true))
        };
        if !holds(&self.formulas[broken])? {
            return Ok(());
        }
        let affected = match change {
            Change::Flip(var, _) | Change::Move(var, _) => &self.users[&var],
            Change::Delete(_) => &self.members,
        };
        let mut only = None;
        for &at in affected {
            if !holds(&self.formulas[at])? && (self.needed[at] || only.replace(at).is_some()) {
                return Ok(());
            }
        }
        if let Some(at) = only
            && holds(self.declared)?
            && let Model::Word(word) = model
        {
            self.needed[at] = true;
            self.pending.push((word, at));
        }
        Ok(())
    }

    fn changed(&self, word: &Word, change: Change) -> Word {
        let flip = |letter: &mut Vec<Track>, var: Var| {
            let track = self.tracks[&var];
            match letter.binary_search(&track) {
                Ok(at) => _ = letter.remove(at),
                Err(at) => letter.insert(at, track),
            }
        };
        let mut word = word.clone();
        match change {
            Change::Flip(var, None) => flip(&mut word.first, var),
            Change::Flip(var, Some(at)) => flip(&mut word.letters[at], var),
            Change::Move(var, at) => {
                let track = self.tracks[&var];
                word.letters.iter_mut().for_each(|letter| letter.retain(|&it| it != track));
                flip(&mut word.letters[at], var);
            }
            Change::Delete(at) => _ = word.letters.remove(at),
        }
        word
    }
}
