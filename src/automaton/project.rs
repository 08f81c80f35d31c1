//! Projection: forgetting tracks, and determinizing by the subset construction.

use hashbrown::HashTable;

use super::inclusion::Inclusion;
use super::table::{PairMap, mix};
use super::{
    Dfa, Graph, Meter, Node, NodeStore, Ref, StateId, Status, Stop, Track, descend, open,
    with_stack_for,
};

/// How to project.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    /// Whether the forgotten tracks may go on after the word, while the others are padding.
    pub padded: bool,
    /// Whether to drop from a subset the states whose language another member covers.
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
        let accepts = if how.padded {
            self.can_accept(|level| forgotten[level as usize], meter)?
        } else {
            self.status.iter().map(|&status| status == Status::Accept).collect()
        };
        let mut construction = Construction {
            source: self,
            forgotten,
            dead: self.sink(Status::Reject),
            full: self.sink(Status::Accept),
            subsets: Subsets::new(),
            store: NodeStore::new(self.nodes(), meter)?,
            projected: meter.filled(Ref::NONE, self.size())?,
            unions: PairMap::new(self.size(), meter)?,
            inclusion: if how.pruned { Some(Inclusion::new(self, meter)?) } else { None },
            began: meter.spent(),
            merged: Vec::new(),
            output: Output::default(),
            meter,
        };
        let graph =
            with_stack_for(2 * self.tracks.len(), || construction.explore()).inspect_err(|_| {
                construction.meter.reached =
                    Some((construction.output.subsets.len(), construction.store.nodes.len()));
            })?;
        let status = construction.output.subsets.iter().map(|&subset| {
            let members = construction.subsets.members(subset);
            Status::from(subset == EVERYTHING || members.iter().any(|q| accepts[q.index()]))
        });
        Ok(Self::new(graph, status.collect(), self.tracks.clone()))
    }
}

/// The empty subset, as a leaf of the construction's diagrams.
const NOTHING: Ref = Ref(!0);
/// Stands for every subset that has the accepting sink.
const EVERYTHING: Ref = Ref(!1);

/// Sorted sets of states, each stored once.
struct Subsets {
    members: Vec<StateId>,
    /// Where the members of each subset begin, and at the end, where the last ones end.
    begin: Vec<usize>,
    /// Each subset with its hash, so that growing the table reads no members.
    index: HashTable<(u32, Ref)>,
}

impl Subsets {
    fn new() -> Self {
        Self { members: Vec::new(), begin: vec![0; 3], index: HashTable::new() }
    }

    fn members(&self, subset: Ref) -> &[StateId] {
        let at = subset.state().index();
        &self.members[self.begin[at]..self.begin[at + 1]]
    }

    fn intern(&mut self, members: &[StateId], meter: &Meter<'_>) -> Result<Ref, Stop> {
        let spread = |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = members.iter().fold(0, |hash, state| mix(hash, state.0.into())) as u32;
        let same = |&(other, subset): &(u32, Ref)| other == hash && self.members(subset) == members;
        if let Some(&(_, subset)) = self.index.find(spread(hash), same) {
            return Ok(subset);
        }
        if self.index.len() == self.index.capacity() {
            meter.budget().reserve(24 * self.index.len())?;
        }
        let subset = Ref::leaf(StateId(self.begin.len() as u32 - 1));
        self.members.extend_from_slice(members);
        self.begin.push(self.members.len());
        self.index.insert_unique(spread(hash), (hash, subset), |&(hash, _)| spread(hash));
        Ok(subset)
    }
}

/// The part of the construction's diagrams that the result's states use.
#[derive(Default)]
struct Output {
    nodes: Vec<Node>,
    /// The subset of each state.
    subsets: Vec<Ref>,
    /// The copy of each of the construction's nodes and subsets, or `Ref::NONE`.
    node_copies: Vec<Ref>,
    subset_copies: Vec<Ref>,
}

impl Output {
    fn copy(&mut self, nodes: &[Node], diagram: Ref) -> Ref {
        if diagram.is_leaf() {
            let copy = &mut self.subset_copies[diagram.state().index()];
            if *copy == Ref::NONE {
                *copy = Ref::leaf(StateId(self.subsets.len() as u32));
                self.subsets.push(diagram);
            }
            return *copy;
        }
        if self.node_copies[diagram.index()] == Ref::NONE {
            let node = nodes[diagram.index()];
            let (low, high) = (self.copy(nodes, node.low), self.copy(nodes, node.high));
            self.node_copies[diagram.index()] = Ref::node(self.nodes.len());
            self.nodes.push(Node { level: node.level, low, high });
        }
        self.node_copies[diagram.index()]
    }
}

struct Construction<'a, 'm> {
    source: &'a Dfa,
    /// By level.
    forgotten: Vec<bool>,
    dead: Option<StateId>,
    full: Option<StateId>,
    subsets: Subsets,
    /// Diagrams whose leaves are subsets.
    store: NodeStore,
    /// Each of the source's diagrams without the forgotten tracks, or `Ref::NONE`.
    projected: Vec<Ref>,
    unions: PairMap,
    inclusion: Option<Inclusion<'a>>,
    /// The meter's count at the start.
    began: u64,
    merged: Vec<StateId>,
    output: Output,
    meter: &'a mut Meter<'m>,
}

impl Construction<'_, '_> {
    fn explore(&mut self) -> Result<Graph, Stop> {
        let source = self.source.graph();
        let start = self.project(source.start)?;
        let start = self.publish(start);
        let mut roots = Vec::new();
        let mut members = Vec::new();
        while let Some(&subset) = self.output.subsets.get(roots.len()) {
            members.extend_from_slice(self.subsets.members(subset));
            self.meter.spend(members.len())?;
            let mut successors = if subset == EVERYTHING { EVERYTHING } else { NOTHING };
            for member in members.drain(..) {
                let own = self.project(source.roots[member.index()])?;
                successors = self.union(successors, own)?;
            }
            roots.push(self.publish(successors));
        }
        Ok(Graph { nodes: std::mem::take(&mut self.output.nodes), roots, start })
    }

    fn publish(&mut self, diagram: Ref) -> Ref {
        self.output.node_copies.resize(self.store.nodes.len(), Ref::NONE);
        self.output.subset_copies.resize(self.subsets.begin.len(), Ref::NONE);
        self.output.copy(&self.store.nodes, diagram)
    }

    fn project(&mut self, diagram: Ref) -> Result<Ref, Stop> {
        let slot = diagram.slot(self.source.states());
        if self.projected[slot] != Ref::NONE {
            return Ok(self.projected[slot]);
        }
        self.meter.step()?;
        let result = if diagram.is_leaf() {
            match Some(diagram.state()) {
                state if state == self.dead => NOTHING,
                state if state == self.full => EVERYTHING,
                _ => self.subsets.intern(&[diagram.state()], self.meter)?,
            }
        } else {
            let node = self.source.graph.nodes[diagram.index()];
            let (low, high) = (self.project(node.low)?, self.project(node.high)?);
            if self.forgotten[node.level as usize] {
                self.union(low, high)?
            } else {
                self.store.make(node.level, low, high, self.meter)?
            }
        };
        self.projected[slot] = result;
        Ok(result)
    }

    fn union(&mut self, a: Ref, b: Ref) -> Result<Ref, Stop> {
        if a == b || b == NOTHING || a == EVERYTHING {
            return Ok(a);
        }
        if a == NOTHING || b == EVERYTHING {
            return Ok(b);
        }
        let (a, b) = (a.min(b), a.max(b));
        if let Some(known) = self.unions.get(a, b) {
            return Ok(known);
        }
        self.meter.step()?;
        let result = if b.is_leaf() {
            self.merge(a, b)?
        } else {
            let nodes = &self.store.nodes;
            let (level, [low, high]) = descend((a, open(nodes, a)), (b, open(nodes, b)));
            let low = self.union(low.0, low.1)?;
            let high = self.union(high.0, high.1)?;
            self.store.make(level, low, high, self.meter)?
        };
        self.unions.set(a, b, result, self.meter)?;
        Ok(result)
    }

    /// The union of two subsets. A state whose language a member of the other subset covers adds
    /// nothing to the union's language, before the projection and hence after it.
    fn merge(&mut self, a: Ref, b: Ref) -> Result<Ref, Stop> {
        let (a, b) = (self.subsets.members(a), self.subsets.members(b));
        self.meter.spend((a.len() + b.len()) / 8)?;
        self.merged.clear();
        self.merged.extend_from_slice(a);
        // Until the subsets outnumber the states, nothing has blown up that pruning could stop.
        let growth = self.output.subsets.len() / self.source.states();
        for &new in b.iter().filter(|new| a.binary_search(new).is_err()) {
            let mut covered = false;
            if let Some(inclusion) = self.inclusion.as_mut().filter(|_| growth > 0) {
                let may_search = inclusion.is_affordable(self.meter.spent() - self.began, growth);
                let mut at = 0;
                while !covered && let Some(&old) = self.merged.get(at) {
                    covered = inclusion.holds(new, old, may_search, self.meter)?;
                    if !covered && inclusion.holds(old, new, may_search, self.meter)? {
                        self.merged.remove(at);
                        self.meter.pruned += 1;
                    } else {
                        at += 1;
                    }
                }
                self.meter.pruned += u64::from(covered);
                self.meter.spend(at / 4)?;
            }
            if !covered {
                self.merged.insert(self.merged.partition_point(|&old| old < new), new);
            }
        }
        self.subsets.intern(&self.merged, self.meter)
    }
}
