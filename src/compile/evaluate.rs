//! The value of a formula on one word. Connectives need no product for that.

use rustc_hash::FxHashMap;

use super::{Closing, Compiler, Layout};
use crate::automaton::{Status, Stop, Word};
use crate::logic::{Claim, End, Formula, Shape, Technique, deeper};

impl Compiler<'_> {
    /// The claim's value on an outside word that has all of its positions; `None` if undefined.
    pub(crate) fn evaluate(
        &mut self,
        claim: &Claim,
        word: &Word,
        layout: &Layout,
    ) -> Result<Option<bool>, Stop> {
        let has_no_last = matches!(layout.end, Some(End::Last(_))) && word.letters.is_empty();
        let word = layout.inside(word);
        self.inverted.clone_from(&layout.inverted);
        self.span = self.store.span_of(&claim.truth);
        let mut holds = |formula| {
            self.holds(
                &layout.place(formula),
                &word,
                layout.end.map(Closing::End),
                &mut FxHashMap::default(),
            )
        };
        if has_no_last || !holds(&claim.defined)? {
            return Ok(None);
        }
        holds(&claim.truth).map(Some)
    }

    pub(super) fn holds(
        &mut self,
        formula: &Formula,
        word: &Word,
        closing: Option<Closing>,
        known: &mut FxHashMap<Formula, bool>,
    ) -> Result<bool, Stop> {
        if let Some(&value) = known.get(formula) {
            return Ok(value);
        }
        self.meter.spend(1 + formula.vars.len())?;
        let lazily = self.may(Technique::Search);
        let value = deeper(|| match self.store.view(formula, |bound| bound) {
            Shape::And(mut parts) if lazily => {
                parts.sort_by_key(|part| self.store.weight(part));
                for part in &parts {
                    if !self.holds(part, word, closing, known)? {
                        return Ok(formula.negated);
                    }
                }
                Ok(!formula.negated)
            }
            Shape::Iff(a, b) if lazily => Ok((self.holds(&a, word, closing, known)?
                == self.holds(&b, word, closing, known)?)
                != formula.negated),
            _ => {
                self.meter.spend(word.letters.len())?;
                Ok::<bool, Stop>(
                    self.compile_outermost(formula, closing)?.run(word) == Status::Accept,
                )
            }
        })?;
        known.insert(formula.clone(), value);
        Ok(value)
    }
}
