//! Projection: forgetting tracks, and determinizing by the subset construction.

mod extract;
mod pruning;
mod samples;
mod simulation;
mod subsets;

use super::{Dfa, Graph};
use crate::diagram::subsets::{number, numbered};
use crate::diagram::union::{Source, Unions};
use crate::diagram::{Node, Ref, StateId, Status, Track};
use crate::limits::{Meter, Stop, with_stack_for};
use extract::extract;
use pruning::Pruning;
use simulation::Simulation;
use subsets::{EVERYTHING, NOTHING, singleton, state_of};

/// How to project.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    /// Whether the forgotten tracks may go on after the word, while the others are padding.
    pub padded: bool,
    /// Whether to drop from a subset the states that another member simulates.
    pub pruned: bool,
}

impl Dfa {
    /// Accepts a word if this minimal automaton does for some bits on the tracks in `forget`.
    pub(crate) fn project(
        &self,
        forget: impl Fn(Track) -> bool,
        how: Projection,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let forgotten: Vec<bool> = self.tracks.iter().map(|&track| forget(track)).collect();
        let mut accepts = if how.padded {
            self.can_accept(|level| forgotten[level as usize], meter)?
        } else {
            self.status.iter().map(|&status| status == Status::Accept).collect()
        };
        // The subsets `NOTHING` and `EVERYTHING` come before the states.
        accepts.splice(..0, [false, true]);
        let graph = self.graph();
        let source = Source { states: self.states(), nodes: &graph.nodes[..], forgotten };
        let mut unions = Unions::new(source, Pruning::new(self.states(), meter)?, 2, meter)?;
        for sink in self.sinks() {
            unions
                .replace(sink, if accepts[number(singleton(sink))] { EVERYTHING } else { NOTHING });
        }
        let mut construction = Construction {
            source: graph,
            accepts,
            unions,
            may_prune: how.pruned,
            uniting: 0,
            states: Vec::new(),
            state_of_subset: Vec::new(),
            visited: Vec::new(),
            meter,
        };
        with_stack_for(3 * self.tracks.len(), || {
            let (start, roots) = construction.explore().inspect_err(|_| {
                let nodes = construction.unions.store.nodes.len();
                construction.meter.reached = Some((construction.states.len(), nodes));
            })?;
            construction.finish(start, roots, self.tracks.clone())
        })
    }
}

struct Construction<'a, 'm> {
    source: &'a Graph,
    /// By simple subset.
    accepts: Vec<bool>,
    unions: Unions<&'a [Node], Pruning>,
    may_prune: bool,
    /// The steps that uniting the members' successors has taken, searches included.
    uniting: u64,
    /// The subset of each of the result's states.
    states: Vec<Ref>,
    /// The leaf of the result for each subset, or `Ref::NONE`.
    state_of_subset: Vec<Ref>,
    /// The nodes whose leaves have their states.
    visited: Vec<bool>,
    meter: &'a mut Meter<'m>,
}

impl Construction<'_, '_> {
    /// The diagrams of the first letter and of the states.
    fn explore(&mut self) -> Result<(Ref, Vec<Ref>), Stop> {
        let start = self.unions.project(self.source.start, self.meter)?;
        let (mut roots, mut members) = (Vec::new(), Vec::new());
        self.discover(start)?;
        while let Some(&subset) = self.states.get(roots.len()) {
            if self.may_prune
                && self.unions.leaves.simulation.is_none()
                && self.is_blowing_up(roots.len())
            {
                self.start_pruning()?;
            }
            let subset = self.unions.leaves.prune(subset, self.meter)?;
            members.extend_from_slice(self.unions.leaves.subsets.members(subset));
            self.meter.spend(members.len())?;
            for member in &mut members {
                *member = self.successors(*member)?;
            }
            let before = self.meter.spent();
            self.allow_searches();
            let mut successors = NOTHING;
            for own in members.drain(..).rev() {
                successors = self.unions.unite(successors, own, self.meter)?;
            }
            self.discover(successors)?;
            self.uniting += self.meter.spent() - before;
            roots.push(successors);
        }
        Ok((start, roots))
    }

    fn source_size(&self) -> u64 {
        (self.source.nodes.len() + self.source.roots.len()) as u64
    }

    /// Whether the states that are known promise more work than it takes to prepare pruning.
    fn is_blowing_up(&self, explored: usize) -> bool {
        let expected = self.uniting * self.states.len() as u64 / (explored as u64 + 1);
        // A result that outgrows its source by half is likely to grow on.
        let has_outgrown = 2 * self.states.len() > 3 * self.source.roots.len();
        expected
            > self.source_size() + if has_outgrown { 0 } else { self.meter.tuning().least_to_prune }
    }

    fn start_pruning(&mut self) -> Result<(), Stop> {
        let simple = (0..self.unions.leaves.subsets.simple()).map(numbered);
        let roots = simple.map(|member| self.successors(member)).collect::<Result<_, _>>()?;
        let graph = extract(&self.unions.store.nodes, NOTHING, roots, |subset| subset, self.meter)?;
        let simulation =
            Simulation::new(graph, self.accepts.clone(), &self.unions.leaves.subsets, self.meter)?;
        self.unions.leaves.prune_by(simulation, self.meter)?;
        self.unions.clear_cache();
        self.allow_searches();
        Ok(())
    }

    /// Searches get as many steps as the unions take, and an advance, since they prove nothing
    /// before they end. Proofs earn more: the subsets that are made during a pause stay unpruned.
    fn allow_searches(&mut self) {
        let advance = self.meter.tuning().simulation_advance * self.source_size()
            + 2 * self.meter.tuning().least_to_prune;
        if let Some(simulation) = &mut self.unions.leaves.simulation {
            let own = self.uniting.saturating_sub(simulation.spent);
            simulation.allowance = own + advance + 2 * simulation.proven;
        }
    }

    /// The diagram of a simple subset.
    fn successors(&mut self, member: Ref) -> Result<Ref, Stop> {
        match member {
            NOTHING | EVERYTHING => Ok(member),
            _ => self.unions.project(self.source.roots[state_of(member).index()], self.meter),
        }
    }

    /// Makes states of the diagram's leaves.
    fn discover(&mut self, diagram: Ref) -> Result<(), Stop> {
        self.visited.resize(self.unions.store.nodes.len(), false);
        self.state_of_subset.resize(self.unions.leaves.subsets.len(), Ref::NONE);
        self.visit(diagram)
    }

    #[inline]
    fn visit(&mut self, diagram: Ref) -> Result<(), Stop> {
        let is_known = if diagram.is_leaf() {
            self.state_of_subset[number(diagram)] != Ref::NONE
        } else {
            self.visited[diagram.index()]
        };
        if is_known { Ok(()) } else { self.visit_anew(diagram) }
    }

    fn visit_anew(&mut self, diagram: Ref) -> Result<(), Stop> {
        if !diagram.is_leaf() {
            self.visited[diagram.index()] = true;
            let node = self.unions.store.nodes[diagram.index()];
            self.visit(node.low)?;
            return self.visit(node.high);
        }
        let pruned = self.unions.leaves.prune(diagram, self.meter)?;
        self.state_of_subset.resize(self.unions.leaves.subsets.len(), Ref::NONE);
        if self.state_of_subset[number(pruned)] == Ref::NONE {
            self.state_of_subset[number(pruned)] = Ref::leaf(StateId(self.states.len() as u32));
            self.states.push(pruned);
        }
        self.state_of_subset[number(diagram)] = self.state_of_subset[number(pruned)];
        Ok(())
    }

    /// The result. The tables are freed before its nodes are copied.
    fn finish(self, start: Ref, roots: Vec<Ref>, tracks: Vec<Track>) -> Result<Dfa, Stop> {
        let status = self.states.iter().map(|&subset| {
            let members = self.unions.leaves.subsets.members(subset);
            Status::from(members.iter().any(|&member| self.accepts[number(member)]))
        });
        let status = status.collect();
        let nodes = { self.unions }.store.nodes;
        drop(self.visited);
        let state = |subset| self.state_of_subset[number(subset)];
        Ok(Dfa::new(extract(&nodes, start, roots, state, self.meter)?, status, tracks))
    }
}
