//! *Landmarks*: the nodes of a tree that a formula names by their paths from a root.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Anchor, Atom, Formula, Link, NodeId, NodeTerm, Replacement, Shape, Store, Var};
use crate::limits::{Budget, Limit, deeper};
use crate::trees::Path;

impl Store {
    /// The universe and the path of each landmark that an atom of the formula has.
    pub(crate) fn landmarks(&self, formula: &Formula) -> Vec<(usize, Path)> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![formula]);
        while let Some(next) = pending.pop() {
            match self.shape(next) {
                Shape::Atom(Atom::Node(NodeTerm { anchor: Anchor::Root(universe), path }, _)) => {
                    found.push((*universe, path.clone()));
                }
                shape => pending.extend(shape.children().filter(|it| seen.insert(it.node))),
            }
        }
        found
    }

    /// The same formula, with landmarks for the positions that equal them: `x = c & φ(x)` is
    /// `x = c & φ(c)`, and `ex x: x = c & φ(c)` is `φ(c)`.
    pub(crate) fn with_landmarks(
        &mut self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        Naming { budget, done: FxHashMap::default() }.name(self, formula)
    }

    /// The position and the landmark that the formula equates.
    fn fixed_node(&self, formula: &Formula) -> Option<(Var, NodeTerm)> {
        match self.as_atom(formula).filter(|_| !formula.negated)? {
            Atom::Node(node @ NodeTerm { anchor: Anchor::Root(_), .. }, Link::Is(var)) => {
                Some((var, node))
            }
            _ => None,
        }
    }
}

struct Naming<'a> {
    budget: &'a Budget,
    /// What each node became, in terms of its slots.
    done: FxHashMap<NodeId, Formula>,
}

impl Naming<'_> {
    fn name(&mut self, store: &mut Store, formula: &Formula) -> Result<Formula, Limit> {
        if !self.done.contains_key(&formula.node) {
            store.check(self.budget)?;
            let outer = store.span;
            store.span = store.span_of(formula);
            let result = deeper(|| self.name_node(store, &formula.in_slots()))?;
            store.span = outer;
            self.done.entry(result.node).or_insert_with(|| result.in_slots());
            self.done.insert(formula.node, result);
        }
        let result = self.done[&formula.node].rename(|slot| formula.vars[slot.index()]);
        Ok(result.negate_if(formula.negated))
    }

    fn name_node(&mut self, store: &mut Store, node: &Formula) -> Result<Formula, Limit> {
        match store.open(node) {
            Shape::And(parts) => {
                let mut parts = store.flatten(parts, self.budget)?;
                self.spread(store, &mut parts)?;
                // A conjunct can turn out to fix a position, as `ex y: y = root & x = y.0` does.
                loop {
                    let named = parts.iter().map(|part| self.name(store, part));
                    let named = named.collect::<Result<_, _>>()?;
                    parts = store.flatten(named, self.budget)?;
                    if !self.spread(store, &mut parts)? {
                        return Ok(store.and(parts));
                    }
                }
            }
            Shape::Exists(bound, body) => {
                let body = self.name(store, &body)?;
                let mut parts = store.flatten(vec![body], self.budget)?;
                let (users, is_bound) = (users(&parts), FxHashSet::from_iter(&bound));
                let is_idle = |var: Var| is_bound.contains(&var) && users[&var].len() == 1;
                parts.retain(|part| !store.fixed_node(part).is_some_and(|(var, _)| is_idle(var)));
                let body = store.and(parts);
                Ok(store.exists(&bound, body))
            }
            Shape::Iff(a, b) => {
                let (a, b) = (self.name(store, &a)?, self.name(store, &b)?);
                Ok(store.iff(a, b))
            }
            Shape::True | Shape::Atom(_) | Shape::Prefix(_) => Ok(node.clone()),
        }
    }

    /// Puts the landmarks that some conjuncts give into the others, and says whether any changed.
    fn spread(&self, store: &mut Store, parts: &mut [Formula]) -> Result<bool, Limit> {
        let (mut users, mut pending, mut any) =
            (users(parts), Vec::from_iter(0..parts.len()), false);
        while let Some(at) = pending.pop() {
            let Some((var, node)) = store.fixed_node(&parts[at]) else { continue };
            let node = Replacement::Node(node);
            for other in users.remove(&var).into_iter().flatten().filter(|&other| other != at) {
                store.check(self.budget)?;
                parts[other] = store.substitute(&parts[other], var, &node, self.budget)?;
                pending.push(other);
                any = true;
            }
        }
        Ok(any)
    }
}

/// The places of the conjuncts that mention each variable.
fn users(parts: &[Formula]) -> FxHashMap<Var, Vec<usize>> {
    let mut users = FxHashMap::<_, Vec<_>>::default();
    for (at, part) in parts.iter().enumerate() {
        part.vars.iter().for_each(|&var| users.entry(var).or_default().push(at));
    }
    users
}
