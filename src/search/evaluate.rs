//! The value of a formula on one word. Connectives need no product for that.

use rustc_hash::FxHashMap;

use super::direct;
use super::goal::Goal;
use crate::automaton::{Status, Stop, Word};
use crate::compile::{Closing, Compiler};
use crate::logic::{Formula, Shape, Technique, deeper};

/// The steps that each way to a value gets in the first round.
const FIRST_ALLOWANCE: u64 = 1 << 12;

/// A way to tell whether an atom or a quantifier holds on a word.
pub(super) type Way = fn(&mut Compiler<'_>, &Goal, &Formula, &Word) -> Result<bool, Stop>;

/// Whether a formula in the goal's tracks holds on the word.
pub(super) fn holds(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
    way: Way,
) -> Result<bool, Stop> {
    compiler.supposing(|compiler| {
        Evaluator { compiler, goal, word, way, known: FxHashMap::default() }.holds(formula)
    })
}

/// Runs the formula's automaton, which is kept for a search that follows.
pub(super) fn by_automaton(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
) -> Result<bool, Stop> {
    compiler.meter.spend(word.letters.len())?;
    Ok(goal.factor(formula, goal.end.map(Closing::End), compiler)?.run(word) == Status::Accept)
}

/// Tries all ways in rounds of growing allowances. The automaton is linear in the word, but can be
/// exponential in the formula's offsets; trying positions is polynomial in both.
pub(super) fn by_any_way(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
) -> Result<bool, Stop> {
    if !compiler.may(Technique::Search) {
        return by_automaton(compiler, goal, formula, word);
    }
    let ways: [Way; 3] = [direct::holds, by_automaton, direct::holds_when_compiled];
    let mut allowance = FIRST_ALLOWANCE + 2 * word.letters.len() as u64;
    loop {
        for way in ways {
            if let Some(value) = compiler.within(allowance, |it| way(it, goal, formula, word))? {
                return Ok(value);
            }
        }
        allowance = allowance.saturating_mul(4);
    }
}

struct Evaluator<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    goal: &'c Goal,
    word: &'c Word,
    way: Way,
    known: FxHashMap<Formula, bool>,
}

impl Evaluator<'_, '_> {
    fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        if let Some(&value) = self.known.get(formula) {
            return Ok(value);
        }
        self.compiler.meter.spend(1 + formula.vars.len())?;
        let lazily = self.compiler.may(Technique::Search);
        let value = deeper(|| match self.compiler.store.view(formula, |bound| bound) {
            Shape::And(mut parts) if lazily => {
                parts.sort_by_key(|part| self.compiler.store.weight(part));
                for part in &parts {
                    if !self.holds(part)? {
                        return Ok(formula.negated);
                    }
                    // Only this word matters, and the part holds on it.
                    self.compiler.assume(part);
                }
                Ok(!formula.negated)
            }
            Shape::Iff(a, b) if lazily => {
                Ok((self.holds(&a)? == self.holds(&b)?) != formula.negated)
            }
            _ => (self.way)(self.compiler, self.goal, formula, self.word),
        })?;
        self.known.insert(formula.clone(), value);
        Ok(value)
    }
}
