//! Where diagrams lead, found in about the time that it takes to read them.
//!
//! Each node knows its targets if they are few, so what states share is looked at once. Only the
//! nodes with many targets are walked again for each state.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::answer::Automaton;
use crate::diagram::{Node, Ref, StateId};
use crate::limits::{Meter, Stop, deeper};
use crate::logic::Letters;

/// The most targets that a node knows.
const FEW: usize = 32;
/// The number of the empty list of targets.
const NO_TARGETS: u32 = 0;
/// In place of the number of a list: there are too many targets, or they were not asked for yet.
const MANY: u32 = u32::MAX - 1;
const UNKNOWN: u32 = u32::MAX;

/// An automaton's diagrams, in which levels are tracks and only real letters lead to a state.
pub(super) struct Branches<'a> {
    meter: &'a Meter<'a>,
    nodes: Vec<Node>,
    /// For each of the automaton's own nodes, the one that stands for it. Empty if it is itself.
    moved: Vec<Ref>,
    /// The track of the letter's most significant bit.
    first_letter_bit: u32,
    letter_bits: u32,
    codes: Vec<(u32, u32)>,
    /// Where bits lead that are no letter.
    nowhere: Ref,
    /// For each node, the number of the list of its targets.
    known: Vec<u32>,
    lists: Vec<Rc<[StateId]>>,
    numbers: FxHashMap<Rc<[StateId]>, u32>,
    steps: usize,
}

/// The upper part of one diagram, where nodes have many targets, with its edges turned round.
pub(super) struct Fan {
    pub root: Ref,
    /// Ascending.
    pub targets: Vec<StateId>,
    /// The nodes right above each such node, and the lowest ones above each target.
    parents: FxHashMap<Ref, Vec<Ref>>,
}

impl Fan {
    /// Whether it has many targets.
    pub(super) fn is_wide(&self) -> bool {
        self.targets.len() > FEW
    }
}

/// One way through a diagram.
pub(super) struct Path {
    /// The bits that it tests, ascending, each with its value.
    pub bits: Vec<(u32, bool)>,
    /// Whether no other leads to the same state.
    pub is_only: bool,
}

impl<'a> Branches<'a> {
    pub(super) fn new(automaton: &Automaton, meter: &'a Meter<'a>) -> Result<Self, Stop> {
        let (dfa, alphabet) = (&automaton.dfa, automaton.alphabet.as_ref());
        let nowhere = Ref::leaf(StateId(dfa.states() as u32));
        let none = Rc::<[StateId]>::from([]);
        let mut branches = Self {
            meter,
            nodes: meter.filled(Node { level: 0, low: nowhere, high: nowhere }, dfa.nodes())?,
            moved: Vec::new(),
            first_letter_bit: automaton.variables.len() as u32,
            letter_bits: alphabet.map_or(0, Letters::bits) as u32,
            codes: alphabet.map_or(vec![(0, 0)], Letters::codes),
            nowhere,
            known: Vec::new(),
            lists: vec![none.clone()],
            numbers: FxHashMap::from_iter([(none, NO_TARGETS)]),
            steps: 0,
        };
        for (at, node) in dfa.graph().nodes.iter().enumerate() {
            meter.poll_at(at)?;
            branches.nodes[at] = Node { level: dfa.tracks()[node.level as usize].0, ..*node };
        }
        if branches.codes != [(0, (1 << branches.letter_bits) - 1)] {
            branches.moved = meter.filled(Ref::NONE, dfa.size())?;
            for at in 0..dfa.nodes() {
                let Node { level, low, high } = branches.nodes[at];
                if level < branches.first_letter_bit {
                    let (low, high) = (branches.entry(low)?, branches.entry(high)?);
                    branches.nodes[at] = Node { level, low, high };
                }
            }
        }
        branches.known = meter.filled(UNKNOWN, branches.nodes.len())?;
        Ok(branches)
    }

    pub(super) fn node(&self, diagram: Ref) -> Node {
        self.nodes[diagram.index()]
    }

    /// Whether a node tests a variable, and not a bit of the letter.
    pub(super) fn tests_variable(&self, diagram: Ref) -> bool {
        !diagram.is_leaf() && self.node(diagram).level < self.first_letter_bit
    }

    fn step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps.is_multiple_of(1024) { Ok(self.meter.budget().check()?) } else { Ok(()) }
    }

    /// What stands for one of the automaton's diagrams, when no bit of the letter is read yet.
    fn entry(&mut self, diagram: Ref) -> Result<Ref, Stop> {
        self.step()?;
        if self.moved.is_empty() || self.tests_variable(diagram) {
            return Ok(diagram);
        }
        let slot = diagram.slot(self.nowhere.state().index());
        if self.moved[slot] == Ref::NONE {
            self.moved[slot] = self.on_letters(diagram, 0, self.letter_bits);
        }
        Ok(self.moved[slot])
    }

    /// Keeps to the letters among the numbers from `first` on that differ in their last `bits`.
    fn on_letters(&mut self, diagram: Ref, first: u32, bits: u32) -> Ref {
        let last = first + ((1 << bits) - 1);
        match self.codes.iter().find(|range| range.1 >= first) {
            Some(range) if range.0 <= first && last <= range.1 => return diagram,
            Some(range) if range.0 <= last => {}
            _ => return self.nowhere,
        }
        let level = self.first_letter_bit + self.letter_bits - bits;
        let node = (!diagram.is_leaf()).then(|| self.node(diagram)).filter(|it| it.level == level);
        let (low, high) = node.map_or((diagram, diagram), |node| (node.low, node.high));
        let low = self.on_letters(low, first, bits - 1);
        let high = self.on_letters(high, first + (1 << (bits - 1)), bits - 1);
        self.nodes.push(Node { level, low, high });
        Ref::node(self.nodes.len() - 1)
    }

    /// Finds the targets of a diagram and of all its parts.
    fn learn(&mut self, diagram: Ref) -> Result<(), Stop> {
        if diagram.is_leaf() || self.known[diagram.index()] != UNKNOWN {
            return Ok(());
        }
        self.step()?;
        let Node { low, high, .. } = self.node(diagram);
        deeper(|| self.learn(low).and_then(|()| self.learn(high)))?;
        let (left, right) = (self.number(low), self.number(high));
        self.known[diagram.index()] = match (left, right) {
            (Some(MANY), _) | (_, Some(MANY)) => MANY,
            (Some(same), Some(other)) if same == other => same,
            _ => {
                let mut both = Vec::from_iter(self.few(low).chain(self.few(high)));
                both.sort_unstable();
                both.dedup();
                if both.len() > FEW { MANY } else { self.intern(&both)? }
            }
        };
        Ok(())
    }

    fn intern(&mut self, targets: &[StateId]) -> Result<u32, Stop> {
        if let Some(&number) = self.numbers.get(targets) {
            return Ok(number);
        }
        // The table only saves memory. Letting it grow would stall the polls of the limits.
        if self.numbers.len() == 1 << 14 {
            self.numbers.clear();
        }
        let number = u32::try_from(self.lists.len()).map_err(|_| crate::limits::Limit::Memory)?;
        self.lists.push(targets.into());
        self.numbers.insert(self.lists[number as usize].clone(), number);
        Ok(number)
    }

    fn number(&self, diagram: Ref) -> Option<u32> {
        (!diagram.is_leaf()).then(|| self.known[diagram.index()])
    }

    fn has_many(&self, diagram: Ref) -> bool {
        self.number(diagram) == Some(MANY)
    }

    /// The targets of a diagram that has few.
    fn few(&self, diagram: Ref) -> impl Iterator<Item = StateId> {
        let own = (diagram.is_leaf() && diagram != self.nowhere).then(|| diagram.state());
        let list = &self.lists[self.number(diagram).unwrap_or(NO_TARGETS) as usize];
        list.iter().copied().chain(own)
    }

    /// Whether a part of a fan's diagram leads to `target`, given the nodes [`Self::above`] it.
    pub(super) fn reaches(&self, diagram: Ref, target: StateId, above: &FxHashSet<Ref>) -> bool {
        match self.has_many(diagram) {
            true => above.contains(&diagram),
            false => self.few(diagram).any(|own| own == target),
        }
    }

    /// Surveys one of the automaton's diagrams.
    pub(super) fn fan(&mut self, diagram: Ref) -> Result<Fan, Stop> {
        let root = self.entry(diagram)?;
        self.known.resize(self.nodes.len(), UNKNOWN);
        self.learn(root)?;
        let mut fan = Fan { root, targets: Vec::new(), parents: FxHashMap::default() };
        if !self.has_many(root) {
            fan.targets.extend(self.few(root));
            return Ok(fan);
        }
        let mut pending = vec![root];
        while let Some(parent) = pending.pop() {
            self.step()?;
            if fan.parents.capacity() - fan.parents.len() <= 2 * FEW {
                let entry = size_of::<(Ref, Vec<Ref>)>();
                self.meter.budget().reserve(3 * entry * fan.parents.capacity())?;
                fan.parents.reserve(4 * FEW);
            }
            let mut link = |child: Ref| {
                let parents = fan.parents.entry(child).or_default();
                match (parents.is_empty(), child.is_leaf()) {
                    (true, true) => fan.targets.push(child.state()),
                    (true, false) => pending.push(child),
                    (false, _) => {}
                }
                parents.push(parent);
            };
            let Node { low, high, .. } = self.node(parent);
            for child in [low, high] {
                match self.has_many(child) {
                    true => link(child),
                    false => self.few(child).map(Ref::leaf).for_each(&mut link),
                }
            }
        }
        fan.targets.sort_unstable();
        Ok(fan)
    }

    /// The nodes with many targets that lead to `target`; `None` if more than `most` of them
    /// test variables.
    pub(super) fn above(&self, fan: &Fan, target: StateId, most: usize) -> Option<FxHashSet<Ref>> {
        let (mut above, mut pending, mut room) = (FxHashSet::default(), Vec::new(), most);
        let mut next = Some(Ref::leaf(target));
        while let Some(child) = next {
            for &parent in fan.parents.get(&child).into_iter().flatten() {
                if above.insert(parent) {
                    room = room.checked_sub(self.tests_variable(parent).into())?;
                    pending.push(parent);
                }
            }
            next = pending.pop();
        }
        Some(above)
    }

    /// A path to one of the fan's targets.
    pub(super) fn path(&self, fan: &Fan, target: StateId) -> Path {
        let (mut upper, mut is_only) = (FxHashSet::default(), true);
        let mut at = Ref::leaf(target);
        while let Some(parents) = fan.parents.get(&at) {
            is_only &= parents.len() == 1;
            at = parents[0];
            upper.insert(at);
        }
        let (mut bits, mut at) = (Vec::new(), fan.root);
        while !at.is_leaf() {
            let Node { level, low, high } = self.node(at);
            let [by_low, by_high] = [low, high].map(|child| self.reaches(child, target, &upper));
            is_only &= !(by_low && by_high);
            bits.push((level, !by_low));
            at = if by_low { low } else { high };
        }
        Path { bits, is_only }
    }
}
