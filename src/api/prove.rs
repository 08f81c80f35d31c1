//! Proving the claims of a program, with the work that they have in common done once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::explain::side_allowance;
use super::outline::Adopted;
use super::{Program, Query, Session};
use crate::answer::{Passage, Proof};
use crate::automaton::{Stop, Word};
use crate::compile::Layout;
use crate::error::Error;
use crate::logic::{Claim, Formula, Reason};

/// Claims that take fewer steps than this are not worth trying together.
const MIN_CREDIT: u64 = 1 << 14;
/// How many of the latest witnesses are tried before a new one is searched for.
const MAX_EXAMPLES: usize = 4;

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
        let budget = self.solver.options.budget();
        let mut session = Session::new(self, &budget, None);
        let mut prover = Prover::new(self.claims());
        self.claims().map(|_| prover.prove_next(&mut session)).collect()
    }
}

impl Query<'_> {
    /// A proof of this query alone, or a counterexample.
    pub fn prove(&self) -> Result<Proof, Error> {
        self.ask(|session| Prover::new([*self]).prove_next(session))
    }
}

/// Answers for some queries of one program, in order.
pub(crate) struct Prover {
    /// The queries' numbers. Elsewhere they go by their places here.
    claims: Vec<usize>,
    next: usize,
    /// One for all, so that they can share automata.
    layout: Option<Layout>,
    /// The counterexamples, or that there are none, of claims whose turn has not come.
    settled: FxHashMap<usize, Option<Word>>,
    /// The steps that may go into trying claims together: twice those that single ones took.
    credit: u64,
    /// The credit that a further try needs.
    stake: u64,
    /// Words that are likely to meet the `assert`s.
    examples: Vec<Word>,
    /// The formulas that are known to hold on some word.
    possible: FxHashSet<Formula>,
    outline: Option<Outline>,
}

struct Outline {
    adopted: Adopted,
    /// For each claim, why it can be false, and that something gets past its premises.
    reasons: Vec<(Reason, Formula)>,
}

impl Prover {
    pub(crate) fn new<'q>(queries: impl IntoIterator<Item = Query<'q>>) -> Self {
        let claims = queries.into_iter().map(|query| query.index).collect();
        let (layout, settled, examples, possible, outline) = Default::default();
        let (next, credit, stake) = (0, 0, MIN_CREDIT);
        Self { claims, next, layout, settled, credit, stake, examples, possible, outline }
    }

    /// There must be a query left.
    pub(crate) fn prove_next(&mut self, session: &mut Session<'_>) -> Result<Proof, Error> {
        self.next += 1;
        session.budget.check()?;
        let theory = &session.program.theory;
        let layout = self.layout.take().map(Ok).unwrap_or_else(|| {
            let claims = Vec::from_iter(self.claims.iter().map(|&index| &theory.claims[index]));
            session.compiler().layout(&claims, theory.signature(), false)
        });
        let proof = layout.and_then(|layout| {
            let proof = self.prove(self.next - 1, session, &layout);
            self.layout = Some(layout);
            proof
        });
        proof.map_err(|stop| session.stopped(stop))
    }

    fn claim<'a>(&self, at: usize, session: &Session<'a>) -> &'a Claim {
        &session.program.theory.claims[self.claims[at]]
    }

    fn prove(
        &mut self,
        at: usize,
        session: &mut Session<'_>,
        layout: &Layout,
    ) -> Result<Proof, Stop> {
        let mut proof = Proof {
            holds: false,
            counterexample: None,
            explanation: None,
            impossible_premises: None,
        };
        if let Some(word) = self.counterexample(at, session, layout)? {
            proof.counterexample = Some(session.encoding().decode(&word, session.budget)?);
            let steps = side_allowance(session.spent());
            proof.explanation = self.outline(session).and_then(|Outline { adopted, reasons }| {
                session.follow(&reasons[at].0, adopted, (&word, layout), steps).ok()?
            });
            self.remember(word);
            return Ok(proof);
        }
        let always = Claim::new(Formula::constant(true), Formula::constant(true));
        let anything = self.claim(at, session).with_truth_of(&always);
        if !self.possible.contains(&anything.defined) {
            if !self.has_example(&anything, session, layout)? {
                return Ok(proof);
            }
            self.possible.insert(anything.defined);
        }
        proof.holds = true;
        proof.impossible_premises = self.impossible_premises(at, session, layout);
        Ok(proof)
    }

    fn counterexample(
        &mut self,
        at: usize,
        session: &mut Session<'_>,
        layout: &Layout,
    ) -> Result<Option<Word>, Stop> {
        while !self.settled.contains_key(&at)
            && at + 1 < self.claims.len()
            && self.credit >= self.stake
        {
            let (before, credit) = (session.spent(), self.credit);
            // A limit may be due to a later claim, and must not cost this one its answer.
            match session.within(credit, |session| self.settle_together(at, session, layout)) {
                Ok(Some(true)) => {}
                _ => self.stake = 2 * credit,
            }
            self.credit = credit.saturating_sub(session.spent() - before);
        }
        if let Some(known) = self.settled.remove(&at) {
            return Ok(known);
        }
        let (before, claim) = (session.spent(), self.claim(at, session));
        let word = session.search.witness(claim, false, layout)?;
        self.credit += 2 * (session.spent() - before);
        Ok(word)
    }

    /// Searches for a counterexample to any claim from `first` on, and says whether that settled
    /// some. The first word that refutes any is the first for each claim that it refutes.
    fn settle_together(
        &mut self,
        first: usize,
        session: &mut Session<'_>,
        layout: &Layout,
    ) -> Result<bool, Stop> {
        let open = (first..self.claims.len()).filter(|at| !self.settled.contains_key(at));
        let open = Vec::from_iter(open.map(|at| (at, self.claim(at, session))));
        let claims = Vec::from_iter(open.iter().map(|&(_, claim)| claim));
        let all = session.search.extend(|compiler| {
            let (budget, before) = (compiler.setting.budget, compiler.store.len());
            let all = Claim::all(&claims, compiler.own_store()?, budget)?;
            compiler.meter.spend(32 * (claims.len() + compiler.store.len() - before))?;
            compiler.expect([&all.defined, &all.truth]);
            Ok::<Claim, Stop>(all)
        })?;
        let (word, known) = (session.search.witness(&all, false, layout)?, self.settled.len());
        for (at, claim) in open {
            let refutes = |word| session.search.evaluate(claim, word, layout);
            if word.as_ref().map_or(Ok(Some(false)), refutes)? == Some(false) {
                self.settled.insert(at, word.clone());
            }
        }
        Ok(self.settled.len() > known)
    }

    fn has_example(
        &mut self,
        claim: &Claim,
        session: &mut Session<'_>,
        layout: &Layout,
    ) -> Result<bool, Stop> {
        for word in self.examples.iter().rev() {
            let value = session.within(MIN_CREDIT, |it| it.search.evaluate(claim, word, layout))?;
            if value == Some(Some(true)) {
                return Ok(true);
            }
        }
        Ok(session.search.witness(claim, true, layout)?.map(|word| self.remember(word)).is_some())
    }

    fn remember(&mut self, example: Word) {
        self.examples.drain(..self.examples.len().saturating_sub(MAX_EXAMPLES - 1));
        self.examples.push(example);
    }

    /// The premises of a valid claim if they never hold; `None` if that cannot be told in time.
    fn impossible_premises(
        &mut self,
        at: usize,
        session: &mut Session<'_>,
        layout: &Layout,
    ) -> Option<Vec<Passage>> {
        let (program, claim) = (session.program, self.claim(at, session));
        let Outline { adopted, reasons } = self.outline(session)?;
        if reasons[at].1.as_constant() == Some(true) {
            return Some(Vec::new());
        }
        let is_tested = adopted.get(&reasons[at].1);
        let tested = session.within(side_allowance(session.spent()), |session| {
            let own = Claim::new(Formula::constant(true), is_tested);
            let own = session.search.extend(|compiler| compiler.add_claim(|_| Ok(own)))?;
            self.has_example(&claim.with_truth_of(&own), session, layout)
        });
        let mut premises = Vec::new();
        if !tested.ok()?? {
            self.outline.as_ref()?.reasons[at].0.premises(&mut premises);
        }
        premises.into_iter().map(|site| program.passage(site, session.budget).ok()).collect()
    }

    /// `None` after a limit, which leaves the verdicts alone.
    fn outline(&mut self, session: &mut Session<'_>) -> Option<&Outline> {
        if self.outline.is_none() {
            let outlined =
                session.program.outline(session.budget, |it| it.reasons(&self.claims, false));
            let (reasons, mut store) = outlined.ok()?;
            let with_test = |reason: Reason| {
                let is_tested = reason.is_tested(&mut store);
                (reason, is_tested)
            };
            let reasons = reasons.into_iter().map(with_test).collect();
            self.outline = Some(Outline { adopted: session.adopt(&store).ok()?, reasons });
        }
        self.outline.as_ref()
    }
}
