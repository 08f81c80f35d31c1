//! A finished circuit, whose runs are the witnesses of a goal.

use smallvec::SmallVec;

use super::gates::Bit;
use crate::diagram::Track;

/// A run has some steps, and a border before, between and after them. Each latch has a value on
/// each border.
#[derive(Clone)]
pub(crate) struct System {
    pub latches: Vec<Register>,
    /// What holds on the first border and on the last. Their leaf i + 1 is latch i.
    pub initial: Network,
    pub last: Network,
    /// What holds at every step. Its leaves are the latches on both borders, and the inputs.
    pub step: Network,
    /// The bits of a witness's first letter, as leaves of the first border, in the order of tracks.
    pub first: Vec<(Track, Bit)>,
    /// The bits of its other letters, as gates of the step.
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
    /// Whether `after` equals `value`; otherwise `before` does. No gate reads the one that does.
    pub is_forward: bool,
    pub value: Bit,
}

impl System {
    /// The system whose runs are those of this one, read backwards.
    pub(crate) fn reversed(&self) -> Self {
        let latches = self.latches.iter().map(|&Register { before, after, is_forward, value }| {
            Register { before: after, after: before, is_forward: !is_forward, value }
        });
        let (initial, last) = (self.last.clone(), self.initial.clone());
        Self { latches: latches.collect(), initial, last, ..self.clone() }
    }
}

/// Gate 0 is false. The other *leaves* come next, and then the conjunctions.
#[derive(Clone)]
pub(crate) struct Network {
    pub leaves: usize,
    /// The operands of each conjunction, which come before it.
    pub gates: Vec<SmallVec<[Bit; 4]>>,
    /// All of these hold.
    pub facts: Vec<Bit>,
}

impl Network {
    /// A network about a border with so many latches, which says nothing yet.
    pub(crate) fn on_border(latches: usize) -> Self {
        Self { leaves: latches + 1, gates: Vec::new(), facts: Vec::new() }
    }

    /// Adds a conjunction.
    pub(crate) fn and(&mut self, operands: impl IntoIterator<Item = Bit>) -> Bit {
        self.gates.push(operands.into_iter().collect());
        Bit::of_gate(self.leaves + self.gates.len() - 1)
    }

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
