//! The value of a formula on one word, from the meaning of its operators.
//!
//! It shares nothing with the circuits, and so can check their witnesses. Positions are tried one
//! by one. A quantifier for which that will not do gets its values put in, and is then compiled.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::engine::Outcome;
use super::goal::{Goal, Witness};
use crate::compile::Compiler;
use crate::diagram::Track;
use crate::limits::{Stop, deeper};
use crate::logic::{Atom, Claim, End, Formula, NodeId, Point, Replacement, Shape, Store, Var};
use crate::syntax::ast::Kind;
use crate::words::Word;

/// The word as the result, if the goal's claim as it was written holds on it. If not, an engine is
/// at fault, and the others must answer.
pub(super) fn confirm(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    word: &Word,
) -> Result<Outcome<Witness>, Stop> {
    let Claim { defined, truth, .. } = goal.claim.as_written();
    let is_witness = (!goal.needs_letter || !word.letters.is_empty())
        && holds(compiler, goal, defined, word)?
        && holds(compiler, goal, truth, word)?;
    debug_assert!(is_witness, "an engine has found a false witness");
    Ok(if is_witness { Outcome::Found(Some(word.clone())) } else { Outcome::Out })
}

/// Whether a formula in the goal's tracks holds on the word. Padding must make no difference to it.
pub(super) fn holds(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
) -> Result<bool, Stop> {
    evaluate(compiler, goal, formula, word, |evaluator, values| evaluator.node(formula, values))
}

/// The same without trying any positions, of which a long word has too many tuples.
pub(super) fn holds_when_compiled(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
) -> Result<bool, Stop> {
    evaluate(compiler, goal, formula, word, |evaluator, values| {
        evaluator.compiled(formula, &values)
    })
}

fn evaluate(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
    how: impl FnOnce(&mut Evaluator<'_, '_>, Values) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    let length = word.letters.len() as i64;
    let mut sets = Vec::new();
    let values = formula.vars.iter().map(|&var| {
        let track = Track::from(var);
        let mut bits = word.letters.iter().map(|letter| letter.binary_search(&track).is_ok());
        compiler.meter.spend(1 + word.letters.len() / 8)?;
        Ok(match (var.kind(), goal.end) {
            (_, Some(End::Length(end))) if var == end => length,
            (_, Some(End::Last(last))) if var == last => length - 1,
            (Kind::Boolean, _) => word.first.binary_search(&track).is_ok().into(),
            (Kind::Position, _) => bits.position(|waits| !waits).map_or(length, |at| at as i64),
            (Kind::Set, _) => {
                let is_inverted = goal.inverted.contains(&track);
                sets.push(bits.map(|bit| bit != is_inverted).collect());
                sets.len() as i64 - 1
            }
        })
    });
    let values = values.collect::<Result<Values, Stop>>()?;
    let (known, blocks, horizons) = Default::default();
    let store = &compiler.original.clone();
    let mut evaluator = Evaluator { compiler, store, length, sets, known, blocks, horizons };
    Ok(how(&mut evaluator, values)? != formula.negated)
}

/// For each slot a Boolean as 0 or 1, a position, or the number of a set.
type Values = SmallVec<[i64; 8]>;

struct Evaluator<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    store: &'c Store,
    length: i64,
    sets: Vec<Vec<bool>>,
    known: FxHashMap<(NodeId, Values), bool>,
    blocks: FxHashMap<NodeId, Option<Rc<Block>>>,
    horizons: FxHashMap<NodeId, i64>,
}

/// A quantifier, with its conjuncts sorted by the last bound variable that they need.
struct Block {
    stages: Vec<(Var, Vec<Formula>)>,
    /// If it holds, it does for values at most this far beyond the word and its free positions.
    horizon: i64,
}

impl Evaluator<'_, '_> {
    /// A subformula, in the slots of the formula around it.
    fn part(&mut self, part: &Formula, outer: &[i64]) -> Result<bool, Stop> {
        let values = part.vars.iter().map(|slot| outer[slot.index()]).collect();
        Ok(self.node(part, values)? != part.negated)
    }

    /// The formula without its negation.
    fn node(&mut self, formula: &Formula, values: Values) -> Result<bool, Stop> {
        self.compiler.meter.spend(1 + values.len() / 16)?;
        let store = self.store;
        let shape = store.shape(formula);
        if let Shape::Atom(Atom::SameSet(..)) = shape {
            self.compiler.meter.spend(self.length as usize / 256)?;
        }
        if let Shape::Atom(atom) = shape
            && let Some(value) = self.atom(atom, &values)
        {
            return Ok(value);
        }
        let is_kept = matches!(shape, Shape::Exists(..))
            || store.weight(formula) > self.compiler.tuning().evaluated_again;
        let key = (formula.node, values);
        if is_kept && let Some(&value) = self.known.get(&key) {
            return Ok(value);
        }
        let values = &key.1;
        let value = deeper(|| match shape {
            Shape::True => Ok(true),
            Shape::And(parts) => self.all(parts, values),
            Shape::Iff(a, b) => Ok(self.part(a, values)? == self.part(b, values)?),
            _ => match self.block(formula) {
                Some(block) => {
                    let positions =
                        formula.vars.iter().zip(values).filter(|it| it.0.kind() == Kind::Position);
                    let last = positions.fold(self.length, |last, (_, &at)| last.max(at));
                    let mut values = values.clone();
                    values.resize(values.len() + block.stages.len(), 0);
                    self.any(&block.stages, last.saturating_add(block.horizon), &mut values)
                }
                None => self.compiled(formula, values),
            },
        })?;
        if is_kept {
            self.known.insert(key, value);
        }
        Ok(value)
    }

    fn all(&mut self, parts: &[Formula], values: &[i64]) -> Result<bool, Stop> {
        for part in parts {
            if !self.part(part, values)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn atom(&self, atom: &Atom, values: &[i64]) -> Option<bool> {
        let value = |slot: Var| values[slot.index()];
        let set = |slot: Var| &self.sets[value(slot) as usize];
        Some(match *atom {
            Atom::Boolean(b) => value(b) == 1,
            Atom::Member(Point { var, offset }, elements) => {
                let at = usize::try_from(var.map_or(0, value) + offset);
                at.is_ok_and(|at| set(elements).get(at) == Some(&true))
            }
            Atom::Before(x, gap, y) => value(x) + gap <= value(y),
            Atom::Equal(x, gap, y) => value(x) + gap == value(y),
            Atom::Among(x, ref ranges) => {
                let next = ranges.get(ranges.partition_point(|&(_, last)| last < value(x)));
                next.is_some_and(|&(first, _)| first <= value(x))
            }
            Atom::SameSet(a, b) => set(a) == set(b),
            Atom::Inside(_) => true,
            Atom::External(..) | Atom::Node(..) | Atom::Value(..) => return None,
        })
    }

    /// Whether some values up to `last` make the conjuncts of the stages hold.
    fn any(
        &mut self,
        stages: &[(Var, Vec<Formula>)],
        last: i64,
        values: &mut Values,
    ) -> Result<bool, Stop> {
        let Some(((var, parts), later)) = stages.split_first() else { return Ok(true) };
        let (mut from, mut to) = (0, if var.kind() == Kind::Boolean { 1 } else { last });
        for (least, most) in
            parts.iter().map(|part| self.range(part, *var, &|slot| values[slot.index()]))
        {
            (from, to) = (from.max(least.unwrap_or(0)), to.min(most.unwrap_or(to)));
        }
        for value in from..=to {
            self.compiler.meter.step()?;
            values[var.index()] = value;
            if self.all(parts, values)? && self.any(later, last, values)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The least and the greatest value of `own` that a conjunct allows, if it is an atom that tells.
    fn range(
        &self,
        part: &Formula,
        own: Var,
        value: &dyn Fn(Var) -> i64,
    ) -> (Option<i64>, Option<i64>) {
        let Shape::Atom(atom) = self.store.shape(part) else { return (None, None) };
        let (is_own, value) = (
            |slot: Var| part.vars[slot.index()] == own,
            |slot: Var| value(part.vars[slot.index()]),
        );
        match (atom, part.negated) {
            (&Atom::Before(x, gap, y), false) if is_own(x) => (None, Some(value(y) - gap)),
            (&Atom::Before(x, gap, y), false) if is_own(y) => (Some(value(x) + gap), None),
            (&Atom::Before(x, gap, y), true) if is_own(x) => (Some(value(y) - gap + 1), None),
            (&Atom::Before(x, gap, y), true) if is_own(y) => (None, Some(value(x) + gap - 1)),
            (&Atom::Equal(x, gap, y), false) if is_own(x) => {
                (Some(value(y) - gap), Some(value(y) - gap))
            }
            (&Atom::Equal(x, gap, y), false) if is_own(y) => {
                (Some(value(x) + gap), Some(value(x) + gap))
            }
            (&Atom::Among(x, ref ranges), false) if is_own(x) => {
                (Some(ranges[0].0), ranges.last().map(|it| it.1))
            }
            (&Atom::Member(Point { var: Some(x), offset }, _), false) if is_own(x) => {
                (None, Some(self.length - 1 - offset))
            }
            _ => (None, None),
        }
    }

    /// How to try a quantifier's values, if those of all quantifiers in it can be tried.
    fn block(&mut self, formula: &Formula) -> Option<Rc<Block>> {
        if let Some(known) = self.blocks.get(&formula.node) {
            return known.clone();
        }
        let block = deeper(|| self.new_block(formula)).map(Rc::new);
        self.blocks.entry(formula.node).or_insert(block).clone()
    }

    fn new_block(&mut self, formula: &Formula) -> Option<Block> {
        let store = self.store;
        let (bound, body) = match store.shape(formula) {
            Shape::Exists(bound, body) if bound.len() <= self.compiler.tuning().tried_variables => {
                (bound, body)
            }
            Shape::Exists(..) | Shape::Prefix(_) | Shape::Atom(Atom::External(..)) => return None,
            // A connective has no stages, and only tells that its operands can be tried.
            shape => {
                shape.children().try_for_each(|child| self.block(child).map(drop))?;
                return Some(Block { stages: Vec::new(), horizon: 0 });
            }
        };
        self.block(body)?;
        let horizon = (self.horizon(body) + 1).saturating_mul(bound.len() as i64);
        let mut stages = Vec::from_iter(bound.iter().map(|&var| (var, Vec::new())));
        let mut parts = store.flatten(vec![body.clone()], self.compiler.setting.budget).ok()?;
        parts.sort_by_key(|part| store.weight(part));
        for part in parts {
            let stage = bound.iter().rposition(|&var| part.mentions(var));
            stages[stage.unwrap_or(0)].1.push(part);
        }
        let is_finite = |(var, parts): &(Var, Vec<Formula>)| match var.kind() {
            Kind::Boolean => true,
            Kind::Position => {
                horizon <= self.compiler.tuning().tried_beyond_word
                    || parts.iter().any(|part| self.range(part, *var, &|_| 0).1.is_some())
            }
            Kind::Set => false,
        };
        stages.iter().all(is_finite).then_some(Block { stages, horizon })
    }

    /// The formula cannot tell two greater distances apart, between positions beyond the word.
    /// Each quantified position can cut such a distance in two.
    fn horizon(&mut self, formula: &Formula) -> i64 {
        const FAR: i64 = 1 << 40;
        if let Some(&known) = self.horizons.get(&formula.node) {
            return known;
        }
        let shape = self.store.shape(formula);
        let below = deeper(|| shape.children().map(|child| self.horizon(child)).max().unwrap_or(0));
        let horizon = match shape {
            Shape::Atom(atom) => atom.distance() + 1,
            Shape::Exists(bound, _) => (below + 1) * (bound.len() as i64 + 1),
            _ => below,
        };
        *self.horizons.entry(formula.node).or_insert(horizon.min(FAR))
    }

    /// With its values in it, the formula has no free variable, and its automaton is a constant.
    fn compiled(&mut self, formula: &Formula, values: &[i64]) -> Result<bool, Stop> {
        let (open, budget) = (formula.in_slots(), self.compiler.setting.budget);
        let mut constants = FxHashMap::default();
        for (&slot, &value) in open.vars.iter().zip(values) {
            let constant = match slot.kind() {
                Kind::Boolean => Replacement::Formula(Formula::constant(value == 1)),
                Kind::Position => Replacement::Point(Point::constant(value)),
                Kind::Set => {
                    let set = &self.sets[value as usize];
                    self.compiler.meter.spend(set.len() / 8)?;
                    Replacement::set((0..).zip(set).filter(|it| *it.1).map(|(at, _)| at))
                }
            };
            constants.insert(slot, constant);
        }
        let claim = self.compiler.add_claim(|store| {
            Ok(Claim::new(
                Formula::constant(true),
                store.with_constants(&open, &constants, budget)?,
            ))
        })?;
        Ok(self.compiler.compile(&claim.truth, None)?.as_constant() == Some(true))
    }
}
