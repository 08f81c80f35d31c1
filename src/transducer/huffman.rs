//! Huffman's prefix code for bytes, as an encoder and as a decoder.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::letters::Type;
use super::machine::{Control, Machine, Rule, Signature, State};
use super::term::{LETTER, Operator, Term, Terms};

const BIT: Type = Type::Unsigned(1);

/// The bytes that occur, ascending, each with its bits.
pub(crate) struct PrefixCode(Vec<(u8, Vec<bool>)>);

impl PrefixCode {
    /// A shortest code for bytes that occur so often, unless none does. An only byte gets the code 0.
    pub(crate) fn huffman(counts: &[u64; 256]) -> Option<Self> {
        let bytes = (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0);
        let mut codes = Vec::from_iter(bytes.map(|byte| (byte, Vec::new())));
        let leaf =
            |(at, (byte, _)): (usize, &(u8, _))| Reverse((counts[usize::from(*byte)], vec![at]));
        let mut trees = BinaryHeap::from_iter(codes.iter().enumerate().map(leaf));
        let Reverse(mut lightest) = trees.pop()?;
        while let Some(Reverse(next)) = trees.pop() {
            for (bit, leaves) in [(false, &lightest.1), (true, &next.1)] {
                leaves.iter().for_each(|&leaf| codes[leaf].1.insert(0, bit));
            }
            trees.push(Reverse((lightest.0 + next.0, [lightest.1, next.1].concat())));
            Reverse(lightest) = trees.pop()?;
        }
        if let [(_, only)] = &mut codes[..] {
            only.push(false);
        }
        Some(Self(codes))
    }

    pub(crate) fn encoder(&self) -> Machine {
        let mut machine = skeleton(Type::BYTE, BIT);
        for (byte, code) in &self.0 {
            let guard = reads(&mut machine, (*byte).into());
            let output = code.iter().map(|&bit| machine.terms.constant(bit.into())).collect();
            machine.control.states[0].rules.push(Rule { output, ..Rule::bare(guard, Some(0)) });
        }
        machine
    }

    /// It has a state for each inner node of the code's tree, named after the bits that lead there.
    pub(crate) fn decoder(&self) -> Machine {
        let mut machine = skeleton(BIT, Type::BYTE);
        for (byte, code) in &self.0 {
            let mut state = 0;
            for (depth, &bit) in code.iter().enumerate() {
                let (guard, states) =
                    (reads(&mut machine, bit.into()), &mut machine.control.states);
                let known = states[state].rules.iter().find(|rule| rule.guard == guard);
                if let Some(target) = known.and_then(|rule| rule.target) {
                    state = target;
                } else if depth + 1 == code.len() {
                    let output = vec![machine.terms.constant((*byte).into())];
                    states[state].rules.push(Rule { output, ..Rule::bare(guard, Some(0)) });
                } else {
                    let path = code[..=depth].iter().map(|&bit| if bit { '1' } else { '0' });
                    let (name, new) = (format!("after{}", String::from_iter(path)), states.len());
                    states[state].rules.push(Rule::bare(guard, Some(new)));
                    states.push(State { name, rules: Vec::new() });
                    state = new;
                }
            }
        }
        machine.control.trim();
        machine
    }
}

/// One state, in which the input may end.
fn skeleton(input: Type, output: Type) -> Machine {
    let mut control = Control::rejecting("root".to_owned());
    control.states[0].rules.push(Rule::bare(Term::TRUE, None));
    let signature = Signature { input, output, registers: Vec::new() };
    Machine { signature, terms: Terms::default(), control }
}

fn reads(machine: &mut Machine, value: u64) -> Term {
    let letter = machine.terms.variable(LETTER, machine.signature.input.last());
    machine.terms.with_constant(Operator::Equal, letter, value)
}
