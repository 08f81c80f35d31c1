//! The parts of a program as they were written, made ready for a session's questions.

use bumpalo::Bump;

use super::{Program, Session};
use crate::answer::Passage;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::logic::{Formula, NodeId, Outliner, Semantics, Site, Store};
use crate::syntax;
use crate::syntax::ast::File;

/// What the nodes of an outline are called in a session's store.
pub(super) struct Adopted(Vec<NodeId>);

impl Adopted {
    pub(super) fn get(&self, formula: &Formula) -> Formula {
        Formula { node: self.0[formula.node.index()], ..formula.clone() }
    }
}

impl Program {
    /// The tree that it was made from.
    pub(super) fn parse_again<'a>(
        &self,
        arena: &'a Bump,
        budget: &Budget,
    ) -> Result<File<'a>, Error> {
        if !self.is_temporal() {
            return syntax::parse_again(arena, &self.sources[0], budget);
        }
        let choices = self.solver.options.temporal_choices()?;
        Ok(syntax::temporal::parse(arena, &self.sources[0], choices, budget)?.0)
    }

    /// What `work` takes from a second lowering, and the store of its formulas.
    pub(super) fn outline<T>(
        &self,
        semantics: Semantics<'_>,
        budget: &Budget,
        work: impl FnOnce(&mut Outliner<'_>) -> Result<T, Error>,
    ) -> Result<(T, Store), Error> {
        let arena = Bump::new();
        let file = self.parse_again(&arena, budget)?;
        let first = (&self.theory, self.ignores_padding);
        let conventions = self.solver.options.conventions();
        let mut outliner =
            Outliner::new(file, &self.sources[0], first, conventions, semantics, budget)?;
        Ok((work(&mut outliner)?, outliner.into_store()))
    }

    pub(super) fn passage(&self, site: &Site, budget: &Budget) -> Result<Passage, Limit> {
        // Finding a place is a pass over the text before it.
        let place = |&span| budget.check().map(|()| self.place(span));
        let text = self.sources[0].text(site.span);
        budget.reserve(text.len())?;
        let calls = site.calls.iter().map(place).collect::<Result<_, _>>()?;
        let name = self.reading.as_ref().and_then(|reading| reading.name_around(site.span));
        let name = name.map(|name| self.sources[0].text(name).to_owned());
        Ok(Passage { place: place(&site.span)?, text: text.to_owned(), calls, name })
    }
}

impl Session<'_> {
    pub(super) fn adopt(&mut self, outline: &Store) -> Result<Adopted, Limit> {
        let budget = self.budget;
        self.search.add(|store| store.absorb(outline, 0, 0, budget)).map(Adopted)
    }
}
