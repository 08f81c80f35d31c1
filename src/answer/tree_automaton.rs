//! A tree automaton with the names of its variables, universes and state spaces.

use std::sync::Arc;

use super::Variable;
use crate::limits::{Meter, Stop};
use crate::logic::{Range, Type};
use crate::trees::{Guide, Listed, SpaceId};

/// A deterministic automaton that reads a finite binary tree from the leaves up, and says true,
/// false or undefined.
///
/// Each node has a letter with one bit for each variable. The top node lies above all universes
/// and carries the Booleans. A set has a 1 at its elements, and a position variable exactly one 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeAutomaton {
    /// Level i is variable i.
    pub(crate) listed: Listed,
    pub(crate) guide: Arc<Guide>,
    /// The name of each universe, which is `root` if the program declares none.
    pub(crate) universes: Vec<String>,
    pub(crate) types: Vec<Type>,
    pub(crate) variables: Vec<Variable>,
    /// For each variable.
    pub(crate) ranges: Vec<Range>,
}

/// The states that some of a tree's nodes can have. Which nodes those are depends on their paths alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StateSpace<'a> {
    /// The name that the `guide` gives it. One that is made up need not be unique.
    pub name: &'a str,
    /// The universe that its nodes lie in, if any.
    pub universe: Option<&'a str>,
    /// The numbers of the state spaces of the left child and of the right one.
    pub children: [usize; 2],
    /// The number of its states.
    pub states: usize,
}

impl TreeAutomaton {
    /// The variables, in the order of their declaration.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The number of states in all state spaces together.
    pub fn states(&self) -> usize {
        self.listed.states()
    }

    /// The state spaces. The first is that of the top node.
    pub fn state_spaces(&self) -> impl ExactSizeIterator<Item = StateSpace<'_>> {
        self.listed.spaces.iter().enumerate().map(|(at, listed)| {
            let space = self.guide.space(SpaceId(at as u32));
            StateSpace {
                name: &space.name,
                universe: space.universe.map(|universe| &*self.universes[universe]),
                children: space.children.map(|child| child.index()),
                states: listed.states,
            }
        })
    }

    pub(crate) fn minimize(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        self.listed = self.listed.minimize(&self.guide, self.variables.len(), meter)?;
        Ok(())
    }
}
