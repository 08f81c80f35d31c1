//! A sequential circuit under construction: conjunctions, negations, inputs and latches.

use rustc_hash::FxHashMap;

/// A gate or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self(value.into())
    }

    pub(crate) fn of_gate(gate: usize) -> Self {
        Self(2 * gate as u32)
    }

    pub(crate) fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn negate_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        self.negate_if(true)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LatchId(pub usize);

#[derive(Clone, Copy)]
pub(super) enum Gate {
    False,
    /// Free at every step.
    Input,
    /// A latch's value on the border before the step, and on the one after it.
    Before(LatchId),
    After(LatchId),
    And(Bit, Bit),
}

/// A bit on each border between steps. A *forward* latch carries it from a step to the next, and a
/// *backward* one to the previous.
#[derive(Clone, Copy)]
pub(super) struct Latch {
    pub is_forward: bool,
    /// What a step hands on.
    pub value: Bit,
    /// Its value on the border that it starts from, unless any will do. For a backward latch that
    /// is a constant, and for a forward one a function of the first border.
    pub origin: Option<Bit>,
    pub before: Bit,
    pub after: Bit,
}

pub(super) struct Gates {
    /// Operands come before their gates.
    pub gates: Vec<Gate>,
    pub latches: Vec<Latch>,
    conjunctions: FxHashMap<(Bit, Bit), Bit>,
    /// Latches by direction, value and origin.
    carriers: FxHashMap<(bool, Bit, Bit), LatchId>,
    constants: FxHashMap<Bit, Bit>,
}

impl Gates {
    pub(super) fn new() -> Self {
        let (conjunctions, carriers, constants) = Default::default();
        Self { gates: vec![Gate::False], latches: Vec::new(), conjunctions, carriers, constants }
    }

    fn add(&mut self, gate: Gate) -> Bit {
        self.gates.push(gate);
        Bit::of_gate(self.gates.len() - 1)
    }

    pub(super) fn input(&mut self) -> Bit {
        self.add(Gate::Input)
    }

    pub(super) fn and(&mut self, a: Bit, b: Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Bit::FALSE || a == !b => Bit::FALSE,
            (a, b) if a == Bit::TRUE || a == b => b,
            (a, b) => *self.conjunctions.entry((a, b)).or_insert_with(|| {
                self.gates.push(Gate::And(a, b));
                Bit::of_gate(self.gates.len() - 1)
            }),
        }
    }

    pub(super) fn or(&mut self, a: Bit, b: Bit) -> Bit {
        !self.and(!a, !b)
    }

    pub(super) fn choose(&mut self, test: Bit, then: Bit, other: Bit) -> Bit {
        match (then, other) {
            _ if then == other => then,
            (Bit::TRUE, _) => self.or(test, other),
            (_, Bit::TRUE) => self.or(!test, then),
            _ => {
                let (then, other) = (self.and(test, then), self.and(!test, other));
                self.or(then, other)
            }
        }
    }

    pub(super) fn iff(&mut self, a: Bit, b: Bit) -> Bit {
        self.choose(a, b, !b)
    }

    pub(super) fn latch(&self, latch: LatchId) -> Latch {
        self.latches[latch.0]
    }

    /// A latch whose value is yet to be given, by [`Self::define`].
    pub(super) fn declare(&mut self, is_forward: bool, origin: Option<Bit>) -> LatchId {
        let latch = LatchId(self.latches.len());
        let (before, after) = (self.add(Gate::Before(latch)), self.add(Gate::After(latch)));
        self.latches.push(Latch { is_forward, value: Bit::FALSE, origin, before, after });
        latch
    }

    pub(super) fn define(&mut self, id: LatchId, value: Bit) {
        let latch = &mut self.latches[id.0];
        latch.value = value;
        if let Some(origin) = latch.origin {
            self.carriers.entry((latch.is_forward, value, origin)).or_insert(id);
        }
    }

    /// A latch that carries the value, before and after a step.
    fn carrier(&mut self, is_forward: bool, value: Bit, origin: bool) -> (Bit, Bit) {
        let origin = Bit::constant(origin);
        if value == origin {
            return (value, value);
        }
        let known = |negated: bool| {
            let key = (is_forward, value.negate_if(negated), origin.negate_if(negated));
            Some((*self.carriers.get(&key)?, negated))
        };
        let (latch, negated) = known(false).or_else(|| known(true)).unwrap_or_else(|| {
            let latch = self.declare(is_forward, Some(origin));
            self.define(latch, value);
            (latch, false)
        });
        let Latch { before, after, .. } = self.latch(latch);
        (before.negate_if(negated), after.negate_if(negated))
    }

    /// The value at the previous step, or `first` where there is none.
    pub(super) fn previous(&mut self, value: Bit, first: bool) -> Bit {
        self.carrier(true, value, first).0
    }

    /// The value at the next step, or `last` where there is none.
    pub(super) fn next(&mut self, value: Bit, last: bool) -> Bit {
        self.carrier(false, value, last).1
    }

    /// The value at the first step, or `none` if there is no step, as a function of the first border.
    pub(super) fn at_first_step(&mut self, value: Bit, none: bool) -> Bit {
        self.carrier(false, value, none).0
    }

    /// A bit that is the same at every step and on every border: any, or a function of the first.
    pub(super) fn rigid(&mut self, origin: Option<Bit>) -> Bit {
        if let Some(origin) = origin {
            let plain = Bit::of_gate(origin.gate());
            match self.constants.get(&plain) {
                _ if plain == Bit::FALSE => return origin,
                Some(known) => return known.negate_if(origin.is_negated()),
                None => {}
            }
        }
        let latch = self.declare(true, origin);
        let bit = self.latch(latch).before;
        self.define(latch, bit);
        self.constants.insert(bit, bit);
        if let Some(origin) = origin {
            self.constants.insert(Bit::of_gate(origin.gate()), bit.negate_if(origin.is_negated()));
        }
        bit
    }
}
