//! Core formula to witness or automaton, by whichever engine is fastest.
//!
//! Every engine yields the lexicographically first of the shortest words, or the minimal automaton,
//! so the answer does not depend on which gets there first.

mod bounded;
mod circuit;
mod direct;
mod engine;
mod evaluate;
mod exact;
mod fallback;
mod goal;
mod induction;
mod probe;
mod products;
mod race;
mod reach;
mod solver;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;

use self::engine::Entry;
use self::goal::{Goal, Witness};
use self::race::Host;
use crate::automaton::{Dfa, Stop, Word};
use crate::budget::Bulky;
use crate::compile::{Compiler, Layout};
use crate::logic::{Claim, End, Formula, NodeId, Technique};

/// Enters an engine, if it is of any use for the goal.
type Enter = fn(&Goal, &Compiler<'_>) -> Option<Entry<Witness>>;

/// The engines that challenge the exact search, in the order of their first turns.
const FOR_WITNESSES: [Enter; 3] = [
    |goal, compiler| Some(circuit::enter(goal, compiler, &ON_CIRCUITS)),
    probe::enter,
    fallback::for_witness,
];

/// Those that work on the goal's circuit.
const ON_CIRCUITS: [circuit::Enter; 4] =
    [bounded::enter, induction::from_the_end, induction::from_the_start, reach::enter];

/// Answers the questions about one program, and keeps what it has built between them.
pub(crate) struct Search<'a> {
    host: Host<'a>,
    /// Whether each closed formula that was asked about holds, without its negation.
    sentences: FxHashMap<NodeId, bool>,
    /// The last goal. The claims of a program are mostly defined alike.
    last: Option<Goal>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(compiler: Compiler<'a>) -> Self {
        Self { host: Host::new(compiler), sentences: FxHashMap::default(), last: None }
    }

    pub(crate) fn compiler(&self) -> &Compiler<'a> {
        &self.host.compiler
    }

    pub(crate) fn compiler_mut(&mut self) -> &mut Compiler<'a> {
        &mut self.host.compiler
    }

    /// Runs `work`, which makes formulas that can then be asked about.
    pub(crate) fn extend<T>(&mut self, work: impl FnOnce(&mut Compiler<'a>) -> T) -> T {
        self.host.extend(work)
    }

    /// A shortest outside word on which the claim is defined and has the given value.
    pub(crate) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Option<Word>, Stop> {
        let mut goal = self.goal(claim, value, layout);
        self.settle_sentence(&mut goal.claim)?;
        if let Some(last) = self.last.take().filter(|last| last.is_defined_like(&goal)) {
            goal.first_defined = last.first_defined;
        }
        let word = self.first_word(&goal);
        self.last = Some(goal);
        let budget = self.host.compiler.setting.budget;
        let outside = |word| layout.outside(&Bulky::new(word, budget), budget);
        Ok(word?.map(outside).transpose()?)
    }

    fn first_word(&mut self, goal: &Goal) -> Result<Witness, Stop> {
        self.host.race(
            |compiler| exact::search(compiler, goal, &goal.claim),
            |compiler| FOR_WITNESSES.iter().filter_map(|enter| enter(goal, compiler)).collect(),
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
            let (inverted, first_defined) = Default::default();
            let goal = Goal { claim, end: None, needs_letter: false, inverted, first_defined };
            let holds = self.first_word(&goal)?.is_some();
            self.sentences.insert(truth.node, holds);
        }
        *truth = Formula::constant(self.sentences[&truth.node] != truth.negated);
        written.truth = truth.clone();
        Ok(())
    }

    /// The minimal three-valued automaton, with the layout's variables as tracks 0, 1, 2, ….
    pub(crate) fn automaton(&mut self, claim: &Claim, layout: &Layout) -> Result<Dfa, Stop> {
        self.host.race(
            |compiler| compiler.whole(claim, layout),
            |_| Vec::from_iter(fallback::for_automaton(claim, layout)),
        )
    }

    /// The claim's value on an outside word that has all of its positions; `None` if undefined.
    pub(crate) fn evaluate(
        &mut self,
        claim: &Claim,
        word: &Word,
        layout: &Layout,
    ) -> Result<Option<bool>, Stop> {
        let has_no_last = matches!(layout.end, Some(End::Last(_))) && word.letters.is_empty();
        let (goal, budget) = (self.goal(claim, true, layout), self.host.compiler.setting.budget);
        let word = Bulky::new(layout.inside(word, budget)?, budget);
        let compiler = &mut self.host.compiler;
        let mut holds = |it| evaluate::holds(compiler, &goal, it, &word, evaluate::by_any_way);
        if has_no_last || !holds(&goal.claim.defined)? {
            return Ok(None);
        }
        holds(&goal.claim.truth).map(Some)
    }

    fn goal(&mut self, claim: &Claim, value: bool, layout: &Layout) -> Goal {
        self.host.compiler.span = self.host.compiler.store.span_of(&claim.truth);
        Goal::new(claim, value, layout)
    }
}
