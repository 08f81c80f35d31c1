//! The value of a formula on one word. Connectives need no product for that.

use rustc_hash::FxHashMap;

use super::goal::Goal;
use crate::automaton::{Status, Stop, Word};
use crate::compile::{Closing, Compiler};
use crate::logic::{Formula, Shape, Technique, deeper};

/// Whether a formula in the goal's tracks holds on the word.
pub(super) fn holds(
    compiler: &mut Compiler<'_>,
    goal: &Goal,
    formula: &Formula,
    word: &Word,
) -> Result<bool, Stop> {
    compiler.supposing(|compiler| {
        Evaluator { compiler, goal, word, known: FxHashMap::default() }.holds(formula)
    })
}

struct Evaluator<'c, 'a> {
    compiler: &'c mut Compiler<'a>,
    goal: &'c Goal,
    word: &'c Word,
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
            _ => {
                self.compiler.meter.spend(self.word.letters.len())?;
                let closing = self.goal.end.map(Closing::End);
                let automaton = self.goal.factor(formula, closing, self.compiler)?;
                Ok::<bool, Stop>(automaton.run(self.word) == Status::Accept)
            }
        })?;
        self.known.insert(formula.clone(), value);
        Ok(value)
    }
}
