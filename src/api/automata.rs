//! What takes work on a whole automaton, within the limits of [`Options`].

use super::Options;
use crate::answer::Automaton;
use crate::diagram::Status;
use crate::error::Error;
use crate::limits::{Budget, Limit, Meter};
use crate::picture::Drawing;
use crate::words::Wire;

/// The letters that lead from one state of an [`Automaton`] to another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// `None` for an edge into a start, whose guard is about the Booleans.
    pub source: Option<usize>,
    /// The state that they lead to.
    pub target: usize,
    /// The guard as a formula over the variables' names, with `~`, `&`, `|`, `<=>` and `true`.
    /// [`Automaton::cubes`] has the same for programs.
    pub guard: String,
}

impl Automaton {
    /// All edges, by their sources and then by their targets. Unlike in a drawing, no guard is cut short.
    pub fn edges(&self, options: &Options) -> Result<Vec<Edge>, Error> {
        let budget = &options.budget();
        let edge = |(source, target, label): (Option<usize>, usize, &str)| {
            let guard = if label.contains('…') {
                self.sum_of_cubes(source, target, budget)?
            } else {
                label.to_owned()
            };
            Ok(Edge { source, target, guard })
        };
        Drawing::new(self, budget)?.edges().map(edge).collect()
    }

    /// The minimal automaton that accepts the same words, and rejects all others.
    pub fn two_valued(&self, options: &Options) -> Result<Self, Error> {
        self.two_valued_within(&options.budget())
    }

    pub(crate) fn two_valued_within(&self, budget: &Budget) -> Result<Self, Error> {
        let status = self.dfa.status().iter().map(|&status| Status::from(status == Status::Accept));
        let meter = &mut Meter::new(budget);
        // Numbering the states by their first words makes equal automata come out identical.
        let dfa = self.dfa.with_status(status).minimize(meter)?.rewire(|_| Wire::Keep, meter)?;
        Ok(Self { dfa, ..self.clone() })
    }

    fn sum_of_cubes(
        &self,
        source: Option<usize>,
        target: usize,
        budget: &Budget,
    ) -> Result<String, Limit> {
        let (mut cases, mut poll) = (Vec::new(), budget.poll());
        for cube in self.cubes(source, target) {
            poll.after(1 + cube.len())?;
            let literal = |(name, holds): &(String, bool)| {
                format!("{}{}", if *holds { "" } else { "~" }, crate::picture::name_in_label(name))
            };
            cases.push(if cube.is_empty() {
                "true".to_owned()
            } else {
                Vec::from_iter(cube.iter().map(literal)).join(" & ")
            });
        }
        Ok(cases.join(" | "))
    }
}
