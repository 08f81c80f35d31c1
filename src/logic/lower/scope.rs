//! What names mean, and the errors about them.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lowering;
use super::needs::Need;
use super::term::Term;
use crate::error::Error;
use crate::logic::{Letters, Var};
use crate::syntax::ast::{Declaration, DeclarationForm, Name, Predicate};
use crate::syntax::misspelling_advice;

#[derive(Clone)]
pub(super) enum Symbol<'a> {
    Free(Var),
    Bound(Bound),
    Constant(i64),
    /// With the number of its declaration.
    Predicate(&'a Predicate<'a>, usize),
    /// A letter of the alphabet, by its number.
    Letter(u32),
    Universe(usize),
}

/// A quantified variable or a parameter.
#[derive(Clone)]
pub(super) struct Bound {
    pub var: Var,
    /// What each occurrence needs.
    pub restriction: Option<Rc<[Need]>>,
    pub origin: Origin,
    /// What takes its place, in a macro that is expanded.
    pub term: Option<Rc<Term>>,
    /// Whether it has no value, and only stands for its universes.
    pub is_universe: bool,
}

/// What a name stands for, as far as that matters when it is passed to a predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    /// A variable that the user declared.
    Variable,
    /// The variable that holds a term passed to a predicate. No default restriction applies to it.
    /// In ordinary logic, also one that is known to meet the default, so that no call need check it.
    Helper,
    /// A term passed to a macro.
    Term,
}

/// The number of a declaration, and of a variable in its list.
type Moment = (usize, usize);

/// For each name, the variables that have it, innermost last.
type Locals<'a> = FxHashMap<&'a str, SmallVec<[Bound; 1]>>;

#[derive(Default)]
pub(super) struct Scope<'a> {
    /// All of the program's names, each with the moment from which it may be used.
    globals: FxHashMap<&'a str, (Symbol<'a>, Moment)>,
    locals: Locals<'a>,
    names: FxHashMap<Var, &'a str>,
    now: Moment,
}

/// The scope around a call, while its macro is read again.
pub(super) struct Suspended<'a>(Locals<'a>, Moment);

impl<'a> Scope<'a> {
    pub(super) fn declaration(&self) -> usize {
        self.now.0
    }

    pub(super) fn enter_declaration(&mut self, number: usize) {
        self.now = (number, 0);
    }

    /// Lets the current declaration see its variables up to the one at `index`.
    pub(super) fn reveal(&mut self, index: usize) {
        self.now.1 = index;
    }

    pub(super) fn suspend(&mut self, declaration: usize) -> Suspended<'a> {
        Suspended(
            std::mem::take(&mut self.locals),
            std::mem::replace(&mut self.now, (declaration, 0)),
        )
    }

    pub(super) fn resume(&mut self, suspended: Suspended<'a>) {
        Suspended(self.locals, self.now) = suspended;
    }

    /// Binds a name to a variable, so far without a restriction.
    pub(super) fn push(&mut self, name: &'a str, var: Var, origin: Origin) {
        self.names.insert(var, name);
        self.alias(name, Bound { var, restriction: None, origin, term: None, is_universe: false });
    }

    /// Binds a further name to a variable.
    pub(super) fn alias(&mut self, name: &'a str, bound: Bound) {
        self.locals.entry(name).or_default().push(bound);
    }

    pub(super) fn restrict(&mut self, name: &'a str, needs: Vec<Need>) {
        if let Some(bound) = self.locals.get_mut(name).and_then(|all| all.last_mut()) {
            bound.restriction = (!needs.is_empty()).then(|| needs.into());
        }
    }

    pub(super) fn name_of(&self, var: Var) -> Option<&'a str> {
        self.names.get(&var).copied()
    }

    pub(super) fn lookup(&self, name: &str) -> Option<Symbol<'a>> {
        if let Some(bound) = self.locals.get(name).and_then(|all| all.last()) {
            return Some(Symbol::Bound(bound.clone()));
        }
        let (symbol, since) = self.globals.get(name)?;
        (*since <= self.now).then(|| symbol.clone())
    }

    /// The visible name that `name` is most likely a slip for, among those that can be called or
    /// among all. One or two letters are as near to any others, so only their case can slip.
    fn nearest(&self, name: &str, is_called: bool) -> Option<&'a str> {
        const LONGEST_COMPARED: usize = 200;
        let wanted = name.to_lowercase();
        let slips = if name.len() <= 2 { 0 } else { name.len().div_ceil(3) };
        let fits =
            |symbol| !is_called || matches!(symbol, Symbol::Predicate(..) | Symbol::Letter(_));
        let names = self.locals.keys().chain(self.globals.keys()).copied();
        names
            .filter(|other| other.len().max(name.len()) <= LONGEST_COMPARED)
            .filter(|other| self.lookup(other).is_some_and(fits))
            .chain(["letter", "matches"].into_iter().filter(|_| is_called))
            .map(|other| (strsim::osa_distance(&wanted, &other.to_lowercase()), other))
            .filter(|&(distance, _)| distance <= slips)
            .min()
            .map(|(_, other)| other)
    }
}

impl<'a> Lowering<'a> {
    /// Makes room for the global names that these declare.
    pub(super) fn expect_names(&mut self, declarations: &[Declaration<'a>]) -> Result<(), Error> {
        let (mut variables, mut predicates, mut others) = (0, 0, 0);
        for declaration in declarations {
            match declaration.form {
                DeclarationForm::Variables(binders) => variables += binders.len(),
                DeclarationForm::Letters(letters) => others += letters.len(),
                DeclarationForm::Constant(..) => others += 1,
                DeclarationForm::Predicate(_) => predicates += 1,
                _ => {}
            }
        }
        let (budget, Scope { globals, names, .. }) = (self.budget, &mut self.scope);
        let made = budget.make_room(globals, variables + predicates + others);
        let made = made.and_then(|()| budget.make_room(&mut self.templates, predicates));
        let made = made.and_then(|()| budget.make_room(names, variables));
        self.within_limits(made)
    }

    /// Makes room for the names that one list binds, and checks that they differ.
    pub(super) fn expect_locals(
        &mut self,
        list: impl ExactSizeIterator<Item = Name<'a>>,
    ) -> Result<(), Error> {
        let (budget, Scope { locals, names, .. }) = (self.budget, &mut self.scope);
        let made = budget.make_room(locals, list.len());
        let made = made.and_then(|()| budget.make_room(names, list.len()));
        self.within_limits(made)?;
        self.require_distinct(list)
    }

    pub(super) fn require_distinct(
        &self,
        list: impl ExactSizeIterator<Item = Name<'a>>,
    ) -> Result<(), Error> {
        let (mut seen, mut poll) = (FxHashMap::default(), self.budget.poll());
        self.within_limits(self.budget.make_room(&mut seen, list.len()))?;
        for name in list {
            self.within_limits(poll.after(1))?;
            if seen.insert(name.text, ()).is_some() {
                return Err(self.declared_twice(name));
            }
        }
        Ok(())
    }

    /// Ends the innermost binding of each name.
    pub(super) fn unbind(&mut self, names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
        let mut poll = self.budget.poll();
        let ended = names.into_iter().try_for_each(|name| {
            self.scope.locals.get_mut(name).and_then(SmallVec::pop);
            poll.after(1)
        });
        self.within_limits(ended)
    }

    /// Declares a global name. `index` is its place in the list of its declaration.
    pub(super) fn define(
        &mut self,
        name: Name<'a>,
        symbol: Symbol<'a>,
        index: usize,
    ) -> Result<(), Error> {
        self.count(name.span)?;
        let Scope { globals, names, .. } = &self.scope;
        self.before_insertion(globals)?;
        self.before_insertion(names)?;
        if let Symbol::Free(var) = symbol {
            self.scope.names.insert(var, name.text);
        }
        let since = (self.scope.declaration(), index);
        match self.scope.globals.insert(name.text, (symbol, since)) {
            None => Ok(()),
            Some((_, (0, _))) => {
                Err(self.declared_twice(name).with_help(match self.is_on_trees() {
                    true => "`m2l-tree` declares `$` as the nodes of the tree",
                    false => "`m2l-str` declares `$` as the positions of the word",
                }))
            }
            Some(_) => Err(self.declared_twice(name)),
        }
    }

    pub(super) fn declared_twice(&self, name: Name<'a>) -> Error {
        self.error(name.span, format!("`{}` is already declared", name.text))
    }

    pub(super) fn resolve(&self, name: Name<'a>) -> Result<Symbol<'a>, Error> {
        self.scope.lookup(name.text).ok_or_else(|| self.undeclared(name, None))
    }

    /// The same for a name that is called with so many arguments.
    pub(super) fn resolve_call(&self, name: Name<'a>, arity: usize) -> Result<Symbol<'a>, Error> {
        self.scope.lookup(name.text).ok_or_else(|| self.undeclared(name, Some(arity)))
    }

    fn undeclared(&self, name: Name<'a>, arity: Option<usize>) -> Error {
        let help = match self.scope.globals.get(name.text) {
            Some((Symbol::Predicate(_, own), _)) if *own == self.scope.declaration() => {
                "a predicate cannot call itself".to_owned()
            }
            Some(_) => "its declaration comes later; move it before this use".to_owned(),
            None if name.text == "$" && self.is_on_trees() => {
                "the header `m2l-tree;` declares it".to_owned()
            }
            None if name.text == "$" => "the header `m2l-str;` declares it".to_owned(),
            None => misspelling_advice(name.text).unwrap_or_else(|| {
                let declare = self.how_to_declare(name.text, arity);
                match self.scope.nearest(name.text, arity.is_some()) {
                    // `x` and `X` are more often a position and a set than a slip.
                    Some(other) if name.text.len() <= 2 => {
                        format!("{declare}; `{other}` is another name")
                    }
                    Some(other) => format!("did you mean `{other}`?"),
                    None => declare,
                }
            }),
        };
        self.error(name.span, format!("`{}` is not declared", name.text)).with_help(help)
    }

    fn how_to_declare(&self, name: &str, arity: Option<usize>) -> String {
        let letters = self.theory.alphabet.as_ref().map(|alphabet| &alphabet.letters);
        let as_letter = match (arity, letters) {
            (None, _) => {
                let kinds = "`var0` (Boolean), `var1` (position), `var2` (set) or `pred`";
                return format!("declare `{name}` with {kinds}");
            }
            _ if self.is_on_trees() => String::new(),
            (Some(1), None) if self.scope.lookup("$").is_some() => {
                format!("declare an alphabet, as in `alphabet {{{name}, ...}};`, or ")
            }
            (Some(1), None) => {
                "for a letter, begin with `m2l-str;` and declare an alphabet; or ".into()
            }
            (Some(1), Some(Letters::Named(_))) => format!("add `{name}` to the alphabet, or "),
            (Some(1), Some(_)) if name.len() == 1 => {
                format!("write `letter(x, \"{name}\")` for the character, or ")
            }
            _ => String::new(),
        };
        format!("{as_letter}declare `{name}` with `pred`")
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::super::Conventions;
    use super::*;
    use crate::limits::Budget;
    use crate::syntax::Sources;
    use crate::syntax::ast::{Kind, Span};

    #[test]
    fn each_pass_over_a_long_list_of_bindings_stops_at_a_limit() {
        let mut sources = Sources::default();
        sources.add("test", "true;".to_owned(), None).unwrap();
        let texts = Vec::from_iter((0..10_000).map(|number| format!("b{number}")));
        for timeout in [None, Some(Duration::ZERO)] {
            let budget = Budget::new(timeout, None, None);
            let names = || texts.iter().map(|text| Name { text, span: Span::default() });
            let conventions = Conventions { allow_files: false, last_position_strings: false };
            let mut lowering = Lowering::new(&sources, conventions, &budget);
            lowering.needs.extend(names().map(|_| Need::Occurs(lowering.store.fresh(Kind::Set))));
            let stopped = [
                lowering.expect_locals(names()).is_err(),
                lowering.needs_since(0).is_err(),
                lowering.unbind(names().map(|name| name.text)).is_err(),
            ];
            assert_eq!(stopped, [timeout.is_some(); 3]);
        }
    }
}
