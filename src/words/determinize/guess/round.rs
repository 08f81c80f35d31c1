//! One guess, and the attempt to prove it.

use std::collections::VecDeque;

use super::claims::{Claim, Claims};
use super::pairs::Pairs;
use super::signatures::{Lessons, Signatures, is_within};
use crate::diagram::subsets::{Subsets, number, numbered};
use crate::diagram::{Node, NodeStore, Ref};
use crate::limits::{Meter, Stop};
use crate::words::Dfa;
use crate::words::determinize::moves::Moves;
use crate::words::determinize::subsets::NOTHING;
use crate::words::determinize::walk::{Reached, Visitor, Walk};

/// The parts of a round. They get equal steps, since any of them may be where the mistakes show.
#[derive(Clone, Copy)]
enum Job {
    Define,
    Check,
    Pair,
}

pub(super) struct Round {
    facts: Facts,
    /// The diagrams of the first states.
    roots: Vec<Ref>,
    /// By [`Job`], each with its steps.
    walks: [(Walk, u64); 3],
    /// The steps that the round had taken at its first mismatch.
    refuted_at: Option<u64>,
    set: Vec<Ref>,
}

/// What the walks find out.
struct Facts {
    signatures: Signatures,
    /// The signature of each state of the guess.
    states: Subsets<u64>,
    store: NodeStore,
    claims: Claims,
    /// The first claim of each state, whose successors are the state's.
    defining: Vec<Claim>,
    unchecked: VecDeque<Claim>,
    pairs: Pairs,
    lessons: Lessons,
    signature: Vec<u64>,
}

impl Round {
    pub(super) fn new(
        signatures: Signatures,
        moves: &Moves,
        meter: &mut Meter<'_>,
    ) -> Result<Self, Stop> {
        let mut facts = Facts {
            signatures,
            states: Subsets::new([].into_iter(), meter)?,
            store: NodeStore::new(0, meter)?,
            claims: Claims::new(meter)?,
            defining: Vec::new(),
            unchecked: VecDeque::new(),
            pairs: Pairs::new(moves.states()),
            lessons: Lessons::default(),
            signature: Vec::new(),
        };
        let start = facts.state_of(moves.initial(), meter)?.0;
        facts.pairs.meet(start, moves.initial(), |_| true, meter)?;
        let walk = || Walk::new(moves, meter).map(|walk| (walk, 0));
        let walks = [walk()?, walk()?, walk()?];
        Ok(Self { facts, roots: Vec::new(), walks, refuted_at: None, set: Vec::new() })
    }

    /// Works until the guess is proven, or until enough is learned from its mistakes.
    pub(super) fn is_proven(&mut self, moves: &Moves, meter: &mut Meter<'_>) -> Result<bool, Stop> {
        loop {
            let spent: u64 = self.walks.iter().map(|(_, spent)| spent).sum();
            let Facts { lessons, signatures, .. } = &self.facts;
            if lessons.count > 0 {
                let refuted_at = *self.refuted_at.get_or_insert(spent);
                let restart = (moves.size() + moves.states() * signatures.width) as u64 / 4;
                if lessons.count >= 64 * signatures.width.div_ceil(2)
                    || spent > meter.tuning().learning_patience * (refuted_at + restart)
                {
                    return Ok(false);
                }
            }
            let ready =
                [Job::Define, Job::Check, Job::Pair].into_iter().filter(|&job| self.is_ready(job));
            let Some(job) = ready.min_by_key(|&job| self.walks[job as usize].1) else {
                return Ok(lessons.count == 0);
            };
            let before = meter.spent();
            let outcome = self.walk(job, moves, meter);
            self.walks[job as usize].1 += meter.spent() - before;
            outcome?;
        }
    }

    fn is_ready(&self, job: Job) -> bool {
        let has_diagram = |state: Ref| number(state) < self.roots.len();
        match job {
            Job::Define => self.roots.len() < self.facts.defining.len(),
            Job::Check => {
                self.facts.unchecked.front().is_some_and(|&claim| {
                    has_diagram(self.facts.claims.read(claim, &mut Vec::new()))
                })
            }
            Job::Pair => self.facts.pairs.next().is_some_and(has_diagram),
        }
    }

    fn walk(&mut self, job: Job, moves: &Moves, meter: &mut Meter<'_>) -> Result<(), Stop> {
        let Self { facts, roots, set, .. } = self;
        let walk = &mut self.walks[job as usize].0;
        match job {
            Job::Define => {
                facts.claims.read(facts.defining[roots.len()], set);
                let root = walk.run(moves, set, NOTHING, &mut Defining(facts), meter)?;
                roots.push(root);
            }
            Job::Check => {
                let state = facts.claims.read(facts.unchecked[0], set);
                walk.run(moves, set, roots[number(state)], &mut Checking(facts), meter)?;
                facts.unchecked.pop_front();
            }
            Job::Pair => {
                let state = facts.pairs.next().expect("the job is ready");
                let others = facts.pairs.take();
                walk.run(moves, &others, roots[number(state)], &mut Pairing(facts), meter)
                    .inspect_err(|_| facts.pairs.put_back(state, others))?;
            }
        }
        Ok(())
    }

    pub(super) fn states(&self) -> usize {
        self.facts.states.len()
    }

    /// The tests for the next round.
    pub(super) fn better_signatures(
        &self,
        moves: &Moves,
        meter: &mut Meter<'_>,
    ) -> Result<Signatures, Stop> {
        self.facts.signatures.with(&self.facts.lessons, moves, meter)
    }

    pub(super) fn take_guess(&mut self, moves: &Moves) -> Dfa {
        let Facts { states, store, .. } = &mut self.facts;
        let status =
            (0..states.len()).map(|state| (states.members(numbered(state))[0] & 1 == 1).into());
        moves.dfa(
            std::mem::take(&mut store.nodes),
            std::mem::take(&mut self.roots),
            status.collect(),
        )
    }
}

impl Facts {
    /// The state with the signature of the set, and whether it is new. Then the set defines it.
    fn state_of(&mut self, set: &[Ref], meter: &mut Meter<'_>) -> Result<(Ref, bool), Stop> {
        meter.spend(2 + set.len() * (4 + self.signatures.width) / 24)?;
        self.signatures.of_set(set, &mut self.signature);
        let state = self.states.intern(&self.signature, meter)?;
        let is_new = number(state) == self.defining.len();
        if is_new {
            let few = meter.without_pause(|meter| self.signatures.shrink(set, meter))?;
            self.defining.push(self.claims.add(state, &few, meter)?);
        }
        Ok((state, is_new))
    }

    /// Claims a few of the set, which has at least the signature of the state.
    fn claim(&mut self, state: Ref, set: &[Ref], meter: &mut Meter<'_>) -> Result<(), Stop> {
        let few = self.signatures.shrink(set, meter)?;
        self.unchecked.push_back(self.claims.add(state, &few, meter)?);
        Ok(())
    }
}

/// Makes the diagram of a state from the successors of its first claim.
struct Defining<'a>(&'a mut Facts);

impl Visitor for Defining<'_> {
    fn leaf(&mut self, _: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let (state, is_new) = self.0.state_of(&reached.members, meter)?;
        if !is_new && !self.0.claims.cover(state, reached, meter)? {
            self.0.claim(state, &reached.members, meter)?;
        }
        Ok(state)
    }

    fn node(&mut self, node: Node, meter: &Meter<'_>) -> Result<Ref, Stop> {
        self.0.store.make(node.level, node.low, node.high, meter)
    }
}

/// Holds another claim against the diagram of its state.
struct Checking<'a>(&'a mut Facts);

impl Visitor for Checking<'_> {
    fn guide_nodes(&self) -> &[Node] {
        &self.0.store.nodes
    }

    fn leaf(&mut self, state: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let facts = &mut *self.0;
        if !facts.claims.cover(state, reached, meter)? {
            meter.spend(reached.members.len() * (4 + facts.signatures.width) / 24)?;
            facts.signatures.of_set(&reached.members, &mut facts.signature);
            let (expected, found) = (facts.states.members(state), &facts.signature[..]);
            if expected == found {
                facts.claim(state, &reached.members, meter)?;
            } else if is_within(found, expected) {
                facts.lessons.learn(&reached.letter, expected, found);
            } else {
                facts.lessons.learn(&reached.letter, found, expected);
            }
        }
        Ok(state)
    }
}

/// Meets the successors of a state's unexplored pairs.
struct Pairing<'a>(&'a mut Facts);

impl Visitor for Pairing<'_> {
    const IS_BY_MEMBER: bool = true;

    fn guide_nodes(&self) -> &[Node] {
        &self.0.store.nodes
    }

    fn leaf(&mut self, state: Ref, reached: &Reached, meter: &mut Meter<'_>) -> Result<Ref, Stop> {
        let Facts { signatures, states, pairs, lessons, .. } = &mut *self.0;
        let allowed = states.members(state);
        let fits = |other: Ref| {
            let fits = is_within(signatures.of(other), allowed);
            if !fits {
                lessons.learn(&reached.letter, signatures.of(other), allowed);
            }
            fits
        };
        pairs.meet(state, &reached.members, fits, meter)?;
        Ok(state)
    }
}
