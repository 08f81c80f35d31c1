//! What a program takes from outside the logic: imports and patterns.

use std::collections::hash_map::Entry;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Program, Session};
use crate::answer::{Automaton, Variable};
use crate::diagram::{Status, Track};
use crate::error::Error;
use crate::format::{self, mona};
use crate::limits::{Budget, Meter, Stop};
use crate::logic::{External, Letters, Named};
use crate::syntax::ast::{Kind, Span};
use crate::syntax::{Text, read_file};
use crate::words::Dfa;

impl Program {
    /// The automaton of each external atom, with the atom's variables as tracks 0, 1, 2, ….
    pub(super) fn build_externals(&self, budget: &Budget) -> Result<Vec<Dfa>, Error> {
        if self.theory.externals.is_empty() {
            return Ok(Vec::new());
        }
        let (mut automata, mut session) = (Vec::new(), Session::new(self, budget, None));
        // A file that several `import`s name is read once, and converted once for each use.
        let mut files: FxHashMap<&str, (Automaton, [Option<Dfa>; 2])> = FxHashMap::default();
        for external in &self.theory.externals {
            budget.check()?;
            let (span, built) = match external {
                External::Regex { automaton, span } => {
                    let bits = self.alphabet().map_or(0, Letters::bits) as u32;
                    (span, session.search.word_compiler().matching(automaton, bits))
                }
                External::Import { path, span, theirs, defined } => {
                    let (file, converted) = match files.entry(path) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(new) => {
                            new.insert((self.read_import(path, *span, budget)?, [None, None]))
                        }
                    };
                    let places = self.match_variables(&file.variables, theirs, *span)?;
                    let converted = &mut converted[usize::from(*defined)];
                    let own =
                        converted.take().map_or_else(|| convert(file, *defined, &mut session), Ok);
                    let place = |track: Track| places[track.0 as usize];
                    let meter = &mut Meter::new(budget);
                    (span, own.and_then(|own| converted.insert(own).permute(place, meter)))
                }
            };
            automata.push(built.map_err(|stop| session.stopped(stop).at(self.place(*span)))?);
        }
        Ok(automata)
    }

    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::input(message).at(self.place(span))
    }

    /// Gives an error the place of its `import`, unless it has one in the file.
    pub(super) fn located(&self, error: Error, span: Span) -> Error {
        if error.diagnostic().place.is_some() { error } else { error.at(self.place(span)) }
    }

    /// The minimal automaton of a file, which must read assignments as ours do.
    fn read_import(&self, path: &str, span: Span, budget: &Budget) -> Result<Automaton, Error> {
        let located = |error| self.located(error, span);
        let read = |text: Text| {
            let text = text.undamaged(path)?;
            mona::read(path, &text, budget).map_err(format::if_on_trees(&text, budget))
        };
        let mut automaton = read_file(Path::new(path), budget).and_then(read).map_err(located)?;
        let stopped = |stop: Stop| located(stop.into());
        let meter = &mut Meter::new(budget);
        automaton.dfa = automaton.dfa.minimize(meter).map_err(stopped)?;
        for (track, Variable { name, kind }) in (0..).map(Track).zip(&automaton.variables) {
            let reads = automaton.dfa.reads(track, meter).map_err(stopped)?;
            let fault = match kind {
                Kind::Boolean if reads.later => "after the first letter",
                Kind::Position | Kind::Set if reads.first => "in the first letter",
                Kind::Position if reads.after_one => "after its first 1",
                _ => continue,
            };
            return Err(self.error(
                span,
                format!(
                    "the automaton in `{path}` reads `{name}` {fault}, where it has no meaning"
                ),
            ));
        }
        Ok(automaton)
    }

    /// For each of the file's variables, its place in the import's list.
    pub(super) fn match_variables(
        &self,
        own: &[Variable],
        listed: &[Named],
        span: Span,
    ) -> Result<Vec<Track>, Error> {
        let mut places = vec![None; own.len()];
        let numbers: FxHashMap<&str, usize> = own.iter().map(|own| &*own.name).zip(0..).collect();
        for (track, Named { name, var, span }) in (0..).map(Track).zip(listed) {
            let Some(&at) = numbers.get(&**name) else {
                return Err(
                    self.error(*span, format!("the imported automaton has no variable `{name}`"))
                );
            };
            let (theirs, ours) = (own[at].kind as u8, var.kind() as u8);
            if theirs != ours {
                return Err(self.error(*span, format!("`{name}` is a `var{theirs}` in the imported automaton, but gets a `var{ours}`")));
            }
            if places[at].replace(track).is_some() {
                return Err(self.error(*span, format!("`{name}` is listed twice")));
            }
        }
        let missing = |variable: &Variable| {
            self.error(
                span,
                format!("the import gives no variable for the automaton's `{}`", variable.name),
            )
        };
        places
            .into_iter()
            .zip(own)
            .map(|(place, variable)| place.ok_or_else(|| missing(variable)))
            .collect()
    }

    /// The files that the program was read from, includes and imports.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let imports = self.theory.externals.iter().filter_map(|external| match external {
            External::Import { path, .. } => Some(Path::new(path)),
            External::Regex { .. } => None,
        });
        self.sources.iter().flat_map(|sources| sources.paths()).chain(imports)
    }
}

/// The statuses on which an import is true or, with `defined`, has a value.
pub(super) fn wanted(defined: bool) -> &'static [Status] {
    if defined { &[Status::Accept, Status::Reject] } else { &[Status::Accept] }
}

/// The words that a file's automaton accepts or, with `defined`, decides; in the compiler's encoding.
fn convert(file: &Automaton, defined: bool, session: &mut Session<'_>) -> Result<Dfa, Stop> {
    let tracks = (0..).map(Track).zip(&file.variables);
    let positions = tracks.filter(|(_, variable)| variable.kind == Kind::Position);
    session.search.word_compiler().import(
        &file.dfa,
        positions.map(|(track, _)| track).collect(),
        wanted(defined),
    )
}
