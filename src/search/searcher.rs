//! The questions that are asked alike on words and on trees.

use rustc_hash::FxHashMap;

use super::engine::Entry;
use super::goal::{Goal, Witness};
use super::products::Intersect;
use super::race::Host;
use super::{evaluate, exact};
use crate::compile::{Compiler, Layout};
use crate::limits::{Bulky, Stop};
use crate::logic::{Claim, Formula, NodeId, Technique};

/// Enters an engine, if it is of any use for the goal.
pub(super) type Enter<K> = fn(&Goal<K>, &Compiler<'_, K>) -> Option<Entry<Witness<K>, K>>;

pub(super) trait Searchable: Intersect {
    /// The engines that challenge the exact search, in the order of their first turns.
    const CHALLENGERS: &[Enter<Self>];
}

/// Answers the questions about one program, and keeps what it has built between them.
pub(super) struct Searcher<'a, K: Searchable> {
    pub host: Host<'a, K>,
    /// Whether each closed formula that was asked about holds, without its negation.
    sentences: FxHashMap<NodeId, bool>,
    /// The last goal. The claims of a program are mostly defined alike.
    last: Option<Goal<K>>,
}

impl<'a, K: Searchable> Searcher<'a, K> {
    pub(super) fn new(compiler: Compiler<'a, K>) -> Self {
        Self { host: Host::new(compiler), sentences: FxHashMap::default(), last: None }
    }

    /// The first outside model on which the claim is defined and has the given value.
    pub(super) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Witness<K>, Stop> {
        let goal = self.goal(claim, value, layout);
        self.reach(goal, layout)
    }

    /// Any outside model on which the claim is defined and true.
    pub(super) fn any_example(
        &mut self,
        claim: &Claim,
        layout: &Layout,
    ) -> Result<Witness<K>, Stop> {
        let goal = Goal { takes_any: true, ..self.goal(claim, true, layout) };
        self.reach(goal, layout)
    }

    fn reach(&mut self, mut goal: Goal<K>, layout: &Layout) -> Result<Witness<K>, Stop> {
        self.settle_sentence(&mut goal.claim)?;
        if let Some(last) = self.last.take().filter(|last| last.is_defined_like(&goal)) {
            goal.first_defined = last.first_defined;
        }
        let model = self.first_model(&goal);
        self.last = Some(goal);
        let budget = self.host.compiler.setting.budget;
        let outside = |model| K::outside(&Bulky::new(model, budget), layout, budget);
        Ok(model?.map(outside).transpose()?)
    }

    fn first_model(&mut self, goal: &Goal<K>) -> Result<Witness<K>, Stop> {
        self.host.race(
            |compiler| exact::search(compiler, goal, &goal.claim),
            |compiler| K::CHALLENGERS.iter().filter_map(|enter| enter(goal, compiler)).collect(),
        )
    }

    /// A truth without free variables is decided once for both witnesses, and as an `ex`, whose
    /// variables an engine can guess.
    fn settle_sentence(&mut self, claim: &mut Claim) -> Result<(), Stop> {
        let Claim { truth, written: Some(written), .. } = claim else { return Ok(()) };
        let is_sentence = truth.vars.is_empty() && written.truth.vars.is_empty();
        if !is_sentence
            || truth.as_constant().is_some()
            || !self.host.compiler.may(Technique::Circuit)
        {
            return Ok(());
        }
        if !self.sentences.contains_key(&truth.node) {
            let positive = |it: &Formula| {
                Claim::new(Formula::constant(true), it.clone().negate_if(truth.negated))
            };
            let claim =
                Claim { written: Some(Box::new(positive(&written.truth))), ..positive(truth) };
            let (positions, inverted, first_defined) = Default::default();
            let goal = Goal {
                claim,
                end: None,
                needs_letter: false,
                takes_any: false,
                positions,
                inverted,
                first_defined,
            };
            let holds = self.first_model(&goal)?.is_some();
            self.sentences.insert(truth.node, holds);
        }
        *truth = Formula::constant(self.sentences[&truth.node] != truth.negated);
        written.truth = truth.clone();
        Ok(())
    }

    /// The claim's value on an outside model that has all of its positions; `None` if undefined.
    pub(super) fn evaluate(
        &mut self,
        claim: &Claim,
        model: &K::Model,
        layout: &Layout,
    ) -> Result<Option<bool>, Stop> {
        let (goal, budget) = (self.goal(claim, true, layout), self.host.compiler.setting.budget);
        let Some(model) = K::inside(model, layout, budget)? else { return Ok(None) };
        let model = Bulky::new(model, budget);
        let compiler = &mut self.host.compiler;
        let mut holds = |it| evaluate::holds(compiler, &goal, it, &*model, evaluate::by_any_way);
        if !holds(&goal.claim.defined)? {
            return Ok(None);
        }
        holds(&goal.claim.truth).map(Some)
    }

    fn goal(&mut self, claim: &Claim, value: bool, layout: &Layout) -> Goal<K> {
        self.host.compiler.span = self.host.compiler.store.span_of(&claim.truth);
        Goal::new(claim, value, layout)
    }
}
