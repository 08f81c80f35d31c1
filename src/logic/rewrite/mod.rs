//! Rewriting core formulas into equivalent ones whose automata are cheaper to build.
//!
//! Every rewrite is a law of the logic, stated where it is applied, with whether it holds on trees.
//! Those that do not, since the order there is partial, look for atoms that only words have.

mod conjunction;
mod definitions;
mod earliest;
mod far;
mod quantifier;
mod shift;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Atom, Claim, Formula, NodeId, Replacement, Shape, Store, Technique, Techniques, Uses, Var,
};
use crate::limits::{Budget, Limit, deeper};

pub(crate) struct Rewriter<'a> {
    store: &'a mut Store,
    techniques: Techniques,
    budget: &'a Budget,
    uses: &'a mut Uses,
    /// How many places use each of the nodes that there were at the start.
    sharing: Vec<u8>,
    /// What each node became, in terms of its slots.
    done: FxHashMap<NodeId, Formula>,
    /// What the nodes became that several places use.
    shared: FxHashSet<NodeId>,
    far: far::Memo,
    looks_back: shift::Memo,
    /// Pieces of work since the limits were last checked.
    unchecked: usize,
}

impl<'a> Rewriter<'a> {
    /// Rewrites the claims, each of which keeps its written form. After a limit, the store's span
    /// is where it was reached.
    pub(crate) fn run(
        store: &'a mut Store,
        mut claims: Vec<&mut Claim>,
        techniques: Techniques,
        budget: &'a Budget,
        uses: &'a mut Uses,
    ) -> Result<(), Limit> {
        claims.iter_mut().for_each(|claim| claim.written = Some(Box::new(claim.clone())));
        let sharing = store.uses(claims.iter().flat_map(|claim| [&claim.truth, &claim.defined]));
        // If the formulas grow out of all proportion, those that are left stay as they are.
        store.within_growth(32 * store.extent() + (1 << 17), |store| {
            let (done, shared, far, looks_back) = Default::default();
            let mut rewriter = Rewriter {
                store,
                techniques,
                budget,
                uses,
                sharing,
                done,
                shared,
                far,
                looks_back,
                unchecked: 0,
            };
            // The claims of a program are mostly defined alike.
            let (mut last, mut fixed) = (Formula::constant(true), Vec::new());
            for claim in claims {
                rewriter.work(claim.defined.vars.len() + claim.truth.vars.len())?;
                claim.defined = rewriter.rewrite(&claim.defined)?;
                if claim.defined != last {
                    (last, fixed) = (claim.defined.clone(), rewriter.fixing(&claim.defined)?);
                }
                claim.truth = rewriter.with_fixed_positions(&claim.truth, &fixed)?;
                claim.truth = rewriter.with_fixed_sets(&claim.truth, &fixed)?;
                claim.truth = rewriter.rewrite(&claim.truth)?;
            }
            Ok(())
        })?;
        store.substituted = Default::default();
        Ok(())
    }

    fn rewrite(&mut self, formula: &Formula) -> Result<Formula, Limit> {
        match self.store.shape(formula) {
            // Formulas are only rewritten if padding makes no difference to them.
            Shape::Atom(Atom::Inside(_)) => return Ok(Formula::constant(!formula.negated)),
            Shape::True | Shape::Atom(_) => return Ok(formula.clone()),
            _ => {}
        }
        if !self.done.contains_key(&formula.node) {
            let span = self.store.span_of(formula);
            let outer = std::mem::replace(&mut self.store.span, span);
            let result = deeper(|| self.rewrite_node(&formula.in_slots()))?;
            self.work(formula.vars.len())?;
            self.store.span = outer;
            let result = self.settle(result);
            if self.sharing.get(formula.node.index()).is_some_and(|&uses| uses > 1) {
                self.shared.insert(result.node);
            }
            self.done.insert(formula.node, result);
        }
        let result = self.done[&formula.node].rename(|slot| formula.vars[slot.index()]);
        Ok(result.negate_if(formula.negated))
    }

    fn rewrite_node(&mut self, formula: &Formula) -> Result<Formula, Limit> {
        self.work(formula.vars.len())?;
        Ok(match self.store.open(formula) {
            Shape::And(parts) => {
                let parts = self.conjuncts(parts)?;
                self.store.and(parts)
            }
            Shape::Iff(a, b) => {
                let (a, b) = (self.rewrite(&a)?, self.rewrite(&b)?);
                self.store.iff(a, b)
            }
            Shape::Exists(vars, body) => {
                let is_original = formula.node.index() < self.sharing.len();
                let guess = if formula.vars.is_empty() && is_original {
                    self.guess(&vars, &body)?
                } else {
                    None
                };
                let cases: Vec<Formula> =
                    guess.into_iter().chain([self.quantify(vars, body)?]).collect();
                self.store.or(cases)
            }
            Shape::True | Shape::Atom(_) | Shape::Prefix(..) => formula.clone(),
        })
    }

    /// Notes that the formula needs no further rewriting.
    fn settle(&mut self, formula: Formula) -> Formula {
        self.done.entry(formula.node).or_insert_with(|| formula.in_slots());
        formula
    }

    fn substitute(
        &mut self,
        formula: &Formula,
        var: Var,
        new: &Replacement,
    ) -> Result<Formula, Limit> {
        self.work(formula.vars.len())?;
        self.store.substitute(formula, var, new, self.budget)
    }

    fn may(&self, technique: Technique) -> bool {
        self.techniques.has(technique)
    }

    fn work(&mut self, amount: usize) -> Result<(), Limit> {
        self.unchecked += 1 + amount;
        if self.unchecked < 1024 {
            return Ok(());
        }
        self.unchecked = 0;
        self.store.check(self.budget)
    }
}
