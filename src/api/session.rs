//! Questions about one program that share their limits and their automata.

use std::num::NonZeroUsize;
use std::rc::Rc;
use std::sync::Mutex;

use super::{Options, Program, Query};
use crate::answer::{Answer, Assignment, Automaton, Encoding, Proof, Variable, Verdict};
use crate::compile::{Compiler, Kernel, Layout, Log, Setting, Step};
use crate::error::{Diagnostic, Error};
use crate::limits::{Budget, Bulky, Limit, Stop};
use crate::logic::{Claim, Role, Signature};
use crate::search::Search;

/// Where another thread can read the step at hand, and the number of steps before it.
pub(crate) type Watcher = Mutex<Option<(u64, Step)>>;

pub(crate) struct Session<'a> {
    pub(crate) program: &'a Program,
    pub(super) budget: &'a Budget,
    pub(crate) search: Search<'a>,
    /// The layout of the query that was asked about last, by its index.
    layout: Option<(usize, Rc<Layout>)>,
    pub(super) has_exported: bool,
}

impl Program {
    fn compiler<'a, K: Kernel>(
        &'a self,
        externals: &'a [K],
        threads: Option<NonZeroUsize>,
        budget: &'a Budget,
        watcher: Option<&'a Watcher>,
    ) -> Compiler<'a, K> {
        let Self { solver, theory, .. } = self;
        let setting = Setting {
            techniques: self.techniques,
            minimizer: solver.options.minimizer,
            threads,
            letters: &solver.letters,
            externals,
            guide: theory.forest.as_ref().map(|forest| forest.guide.clone()),
            budget,
        };
        let mut log = Log::new(watcher);
        log.uses.add(&self.uses);
        let mut compiler = Compiler::new(&theory.store, setting, log);
        compiler.expect(theory.formulas());
        compiler
    }
}

impl<'a> Session<'a> {
    pub(crate) fn new(
        program: &'a Program,
        budget: &'a Budget,
        watcher: Option<&'a Watcher>,
    ) -> Self {
        Self::start(program, program.solver.options.threads, budget, watcher)
    }

    /// One with the threads of `limits`, whose budget this is.
    pub(super) fn limited(program: &'a Program, limits: &Options, budget: &'a Budget) -> Self {
        Self::start(program, limits.threads, budget, None)
    }

    pub(crate) fn start(
        program: &'a Program,
        threads: Option<NonZeroUsize>,
        budget: &'a Budget,
        watcher: Option<&'a Watcher>,
    ) -> Self {
        let search = match program.theory.forest {
            Some(_) => Search::on_trees(program.compiler(
                &program.tree_externals,
                threads,
                budget,
                watcher,
            )),
            None => {
                Search::on_words(program.compiler(&program.externals, threads, budget, watcher))
            }
        };
        Self { program, budget, search, layout: None, has_exported: false }
    }

    /// The steps so far.
    #[cfg(feature = "cli")]
    pub(crate) fn log(&self) -> &Log<'a> {
        self.search.log()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn thrown_away(&self) -> f64 {
        self.search.thrown_away()
    }

    /// The steps of the exact search so far.
    pub(super) fn spent(&self) -> u64 {
        self.search.spent()
    }

    /// The result of `work`, unless the exact search takes more than `steps` over it. The other
    /// engines get their shares of that time.
    pub(super) fn within<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        let outer = self.search.allow(steps);
        let result = work(self);
        self.search.settle(outer, result)
    }

    pub(crate) fn check(&mut self, query: Query<'_>) -> Result<Answer, Error> {
        let (example, counterexample) = (self.witness(query, true)?, self.witness(query, false)?);
        let verdict = match (&example, &counterexample) {
            (None, _) => Verdict::Unsatisfiable,
            (Some(_), None) => Verdict::Valid,
            (Some(_), Some(_)) => Verdict::Satisfiable,
        };
        Ok(Answer { verdict, example, counterexample })
    }

    pub(crate) fn example(&mut self, query: Query<'_>) -> Result<Option<Assignment>, Error> {
        query.require_examples()?;
        self.witness(query, true)
    }

    /// As in `check`, a formula that is undefined everywhere is not valid.
    pub(crate) fn valid(&mut self, query: Query<'_>) -> Result<Proof, Error> {
        query.require_formula()?;
        let mut proof = Proof::failed();
        proof.counterexample = self.witness(query, false)?;
        if let Some(counterexample) = &proof.counterexample {
            proof.explanation = self.explanation(query, counterexample, false);
            proof.warnings.extend(proof.explanation.is_none().then(Diagnostic::unexplained));
        } else {
            proof.holds = self.witness(query, true)?.is_some();
            proof.warnings.extend((!proof.holds).then(Diagnostic::never_defined));
        }
        if query.role() == Role::Main && self.program.has_claims() {
            let message =
                "`valid` is only about the main formula; `prove` checks the `verify` claims";
            proof.warnings.push(Diagnostic::new(message).with_help("run `mso prove` on the file"));
        }
        Ok(proof)
    }

    /// The automaton, for a question about the query's examples.
    #[cfg(feature = "cli")]
    pub(crate) fn examples(&mut self, query: Query<'_>) -> Result<Automaton, Error> {
        query.require_examples()?;
        self.automaton(query)
    }

    /// A shortest assignment on which the query has the given value.
    pub(crate) fn witness(
        &mut self,
        query: Query<'_>,
        value: bool,
    ) -> Result<Option<Assignment>, Error> {
        let (claim, layout) = self.laid_out(query)?;
        let model =
            self.search.witness(claim, value, &layout).map_err(|stop| self.stopped(stop))?;
        Ok(model.map(|model| self.encoding().decode(&model, self.budget)).transpose()?)
    }

    pub(crate) fn evaluate(
        &mut self,
        query: Query<'_>,
        assignment: &Assignment,
    ) -> Result<Option<bool>, Error> {
        query.require_examples()?;
        let model = Bulky::new(self.encoding().encode(assignment, self.budget)?, self.budget);
        let (claim, layout) = self.laid_out(query)?;
        self.search.evaluate(claim, &model, &layout).map_err(|stop| self.stopped(stop))
    }

    pub(crate) fn automaton(&mut self, query: Query<'_>) -> Result<Automaton, Error> {
        self.program.require_words("an automaton on words", "use `Query::tree_automaton`")?;
        self.export()?;
        let theory = &self.program.theory;
        self.automaton_of(&theory.claims[query.index], theory.signature())
    }

    pub(crate) fn automaton_of(
        &mut self,
        claim: &Claim,
        signature: Signature<'_>,
    ) -> Result<Automaton, Error> {
        let layout = self.search.layout(&[claim], signature, true);
        let dfa = layout.and_then(|layout| self.search.automaton(claim, &layout));
        let dfa = dfa.map_err(|stop| self.stopped(stop))?;
        let variables = signature.variables.iter().map(Variable::from).collect();
        Ok(Automaton { dfa, variables, alphabet: self.program.alphabet().cloned() })
    }

    pub(super) fn laid_out(&mut self, query: Query<'_>) -> Result<(&'a Claim, Rc<Layout>), Error> {
        self.budget.check()?;
        self.export()?;
        let theory = &self.program.theory;
        let claim = &theory.claims[query.index];
        let layout = match self.layout.take().filter(|(index, _)| *index == query.index) {
            Some((_, known)) => known,
            None => {
                let layout = self.search.layout(&[claim], theory.signature(), false);
                Rc::new(layout.map_err(|stop| self.stopped(stop))?)
            }
        };
        self.layout = Some((query.index, layout.clone()));
        Ok((claim, layout))
    }

    pub(super) fn encoding(&self) -> Encoding<'a> {
        self.program.encoding()
    }

    /// Points at the subformula that was being built.
    pub(super) fn stopped(&mut self, stop: Stop) -> Error {
        let (span, step) = self.search.take_stopped();
        let error = Error::from(stop).at(self.program.place(span));
        if stop == Limit::Witness.into() {
            return error;
        }
        error.with_help(
            step.map_or_else(
                || "this subformula was being built".to_owned(),
                |step| step.to_string(),
            ),
        )
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        if let Some(letters) = self.program.solver.letters.get() {
            letters.collect_garbage();
        }
    }
}
