//! The guards of one [`Smt`](super::Smt), no two of which denote the same set.
//!
//! Every model that the solver has given is kept as a letter, and every guard knows which of those
//! it holds of. A new guard that differs from all others on them is new, with no question asked.
//! Otherwise the solver proves it equal to its twin, or gives a letter that parts the two.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::session::Session;
use super::{Sort, division, literal};
use crate::error::Error;
use crate::limits::Budget;

pub(super) const BOTTOM: usize = 0;
pub(super) const TOP: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Constant(bool),
    /// An index into [`Store::atoms`].
    Atom(usize),
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
}

struct Guard {
    form: Form,
    /// A bit for each letter.
    holds: Vec<u64>,
}

pub(super) struct Store {
    session: Session,
    /// The names of a letter's parts.
    names: Vec<String>,
    sorts: Vec<Sort>,
    /// The names with their sorts, as a function's parameters.
    parameters: String,
    /// All that the solver has to know.
    definitions: String,
    atoms: Vec<String>,
    guards: Vec<Guard>,
    pub letters: Vec<Arc<[String]>>,
    results: FxHashMap<Form, usize>,
    /// The guards by the hash of their first `hashed` bits, which doubles now and again.
    buckets: FxHashMap<u64, Vec<usize>>,
    hashed: usize,
}

impl Store {
    pub(super) fn new(
        session: Session,
        variables: &[(String, Sort)],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let each = |form: fn(&str, &str) -> String| -> String {
            variables.iter().map(|(name, sort)| form(name, &sort.text())).collect()
        };
        let mut store = Self {
            session,
            names: variables.iter().map(|(name, _)| name.clone()).collect(),
            sorts: variables.iter().map(|&(_, sort)| sort).collect(),
            parameters: each(|name, sort| format!("({name} {sort})")),
            definitions: each(|name, sort| format!("(declare-const {name} {sort})\n")),
            atoms: Vec::new(),
            guards: Vec::new(),
            letters: Vec::new(),
            results: FxHashMap::default(),
            buckets: FxHashMap::default(),
            hashed: 0,
        };
        for value in [false, true] {
            store.push(Form::Constant(value), Vec::new());
        }
        store.find_letter("true", budget)?.ok_or_else(|| store.session.nonsense("unsat"))?;
        Ok(store)
    }

    pub(super) fn atom(&mut self, term: &str, budget: &Budget) -> Result<usize, Error> {
        if let Some(is_open) = division::is_open(term)
            && self.session.model(&self.definitions, &is_open, &[], budget)?.is_some()
        {
            return Err(Error::input(format!("on some letter, `{term}` divides by zero"))
                .with_help("exclude that, as in `(and (distinct n 0) (> (div 6 n) 1))`"));
        }
        let (atom, defined) = (self.atoms.len(), self.definitions.len());
        let parameters = &self.parameters;
        _ = writeln!(self.definitions, "(define-fun mso!a{atom} ({parameters}) Bool {term})");
        let calls = Vec::from_iter(self.letters.iter().map(|values| call(atom, values)));
        let values = self.session.model(&self.definitions, "true", &calls, budget);
        let values = values.inspect_err(|_| self.definitions.truncate(defined))?;
        self.atoms.push(term.to_owned());
        let values = values.ok_or_else(|| self.session.nonsense("unsat"))?;
        let mut holds = Vec::new();
        for (letter, value) in values.iter().enumerate() {
            set_bit(&mut holds, letter, self.truth(atom, value)?);
        }
        self.intern(Form::Atom(atom), holds, budget)
    }

    pub(super) fn combine(&mut self, form: Form, budget: &Budget) -> Result<usize, Error> {
        let form = match form {
            Form::And(a, b) if a == b || a.min(b) == BOTTOM => return Ok(a.min(b)),
            Form::And(TOP, other) | Form::And(other, TOP) => return Ok(other),
            Form::Or(TOP, _) | Form::Or(_, TOP) => return Ok(TOP),
            Form::Or(a, b) if a == b || a.min(b) == BOTTOM => return Ok(a.max(b)),
            Form::And(a, b) => Form::And(a.min(b), a.max(b)),
            Form::Or(a, b) => Form::Or(a.min(b), a.max(b)),
            other => other,
        };
        if let Some(&known) = self.results.get(&form) {
            return Ok(known);
        }
        let holds = (0..self.guards[TOP].holds.len()).map(|word| self.word(form, word)).collect();
        let guard = self.intern(form, holds, budget)?;
        self.results.insert(form, guard);
        if let Form::Not(operand) = form {
            self.results.insert(Form::Not(guard), operand);
        }
        Ok(guard)
    }

    /// The letter whose parts are these terms.
    pub(super) fn letter(&mut self, terms: &[String], budget: &Budget) -> Result<usize, Error> {
        if terms.len() != self.names.len() {
            let (wanted, given) = (self.names.len(), terms.len());
            return Err(Error::input(format!("a letter has {wanted} values, not {given}")));
        }
        let equations = self.names.iter().zip(terms).map(|(name, it)| format!(" (= {name} {it})"));
        let found =
            self.find_letter(&format!("(and true{})", String::from_iter(equations)), budget);
        found?.ok_or_else(|| Error::input("no letter has these values"))
    }

    pub(super) fn holds(&self, guard: usize, letter: usize) -> bool {
        self.guards[guard].holds[letter / 64] >> (letter % 64) & 1 == 1
    }

    /// Letters are only added at the end, so this depends on nothing but the guard's set.
    pub(super) fn first_letter(&self, guard: usize) -> Option<usize> {
        let (word, bits) = self.guards[guard].holds.iter().enumerate().find(|it| *it.1 != 0)?;
        Some(64 * word + bits.trailing_zeros() as usize)
    }

    /// The guards that this one is made of, itself included, operands first.
    pub(super) fn parts(&self, guard: usize) -> Vec<(usize, Form)> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([guard]), vec![guard]);
        while let Some(next) = pending.pop() {
            pending.extend(self.guards[next].form.operands().filter(|&it| seen.insert(it)));
        }
        let mut parts = Vec::from_iter(seen.into_iter().map(|it| (it, self.guards[it].form)));
        parts.sort_unstable_by_key(|part| part.0);
        parts
    }

    /// The guard as a closed term, with a `let` for each compound part that it uses twice.
    pub(super) fn term(&self, guard: usize) -> String {
        let parts = self.parts(guard);
        let mut uses = FxHashMap::<usize, usize>::default();
        for operand in parts.iter().flat_map(|(_, form)| form.operands()) {
            *uses.entry(operand).or_default() += 1;
        }
        let (mut texts, mut lets) = (FxHashMap::<usize, String>::default(), Vec::new());
        for (part, form) in parts {
            let mut text = form.text(|atom| self.atoms[atom].clone(), |it| texts[&it].clone());
            if uses.get(&part).is_some_and(|&uses| uses > 1) && form.operands().count() > 0 {
                lets.push(format!("(let (({} {text})) ", name(part)));
                text = name(part);
            }
            texts.insert(part, text);
        }
        format!("{}{}{}", lets.concat(), texts[&guard], ")".repeat(lets.len()))
    }

    fn intern(&mut self, form: Form, mut holds: Vec<u64>, budget: &Budget) -> Result<usize, Error> {
        let mut alike = self.buckets.get(&self.hash(&holds)).into_iter().flatten().copied();
        if let Some(twin) = alike.find(|&guard| self.guards[guard].holds == holds) {
            let differ = format!("(xor {} {})", self.text(form), name(twin));
            let known = self.letters.len();
            match self.find_letter(&differ, budget)? {
                None => return Ok(twin),
                Some(new) if new == known => set_bit(&mut holds, new, !self.holds(twin, new)),
                Some(_) => return Err(self.session.nonsense("a model that is none")),
            }
        }
        Ok(self.push(form, holds))
    }

    fn push(&mut self, form: Form, holds: Vec<u64>) -> usize {
        let (guard, text) = (self.guards.len(), self.text(form));
        _ = writeln!(self.definitions, "(define-fun {} () Bool {text})", name(guard));
        self.buckets.entry(self.hash(&holds)).or_default().push(guard);
        self.guards.push(Guard { form, holds });
        guard
    }

    /// A letter that satisfies the assertion, which all guards then know of.
    fn find_letter(&mut self, assertion: &str, budget: &Budget) -> Result<Option<usize>, Error> {
        let atoms = Vec::from_iter(self.guards.iter().filter_map(|guard| match guard.form {
            Form::Atom(atom) => Some(atom),
            _ => None,
        }));
        let calls = atoms.iter().map(|&atom| call(atom, &self.names));
        let parts = self.names.iter().zip(&self.sorts).map(|(name, sort)| match sort {
            Sort::String => literal::without_backslashes(name),
            _ => name.clone(),
        });
        let wanted = Vec::from_iter(parts.chain(calls));
        let model = self.session.model(&self.definitions, assertion, &wanted, budget)?;
        let Some(model) = model else { return Ok(None) };
        let (values, truths) = model.split_at(self.names.len());
        let values = values.iter().zip(&self.sorts).map(|(value, sort)| match sort {
            Sort::String => {
                literal::with_backslashes(value).ok_or_else(|| self.session.nonsense(value))
            }
            _ => Ok(value.clone()),
        });
        let values = values.collect::<Result<Vec<_>, _>>()?;
        if let Some(known) = self.letters.iter().position(|letter| **letter == *values) {
            return Ok(Some(known));
        }
        let truths = atoms.iter().zip(truths).map(|(&atom, value)| self.truth(atom, value));
        let mut truths = truths.collect::<Result<Vec<_>, _>>()?.into_iter();

        let letter = self.letters.len();
        self.letters.push(values.into());
        for guard in 0..self.guards.len() {
            let value = match self.guards[guard].form {
                Form::Constant(value) => value,
                Form::Atom(_) => truths.next() == Some(true),
                form => self.word(form, letter / 64) >> (letter % 64) & 1 == 1,
            };
            set_bit(&mut self.guards[guard].holds, letter, value);
        }
        if self.letters.len() >= 2 * self.hashed {
            self.hashed = self.letters.len();
            self.buckets.clear();
            for (index, guard) in self.guards.iter().enumerate() {
                self.buckets.entry(self.hash(&guard.holds)).or_default().push(index);
            }
        }
        Ok(Some(letter))
    }

    /// The bits of a compound form for 64 letters.
    fn word(&self, form: Form, word: usize) -> u64 {
        let of = |guard: usize| self.guards[guard].holds[word];
        match form {
            Form::Not(a) => of(TOP) & !of(a),
            Form::And(a, b) => of(a) & of(b),
            Form::Or(a, b) => of(a) | of(b),
            Form::Constant(_) | Form::Atom(_) => unreachable!("it is not compound"),
        }
    }

    fn hash(&self, holds: &[u64]) -> u64 {
        let (whole, rest) = holds.split_at(self.hashed / 64);
        let last = rest.first().map_or(0, |word| word & ((1 << (self.hashed % 64)) - 1));
        FxBuildHasher.hash_one((whole, last))
    }

    fn text(&self, form: Form) -> String {
        form.text(|atom| call(atom, &self.names), name)
    }

    fn truth(&self, atom: usize, value: &str) -> Result<bool, Error> {
        value.parse().map_err(|_| {
            let term = &self.atoms[atom];
            Error::input(format!("the solver cannot evaluate `{term}` on a letter"))
                .with_help("write the guard without quantifiers")
        })
    }
}

impl Form {
    fn operands(self) -> impl Iterator<Item = usize> {
        let operands = match self {
            Self::Constant(_) | Self::Atom(_) => [None, None],
            Self::Not(a) => [Some(a), None],
            Self::And(a, b) | Self::Or(a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    fn text(self, atom: impl Fn(usize) -> String, operand: impl Fn(usize) -> String) -> String {
        match self {
            Self::Constant(value) => value.to_string(),
            Self::Atom(index) => atom(index),
            Self::Not(a) => format!("(not {})", operand(a)),
            Self::And(a, b) => format!("(and {} {})", operand(a), operand(b)),
            Self::Or(a, b) => format!("(or {} {})", operand(a), operand(b)),
        }
    }
}

fn name(guard: usize) -> String {
    format!("mso!g{guard}")
}

fn call(atom: usize, arguments: &[String]) -> String {
    format!("(mso!a{atom} {})", arguments.join(" "))
}

/// Sets the bit after the last.
fn set_bit(bits: &mut Vec<u64>, index: usize, value: bool) {
    bits.resize(index / 64 + 1, 0);
    bits[index / 64] |= u64::from(value) << (index % 64);
}
