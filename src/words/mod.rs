//! Counting a formula's examples of one length, and drawing them at random.

mod canonical;
mod census;
mod random;
mod sampler;

use std::fmt;

use num_bigint::BigUint;

use crate::api::Options;
use crate::budget::Budget;
use crate::error::Error;
use crate::format::{Assignment, Automaton};
use census::Census;
pub(crate) use sampler::Sampler;

/// A natural number of any size. `Display` writes it in decimal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Count(BigUint);

impl Count {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Automaton {
    /// The number of examples of the given length, within the limits of `options`.
    ///
    /// ```
    /// use mso::{Options, Solver};
    ///
    /// let automaton = Solver::default().parse("var1 x, y; x < y;")?.main().automaton()?;
    /// assert_eq!(automaton.count(10, &Options::default())?.to_u128(), Some(45));
    /// # Ok::<(), mso::Error>(())
    /// ```
    pub fn count(&self, length: usize, options: &Options) -> Result<Count, Error> {
        self.count_within(length, &options.budget())
    }

    pub(crate) fn count_within(&self, length: usize, budget: &Budget) -> Result<Count, Error> {
        Ok(Count(Census::new(self, length, budget)?.total(|_, _| ())?))
    }

    /// `number` independent and exactly uniform draws from the examples of the given length, or
    /// none if there are no such examples.
    ///
    /// Without a seed they are fit to be secrets. With one they are the same on every platform
    /// and in every release.
    pub fn sample(
        &self,
        length: usize,
        number: usize,
        seed: Option<u64>,
        options: &Options,
    ) -> Result<Vec<Assignment>, Error> {
        let (budget, mut samples) = (options.budget(), Vec::new());
        if let Some(mut sampler) = Sampler::new(self, length, seed, &budget)? {
            while samples.len() < number {
                samples.extend(sampler.draw_up_to(number - samples.len())?);
            }
        }
        Ok(samples)
    }
}
