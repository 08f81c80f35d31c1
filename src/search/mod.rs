//! Core formula to witness or automaton, by whichever engine is fastest.
//!
//! Every engine yields the first model in one fixed order, or the minimal automaton,
//! so the answer does not depend on which gets there first.

mod bounded;
mod circuit;
mod closure;
mod direct;
mod domain;
mod engine;
mod evaluate;
mod exact;
mod fallback;
mod goal;
mod induction;
mod invariant;
mod landmarks;
mod patterns;
mod pinning;
mod probe;
mod products;
mod race;
mod reach;
mod searcher;
mod shallow;
mod solver;
#[cfg(test)]
mod tests;
mod trees;
mod unrolling;
mod words;

use self::searcher::Searcher;
use crate::compile::{Compiler, Layout, Outside, Step};
use crate::limits::{Limit, Stop};
use crate::logic::{Claim, Signature, Store};
use crate::syntax::ast::Span;
use crate::trees::{Gta, Listed, Tree};
use crate::words::{Dfa, Word};

/// A word or a tree, with a track for each variable in the order of declaration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Word(Word),
    Tree(Tree),
}

/// Answers the questions about one program, and keeps what it has built between them.
pub(crate) struct Search<'a>(Either<'a>);

enum Either<'a> {
    Words(Searcher<'a, Dfa>),
    Trees(Searcher<'a, Gta>),
}

/// Does the same with the host of either kernel.
macro_rules! with_host {
    ($either:expr, $host:ident => $body:expr) => {
        match $either {
            Either::Words(Searcher { $host, .. }) => $body,
            Either::Trees(Searcher { $host, .. }) => $body,
        }
    };
}

impl<'a> Search<'a> {
    pub(crate) fn on_words(compiler: Compiler<'a>) -> Self {
        Self(Either::Words(Searcher::new(compiler)))
    }

    pub(crate) fn on_trees(compiler: Compiler<'a, Gta>) -> Self {
        Self(Either::Trees(Searcher::new(compiler)))
    }

    /// The program must be about words.
    pub(crate) fn word_compiler(&mut self) -> &mut Compiler<'a> {
        let Either::Words(words) = &mut self.0 else { unreachable!("the program is about words") };
        &mut words.host.compiler
    }

    /// The program must be about trees.
    pub(crate) fn tree_compiler(&mut self) -> &mut Compiler<'a, Gta> {
        let Either::Trees(trees) = &mut self.0 else { unreachable!("the program is about trees") };
        &mut trees.host.compiler
    }

    #[cfg(feature = "cli")]
    pub(crate) fn log(&self) -> &crate::compile::Log<'a> {
        with_host!(&self.0, host => &host.compiler.log)
    }

    /// The share of all steps so far whose results were not used.
    #[cfg(feature = "cli")]
    pub(crate) fn thrown_away(&self) -> f64 {
        with_host!(&self.0, host => host.compiler.thrown_away())
    }

    /// The steps of the exact search so far.
    pub(crate) fn spent(&self) -> u64 {
        with_host!(&self.0, host => host.compiler.meter.spent())
    }

    /// See [`Compiler::allow`].
    pub(crate) fn allow(&mut self, steps: u64) -> (u64, Span) {
        with_host!(&mut self.0, host => host.compiler.allow(steps))
    }

    pub(crate) fn settle<T>(
        &mut self,
        outer: (u64, Span),
        result: Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        with_host!(&mut self.0, host => host.compiler.settle(outer, result))
    }

    /// See [`Compiler::take_stopped`].
    pub(crate) fn take_stopped(&mut self) -> (Span, Option<Step>) {
        with_host!(&mut self.0, host => host.compiler.take_stopped())
    }

    /// See [`Compiler::layout`].
    pub(crate) fn layout(
        &mut self,
        claims: &[&Claim],
        signature: Signature<'_>,
        whole: bool,
    ) -> Result<Layout, Stop> {
        with_host!(&mut self.0, host => host.compiler.layout(claims, signature, whole))
    }

    /// Runs `make`, whose formulas can then be asked about.
    pub(crate) fn add<T>(
        &mut self,
        make: impl FnOnce(&mut Store) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        with_host!(&mut self.0, host => host.extend(|compiler| make(compiler.own_store()?)))
    }

    /// The claim that `make` gives, rewritten.
    pub(crate) fn add_claim(
        &mut self,
        make: impl FnOnce(&mut Store) -> Result<Claim, Limit>,
    ) -> Result<Claim, Stop> {
        with_host!(&mut self.0, host => host.extend(|compiler| compiler.add_claim(make)))
    }

    /// See [`Compiler::turn_to`].
    pub(crate) fn turn_to(&mut self, claims: &mut [Claim]) -> Result<(), Limit> {
        with_host!(&mut self.0, host => host.extend(|compiler| compiler.turn_to(claims)))
    }

    /// A claim that is false just where one of these is.
    pub(crate) fn add_all(&mut self, claims: &[&Claim]) -> Result<Claim, Stop> {
        with_host!(&mut self.0, host => host.extend(|compiler| {
            let (budget, before) = (compiler.setting.budget, compiler.store.len());
            let all = Claim::all(claims, compiler.own_store()?, budget)?;
            compiler.charge_for_nodes(claims.len() + compiler.store.len() - before)?;
            compiler.expect([&all.defined, &all.truth]);
            Ok(all)
        }))
    }

    /// The first model on which the claim is defined and has the given value.
    pub(crate) fn witness(
        &mut self,
        claim: &Claim,
        value: bool,
        layout: &Layout,
    ) -> Result<Option<Model>, Stop> {
        Ok(match &mut self.0 {
            Either::Words(words) => words.witness(claim, value, layout)?.map(Model::Word),
            Either::Trees(trees) => trees.witness(claim, value, layout)?.map(Model::Tree),
        })
    }

    /// A model on which the claim is defined and true. Which one depends on the race, so it must
    /// not show in an answer. It can be far easier to find than the first.
    pub(crate) fn any_example(
        &mut self,
        claim: &Claim,
        layout: &Layout,
    ) -> Result<Option<Model>, Stop> {
        Ok(match &mut self.0 {
            Either::Words(words) => words.any_example(claim, layout)?.map(Model::Word),
            Either::Trees(trees) => trees.any_example(claim, layout)?.map(Model::Tree),
        })
    }

    /// The claim's value on a model that has all of its positions; `None` if undefined.
    pub(crate) fn evaluate(
        &mut self,
        claim: &Claim,
        model: &Model,
        layout: &Layout,
    ) -> Result<Option<bool>, Stop> {
        match (&mut self.0, model) {
            (Either::Words(words), Model::Word(word)) => words.evaluate(claim, word, layout),
            (Either::Trees(trees), Model::Tree(tree)) => trees.evaluate(claim, tree, layout),
            _ => unreachable!("a model is of its program's kind"),
        }
    }

    /// The minimal three-valued automaton of a claim about words, with the layout's variables as
    /// tracks 0, 1, 2, ….
    pub(crate) fn automaton(&mut self, claim: &Claim, layout: &Layout) -> Result<Dfa, Stop> {
        let Either::Words(words) = &mut self.0 else { unreachable!("the program is about words") };
        words.host.race(
            |compiler| compiler.whole(claim, layout),
            |compiler| Vec::from_iter(fallback::for_automaton(claim, layout, compiler.tuning())),
        )
    }

    /// The same for a claim about trees.
    pub(crate) fn tree_automaton(
        &mut self,
        claim: &Claim,
        layout: &Layout,
        outside: &Outside<'_>,
    ) -> Result<Listed, Stop> {
        let Either::Trees(trees) = &mut self.0 else { unreachable!("the program is about trees") };
        let automaton = trees.host.race(
            |compiler| compiler.with_selector(claim, layout),
            |compiler| {
                Vec::from_iter(fallback::for_tree_automaton(claim, layout, compiler.tuning()))
            },
        )?;
        trees.host.compiler.shown(&automaton, layout, outside)
    }
}
