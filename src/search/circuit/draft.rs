//! From the gates that the translation has made to a compact system.

use rustc_hash::FxHashSet;

use super::gates::{Bit, Gate, Gates};
use super::system::{Network, Register, System};
use crate::diagram::Track;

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
        let mut names = vec![Bit::FALSE; gates.len()];
        let name = |names: &[Bit], bit: Bit| names[bit.gate()].negate_if(bit.is_negated());
        let rename = |names: &[Bit], bits: &[(Track, Bit)]| {
            let mut bits =
                Vec::from_iter(bits.iter().map(|&(track, bit)| (track, name(names, bit))));
            bits.sort_unstable();
            bits
        };

        (1..)
            .zip(&latches)
            .for_each(|(leaf, latch)| names[latch.before.gate()] = Bit::of_gate(leaf));
        let backward = latches.iter().filter(|latch| !latch.is_forward);
        let last =
            Vec::from_iter(backward.map(|it| it.before.negate_if(it.origin == Some(Bit::FALSE))));
        let [initial, last] = [&self.initial, &last]
            .map(|facts| network(gates, facts, &[], &mut names, 1 + latches.len()));
        let first = rename(&names, &self.first);

        let mut leaves = 1;
        for (at, gate) in gates.iter().enumerate().filter(|&(at, _)| used.get(at) == Some(&true)) {
            if let Gate::Input | Gate::Before(_) | Gate::After(_) = gate {
                names[at] = Bit::of_gate(leaves);
                leaves += 1;
            }
        }
        let outputs = latches.iter().map(|latch| latch.value);
        let outputs = Vec::from_iter(outputs.chain(self.letter.iter().map(|&(_, bit)| bit)));
        let step = network(gates, &self.always, &outputs, &mut names, leaves);
        let latches = latches.iter().map(|latch| Register {
            before: name(&names, latch.before).gate(),
            after: name(&names, latch.after).gate(),
            is_forward: latch.is_forward,
            value: name(&names, latch.value),
        });
        let (latches, letter) = (latches.collect(), rename(&names, &self.letter));
        System { latches, initial, last, step, first, letter, padding, is_exact }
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
    let mut network = Network { leaves, gates: Vec::new(), facts: Vec::new() };
    for (at, gate) in gates.iter().enumerate() {
        if let (&Gate::And(a, b), 2) = (gate, uses[at]) {
            let operands = conjuncts(gates, vec![a, b], |gate| uses[gate] == 1);
            names[at] = network.and(operands.into_iter().map(|bit| name(names, bit)));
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
