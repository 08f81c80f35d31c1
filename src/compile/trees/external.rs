//! Tree automata from files, brought into the compiler's encoding.

use std::sync::Arc;

use crate::compile::{Compiler, Operation};
use crate::diagram::{Status, Track};
use crate::limits::Stop;
use crate::syntax::ast::Kind;
use crate::trees::{Gta, Guide, Listed, Machine, Reading, Role, Source, SpaceId};

/// A file's automaton, and how it fits the program.
pub(crate) struct Imported<'a> {
    /// It is minimal.
    pub listed: &'a Listed,
    pub guide: &'a Guide,
    /// For each space of the program, the file's.
    pub spaces: &'a [Option<SpaceId>],
    /// For each of the file's variables: its track, its kind, and which of the program's universes it lies in.
    pub variables: Vec<(Track, Kind, Vec<usize>)>,
}

impl Compiler<'_, Gta> {
    /// The trees that have one of the `wanted` statuses. The track after those of the variables is
    /// the hidden set, which is read if the shape of the tree matters.
    pub(crate) fn import_tree(
        &mut self,
        file: &Imported<'_>,
        wanted: &[Status],
    ) -> Result<Gta, Stop> {
        let (guide, width) = (&self.setting.tree_guide(), file.variables.len() + 1);
        let mut kinds = vec![Kind::Set; width];
        file.variables.iter().for_each(|&(Track(at), kind, _)| kinds[at as usize] = kind);
        let mut all = self.step(Operation::Relabelling, &[], |meter| {
            let source = |_, level: u32| Source::Level(file.variables[level as usize].0.0);
            let mut listed = file.listed.rewired(width, source, meter)?;
            for status in &mut listed.status {
                *status = if wanted.contains(status) { Status::Accept } else { Status::Undefined };
            }
            if !listed.ignores_shape(file.guide) {
                let levels = (0..width as u32).filter(|&at| kinds[at as usize] != Kind::Boolean);
                listed = listed.on_least_tree(file.guide, &Vec::from_iter(levels), meter)?;
            }
            Reading::new(guide, width)
                .with_sources(file.spaces.to_vec())
                .with_positions(kinds.iter().map(|&kind| kind == Kind::Position).collect())
                .read(&listed, meter)
        })?;
        for (track, kind, home) in &file.variables {
            if *kind != Kind::Boolean && home.len() < guide.universes() {
                let role = if *kind == Kind::Position { Role::Position } else { Role::Set };
                let confined = self.confined(guide, (*track, role), home)?;
                all = self.step(Operation::Product, &[&all, &confined], |meter| {
                    all.and(&confined, meter)
                })?;
            }
        }
        Ok(all)
    }

    fn confined(
        &mut self,
        guide: &Arc<Guide>,
        track: (Track, Role),
        home: &[usize],
    ) -> Result<Gta, Stop> {
        let machine = Confined { guide, home };
        self.step(Operation::Atom, &[], |meter| {
            Gta::build(&machine, (guide, &[track]), false, meter)
        })
    }
}

/// Accepts if its track has 1s only in these universes. The state says whether it has so far.
struct Confined<'a> {
    guide: &'a Guide,
    home: &'a [usize],
}

impl Machine for Confined<'_> {
    type State = bool;

    fn blank(&self, _: SpaceId) -> bool {
        true
    }

    fn step(&self, space: SpaceId, [left, right]: [&bool; 2], letter: u32) -> bool {
        let is_home = || self.guide.space(space).universe.is_some_and(|it| self.home.contains(&it));
        *left && *right && (letter == 0 || is_home())
    }

    fn accepts(&self, state: &bool) -> bool {
        *state
    }
}
