//! The values of terms, and the outputs of a machine that may be nondeterministic.

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, Point, Rule};
use super::term::{LETTER, Node, Term, Terms};
use crate::limits::{Budget, Limit};

/// Evaluates terms at one point after another, and each shared part once.
#[derive(Default)]
pub(crate) struct Evaluator {
    point: Point,
    /// For each term, a value and the round in which it was found.
    values: Vec<(u64, u64)>,
    round: u64,
    pending: Vec<Term>,
}

impl Evaluator {
    pub(crate) fn move_to(&mut self, point: &[u64]) {
        point.clone_into(&mut self.point);
        self.round += 1;
    }

    pub(crate) fn value(&mut self, terms: &Terms, term: Term) -> u64 {
        let Self { point, values, round, pending } = self;
        values.resize(terms.count(), (0, 0));
        pending.push(term);
        while let Some(&next) = pending.last() {
            if values[next.index()].1 == *round {
                pending.pop();
                continue;
            }
            let (node, waiting) = (terms.node(next), pending.len());
            pending.extend(node.operands().filter(|operand| values[operand.index()].1 != *round));
            if pending.len() == waiting {
                let of = |operand: Term| values[operand.index()].0;
                let value = match node {
                    Node::Constant(value) => value,
                    Node::Variable(number, _) => point[number],
                    Node::Binary(operator, a, b) => operator.apply(of(a), of(b)),
                    Node::Not(a) => u64::from(of(a) == 0),
                    Node::Choice(condition, a, b) => of(if of(condition) != 0 { a } else { b }),
                };
                values[next.index()] = (value, *round);
            }
        }
        values[term.index()].0
    }

    pub(crate) fn holds(&mut self, terms: &Terms, condition: Term) -> bool {
        self.value(terms, condition) != 0
    }

    /// The point with the rule's updates made, and 0 for the letter.
    pub(super) fn after(&mut self, terms: &Terms, rule: &Rule) -> Point {
        let mut next = self.point.clone();
        next[LETTER] = 0;
        for &(variable, term) in &rule.updates {
            next[variable] = self.value(terms, term);
        }
        next
    }
}

impl Machine {
    pub(super) fn accepts(&self, word: &[u64], budget: &Budget) -> Result<bool, Limit> {
        Ok(!self.outputs(word, budget)?.is_empty())
    }

    /// The outputs on the word: none, the only one, or two of several.
    pub(crate) fn outputs(&self, word: &[u64], budget: &Budget) -> Result<Vec<Vec<u64>>, Limit> {
        let (mut evaluator, mut written) = (Evaluator::default(), Written::default());
        let opening = written.extend(None, self.control.opening.iter().copied());
        let mut runs = vec![((Some(self.control.start), self.signature.initial_point()), opening)];
        let mut poll = budget.poll();
        for letter in word.iter().copied().map(Some).chain([None]) {
            let (mut seen, mut counts) = (FxHashSet::default(), FxHashMap::<_, u8>::default());
            for ((state, mut point), output) in std::mem::take(&mut runs) {
                point[LETTER] = letter.unwrap_or(0);
                evaluator.move_to(&point);
                let rules = state.iter().flat_map(|&state| &self.control.states[state].rules);
                for rule in rules.filter(|rule| rule.target.is_some() == letter.is_some()) {
                    poll.after(8 + rule.output.len())?;
                    if !evaluator.holds(&self.terms, rule.guard) {
                        continue;
                    }
                    let more = rule.output.iter().map(|&term| evaluator.value(&self.terms, term));
                    let more = Vec::from_iter(more);
                    if !more.iter().all(|&it| self.signature.output.contains(it)) {
                        continue;
                    }
                    let point = letter.map_or(Vec::new(), |_| evaluator.after(&self.terms, rule));
                    let run = ((rule.target, point), written.extend(output, more));
                    let count = counts.entry(run.0.clone()).or_default();
                    if *count < 2 && seen.insert(run.clone()) {
                        *count += 1;
                        runs.push(run);
                    }
                }
            }
        }
        Ok(runs.into_iter().map(|(_, output)| written.spell(output)).collect())
    }
}

/// Words as a tree of their beginnings, so that equal words have one number. `None` is the empty one.
#[derive(Default)]
struct Written {
    ends: Vec<(Option<usize>, u64)>,
    numbers: FxHashMap<(Option<usize>, u64), usize>,
}

impl Written {
    fn extend(
        &mut self,
        word: Option<usize>,
        more: impl IntoIterator<Item = u64>,
    ) -> Option<usize> {
        more.into_iter().fold(word, |word, letter| {
            Some(*self.numbers.entry((word, letter)).or_insert_with(|| {
                self.ends.push((word, letter));
                self.ends.len() - 1
            }))
        })
    }

    fn spell(&self, word: Option<usize>) -> Vec<u64> {
        let backwards = std::iter::successors(word, |&end| self.ends[end].0);
        let mut letters = Vec::from_iter(backwards.map(|end| self.ends[end].1));
        letters.reverse();
        letters
    }
}
