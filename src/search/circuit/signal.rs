//! Signals: a formula about one position, as a bit at each step of a run.
//!
//! A run goes on for some steps of padding after the word, but positions go on for ever. So a
//! signal also says what it is after the run, where that is known.

use super::gates::{Bit, Gates};
use crate::logic::{Atom, Point, Var};

/// A signal has `value` at every position from `reach` after the word's length on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    pub value: bool,
    pub reach: i64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Signal {
    pub bit: Bit,
    pub tail: Option<Tail>,
}

impl Signal {
    /// A signal that is false from `reach` after the word's length on.
    pub(super) fn finite(bit: Bit, reach: i64) -> Self {
        Self { bit, tail: Some(Tail { value: false, reach }) }
    }

    pub(super) fn negate_if(self, negate: bool) -> Self {
        let tail = self.tail.map(|tail| Tail { value: tail.value != negate, ..tail });
        Self { bit: self.bit.negate_if(negate), tail }
    }

    /// The reach from which it has this value, if it is known to come to that.
    pub(super) fn settles_on(self, value: bool) -> Option<i64> {
        self.tail.filter(|tail| tail.value == value).map(|tail| tail.reach)
    }
}

/// Makes signals, and notes how much padding they rely on.
pub(super) struct Signals {
    pub gates: Gates,
    /// The least reach that is of any use: -1 if the word has a letter, and otherwise 0.
    pub floor: i64,
    /// The padding that makes everything so far right.
    pub needed: i64,
}

impl Signals {
    pub(super) fn constant(&self, value: bool) -> Signal {
        Signal::finite(Bit::FALSE, self.floor).negate_if(value)
    }

    /// Makes sure that the run goes on until a tail with this reach has begun.
    pub(super) fn rely_on(&mut self, reach: i64) {
        self.needed = self.needed.max(reach);
    }

    pub(super) fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let falls = [a, b].into_iter().filter_map(|it| it.settles_on(false)).min();
        let both =
            a.tail.zip(b.tail).map(|(a, b)| Tail { value: true, reach: a.reach.max(b.reach) });
        let tail = falls.map(|reach| Tail { value: false, reach }).or(both);
        Signal { bit: self.gates.and(a.bit, b.bit), tail }
    }

    pub(super) fn iff(&mut self, a: Signal, b: Signal) -> Signal {
        let both =
            |(a, b): (Tail, Tail)| Tail { value: a.value == b.value, reach: a.reach.max(b.reach) };
        Signal { bit: self.gates.iff(a.bit, b.bit), tail: a.tail.zip(b.tail).map(both) }
    }

    /// The signal `offset` positions later, or `negative` where that is before 0. To look ahead,
    /// its tail must be known.
    pub(super) fn shift(&mut self, signal: Signal, offset: i64, negative: bool) -> Signal {
        let Signal { mut bit, mut tail } = signal;
        for _ in offset..0 {
            bit = self.gates.previous(bit, negative);
        }
        if offset > 0 {
            let Tail { value, reach } =
                tail.expect("only atoms look ahead, and their tails are known");
            self.rely_on(reach);
            bit = (0..offset).fold(bit, |bit, _| self.gates.next(bit, value));
        }
        tail.iter_mut().for_each(|tail| tail.reach = (tail.reach - offset).max(self.floor));
        Signal { bit, tail }
    }

    /// The atom as a signal of `x`. `track` gives that of any other variable: for a set its
    /// elements, and for a position those before it. `None` if it takes an automaton.
    pub(super) fn atom(
        &mut self,
        atom: &Atom,
        x: Var,
        mut track: impl FnMut(&mut Self, Var) -> Signal,
    ) -> Option<Signal> {
        // x + offset < other
        let mut below = |this: &mut Self, offset: i64, other: Var| {
            let waits = track(this, other);
            this.shift(waits, offset, true)
        };
        Some(match *atom {
            Atom::Before(own, gap, other) if own == x => below(self, gap - 1, other),
            Atom::Before(other, gap, _) => below(self, -gap, other).negate_if(true),
            Atom::Equal(a, gap, b) => {
                let (offset, other) = if a == x { (gap, b) } else { (-gap, a) };
                let (at_most, less) = (below(self, offset - 1, other), below(self, offset, other));
                self.and(at_most, less.negate_if(true))
            }
            Atom::Member(Point { offset, .. }, set) => {
                let elements = track(self, set);
                self.shift(elements, offset, false)
            }
            Atom::Among(_, ref ranges) => {
                let (mut bit, mut reached, mut at) = (Bit::FALSE, Bit::TRUE, 0);
                let mut from = |gates: &mut Gates, position: i64| {
                    (at..position).for_each(|_| reached = gates.previous(reached, false));
                    at = position;
                    reached
                };
                for &(first, last) in ranges.iter() {
                    let (begun, ended) =
                        (from(&mut self.gates, first), from(&mut self.gates, last + 1));
                    let within = self.gates.and(begun, !ended);
                    bit = self.gates.or(bit, within);
                }
                Signal::finite(bit, at + self.floor)
            }
            Atom::Inside(_) => self.constant(true),
            Atom::Boolean(_)
            | Atom::SameSet(..)
            | Atom::External(..)
            | Atom::Node(..)
            | Atom::Value(..) => {
                return None;
            }
        })
    }
}
