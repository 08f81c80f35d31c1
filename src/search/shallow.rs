//! Probes on trees: the automata for the trees of one depth after the other.

use super::engine::{Engine, Entry, Outcome};
use super::goal::Goal;
use super::products::Products;
use super::unrolling::Unrolling;
use crate::compile::Compiler;
use crate::limits::Stop;
use crate::logic::{Claim, Formula, Technique};
use crate::trees::{Gta, Tree};

pub(super) fn enter(
    goal: &Goal<Gta>,
    compiler: &Compiler<'_, Gta>,
) -> Option<Entry<Option<Tree>, Gta>> {
    let unrolling = Unrolling::new(compiler)?;
    let probes = Probes { goal: goal.clone(), unrolling, depth: 0, questions: Vec::new() };
    let delay = compiler.tuning().tree_probe_delay;
    Some(Entry { delay, ..Entry::new(Technique::Probe, probes) })
}

struct Probes {
    goal: Goal<Gta>,
    unrolling: Unrolling,
    /// The levels that the variables may use. With fewer, nothing was found.
    depth: usize,
    /// Those that are left for this depth. A model of the formula shows whether the goal has one.
    questions: Vec<(Formula, bool)>,
}

impl Engine<Option<Tree>, Gta> for Probes {
    fn run(
        &mut self,
        compiler: &mut Compiler<'_, Gta>,
    ) -> Result<Outcome<Option<Tree>, Gta>, Stop> {
        loop {
            if self.questions.is_empty() {
                self.questions = self.for_next_depth(compiler)?;
                self.depth += 1;
            }
            let Some((formula, has_witness)) = self.questions.last() else {
                return Ok(Outcome::Out);
            };
            let mut products = Products { compiler, goal: &self.goal, closing: None };
            if let Some(tree) = products.search(vec![formula.clone()], Vec::new())? {
                return Ok(Outcome::Found(has_witness.then_some(tree)));
            }
            self.questions.pop();
        }
    }

    /// The longer there is no witness, the more likely there is none.
    fn handicap(&self) -> u32 {
        4 * (1 + self.depth.min(7) as u32)
    }
}

impl Probes {
    /// None if probes can tell nothing, or if the formulas grow out of proportion.
    fn for_next_depth(
        &mut self,
        compiler: &mut Compiler<'_, Gta>,
    ) -> Result<Vec<(Formula, bool)>, Stop> {
        let shallow = self.unrolling.unroll(self.depth + 1, compiler)?;
        let budget = compiler.setting.budget;
        let Claim { defined, truth, .. } = self.goal.claim.as_written();
        let is_sentence = defined.vars.is_empty() && truth.vars.is_empty();
        let mut questions = Vec::new();
        // A sentence is refuted by values for its outermost `all`s.
        for has_witness in [true, false].into_iter().filter(|&it| it || is_sentence) {
            let claim = compiler.add_claim_within(compiler.fair_growth(), |store| {
                let both = store.and([defined.clone(), truth.clone()]).negate_if(!has_witness);
                let truth = match is_sentence {
                    true => store.with_shallow_values(&both, &shallow, budget)?,
                    false => store.in_shallow_trees(&both, &shallow, budget)?,
                };
                Ok(Claim::new(Formula::constant(true), truth))
            })?;
            let is_hopeful = |it: &Claim| it.as_written().truth.as_constant() != Some(false);
            questions.extend(claim.filter(is_hopeful).map(|claim| (claim.truth, has_witness)));
        }
        Ok(questions)
    }
}
