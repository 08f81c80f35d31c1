//! Proving the claims of a program, with the work that they have in common done once.

mod credit;
mod refutations;
mod vacuity;

use self::refutations::Refutations;
use self::vacuity::Vacuity;
use super::explain::side_allowance;
use super::outline::Adopted;
use super::{Program, Query, Session};
use crate::answer::{Passage, Proof};
use crate::automaton::Stop;
use crate::compile::Layout;
use crate::error::Error;
use crate::logic::{Claim, Formula, Reason};

impl Program {
    /// The claims: each `verify` or, if there is none, the main formula.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = Query<'_>> {
        self.queries().skip(usize::from(self.theory.claims.len() > 1))
    }

    /// A proof or a counterexample for each of the [claims](Self::claims). They share their work,
    /// and the limits of one call.
    ///
    /// ```
    /// let program = mso::Solver::default().parse(
    ///     r#"var1 x; assert x > 2;
    ///        verify "positive" x > 0;
    ///        verify "greatest" all1 y: y <= x;"#,
    /// )?;
    /// let proofs = program.prove().into_iter().collect::<Result<Vec<_>, _>>()?;
    /// assert!(proofs[0].holds && !proofs[1].holds);
    /// assert_eq!(proofs[1].explanation.as_ref().unwrap().bound[0].1, mso::Value::Position(4));
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn prove(&self) -> Vec<Result<Proof, Error>> {
        self.with_own_limits().prove()
    }
}

impl super::Limited<'_> {
    /// As [`Program::prove`].
    pub fn prove(self) -> Vec<Result<Proof, Error>> {
        let budget = self.limits.budget();
        let mut session = Session::limited(self.program, self.limits, &budget);
        let mut prover = Prover::new(self.program.claims());
        self.program.claims().map(|_| prover.prove_next(&mut session)).collect()
    }
}

impl Query<'_> {
    /// A proof of this query alone, or a counterexample.
    pub fn prove(&self) -> Result<Proof, Error> {
        self.ask(|session| Prover::new([*self]).prove_next(session))
    }
}

/// Answers for some queries of one program, in order.
pub(crate) struct Prover<'a> {
    /// Elsewhere the queries go by their places here.
    queries: Vec<Query<'a>>,
    next: usize,
    batch: Option<Batch<'a>>,
    refutations: Refutations,
    vacuity: Vacuity,
    outline: Option<Outline>,
}

struct Batch<'a> {
    claims: Vec<&'a Claim>,
    /// One for all, so that they can share automata.
    layout: Layout,
}

struct Outline {
    adopted: Adopted,
    /// For each claim, why it can be false.
    reasons: Vec<Reason>,
    /// And that something gets past its premises, in the session's store.
    tests: Vec<Formula>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(queries: impl IntoIterator<Item = Query<'a>>) -> Self {
        let (queries, refutations, vacuity) =
            (queries.into_iter().collect(), Refutations::new(), Vacuity::new());
        Self { queries, next: 0, batch: None, refutations, vacuity, outline: None }
    }

    /// There must be a query left.
    pub(crate) fn prove_next(&mut self, session: &mut Session<'_>) -> Result<Proof, Error> {
        self.next += 1;
        session.budget.check()?;
        let batch = self.batch.take().map_or_else(|| self.lay_out(session), Ok);
        let proof = batch.and_then(|batch| {
            let proof = self.prove(self.next - 1, &batch, session);
            self.batch = Some(batch);
            proof
        });
        proof.map_err(|stop| session.stopped(stop))
    }

    fn lay_out(&self, session: &mut Session<'_>) -> Result<Batch<'a>, Stop> {
        let claims =
            Vec::from_iter(self.queries.iter().map(|it| &it.program.theory.claims[it.index]));
        let signature = session.program.theory.signature();
        Ok(Batch { layout: session.search.layout(&claims, signature, false)?, claims })
    }

    fn prove(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<Proof, Stop> {
        let mut proof = Proof {
            holds: false,
            counterexample: None,
            explanation: None,
            impossible_premises: None,
        };
        if let Some(model) = self.refutations.of(at, batch, session)? {
            proof.counterexample = Some(session.encoding().decode(&model, session.budget)?);
            self.make_outline(session);
            proof.explanation =
                self.outline.as_ref().and_then(|Outline { adopted, reasons, .. }| {
                    let steps = side_allowance(session.spent());
                    session.follow(&reasons[at], adopted, (&model, &batch.layout), steps).ok()?
                });
            self.vacuity.remember(model);
        } else if self.vacuity.is_defined(at, batch, session)? {
            proof.holds = true;
            proof.impossible_premises = self.impossible_premises(at, batch, session);
        }
        Ok(proof)
    }

    /// The premises of a valid claim if they never hold; `None` if that cannot be told in time.
    fn impossible_premises(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Option<Vec<Passage>> {
        self.make_outline(session);
        let (Outline { adopted, reasons, tests }, vacuity) =
            (self.outline.as_ref()?, &mut self.vacuity);
        let is_tested = |session: &mut Session<'_>| vacuity.is_tested(&tests[at..], batch, session);
        if session.within(side_allowance(session.spent()), is_tested).ok()?? {
            return (!reasons[at].is_cut_short()).then(Vec::new);
        }
        // The premises after an impossible one are not to blame.
        let fewest = |session: &mut Session<'_>| {
            let mut most = 1;
            loop {
                let test =
                    |store: &mut _| Ok(reasons[at].is_tested(most, &|it| adopted.get(it), store));
                let test = session.search.add(test)?;
                if test == tests[at]
                    || !vacuity.is_possible(batch.claims[at], &test, batch, session)?
                {
                    return Ok(most);
                }
                most += 1;
            }
        };
        let most = session.within(side_allowance(session.spent()), fewest).ok().flatten();
        reasons[at]
            .premises(most.unwrap_or(usize::MAX))
            .into_iter()
            .map(|site| session.program.passage(site, session.budget).ok())
            .collect()
    }

    /// After a limit there is none, which leaves the verdicts alone.
    fn make_outline(&mut self, session: &mut Session<'_>) {
        let make = || {
            let numbers = Vec::from_iter(self.queries.iter().map(|query| query.index));
            let (reasons, store) =
                session.program.outline(session.budget, |it| it.reasons(&numbers, false)).ok()?;
            let (adopted, budget) = (session.adopt(&store).ok()?, session.budget);
            let tests = session.search.add(|store| {
                let test = |reason: &Reason| {
                    budget
                        .check()
                        .map(|()| reason.is_tested(usize::MAX, &|it| adopted.get(it), store))
                };
                reasons.iter().map(test).collect()
            });
            Some(Outline { tests: tests.ok()?, adopted, reasons })
        };
        self.outline = self.outline.take().or_else(make);
    }
}
