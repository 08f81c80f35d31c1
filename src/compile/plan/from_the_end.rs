//! The plan that reads the words backwards, and multiplies all factors at once.

use std::time::Duration;

use super::block::{Block, Plan};
use crate::compile::context::Site;
use crate::compile::{Compiler, Kernel, Operation};
use crate::limits::{Attempt, Progress, Tuning};
use crate::words::Backwards;

pub(super) struct FromTheEnd {
    work: Backwards,
    tuning: &'static Tuning,
    /// What its turns have taken.
    time: Duration,
}

impl FromTheEnd {
    /// The plan, on words, if the block has enough sets and factors for partial products to blow up.
    pub(super) fn of<K: Kernel>(block: &Block<K>, compiler: &Compiler<'_, K>) -> Option<Self> {
        let tuning = compiler.tuning();
        if !compiler.means().other_ways
            || block.sets().min(block.factors.len()) < tuning.worth_reversing
            || block.factors.iter().any(|factor| factor.size() > tuning.max_reversed_factor)
        {
            return None;
        }
        let work = K::backwards(&block.factors, &block.bound, compiler.means())?;
        Some(Self { work, tuning, time: Duration::ZERO })
    }
}

impl Attempt for FromTheEnd {
    /// If the sets must be guessed in this direction too, it has little to offer.
    fn handicap(&self) -> u64 {
        1 + (self.work.guesses() / self.tuning.guesses_backwards).min(63) as u64
    }
}

impl<K: Kernel> Plan<K> for FromTheEnd {
    fn go_on(&mut self, compiler: &mut Compiler<'_, K>, _: Site<'_>) -> Progress<K> {
        let (mut step, result) = compiler.measure(Operation::Projection, &[], |meter| {
            let result = self.work.go_on(meter)?;
            meter.winner = Some("from the end");
            Ok(K::of_words(result))
        });
        self.time += step.building;
        if result.is_ok() {
            step.building = self.time;
            compiler.log.record(step);
        }
        result.map(Some)
    }
}
