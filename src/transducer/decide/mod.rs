//! Deciding conditions bit by bit.
//!
//! An operation whose diagrams blow up gets an *opaque* value, bits about which nothing is known. A
//! condition that is unsatisfiable even so is unsatisfiable. Otherwise a few points are tried, and
//! then the SMT solver if there is one. Without one the condition *may* hold, and every algorithm
//! here stays right when it is told so of one that does not.

mod arithmetic;
mod diagrams;
mod partners;
mod solver;
mod workshop;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::diagrams::{Diagram, Diagrams, Made};
pub(crate) use self::workshop::Workshop;
use super::evaluate::Evaluator;
use super::machine::{Control, Machine, Point, Signature};
use super::term::{LETTER, Node, Operator, Term, Terms, width};
use crate::error::Error;
use crate::limits::Budget;

/// The nodes that one operator may take. That is enough for the product of two bytes.
const ALLOWANCE: usize = 1 << 18;
/// One that is unlikely to succeed gets only these.
const SMALL_ALLOWANCE: usize = 1 << 13;
/// Products and quotients of more unknown bits blow up.
const MAX_PRODUCT_BITS: usize = 20;
/// The points that are tried in a guard before anything is proved about it.
const SAMPLES: usize = 6;

/// The bits of a term's value.
#[derive(Clone)]
struct Value {
    bits: Rc<[Diagram]>,
    /// Whether no part of the term is opaque.
    is_exact: bool,
}

/// Decides conditions on the letter and the registers of one signature.
pub(super) struct Decider<'a> {
    pub workshop: &'a Workshop<'a>,
    pub signature: Signature,
    pub terms: Terms,
    /// A term for each variable.
    pub variables: Vec<Term>,
    pub diagrams: Diagrams<'a>,
    /// Whether a conjunct with wide arithmetic on registers is taken to be possible, without a look.
    /// Until equal registers are merged, one such as `m / 100 != n / 100` can take minutes.
    pub is_hasty: bool,
    /// That the letter is one of its type.
    is_letter: (Term, Diagram),
    values: FxHashMap<Term, Value>,
    answers: FxHashMap<Term, bool>,
    samples: FxHashMap<Term, Rc<[Point]>>,
    representatives: FxHashMap<Diagram, Term>,
    evaluator: Evaluator,
}

impl<'a> Decider<'a> {
    pub(super) fn new(
        workshop: &'a Workshop<'a>,
        signature: Signature,
        mut terms: Terms,
    ) -> Result<Self, Error> {
        let diagrams = workshop.diagrams(&signature);
        // Bounds would make this `true` of the letter itself, but diagrams know no bounds.
        let any_bits = terms.variable(LETTER, signature.input.mask());
        let is_letter = terms.within(any_bits, &signature.input.ranges());
        let mut decider = Self {
            workshop,
            variables: signature.variables(&mut terms),
            signature,
            terms,
            is_letter: (is_letter, diagrams.yes.clone()),
            diagrams,
            is_hasty: false,
            values: FxHashMap::default(),
            answers: FxHashMap::default(),
            samples: FxHashMap::default(),
            representatives: FxHashMap::default(),
            evaluator: Evaluator::default(),
        };
        decider.is_letter.1 = decider.diagram(is_letter)?;
        decider.representatives.insert(decider.is_letter.1.clone(), Term::TRUE);
        Ok(decider)
    }

    pub(super) fn budget(&self) -> &'a Budget {
        self.workshop.budget
    }

    /// Puts a machine together again.
    pub(super) fn close(self, control: Control) -> Machine {
        Machine { signature: self.signature, terms: self.terms, control }.compacted()
    }

    /// False only if the condition holds at no point.
    pub(super) fn may_hold(&mut self, condition: Term) -> Result<bool, Error> {
        if let Some(truth) = self.terms.as_constant(condition) {
            return Ok(truth != 0);
        } else if let Some(&known) = self.answers.get(&condition) {
            return Ok(known);
        }
        if self.is_hasty
            && let Some(cheap) = self.without_costly_conjuncts(condition)
        {
            return self.may_hold(cheap);
        }
        let is_possible = self.diagram(condition)? != self.diagrams.no;
        let answer = if !is_possible || self.is_exact(condition)? {
            is_possible
        } else if !self.samples(condition)?.is_empty() {
            true
        } else if self.workshop.has_solver() {
            let question = self.terms.both(self.is_letter.0, condition);
            let model = self.workshop.ask(&self.terms, question, self.variables.len())?;
            model.map(|point| self.samples.insert(condition, Rc::new([point]))).is_some()
        } else {
            self.workshop.doubt()?;
            true
        };
        self.answers.insert(condition, answer);
        Ok(answer)
    }

    /// The conjuncts that have no wide arithmetic on registers, unless that is all of them.
    fn without_costly_conjuncts(&mut self, condition: Term) -> Option<Term> {
        let (mut on_registers, mut costly) = (FxHashSet::default(), FxHashSet::default());
        for part in self.terms.parts([condition], |_| false) {
            let node = self.terms.node(part);
            let uses = |terms: &FxHashSet<Term>| node.operands().any(|it| terms.contains(&it));
            if uses(&costly) || uses(&on_registers) && self.is_wide_arithmetic(node) {
                costly.insert(part);
            } else if uses(&on_registers)
                || matches!(node, Node::Variable(number, _) if number != LETTER)
            {
                on_registers.insert(part);
            }
        }
        if costly.is_empty() {
            return None;
        }
        let conjuncts = self.terms.chain(Operator::Both, condition);
        Some(self.terms.all(conjuncts.into_iter().filter(|it| !costly.contains(it))))
    }

    fn is_wide_arithmetic(&self, node: Node) -> bool {
        use Operator::{Add, Divide, Multiply, Remainder, Subtract};
        let is_wide = |term: Term| self.terms.bounds(term).1 > u8::MAX.into();
        match node {
            Node::Binary(Multiply | Divide | Remainder, a, _) => is_wide(a),
            Node::Binary(Add | Subtract, a, b) => {
                self.terms.as_constant(b).is_none() && (is_wide(a) || is_wide(b))
            }
            _ => false,
        }
    }

    /// The conjunction, if it may hold.
    pub(super) fn meet(&mut self, a: Term, b: Term) -> Result<Option<Term>, Error> {
        let both = self.terms.both(a, b);
        Ok(self.may_hold(both)?.then_some(both))
    }

    /// True only if the condition holds wherever the guard does.
    pub(super) fn implies(&mut self, guard: Term, condition: Term) -> Result<bool, Error> {
        if condition == Term::TRUE || condition == guard {
            return Ok(true);
        }
        // Most conditions fail on a sample, which spares their diagrams.
        if self.values_on_samples(guard, condition)?.contains(&0) {
            return Ok(false);
        }
        let exception = self.terms.unless(guard, condition);
        Ok(!self.may_hold(exception)?)
    }

    pub(super) fn are_equal(&mut self, guard: Term, a: Term, b: Term) -> Result<bool, Error> {
        let equation = self.terms.binary(Operator::Equal, a, b);
        self.implies(guard, equation)
    }

    /// The constant that the term is wherever the guard holds, or else the term. This is the
    /// constant-value analysis.
    pub(super) fn settled(&mut self, guard: Term, term: Term) -> Result<Term, Error> {
        if self.terms.as_constant(term).is_some() {
            return Ok(term);
        }
        let Some(&value) = self.values_on_samples(guard, term)?.first() else { return Ok(term) };
        let constant = self.terms.constant(value);
        Ok(if self.are_equal(guard, term, constant)? { constant } else { term })
    }

    /// One term for all conditions with the same diagram, and `FALSE` for those that never hold.
    pub(super) fn canonical(&mut self, condition: Term) -> Result<Term, Error> {
        if !self.may_hold(condition)? {
            return Ok(Term::FALSE);
        }
        let diagram = self.diagram(condition)?;
        Ok(*self.representatives.entry(diagram).or_insert(condition))
    }

    /// Some points at which the condition holds: as a rule the least, the greatest and random ones.
    pub(super) fn samples(&mut self, condition: Term) -> Result<Rc<[Point]>, Error> {
        if let Some(known) = self.samples.get(&condition) {
            return Ok(known.clone());
        }
        let (set, mut points) = (self.diagram(condition)?, Vec::new());
        let mut random = fastrand::Rng::with_seed(0);
        for round in (0..SAMPLES).filter(|_| set != self.diagrams.no) {
            let wish = || [0, u64::MAX].get(round).copied().unwrap_or_else(|| random.u64(..));
            let point = self.diagrams.pick(&set, wish);
            self.evaluator.move_to(&point);
            if !points.contains(&point) && self.evaluator.holds(&self.terms, condition) {
                points.push(point);
            }
        }
        Ok(self.samples.entry(condition).or_insert(points.into()).clone())
    }

    pub(super) fn values_on_samples(&mut self, guard: Term, term: Term) -> Result<Vec<u64>, Error> {
        let samples = self.samples(guard)?;
        let value_at = |point: &Point| {
            self.evaluator.move_to(point);
            self.evaluator.value(&self.terms, term)
        };
        Ok(samples.iter().map(value_at).collect())
    }

    pub(super) fn is_exact(&mut self, term: Term) -> Result<bool, Error> {
        Ok(self.value(term)?.is_exact)
    }

    /// The points at which the condition holds, for the right values of the opaque bits.
    pub(super) fn diagram(&mut self, condition: Term) -> Result<Diagram, Error> {
        let bits = self.bits(condition)?;
        let (holds, is_letter) = (self.diagrams.bit(&bits, 0), &self.is_letter.1);
        if *is_letter == self.diagrams.yes {
            return Ok(holds);
        }
        self.diagrams.surely(|diagrams| diagrams.and(&holds, is_letter))
    }

    pub(super) fn bits(&mut self, term: Term) -> Result<Rc<[Diagram]>, Error> {
        Ok(self.value(term)?.bits)
    }

    /// A condition for a set of points that has no opaque bits. It tests bit after bit.
    pub(super) fn condition(&mut self, set: &Diagram) -> Result<Term, Error> {
        let constants =
            [(self.diagrams.no.clone(), Term::FALSE), (self.diagrams.yes.clone(), Term::TRUE)];
        #[expect(clippy::mutable_key_type, reason = "a diagram hashes by its address")]
        let mut known = FxHashMap::from_iter(constants);
        let (mut pending, mut poll) = (vec![set.clone()], self.budget().poll());
        while let Some(next) = pending.last().cloned() {
            poll.after(1)?;
            let split = self.diagrams.split(&next).filter(|_| !known.contains_key(&next));
            let Some((tested, branches)) = split else {
                pending.pop();
                continue;
            };
            let [Some(&low), Some(&high)] = branches.each_ref().map(|it| known.get(it)) else {
                pending.extend(branches);
                continue;
            };
            let (variable, bit) = tested.expect("the set has no opaque bits");
            let terms = &mut self.terms;
            let masked = terms.with_constant(Operator::And, self.variables[variable], 1 << bit);
            let is_set = terms.with_constant(Operator::Unequal, masked, 0);
            let cases = [terms.both(is_set, high), terms.unless(low, is_set)];
            known.insert(next, terms.any(cases));
        }
        self.values.insert(known[set], Value { bits: Rc::new([set.clone()]), is_exact: true });
        Ok(known[set])
    }

    /// The nodes for an operator whose operands have their values.
    fn allowance(&self, node: Node) -> usize {
        let unknown_bits = |term: Term| {
            let bits = self.values[&term].bits.iter();
            bits.filter(|&bit| *bit != self.diagrams.no && *bit != self.diagrams.yes).count()
        };
        let is_hard = match node {
            Node::Binary(Operator::Multiply | Operator::Divide | Operator::Remainder, a, b) => {
                let variables = self.terms.variables([a, b]).into_iter();
                let inputs = variables.map(|it| width(self.terms.bounds(self.variables[it]).1));
                let bits = (unknown_bits(a) + unknown_bits(b)).min(inputs.sum());
                unknown_bits(b) > 0 && bits > MAX_PRODUCT_BITS
            }
            _ => false,
        };
        if is_hard { SMALL_ALLOWANCE } else { ALLOWANCE }
    }

    fn value(&mut self, term: Term) -> Result<Value, Error> {
        if let Some(known) = self.values.get(&term) {
            return Ok(known.clone());
        }
        for part in self.terms.parts([term], |part| self.values.contains_key(&part)) {
            let (node, width) = (self.terms.node(part), width(self.terms.bounds(part).1));
            let allowance = self.allowance(node);
            let bits_of = |operand: Term| &*self.values[&operand].bits;
            let bits = self.diagrams.within(allowance, |diagrams| match node {
                Node::Constant(value) => Ok(diagrams.number(value)),
                Node::Variable(number, _) => diagrams.bits(number, false),
                Node::Binary(operator, a, b) => {
                    diagrams.operate(operator, bits_of(a), bits_of(b), width)
                }
                Node::Not(a) => Ok(vec![diagrams.not(&diagrams.bit(bits_of(a), 0))?]),
                Node::Choice(condition, a, b) => {
                    diagrams.select(&diagrams.bit(bits_of(condition), 0), bits_of(a), bits_of(b))
                }
            })?;
            let is_exact = bits.is_some() && node.operands().all(|it| self.values[&it].is_exact);
            let bits = match bits {
                Some(bits) => bits,
                None => self.diagrams.surely(|diagrams| diagrams.opaque_bits(width))?,
            };
            self.values.insert(part, Value { bits: bits.into(), is_exact });
        }
        Ok(self.values[&term].clone())
    }
}
