//! Proving the claims of a program, with the work that they have in common done once.

mod blame;
mod credit;
mod nearby;
mod refutations;
mod schedule;
mod slips;
mod vacuity;

use std::borrow::Cow;

use self::blame::{Blame, Culprit};
use self::nearby::Nearby;
use self::refutations::Refutations;
use self::schedule::Schedule;
use self::slips::Inspection;
use self::vacuity::Vacuity;
use super::explain::side_allowance;
use super::outline::Adopted;
use super::{Program, Query, Session};
use crate::answer::{Passage, Proof};
use crate::compile::Layout;
use crate::error::{Diagnostic, Error};
use crate::limits::Stop;
use crate::logic::{Claim, Formula, OrdinaryClaim, Reason, Role, Semantics, Site};
use crate::search::Model;

impl Program {
    /// The claims: each `verify` and `cover` or, if there is none, the main formula.
    pub fn claims(&self) -> impl ExactSizeIterator<Item = Query<'_>> {
        self.queries().skip(usize::from(self.has_claims()))
    }

    /// A proof or a counterexample for each of the [claims](Self::claims), in ordinary logic. They
    /// share their work, and the limits of one call. Each gets an error if nothing is claimed, or
    /// if a main formula stands beside them.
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
        if let Err(error) = self.program.require_claims() {
            return self.program.claims().map(|_| Err(error.clone())).collect();
        }
        let budget = self.limits.budget();
        let mut session = Session::limited(self.program, self.limits, &budget);
        let mut prover = Prover::new(self.program.claims());
        self.program.claims().map(|_| prover.prove_next(&mut session)).collect()
    }
}

impl Query<'_> {
    /// A proof of this query alone in ordinary logic, or a counterexample. For a `cover`, an example.
    pub fn prove(&self) -> Result<Proof, Error> {
        self.require_formula()?;
        self.ask(|session| Prover::new([*self]).prove_next(session))
    }
}

/// Answers for some queries of one program, in order.
pub(crate) struct Prover<'a> {
    /// Elsewhere the queries go by their places here.
    queries: Vec<Query<'a>>,
    next: usize,
    schedule: Schedule,
    batch: Option<Batch<'a>>,
    nearby: Nearby,
    refutations: Refutations,
    vacuity: Vacuity,
    outline: Option<Outline>,
    /// Only if the program has forks.
    blame: Option<Blame>,
    /// The last claim that was proved.
    proved: Option<usize>,
}

struct Batch<'a> {
    /// What is to be refuted. For a `cover`, that is its negation.
    claims: Vec<Cow<'a, Claim>>,
    /// One for all, so that they can share automata.
    layout: Layout,
}

struct Outline {
    adopted: Adopted,
    /// For each claim, why it can be false, or for a `cover` true.
    reasons: Vec<Reason>,
    /// And that something gets past its premises, in the session's store.
    tests: Vec<Formula>,
}

impl<'a> Prover<'a> {
    pub(crate) fn new(queries: impl IntoIterator<Item = Query<'a>>) -> Self {
        Self {
            queries: queries.into_iter().collect(),
            next: 0,
            schedule: Schedule::default(),
            batch: None,
            nearby: Nearby::default(),
            refutations: Refutations::new(),
            vacuity: Vacuity::new(),
            outline: None,
            blame: None,
            proved: None,
        }
    }

    /// There must be a query left. The last proof also has the warnings about the whole program.
    pub(crate) fn prove_next(&mut self, session: &mut Session<'_>) -> Result<Proof, Error> {
        let at = self.next;
        self.next += 1;
        if self.batch.is_none() {
            session.budget.check()?;
            session.export()?;
            self.schedule = Schedule::new(at..self.queries.len());
        }
        let batch = self.batch.take().map_or_else(|| self.lay_out(session), Ok)?;
        let mut schedule = std::mem::take(&mut self.schedule);
        let mut proof = schedule.answer(at, session.budget, |at| {
            session.budget.check()?;
            self.prove(at, &batch, session).map_err(|stop| session.stopped(stop))
        });
        if let Some(proof) = proof.as_mut().ok().filter(|_| self.next == self.queries.len()) {
            self.inspect_program(&batch, &mut proof.warnings, session);
        }
        (self.batch, self.schedule) = (Some(batch), schedule);
        proof
    }

    fn lay_out(&mut self, session: &mut Session<'_>) -> Result<Batch<'a>, Error> {
        let theory = &session.program.theory;
        let claims = if theory.has_forks {
            let indices = Vec::from_iter(self.queries.iter().map(|query| query.index));
            let (ordinary, forks) = session.ordinary_claims(&indices, Semantics::Ordinary)?;
            let to_refute = |(query, claim): (&Query<'_>, &OrdinaryClaim)| match query.role() {
                Role::Cover => claim.certain().negated(),
                _ => claim.cautious(),
            };
            let mut claims = Vec::from_iter(self.queries.iter().zip(&ordinary).map(to_refute));
            session.search.turn_to(&mut claims)?;
            self.blame = Some(Blame::new(indices, ordinary, forks, &theory.headings));
            Vec::from_iter(claims.into_iter().map(Cow::Owned))
        } else {
            let to_refute = |query: &Query<'a>| {
                let claim = &query.program.theory.claims[query.index];
                if query.role() == Role::Cover {
                    Cow::Owned(claim.negated())
                } else {
                    Cow::Borrowed(claim)
                }
            };
            self.queries.iter().map(to_refute).collect()
        };
        let all = Vec::from_iter(claims.iter().map(|claim| &**claim));
        let layout = session.search.layout(&all, theory.signature(), false);
        Ok(Batch { layout: layout.map_err(|stop| session.stopped(stop))?, claims })
    }

    fn prove(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        session: &mut Session<'_>,
    ) -> Result<Proof, Stop> {
        let mut proof =
            Proof { is_cover: self.queries[at].role() == Role::Cover, ..Proof::failed() };
        if !self.nearby.prove(&batch.claims[at], &batch.layout, session)?
            && let Some(model) = self.refutations.of(at, batch, session)?
        {
            self.show(at, &model, batch, &mut proof, session)?;
            self.vacuity.remember(model);
        } else if !self.vacuity.is_defined(at, batch, session)? {
            let mut warning = Diagnostic::never_defined();
            if !proof.is_cover {
                warning.message = "the claim is only vacuously true, which is no proof: the `assert`s and other restrictions can never hold".to_owned();
            }
            proof.warnings.push(warning);
        } else if !proof.is_cover {
            self.accept(at, batch, &mut proof, session);
        }
        Ok(proof)
    }

    /// Puts a counterexample, or the example of a `cover`, into the terms of the text.
    fn show(
        &mut self,
        at: usize,
        model: &Model,
        batch: &Batch<'_>,
        proof: &mut Proof,
        session: &mut Session<'_>,
    ) -> Result<(), Stop> {
        let witness = Some(session.encoding().decode(model, session.budget)?);
        self.make_outline(session);
        proof.explanation =
            self.outline.as_ref().and_then(|Outline { adopted, reasons, .. }| {
                let steps = side_allowance(session.spent());
                session.follow(&reasons[at], adopted, (model, &batch.layout), steps).ok()?
            });
        proof.warnings.extend(proof.explanation.is_none().then(Diagnostic::unexplained));
        if proof.is_cover {
            proof.holds = true;
            proof.example = witness;
            return Ok(());
        }
        proof.counterexample = witness;
        let Some(blame) = &mut self.blame else { return Ok(()) };
        let steps = side_allowance(session.spent());
        let culprit = session.within(steps, |session| blame.culprit(at, model, batch, session));
        let quoted =
            |span| session.program.passage(&Site { span, calls: Vec::new() }, session.budget).ok();
        match culprit.ok().flatten().flatten() {
            Some(Culprit::Hides(span)) => proof.hidden_by = quoted(span),
            Some(Culprit::LacksValue(span)) => proof.without_value = quoted(span),
            None => {}
        }
        Ok(())
    }

    /// Makes a proof of a claim without a counterexample, unless it is vacuous.
    fn accept(
        &mut self,
        at: usize,
        batch: &Batch<'_>,
        proof: &mut Proof,
        session: &mut Session<'_>,
    ) {
        proof.impossible_premises = self.impossible_premises(at, batch, session);
        let allows_vacuous = session.program.solver.options.allow_vacuous;
        match proof.impossible_premises.as_deref() {
            None => proof
                .warnings
                .push(Diagnostic::new("whether the proof is vacuous was not found out")),
            Some([earlier @ .., last]) => {
                proof.warnings.push(vacuous(last, earlier.is_empty(), allows_vacuous));
                proof.holds = allows_vacuous;
                return;
            }
            Some([]) => {}
        }
        proof.holds = true;
        self.proved = Some(at);
        let Some(Outline { adopted, reasons, .. }) = &self.outline else { return };
        let (vacuity, warnings) = (&mut self.vacuity, &mut proof.warnings);
        let mut inspection = Inspection { claim: &batch.claims[at], batch, vacuity, warnings };
        _ = session.within(side_allowance(session.spent()), |session| {
            let alternatives = session
                .search
                .add(|store| Ok(reasons[at].alternatives(&|it| adopted.get(it), store)))?;
            inspection.dead_alternatives(&alternatives, session)
        });
    }

    fn inspect_program(
        &mut self,
        batch: &Batch<'_>,
        warnings: &mut Vec<Diagnostic>,
        session: &mut Session<'_>,
    ) {
        warnings.extend(slips::unused_parameters(session.program));
        if let Some(at) = self.proved.filter(|_| session.program.theory.has_assert) {
            let vacuity = &mut self.vacuity;
            let mut inspection = Inspection { claim: &batch.claims[at], batch, vacuity, warnings };
            _ = session.within(side_allowance(session.spent()), |session| {
                inspection.only_the_empty_word(session)?;
                inspection.empty_sets(session)
            });
        }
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
                    || !vacuity.is_possible(&batch.claims[at], &test, batch, session)?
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
            let wanted =
                Vec::from_iter(self.queries.iter().map(|it| (it.index, it.role() == Role::Cover)));
            let semantics = session.program.semantics_of_proofs();
            let (reasons, store) = session
                .program
                .outline(semantics, session.budget, |it| it.reasons(&wanted, true))
                .ok()?;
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

/// Points at the premise with which the premises become impossible.
fn vacuous(premise: &Passage, is_alone: bool, is_allowed: bool) -> Diagnostic {
    let cause = if is_alone { "this premise" } else { "its premises, up to this one," };
    let help = if is_allowed {
        "that is, where the `assert`s and other restrictions do"
    } else {
        "to claim just that, make the conclusion `false`; `--allow-vacuous` accepts the claim as it is"
    };
    Diagnostic::new(format!("the claim is vacuous: it is true only because {cause} can never hold"))
        .at(premise.place.clone())
        .with_help(help)
}
