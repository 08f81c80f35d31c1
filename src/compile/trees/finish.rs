//! From the compiler's automata to the ones that users see.
//!
//! Outside, a tree is undefined unless it has each position exactly once, a variable is read only
//! in its universes, and the hidden set has no track: it is the nodes that are there.

use std::sync::Arc;

use crate::compile::{Compiler, Layout, Operation, is_position};
use crate::diagram::Track;
use crate::limits::Stop;
use crate::logic::{Atom, Claim, Var};
use crate::syntax::ast::Kind;
use crate::trees::{Gta, Guide, Listed, Reading, Source, SpaceId};

/// How an automaton is to be shown.
pub(crate) struct Outside<'a> {
    /// The program's guide with other numbers, and the program's own for each of its spaces.
    pub guide: &'a Arc<Guide>,
    pub spaces: &'a [SpaceId],
    /// The universes of each variable.
    pub homes: Vec<&'a [usize]>,
    /// Those of the hidden set.
    pub extent: &'a [usize],
}

/// The Boolean that gives the third value. It comes after all of the layout's tracks.
fn selector(layout: &Layout) -> Var {
    Var::new(layout.tracks.len(), Kind::Boolean)
}

impl Compiler<'_, Gta> {
    /// The automaton of a claim: with the selector where it is defined, and without, where it is true.
    pub(crate) fn with_selector(&mut self, claim: &Claim, layout: &Layout) -> Result<Gta, Stop> {
        // A search for witnesses asks for the conjuncts one by one.
        let both = vec![claim.defined.clone(), claim.truth.clone()];
        self.store.flatten(both, self.setting.budget)?.iter().for_each(|part| self.keep(part));
        let defined = self.compile(&layout.place(&claim.defined), None)?;
        let defined = self.with_all_positions(&defined)?;
        if defined.as_constant() == Some(false) {
            return Ok(defined);
        }
        let truth = self.supposing(|this| {
            let facts =
                this.store.flatten(vec![layout.place(&claim.defined)], this.setting.budget)?;
            facts.iter().for_each(|fact| this.assume(fact));
            this.compile(&layout.place(&claim.truth), None)
        })?;
        self.span = self.store.span_of(&claim.truth);
        let selected = self.tree_atom(&Atom::Boolean(selector(layout)))?;
        let neither = self.intersection(&selected.complement(), &truth.complement())?;
        self.intersection(&defined, &neither.complement())
    }

    /// The minimal three-valued automaton for a result of [`Compiler::with_selector`], with the
    /// layout's variables as levels 0, 1, 2, ….
    pub(crate) fn shown(
        &mut self,
        automaton: &Gta,
        layout: &Layout,
        outside: &Outside<'_>,
    ) -> Result<Listed, Stop> {
        let (guide, levels, width) = (
            &self.setting.tree_guide(),
            layout.outside_tracks(self.meter.budget())?,
            outside.homes.len(),
        );
        let source = |space: SpaceId, track: u32| {
            let (Track(level), universe) = (levels[&Track(track)], guide.space(space).universe);
            let is_in = |home: &[usize]| universe.is_some_and(|it| home.binary_search(&it).is_ok());
            match outside.homes.get(level as usize) {
                None => Source::Fixed(is_in(outside.extent)),
                Some(home) if space == SpaceId::TOP || is_in(home) => Source::Level(level),
                Some(_) => Source::Fixed(false),
            }
        };
        let homes = (0..).zip(outside.homes.iter().copied());
        let positions =
            Vec::from_iter(homes.filter(|&(at, _)| is_position(layout.tracks[at as usize])));
        let minimal = self.step(Operation::Relabelling, &[automaton], |meter| {
            let listed = automaton.listed(guide, Some(selector(layout).into()), meter)?;
            let listed = listed.rewired(width, source, meter)?;
            Reading::new(outside.guide, width)
                .with_sources(outside.spaces.iter().copied().map(Some).collect())
                .counting(&positions, automaton.failures(guide))?
                .read(&listed, meter)
        })?;
        minimal.in_order(outside.guide, width, &mut self.meter)
    }
}
