//! Assignments to try: all shallow ones, and some deeper ones.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::program::{Binder, Kind, Program};
use super::world::{Node, Nodes, random_value, spanned, type_of};

/// All assignments of a depth are taken if there are at most so many.
const MAX_ENUMERATED: usize = 200;
const RANDOM_PER_DEPTH: usize = 16;
/// A quantifier may try each subset of the extent.
const MAX_EXTENT: usize = 6;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Boolean(bool),
    Node(Node),
    Set(Nodes),
}

/// A value for each of [`Program::free`].
pub type Sample = Vec<Value>;

impl Value {
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let (node, set) = match self {
            Self::Boolean(_) => (None, None),
            Self::Node(node) => (Some(node), None),
            Self::Set(set) => (None, Some(set)),
        };
        node.into_iter().chain(set.into_iter().flatten()).copied()
    }

    pub fn moved(&self, step: impl Fn(Node) -> Node) -> Self {
        match self {
            Self::Node(node) => Self::Node(step(*node)),
            _ => Self::Set(self.nodes().map(step).collect()),
        }
    }
}

impl Program {
    /// The extent, if there is one, and then the free variables.
    pub fn free(&self) -> impl Iterator<Item = &Binder> {
        self.extent.iter().chain(&self.variables)
    }
}

pub fn subsets(nodes: &[Node]) -> impl Iterator<Item = Nodes> {
    let subset = move |bits: usize| (0..).zip(nodes).filter(move |it| bits >> it.0 & 1 == 1);
    (0..1 << nodes.len()).map(move |bits| subset(bits).map(|it| *it.1).collect())
}

/// The depth and the number of 1s, in which a witness is least.
pub fn size(sample: &Sample) -> (usize, usize) {
    let nodes = || sample.iter().flat_map(Value::nodes);
    let booleans = sample.iter().filter(|&value| *value == Value::Boolean(true));
    (nodes().map(Node::level).max().unwrap_or(0), nodes().count() + booleans.count())
}

pub fn samples(program: &Program, rng: &mut Rng) -> BTreeSet<Sample> {
    let mut samples = BTreeSet::new();
    for depth in 0..=4 {
        let nodes = Vec::from_iter(program.world.nodes(depth));
        samples.extend(all_among(program, &nodes).unwrap_or_else(|| {
            Vec::from_iter((0..RANDOM_PER_DEPTH).map(|_| random_among(program, &nodes, rng)))
        }));
    }
    samples.retain(|it| program.extent.is_none() || it[0].nodes().count() <= MAX_EXTENT);
    samples
}

fn all_among(program: &Program, nodes: &[Node]) -> Option<Vec<Sample>> {
    let mut all = vec![Vec::new()];
    for binder in program.free() {
        let values: Vec<Value> = match binder.kind {
            Kind::Boolean => [false, true].map(Value::Boolean).into(),
            Kind::Node => nodes.iter().copied().map(Value::Node).collect(),
            _ if nodes.len() < 8 => subsets(nodes).map(Value::Set).collect(),
            _ => return None,
        };
        if all.len() * values.len() > MAX_ENUMERATED {
            return None;
        }
        let longer = |value| all.iter().map(move |it| [it, std::slice::from_ref(value)].concat());
        all = values.iter().flat_map(longer).collect();
    }
    Some(all)
}

/// Most are made to meet what the declarations demand, which few would do by chance.
fn random_among(program: &Program, nodes: &[Node], rng: &mut Rng) -> Sample {
    let mut sample = Vec::from_iter(program.free().map(|binder| {
        let is_listed =
            |node: &Node| binder.list.contains(&program.world.universes()[node.universe]);
        let listed = Vec::from_iter(nodes.iter().copied().filter(is_listed));
        let nodes = if listed.is_empty() || rng.u8(..8) == 0 { nodes } else { &listed };
        let (node, count) = (nodes[rng.usize(..nodes.len())], rng.usize(..4));
        match (binder.kind, binder.is_value.then(|| type_of(node)).flatten()) {
            (_, Some(of)) => Value::Set(spanned(node, &random_value(of, rng).1)),
            (Kind::Boolean, _) => Value::Boolean(rng.bool()),
            (Kind::Node, _) => Value::Node(node),
            _ => Value::Set((0..count).map(|_| nodes[rng.usize(..nodes.len())]).collect()),
        }
    }));
    if program.extent.is_some() && rng.u8(..8) > 0 {
        sample[0] =
            Value::Set(sample.iter().flat_map(Value::nodes).flat_map(Node::lineage).collect());
    }
    sample
}

/// The assignments that are a little smaller than this one.
pub fn shrunk(sample: &Sample) -> Vec<Sample> {
    let mut smaller = Vec::new();
    for (at, value) in sample.iter().enumerate() {
        let lesser = value.nodes().map(|node| match value {
            Value::Set(set) => Value::Set(set - &[node].into()),
            _ => Value::Node(node.up()),
        });
        let lesser =
            lesser.chain((*value == Value::Boolean(true)).then_some(Value::Boolean(false)));
        smaller.extend(lesser.map(|it| [&sample[..at], &[it], &sample[at + 1..]].concat()));
    }
    smaller
}
