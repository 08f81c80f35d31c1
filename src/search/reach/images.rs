//! The borders that can be reached, one image after the other.
//!
//! It searches from both ends of the word, since either side may be exponentially cheaper.

use oxidd::bdd::{BDDFunction as Bdd, BDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, HasLevel,
    Manager, ManagerRef, NodeID, Subst,
};
use rustc_hash::FxHashMap;

use crate::limits::Tuning;
use crate::search::circuit::{Bit, Condition, Network, System, arrange};
use crate::search::invariant::End;
use crate::search::invariant::diagram::{Decision, Diagram};

pub(super) enum Finding {
    Run,
    /// All borders that one side has reached, none of which is of the other end.
    Invariant(Diagram),
}

/// The search in one store.
pub(super) struct Images {
    /// The variable of each leaf of the step.
    variables: Vec<u32>,
    /// The leaves, and the gates of the step that are built so far.
    gates: Vec<Bdd>,
    /// What is still to go into `clusters`, the next last.
    conditions: Vec<Condition>,
    /// Their conjunction is the step, each with the leaves that it may read.
    clusters: Vec<(Bdd, Vec<usize>)>,
    sides: Vec<Side>,
}

/// The search from one end.
struct Side {
    origin: End,
    /// All borders so far, and the newest, in the leaves of the side that they are left from.
    reached: Bdd,
    frontier: Bdd,
    /// The borders at the other end.
    target: Bdd,
    /// For each cluster, the leaves that no later one reads, and that are not of the other side.
    done_with: Vec<Bdd>,
    /// From the other side's leaves to this one's.
    back: Subst<Bdd>,
    /// The image under way, and the number of clusters in it.
    partial: Option<(Bdd, usize)>,
    /// The nodes of all images so far.
    cost: usize,
}

fn diagram(gates: &[Bdd], bit: Bit) -> AllocResult<Bdd> {
    if bit.is_negated() { gates[bit.gate()].not() } else { Ok(gates[bit.gate()].clone()) }
}

fn all(gates: &[Bdd], bits: &[Bit]) -> AllocResult<Bdd> {
    bits.iter().rev().try_fold(gates[0].not()?, |all, &bit| match bit.is_negated() {
        true => gates[bit.gate()].imp_strict(&all),
        false => gates[bit.gate()].and(&all),
    })
}

/// Lists the decisions of a set that have no link yet, and gives the link to the set.
fn list(
    set: &Bdd,
    latch_of: &[usize],
    decisions: &mut Vec<Decision>,
    links: &mut FxHashMap<NodeID, usize>,
) -> usize {
    let node = set.with_manager_shared(|_, edge| oxidd::Edge::node_id(edge.raw()));
    if let Some(&link) = links.get(&node) {
        return link;
    }
    let Some((high, low)) = set.cofactors() else { return set.valid().into() };
    let [low, high] = [low, high].map(|part| list(&part, latch_of, decisions, links));
    let variable =
        set.with_manager_shared(|manager, edge| manager.get_node(edge).unwrap_inner().level());
    let link = decisions.len() + 2;
    decisions.push(Decision { latch: latch_of[variable as usize], low, high });
    links.insert(node, link);
    link
}

impl Images {
    pub(super) fn new(manager: &BDDManagerRef, system: &System) -> AllocResult<Self> {
        let (variables, conditions) = arrange(system);
        let gates = manager.with_manager_exclusive(|manager| {
            manager.add_vars(variables.len() as u32);
            let leaves = variables[1..].iter().map(|&variable| Bdd::var(manager, variable));
            std::iter::once(Ok(Bdd::f(manager))).chain(leaves).collect::<AllocResult<Vec<Bdd>>>()
        })?;
        let (clusters, sides) = Default::default();
        Ok(Self { variables, gates, conditions, clusters, sides })
    }

    /// Does a little of the work.
    pub(super) fn advance(
        &mut self,
        system: &System,
        tuning: &Tuning,
    ) -> AllocResult<Option<Finding>> {
        if let Some(operands) = system.step.gates.get(self.gates.len() - system.step.leaves) {
            self.gates.push(all(&self.gates, operands)?);
        } else if let Some(Condition { value, leaf, reads }) = self.conditions.pop() {
            let value = diagram(&self.gates, value)?;
            let condition =
                leaf.map_or(Ok(value.clone()), |leaf| value.equiv(&self.gates[leaf]))?;
            match self.clusters.last_mut().map(|last| (last.0.and(&condition), last)) {
                Some((Ok(both), last)) if both.node_count() <= tuning.reach_cluster => {
                    last.0 = both;
                    last.1.extend(reads);
                }
                _ => self.clusters.push((condition, reads)),
            }
        } else if self.sides.len() < 2 {
            let origin = if self.sides.is_empty() { End::Last } else { End::First };
            self.sides.push(self.side(system, origin)?);
        } else {
            let side = self.sides.iter_mut().min_by_key(|side| side.cost).expect("there are two");
            return Ok(side.advance(&self.clusters)?.map(|has_run| match has_run {
                true => Finding::Run,
                false => Finding::Invariant(side.invariant(system, &self.variables)),
            }));
        }
        Ok(None)
    }

    fn side(&self, system: &System, origin: End) -> AllocResult<Side> {
        let is_last = origin == End::Last;
        let System { latches, initial, last, step: Network { leaves, .. }, .. } = system;
        let pairs = latches
            .iter()
            .map(|it| if is_last { (it.after, it.before) } else { (it.before, it.after) });
        let (own, other): (Vec<usize>, Vec<usize>) = pairs.unzip();
        let borders = |network: &Network| {
            let mut gates =
                Vec::from_iter([&0].into_iter().chain(&own).map(|&leaf| self.gates[leaf].clone()));
            for operands in &network.gates {
                gates.push(all(&gates, operands)?);
            }
            all(&gates, &network.facts)
        };
        let (from, to) = if is_last { (last, initial) } else { (initial, last) };
        let (frontier, target) = (borders(from)?, borders(to)?);

        let mut last_reader = vec![Some(0); *leaves];
        for (at, (_, reads)) in self.clusters.iter().enumerate() {
            reads.iter().for_each(|&leaf| last_reader[leaf] = Some(at));
        }
        other.iter().chain([&0]).for_each(|&leaf| last_reader[leaf] = None);
        let done_with = (0..self.clusters.len()).map(|at| {
            let done = (0..*leaves).filter(|&leaf| last_reader[leaf] == Some(at));
            all(&self.gates, &Vec::from_iter(done.map(Bit::of_gate)))
        });
        Ok(Side {
            origin,
            reached: frontier.clone(),
            frontier,
            target,
            done_with: done_with.collect::<AllocResult<_>>()?,
            back: Subst::new(
                other.iter().map(|&leaf| self.variables[leaf]).collect(),
                own.iter().map(|&leaf| self.gates[leaf].clone()).collect(),
            ),
            partial: None,
            cost: 0,
        })
    }
}

impl Side {
    fn invariant(&self, system: &System, variables: &[u32]) -> Diagram {
        let mut latch_of = vec![0; variables.len()];
        for (at, latch) in system.latches.iter().enumerate() {
            let leaf = if self.origin == End::Last { latch.after } else { latch.before };
            latch_of[variables[leaf] as usize] = at;
        }
        let mut decisions = Vec::new();
        let root = list(&self.reached, &latch_of, &mut decisions, &mut FxHashMap::default());
        Diagram { origin: self.origin, decisions, root }
    }

    /// Does a part of an image. In the end, says whether there is a run.
    fn advance(&mut self, clusters: &[(Bdd, Vec<usize>)]) -> AllocResult<Option<bool>> {
        match self.partial.take() {
            None if !self.frontier.satisfiable() => return Ok(Some(false)),
            None if self.frontier.and(&self.target)?.satisfiable() => return Ok(Some(true)),
            None => self.partial = Some((self.frontier.clone(), 0)),
            Some((image, at)) if at < clusters.len() => {
                let image = image.apply_exists(
                    BooleanOperator::And,
                    &clusters[at].0,
                    &self.done_with[at],
                )?;
                self.cost += 16 + image.node_count();
                self.partial = Some((image, at + 1));
            }
            Some((image, _)) => {
                self.frontier = self.reached.imp_strict(&image.substitute(&self.back)?)?;
                self.reached = self.reached.or(&self.frontier)?;
            }
        }
        Ok(None)
    }
}
