//! The subset construction on unions of diagrams, pruned by simulation once it starts to blow up.
//!
//! It needs no preparation, so it is the fastest way wherever the subsets are few.

use rustc_hash::FxHashSet;

use super::extract::extract;
use super::pruning::{Pruning, unions_of};
use super::simulation::Simulation;
use super::subsets::{EVERYTHING, NOTHING, state_of};
use super::way::{Begun, Determinizer, Task, USUAL_HANDICAP, Way};
use crate::diagram::subsets::{number, numbered};
use crate::diagram::union::Unions;
use crate::diagram::{Ref, StateId, Status};
use crate::limits::{Meter, Stop, with_stack_for};
use crate::words::{Dfa, Nfa};

pub(super) const WAY: Way = Way { name: "subsets", begin };

fn begin(task: &Task, meter: &mut Meter<'_>) -> Begun {
    Ok(Box::new(Construction {
        accepts: [&[false, true], &task.nfa.accepts[..]].concat(),
        unions: unions_of(&task.nfa, task.nfa.states(), meter)?,
        may_prune: task.may_prune,
        spent: 0,
        uniting: 0,
        states: Vec::new(),
        roots: Vec::new(),
        state_of_subset: Vec::new(),
        visited: Vec::new(),
        signatures: FxHashSet::default(),
        sampled: 0,
    }))
}

struct Construction {
    /// By simple subset.
    accepts: Vec<bool>,
    unions: Unions<Nfa, Pruning>,
    may_prune: bool,
    /// The steps of its turns so far.
    spent: u64,
    /// The steps that uniting the members' successors has taken, searches included.
    uniting: u64,
    /// The subset of each of the result's states.
    states: Vec<Ref>,
    /// The diagrams of the first of those.
    roots: Vec<Ref>,
    /// The leaf of the result for each subset, or `Ref::NONE`.
    state_of_subset: Vec<Ref>,
    /// The nodes whose leaves have their states.
    visited: Vec<bool>,
    /// Hashes of the sample words that each of the first `sampled` states accepts.
    signatures: FxHashSet<u64>,
    sampled: usize,
}

impl Determinizer for Construction {
    fn go_on(&mut self, meter: &mut Meter<'_>) -> Result<Dfa, Stop> {
        with_stack_for(3 * self.source().tracks.len(), || {
            let before = meter.spent();
            let start = self.explore(meter).inspect_err(|_| {
                self.spent += meter.spent() - before;
                meter.reached = Some((self.states.len(), self.unions.store.nodes.len()));
                self.sample_states();
            })?;
            self.finish(start, meter)
        })
    }

    /// Its steps miss the processor's cache, and take about three times as long as the others'.
    /// Beyond that, its share depends on how many of its subsets are needless, and on
    /// how many are still to be explored.
    fn handicap(&self, estimate: usize) -> u64 {
        let found = self.states.len();
        let per_state = self.source_size() / self.source().states() as u64;
        let is_brisk = self.spent <= 32 * per_state * found as u64;
        // Where the work is in the diagrams and not in the subsets, the other ways only walk more.
        let is_wide = self.unions.store.nodes.len() > 32 * self.unions.leaves.subsets.len();
        let is_closing = 4 * self.roots.len() > 3 * found;
        match found / estimate.max(1) {
            0..4 if is_brisk => USUAL_HANDICAP / 4,
            _ if is_wide && is_closing => USUAL_HANDICAP / 4,
            _ if is_wide || is_closing => USUAL_HANDICAP,
            0..16 => 3 * USUAL_HANDICAP,
            _ => 6 * USUAL_HANDICAP,
        }
    }

    /// States that sample words tell apart.
    fn estimate(&self) -> usize {
        self.signatures.len()
    }
}

impl Construction {
    fn source(&self) -> &Nfa {
        &self.unions.source.nodes
    }

    /// Finds all states, and returns the diagram of the first letter.
    fn explore(&mut self, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let start = self.unions.project(self.source().graph.start, meter)?;
        self.discover(start, meter)?;
        let mut members = Vec::new();
        while let Some(&subset) = self.states.get(self.roots.len()) {
            if self.may_prune
                && self.unions.leaves.simulation.is_none()
                && self.is_blowing_up(meter)
            {
                self.start_pruning(meter)?;
            }
            let subset = self.unions.leaves.prune(subset, meter)?;
            members.extend_from_slice(self.unions.leaves.subsets.members(subset));
            meter.spend(members.len())?;
            for member in &mut members {
                *member = self.successors(*member, meter)?;
            }
            let before = meter.spent();
            self.allow_searches(meter);
            let mut successors = NOTHING;
            for own in members.drain(..).rev() {
                successors = self.unions.unite(successors, own, meter)?;
            }
            self.discover(successors, meter)?;
            self.uniting += meter.spent() - before;
            self.roots.push(successors);
        }
        Ok(start)
    }

    /// Looks at a bounded number of the states, for [`Determinizer::estimate`].
    fn sample_states(&mut self) {
        const MOST: usize = 1 << 18;
        let Pruning { subsets, simulation: Some(simulation), .. } = &self.unions.leaves else {
            return;
        };
        let new = &self.states[self.sampled..self.states.len().min(MOST)];
        self.signatures.extend(new.iter().map(|&it| simulation.samples.hash(subsets.members(it))));
        self.sampled += new.len();
    }

    fn source_size(&self) -> u64 {
        self.source().size() as u64
    }

    /// Whether the states that are known promise more work than it takes to prepare pruning.
    fn is_blowing_up(&self, meter: &Meter<'_>) -> bool {
        let expected = self.uniting * self.states.len() as u64 / (self.roots.len() as u64 + 1);
        // A result that outgrows its source by half is likely to grow on.
        let has_outgrown = 2 * self.states.len() > 3 * self.source().states();
        expected > self.source_size() + if has_outgrown { 0 } else { meter.tuning().least_to_prune }
    }

    fn start_pruning(&mut self, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let simple = (0..self.unions.leaves.subsets.simple()).map(numbered);
        let roots =
            simple.map(|member| self.successors(member, meter)).collect::<Result<_, _>>()?;
        let graph = extract(&self.unions.store.nodes, NOTHING, roots, |subset| subset, meter)?;
        let simulation =
            Simulation::new(graph, self.accepts.clone(), &self.unions.leaves.subsets, meter)?;
        self.unions.leaves.prune_by(simulation, meter)?;
        self.unions.clear_cache();
        self.allow_searches(meter);
        Ok(())
    }

    /// Searches get as many steps as the unions take, and an advance, since they prove nothing
    /// before they end. Proofs earn more: the subsets that are made during a pause stay unpruned.
    fn allow_searches(&mut self, meter: &Meter<'_>) {
        let advance = meter.tuning().simulation_advance * self.source_size()
            + 2 * meter.tuning().least_to_prune;
        if let Some(simulation) = &mut self.unions.leaves.simulation {
            let own = self.uniting.saturating_sub(simulation.spent);
            simulation.allowance = own + advance + 2 * simulation.proven;
        }
    }

    /// The diagram of a simple subset.
    fn successors(&mut self, member: Ref, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        match member {
            NOTHING | EVERYTHING => Ok(member),
            _ => self.unions.project(self.source().graph.roots[state_of(member).index()], meter),
        }
    }

    /// Makes states of the diagram's leaves.
    fn discover(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<(), Stop> {
        self.visited.resize(self.unions.store.nodes.len(), false);
        self.state_of_subset.resize(self.unions.leaves.subsets.len(), Ref::NONE);
        self.visit(diagram, meter)
    }

    #[inline]
    fn visit(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let is_known = if diagram.is_leaf() {
            self.state_of_subset[number(diagram)] != Ref::NONE
        } else {
            self.visited[diagram.index()]
        };
        if is_known { Ok(()) } else { self.visit_anew(diagram, meter) }
    }

    fn visit_anew(&mut self, diagram: Ref, meter: &mut Meter<'_>) -> Result<(), Stop> {
        if !diagram.is_leaf() {
            let node = self.unions.store.nodes[diagram.index()];
            self.visit(node.low, meter)?;
            self.visit(node.high, meter)?;
            self.visited[diagram.index()] = true;
            return Ok(());
        }
        let pruned = self.unions.leaves.prune(diagram, meter)?;
        self.state_of_subset.resize(self.unions.leaves.subsets.len(), Ref::NONE);
        if self.state_of_subset[number(pruned)] == Ref::NONE {
            self.state_of_subset[number(pruned)] = Ref::leaf(StateId(self.states.len() as u32));
            self.states.push(pruned);
        }
        self.state_of_subset[number(diagram)] = self.state_of_subset[number(pruned)];
        Ok(())
    }

    /// The result. The tables are freed before its nodes are copied.
    fn finish(&mut self, start: Ref, meter: &Meter<'_>) -> Result<Dfa, Stop> {
        let status = self.states.iter().map(|&subset| {
            let members = self.unions.leaves.subsets.members(subset);
            Status::from(members.iter().any(|&member| self.accepts[number(member)]))
        });
        let status = status.collect();
        let tracks = self.source().tracks.clone();
        let nodes = std::mem::take(&mut self.unions.store.nodes);
        self.unions.clear(Pruning::new(0, meter)?, meter)?;
        self.visited = Vec::new();
        let roots = std::mem::take(&mut self.roots);
        let state = |subset| self.state_of_subset[number(subset)];
        Ok(Dfa::new(extract(&nodes, start, roots, state, meter)?, status, tracks))
    }
}
