//! Conjunctions and blocks of quantifiers, planned as a database plans a join.
//!
//! Sizes can only be guessed, so the plans for a block take turns. The one that is most often best
//! goes first, and finishes nearly all blocks before another has begun.

mod at_once;
mod block;
mod definitions;
mod elimination;
mod factors;
mod forgetting;
mod from_the_end;
mod products;

use self::at_once::AtOnce;
use self::block::{Block, Plan};
use self::elimination::Elimination;
use self::from_the_end::FromTheEnd;
use super::context::Site;
use super::{Compiler, Kernel};
use crate::diagram::Track;
use crate::limits::{Attempt, Entrant, Limit, Progress, Stop, Turns};
use crate::logic::{Formula, Technique};

impl<K: Kernel> Compiler<'_, K> {
    /// `ex bound: parts[0] & parts[1] & …`
    pub(super) fn conjunction(
        &mut self,
        bound: &[Track],
        parts: Vec<Formula>,
        site: Site<'_>,
    ) -> Result<K, Stop> {
        if !self.may(Technique::Plan) {
            let mut all = K::constant(true);
            for part in &parts {
                let factor = self.compile(part, site.closing)?;
                all = self.intersection(&all, &factor)?;
            }
            return bound.iter().rev().try_fold(all, |all, &track| self.projection(&all, &[track]));
        }
        let factors = self.conjuncts(parts, !bound.is_empty(), site.closing)?;
        if bound.is_empty() {
            return self.multiply_at(factors, Some(site));
        }
        self.log.uses.note(Technique::Plan);
        let block = Block::new(bound.to_vec(), factors);
        let defined = self.defined_tracks(&block)?;
        let mut plans = Plans::new(&block, defined, self);
        let result = self.in_turns(plans.0.len(), |this| plans.go_on(this, site))?;
        Ok(result.expect("elimination never gives up"))
    }
}

/// The plans for one block.
struct Plans<K>(Turns<Box<dyn Plan<K>>>);

impl<K: Kernel> Plans<K> {
    fn new(block: &Block<K>, defined: Vec<Track>, compiler: &Compiler<'_, K>) -> Self {
        let tuning = compiler.tuning();
        let mut turns = Turns::<Box<dyn Plan<K>>>::new([]);
        let is_second = !defined.is_empty();
        let mut delay = 0;
        if is_second {
            let definitions = Elimination::of(defined, block, 1, tuning);
            let bound = block.bound.clone();
            turns.add(Entrant::new(Box::new(DefinedFirst { definitions, bound, rest: None }), 0));
            delay = tuning.first_plan_alone.at(block.size()) as u64;
        }
        if let Some(at_once) = AtOnce::of(block, !is_second, tuning) {
            turns.add(Entrant::new(Box::new(at_once), delay));
        }
        let handicap = if is_second { tuning.plan_handicap } else { tuning.elimination_handicap };
        let cheapest_first = Elimination::of(block.bound.clone(), block, handicap, tuning);
        turns.add(Entrant::new(Box::new(cheapest_first), delay + 1));
        if let Some(plan) = FromTheEnd::of(block, compiler) {
            let wait = tuning.reversing_delay.at(block.size()) as u64;
            turns.add(Entrant::new(Box::new(plan), delay + wait));
        }
        Self(turns)
    }

    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Progress<K> {
        let span = compiler.span;
        self.0.go_on(compiler, |plan, compiler| {
            compiler.span = span;
            plan.go_on(compiler, site).inspect_err(|&stop| {
                if stop == Stop::Limit(Limit::Memory) {
                    compiler.drop_paused();
                }
            })
        })
    }
}

/// First forgets the variables that the others define, which makes no subsets. What is left then
/// says the same of fewer variables, and gets plans of its own.
struct DefinedFirst<K> {
    definitions: Elimination<K>,
    bound: Vec<Track>,
    rest: Option<Plans<K>>,
}

impl<K: Kernel> Attempt for DefinedFirst<K> {}

impl<K: Kernel> Plan<K> for DefinedFirst<K> {
    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Progress<K> {
        let rest = match &mut self.rest {
            Some(rest) => rest,
            none => {
                let factors = self.definitions.eliminate(compiler, site)?;
                let mut block = Block::new(std::mem::take(&mut self.bound), factors);
                block.keep_what_is_read();
                none.insert(Plans::new(&block, Vec::new(), compiler))
            }
        };
        rest.go_on(compiler, site)
    }
}
