//! The classes of letters that no state of an automaton tells apart, if they are few.

use super::moves::Moves;
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{LEAF_LEVEL, Node, Ref, open};
use crate::limits::{Meter, Stop, with_stack_for};

pub(super) struct Letters {
    /// The nodes of `root`, children first.
    pub nodes: Vec<Node>,
    /// A diagram whose leaves are the classes.
    pub root: Ref,
    /// For each class, its transitions as pairs of a source and a target.
    pub edges: Vec<Vec<(u32, u32)>>,
}

impl Letters {
    /// `None` if a table with a cell for each state and class would be far larger than the diagrams.
    pub(super) fn of(moves: &Moves, meter: &mut Meter<'_>) -> Result<Option<Self>, Stop> {
        let mut search = Search {
            moves,
            letters: Self { nodes: Vec::new(), root: Ref::NONE, edges: Vec::new() },
            columns: Subsets::new([].into_iter(), meter)?,
            results: Vec::new(),
            most: meter.tuning().table_of_letters.at(moves.size()) / moves.states(),
        };
        let root =
            with_stack_for(moves.levels as usize, || search.split(&moves.graph.roots, meter))?;
        Ok(root.map(|root| Self { root, ..search.letters }))
    }
}

struct Search<'a> {
    moves: &'a Moves,
    letters: Letters,
    /// What some bits have left of every state's diagram.
    columns: Subsets<Ref>,
    /// The diagram of the classes for each column.
    results: Vec<Ref>,
    most: usize,
}

impl Search<'_> {
    fn split(&mut self, column: &[Ref], meter: &mut Meter<'_>) -> Result<Option<Ref>, Stop> {
        meter.spend(column.len() / 4)?;
        let at = number(self.columns.intern(column, meter)?);
        if let Some(&known) = self.results.get(at) {
            return Ok(Some(known));
        }
        if at > self.most {
            return Ok(None);
        }
        self.results.push(Ref::NONE);
        let nodes = &self.moves.graph.nodes;
        let level = column.iter().map(|&it| open(nodes, it).level).min().unwrap_or(LEAF_LEVEL);
        if level == LEAF_LEVEL {
            let edges = (0..).zip(column).flat_map(|(source, &targets)| {
                self.moves.subsets.members(targets).iter().map(move |it| (source, it.state().0))
            });
            self.results[at] = numbered(self.letters.edges.len());
            self.letters.edges.push(edges.collect());
            return Ok(Some(self.results[at]));
        }
        let after = |bit: bool| {
            Vec::from_iter(column.iter().map(|&diagram| match open(nodes, diagram) {
                node if node.level != level => diagram,
                node if bit => node.high,
                node => node.low,
            }))
        };
        let Some(low) = self.split(&after(false), meter)? else { return Ok(None) };
        let Some(high) = self.split(&after(true), meter)? else { return Ok(None) };
        self.results[at] = Ref::node(self.letters.nodes.len());
        self.letters.nodes.push(Node { level, low, high });
        Ok(Some(self.results[at]))
    }
}
