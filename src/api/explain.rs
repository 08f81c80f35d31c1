//! Why a query has its value on a model: the values of its quantifiers, and the conjunct that fails.

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Adopted;
use super::{Query, Session};
use crate::answer::{Assignment, Encoding, Explanation, Value, Variable};
use crate::compile::Layout;
use crate::diagram::Track;
use crate::error::Error;
use crate::limits::Stop;
use crate::logic::{
    Claim, End, Formula, Instance, Named, Point, Reason, Replacement, Semantics, Signature, Site,
    Var,
};
use crate::search::Model;
use crate::syntax::ast::Kind;

/// The steps for a side question after a verdict that took `spent`. Opening a quantifier can undo
/// the rewrites that made the verdict cheap, and a verdict must not wait for ever.
pub(super) fn side_allowance(spent: u64) -> u64 {
    spent.saturating_mul(16).saturating_add(1 << 24)
}

impl Query<'_> {
    /// Why the formula has its value on the assignment; `None` where it is undefined.
    ///
    /// ```
    /// use mso::{Assignment, Solver, Value};
    ///
    /// let program = Solver::default().parse("all1 x: x < 9 & x ~= 3;")?;
    /// let explanation = program.main().explain(&Assignment::new(0))?.unwrap();
    /// assert_eq!(explanation.bound, [("x".to_owned(), Value::Position(3))]);
    /// assert_eq!(explanation.conjunct.unwrap().text, "x ~= 3");
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn explain(&self, assignment: &Assignment) -> Result<Option<Explanation>, Error> {
        self.ask(|session| match session.evaluate(*self, assignment)? {
            Some(value) => session.explanation_within(*self, assignment, value, u64::MAX),
            None => Ok(None),
        })
    }
}

impl Session<'_> {
    /// Why the query has the value on its witness, unless that is too much work or a limit comes.
    pub(crate) fn explanation(
        &mut self,
        query: Query<'_>,
        witness: &Assignment,
        value: bool,
    ) -> Option<Explanation> {
        let (theory, steps) = (&self.program.theory, side_allowance(self.spent()));
        let claim = &theory.claims[query.index];
        if value
            && !theory.has_idle_exists
            && !theory.store.has_outer_exists(&claim.as_written().truth)
        {
            return Some(Explanation::default());
        }
        self.explanation_within(query, witness, value, steps).ok()?
    }

    fn explanation_within(
        &mut self,
        query: Query<'_>,
        assignment: &Assignment,
        value: bool,
        steps: u64,
    ) -> Result<Option<Explanation>, Error> {
        let (reasons, store) = self.program.outline(Semantics::Mona, self.budget, |it| {
            it.reasons(&[(query.index, value)], false)
        })?;
        if reasons[0].is_plain() {
            return Ok(Some(Explanation::default()));
        }
        let model = self.encoding().encode(assignment, self.budget)?;
        let ((_, layout), adopted) = (self.laid_out(query)?, self.adopt(&store)?);
        let explained = self.follow(&reasons[0], &adopted, (&model, &layout), steps);
        explained.map_err(|stop| self.stopped(stop))
    }

    /// What the reason comes to on a model, unless that takes more than `steps`.
    pub(super) fn follow(
        &mut self,
        reason: &Reason,
        adopted: &Adopted,
        (model, layout): (&Model, &Layout),
        steps: u64,
    ) -> Result<Option<Explanation>, Stop> {
        let (program, budget) = (self.program, self.budget);
        self.within(steps, |session| {
            let (free, bound, values, names) = Default::default();
            let mut explainer = Explainer {
                session,
                adopted,
                model,
                layout,
                free,
                bound,
                values,
                names,
                culprit: None,
            };
            explainer.follow(reason)?;
            let conjunct =
                explainer.culprit.map(|site| program.passage(site, budget)).transpose()?;
            Ok(Explanation { bound: explainer.values, conjunct })
        })
    }
}

struct Explainer<'s, 'a> {
    session: &'s mut Session<'a>,
    adopted: &'s Adopted,
    model: &'s Model,
    layout: &'s Layout,
    /// The values of the free variables, once a quantifier has needed them.
    free: Option<FxHashMap<Var, Replacement>>,
    /// Those of the quantifiers so far.
    bound: FxHashMap<Var, Replacement>,
    values: Vec<(String, Value)>,
    names: FxHashSet<String>,
    culprit: Option<&'s Site>,
}

impl<'s> Explainer<'s, '_> {
    fn follow(&mut self, reason: &'s Reason) -> Result<(), Stop> {
        match reason {
            Reason::Plain | Reason::Absurd | Reason::Closed => Ok(()),
            Reason::Each(reasons) => reasons.iter().try_for_each(|reason| self.follow(reason)),
            Reason::Given { then, .. } => self.follow(then),
            Reason::Either(cases) => {
                for case in cases {
                    if self.holds(&case.applies)? {
                        self.culprit = case.culprit.as_ref().or(self.culprit);
                        return self.follow(&case.then);
                    }
                }
                Ok(())
            }
            Reason::Values(instance) => self.choose(instance),
        }
    }

    fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        let Session { search, budget, .. } = self.session;
        let formula = self.adopted.get(formula);
        let truth = search.add(|store| store.with_constants(&formula, &self.bound, budget))?;
        let claim = Claim::new(Formula::constant(true), truth);
        Ok(search.evaluate(&claim, self.model, self.layout)? == Some(true))
    }

    fn choose(&mut self, instance: &'s Instance) -> Result<(), Stop> {
        let Instance { variables, decides, restricted, then, .. } = instance;
        // A variable that does not occur may have any value, but one that it admits reads best.
        let values = match self.least(variables, &[decides, restricted])? {
            None => self.least(variables, &[decides])?,
            found => found,
        };
        debug_assert!(values.is_some(), "no values decide a quantifier");
        let Some(values) = values else { return Ok(()) };
        for (mut name, value) in values {
            while !self.names.insert(name.clone()) {
                name.push('\'');
            }
            self.values.push((name, value));
        }
        self.follow(then)
    }

    /// The first of the shortest values with which the formulas hold, which are now bound.
    fn least(
        &mut self,
        variables: &[Named],
        formulas: &[&Formula],
    ) -> Result<Option<Vec<(String, Value)>>, Stop> {
        let Session { search, budget, program, .. } = self.session;
        let free =
            &*self.free.get_or_insert_with(|| constants(self.model, program.theory.signature()));
        let claim = search.add_claim(|store| {
            let all = store.and(formulas.iter().map(|formula| self.adopted.get(formula)));
            let all = store.with_constants(&all, &self.bound, budget)?;
            Ok(Claim::new(Formula::constant(true), store.with_constants(&all, free, budget)?))
        })?;
        let signature = program.theory.signature().only(variables);
        let layout = search.layout(&[&claim], signature, false)?;
        let Some(model) = search.witness(&claim, true, &layout)? else { return Ok(None) };
        self.bound.extend(constants(&model, signature));
        let variables = &Vec::from_iter(variables.iter().map(Variable::from));
        let encoding = Encoding { forest: signature.forest, ..Encoding::of_words(variables, None) };
        Ok(Some(encoding.decode(&model, budget)?.values))
    }
}

/// What a model says of the signature's variables, the hidden ones too.
fn constants(model: &Model, signature: Signature<'_>) -> FxHashMap<Var, Replacement> {
    let vars = signature.variables.iter().map(|named| named.var).chain(signature.hidden());
    let word = match model {
        Model::Word(word) => word,
        Model::Tree(tree) => {
            let constant = |(var, track): (Var, u32)| {
                (var, Replacement::on_track(tree, Track(track), var.kind()))
            };
            return vars.zip(0..).map(constant).collect();
        }
    };
    let mut ones = vec![Vec::new(); vars.clone().count()];
    for (at, letter) in [(0, &word.first)].into_iter().chain((0..).zip(&word.letters)) {
        letter.iter().for_each(|track| ones[track.0 as usize].push(at));
    }
    let point = |at: i64| Replacement::Point(Point::constant(at));
    let values = vars.zip(ones).map(|(var, ones)| match var.kind() {
        Kind::Boolean => (var, Replacement::Formula(Formula::constant(!ones.is_empty()))),
        Kind::Position => (var, point(ones.first().copied().unwrap_or(0))),
        Kind::Set => (var, Replacement::set(ones)),
    });
    let end = signature.end.map(|end| match end {
        End::Length(var) => (var, point(word.letters.len() as i64)),
        End::Last(var) => (var, point(word.letters.len().saturating_sub(1) as i64)),
    });
    values.chain(end).collect()
}
