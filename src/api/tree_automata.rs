//! The whole automata of programs about trees.

use std::sync::Arc;

use super::{Program, Query, Session};
use crate::answer::{TreeAutomaton, Variable};
use crate::compile::Outside;
use crate::error::Error;
use crate::logic::{Claim, Forest, Signature};
use crate::trees::{Guide, Space, SpaceId};

impl Query<'_> {
    /// The minimal automaton of a query about trees.
    ///
    /// ```
    /// let program = mso::Solver::default().parse("ws2s; var2 P, Q; P sub Q;")?;
    /// let automaton = program.main().tree_automaton()?;
    /// let universe = automaton.state_spaces().find(|it| it.universe == Some("root")).unwrap();
    /// assert_eq!((automaton.variables().len(), universe.states), (2, 2));
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn tree_automaton(&self) -> Result<TreeAutomaton, Error> {
        self.ask(|session| session.tree_automaton(*self))
    }
}

impl Program {
    /// That of each variable.
    #[cfg(feature = "cli")]
    pub(crate) fn ranges(&self, forest: &Forest) -> Vec<crate::logic::Range> {
        self.theory.variables.iter().map(|named| forest.range(named.var)).collect()
    }

    /// Fails on trees, and points at the header.
    pub(crate) fn require_words(&self, what: &str, help: &str) -> Result<(), Error> {
        let Some(forest) = self.forest() else { return Ok(()) };
        let error = Error::input(format!("{what} makes no sense on trees"));
        Err(error.at(self.place(forest.declared.header)).with_help(help))
    }
}

impl Session<'_> {
    pub(crate) fn tree_automaton(&mut self, query: Query<'_>) -> Result<TreeAutomaton, Error> {
        self.export()?;
        let theory = &self.program.theory;
        self.tree_automaton_of(&theory.claims[query.index], theory.signature())
    }

    pub(super) fn tree_automaton_of(
        &mut self,
        claim: &Claim,
        signature: Signature<'_>,
    ) -> Result<TreeAutomaton, Error> {
        let Some(forest @ Forest { declared, .. }) = signature.forest else {
            let error = Error::input("the formula is about words, so it has no tree automaton");
            return Err(error.with_help("use `Query::automaton`"));
        };
        let ranges = Vec::from_iter(signature.variables.iter().map(|it| forest.range(it.var)));
        let guide = Arc::new(renumbered(&forest.guide, &declared.spaces));
        let extent = signature.extent.map(|extent| forest.range(extent).universes);
        let outside = Outside {
            guide: &guide,
            spaces: &declared.spaces,
            homes: ranges.iter().map(|range| &range.universes[..]).collect(),
            extent: extent.as_deref().unwrap_or_default(),
        };
        // The tracks are put in the order of declaration only at the end.
        let layout = self.search.layout(&[claim], signature, false);
        let listed = layout.and_then(|layout| self.search.tree_automaton(claim, &layout, &outside));
        Ok(TreeAutomaton {
            listed: listed.map_err(|stop| self.stopped(stop))?,
            guide,
            universes: forest.roots.clone(),
            types: forest.types().to_vec(),
            variables: signature.variables.iter().map(Variable::from).collect(),
            ranges,
        })
    }
}

/// The guide with only these spaces, in this order.
fn renumbered(guide: &Guide, order: &[SpaceId]) -> Guide {
    let mut numbers = vec![SpaceId::TOP; guide.len()];
    (0..).map(SpaceId).zip(order).for_each(|(new, old)| numbers[old.index()] = new);
    let spaces = order.iter().map(|&old| guide.space(old));
    Guide::new(
        spaces
            .map(|it| Space { children: it.children.map(|it| numbers[it.index()]), ..it.clone() })
            .collect(),
    )
}
