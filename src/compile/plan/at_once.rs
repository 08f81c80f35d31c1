//! The plan of one product and one projection.
//!
//! Sets that constrain each other are best forgotten together: each alone leaves subsets for all
//! that the others could be, which only their own projection would merge again.

use super::block::{Block, Plan};
use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel};
use crate::diagram::Track;
use crate::limits::{Attempt, Progress, Stop, Tuning};

pub(super) struct AtOnce<K> {
    bound: Vec<Track>,
    /// Only their product, once that is made.
    factors: Vec<K>,
    /// 0 during its head start.
    handicap: u64,
}

impl<K: Kernel> AtOnce<K> {
    /// The plan, if the block has a few sets.
    pub(super) fn of(block: &Block<K>, has_head_start: bool, tuning: &Tuning) -> Option<Self> {
        (2..=tuning.max_sets_at_once).contains(&block.sets()).then(|| Self {
            bound: block.bound.clone(),
            factors: block.factors.clone(),
            handicap: if has_head_start { 0 } else { tuning.plan_handicap },
        })
    }
}

impl<K> Attempt for AtOnce<K> {
    fn handicap(&self) -> u64 {
        self.handicap
    }
}

impl<K: Kernel> Plan<K> for AtOnce<K> {
    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, site: Site<'_>) -> Progress<K> {
        let tuning = compiler.tuning();
        let allowance = tuning.product_at_once.at(self.factors.iter().map(K::size).sum());
        let multiply = |it: &mut Compiler<'_, K>| it.multiply_at(self.factors.clone(), Some(site));
        let Some(product) = compiler.within(allowance as u64, multiply)? else { return Ok(None) };
        self.factors = vec![product.clone()];
        let project = |it: &mut Compiler<'_, K>| {
            it.forget(&product, &self.bound, site, |it, product| {
                it.projection(&product, &self.bound)
            })
        };
        if self.handicap > 0 {
            return project(compiler).map(Some);
        }
        let result =
            compiler.within(tuning.projection_at_once.at(product.size()) as u64, project)?;
        self.handicap = 1;
        if result.is_none() && K::CAN_PAUSE { Err(Stop::Allowance) } else { Ok(result) }
    }
}
