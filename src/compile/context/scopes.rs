//! The facts that hold around the subformula at hand, and which of them were relied on.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::logic::{Formula, NodeId, Var};

/// Only so many facts of one conjunction are looked at, which are its lightest.
const MAX_FACTS: usize = 256;

/// The place of a fact among all that hold at the moment.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FactId(usize);

/// A fact, in the variables of the innermost scope.
pub(super) type Fact = (FactId, Formula);

/// Which of the facts the formulas are, if they all are among them.
pub(super) fn ids_of(
    formulas: impl IntoIterator<Item = Formula>,
    facts: &[Fact],
) -> Option<Vec<FactId>> {
    let id = |formula| facts.iter().find(|(_, fact)| *fact == formula).map(|&(id, _)| id);
    formulas.into_iter().map(id).collect()
}

/// The subformulas that are being built, from the outermost on. Few steps need a fact, so facts
/// stay in the variables of their own scope until one asks.
#[derive(Default)]
pub(crate) struct Scopes {
    scopes: Vec<Scope>,
    facts: Vec<Formula>,
    /// The facts that the automata under way rely on.
    pub(super) used: Vec<FactId>,
    /// The facts before this one are out of sight.
    pub(super) first_visible: usize,
    /// How often facts have tamed a step of late.
    pub(super) trust: u32,
    /// The facts that took too long to build for a summary. They are not tried again.
    pub(super) costly: FxHashSet<NodeId>,
}

/// Each subformula numbers its variables anew.
struct Scope {
    /// What each variable is called in the scope around it. A bound one has no name there.
    outer: SmallVec<[Option<Var>; 4]>,
    begin: Mark,
}

/// How many facts and uses there were at some time.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub facts: usize,
    uses: usize,
}

impl Scopes {
    pub(super) fn mark(&self) -> Mark {
        Mark { facts: self.facts.len(), uses: self.used.len() }
    }

    pub(super) fn has_facts(&self) -> bool {
        self.facts.len() > self.first_visible
    }

    /// Whether the fact was there when the innermost scope began.
    pub(super) fn is_outer(&self, fact: FactId) -> bool {
        self.scopes.last().is_some_and(|scope| fact.0 < scope.begin.facts)
    }

    pub(super) fn add(&mut self, fact: Formula) {
        self.facts.push(fact);
    }

    /// Forgets the facts since the mark, and that they were used.
    pub(super) fn retract(&mut self, mark: Mark) {
        self.facts.truncate(mark.facts);
        let mut used = self.used.split_off(mark.uses);
        used.retain(|fact| fact.0 < mark.facts);
        used.sort_unstable();
        used.dedup();
        self.used.extend(used);
    }

    pub(crate) fn enter(&mut self, outer: impl IntoIterator<Item = Option<Var>>) {
        self.scopes.push(Scope { outer: outer.into_iter().collect(), begin: self.mark() });
    }

    /// Ends a scope. What it has relied on, the scope around it relies on too.
    pub(crate) fn leave(&mut self) {
        let scope = self.scopes.pop().expect("a scope was entered");
        self.retract(scope.begin);
    }

    /// Ends a scope that has no result.
    pub(crate) fn abandon(&mut self) {
        let scope = self.scopes.pop().expect("a scope was entered");
        self.facts.truncate(scope.begin.facts);
        self.used.truncate(scope.begin.uses);
    }

    /// The facts from outside that the innermost scope has relied on, in its variables `vars`.
    /// `None` if they cannot all be put so.
    pub(crate) fn assumptions(&mut self, vars: &[Var]) -> Option<Vec<Formula>> {
        let begin = self.scopes.last()?.begin;
        self.retract(begin);
        let used = &self.used[begin.uses..];
        let facts = if used.is_empty() { Vec::new() } else { self.about(vars) };
        let fact = |id: &FactId| facts.iter().find(|it| it.0 == *id).map(|it| it.1.clone());
        used.iter().map(fact).collect()
    }

    /// The facts that have no other variables than these, the innermost first.
    pub(super) fn about(&self, vars: &[Var]) -> Vec<Fact> {
        let mut found = Vec::new();
        if !self.has_facts() {
            return found;
        }
        let mut names: FxHashMap<Var, Var> = vars.iter().map(|&var| (var, var)).collect();
        let mut end = self.facts.len();
        for scope in self.scopes.iter().rev().map(Some).chain([None]) {
            let begin = scope.map_or(0, |scope| scope.begin.facts).max(self.first_visible);
            for (at, fact) in (begin..).zip(&self.facts[begin..end]).take(MAX_FACTS) {
                if fact.vars.iter().all(|var| names.contains_key(var)) {
                    found.push((FactId(at), fact.rename(|var| names[&var])));
                }
            }
            let Some(scope) = scope.filter(|_| begin > self.first_visible && !names.is_empty())
            else {
                break;
            };
            let outer = |(var, own): (Var, Var)| Some((scope.outer[var.index()]?, own));
            (names, end) = (names.into_iter().filter_map(outer).collect(), begin);
        }
        // Of equal facts the innermost counts, so that fewer automata rely on something outside.
        let mut seen = FxHashSet::default();
        found.retain(|(_, fact)| seen.insert(fact.clone()));
        found
    }

    /// Whether all of the formulas, which are in these variables, are facts. If so, they are used.
    pub(crate) fn rely_on(&mut self, formulas: &[Formula], vars: &[Var]) -> bool {
        let ids = ids_of(formulas.iter().cloned(), &self.about(vars));
        ids.map(|ids| self.used.extend(ids)).is_some()
    }
}
