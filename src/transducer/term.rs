//! Terms over unsigned 64-bit numbers, shared and simplified as they are made.
//!
//! A condition is a term whose value is 0 or 1. Operands come before the terms that use them, and
//! nothing here recurses, so a term may be of any depth.

use rustc_hash::{FxHashMap, FxHashSet};

/// The variable that stands for the letter. Register i is variable i + 1.
pub(crate) const LETTER: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

impl Term {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Unequal,
    Less,
    AtMost,
    /// `&&`
    Both,
    /// `||`
    Either,
}

impl Operator {
    #[inline(always)]
    pub(crate) fn apply(self, a: u64, b: u64) -> u64 {
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide => a.checked_div(b).unwrap_or(0),
            Self::Remainder => a.checked_rem(b).unwrap_or(0),
            Self::And | Self::Both => a & b,
            Self::Or | Self::Either => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.unbounded_shl(b.min(64) as u32),
            Self::ShiftRight => a.unbounded_shr(b.min(64) as u32),
            Self::Equal => u64::from(a == b),
            Self::Unequal => u64::from(a != b),
            Self::Less => u64::from(a < b),
            Self::AtMost => u64::from(a <= b),
        }
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal | Self::Less | Self::AtMost)
    }

    fn is_associative(self) -> bool {
        use Operator::{Add, And, Both, Either, Multiply, Or, Xor};
        matches!(self, Add | Multiply | And | Or | Xor | Both | Either)
    }

    /// Bounds on the result, from those on the operands.
    fn bounds(self, (a, most_a): Bounds, (b, most_b): Bounds) -> Bounds {
        const ANY: Bounds = (0, u64::MAX);
        let rising = || (self.apply(a, b), self.apply(most_a, most_b));
        let falling = || (self.apply(a, most_b), self.apply(most_a, b));
        let overlap = u64::from(a <= most_b && b <= most_a);
        match self {
            Self::Add if most_a.checked_add(most_b).is_some() => rising(),
            Self::Multiply if most_a.checked_mul(most_b).is_some() => rising(),
            Self::ShiftLeft if most_b <= most_a.leading_zeros().into() => rising(),
            Self::Both | Self::Either => rising(),
            Self::Subtract if a >= most_b => falling(),
            Self::Divide if b > 0 => falling(),
            Self::ShiftRight => falling(),
            Self::Add | Self::Multiply | Self::ShiftLeft | Self::Subtract => ANY,
            Self::Divide => (0, most_a),
            Self::Remainder => (0, most_a.min(most_b.saturating_sub(1))),
            Self::And => (0, most_a.min(most_b)),
            Self::Or => (a.max(b), ones(most_a | most_b)),
            Self::Xor => (0, ones(most_a | most_b)),
            Self::Equal => (0, overlap),
            Self::Unequal => (1 - overlap, 1),
            Self::Less | Self::AtMost => (self.apply(most_a, b), self.apply(a, most_b)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Constant(u64),
    /// Its number, and its greatest value.
    Variable(usize, u64),
    Binary(Operator, Term, Term),
    /// Of a condition.
    Not(Term),
    /// `if … { … } else { … }`
    Choice(Term, Term, Term),
}

impl Node {
    pub(crate) fn operands(self) -> impl DoubleEndedIterator<Item = Term> {
        let (all, count) = match self {
            Self::Constant(_) | Self::Variable(..) => ([Term::FALSE; 3], 0),
            Self::Not(a) => ([a; 3], 1),
            Self::Binary(_, a, b) => ([a, b, b], 2),
            Self::Choice(a, b, c) => ([a, b, c], 3),
        };
        all.into_iter().take(count)
    }
}

/// The least and the greatest value that a term may have.
type Bounds = (u64, u64);

/// What terms have become under one substitution.
pub(crate) type Images = FxHashMap<Term, Term>;

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    nodes: Vec<(Node, Bounds)>,
    numbers: FxHashMap<Node, Term>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self { nodes: Vec::new(), numbers: FxHashMap::default() };
        for truth in [0, 1] {
            terms.constant(truth);
        }
        terms
    }
}

impl Terms {
    pub(crate) fn count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> {
        self.nodes.iter().map(|entry| entry.0)
    }

    pub(crate) fn node(&self, term: Term) -> Node {
        self.nodes[term.index()].0
    }

    pub(crate) fn bounds(&self, term: Term) -> Bounds {
        self.nodes[term.index()].1
    }

    pub(crate) fn as_constant(&self, term: Term) -> Option<u64> {
        if let Node::Constant(value) = self.node(term) { Some(value) } else { None }
    }

    /// The value and the ends of `first <= value && value <= last`, if those are constants.
    pub(crate) fn as_range(&self, term: Term) -> Option<[Term; 3]> {
        let Node::Binary(Operator::Both, from, up_to) = self.node(term) else { return None };
        match (self.node(from), self.node(up_to)) {
            (Node::Binary(Operator::AtMost, first, a), Node::Binary(Operator::AtMost, b, last)) => {
                let ends = self.as_constant(first).and(self.as_constant(last));
                (a == b && ends.is_some()).then_some([a, first, last])
            }
            _ => None,
        }
    }

    pub(crate) fn constant(&mut self, value: u64) -> Term {
        self.intern(Node::Constant(value), (value, value))
    }

    pub(crate) fn variable(&mut self, number: usize, most: u64) -> Term {
        self.intern(Node::Variable(number, most), (0, most))
    }

    pub(crate) fn binary(&mut self, operator: Operator, mut a: Term, mut b: Term) -> Term {
        use Operator::*;
        let commutes = operator.is_associative() || matches!(operator, Equal | Unequal);
        let is_constant = |term| self.as_constant(term).is_some();
        // Diagrams cannot tell that two products are equal.
        if commutes && !is_constant(b) && (is_constant(a) || operator == Multiply && a > b) {
            (a, b) = (b, a);
        }
        let (left, right) = (self.bounds(a), self.bounds(b));
        match (operator, self.node(a), self.as_constant(b)) {
            (_, Node::Constant(a), Some(b)) => return self.constant(operator.apply(a, b)),
            (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight | Either, _, Some(0))
            | (Multiply | Divide | Both, _, Some(1)) => return a,
            (And, _, Some(mask)) if ones(left.1) & !mask == 0 => return a,
            (Remainder, ..) if left.1 < right.0 => return a,
            (And | Or | Both | Either, ..) if a == b => return a,
            (Subtract | Xor | Unequal | Less, ..) if a == b => return Term::FALSE,
            (Equal | AtMost, ..) if a == b => return Term::TRUE,
            (_, Node::Binary(inner, rest, first), Some(second)) if inner == operator => {
                if let Some(first) = self.as_constant(first).filter(|_| inner.is_associative()) {
                    let joined = self.constant(operator.apply(first, second));
                    return self.binary(operator, rest, joined);
                }
            }
            _ => {}
        }
        self.bounded(Node::Binary(operator, a, b), operator.bounds(left, right))
    }

    pub(crate) fn with_constant(&mut self, operator: Operator, a: Term, b: u64) -> Term {
        let b = self.constant(b);
        self.binary(operator, a, b)
    }

    pub(crate) fn not(&mut self, condition: Term) -> Term {
        use Operator::{AtMost, Equal, Less, Unequal};
        match self.node(condition) {
            Node::Constant(truth) => self.constant(u64::from(truth == 0)),
            Node::Not(operand) => operand,
            Node::Binary(Equal, a, b) => self.binary(Unequal, a, b),
            Node::Binary(Unequal, a, b) => self.binary(Equal, a, b),
            Node::Binary(Less, a, b) => self.binary(AtMost, b, a),
            Node::Binary(AtMost, a, b) => self.binary(Less, b, a),
            _ => self.intern(Node::Not(condition), (0, 1)),
        }
    }

    pub(crate) fn choice(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if condition == Term::TRUE || then == otherwise {
            return then;
        } else if condition == Term::FALSE {
            return otherwise;
        }
        let (a, b) = (self.bounds(then), self.bounds(otherwise));
        self.bounded(Node::Choice(condition, then, otherwise), (a.0.min(b.0), a.1.max(b.1)))
    }

    pub(crate) fn both(&mut self, a: Term, b: Term) -> Term {
        self.binary(Operator::Both, a, b)
    }

    pub(crate) fn either(&mut self, a: Term, b: Term) -> Term {
        self.binary(Operator::Either, a, b)
    }

    /// `a && !b`
    pub(crate) fn unless(&mut self, a: Term, b: Term) -> Term {
        let not_b = self.not(b);
        self.both(a, not_b)
    }

    pub(crate) fn all(&mut self, conditions: impl IntoIterator<Item = Term>) -> Term {
        conditions.into_iter().fold(Term::TRUE, |all, next| self.both(all, next))
    }

    pub(crate) fn any(&mut self, conditions: impl IntoIterator<Item = Term>) -> Term {
        conditions.into_iter().fold(Term::FALSE, |any, next| self.either(any, next))
    }

    /// The value lies in one of the ranges, which include their ends.
    pub(crate) fn within(&mut self, term: Term, ranges: &[(u64, u64)]) -> Term {
        let tests = Vec::from_iter(ranges.iter().map(|&(first, last)| {
            if first == last {
                return self.with_constant(Operator::Equal, term, first);
            }
            let first = self.constant(first);
            let from = self.binary(Operator::AtMost, first, term);
            let up_to = self.with_constant(Operator::AtMost, term, last);
            self.both(from, up_to)
        }));
        self.any(tests)
    }

    /// The term with other terms for its variables. It is one of `source`, or else one of these.
    pub(crate) fn substitute(
        &mut self,
        source: Option<&Self>,
        term: Term,
        values: &[Term],
        images: &mut Images,
    ) -> Term {
        let mut pending = vec![term];
        while let Some(&next) = pending.last() {
            if images.contains_key(&next) {
                pending.pop();
                continue;
            }
            let (node, waiting) = (source.unwrap_or(self).node(next), pending.len());
            pending.extend(node.operands().rev().filter(|operand| !images.contains_key(operand)));
            if pending.len() == waiting {
                let image = match node {
                    Node::Constant(value) => self.constant(value),
                    Node::Variable(number, _) => values[number],
                    Node::Binary(operator, a, b) => self.binary(operator, images[&a], images[&b]),
                    Node::Not(a) => self.not(images[&a]),
                    Node::Choice(a, b, c) => self.choice(images[&a], images[&b], images[&c]),
                };
                images.insert(next, image);
            }
        }
        images[&term]
    }

    /// The terms and all that they are made of, operands first, but for those that `is_known`.
    pub(crate) fn parts(
        &self,
        roots: impl IntoIterator<Item = Term>,
        is_known: impl Fn(Term) -> bool,
    ) -> Vec<Term> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
        while let Some(term) = pending.pop() {
            if !is_known(term) && seen.insert(term) {
                pending.extend(self.node(term).operands());
            }
        }
        let mut parts = Vec::from_iter(seen);
        parts.sort_unstable();
        parts
    }

    /// The numbers of the variables in the terms, ascending.
    pub(crate) fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<usize> {
        let parts = self.parts(roots, |_| false).into_iter().map(|part| self.node(part));
        let mut numbers = Vec::from_iter(parts.filter_map(|node| match node {
            Node::Variable(number, _) => Some(number),
            _ => None,
        }));
        numbers.sort_unstable();
        numbers
    }

    /// The different operands of a chain of `&&` or of `||`, from the left. A range stays whole.
    pub(crate) fn chain(&self, operator: Operator, term: Term) -> Vec<Term> {
        let (mut links, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(next) = pending.pop() {
            match self.node(next) {
                _ if !seen.insert(next) => {}
                Node::Binary(inner, a, b) if inner == operator && self.as_range(next).is_none() => {
                    pending.extend([b, a])
                }
                _ => links.push(next),
            }
        }
        links
    }

    fn bounded(&mut self, node: Node, bounds: Bounds) -> Term {
        if bounds.0 == bounds.1 { self.constant(bounds.0) } else { self.intern(node, bounds) }
    }

    fn intern(&mut self, node: Node, bounds: Bounds) -> Term {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push((node, bounds));
            Term(self.nodes.len() as u32 - 1)
        })
    }
}

/// The number of bits that the value takes.
pub(crate) fn width(value: u64) -> usize {
    (u64::BITS - value.leading_zeros()) as usize
}

/// The greatest number with as many bits as the value.
fn ones(value: u64) -> u64 {
    u64::MAX.unbounded_shr(value.leading_zeros())
}
