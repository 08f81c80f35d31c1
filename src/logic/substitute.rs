//! Replacing a variable of a formula.

use std::sync::Arc;

use super::atom::Ranges;
use super::{Atom, Formula, NodeTerm, Point, Shape, Store, Var};
use crate::limits::{Budget, Limit, deeper};
use crate::trees::SpaceId;

/// What takes a variable's place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Replacement {
    Var(Var),
    /// For a position. Wherever it matters, the caller sees to it that the point is not negative.
    Point(Point),
    /// For a Boolean.
    Formula(Formula),
    /// For a set that has no element from here on: the same set, with its atoms saying so.
    Below(i64),
    /// For a set: the numbers in these ranges.
    Elements(Ranges),
    /// For a set: all positions before this one.
    Before(Var),
    /// For a position, and for a set, of a tree.
    Node(NodeTerm),
    Nodes(Arc<[NodeTerm]>),
    /// For a set of a tree: its own elements in these spaces.
    Within(Arc<[SpaceId]>),
}

impl Replacement {
    /// The set of these numbers, which ascend.
    pub(crate) fn set(elements: impl IntoIterator<Item = i64>) -> Self {
        let mut ranges: Vec<(i64, i64)> = Vec::new();
        for at in elements {
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == at => *last = at,
                _ => ranges.push((at, at)),
            }
        }
        Self::Elements(ranges.into())
    }

    fn rename(&self, mut rename: impl FnMut(Var) -> Var) -> Self {
        match self {
            Self::Var(var) => Self::Var(rename(*var)),
            Self::Node(node) => Self::Node(node.rename(rename)),
            Self::Nodes(nodes) => {
                Self::Nodes(nodes.iter().map(|it| it.rename(&mut rename)).collect())
            }
            Self::Before(end) => Self::Before(rename(*end)),
            Self::Point(point) => Self::Point(Point { var: point.var.map(rename), ..*point }),
            Self::Below(_) | Self::Elements(_) | Self::Within(_) => self.clone(),
            Self::Formula(formula) => Self::Formula(formula.rename(rename)),
        }
    }
}

impl Store {
    /// `formula` with `replacement` for `var`. Each node is rebuilt once, whatever its variables are called.
    pub(crate) fn substitute(
        &mut self,
        formula: &Formula,
        var: Var,
        replacement: &Replacement,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let Some(slot) = formula.vars.iter().position(|&own| own == var) else {
            return Ok(formula.clone());
        };
        if let Replacement::Var(new) | Replacement::Point(Point { var: Some(new), offset: 0 }) =
            *replacement
            && (new == var || !formula.mentions(new))
        {
            return Ok(formula.rename(|own| if own == var { new } else { own }));
        }
        // The replacement's other variables get the slots after the formula's.
        let mut vars = formula.vars.clone();
        let replacement = replacement.rename(|own| {
            own.numbered(vars.iter().position(|&known| known == own).unwrap_or_else(|| {
                vars.push(own);
                vars.len() - 1
            }))
        });
        let key = (formula.node, var.numbered(slot), replacement);
        let result = match self.substituted.get(&key) {
            Some(known) => known.clone(),
            None => {
                if self.substituted.len() % 64 == 63 || vars.len() > 256 {
                    self.check(budget)?;
                }
                let result = deeper(|| self.rebuild(&formula.in_slots(), key.1, &key.2, budget))?;
                self.substituted.insert(key, result.clone());
                result
            }
        };
        Ok(result.rename(|slot| vars[slot.index()]).negate_if(formula.negated))
    }

    fn rebuild(
        &mut self,
        formula: &Formula,
        var: Var,
        replacement: &Replacement,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let in_child =
            |store: &mut Self, child: &_| store.substitute(child, var, replacement, budget);
        self.map_parts(formula, in_child, |store, atom| {
            Ok(store.substitute_in_atom(atom, var, replacement))
        })
    }

    /// The formula, which is not negated, with each operand mapped or, if it is an atom, that.
    pub(super) fn map_parts(
        &mut self,
        formula: &Formula,
        mut map_child: impl FnMut(&mut Self, &Formula) -> Result<Formula, Limit>,
        map_atom: impl FnOnce(&mut Self, &Atom) -> Result<Formula, Limit>,
    ) -> Result<Formula, Limit> {
        let shape = self.open(formula);
        let mut children = Vec::new();
        for child in shape.children() {
            let child = map_child(self, child)?;
            if matches!(shape, Shape::And(_)) && child.as_constant() == Some(false) {
                return Ok(child);
            }
            children.push(child);
        }
        let span = self.span_of(formula);
        let outer = std::mem::replace(&mut self.span, span);
        let result = match shape {
            Shape::Atom(atom) => map_atom(self, &atom)?,
            Shape::True | Shape::And(_) => self.and(children),
            Shape::Iff(..) => self.iff(children.swap_remove(0), children.swap_remove(0)),
            Shape::Exists(bound, _) => self.exists(&bound, children.swap_remove(0)),
            Shape::Prefix(_) => self.prefix(children.swap_remove(0)),
        };
        self.span = outer;
        Ok(result)
    }

    /// The result of `work`, unless it makes more than `growth` nodes and variables. Substitution and
    /// distribution copy formulas, and nothing else keeps the copies from multiplying.
    pub(crate) fn within_growth<T>(
        &mut self,
        growth: usize,
        work: impl FnOnce(&mut Self) -> Result<T, Limit>,
    ) -> Result<Option<T>, Limit> {
        let outer = self.ceiling;
        self.ceiling = outer.min(self.extent() + growth);
        let result = work(self);
        let inner = std::mem::replace(&mut self.ceiling, outer);
        match result {
            Err(Limit::Memory) if self.extent() > inner && self.extent() <= outer => Ok(None),
            other => other.map(Some),
        }
    }

    /// The nodes and variables made so far. Opening a quantifier makes only the latter.
    pub(crate) fn extent(&self) -> usize {
        self.len() + self.variables()
    }

    /// Fails at a limit, or when the room for nodes or variables runs out.
    pub(crate) fn check(&self, budget: &Budget) -> Result<(), Limit> {
        if self.extent() > self.ceiling || self.variables() >= 1 << 29 {
            Err(Limit::Memory)
        } else {
            budget.check()
        }
    }
}
