//! Importing tree automata, whose universes and state spaces must fit the program's.

use std::collections::hash_map::Entry;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Program, Session};
use crate::answer::TreeAutomaton;
use crate::compile::Imported;
use crate::error::Error;
use crate::limits::{Budget, Meter};
use crate::logic::{External, Forest, Named};
use crate::syntax::read_file;
use crate::trees::{Gta, SpaceId};

/// A file's minimal automaton, and how it fits the program.
struct Fitted {
    automaton: TreeAutomaton,
    /// For each of the program's spaces that nodes lie in, the file's.
    spaces: Vec<Option<SpaceId>>,
    /// For each of the file's universes, the program's.
    universes: Vec<usize>,
}

impl Program {
    /// The automaton of each external atom on trees, with the atom's variables as tracks 0, 1, 2, ….
    pub(super) fn build_tree_externals(
        &self,
        forest: &Forest,
        budget: &Budget,
    ) -> Result<Vec<Gta>, Error> {
        if self.theory.externals.is_empty() {
            return Ok(Vec::new());
        }
        let (mut automata, mut session) = (Vec::new(), Session::new(self, budget, None));
        let mut files = FxHashMap::<&str, Fitted>::default();
        for external in &self.theory.externals {
            budget.check()?;
            let External::Import { path, span, theirs, defined } = external else {
                unreachable!("patterns occur only on words")
            };
            let Fitted { automaton, spaces, universes } = match files.entry(path) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(
                    read_import(path, forest, budget).map_err(|it| self.located(it, *span))?,
                ),
            };
            let places = self.match_variables(&automaton.variables, theirs, *span)?;
            let mut variables = Vec::new();
            for ((variable, range), place) in
                automaton.variables.iter().zip(&automaton.ranges).zip(places)
            {
                let mut home = Vec::from_iter(range.universes.iter().map(|&it| universes[it]));
                home.sort_unstable();
                self.require_inside(forest, &theirs[place.0 as usize], &home)?;
                variables.push((place, variable.kind, home));
            }
            let file =
                Imported { listed: &automaton.listed, guide: &automaton.guide, spaces, variables };
            let built =
                session.search.tree_compiler().import_tree(&file, super::files::wanted(*defined));
            automata.push(built.map_err(|stop| session.stopped(stop).at(self.place(*span)))?);
        }
        Ok(automata)
    }

    /// A free variable must lie where the automaton reads it. Any other is undefined elsewhere,
    /// since the universes of a parameter change from call to call.
    fn require_inside(
        &self,
        forest: &Forest,
        Named { name, var, span }: &Named,
        home: &[usize],
    ) -> Result<(), Error> {
        let mut own = forest.range(*var).universes.into_iter();
        let is_free = || self.theory.variables.iter().any(|named| named.var == *var);
        let Some(stray) = own.find(|it| home.binary_search(it).is_err()).filter(|_| is_free())
        else {
            return Ok(());
        };
        let stray = &forest.roots[stray];
        let message = format!(
            "`{name}` does not lie in `{stray}` in the imported automaton, but gets a variable that can"
        );
        let home = Vec::from_iter(home.iter().map(|&it| &*forest.roots[it])).join(", ");
        Err(self.error(*span, message).with_help(format!("declare that variable with `[{home}]`")))
    }
}

fn read_import(path: &str, forest: &Forest, budget: &Budget) -> Result<Fitted, Error> {
    let text = read_file(Path::new(path), budget)?.undamaged(path)?;
    let mut automaton = TreeAutomaton::read(path, &text, budget)?;
    drop(text);
    let unfit = |fault: &str, help: &str| {
        Error::input(format!("the automaton in `{path}` {fault}")).with_help(help)
    };
    let help = "give both the same declarations of universes, guides and types";
    let universes = match_universes(&automaton, forest).map_err(|fault| unfit(&fault, help))?;
    let (theirs, ours) = (&automaton.types, forest.types());
    if !theirs.is_empty() && theirs != ours {
        return Err(unfit("has other types than the program", help));
    }
    let spaces = match_spaces(&automaton, forest).map_err(|fault| unfit(&fault, help))?;
    automaton.minimize(&mut Meter::new(budget))?;
    if forest.extent.is_none() && !automaton.listed.ignores_shape(&automaton.guide) {
        let fault = "depends on which nodes the tree has, and the program has no such set";
        return Err(unfit(fault, "use `m2l-tree` or `allpos`, as the file's own program did"));
    }
    Ok(Fitted { automaton, spaces, universes })
}

/// Universes are matched by their places. Their names may differ, but must not suggest another match.
fn match_universes(automaton: &TreeAutomaton, forest: &Forest) -> Result<Vec<usize>, String> {
    let (theirs, ours) = (automaton.universes.len(), forest.roots.len());
    if theirs != ours {
        let plural = if theirs == 1 { "" } else { "s" };
        return Err(format!("has {theirs} universe{plural}, but the program has {ours}"));
    }
    let places = FxHashMap::from_iter((0..ours).map(|it| (forest.guide.path_to(it), it)));
    let find = |(universe, name): (usize, &String)| {
        let named = forest.roots.iter().position(|own| own == name);
        let placed = places.get(&automaton.guide.path_to(universe)).copied();
        placed
            .filter(|&placed| named.is_none_or(|named| named == placed))
            .ok_or_else(|| format!("has the universe `{name}` in another place than the program"))
    };
    automaton.universes.iter().enumerate().map(find).collect()
}

/// The program's guide may tell more nodes apart than the file's, but not fewer.
fn match_spaces(
    automaton: &TreeAutomaton,
    forest: &Forest,
) -> Result<Vec<Option<SpaceId>>, String> {
    let (mut spaces, mut pending) =
        (vec![None; forest.guide.len()], vec![(SpaceId::TOP, SpaceId::TOP)]);
    while let Some((ours, theirs)) = pending.pop() {
        let (own, other) = (forest.guide.space(ours), automaton.guide.space(theirs));
        match spaces[ours.index()].replace(theirs) {
            None => pending.extend(own.children.into_iter().zip(other.children)),
            Some(known) if known == theirs => {}
            Some(known) => {
                let (first, second, own) =
                    (&automaton.guide.space(known).name, &other.name, &own.name);
                return Err(format!(
                    "has the state spaces `{first}` and `{second}` where the program has only `{own}`"
                ));
            }
        }
    }
    Ok(spaces)
}
