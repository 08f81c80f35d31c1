//! Context: `c & φ` stays the same if any subformula ψ of φ becomes `c & ψ`.
//!
//! So a step that starts to blow up is taken again, inside the product with the small formulas
//! that must hold beside it. That often leaves few of its states, or none. The result is right
//! only where those *facts* hold, and is only used again where they do.

mod ambient;
mod scopes;
mod summary;

pub(super) use self::ambient::Ambient;
pub(super) use self::scopes::Scopes;
pub(super) use self::summary::Summaries;

use self::scopes::Fact;
use super::{Closing, Compiler, Kernel, Size};
use crate::limits::Stop;
use crate::logic::{Formula, Technique, Var};
use crate::syntax::ast::Kind;

/// Where a step is taken.
#[derive(Clone, Copy)]
pub(super) struct Site<'s> {
    /// The free variables of the subformula.
    pub free: &'s [Var],
    pub closing: Option<Closing>,
}

impl<K: Kernel> Compiler<'_, K> {
    /// Runs `work`, and then forgets the facts that it has assumed.
    pub(crate) fn supposing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scopes.mark();
        let result = work(self);
        self.scopes.retract(mark);
        result
    }

    /// From now on, automata need only be right where the formula holds.
    pub(crate) fn assume(&mut self, fact: &Formula) {
        if self.may(Technique::Context) && !fact.vars.is_empty() {
            self.scopes.add(fact.clone());
        }
    }

    /// Runs `work` as if there were no facts so far.
    pub(super) fn without_context<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let all = self.scopes.mark().facts;
        let before = std::mem::replace(&mut self.scopes.first_visible, all);
        let result = work(self);
        self.scopes.first_visible = before;
        result
    }

    /// For how many contexts a formula is built before it is built for all.
    pub(super) fn max_variants(&self) -> usize {
        match self.ambient.pays {
            true => self.tuning().max_variants_in_ambient,
            false => self.tuning().max_variants,
        }
    }

    /// The result of `step`, which gets an automaton to intersect its operands with. That is the
    /// ambient for the first `allowance` of steps, and takes in more facts each time the step runs
    /// over.
    pub(super) fn in_context(
        &mut self,
        operands: &[&K],
        site: Site<'_>,
        allowance: usize,
        step: impl Fn(&mut Self, &K) -> Result<K, Stop>,
    ) -> Result<K, Stop> {
        if !self.scopes.has_facts() || matches!(site.closing, Some(Closing::Length(_))) {
            return step(self, &K::constant(true));
        }
        self.in_ambient(operands, |this, ambient| {
            // Inside an ambient, a large step is no sign of a blow-up.
            let size = operands.iter().map(|operand| operand.size()).sum();
            let allowance = match this.ambient.pays {
                true => allowance.max(this.tuning().step_in_ambient.at(size)),
                false => allowance,
            };
            this.in_growing_context(operands, site, allowance, |this, context| {
                let context = this.intersection(ambient, context)?;
                step(this, &context)
            })
        })
    }

    /// The same without the ambient.
    fn in_growing_context(
        &mut self,
        operands: &[&K],
        site: Site<'_>,
        allowance: usize,
        step: impl Fn(&mut Self, &K) -> Result<K, Stop>,
    ) -> Result<K, Stop> {
        let always = K::constant(true);
        let patience = (allowance >> self.scopes.trust) as u64;
        if patience > 0
            && let Some(result) = self.within(patience, |this| step(this, &always))?
        {
            return Ok(result);
        }
        // A fact may also name free positions, as it does the end of the word.
        let tracks = operands.iter().flat_map(|operand| operand.tracks());
        let mut vars = Vec::from_iter(tracks.map(|&track| Var::from(track)));
        vars.extend(site.free.iter().filter(|var| var.kind() == Kind::Position));
        let facts = self.scopes.about(&vars);
        let (context, is_complete) =
            self.summary(&facts, &facts, site.closing, self.tuning().first_context)?;
        let (before, may_grow) = (self.meter.spent(), operands.len() == 1 && !is_complete);
        let Size { states, nodes } = operands[0].extent();
        let limit = if may_grow {
            self.tuning().projection_in_first_context.at(states + nodes) as u64
        } else {
            u64::MAX
        };
        let result = self.within(limit, |this| step(this, &context))?;
        if allowance > 0 {
            let (trust, has_paid) =
                (self.scopes.trust, self.meter.spent() - before < allowance as u64);
            self.scopes.trust = if has_paid {
                self.tuning().max_trust.min(trust + 1)
            } else {
                trust.saturating_sub(1)
            };
        }
        if let Some(result) = result {
            return Ok(result);
        }
        let uses = self.scopes.used.len();
        let (second, _) =
            self.summary(&facts, &facts, site.closing, self.tuning().second_context)?;
        let in_second = |this: &mut Self| {
            let second = this.with_late_facts(second.clone(), operands[0], &facts, site.closing)?;
            step(this, &second)
        };
        if !self.multiplies(&second, operands[0])? {
            return in_second(self);
        }
        // Such a context can do as much harm as good, so it takes turns with the first.
        let mut turn = limit;
        loop {
            turn = turn.saturating_mul(self.tuning().context_turn_growth);
            if let Some(result) = self.within(turn, |this| step(this, &context))? {
                self.scopes.used.truncate(uses);
                return Ok(result);
            }
            if let Some(result) = self.within(turn, in_second)? {
                return Ok(result);
            }
        }
    }

    /// Whether the context makes a tree automaton, whose cells are pairs of states, much larger.
    fn multiplies(&mut self, context: &K, automaton: &K) -> Result<bool, Stop> {
        let allowance = self.tuning().harmless_context.at(automaton.size()) as u64;
        let product = |this: &mut Self| this.intersection(automaton, context);
        Ok(self.setting.guide.is_some() && self.within(allowance, product)?.is_none())
    }

    /// A fact that cannot fail early is in no summary. Yet beside the others it may leave states of
    /// the operand without a way to be accepted, and then it joins the context.
    fn with_late_facts(
        &mut self,
        mut context: K,
        operand: &K,
        facts: &[Fact],
        closing: Option<Closing>,
    ) -> Result<K, Stop> {
        let (mut within, mut tries) = (None, 0);
        for (id, fact) in facts {
            let uses = self.scopes.used.len();
            let few = self.tuning().first_context;
            let is_late = |it: &K| !it.can_fail_early() && it.extent().states <= few;
            if tries < self.tuning().max_late_facts
                && let Some(late) = self.recall(fact, closing)?.filter(is_late)
            {
                let before = within.map_or_else(|| self.intersection(operand, &context), Ok)?;
                let after = self.intersection(&before, &late)?;
                tries += 1;
                if after.extent().states < before.extent().states {
                    (context, within) = (self.intersection(&context, &late)?, Some(after));
                    self.scopes.used.push(*id);
                    continue;
                }
                within = Some(before);
            }
            self.scopes.used.truncate(uses);
        }
        Ok(context)
    }
}
