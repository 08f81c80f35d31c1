//! Comparing two queries, whose free variables are matched by name.

use rustc_hash::FxHashMap;

use super::program::SECOND_PROGRAM;
use super::{Program, Query};
use crate::answer::{Assignment, Variable};
use crate::budget::Budget;
use crate::error::Error;
use crate::logic::{Claim, End, Forest, Formula, Named, Point, Store, Techniques, Theory, Var};
use crate::syntax::ast::Kind;
use crate::syntax::temporal::Reading;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Implies,
    Equivalent,
}

impl Query<'_> {
    /// A shortest example of this query that is no example of `other`; `None` if it implies
    /// `other`. Variables are matched by name, and this query's limits apply.
    pub fn example_outside(&self, other: Query<'_>) -> Result<Option<Assignment>, Error> {
        self.compare(other, Comparison::Implies)
    }

    /// A shortest assignment that is an example of only one of the two queries; `None` if they
    /// are equivalent. Variables are matched by name, and this query's limits apply.
    pub fn distinguish(&self, other: Query<'_>) -> Result<Option<Assignment>, Error> {
        self.compare(other, Comparison::Equivalent)
    }

    fn compare(self, other: Query<'_>, relation: Comparison) -> Result<Option<Assignment>, Error> {
        let budget = self.limits.budget();
        let program = self.difference(other, relation, &budget)?;
        super::Session::limited(&program, self.limits, &budget).witness(program.main(), true)
    }

    /// The program whose examples refute the relation.
    pub(crate) fn difference(
        self,
        other: Query<'_>,
        relation: Comparison,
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
        if relation == Comparison::Equivalent {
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
            handover: Default::default(),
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
                has_idle_exists: false,
                exports: Vec::new(),
                externals: Vec::new(),
                has_prefix: first.theory.has_prefix || second.theory.has_prefix,
                warnings: Vec::new(),
            },
        };
        program.rewrite(budget)?;
        Ok(program)
    }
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
    for Named { name, var } in theirs {
        let own = known.get(name).copied().unwrap_or_else(|| {
            let fresh = store.fresh(var.kind());
            ours.push(Named { name: name.clone(), var: fresh });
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
