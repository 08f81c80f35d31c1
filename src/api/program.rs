//! Programs and their queries.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::{Options, Session, Solver};
use crate::answer::{Answer, Assignment, Automaton, Proof, Value, Variable};
use crate::compile::{Handover, Minimizer};
use crate::error::{Diagnostic, Error, Place};
use crate::limits::{Budget, Bulky};
use crate::logic::{Letters, Rewriter, Role, Store, Techniques, Theory, Uses};
use crate::syntax::Sources;
use crate::syntax::ast::Span;
use crate::syntax::temporal::{Next, Reading, Step};
use crate::trees::Gta;
use crate::words::Dfa;

/// A program that was read without errors: declarations, a main formula, and any `verify`s
/// and `cover`s.
pub struct Program {
    pub(super) solver: Solver,
    /// One set of texts, or those of two programs that are compared.
    pub(crate) sources: Vec<Arc<Sources>>,
    pub(crate) theory: Theory,
    /// How it was read, if it is a temporal formula.
    pub(super) reading: Option<Reading>,
    pub(super) variables: Vec<Variable>,
    pub(super) externals: Vec<Dfa>,
    pub(super) tree_externals: Vec<Gta>,
    /// Set once the exports are written.
    pub(super) exported: OnceLock<Handover>,
    pub(super) techniques: Techniques,
    /// Whether no formula can change its value when the word is padded.
    pub(super) ignores_padding: bool,
    /// The rewrites that were applied.
    pub(super) uses: Uses,
}

/// The places of the second of two compared programs begin here, beyond the limit on file size.
pub(super) const SECOND_PROGRAM: u32 = 1 << 30;

impl Program {
    pub(super) fn new(
        solver: Solver,
        sources: Sources,
        theory: Theory,
        reading: Option<Reading>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        budget.reserve(
            theory.variables.iter().map(|it| size_of::<Variable>() + 16 + it.name.len()).sum(),
        )?;
        let variables = theory.variables.iter().map(Variable::from);
        let variables = budget.fill(Vec::with_capacity(variables.len()), variables)?;
        let Options { rewrite, techniques, .. } = solver.options;
        let program = Self {
            techniques: if rewrite { techniques } else { Techniques::NONE },
            solver,
            sources: vec![Arc::new(sources)],
            variables,
            theory,
            reading,
            externals: Vec::new(),
            tree_externals: Vec::new(),
            exported: OnceLock::new(),
            ignores_padding: false,
            uses: Uses::default(),
        };
        let mut program = Bulky::new(program, budget);
        if program.solver.options.minimizer != Minimizer::Diagram {
            program.require_words(
                "a classical minimizer",
                "trees have only the minimizer `diagram`",
            )?;
        }
        match program.forest() {
            Some(forest) => {
                program.tree_externals = program.build_tree_externals(forest, budget)?
            }
            None => program.externals = program.build_externals(budget)?,
        }
        program.ignores_padding =
            !program.theory.has_prefix && program.externals.iter().all(Dfa::ignores_padding);
        if !program.ignores_padding {
            program.techniques = program.techniques.and(Techniques::SAFE);
        }
        program.rewrite(budget)?;
        Ok(program.into_inner())
    }

    pub(super) fn rewrite(&mut self, budget: &Budget) -> Result<(), Error> {
        if self.techniques.are_safe() {
            return Ok(());
        }
        let Theory { store, claims, exports, .. } = &mut self.theory;
        let claims = claims.iter_mut().chain(exports.iter_mut().map(|export| &mut export.claim));
        let (store, claims) = (Store::to_mut(store, budget)?, claims.collect());
        let rewritten = Rewriter::run(store, claims, self.techniques, budget, &mut self.uses);
        rewritten.map_err(|limit| {
            Error::from(limit)
                .at(self.place(self.theory.store.span))
                .with_help("this subformula was being rewritten")
        })
    }

    /// The free variables in the order of declaration, without the `allpos` or `lastpos` one.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The main formula.
    pub fn main(&self) -> Query<'_> {
        self.with_own_limits().main()
    }

    /// The main formula, and then each `verify` and `cover`.
    pub fn queries(&self) -> impl ExactSizeIterator<Item = Query<'_>> {
        self.with_own_limits().queries()
    }

    /// What is allowed, but is likely to be a slip.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let located = |&(span, message): &(Span, &str)| Diagnostic {
            place: Some(self.place(span)),
            ..Diagnostic::new(message)
        };
        self.theory.warnings.iter().map(located).collect()
    }

    /// Whether it is about trees.
    pub fn is_on_trees(&self) -> bool {
        self.forest().is_some()
    }

    /// Whether it was read as a temporal formula.
    pub fn is_temporal(&self) -> bool {
        self.reading.is_some()
    }

    /// The reading that a plain `X` got, if it is a temporal formula with one.
    pub fn plain_next(&self) -> Option<Next> {
        self.reading.as_ref()?.next
    }

    /// The step of a trace at which it is read, if it is a temporal formula.
    pub fn read_at(&self) -> Option<Step> {
        self.reading.as_ref().map(|reading| reading.step)
    }

    /// The length that an assignment's word has or, without an alphabet, the least that holds its
    /// values. It is an error if the formula's value depends on the length, which nothing then tells.
    pub fn implied_length(&self, assignment: &Assignment) -> Result<usize, Error> {
        if let Some((letters, word)) = self.alphabet().zip(assignment.word.as_ref()) {
            return Ok(letters.read(word).map_err(Error::input)?.len());
        } else if self.has_end() && self.alphabet().is_none() {
            return Err(Error::input("the formula's value depends on the length of the word"));
        }
        let last = assignment.values.iter().filter_map(|(_, value)| match value {
            Value::Boolean(_) | Value::Node(_) | Value::Nodes(_) => None,
            Value::Position(at) => Some(at),
            Value::Set(elements) => elements.iter().max(),
        });
        Ok(last.max().map_or(0, |last| last.saturating_add(1)))
    }

    /// What messages call it.
    pub(crate) fn name(&self) -> &str {
        self.sources[0].name()
    }

    /// Whether the length of the word matters, as it does in M2L-Str.
    pub(crate) fn has_end(&self) -> bool {
        self.theory.end.is_some()
    }

    pub(crate) fn alphabet(&self) -> Option<&Letters> {
        self.theory.alphabet.as_ref().map(|alphabet| &alphabet.letters)
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        let own = Span { start: span.start % SECOND_PROGRAM, end: span.end % SECOND_PROGRAM };
        self.sources[(span.start / SECOND_PROGRAM) as usize].place(own)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("variables", &self.variables).finish_non_exhaustive()
    }
}

/// The main formula of a program, or one of its `verify`s and `cover`s.
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    pub(crate) program: &'a Program,
    pub(crate) index: usize,
    pub(super) limits: &'a Options,
}

impl<'a> Query<'a> {
    /// The title of a `cover`, or of a `verify` that has one.
    pub fn title(&self) -> Option<&'a str> {
        self.program.theory.headings[self.index].title.as_deref()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn program(&self) -> &'a Program {
        self.program
    }

    pub(crate) fn role(&self) -> Role {
        self.program.theory.headings[self.index].role
    }

    /// The verdict, a shortest example and a shortest counterexample.
    pub fn check(&self) -> Result<Answer, Error> {
        self.ask(|session| session.check(*self))
    }

    /// A shortest assignment that makes the formula true. It is an error to ask that, or for a
    /// value, of a main formula that the text lacks, unless it has an `assert`.
    pub fn example(&self) -> Result<Option<Assignment>, Error> {
        self.ask(|session| session.example(*self))
    }

    /// Whether [`Query::check`] would say [`Verdict::Valid`](crate::Verdict::Valid) and, if not, why.
    /// Unlike [`Query::prove`], it keeps MONA's three values.
    pub fn valid(&self) -> Result<Proof, Error> {
        self.ask(|session| session.valid(*self))
    }

    /// A shortest assignment that makes the formula false. It is an error to ask that of a main
    /// formula that the text lacks.
    pub fn counterexample(&self) -> Result<Option<Assignment>, Error> {
        self.require_formula()?;
        self.ask(|session| session.witness(*self, false))
    }

    /// The value on one assignment, or `None` where the formula is undefined.
    pub fn evaluate(&self, assignment: &Assignment) -> Result<Option<bool>, Error> {
        self.ask(|session| session.evaluate(*self, assignment))
    }

    /// The minimal automaton of a query about words. On trees, see [`Query::tree_automaton`].
    pub fn automaton(&self) -> Result<Automaton, Error> {
        self.ask(|session| session.automaton(*self))
    }

    pub(super) fn ask<T>(
        &self,
        question: impl FnOnce(&mut Session<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let budget = self.limits.budget();
        question(&mut Session::limited(self.program, self.limits, &budget))
    }
}
