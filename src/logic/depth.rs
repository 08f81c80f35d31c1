//! A formula, specialized to the trees whose variables lie in some *shallow* spaces.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Formula, Replacement, Shape, Store, Var};
use crate::limits::{Budget, Limit, deeper};
use crate::syntax::ast::Kind;
use crate::trees::SpaceId;

impl Store {
    /// A formula that ignores the deep elements of its free sets, fails if a free position is deep,
    /// and otherwise agrees with this one.
    pub(crate) fn in_shallow_trees(
        &mut self,
        formula: &Formula,
        shallow: &Arc<[SpaceId]>,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        let of_kind = |kind| formula.vars.iter().copied().filter(move |var| var.kind() == kind);
        let cut = |set: Var| (set, Replacement::Within(shallow.clone()));
        let cuts = FxHashMap::from_iter(of_kind(Kind::Set).map(cut));
        let mut parts = vec![self.with_constants(formula, &cuts, budget)?];
        parts.extend(of_kind(Kind::Position).map(|x| self.in_spaces(&x.into(), shallow.clone())));
        Ok(self.and(parts))
    }

    /// A sentence that implies this one: its outermost `ex`s hold with shallow values. Nothing of
    /// the kind can show that an `all` holds, so that is taken to fail.
    pub(crate) fn with_shallow_values(
        &mut self,
        sentence: &Formula,
        shallow: &Arc<[SpaceId]>,
        budget: &Budget,
    ) -> Result<Formula, Limit> {
        self.check(budget)?;
        if !self.has_outer_exists(sentence) {
            return Ok(Formula::constant(sentence.as_constant() == Some(true)));
        }
        Ok(match (self.open(sentence), sentence.negated) {
            (Shape::Exists(bound, body), false) => {
                let body = self.in_shallow_trees(&body, shallow, budget)?;
                self.exists(&bound, body)
            }
            (Shape::And(parts), negated) => {
                let stronger = parts.into_iter().map(|part| {
                    deeper(|| self.with_shallow_values(&part.negate_if(negated), shallow, budget))
                });
                let stronger = stronger.collect::<Result<Vec<Formula>, Limit>>()?;
                if negated { self.or(stronger) } else { self.and(stronger) }
            }
            _ => Formula::constant(false),
        })
    }
}
