//! A finished circuit, whose runs are the witnesses of a goal.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::gates::{Bit, Gate, Gates};
use crate::automaton::Track;

/// A run has some steps, and a border before, between and after them. Each latch has a value on
/// each border.
///
/// Gate 0 is false. The *leaves* come next, which are latches and inputs, and then the
/// conjunctions of either network.
pub(crate) struct System {
    pub leaves: usize,
    pub latches: Vec<Register>,
    /// What holds on the first border, in terms of the latches' `before`.
    pub initial: Network,
    /// What holds at every step.
    pub step: Network,
    /// The bits of a witness's first letter, which are latches' `before`, in the order of tracks.
    pub first: Vec<(Track, Bit)>,
    /// The bits of its other letters.
    pub letter: Vec<(Track, Bit)>,
    /// The steps of a run that come after the witness's last letter.
    pub padding: usize,
    /// Whether every witness is a run. If not, some longer one is, so the system still tells
    /// whether there is any.
    pub is_exact: bool,
}

/// A latch.
#[derive(Clone, Copy)]
pub(crate) struct Register {
    /// Its leaves for the two borders of a step.
    pub before: usize,
    pub after: usize,
    /// The gate of the step that `before` equals if it has a `last` value, and otherwise `after`.
    pub value: Bit,
    /// Its value on the last border, which a backward latch has.
    pub last: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Network {
    /// The operands of each conjunction, which come before it.
    pub gates: Vec<SmallVec<[Bit; 4]>>,
    /// All of these hold.
    pub facts: Vec<Bit>,
}

impl Network {
    /// For each gate, whether the values of `outputs` rest on it. Each leaf comes with its value and
    /// with a cost, and of several reasons for a gate to be false, the cheapest counts.
    pub(crate) fn reasons(
        &self,
        mut values: Vec<(bool, u32)>,
        outputs: impl Iterator<Item = Bit>,
    ) -> Vec<bool> {
        let leaves = values.len();
        let is_false = |values: &[(bool, u32)], bit: &Bit| values[bit.gate()].0 == bit.is_negated();
        for operands in &self.gates {
            let cost = |bit: &Bit| values[bit.gate()].1;
            values.push(
                match operands.iter().filter(|bit| is_false(&values, bit)).map(cost).min() {
                    Some(cheapest) => (false, cheapest),
                    None => (true, operands.iter().map(cost).fold(0, u32::saturating_add)),
                },
            );
        }
        let mut needed = vec![false; values.len()];
        outputs.for_each(|bit| needed[bit.gate()] = true);
        for (at, operands) in self.gates.iter().enumerate().rev() {
            if needed[leaves + at] {
                let cost = |bit: &&Bit| if needed[bit.gate()] { 0 } else { values[bit.gate()].1 };
                match operands.iter().filter(|bit| is_false(&values, bit)).min_by_key(cost) {
                    Some(reason) => needed[reason.gate()] = true,
                    None => operands.iter().for_each(|bit| needed[bit.gate()] = true),
                }
            }
        }
        needed
    }
}

/// What the translation has made.
pub(super) struct Draft {
    pub gates: Gates,
    pub initial: Vec<Bit>,
    pub always: Vec<Bit>,
    pub first: Vec<(Track, Bit)>,
    pub letter: Vec<(Track, Bit)>,
}

impl Draft {
    /// Drops the latches that nothing depends on; each has a value in any run of the others.
    pub(super) fn finish(mut self, padding: usize, is_exact: bool) -> System {
        let used = self.used();
        let latches = self.gates.latches.iter().filter(|latch| used[latch.before.gate()]);
        let latches = Vec::from_iter(latches.copied());
        for latch in latches.iter().filter(|latch| latch.is_forward) {
            self.initial.extend(latch.origin.map(|origin| self.gates.iff(origin, latch.before)));
        }
        let gates = &self.gates.gates;
        let (mut names, mut leaves) = (vec![Bit::FALSE; gates.len()], 1);
        for (at, _) in used.iter().enumerate().filter(|(_, used)| **used) {
            if let Gate::Input | Gate::Before(_) | Gate::After(_) = gates[at] {
                names[at] = Bit::of_gate(leaves);
                leaves += 1;
            }
        }
        let initial = network(gates, &self.initial, &[], &mut names, leaves);
        let outputs = latches.iter().map(|latch| latch.value);
        let outputs = Vec::from_iter(outputs.chain(self.letter.iter().map(|&(_, bit)| bit)));
        let step = network(gates, &self.always, &outputs, &mut names, leaves);
        let name = |bit: Bit| names[bit.gate()].negate_if(bit.is_negated());
        let latches = latches.iter().map(|latch| Register {
            before: name(latch.before).gate(),
            after: name(latch.after).gate(),
            value: name(latch.value),
            last: (!latch.is_forward).then_some(latch.origin == Some(Bit::TRUE)),
        });
        let [first, letter] = [self.first, self.letter].map(|mut bits| {
            bits.sort_unstable();
            bits.into_iter().map(|(track, bit)| (track, name(bit))).collect()
        });
        let latches = latches.collect();
        System { leaves, latches, initial, step, first, letter, padding, is_exact }
    }

    fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.gates.gates.len()];
        let mut pending = [&self.initial[..], &self.always].concat();
        pending.extend(self.first.iter().chain(&self.letter).map(|&(_, bit)| bit));
        while let Some(bit) = pending.pop() {
            match self.gates.gates[bit.gate()] {
                _ if std::mem::replace(&mut used[bit.gate()], true) => {}
                Gate::False | Gate::Input => {}
                Gate::And(a, b) => pending.extend([a, b]),
                Gate::Before(latch) | Gate::After(latch) => {
                    let latch = self.gates.latch(latch);
                    pending.extend([latch.before, latch.after, latch.value]);
                    pending.extend(latch.origin);
                }
            }
        }
        used
    }
}

/// The gates below `facts` and `outputs`, with each conjunction that is used once merged into its
/// user. Their new names go into `names`, which has those of the leaves.
fn network(
    gates: &[Gate],
    facts: &[Bit],
    outputs: &[Bit],
    names: &mut [Bit],
    leaves: usize,
) -> Network {
    let facts = conjuncts(gates, facts.to_vec(), |_| true);
    // A gate that is negated somewhere, or needed outside, counts as used twice.
    let mut uses = vec![0u8; gates.len()];
    facts.iter().chain(outputs).for_each(|bit| uses[bit.gate()] = 2);
    for (at, gate) in gates.iter().enumerate().rev() {
        if let (&Gate::And(a, b), 1..) = (gate, uses[at]) {
            for bit in [a, b] {
                uses[bit.gate()] = (uses[bit.gate()] + 1 + u8::from(bit.is_negated())).min(2);
            }
        }
    }
    let name = |names: &[Bit], bit: Bit| names[bit.gate()].negate_if(bit.is_negated());
    let mut network = Network::default();
    for (at, gate) in gates.iter().enumerate() {
        if let (&Gate::And(a, b), 2) = (gate, uses[at]) {
            let operands = conjuncts(gates, vec![a, b], |gate| uses[gate] == 1);
            network.gates.push(operands.into_iter().map(|bit| name(names, bit)).collect());
            names[at] = Bit::of_gate(leaves + network.gates.len() - 1);
        }
    }
    network.facts = facts.into_iter().map(|bit| name(names, bit)).collect();
    network
}

/// The bits, with the conjunctions among them opened where `opens` says so.
fn conjuncts(gates: &[Gate], mut pending: Vec<Bit>, opens: impl Fn(usize) -> bool) -> Vec<Bit> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(bit) = pending.pop() {
        match gates[bit.gate()] {
            _ if bit == Bit::TRUE || !seen.insert(bit) => {}
            Gate::And(a, b) if !bit.is_negated() && opens(bit.gate()) => pending.extend([a, b]),
            _ => found.push(bit),
        }
    }
    found.sort_unstable();
    found
}
