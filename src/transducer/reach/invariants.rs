//! For each state, a condition that the registers satisfy whenever it is reached.
//!
//! This is the fixpoint of the reachable values as long as that comes soon. A register that keeps
//! growing is *widened* to a bound that the machine compares with, and at last to anything.

use std::collections::{BTreeSet, VecDeque};

use super::Flow;
use crate::error::Error;
use crate::transducer::decide::{Decider, Diagram, Diagrams, Made};
use crate::transducer::liveness::Liveness;
use crate::transducer::machine::{Control, Rule};
use crate::transducer::term::{LETTER, Node, Operator, Term, Terms};

/// The visits to a state after which its growing registers are widened, after which that is done
/// without bounds, and after which nothing is claimed of the state.
const EXACT_VISITS: usize = 12;
const BOUNDED_VISITS: usize = 28;
const MAX_VISITS: usize = 36;
/// The nodes for one step, and how many steps may exceed that before nothing is claimed at all.
const ALLOWANCE: usize = 1 << 16;
const MAX_FAILURES: usize = 8;

impl Flow {
    /// The invariants of a clean machine. Equal ones are the same term.
    pub(in crate::transducer) fn invariants(
        &mut self,
        control: &Control,
        decider: &mut Decider<'_>,
    ) -> Result<Vec<Term>, Error> {
        let (liveness, bounds) =
            (Liveness::new(control, decider)?, bounds(control, &decider.terms));
        let (count, anything) = (control.states.len(), decider.diagrams.yes.clone());
        let mut sets = vec![decider.diagrams.no.clone(); count];
        // How often each state was visited, and its set at the last time.
        let mut visited = Vec::from_iter(sets.iter().map(|none| (0, none.clone())));
        sets[control.start] = Self::initial(liveness.at(control.start), decider)?;
        let (mut pending, mut is_pending) = (VecDeque::from([control.start]), vec![false; count]);
        let mut failures = 0;
        while let Some(state) = pending.pop_front() {
            is_pending[state] = false;
            let (visits, old) = &mut visited[state];
            *visits += 1;
            if *visits > EXACT_VISITS {
                let bounds = if *visits <= BOUNDED_VISITS { &bounds[..] } else { &[] };
                let widened = decider.diagrams.within(ALLOWANCE, |diagrams| {
                    diagrams.widened(old, &sets[state], liveness.at(state), bounds)
                })?;
                sets[state] = widened.filter(|_| *visits <= MAX_VISITS).unwrap_or(anything.clone());
            }
            *old = sets[state].clone();
            for rule in &control.states[state].rules {
                let Some(target) = rule.target.filter(|&it| sets[it] != anything) else { continue };
                let joined = match self.image(old, rule, liveness.at(target), ALLOWANCE, decider)? {
                    Some(new) => {
                        decider.diagrams.within(ALLOWANCE, |it| it.or(&sets[target], &new))?
                    }
                    None => None,
                };
                failures += usize::from(joined.is_none());
                if failures > MAX_FAILURES {
                    return Ok(vec![Term::TRUE; count]);
                }
                let joined = joined.unwrap_or(anything.clone());
                if joined != sets[target] {
                    sets[target] = joined;
                    pending.extend(
                        (!std::mem::replace(&mut is_pending[target], true)).then_some(target),
                    );
                }
            }
        }
        sets.iter().map(|set| decider.condition(set)).collect()
    }
}

impl Diagrams<'_> {
    /// A superset of `new`, in which each register that has got new values since `old` is only
    /// known by the next of the `bounds` and by its constant low bits. If none has, the relations
    /// between the registers are given up.
    fn widened(&mut self, old: &Diagram, new: &Diagram, live: &[usize], bounds: &[u64]) -> Made {
        let (mut widened, mut apart) = (new.clone(), Vec::new());
        for &variable in live {
            let values = self.values_of(variable, new)?;
            if values != self.values_of(variable, old)? {
                let (cube, yes) = (self.cube([variable], false)?, self.yes.clone());
                let parts =
                    [self.forget(&cube, &widened, &yes)?, self.hull(variable, &values, bounds)?];
                widened = self.all(parts)?;
            }
            apart.push(values);
        }
        if widened == *new && bounds.is_empty() { self.all(apart) } else { Ok(widened) }
    }

    fn hull(&mut self, variable: usize, values: &Diagram, bounds: &[u64]) -> Made {
        let (bits, greatest) =
            (self.bits(variable, false)?, self.pick(values, || u64::MAX)[variable]);
        let bound = bounds.get(bounds.partition_point(|&bound| bound < greatest));
        let mut hull = self.less(&bits, &self.number(*bound.unwrap_or(&u64::MAX)), true)?;
        for (place, bit) in bits.iter().enumerate() {
            let as_in_greatest = self.same(bit, &self.constant(greatest >> place & 1 == 1))?;
            if self.minus(values, &as_in_greatest)? != self.no {
                break;
            }
            hull = self.and(&hull, &as_in_greatest)?;
        }
        Ok(hull)
    }
}

/// The constants that registers are compared with or reduced by, and those just below, ascending.
fn bounds(control: &Control, terms: &Terms) -> Vec<u64> {
    let (mut bounds, mut reads_letter) = (BTreeSet::from([u64::MAX]), vec![false; terms.count()]);
    for part in terms.parts(control.rules().flat_map(Rule::terms), |_| false) {
        let node = terms.node(part);
        reads_letter[part.index()] = matches!(node, Node::Variable(LETTER, _))
            || node.operands().any(|operand| reads_letter[operand.index()]);
        if let Node::Binary(operator, a, b) = node
            && (operator.is_comparison() || operator == Operator::Remainder)
            && !reads_letter[part.index()]
            && let Some(constant) = terms.as_constant(a).or(terms.as_constant(b))
        {
            bounds.extend([constant.saturating_sub(1), constant]);
        }
    }
    bounds.into_iter().collect()
}
