//! A minimal set of conjuncts that cannot hold together.

mod rotation;

use super::{Program, Session};
use crate::answer::Consistency;
use crate::compile::Layout;
use crate::error::Error;
use crate::limits::Stop;
use crate::logic::{Claim, Formula, Semantics};
use crate::search::Model;

impl Program {
    /// An example of the main formula or, if it has none, conjuncts of it and of the `assert`s
    /// that are to blame. A call of a predicate that is a conjunction counts as its conjuncts.
    /// A temporal requirement with a name counts as one, and its passage has that name.
    ///
    /// ```
    /// let program = mso::Solver::default().parse("var1 x, y; x < y & y > 1; assert y < x;")?;
    /// let mso::Consistency::Conflict(passages) = program.conflict()? else { panic!() };
    /// assert_eq!(Vec::from_iter(passages.iter().map(|it| &it.text)), ["x < y", "y < x"]);
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn conflict(&self) -> Result<Consistency, Error> {
        self.with_own_limits().conflict()
    }
}

impl super::Limited<'_> {
    /// As [`Program::conflict`].
    pub fn conflict(self) -> Result<Consistency, Error> {
        self.main().ask(|session| session.conflict())
    }
}

impl Session<'_> {
    pub(crate) fn conflict(&mut self) -> Result<Consistency, Error> {
        let (program, budget) = (self.program, self.budget);
        program.main().require_examples()?;
        if let Some(example) = self.witness(program.main(), true)? {
            return Ok(Consistency::Example(example));
        }
        let has_names = program.reading.as_ref().is_some_and(|it| !it.requirements.is_empty());
        let ((declared, mut conjuncts), store) =
            program.outline(Semantics::Mona, budget, |it| it.conjuncts(has_names))?;
        // Of several conflicts, one among the light conjuncts is found, and with cheaper questions.
        conjuncts.sort_by_key(|conjunct| store.weight(&conjunct.holds));
        let (adopted, (_, layout)) = (self.adopt(&store)?, self.laid_out(program.main())?);
        let formulas = Vec::from_iter(conjuncts.iter().map(|it| adopted.get(&it.holds)));
        let (declared, candidates) = (adopted.get(&declared), Vec::from_iter(0..formulas.len()));
        let mut finder = Finder {
            session: self,
            layout: &layout,
            declared,
            formulas: &formulas,
            taken: Vec::new(),
            is_needed: vec![false; formulas.len()],
        };
        let members = finder.needed(&candidates, true).map_err(|stop| self.stopped(stop))?;
        let mut sites = Vec::from_iter(members.into_iter().map(|at| &conjuncts[at].site));
        sites.sort_by_key(|site| {
            (site.span.start, Vec::from_iter(site.calls.iter().map(|it| it.start)))
        });
        let passages = sites.into_iter().map(|site| program.passage(site, budget));
        Ok(Consistency::Conflict(passages.collect::<Result<_, _>>()?))
    }
}

/// Junker's QuickXplain. It finds k of n conjuncts with at most 2k log(n / k) + 2k questions.
struct Finder<'s, 'a> {
    session: &'s mut Session<'a>,
    layout: &'s Layout,
    /// What the declarations demand.
    declared: Formula,
    formulas: &'s [Formula],
    /// The numbers of the formulas that are taken for granted.
    taken: Vec<usize>,
    /// For each formula, whether the other taken ones and candidates are known to hold together.
    /// Those only get fewer, so it stays true. It spares questions, and changes no answer.
    is_needed: Vec<bool>,
}

impl Finder<'_, '_> {
    /// A minimal part of the candidates that conflicts with those that are taken, as all of them
    /// do. Unless `has_taken_more`, the taken ones are known to hold together.
    fn needed(&mut self, candidates: &[usize], has_taken_more: bool) -> Result<Vec<usize>, Stop> {
        if has_taken_more && !self.hold_without(candidates)? {
            return Ok(Vec::new());
        }
        if candidates.len() <= 1 {
            return Ok(candidates.to_vec());
        }
        let ((early, late), before) = (candidates.split_at(candidates.len() / 2), self.taken.len());
        self.taken.extend(early);
        let mut needed = self.needed(late, true)?;
        self.taken.splice(before.., needed.iter().copied());
        needed.extend(self.needed(early, !needed.is_empty())?);
        self.taken.truncate(before);
        Ok(needed)
    }

    /// Whether the taken formulas hold together, which with the candidates they do not.
    fn hold_without(&mut self, candidates: &[usize]) -> Result<bool, Stop> {
        if candidates.iter().any(|&at| self.is_needed[at]) {
            return Ok(true);
        }
        let (before, search) = (self.session.spent(), &mut self.session.search);
        let taken = self.taken.iter().map(|&at| self.formulas[at].clone());
        let claim =
            search.add_claim(|store| Ok(Claim::new(self.declared.clone(), store.and(taken))))?;
        let Some(model) = search.any_example(&claim, self.layout)? else { return Ok(false) };
        let steps = self.session.spent() - before;
        if let (Model::Word(word), &[broken]) = (model, candidates)
            && steps >= self.session.budget.tuning.worth_rotating
        {
            self.is_needed[broken] = true;
            self.rotate(word, broken, steps)?;
        }
        Ok(true)
    }
}
