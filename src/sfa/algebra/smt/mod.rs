//! Predicates that are SMT-LIB terms, decided by a solver in a child process.

mod division;
mod expression;
mod literal;
mod process;
mod session;
mod store;

use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub(crate) use self::session::Session;
pub use self::session::SmtSolver;
use self::store::{BOTTOM, Form, Store, TOP};
use super::Algebra;
use crate::error::Error;
use crate::limits::{Budget, Limit};

/// What one part of a letter of [`Smt`] ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// True or false.
    Bool,
    /// The integers.
    Int,
    /// The real numbers.
    Real,
    /// Strings of the characters up to U+2FFFF, which are those of SMT-LIB.
    String,
    /// Vectors of so many bits.
    BitVector(u32),
}

impl Sort {
    fn text(self) -> String {
        match self {
            Self::BitVector(bits) => format!("(_ BitVec {bits})"),
            plain => format!("{plain:?}"),
        }
    }
}

/// The algebra whose letters give values to some named variables, and whose atoms are SMT-LIB terms
/// about those. Its clones share one solver, which ends with the last of them.
///
/// A guard is decided when it is made. If the solver dies, hangs or answers `unknown`, that
/// operation fails, as a rule with [`Limit::Solver`], and [`Smt::failure`] says why.
///
/// ```no_run
/// use mso::sfa::{Algebra, Limits, Smt, SmtSolver, Sort};
///
/// let variables = [("name", Sort::String), ("age", Sort::Int)];
/// let people = Smt::start(&SmtSolver::Z3, &variables, &Limits::new())?;
/// let adult = people.guard("(>= age 18)")?;
/// let young = people.guard("(< age (str.len name))")?;
/// let both = people.and(&adult, &young)?;
/// assert!(people.is_satisfiable(&both));
/// assert!(!people.contains(&both, &people.letter(&["\"Ada\"", "36"])?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// Its methods panic on a guard or a letter of an algebra that is no clone of this one.
#[derive(Clone)]
pub struct Smt(Arc<Shared>);

/// How many algebras there have been. A guard may outlive its own, whose address is then reused.
static ALGEBRAS: AtomicUsize = AtomicUsize::new(0);

struct Shared {
    identity: usize,
    store: Mutex<Store>,
    failure: Mutex<Option<Error>>,
    /// Starts the clock for one operation.
    budget: Box<dyn Fn() -> Budget + Send + Sync>,
}

/// A guard of [`Smt`]. Two of one algebra are equal if they denote the same set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SmtGuard {
    owner: usize,
    index: usize,
}

/// A letter of [`Smt`]. Letters are in the order in which their algebra met them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SmtLetter {
    owner: usize,
    index: usize,
    values: Arc<[String]>,
}

impl SmtLetter {
    /// The value of each variable in SMT-LIB's notation, such as `(- 3)` or `"text"`. In a
    /// string, the backslash and all but printable ASCII are escaped, as in `"caf\u{e9}"`.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

impl Smt {
    pub(crate) fn with_budgets(
        solver: &SmtSolver,
        variables: &[(&str, Sort)],
        budget: Box<dyn Fn() -> Budget + Send + Sync>,
    ) -> Result<Self, Error> {
        if variables.is_empty() {
            return Err(Error::input("a letter needs at least one variable"));
        }
        let declared = variables.iter().map(|&(name, sort)| Ok((one_term(name)?, sort)));
        let declared = declared.collect::<Result<Vec<_>, Error>>()?;
        let first = budget();
        let store = Store::new(Session::start(solver, &first)?, &declared, &first)?;
        let identity = ALGEBRAS.fetch_add(1, Relaxed);
        Ok(Self(Arc::new(Shared { identity, store: store.into(), failure: None.into(), budget })))
    }

    /// The letters that satisfy a Boolean term without quantifiers. It is refused if its value on
    /// some letter depends on a division by zero. A string in it may have characters as they are,
    /// or as SMT-LIB's escapes.
    pub fn guard(&self, term: &str) -> Result<SmtGuard, Error> {
        let index = self.store().atom(&one_term(term)?, &(self.0.budget)())?;
        Ok(self.guard_at(index))
    }

    /// The letter with these values, one constant term for each variable.
    pub fn letter(&self, values: &[&str]) -> Result<SmtLetter, Error> {
        let values = values.iter().map(|value| one_term(value)).collect::<Result<Vec<_>, _>>()?;
        let mut store = self.store();
        let index = store.letter(&values, &(self.0.budget)())?;
        Ok(self.letter_at(&store, index))
    }

    /// An SMT-LIB term that denotes the guard.
    pub fn term(&self, guard: &SmtGuard) -> String {
        let index = self.index(guard);
        self.store().term(index)
    }

    /// Why the last operation on guards that failed did so.
    pub fn failure(&self) -> Option<Error> {
        self.0.failure.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn guard_at(&self, index: usize) -> SmtGuard {
        SmtGuard { owner: self.0.identity, index }
    }

    fn letter_at(&self, store: &Store, index: usize) -> SmtLetter {
        SmtLetter { owner: self.0.identity, index, values: store.letters[index].clone() }
    }

    fn index(&self, guard: &SmtGuard) -> usize {
        assert!(guard.owner == self.0.identity, "the guard belongs to another `Smt`");
        guard.index
    }

    fn combine(&self, form: Form) -> Result<SmtGuard, Limit> {
        let combined = self.store().combine(form, &(self.0.budget)());
        combined.map(|index| self.guard_at(index)).map_err(|error| {
            let limit = if let Error::Limit(limit, _) = error { limit } else { Limit::Solver };
            *self.0.failure.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            limit
        })
    }
}

/// The text as a solver must get it. Anything but one term would be taken for commands.
fn one_term(text: &str) -> Result<String, Error> {
    let message = || format!("`{}` is not one SMT-LIB term", text.escape_debug());
    let term = expression::single(text).ok_or_else(|| Error::input(message()))?;
    literal::respelled(term).map_err(|beyond| {
        let code = u32::from(beyond);
        Error::input(format!("SMT-LIB's strings cannot hold U+{code:X}: they end at U+2FFFF"))
    })
}

impl Algebra for Smt {
    type Letter = SmtLetter;
    type Guard = SmtGuard;

    fn top(&self) -> SmtGuard {
        self.guard_at(TOP)
    }

    fn bottom(&self) -> SmtGuard {
        self.guard_at(BOTTOM)
    }

    fn and(&self, a: &SmtGuard, b: &SmtGuard) -> Result<SmtGuard, Limit> {
        self.combine(Form::And(self.index(a), self.index(b)))
    }

    fn or(&self, a: &SmtGuard, b: &SmtGuard) -> Result<SmtGuard, Limit> {
        self.combine(Form::Or(self.index(a), self.index(b)))
    }

    fn not(&self, guard: &SmtGuard) -> Result<SmtGuard, Limit> {
        self.combine(Form::Not(self.index(guard)))
    }

    fn is_satisfiable(&self, guard: &SmtGuard) -> bool {
        self.index(guard) != BOTTOM
    }

    fn contains(&self, guard: &SmtGuard, letter: &SmtLetter) -> bool {
        assert!(letter.owner == self.0.identity, "the letter belongs to another `Smt`");
        let index = self.index(guard);
        self.store().holds(index, letter.index)
    }

    /// The first letter in the guard that the solver has given, or [`Smt::letter`] has made.
    fn witness(&self, guard: &SmtGuard) -> Option<SmtLetter> {
        let (index, store) = (self.index(guard), self.store());
        store.first_letter(index).map(|letter| self.letter_at(&store, letter))
    }

    /// The number of different atoms and connectives.
    fn size(&self, guard: &SmtGuard) -> usize {
        let index = self.index(guard);
        self.store().parts(index).len()
    }

    /// Splits on one atom after the other.
    fn for_each_conjunction(
        &self,
        guard: &SmtGuard,
        visit: &mut dyn FnMut(SmtGuard) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let index = self.index(guard);
        let mut atoms = self.store().parts(index);
        atoms.retain(|(_, form)| matches!(form, Form::Atom(_)));
        let mut pending = vec![(self.top(), 0)];
        while let Some((conjunction, next)) = pending.pop() {
            let inside = self.and(&conjunction, guard)?;
            match atoms.get(next) {
                _ if inside.index == BOTTOM => {}
                Some(&(atom, _)) if inside != conjunction => {
                    let atom = self.guard_at(atom);
                    pending.push((self.minus(&conjunction, &atom)?, next + 1));
                    pending.push((self.and(&conjunction, &atom)?, next + 1));
                }
                _ => visit(conjunction)?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Smt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Smt").finish_non_exhaustive()
    }
}
