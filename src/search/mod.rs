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

use self::engine::Entry;
use self::goal::{Goal, Witness};
use self::race::Host;
use crate::automaton::{Dfa, Stop, Word};
use crate::compile::{Compiler, Layout};
use crate::logic::{Claim, End};

/// Enters an engine, if it is of any use for the goal.
type Enter = fn(&Goal, &Compiler<'_>) -> Option<Entry<Witness>>;

/// The engines that challenge the exact search, in the order of their first turns.
const FOR_WITNESSES: [Enter; 3] =
    [|goal, _| Some(circuit::enter(goal, &ON_CIRCUITS)), probe::enter, fallback::for_witness];

/// Those that work on the goal's circuit.
const ON_CIRCUITS: [circuit::Enter; 3] = [bounded::enter, induction::enter, reach::enter];

/// Answers the questions about one program, and keeps what it has built between them.
pub(crate) struct Search<'a>(Host<'a>);

impl<'a> Search<'a> {
    pub(crate) fn new(compiler: Compiler<'a>) -> Self {
        Self(Host::new(compiler))
    }

    pub(crate) fn compiler(&self) -> &Compiler<'a> {
        &self.0.compiler
    }

    pub(crate) fn compiler_mut(&mut self) -> &mut Compiler<'a> {
        &mut self.0.compiler
    }

    /// A shortest outside word on which the claim is defined and has the given value.
    pub(crate) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Option<Word>, Stop> {
        let goal = self.goal(claim, value, layout);
        let word = self.0.race(
            |compiler| exact::search(compiler, &goal, &goal.claim),
            |compiler| FOR_WITNESSES.iter().filter_map(|enter| enter(&goal, compiler)).collect(),
        )?;
        Ok(word.map(|word| layout.outside(&word)))
    }

    /// The minimal three-valued automaton, with the layout's variables as tracks 0, 1, 2, ….
    pub(crate) fn automaton(&mut self, claim: &Claim, layout: &Layout) -> Result<Dfa, Stop> {
        self.0.race(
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
        let (goal, word) = (self.goal(claim, true, layout), layout.inside(word));
        let mut holds = |formula| evaluate::holds(&mut self.0.compiler, &goal, formula, &word);
        if has_no_last || !holds(&goal.claim.defined)? {
            return Ok(None);
        }
        holds(&goal.claim.truth).map(Some)
    }

    fn goal(&mut self, claim: &Claim, value: bool, layout: &Layout) -> Goal {
        self.0.compiler.span = self.0.compiler.store.span_of(&claim.truth);
        Goal::new(claim, value, layout)
    }
}
