//! Comparing two queries, whose free variables are matched by name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::SECOND_PROGRAM;
use super::{Program, Query, Session, Watcher};
use crate::answer::{Assignment, Comparison, Variable};
use crate::error::{Diagnostic, Error};
use crate::limits::Budget;
use crate::logic::{Claim, End, Forest, Formula, Named, Point, Store, Techniques, Theory, Var};
use crate::syntax::ast::Kind;
use crate::syntax::temporal::Reading;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Implies,
    Equivalent,
}

impl Query<'_> {
    /// Whether each example of this query is one of `other`. Variables are matched by name, and
    /// this query's limits apply.
    pub fn implies(&self, other: Query<'_>) -> Result<Comparison, Error> {
        self.compare(other, Relation::Implies, &self.limits.budget(), None, |_, _| {})
    }

    /// Whether the two queries have the same examples, likewise.
    pub fn equiv(&self, other: Query<'_>) -> Result<Comparison, Error> {
        self.compare(other, Relation::Equivalent, &self.limits.budget(), None, |_, _| {})
    }

    /// The counterexample of [`Query::implies`], or `None` if that holds. It is an error if the
    /// restrictions of a side exclude every assignment.
    pub fn example_outside(&self, other: Query<'_>) -> Result<Option<Assignment>, Error> {
        counterexample(self.implies(other)?)
    }

    /// The same for [`Query::equiv`].
    pub fn distinguish(&self, other: Query<'_>) -> Result<Option<Assignment>, Error> {
        counterexample(self.equiv(other)?)
    }

    /// `inspect` sees the program whose examples are the counterexamples, after the search in it.
    pub(crate) fn compare(
        self,
        other: Query<'_>,
        relation: Relation,
        budget: &Budget,
        watcher: Option<&Watcher>,
        inspect: impl FnOnce(&Program, &Session<'_>),
    ) -> Result<Comparison, Error> {
        self.require_comparable()?;
        other.require_comparable()?;
        let counterexample = {
            // Dropped before the sides are looked at, which need memory of their own.
            let refuting = self.difference(other, relation, budget)?;
            self.program.export_with(other.program, budget)?;
            let mut session = Session::start(&refuting, self.limits.threads, budget, watcher);
            let witness = session.witness(refuting.main(), true);
            inspect(&refuting, &session);
            witness?
        };
        if let Some(assignment) = &counterexample {
            let warning = undefined_on_the_empty([self, other], assignment, budget);
            return Ok(Comparison { holds: false, counterexample, warning });
        }
        for (side, ordinal) in [(self, "first"), (other, "second")] {
            let mut session = Session::start(side.program, self.limits.threads, budget, watcher);
            if !session.is_ever_defined(side)? {
                let message =
                    format!("the restrictions of the {ordinal} formula exclude every assignment");
                let warning = Some(Diagnostic { message, ..Diagnostic::never_defined() });
                return Ok(Comparison { holds: false, counterexample, warning });
            }
        }
        Ok(Comparison { holds: true, counterexample, warning: None })
    }

    /// The value of one side of a comparison, on those of the variables that it declares.
    pub(crate) fn value_on(
        self,
        both: &Assignment,
        budget: &Budget,
    ) -> Result<Option<bool>, Error> {
        let declared = FxHashSet::from_iter(self.program.variables().iter().map(|own| &own.name));
        let mut own = both.clone();
        own.values.retain(|(name, _)| declared.contains(name));
        own.tree.take_if(|_| !self.program.has_extent());
        Session::limited(self.program, self.limits, budget).evaluate(self, &own)
    }

    /// The program whose examples refute the relation.
    fn difference(
        self,
        other: Query<'_>,
        relation: Relation,
        budget: &Budget,
    ) -> Result<Program, Error> {
        let (first, second) = (self.program, other.program);
        if first.alphabet() != second.alphabet() {
            return Err(Error::input("the two formulas have different alphabets")
                .with_help("give both the same `alphabet` declaration"));
        }
        let forests = forests(&first.theory, &second.theory)?;
        let mut store = first.theory.store.copy(budget)?;
        let externals = first.externals.len() + first.tree_externals.len();
        let copies = store.absorb(&second.theory.store, SECOND_PROGRAM, externals, budget)?;
        let mut variables = first.theory.variables.clone();
        let mut names = match_by_name(&mut store, &mut variables, &second.theory.variables)?;
        if let (Some(ours), Some(theirs)) = (&first.theory.alphabet, &second.theory.alphabet) {
            names.extend(theirs.bits.iter().copied().zip(ours.bits.iter().copied()));
        }
        let forest = forests.map(|[ours, theirs]| {
            let mut both = ours.clone();
            if let Some(their_extent) = theirs.extent {
                let extent = *both.extent.get_or_insert_with(|| store.fresh(Kind::Set));
                both.homes.extend(theirs.homes.get(&their_extent).map(|it| (extent, it.clone())));
                names.insert(their_extent, extent);
            }
            both
        });
        let their_end = second
            .theory
            .end
            .map(|end| end.rename(|var| *names.entry(var).or_insert(store.fresh(Kind::Position))));
        let adopt = |formula: &Formula| Formula {
            node: copies[formula.node.index()],
            ..formula.rename(|var| names[&var])
        };
        let [ours, theirs] = [&first.theory.claims[self.index], &second.theory.claims[other.index]]
            .map(Claim::as_written);

        let length = store.fresh(Kind::Position);
        store.span = store.span_of(&ours.truth);
        let techniques = first.techniques.and(second.techniques);
        let mut examples = |parts, end| examples(&mut store, parts, end, length, techniques);
        let a = examples([ours.defined.clone(), ours.truth.clone()], first.theory.end);
        let b = examples([adopt(&theirs.defined), adopt(&theirs.truth)], their_end);
        let mut cases = vec![store.and([a.clone(), !b.clone()])];
        if relation == Relation::Equivalent {
            cases.push(store.and([b, !a]));
        }
        // As a word holds the variables of both sides, so does the tree.
        let free = variables.iter().map(|named| named.var);
        let frame = forest.as_ref().map(|forest| forest.extent_requirements(free, &mut store));
        let claim = Claim::new(store.and(frame.unwrap_or_default()), store.or(cases));
        let mut program = Program {
            solver: first.solver.clone(),
            sources: [first, second].map(|program| program.sources[0].clone()).into(),
            variables: variables.iter().map(Variable::from).collect(),
            externals: [&first.externals[..], &second.externals].concat(),
            tree_externals: [&first.tree_externals[..], &second.tree_externals].concat(),
            exported: Default::default(),
            reading: first.reading.as_ref().and(second.reading.as_ref()).map(|it| Reading {
                next: None,
                step: it.step,
                requirements: Vec::new(),
            }),
            techniques,
            ignores_padding: first.ignores_padding && second.ignores_padding,
            uses: first.uses.clone(),
            theory: Theory {
                store: store.into(),
                variables,
                end: first.theory.end.or(their_end).map(|_| End::Length(length)),
                alphabet: first.theory.alphabet.clone(),
                forest,
                claims: vec![claim],
                has_main: true,
                has_prefix: first.theory.has_prefix || second.theory.has_prefix,
                ..Theory::new()
            },
        };
        program.rewrite(budget)?;
        Ok(program)
    }
}

impl Session<'_> {
    fn is_ever_defined(&mut self, query: Query<'_>) -> Result<bool, Error> {
        let (claim, layout) = self.laid_out(query)?;
        let always = Claim::new(Formula::constant(true), Formula::constant(true));
        let model = self.search.witness(&claim.with_truth_of(&always), true, &layout);
        Ok(model.map_err(|stop| self.stopped(stop))?.is_some())
    }
}

fn counterexample(comparison: Comparison) -> Result<Option<Assignment>, Error> {
    match comparison {
        Comparison { counterexample: None, warning: Some(never_defined), .. } => {
            Err(never_defined.into())
        }
        Comparison { counterexample, .. } => Ok(counterexample),
    }
}

/// Explains a counterexample that is the empty word or tree, if a side is undefined on that.
fn undefined_on_the_empty(
    sides: [Query<'_>; 2],
    assignment: &Assignment,
    budget: &Budget,
) -> Option<Diagnostic> {
    let is_undefined = |side: &Query<'_>| {
        (side.program.has_end() || side.program.has_extent())
            && matches!(side.value_on(assignment, budget), Ok(None))
    };
    if assignment.length > 0 || assignment.depth.unwrap_or(0) > 0 || !sides.iter().any(is_undefined)
    {
        return None;
    }
    let model = if assignment.depth.is_some() { "tree" } else { "word" };
    let message = format!(
        "the empty {model} has no position, so a formula that quantifies over the {model}'s \
         positions is undefined on it, even with `all1`"
    );
    let help = format!("to compare on the other {model}s only, add `assert ex1 x: x = x;` to both");
    Some(Diagnostic::new(message).with_help(help))
}

/// The trees of both theories, if they are about trees. Fails if they speak of different things.
fn forests<'a>(first: &'a Theory, second: &'a Theory) -> Result<Option<[&'a Forest; 2]>, Error> {
    let (a, b) = match (&first.forest, &second.forest) {
        (None, None) => return Ok(None),
        (Some(a), Some(b)) => (a, b),
        (forest, _) => {
            let [a, b] = if forest.is_some() { ["trees", "words"] } else { ["words", "trees"] };
            let message = format!("the first formula is about {a}, and the second about {b}");
            return Err(Error::input(message)
                .with_help("a formula is about trees only after `ws2s;` or `m2l-tree;`"));
        }
    };
    let extents = [a, b].map(|forest| forest.extent.map(|extent| forest.homes.get(&extent)));
    let (different, declarations) = match extents {
        _ if a.roots != b.roots => ("universes", "`universe` declarations, in the same order"),
        _ if a.typing != b.typing => ("types", "`type` declarations, in the same order"),
        _ if a.guide != b.guide => ("guides", "`guide`, with the universes in the same places"),
        [Some(a), Some(b)] if a != b => ("universes for their hidden sets", "`allpos` set"),
        _ => return Ok(Some([a, b])),
    };
    Err(Error::input(format!("the two formulas have different {different}"))
        .with_help(format!("give both the same {declarations}")))
}

/// Adds to `ours` the variables that only `theirs` has, and returns our name for each of theirs.
fn match_by_name(
    store: &mut Store,
    ours: &mut Vec<Named>,
    theirs: &[Named],
) -> Result<FxHashMap<Var, Var>, Error> {
    let known: FxHashMap<String, Var> =
        ours.iter().map(|named| (named.name.clone(), named.var)).collect();
    let mut names = FxHashMap::default();
    for named @ Named { name, var, .. } in theirs {
        let own = known.get(name).copied().unwrap_or_else(|| {
            let fresh = store.fresh(var.kind());
            ours.push(Named { var: fresh, ..named.clone() });
            fresh
        });
        if own.kind() != var.kind() {
            let (first, second) = (own.kind() as u8, var.kind() as u8);
            return Err(Error::input(format!(
                "`{name}` is a `var{first}` in the first formula and a `var{second}` in the second"
            )));
        }
        names.insert(*var, own);
    }
    Ok(names)
}

/// The conjunction of `parts`, with its end of the word expressed by `length`.
fn examples(
    store: &mut Store,
    parts: [Formula; 2],
    end: Option<End>,
    length: Var,
    techniques: Techniques,
) -> Formula {
    let both = store.and(parts);
    match end {
        None => both,
        Some(End::Length(own)) => both.rename(|var| if var == own { length } else { var }),
        Some(End::Last(last)) => {
            let is_last = store.equal(Point::from(last).plus(1), length.into());
            // The quantifier also tries padded words, in which the length is a position. That
            // matters only to formulas that are not rewritten, and only they can tell.
            let is_unpadded = techniques.are_safe().then(|| !store.inside(length));
            let body = store.and([is_last, both].into_iter().chain(is_unpadded));
            store.exists(&[last], body)
        }
    }
}
