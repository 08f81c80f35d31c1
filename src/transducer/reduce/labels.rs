//! The algebra of a machine's encoding: a letter is a point, with a number for what is done there.

use std::cell::RefCell;
use std::rc::Rc;

use crate::error::Error;
use crate::limits::Limit;
use crate::sfa::Algebra;
use crate::transducer::decide::Decider;
use crate::transducer::evaluate::Evaluator;
use crate::transducer::machine::Point;
use crate::transducer::term::{Term, Terms};

/// The number of an effect.
pub(super) type Tag = usize;

/// For each tag, the points that go with it. All conditions are canonical.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Label {
    /// By ascending tags. No condition is `otherwise`.
    cases: Rc<[(Tag, Term)]>,
    otherwise: Term,
}

impl Label {
    /// From cases by ascending tags, whose conditions are canonical and may hold.
    pub(super) fn new(cases: impl IntoIterator<Item = (Tag, Term)>) -> Self {
        Self { cases: cases.into_iter().collect(), otherwise: Term::FALSE }
    }

    fn at(&self, tag: Tag) -> Term {
        let found = self.cases.binary_search_by_key(&tag, |case| case.0);
        found.map_or(self.otherwise, |at| self.cases[at].1)
    }

    /// The cases, and then one for a tag that has none.
    fn all_cases(&self) -> impl Iterator<Item = (Tag, Term)> {
        let unused = self.cases.last().map_or(0, |last| last.0 + 1);
        self.cases.iter().copied().chain([(unused, self.otherwise)])
    }
}

#[derive(Clone)]
pub(super) struct Labels<'a, 'b> {
    pub decider: &'a RefCell<&'a mut Decider<'b>>,
    /// What a [`Limit`] from an operation stands for.
    pub failure: &'a RefCell<Option<Error>>,
}

impl Labels<'_, '_> {
    fn combine(
        &self,
        a: &Label,
        b: &Label,
        connective: fn(&mut Terms, Term, Term) -> Term,
    ) -> Result<Label, Limit> {
        let mut decider = self.decider.borrow_mut();
        let mut join = |a, b| {
            let joined = connective(&mut decider.terms, a, b);
            decider.canonical(joined).map_err(|error| {
                self.failure.replace(Some(error));
                Limit::Solver
            })
        };
        let otherwise = join(a.otherwise, b.otherwise)?;
        let mut tags = Vec::from_iter(a.cases.iter().chain(&*b.cases).map(|case| case.0));
        tags.sort_unstable();
        tags.dedup();
        let mut cases = Vec::new();
        for tag in tags {
            let condition = join(a.at(tag), b.at(tag))?;
            cases.extend((condition != otherwise).then_some((tag, condition)));
        }
        Ok(Label { cases: cases.into(), otherwise })
    }
}

impl Algebra for Labels<'_, '_> {
    type Letter = (Tag, Point);
    type Guard = Label;

    fn top(&self) -> Label {
        Label { otherwise: Term::TRUE, ..self.bottom() }
    }

    fn bottom(&self) -> Label {
        Label::new([])
    }

    fn and(&self, a: &Label, b: &Label) -> Result<Label, Limit> {
        self.combine(a, b, Terms::both)
    }

    fn or(&self, a: &Label, b: &Label) -> Result<Label, Limit> {
        self.combine(a, b, Terms::either)
    }

    fn not(&self, label: &Label) -> Result<Label, Limit> {
        self.minus(&self.top(), label)
    }

    fn minus(&self, a: &Label, b: &Label) -> Result<Label, Limit> {
        self.combine(a, b, Terms::unless)
    }

    /// An undecided condition counts as satisfiable, which can only keep states apart.
    fn is_satisfiable(&self, label: &Label) -> bool {
        label.all_cases().any(|case| case.1 != Term::FALSE)
    }

    fn contains(&self, label: &Label, (tag, point): &(Tag, Point)) -> bool {
        let mut evaluator = Evaluator::default();
        evaluator.move_to(point);
        evaluator.holds(&self.decider.borrow().terms, label.at(*tag))
    }

    fn witness(&self, label: &Label) -> Option<(Tag, Point)> {
        let mut decider = self.decider.borrow_mut();
        label
            .all_cases()
            .find_map(|(tag, it)| Some((tag, decider.samples(it).ok()?.first()?.clone())))
    }

    fn size(&self, label: &Label) -> usize {
        label.cases.len()
    }

    /// Any label counts as an atom.
    fn for_each_conjunction(
        &self,
        label: &Label,
        visit: &mut dyn FnMut(Label) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        if self.is_satisfiable(label) { visit(label.clone()) } else { Ok(()) }
    }
}
