//! `mso mona` on trees.

use super::args::View;
use super::tree_analysis::TreeAnalysis;
use super::{Run, Witnesses};
use crate::api::Session;
use crate::diagram::Status;
use crate::format::mona;
use crate::limits::Meter;
use crate::logic::Forest;
use crate::{Error, Query, TreeAutomaton};

impl Run<'_> {
    /// Prints the automata and the verdicts. The witnesses never come from the whole automaton.
    pub(super) fn on_trees(&self, forest: &Forest, session: &mut Session<'_>) -> Result<(), Error> {
        let (args, mut analyses) = (self.args, Vec::<Witnesses>::new());
        if args.view() == Some(View::Graphviz) {
            self.print(|out| writeln!(out, "Warning: option -gw is only used in linear mode"))?;
        }
        for (index, query) in self.program.queries().enumerate() {
            if let Some(view) = args.view().filter(|&view| view != View::Size || !args.is_quiet()) {
                self.print_tree_automaton(session.tree_automaton(query)?, view, index, query)?;
            }
            if args.analyzes() {
                let mut witness = |value| match args.pictured() {
                    Some(other) if other != value => Ok(None),
                    _ => session.witness(query, value),
                };
                analyses.push([witness(true)?, witness(false)?]);
            }
        }
        let (variables, ranges) = (self.program.variables(), self.program.ranges(forest));
        let analysis = TreeAnalysis { forest, variables, ranges, budget: &self.job.budget };
        Ok(self.print(|out| {
            self.write_analyses(&analyses, out, |witnesses, out| match args.pictured() {
                Some(value) => analysis.write_graphviz(witnesses[usize::from(!value)], value, out),
                None => analysis.write(witnesses, args.as_bits, out),
            })
        })?)
    }

    fn print_tree_automaton(
        &self,
        mut automaton: TreeAutomaton,
        view: View,
        index: usize,
        query: Query<'_>,
    ) -> Result<(), Error> {
        let budget = &self.job.budget;
        if self.args.unrestrict {
            automaton
                .listed
                .status
                .iter_mut()
                .for_each(|it| *it = Status::from(*it == Status::Accept));
            automaton.minimize(&mut Meter::new(budget))?;
        }
        // Only MONA's `export` tells a `tree` from a `var2`.
        automaton.ranges.iter_mut().for_each(|range| range.is_value = false);
        Ok(self.print(|out| {
            if index == 0 && matches!(view, View::Listing | View::Graphviz) {
                super::tree_listing::write_guide(&automaton, out)?;
            }
            if index > 0 || view != View::External {
                writeln!(out)?;
            }
            self.write_heading(index, query, out)?;
            match view {
                View::External => mona::write_tree(&automaton, out),
                View::Listing | View::Graphviz => {
                    super::tree_listing::write_tree_listing(&automaton, budget, out)
                }
                View::Size => super::tree_listing::write_tree_size(&automaton, out),
            }
        })?)
    }
}
